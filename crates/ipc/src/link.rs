//! A bus connection that only moves messages, and reconnects when the bus goes away.
//!
//! The daemon's has a thread of its own, so that neither a slow bus nor encoding can hold up input. Create that after
//! calloop's `Signals`.

use super::{DRIVER, PEER};
use calloop::{LoopHandle, channel};
use futures_lite::{StreamExt, future};
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;
use zbus::connection::Builder;
use zbus::fdo::{RequestNameFlags, RequestNameReply};
use zbus::message::Type;
use zbus::{Connection, Message};

/// Messages that may wait for the bus. Past this they are dropped.
const QUEUE: usize = 4096;
/// Messages in one write.
const BATCH: usize = 64;
const FIRST_RETRY: Duration = Duration::from_millis(100);
const LONGEST_RETRY: Duration = Duration::from_secs(2);
/// A refused name takes a change of policy, which is not worth waking often for.
const REFUSED_RETRY: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, PartialEq)]
pub enum Bus {
    System,
    Session,
    None,
    Address(String),
}

impl Bus {
    /// As `--bus` takes it.
    pub fn word(&self) -> &str {
        match self {
            Self::System => "system",
            Self::Session => "session",
            Self::None => "none",
            Self::Address(address) => address,
        }
    }
}

impl std::str::FromStr for Bus {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "system" => Ok(Self::System),
            "session" => Ok(Self::Session),
            "none" => Ok(Self::None),
            _ if text.contains(':') => {
                text.parse::<zbus::Address>().map(|_| Self::Address(text.to_owned())).map_err(|error| error.to_string())
            }
            _ => Err(config::unknown("bus", text, &["system", "session", "none", "unix:path=…"])),
        }
    }
}

impl Bus {
    /// This bus, or none if there is no sign of it, which saves trying for ever.
    pub fn if_present(self) -> Self {
        let socket_in = |folder: std::ffi::OsString| std::path::Path::new(&folder).join("bus").exists();
        let present = match self {
            Self::Session => {
                std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
                    || std::env::var_os("XDG_RUNTIME_DIR").is_some_and(socket_in)
            }
            Self::System => {
                std::env::var_os("DBUS_SYSTEM_BUS_ADDRESS").is_some()
                    || std::path::Path::new("/run/dbus/system_bus_socket").exists()
            }
            _ => true,
        };
        if present { self } else { Self::None }
    }
}

pub enum Incoming {
    Connected,
    Message(Message),
    /// Could not connect, or was cut off. The link keeps trying.
    Down(String),
    /// Another process has the name. The link keeps trying.
    NameTaken,
}

type Outgoing = Box<dyn FnOnce() -> zbus::Result<Message> + Send>;

#[derive(Clone)]
pub struct Link {
    outgoing: async_channel::Sender<Outgoing>,
    thread: Option<Arc<std::thread::JoinHandle<()>>>,
}

impl Link {
    /// The link works while the future is polled, inside `zbus::block_on`. `deliver` returns false once nobody listens.
    pub fn new(
        bus: Bus,
        name: Option<&'static str>,
        deliver: impl Fn(Incoming) -> bool + 'static,
    ) -> (Self, impl Future<Output = ()>) {
        let (outgoing, queue) = async_channel::bounded(QUEUE);
        (Self { outgoing, thread: None }, keep_connected(bus, name, queue, deliver))
    }

    /// A link with a thread of its own.
    pub fn open(
        bus: Bus,
        name: Option<&'static str>,
        deliver: impl Fn(Incoming) -> bool + Send + 'static,
    ) -> std::io::Result<Self> {
        let (outgoing, queue) = async_channel::bounded(QUEUE);
        let work = move || zbus::block_on(keep_connected(bus, name, queue, deliver));
        Ok(Self { outgoing, thread: Some(std::thread::Builder::new().name("bus".into()).spawn(work)?.into()) })
    }

