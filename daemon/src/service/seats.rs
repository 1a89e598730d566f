//! Asks logind who is active on each seat, and whether their screen is locked.
//!
//! A lock or a switch closes a seat at once; it opens again when logind's answers are in.

use super::agent::Agent;
use super::options::Received;
use ipc::Link;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;
use std::time::{Duration, Instant};
use zbus::{Message, OwnedObjectPath, Variant};

pub const LOGIND: &str = "org.freedesktop.login1";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
/// For this long after an order to lock, the locker may not be up yet.
const LOCKING_TIME: Duration = Duration::from_secs(2);
/// The errors that do not mean that there is no logind.
const UNHELPFUL: [&str; 5] = ["NoReply", "TimedOut", "Timeout", "AccessDenied", "LimitsExceeded"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Occupant {
    pub uid: u32,
    pub locked: bool,
}

enum Question {
    Seats,
    ActiveSession { seat: String },
    Session { seat: String, path: String },
}

pub struct Seats {
    link: Link,
    /// `None` until logind has answered or failed to.
    has_logind: Option<bool>,
    /// By seat, with the session's path.
    occupants: BTreeMap<String, (Occupant, String)>,
    /// Sessions that were told to lock, and when. Many lockers never set the hint.
    told_to_lock: BTreeMap<String, Instant>,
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
    questions: BTreeMap<NonZeroU32, Question>,
}

impl Seats {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            has_logind: None,
            occupants: BTreeMap::new(),
            told_to_lock: BTreeMap::new(),
            locked_users: BTreeSet::new(),
            locking_by_greeter: BTreeSet::new(),
            last_in_front: BTreeMap::new(),
            changed_by_agent: false,
            in_use: BTreeSet::new(),
            is_going_to_sleep: false,
            questions: BTreeMap::new(),
        }
    }

    pub fn has_asked(&self, reply: &Message) -> bool {
        reply.header().reply_serial().is_some_and(|serial| self.questions.contains_key(&serial))
    }

    /// Whether the answers so far are complete.
    pub fn are_known(&self) -> bool {
        self.has_logind.is_some() && self.questions.is_empty()
    }

    pub fn lack_logind(&self) -> bool {
        self.has_logind == Some(false)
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

    /// Only a change counts, because a desktop that has been told to lock takes a moment to say that it has.
    pub fn take_agents_word(&mut self, uid: u32, agent: &Agent) {
        if agent.can_tell_unlocking() {
            self.locking_by_greeter.remove(&uid);
        } else {
            self.locking_by_greeter.insert(uid);
        }
        let locked = agent.says_locked();
        if locked == Some(true) {
            self.changed_by_agent |= self.locked_users.insert(uid);
        } else if locked.is_some() && self.locked_users.remove(&uid) {
            self.changed_by_agent = true;
            if agent.can_tell_unlocking() {
                self.forget_lock_orders(uid, Duration::ZERO);
            }
        }
    }

    pub fn take_sign_of_unlocking(&mut self, uid: u32) {
        self.forget_lock_orders(uid, LOCKING_TIME);
    }

    fn forget_lock_orders(&mut self, uid: u32, older_than: Duration) {
        let is_theirs =
            |path: &String| self.occupants.values().any(|(occupant, session)| occupant.uid == uid && session == path);
        self.told_to_lock.retain(|path, when| !is_theirs(path) || when.elapsed() < older_than);
        self.changed_by_agent = true;
    }

    /// Whether an agent has changed a lock state since the last call.
    pub fn take_change_by_agent(&mut self) -> bool {
        std::mem::take(&mut self.changed_by_agent)
    }

    pub fn watch(&mut self) {
        self.link.ask_driver("AddMatch", &format!("type='signal',sender='{LOGIND}'"));
        self.ask_again();
    }

    pub fn ask_again(&mut self) {
        self.questions.clear();
        let call = Message::method_call("/org/freedesktop/login1", "ListSeats")
            .destination(LOGIND)
            .interface("org.freedesktop.login1.Manager");
        self.questions.extend(self.link.send(call.build(&())).map(|serial| (serial, Question::Seats)));
    }

    fn ask_properties(&mut self, path: &str, interface: &str, question: Question) {
        let call = Message::method_call(path, "GetAll")
            .destination(LOGIND)
            .interface(PROPERTIES)
            .build(&format!("{LOGIND}.{interface}"));
        self.questions.extend(self.link.send(call).map(|serial| (serial, question)));
    }

    pub fn answer(&mut self, reply: &Message) {
        let Some(question) = reply.header().reply_serial().and_then(|serial| self.questions.remove(&serial)) else {
            return;
        };
        let body = reply.body();
        let properties: Received = body.deserialize().unwrap_or_default();
        let member = |key, index: usize| match properties.get(key) {
            Some(Variant::Structure(structure)) => structure.fields().get(index),
            _ => None,
        };
        if let Question::ActiveSession { seat } = &question {
            match properties.get("Sessions") {
                Some(Variant::Array(sessions)) if sessions.is_empty() => _ = self.in_use.remove(seat),
                _ => _ = self.in_use.insert(seat.clone()),
            }
        }
        match question {
            Question::Seats => {
                // A logind that is slow or refuses us is still there, and what it last said stays in force.
                let header = reply.header();
                let unhelpful =
                    header.error_name().is_some_and(|name| UNHELPFUL.iter().any(|word| name.ends_with(word)));
                self.has_logind = Some(unhelpful || header.error_name().is_none());
                if unhelpful {
                    return;
                }
                let seats = body.deserialize::<Vec<(String, OwnedObjectPath)>>().unwrap_or_default();
                self.in_use.retain(|known| seats.iter().any(|(seat, _)| seat == known));
                self.occupants.retain(|known, _| seats.iter().any(|(seat, _)| seat == known));
                for (seat, path) in seats {
                    self.ask_properties(path.as_str(), "Seat", Question::ActiveSession { seat });
                }
            }
            Question::ActiveSession { seat } => match member("ActiveSession", 1) {
                Some(Variant::ObjectPath(path)) if path.as_str() != "/" => {
                    self.ask_properties(path.as_str(), "Session", Question::Session { seat, path: path.to_string() })
                }
                _ => _ = self.occupants.remove(&seat),
            },
            Question::Session { seat, path } => match member("User", 0) {
                Some(&Variant::U32(uid)) => {
                    // A display manager's login and lock screens are sessions of their own, which set no hint.
                    let is_gate =
                        ["greeter", "lock-screen"].iter().any(|&class| properties.get("Class") == Some(&class.into()));
                    let locked = is_gate || properties.get("LockedHint") == Some(&Variant::Bool(true));
                    if !is_gate {
                        self.last_in_front.insert(seat.clone(), (uid, path.clone()));
                    } else if let Some((uid, session)) = self.last_in_front.remove(&seat)
                        && self.locking_by_greeter.contains(&uid)
                    {
                        self.told_to_lock.insert(session, Instant::now());
                    }
                    self.occupants.insert(seat, (Occupant { uid, locked }, path));
                }
                _ => _ = self.occupants.remove(&seat),
            },
        }
    }

    /// Takes one of logind's signals.
    pub fn signal(&mut self, signal: &Message) {
        let (header, body) = (signal.header(), signal.body());
        let path = header.path().map_or("", |path| path.as_str());
        let changed =
            body.deserialize::<(&str, Received, Vec<&str>)>().map(|(_, changed, _)| changed).unwrap_or_default();
        let hint = changed.get("LockedHint").map(|hint| *hint == Variant::Bool(true));
        match (header.member().map_or("", |member| member.as_str()), hint) {
            ("Lock", _) | (_, Some(true)) => _ = self.told_to_lock.insert(path.to_owned(), Instant::now()),
            ("Unlock", _) | (_, Some(false)) => {
                self.told_to_lock.remove(path);
                for (occupant, _) in self.occupants.values().filter(|(_, session)| session == path) {
                    self.locked_users.remove(&occupant.uid);
                }
            }
            ("SessionRemoved", _) => {
                if let Ok((_, gone)) = body.deserialize::<(&str, OwnedObjectPath)>() {
                    self.told_to_lock.remove(gone.as_str());
                }
            }
            ("UserRemoved", _) => {
                _ = body.deserialize::<(u32, OwnedObjectPath)>().map(|(uid, _)| self.locked_users.remove(&uid))
            }
            ("PrepareForSleep", _) => return self.is_going_to_sleep = body.deserialize().unwrap_or(false),
            ("SeatNew" | "SeatRemoved" | "SessionNew", _) => {}
            _ if changed.get("Active") == Some(&Variant::Bool(false)) => {
                self.occupants.retain(|_, (_, session)| session != path);
            }
            _ if changed.contains_key("ActiveSession") || changed.contains_key("Active") => {}
            _ => return,
        }
        self.ask_again();
    }
}
