//! Asks logind about the seats, and turns its answers and signals into events for them.

use super::options::Received;
use crate::decisions::seats::{SeatEvent, SessionInFront};
use ipc::Link;
use std::collections::BTreeMap;
use std::num::NonZeroU32;
use zbus::{Message, OwnedObjectPath, Variant};

pub const LOGIND: &str = "org.freedesktop.login1";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
/// The errors that do not mean that there is no logind.
const UNHELPFUL: [&str; 5] = ["NoReply", "TimedOut", "Timeout", "AccessDenied", "LimitsExceeded"];

enum Call {
    Seats,
    Seat { seat: String },
    Session { seat: String, path: String },
}

pub struct Logind {
    link: Link,
    has_answered: bool,
    unanswered: BTreeMap<NonZeroU32, Call>,
}

impl Logind {
    pub fn new(link: Link) -> Self {
        Self { link, has_answered: false, unanswered: BTreeMap::new() }
    }

    pub fn has_answered_all(&self) -> bool {
        self.has_answered && self.unanswered.is_empty()
    }

    pub fn watch(&mut self) {
        self.link.ask_driver("AddMatch", &format!("type='signal',sender='{LOGIND}'"));
        self.ask_again();
    }

    pub fn ask_again(&mut self) {
        self.unanswered.clear();
        let call = Message::method_call("/org/freedesktop/login1", "ListSeats")
            .destination(LOGIND)
            .interface("org.freedesktop.login1.Manager");
        self.unanswered.extend(self.link.send(call.build(&())).map(|serial| (serial, Call::Seats)));
    }

    fn ask_properties(&mut self, path: &str, interface: &str, about: Call) {
        let call = Message::method_call(path, "GetAll")
            .destination(LOGIND)
            .interface(PROPERTIES)
            .build(&format!("{LOGIND}.{interface}"));
        self.unanswered.extend(self.link.send(call).map(|serial| (serial, about)));
    }

    pub fn take_reply(&mut self, reply: &Message) -> Option<SeatEvent> {
        let call = self.unanswered.remove(&reply.header().reply_serial()?)?;
        let body = reply.body();
        let properties: Received = body.deserialize().unwrap_or_default();
        let member = |key, index: usize| match properties.get(key) {
            Some(Variant::Structure(structure)) => structure.fields().get(index),
            _ => None,
        };
        Some(match call {
            Call::Seats => self.take_list(reply),
            Call::Seat { seat } => {
                let is_empty = matches!(properties.get("Sessions"), Some(Variant::Array(all)) if all.is_empty());
                let in_front = match member("ActiveSession", 1) {
                    Some(Variant::ObjectPath(path)) if path.as_str() != "/" => Some(path.to_string()),
                    _ => None,
                };
                if let Some(path) = &in_front {
                    self.ask_properties(path, "Session", Call::Session { seat: seat.clone(), path: path.clone() });
                }
                SeatEvent::Seat { seat, has_sessions: !is_empty, has_one_in_front: in_front.is_some() }
            }
            Call::Session { seat, path } => {
                let uid = if let Some(&Variant::U32(uid)) = member("User", 0) { Some(uid) } else { None };
                let is_of = |class: &str| properties.get("Class") == Some(&class.into());
                let is_greeter = is_of("greeter") || is_of("lock-screen");
                let is_locked = properties.get("LockedHint") == Some(&Variant::Bool(true));
                SeatEvent::InFront(seat, uid.map(|uid| SessionInFront { uid, path, is_greeter, is_locked }))
            }
        })
    }

    fn take_list(&mut self, reply: &Message) -> SeatEvent {
        self.has_answered = true;
        match reply.header().error_name() {
            Some(name) if UNHELPFUL.iter().any(|word| name.ends_with(word)) => return SeatEvent::LogindIsUnhelpful,
            Some(_) => return SeatEvent::NoLogind,
            None => {}
        }
        let seats = reply.body().deserialize::<Vec<(String, OwnedObjectPath)>>().unwrap_or_default();
        for (seat, path) in &seats {
            self.ask_properties(path.as_str(), "Seat", Call::Seat { seat: seat.clone() });
        }
        SeatEvent::Listed(seats.into_iter().map(|(seat, _)| seat).collect())
    }

    pub fn take_signal(&mut self, signal: &Message) -> Option<SeatEvent> {
        let (header, body) = (signal.header(), signal.body());
        let path = header.path().map_or("", |path| path.as_str()).to_owned();
        let changed =
            body.deserialize::<(&str, Received, Vec<&str>)>().map(|(_, changed, _)| changed).unwrap_or_default();
        let hint = changed.get("LockedHint").map(|hint| *hint == Variant::Bool(true));
        let event = match (header.member().map_or("", |member| member.as_str()), hint) {
            ("Lock", _) | (_, Some(true)) => Some(SeatEvent::Lock(path)),
            ("Unlock", _) | (_, Some(false)) => Some(SeatEvent::Unlock(path)),
            ("SessionRemoved", _) => {
                let removed = body.deserialize::<(&str, OwnedObjectPath)>().ok();
                removed.map(|(_, gone)| SeatEvent::SessionRemoved(gone.as_str().to_owned()))
            }
            ("UserRemoved", _) => {
                body.deserialize::<(u32, OwnedObjectPath)>().ok().map(|(uid, _)| SeatEvent::UserRemoved(uid))
            }
            ("PrepareForSleep", _) => return Some(SeatEvent::GoingToSleep(body.deserialize().unwrap_or(false))),
            ("SeatNew" | "SeatRemoved" | "SessionNew", _) => None,
            _ if changed.get("Active") == Some(&Variant::Bool(false)) => Some(SeatEvent::LeftFront(path)),
            _ if changed.contains_key("ActiveSession") || changed.contains_key("Active") => None,
            _ => return None,
        };
        self.ask_again();
        event
    }
}
