//! Follows which connection is the daemon. Signals from any other are forgeries.

use super::link::{Incoming, Link};
use super::{DRIVER, NAME};
use std::num::NonZeroU32;
use zbus::Message;
use zbus::message::Type;

pub enum Heard {
    /// Whatever was asked of an earlier daemon has to be asked again.
    DaemonCame,
    DaemonLeft,
    Signal(Message),
    Reply(Message),
}

#[derive(Default)]
pub struct Presence {
    /// The daemon's unique name.
    daemon: Option<String>,
    query: Option<NonZeroU32>,
}

impl Presence {
    pub fn is_asking(&self) -> bool {
        self.query.is_some()
    }

    pub fn is_there(&self) -> bool {
        self.daemon.is_some()
    }

    pub fn note(&mut self, link: &Link, incoming: Incoming) -> Option<Heard> {
        let message = match incoming {
            Incoming::Message(message) => message,
            Incoming::Connected => {
                link.ask_driver(
                    "AddMatch",
                    &format!("type='signal',sender='{DRIVER}',member='NameOwnerChanged',arg0='{NAME}'"),
                );
                self.query = link.ask_driver("GetNameOwner", NAME);
                return None;
            }
            Incoming::Down(_) | Incoming::NameTaken => return self.set_daemon(None),
        };
        let (header, body) = (message.header(), message.body());
        let sender = header.sender().map(|name| name.as_str());
        match message.message_type() {
            Type::Signal if sender == Some(DRIVER) => {
                self.set_daemon(Some(body.deserialize::<(&str, &str, &str)>().ok()?.2))
            }
            Type::Signal if sender.is_some() && sender == self.daemon.as_deref() => {
                Some(Heard::Signal(message.clone()))
            }
            Type::Signal | Type::MethodCall => None,
            kind if sender == Some(DRIVER)
                && self.query.take_if(|query| header.reply_serial() == Some(*query)).is_some() =>
            {
                self.set_daemon(if kind == Type::MethodReturn { body.deserialize().ok() } else { None })
            }
            _ => Some(Heard::Reply(message.clone())),
        }
    }

    fn set_daemon(&mut self, name: Option<&str>) -> Option<Heard> {
        let name = name.filter(|name| !name.is_empty());
        let before = std::mem::replace(&mut self.daemon, name.map(str::to_owned));
        (before.as_deref() != name).then_some(if name.is_some() { Heard::DaemonCame } else { Heard::DaemonLeft })
    }
}
