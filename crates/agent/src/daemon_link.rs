//! Keeps the daemon told of the user's config and desktop, whenever either of us has started anew.

use crate::jobs;
use crate::lateness::FiredAt;
use config::desktop_state::DesktopState;
use config::survey::Survey;
use ipc::{Dated, Heard, INTERNAL, Incoming, JobOrder, Link, NAME, PATH, Presence, Request};
use zbus::Message;

pub enum FromDaemon {
    Order(JobOrder, FiredAt),
    Request(Request, FiredAt),
    /// Nothing more is sent until [`DaemonLink::start_afresh`].
    Refusal,
    /// The daemon that we were working for is no more.
    Gone,
}

pub struct DaemonLink {
    link: Link,
    presence: Presence,
    /// The last config that was valid.
    config_text: String,
    told_config: bool,
    told_desktop: Option<DesktopState>,
    is_refused: bool,
}

impl DaemonLink {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            presence: Presence::default(),
            config_text: String::new(),
            told_config: false,
            told_desktop: None,
            is_refused: false,
        }
    }

    pub fn set_config(&mut self, text: String) {
        (self.config_text, self.told_config) = (text, false);
    }

    pub fn start_afresh(&mut self) {
        (self.told_desktop, self.told_config, self.is_refused) = (None, false, false);
    }

    /// Sends whatever the daemon does not know yet.
    pub fn tell(&mut self, desktop: &DesktopState) {
        if !self.presence.is_there() || self.is_refused {
            return;
        }
        if self.told_desktop.as_ref() != Some(desktop) {
            self.call("SetDesktop", &serde_json::to_string(desktop).unwrap_or_default());
            self.told_desktop = Some(desktop.clone());
        }
        if !std::mem::replace(&mut self.told_config, true) {
            self.call("SetConfig", &self.config_text);
        }
    }

    pub fn confirm_cancel(&self) {
        self.call("TouchesCancelled", &());
    }

    pub fn ask_to_await_cancel(&self) {
        self.call("StillCancelling", &());
    }

    pub fn answer(&self, survey: &Survey) {
        self.call("Surveyed", &serde_json::to_string(survey).unwrap_or_default());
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
            Heard::Signal(signal) if signal.header().member()? == "Run" => {
                let Dated { content, fired_at } = serde_json::from_str(signal.body().deserialize().ok()?).ok()?;
                return Some(FromDaemon::Order(content, FiredAt(fired_at)));
            }
            Heard::Signal(signal) if signal.header().member()? == "Request" => {
                let Dated { content, fired_at } = serde_json::from_str(signal.body().deserialize().ok()?).ok()?;
                return Some(FromDaemon::Request(content, FiredAt(fired_at)));
            }
            Heard::Signal(_) => {}
            Heard::Reply(reply)
                if ["AccessDenied", "LimitsExceeded"]
                    .iter()
                    .any(|refusal| reply.header().error_name().is_some_and(|name| name.ends_with(refusal))) =>
            {
                return (!std::mem::replace(&mut self.is_refused, true)).then_some(FromDaemon::Refusal);
            }
            Heard::Reply(reply) => jobs::report_failure(Incoming::Message(reply)),
        }
        None
    }
}
