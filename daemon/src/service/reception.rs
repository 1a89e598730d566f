//! Checks the calls that arrive. A call waits here until we know who made it and who is on the seats.

use super::interface::{BusError, INTERNAL_METHODS, METHODS, introspect, reply, within};
use super::options::Result;
use ipc::{DRIVER, Dictionary, INTERNAL, Link, NAME, PATH};
use std::num::NonZeroU32;
use zbus::Message;

const LARGEST_CALL: usize = 1 << 20;
/// A file of 4 MiB can double on its way from Latin-1 to UTF-8.
const LARGEST_CONFIG: usize = 9 << 20;
/// This is parsed on the loop.
const LARGEST_DESKTOP: usize = 64 << 10;
/// For one client, so that it cannot crowd out the others.
const MOST_WAITING_CALLS: usize = 256;

/// Each with the name of its method.
pub type Calls = Vec<(&'static str, Message)>;

struct Waiting {
    sender: String,
    /// The question to the bus about the sender, until it is answered.
    credentials: Option<NonZeroU32>,
    calls: Calls,
}

pub struct Reception {
    link: Link,
    waiting: Vec<Waiting>,
}

impl Reception {
    pub fn new(link: Link) -> Self {
        Self { link, waiting: Vec::new() }
    }

    pub fn dismiss(&mut self, has_gone: impl Fn(&str) -> bool) {
        self.waiting.retain(|waiting| !has_gone(&waiting.sender));
    }

    pub fn refuse(&mut self, sender: &str, why: &BusError) {
        for (_, call) in
            self.waiting.extract_if(.., |waiting| waiting.sender == sender).flat_map(|waiting| waiting.calls)
        {
            reply(&self.link, &call, Err(why.clone()));
        }
    }

    /// Answers at once what anyone may ask, and queues the rest.
    pub fn admit(&mut self, sender: &str, is_known: bool, call: &Message) -> Result<Option<Message>> {
        let header = call.header();
        let path = header.path().map_or("", |path| path.as_str());
        let member = header.member().map_or("", |member| member.as_str());
        let reply = Message::method_return(&header);
        let method = match (header.interface().map_or(NAME, |name| name.as_str()), member) {
            ("org.freedesktop.DBus.Introspectable", "Introspect") => {
                return Ok(Some(reply.build(&introspect(path).ok_or(BusError::UnknownObject)?)?));
            }
            _ if path != PATH => return Err(BusError::UnknownObject),
            ("org.freedesktop.DBus.Properties", "GetAll") => return Ok(Some(reply.build(&Dictionary::new())?)),
            (INTERNAL, _) => {
                INTERNAL_METHODS.iter().find(|method| method.name == member).ok_or(BusError::UnknownMethod)?
            }
            (interface, _) => METHODS
                .iter()
                .find(|method| interface == NAME && method.name == member)
                .ok_or(BusError::UnknownMethod)?,
        };
        if header.signature().to_string_no_parens() != method.signature() {
            return Err(BusError::InvalidArgs(format!("{member} takes ({})", method.signature())));
        }
        let largest = match member {
            "SetConfig" => LARGEST_CONFIG,
            "SetDesktop" | "Reply" => LARGEST_DESKTOP,
            _ => LARGEST_CALL,
        };
        within(call.body().len(), largest, "bytes in a call")?;
        let index = self.waiting.iter().position(|waiting| waiting.sender == sender).unwrap_or(self.waiting.len());
        if index == self.waiting.len() {
            let credentials = if is_known { None } else { self.link.ask_driver("GetConnectionCredentials", sender) };
            self.waiting.push(Waiting { sender: sender.to_owned(), credentials, calls: Vec::new() });
        }
        let calls = &mut self.waiting[index].calls;
        within(calls.len() + 1, MOST_WAITING_CALLS, "unanswered calls")?;
        within(calls.iter().map(|(_, call)| call.body().len()).sum(), LARGEST_CONFIG, "bytes in unanswered calls")?;
        calls.push((method.name, call.clone()));
        Ok(None)
    }

    /// If this is the bus's answer about a sender, that sender's name.
    pub fn take_credentials(&mut self, reply: &Message) -> Option<&str> {
        let header = reply.header();
        if header.sender()? != DRIVER {
            return None;
        }
        let serial = header.reply_serial()?;
        let waiting = self.waiting.iter_mut().find(|waiting| waiting.credentials == Some(serial))?;
        waiting.credentials = None;
        Some(&waiting.sender)
    }

    pub fn next_identified(&mut self) -> Option<(String, Calls)> {
        let waiting = self.waiting.extract_if(.., |waiting| waiting.credentials.is_none()).next()?;
        Some((waiting.sender, waiting.calls))
    }
}