    /// A link whose messages are handled on an event loop.
    pub fn on_loop<T: 'static>(
        bus: Bus,
        name: Option<&'static str>,
        events: &LoopHandle<'static, T>,
        handle: fn(&mut T, Incoming),
    ) -> calloop::Result<Self> {
        let (sender, receiver) = channel::sync_channel(64);
        let on_incoming = move |event, (): &mut _, owner: &mut T| {
            if let channel::Event::Msg(incoming) = event {
                handle(owner, incoming);
            }
        };
        events.insert_source(receiver, on_incoming).map_err(|error| error.error)?;
        Ok(Self::open(bus, name, move |incoming| sender.send(incoming).is_ok())?)
    }

    /// Builds the message on the link's thread. Returns false if it was dropped.
    pub fn send_later(&self, build: impl FnOnce() -> zbus::Result<Message> + Send + 'static) -> bool {
        self.outgoing.try_send(Box::new(build)).is_ok()
    }

    /// Returns the serial number that a reply will carry, unless the message was dropped.
    pub fn send(&self, message: zbus::Result<Message>) -> Option<NonZeroU32> {
        let serial = message.as_ref().ok().map(|message| message.primary_header().serial_num());
        if self.send_later(|| message) { serial } else { None }
    }

    /// Asks the bus itself something.
    pub fn ask_driver(&self, method: &str, argument: &str) -> Option<NonZeroU32> {
        self.send(
            Message::method_call("/org/freedesktop/DBus", method)
                .destination(DRIVER)
                .interface(DRIVER)
                .build(&argument),
        )
    }

    /// Gives what is queued a moment to be sent.
    pub fn close(self) {
        self.outgoing.close();
        for _ in 0..50 {
            if self.thread.as_ref().is_some_and(|thread| !thread.is_finished()) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
    }
}

async fn keep_connected(
    bus: Bus,
    name: Option<&'static str>,
    queue: async_channel::Receiver<Outgoing>,
    deliver: impl Fn(Incoming) -> bool,
) {
    let mut pause = FIRST_RETRY;
    while !queue.is_closed() {
        let Err(error) = session(&bus, name, &queue, &deliver, &mut pause).await else { return };
        let cause = error.to_string();
        let wait = if cause.contains("AccessDenied") { REFUSED_RETRY } else { pause };
        let is_heard =
            deliver(if error == zbus::Error::NameTaken { Incoming::NameTaken } else { Incoming::Down(cause) });
        let (true, Ok(runtime)) = (is_heard, zruntime::SharedRuntime::current()) else { return };
        runtime.sleep(wait).await;
        pause = (pause * 2).min(LONGEST_RETRY);
    }
}

/// Ends without an error only when the link is no longer wanted.
async fn session(
    bus: &Bus,
    name: Option<&'static str>,
    queue: &async_channel::Receiver<Outgoing>,
    deliver: &impl Fn(Incoming) -> bool,
    pause: &mut Duration,
) -> zbus::Result<()> {
    let builder = match bus {
        Bus::System => Builder::system(),
        Bus::Session => Builder::session(),
        Bus::Address(address) => Builder::address(address.as_str()),
        Bus::None => return Ok(()),
    };
    let mut stream = builder.method_timeout(Duration::from_secs(20)).build_message_stream().await?;
    let connection = Connection::from(&stream);
    if let Some(name) = name {
        match connection.request_name_with_flags(name, RequestNameFlags::DO_NOT_QUEUE).await? {
            RequestNameReply::PrimaryOwner | RequestNameReply::AlreadyOwner => {}
            _ => return Err(zbus::Error::NameTaken),
        }
    }
    // These were meant for the connection before.
    while queue.try_recv().is_ok() {}
    *pause = FIRST_RETRY;
    if !deliver(Incoming::Connected) {
        return Ok(());
    }
    let reading = async {
        while let Some(message) = stream.try_next().await? {
            let header = message.header();
            if message.message_type() == Type::MethodCall
                && header.interface().is_some_and(|name| name == PEER)
                && header.member().is_some_and(|name| name == "Ping")
            {
                connection.reply(&header, &()).await?;
            } else if !deliver(Incoming::Message(message.clone())) {
                return Ok(());
            }
        }
        Err(zbus::Error::Failure("the bus closed the connection".into()))
    };
    let writing = async {
        let mut batch = Vec::new();
        while let Ok(first) = queue.recv().await {
            for build in [first].into_iter().chain(std::iter::from_fn(|| queue.try_recv().ok())).take(BATCH) {
                batch.extend(build().inspect_err(|error| tracing::warn!("our fault: cannot build a message: {error}")));
            }
            connection.send_all(&batch).await?;
            batch.clear();
        }
        Ok(())
    };
    future::or(reading, writing).await
}
