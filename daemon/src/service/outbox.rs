//! Sends one client its signals, and stops when it stops reading them.
//!
//! The bus gives no back-pressure: it would queue signals until it stopped listening to us. So every so often the
//! client is pinged, and its answer shows that it has read everything before.

use ipc::{Link, NAME, PATH, PEER};
use std::cell::Cell;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::sync::Arc;
use zbus::{DynamicType, Message};

/// Signals that a client may be sent without any sign of life. Further ones are dropped.
const WINDOW: u32 = 4096;
/// The same for a client whose library has never answered a ping. It is well under what the bus will queue.
const BLIND_WINDOW: u32 = 100_000;
/// For one user. The system bus allows us 128 calls in flight, and a client that hangs never answers.
const MOST_PINGS: usize = 30;

pub struct Outbox {
    link: Link,
    name: Arc<str>,
    unconfirmed: u32,
    answers_pings: bool,
    /// Since its last sign of life.
    is_pinged: bool,
    ping: Option<NonZeroU32>,
    /// Of all this user's clients.
    unanswered_pings: Rc<Cell<usize>>,
}

impl Drop for Outbox {
    fn drop(&mut self) {
        self.unanswered_pings.update(|count| count - usize::from(self.ping.is_some()));
    }
}

impl Outbox {
    pub fn new(name: &str, link: Link, of_same_user: Option<&Self>) -> Self {
        let unanswered_pings = of_same_user.map(|other| other.unanswered_pings.clone()).unwrap_or_default();
        Self {
            link,
            name: name.into(),
            unconfirmed: 0,
            answers_pings: false,
            is_pinged: false,
            ping: None,
            unanswered_pings,
        }
    }

    pub fn name(&self) -> &Arc<str> {
        &self.name
    }

    pub fn signal<B: serde::Serialize + DynamicType>(
        &mut self,
        member: &'static str,
        body: impl FnOnce() -> B + Send + 'static,
    ) {
        self.signal_on(NAME, member, body);
    }

    /// `body` is called on the link's thread.
    pub fn signal_on<B: serde::Serialize + DynamicType>(
        &mut self,
        interface: &'static str,
        member: &'static str,
        body: impl FnOnce() -> B + Send + 'static,
    ) {
        self.send(move |name| Message::signal(PATH, interface, member).destination(name).build(&body()));
    }

    /// `build` is called on the link's thread, with the client's name.
    pub fn send(&mut self, build: impl FnOnce(&str) -> zbus::Result<Message> + Send + 'static) {
        if self.unconfirmed >= WINDOW / 4 || !self.answers_pings {
            self.ping();
        }
        let window = self.window();
        if self.unconfirmed == window {
            self.unconfirmed += 1;
            tracing::warn!("client fault: {} shows no sign of reading; dropping its signals until it does", self.name);
        } else if self.unconfirmed < window {
            let name = self.name.clone();
            self.unconfirmed += u32::from(self.link.send_later(move || build(&name)));
        }
    }

    /// Unless an earlier one is still on its way.
    pub fn ping(&mut self) {
        self.is_pinged = true;
        if self.ping.is_none() && self.unanswered_pings.get() < MOST_PINGS {
            self.ping =
                self.link.send(Message::method_call("/", "Ping").destination(&*self.name).interface(PEER).build(&()));
            self.unanswered_pings.update(|count| count + usize::from(self.ping.is_some()));
        }
    }

    /// Nothing can be told of a client whose library has never answered.
    pub fn awaits_answer(&self) -> bool {
        self.is_pinged && self.answers_pings
    }

    fn window(&self) -> u32 {
        if self.answers_pings { WINDOW } else { BLIND_WINDOW }
    }

    pub fn has_room(&self) -> bool {
        self.unconfirmed < self.window()
    }

    /// For one more signal.
    pub fn make_room(&mut self) {
        self.unconfirmed = self.unconfirmed.min(self.window() - 1);
    }

    pub fn heard_from(&mut self) {
        (self.unconfirmed, self.is_pinged) = (0, false);
    }

    /// Takes a reply that may be to our ping.
    pub fn reply(&mut self, reply: &Message) {
        let header = reply.header();
        // Any answer will do, even the bus's refusal to pass pings on. Only its time-out says nothing.
        let is_ours = self.ping.take_if(|ping| header.reply_serial() == Some(*ping)).is_some();
        self.unanswered_pings.update(|count| count - usize::from(is_ours));
        if is_ours && header.error_name().is_none_or(|name| !name.ends_with("NoReply")) {
            self.answers_pings = true;
            self.heard_from();
        }
    }
}
