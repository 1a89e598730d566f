//! Lockers that always run, and say on the session bus when they cover the screen. They tell logind nothing.
//!
//! Questions go to a name's owner and never to the name, because that would start a locker that is only installed.

use ipc::{DRIVER, Incoming, Link};
use protocol::desktop::Unlocking;
use std::num::NonZeroU32;
use zbus::Message;
use zbus::message::Type;

/// Each is an interface too, and with slashes a path. Budgie has GNOME's name, and light-locker the last two.
const NAMES: [&str; 5] = [
    "org.xfce.ScreenSaver",
    "org.cinnamon.ScreenSaver",
    "org.mate.ScreenSaver",
    "org.gnome.ScreenSaver",
    "org.freedesktop.ScreenSaver",
];

#[derive(Clone, Copy, PartialEq)]
enum PendingCall {
    Owner,
    Active,
}

#[derive(Default)]
struct ScreenSaver {
    name: &'static str,
    /// The unique name of the process that has the name.
    owner: Option<String>,
    /// Unset until the owner has told. Many have the last name only to keep the screen awake, and never tell.
    is_active: Option<bool>,
    question: Option<(NonZeroU32, PendingCall)>,
}

impl ScreenSaver {
    fn set_owner(&mut self, owner: Option<&str>, link: &Link) {
        *self = Self { name: self.name, owner: owner.map(str::to_owned), ..Self::default() };
        self.ask_if_active(link);
    }

    fn ask_if_active(&mut self, link: &Link) {
        let Some(owner) = &self.owner else { return };
        let path = format!("/{}", self.name.replace('.', "/"));
        let call = Message::method_call(&*path, "GetActive").destination(&**owner).interface(self.name).build(&());
        self.question = link.send(call).map(|serial| (serial, PendingCall::Active));
    }
}

pub struct ScreenSavers {
    link: Link,
    all: [ScreenSaver; NAMES.len()],
    /// Whether the first questions have been asked, or there is no bus to ask on.
    has_asked: bool,
    /// Those that were there at the start have all answered.
    is_informed: bool,
    times_unlocked: u32,
}

impl ScreenSavers {
    /// All that comes by the link must be given to [`hear`](Self::hear).
    pub fn new(link: Link) -> Self {
        let all = NAMES.map(|name| ScreenSaver { name, ..ScreenSaver::default() });
        Self { link, all, has_asked: false, is_informed: false, times_unlocked: 0 }
    }

    pub fn is_informed(&self) -> bool {
        self.is_informed
    }

    /// `None` while no locker tells.
    pub fn is_locked(&self) -> Option<bool> {
        self.all.iter().filter_map(|saver| saver.is_active).max()
    }

    /// light-locker is "active" while the screen is blank, and not while it is only locked. Nothing but its two names
    /// sets it apart.
    pub fn unlocking(&self) -> Unlocking {
        let [.., gnome, freedesktop] = &self.all;
        if gnome.owner.is_some() && gnome.owner == freedesktop.owner {
            Unlocking::ByLogindAlone
        } else if self.is_locked().is_some() {
            Unlocking::ByLockersWord
        } else {
            Unlocking::ByChange
        }
    }

    /// A lock may come and go between two reports to the daemon.
    pub fn times_unlocked(&self) -> u32 {
        self.times_unlocked
    }

    /// A locker that hangs may well be covering the screen.
    pub fn stop_waiting(&mut self) {
        if self.is_informed {
            return;
        }
        self.is_informed = true;
        for saver in self.all.iter_mut().filter(|saver| matches!(saver.question, Some((_, PendingCall::Active)))) {
            tracing::warn!("{} does not answer; the screen counts as locked until it does", saver.name);
            saver.is_active.get_or_insert(true);
        }
    }

    /// Returns whether it was the answer to one of our questions.
    pub fn hear(&mut self, incoming: &Incoming) -> bool {
        let was_locked = self.is_locked() == Some(true);
        let mut is_answer = false;
        match incoming {
            Incoming::Connected => self.watch(),
            Incoming::Down(_) | Incoming::NameTaken => {
                self.has_asked = true;
                self.all.iter_mut().for_each(|saver| saver.question = None);
            }
            Incoming::Message(signal) if signal.message_type() == Type::Signal => self.take_signal(signal),
            Incoming::Message(reply) => is_answer = self.take_reply(reply),
        }
        self.is_informed |= self.has_asked && self.all.iter().all(|saver| saver.question.is_none());
        if was_locked && self.is_locked() != Some(true) {
            self.times_unlocked = self.times_unlocked.wrapping_add(1);
        }
        is_answer
    }

    fn watch(&mut self) {
        for saver in &mut self.all {
            let name = saver.name;
            for rule in [
                format!("type='signal',sender='{DRIVER}',member='NameOwnerChanged',arg0='{name}'"),
                format!("type='signal',sender='{name}',interface='{name}',member='ActiveChanged'"),
            ] {
                self.link.ask_driver("AddMatch", &rule);
            }
            saver.question = self.link.ask_driver("GetNameOwner", name).map(|serial| (serial, PendingCall::Owner));
        }
        self.has_asked = true;
    }

    fn take_signal(&mut self, signal: &Message) {
        let (header, body) = (signal.header(), signal.body());
        let sender = header.sender().map_or("", |name| name.as_str());
        match header.member().map_or("", |member| member.as_str()) {
            "NameOwnerChanged" if sender == DRIVER => {
                let Ok((name, _, owner)) = body.deserialize::<(&str, &str, &str)>() else { return };
                // An answer that is still on its way is newer than this.
                let is_due = |saver: &ScreenSaver| matches!(saver.question, Some((_, PendingCall::Owner)));
                if let Some(saver) = self.all.iter_mut().find(|saver| saver.name == name && !is_due(saver)) {
                    saver.set_owner((!owner.is_empty()).then_some(owner), &self.link);
                }
            }
            "ActiveChanged" => {
                let Ok(is_active) = body.deserialize() else { return };
                for saver in &mut self.all {
                    if saver.owner.as_deref() == Some(sender) {
                        saver.is_active = Some(is_active);
                    } else if saver.is_active == Some(true) {
                        // It may only pass questions on to the real locker, and have no signal of its own.
                        saver.ask_if_active(&self.link);
                    }
                }
            }
            _ => {}
        }
    }

    fn take_reply(&mut self, reply: &Message) -> bool {
        let (serial, body) = (reply.header().reply_serial(), reply.body());
        for saver in &mut self.all {
            let Some((_, question)) = saver.question.take_if(|(asked, _)| Some(*asked) == serial) else { continue };
            match (question, reply.message_type()) {
                (PendingCall::Owner, Type::MethodReturn) => saver.set_owner(body.deserialize().ok(), &self.link),
                (PendingCall::Owner, _) => saver.set_owner(None, &self.link),
                (PendingCall::Active, _) => saver.is_active = body.deserialize().ok(),
            }
            return true;
        }
        false
    }
}
