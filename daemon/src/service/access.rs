//! Who may see touches. Positions reveal what is typed on an on-screen keyboard.

use super::options::{Options, Received, Value};
use crate::decisions::seats::{Occupant, Seats};
use nix::unistd::{Group, Uid, User};

/// `gestured-commands@.service` gives it to the user whom it runs as.
const COMMANDS_GROUP: &str = "gestured-commands";

#[derive(Clone, Copy, Debug)]
pub struct Identity {
    pub uid: u32,
    /// Root, or the daemon's own user, who could read the devices anyway.
    pub privileged: bool,
    in_access_group: bool,
    /// The administrator lets it run the commands of the system's bindings.
    pub may_run_commands: bool,
}

impl Identity {
    /// From the reply to `GetConnectionCredentials`.
    pub fn new(credentials: &Received, access_group: Option<&str>) -> Option<Self> {
        let credentials = Options::any(credentials);
        let uid = credentials.read("UnixUserID", Value::id).ok()??;
        let groups = credentials.list("UnixGroupIDs", usize::MAX, Value::id).unwrap_or_default();
        let is_in = |name: &str| {
            let Ok(Some(group)) = Group::from_name(name) else { return false };
            // Older buses do not pass on a connection's groups.
            let listed = |user: User| user.gid == group.gid || group.mem.contains(&user.name);
            groups.contains(&group.gid.as_raw())
                || groups.is_empty() && User::from_uid(uid.into()).ok().flatten().is_some_and(listed)
        };
        let user = Self::of_user(uid);
        Some(Self {
            in_access_group: access_group.is_some_and(is_in),
            may_run_commands: user.privileged || is_in(COMMANDS_GROUP),
            ..user
        })
    }

    pub fn of_user(uid: u32) -> Self {
        Self {
            uid,
            privileged: uid == 0 || uid == Uid::effective().as_raw(),
            in_access_group: false,
            may_run_commands: false,
        }
    }

    fn needs_no_seat(self, seats: &Seats) -> bool {
        self.privileged || self.in_access_group && seats.lack_logind()
    }

    /// Whether it may subscribe. It may do so behind the lock screen, though it gets nothing there.
    pub fn is_admitted(self, seats: &Seats) -> bool {
        self.needs_no_seat(seats) || seats.is_occupant(self.uid)
    }

    /// Whether there is a seat on which it may see touches now.
    pub fn is_allowed(self, seats: &Seats) -> bool {
        self.needs_no_seat(seats) || seats.names().any(|seat| self.may_see(seat, seats))
    }

    pub fn may_see(self, seat: &str, seats: &Seats) -> bool {
        self.needs_no_seat(seats) || seats.occupant(seat) == Some(Occupant { uid: self.uid, locked: false })
    }
}
