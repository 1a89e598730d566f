//! Who is active on each seat, and whether their screen is locked, by the word of logind and of the agents.
//!
//! A lock or a switch closes a seat at once; it opens again when logind's answers are in.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// For this long after an order to lock, the locker may not be up yet.
const LOCKING_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occupant {
    pub uid: u32,
    pub locked: bool,
}

pub struct SessionInFront {
    pub uid: u32,
    pub path: String,
    /// A display manager's login and lock screens are sessions of their own, which set no hint.
    pub is_greeter: bool,
    pub is_locked: bool,
}

/// What logind says. A session is known by its path.
pub enum SeatEvent {
    NoLogind,
    /// It is slow or refuses us, so what it last said stays in force.
    LogindIsUnhelpful,
    Listed(Vec<String>),
    Seat {
        seat: String,
        has_sessions: bool,
        has_one_in_front: bool,
    },
    InFront(String, Option<SessionInFront>),
    LeftFront(String),
    Lock(String),
    Unlock(String),
    SessionRemoved(String),
    UserRemoved(u32),
    GoingToSleep(bool),
}

#[derive(Default)]
pub struct Seats {
    lacks_logind: bool,
    /// By seat, with the session's path.
    occupants: BTreeMap<String, (Occupant, String)>,
    /// Sessions that were told to lock, and when. Many lockers never set the hint.
    told_to_lock: BTreeMap<String, Duration>,
    /// Users whose agents say that their screens are locked. That outlasts the agent, until logind unlocks.
    locked_users: BTreeSet<u32>,
    /// Users whose lockers never say that they lock, but send the seat to the greeter.
    locking_by_greeter: BTreeSet<u32>,
    /// By seat, the user and the session that were last in front, other than a greeter.
    last_in_front: BTreeMap<String, (u32, String)>,
    changed_by_agent: bool,
    /// Seats that have sessions. One that has none in front shows a login prompt.
    in_use: BTreeSet<String>,
    is_going_to_sleep: bool,
}

impl Seats {
    pub fn lack_logind(&self) -> bool {
        self.lacks_logind
    }

    pub fn occupant(&self, seat: &str) -> Option<Occupant> {
        self.occupants.get(seat).map(|(occupant, path)| Occupant {
            locked: occupant.locked
                || self.told_to_lock.contains_key(path)
                || self.locked_users.contains(&occupant.uid),
            ..*occupant
        })
    }

    /// A seat on which nobody is logged in at all may be a kiosk.
    pub fn is_locked(&self, seat: &str) -> bool {
        self.occupant(seat).map_or(self.in_use.contains(seat), |occupant| occupant.locked)
    }

    pub fn is_machine_going_to_sleep(&self) -> bool {
        self.is_going_to_sleep
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.occupants.keys().map(String::as_str)
    }

    pub fn is_occupant(&self, uid: u32) -> bool {
        self.occupants.values().any(|(occupant, _)| occupant.uid == uid)
    }

    pub fn take(&mut self, event: SeatEvent, now: Duration) {
        match event {
            SeatEvent::NoLogind => {
                self.keep_only(&[]);
                self.lacks_logind = true;
            }
            SeatEvent::LogindIsUnhelpful => self.lacks_logind = false,
            SeatEvent::Listed(seats) => {
                self.keep_only(&seats);
                self.lacks_logind = false;
            }
            SeatEvent::Seat { seat, has_sessions, has_one_in_front } => {
                if !has_one_in_front {
                    self.occupants.remove(&seat);
                }
                self.in_use.remove(&seat);
                self.in_use.extend(has_sessions.then_some(seat));
            }
            SeatEvent::InFront(seat, Some(session)) => self.put_in_front(seat, session, now),
            SeatEvent::InFront(seat, None) => _ = self.occupants.remove(&seat),
            SeatEvent::LeftFront(path) => self.occupants.retain(|_, (_, session)| *session != path),
            SeatEvent::Lock(path) => _ = self.told_to_lock.insert(path, now),
            SeatEvent::Unlock(path) => {
                self.told_to_lock.remove(&path);
                for (occupant, _) in self.occupants.values().filter(|(_, session)| *session == path) {
                    self.locked_users.remove(&occupant.uid);
                }
            }
            SeatEvent::SessionRemoved(path) => _ = self.told_to_lock.remove(&path),
            SeatEvent::UserRemoved(uid) => _ = self.locked_users.remove(&uid),
            SeatEvent::GoingToSleep(is_going) => self.is_going_to_sleep = is_going,
        }
    }

    fn keep_only(&mut self, seats: &[String]) {
        self.in_use.retain(|known| seats.contains(known));
        self.occupants.retain(|known, _| seats.contains(known));
    }

    fn put_in_front(&mut self, seat: String, session: SessionInFront, now: Duration) {
        let SessionInFront { uid, path, is_greeter, is_locked } = session;
        if is_greeter {
            let left = self.last_in_front.remove(&seat).filter(|(uid, _)| self.locking_by_greeter.contains(uid));
            self.told_to_lock.extend(left.map(|(_, session)| (session, now)));
        } else {
            self.last_in_front.insert(seat.clone(), (uid, path.clone()));
        }
        self.occupants.insert(seat, (Occupant { uid, locked: is_greeter || is_locked }, path));
    }

    /// Only a change counts, because a desktop that has been told to lock takes a moment to say that it has.
    pub fn take_agents_word(&mut self, uid: u32, says_locked: Option<bool>, can_tell_unlocking: bool) {
        if can_tell_unlocking {
            self.locking_by_greeter.remove(&uid);
        } else {
            self.locking_by_greeter.insert(uid);
        }
        match (says_locked, self.locked_users.contains(&uid)) {
            (Some(true), false) => _ = self.locked_users.insert(uid),
            (Some(false), true) => {
                self.locked_users.remove(&uid);
                if can_tell_unlocking {
                    self.forget_lock_orders(uid, |_| true);
                }
            }
            _ => return,
        }
        self.changed_by_agent = true;
    }

    pub fn take_sign_of_unlocking(&mut self, uid: u32, now: Duration) {
        self.forget_lock_orders(uid, |given| now.saturating_sub(given) >= LOCKING_TIME);
        self.changed_by_agent = true;
    }

    fn forget_lock_orders(&mut self, uid: u32, is_over: impl Fn(Duration) -> bool) {
        let is_theirs =
            |path: &String| self.occupants.values().any(|(occupant, session)| occupant.uid == uid && session == path);
        self.told_to_lock.retain(|path, given| !(is_theirs(path) && is_over(*given)));
    }

    /// Whether an agent has changed a lock state since the last call.
    pub fn take_change_by_agent(&mut self) -> bool {
        std::mem::take(&mut self.changed_by_agent)
    }
}

#[cfg(test)]
mod tests;
