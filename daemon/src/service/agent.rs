//! What the service knows of one user's agent, and the orders that it sends it.

use super::interface::{BusError, reply, within};
use super::options::Result;
use crate::background::Background;
use config::{Config, Job, meaning_words};
use engine::{Changes, Fired, Input, Rules, Session};
use ipc::Link;
use protocol::JobOrder;
use protocol::Reply;
use protocol::desktop::{DesktopState, Unlocking};
use std::rc::Rc;
use std::sync::Arc;
use zbus::Message;

const MOST_OUTPUTS: usize = 64;
const MOST_TOUCHSCREEN_NODES: usize = 256;

/// A `SetConfig` call, and what was made of its text.
pub struct Parsed {
    pub call: Message,
    rules: Result<Rules>,
}

#[derive(Default)]
pub struct Agent {
    rules: Option<Arc<Rules>>,
    desktop: Rc<DesktopState>,
    has_reported: bool,
    /// It has been asked to steady touch mode, and has not replied.
    pub is_steadying: bool,
    is_parsing: bool,
    /// The latest `SetConfig` that is yet to be parsed.
    next_config: Option<Message>,
}

impl Agent {
    /// Its bindings count only once it has said whether the screen is locked.
    pub fn session(&self, number: u32, locked: bool) -> Option<Session> {
        self.has_reported.then(|| Session {
            agent: Some(number),
            rules: self.rules.clone(),
            desktop: self.desktop.clone(),
            locked,
        })
    }

    /// The call is answered when its text has been parsed, or replaced by a later one's.
    pub fn set_config(&mut self, call: Message, link: &Link) {
        let earlier = self.next_config.replace(call);
        if let Some(replaced) = earlier {
            acknowledge(link, &replaced, Ok(()));
        }
    }

    /// Call it only while the agent's user is active, so that nobody else can keep us busy.
    pub fn parse_next(&mut self, parser: &Background<Parsed>, link: &Link) {
        let Some(call) = self.next_config.take_if(|_| !self.is_parsing) else { return };
        let parse = |call: &Message| {
            let config = Config::parse_all(&call.body().deserialize::<Vec<&str>>()?);
            config.map(Rules::of_user).map_err(|error| BusError::InvalidArgs(error.to_string()))
        };
        let unanswered = call.clone();
        match parser.run(move || Parsed { rules: parse(&call), call }) {
            Ok(()) => self.is_parsing = true,
            Err(error) => acknowledge(link, &unanswered, Err(BusError::InvalidArgs(error.to_string()))),
        }
    }

    pub fn take_parsed(&mut self, Parsed { call, rules }: Parsed, link: &Link) {
        self.is_parsing = false;
        acknowledge(link, &call, rules.map(|rules| self.rules = Some(rules.into())));
    }

    pub fn take_reply(&mut self, reply: Reply, engine: &mut Changes) {
        if matches!(reply, Reply::TouchModeSteadied) {
            self.is_steadying = false;
            engine.review_virtual_devices();
        }
        if let Some(input) = Input::of_reply(reply) {
            engine.submit(input);
        }
    }

    pub fn says_locked(&self) -> Option<bool> {
        self.desktop.locked
    }

    pub fn can_tell_unlocking(&self) -> bool {
        self.desktop.unlocking != Unlocking::ByLogindAlone
    }

    /// Returns whether it has a new sign that the screen is unlocked.
    pub fn set_desktop(&mut self, json: &str) -> Result<bool> {
        let desktop: DesktopState =
            serde_json::from_str(json).map_err(|error| BusError::InvalidArgs(error.to_string()))?;
        within(desktop.outputs.len(), MOST_OUTPUTS, "outputs")?;
        within(desktop.touchscreen_outputs.len(), MOST_TOUCHSCREEN_NODES, "nodes of touchscreens")?;
        within(desktop.app.as_ref().map_or(0, String::len), 1024, "bytes in an application's name")?;
        let before = std::mem::replace(&mut self.desktop, Rc::new(desktop));
        let had_reported = self.has_reported;
        self.has_reported = true;
        Ok(if had_reported {
            self.can_tell_unlocking() && before.signs_of_unlocking != self.desktop.signs_of_unlocking
        } else {
            // A lock that logind ordered may have come and gone while there was no agent.
            self.desktop.unlocking == Unlocking::ByLockersWord && self.desktop.locked == Some(false)
        })
    }

    pub fn order(&self, job: &Job, Fired { binding, event, device, window, .. }: &Fired) -> JobOrder {
        let [x, y] = device.mapping().size().fraction(event.centroid);
        let total = event.total;
        let words = [
            ("BINDING", binding.name.as_str()),
            ("GESTURE", binding.trigger.kind.name()),
            ("DIRECTION", meaning_words(event.meaning).1.unwrap_or_default()),
            ("DEVICE", device.name()),
            ("DEVICE_KIND", device.kind().name()),
            ("APP", window.map_or(&self.desktop.app, |window| &window.app).as_deref().unwrap_or_default()),
        ];
        let numbers = [
            ("FINGERS", event.fingers.into()),
            ("X", x),
            ("Y", y),
            ("DX", total.translation.x),
            ("DY", total.translation.y),
            ("SCALE", total.scale),
            ("ROTATION", total.rotation.0),
        ];
        let values = words
            .map(|(key, word)| (key, word.replace('\0', "")))
            .into_iter()
            .chain(numbers.map(|(key, number)| (key, ((number * 1000.0).round() / 1000.0 + 0.0).to_string())));
        JobOrder {
            binding: binding.name.clone(),
            job: job.clone(),
            window: window.map(|window| window.id.clone()),
            on_lock_screen: binding.on_lock_screen,
            values: values.map(|(key, value)| (key.to_owned(), value)).collect(),
        }
    }
}

fn acknowledge(link: &Link, call: &Message, outcome: Result<()>) {
    reply(link, call, outcome.and_then(|()| Ok(Message::method_return(&call.header()).build(&())?)));
}
