//! A blocking client of the service, for the commands that talk to a running daemon.

use super::link::{Incoming, Link};
use super::{Bus, Heard, INTERNAL, NAME, PATH, Presence};
use protocol::Status;
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};
use zbus::{DynamicType, Message, Structure, Variant};

const REPLY_TIME: Duration = Duration::from_secs(20);

/// Arguments come as JSON values: structures and arrays as lists, and dictionaries as objects.
pub enum Notice {
    Signal(String, Vec<Value>),
    DaemonCame,
    DaemonLeft,
}

#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    #[error("this command needs a bus")]
    NoBus,
    #[error("cannot connect to the bus: {0}")]
    BusDown(String),
    #[error("the bus does not answer")]
    BusSilent,
    #[error("the daemon is not on this bus; start it (sudo systemctl start gestured), or choose the bus with --bus")]
    NoDaemon,
    #[error("the daemon does not answer")]
    DaemonSilent,
    #[error("the daemon refused: {0}")]
    Refused(String),
    #[error("the daemon's answer cannot be read: {0}")]
    Garbled(#[from] serde_json::Error),
}

type Result<T> = std::result::Result<T, ClientError>;

pub struct Client {
    link: Link,
    incoming: Receiver<Incoming>,
    presence: Presence,
    notices: VecDeque<Notice>,
}

impl Client {
    /// Waits up to `patience` for the daemon to be on the bus.
    pub fn connect(bus: &Bus, patience: Duration) -> Result<Self> {
        if *bus == Bus::None {
            return Err(ClientError::NoBus);
        }
        let (sender, incoming) = sync_channel(1024);
        let link = Link::open(bus.clone(), None, move |incoming| sender.send(incoming).is_ok())
            .map_err(|error| ClientError::BusDown(error.to_string()))?;
        let mut client = Self { link, incoming, presence: Presence::default(), notices: VecDeque::new() };
        loop {
            match client.incoming.recv_timeout(REPLY_TIME).map_err(|_| ClientError::BusSilent)? {
                Incoming::Down(cause) => return Err(ClientError::BusDown(cause)),
                incoming => _ = client.note(incoming),
            }
            if !client.presence.is_asking() {
                break;
            }
        }
        match client.next(Some(Instant::now() + patience)) {
            Some(Notice::DaemonCame) => Ok(client),
            _ => Err(ClientError::NoDaemon),
        }
    }

    /// Closing it ends the connection, and with that a wait in [`next`](Self::next) on another thread.
    pub fn link(&self) -> Link {
        self.link.clone()
    }

    pub fn call(
        &mut self,
        interface: &str,
        method: &str,
        arguments: &(impl serde::Serialize + DynamicType),
    ) -> Result<Vec<Value>> {
        let serial =
            self.link.send(Message::method_call(PATH, method).destination(NAME).interface(interface).build(arguments));
        let deadline = Instant::now() + REPLY_TIME;
        loop {
            let incoming = self
                .incoming
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                .map_err(|_| ClientError::DaemonSilent)?;
            let Some(reply) = self.note(incoming).filter(|reply| reply.header().reply_serial() == serial) else {
                continue;
            };
            return match reply.header().error_name() {
                Some(_) => Err(ClientError::Refused(reply.body().deserialize().unwrap_or_default())),
                None => Ok(arguments_of(&reply)),
            };
        }
    }

    /// The status of a daemon that is running already, for a caller with nothing else to ask.
    pub fn status_once(bus: &Bus) -> Result<Status> {
        Self::connect(bus, Duration::ZERO)?.status()
    }

    pub fn status(&mut self) -> Result<Status> {
        let reply = self.call(INTERNAL, "GetStatus", &())?;
        Ok(serde_json::from_str(reply.first().and_then(Value::as_str).unwrap_or_default())?)
    }

    /// `None` if `until` passes first.
    pub fn next(&mut self, until: Option<Instant>) -> Option<Notice> {
        while self.notices.is_empty() {
            let wait = until.map_or(Duration::MAX, |until| until.saturating_duration_since(Instant::now()));
            self.note(self.incoming.recv_timeout(wait).ok()?);
        }
        self.notices.pop_front()
    }

    /// Keeps what is news, and returns replies.
    fn note(&mut self, incoming: Incoming) -> Option<Message> {
        self.notices.push_back(match self.presence.note(&self.link, incoming)? {
            Heard::Reply(reply) => return Some(reply),
            Heard::Signal(signal) => Notice::Signal(signal.header().member()?.to_string(), arguments_of(&signal)),
            Heard::DaemonCame => Notice::DaemonCame,
            Heard::DaemonLeft => Notice::DaemonLeft,
        });
        None
    }
}

fn arguments_of(message: &Message) -> Vec<Value> {
    message.body().deserialize::<Structure>().map(|all| all.fields().iter().map(to_json).collect()).unwrap_or_default()
}

fn to_json(variant: &Variant) -> Value {
    match variant {
        Variant::Bool(flag) => json!(flag),
        Variant::U8(number) => json!(number),
        Variant::U16(number) => json!(number),
        Variant::I32(number) => json!(number),
        Variant::U32(number) => json!(number),
        Variant::U64(number) => json!(number),
        Variant::F64(number) => json!(number),
        Variant::Str(text) => json!(text.as_str()),
        Variant::Variant(inner) => to_json(inner),
        Variant::Array(array) => array.inner().iter().map(to_json).collect(),
        Variant::Structure(structure) => structure.fields().iter().map(to_json).collect(),
        Variant::Dict(entries) => entries
            .iter()
            .filter_map(|(key, value)| Some((to_json(key).as_str()?.to_owned(), to_json(value))))
            .collect(),
        _ => Value::Null,
    }
}
