//! Keeps the daemon told of the user's config and desktop, whenever either of us has started anew.

use crate::jobs;
use ipc::{Heard, INTERNAL, Incoming, Link, NAME, PATH, Presence};
use protocol::desktop::DesktopState;
use protocol::{Dated, Reply, Request};
use zbus::Message;

pub enum FromDaemon {
    Request(Dated<Request>),
    /// Nothing more is sent until [`DaemonLink::start_afresh`].
    Refusal,
    /// The daemon has been upgraded, or we have.
    OtherVersion,
    /// The daemon that we were working for is no more.
    Gone,
}

pub struct DaemonLink {
    link: Link,
    presence: Presence,
    /// The files of the last config that was valid.
    config_texts: Vec<String>,
    told_config: bool,
    told_desktop: Option<DesktopState>,
    has_offered: bool,
    is_refused: bool,
}

impl DaemonLink {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            presence: Presence::default(),
            config_texts: Vec::new(),
            told_config: false,
            told_desktop: None,
            has_offered: false,
            is_refused: false,
        }
    }

    pub fn set_config(&mut self, texts: Vec<String>) {
        (self.config_texts, self.told_config) = (texts, false);
    }

    pub fn start_afresh(&mut self) {
        (self.told_desktop, self.told_config, self.is_refused) = (None, false, false);
        self.has_offered = false;
    }

    /// Sends whatever the daemon does not know yet.
    pub fn tell(&mut self, desktop: &DesktopState) {
        if !self.presence.is_there() || self.is_refused {
            return;
        }
        if self.told_desktop.is_none() {
            self.call("Greet", &protocol::VERSION);
        }
        if self.told_desktop.as_ref() != Some(desktop) {
            self.call("SetDesktop", &serde_json::to_string(desktop).unwrap_or_default());
            self.told_desktop = Some(desktop.clone());
        }
        if !self.told_config {
            self.told_config = true;
            self.call("SetConfig", &self.config_texts);
        }
    }

    /// For a program that knows no desktop, in place of [`tell`](Self::tell).
    pub fn offer_to_run_commands(&mut self) {
        if self.presence.is_there() && !self.is_refused && !self.has_offered {
            self.has_offered = true;
            self.call("OfferToRunCommands", &protocol::VERSION);
        }
    }

    pub fn reply(&self, reply: &Reply) {
        self.call("Reply", &serde_json::to_string(reply).unwrap_or_default());
    }

    fn call(&self, method: &str, body: &(impl serde::Serialize + zbus::DynamicType)) {
        self.link.send(Message::method_call(PATH, method).destination(NAME).interface(INTERNAL).build(body));
    }

    pub fn hear(&mut self, incoming: Incoming) -> Option<FromDaemon> {
        match self.presence.note(&self.link, incoming)? {
            Heard::DaemonCame => {
                tracing::info!("found the daemon");
                self.start_afresh();
                return Some(FromDaemon::Gone);
            }
            Heard::DaemonLeft => {
                tracing::info!("the daemon has gone; waiting for it");
                return Some(FromDaemon::Gone);
            }
            Heard::Signal(signal) if signal.header().member()? == "Request" => {
                return serde_json::from_str(signal.body().deserialize().ok()?).ok().map(FromDaemon::Request);
            }
            Heard::Signal(_) => {}
            Heard::Reply(reply) => {
                let error = reply.header().error_name().map(|name| name.to_string());
                let refusal = match error.as_deref().and_then(|name| name.rsplit('.').next()) {
                    Some("AccessDenied" | "LimitsExceeded") => FromDaemon::Refusal,
                    Some("OtherVersion" | "UnknownMethod") => FromDaemon::OtherVersion,
                    _ => {
                        jobs::report_failure(Incoming::Message(reply));
                        return None;
                    }
                };
                let is_first = !self.is_refused;
                self.is_refused = true;
                return is_first.then_some(refusal);
            }
        }
        None
    }
}
