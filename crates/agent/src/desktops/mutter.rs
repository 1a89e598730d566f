//! Asks Mutter which screen it has given to each touchscreen.
//!
//! It announces no change of that, so we ask again after each thing that can cause one.

use super::touchscreens::{self, Screen};
use super::{News, Reporter};
use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};
use ipc::{Incoming, Link};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Duration;
use zbus::message::{Flags, Type};
use zbus::{Message, ObjectPath};

const MAPPING: &str = "org.gnome.Mutter.InputMapping";
const PATH: &str = "/org/gnome/Mutter/InputMapping";
const CAUSES: [&str; 3] = [
    "interface='org.gnome.Mutter.DisplayConfig',member='MonitorsChanged'",
    "interface='ca.desrt.dconf.Writer',member='Notify',arg0path='/org/gnome/desktop/peripherals/touchscreens/'",
    "member='NameOwnerChanged',arg0='org.gnome.Mutter.InputMapping'",
];
/// Mutter hears of a new device or setting when we do, and needs a moment for it.
const SETTLING_TIME: Duration = Duration::from_secs(1);

/// One round of questions.
#[derive(Default)]
struct Round {
    timer: Option<RegistrationToken>,
    /// The nodes whose answers are still to come.
    questions: BTreeMap<NonZeroU32, String>,
    answers: Vec<(String, Screen)>,
}

pub struct Mutter<T: 'static> {
    events: LoopHandle<'static, T>,
    link: Link,
    reporter: Reporter,
    round: RefCell<Round>,
}

impl<T> Mutter<T> {
    /// All that comes by the link must be given to [`hear`](Self::hear).
    pub fn new(events: &LoopHandle<'static, T>, link: Link, reporter: Reporter) -> Rc<Self> {
        let mutter = Rc::new(Self { events: events.clone(), link, reporter, round: RefCell::default() });
        if let Err(error) = mutter.watch_devices() {
            tracing::warn!("cannot learn the screen of a touchscreen that is plugged in later: {error}");
        }
        mutter
    }

    /// Returns whether it was the answer to one of our questions.
    pub fn hear(self: &Rc<Self>, incoming: &Incoming) -> bool {
        match incoming {
            Incoming::Connected => {
                for cause in CAUSES {
                    self.link.ask_driver("AddMatch", &format!("type='signal',{cause}"));
                }
                self.ask();
            }
            Incoming::Message(signal) if signal.message_type() == Type::Signal => self.ask_soon(),
            Incoming::Message(reply) => return self.take_reply(reply),
            Incoming::Down(_) | Incoming::NameTaken => {}
        }
        false
    }

    fn watch_devices(self: &Rc<Self>) -> anyhow::Result<()> {
        let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK)?;
        // udev sets a node's attributes just before it announces the device.
        inotify.add_watch("/dev/input", AddWatchFlags::IN_ATTRIB | AddWatchFlags::IN_DELETE)?;
        let mutter = self.clone();
        let source = Generic::new(inotify, Interest::READ, Mode::Level);
        let inserted = self.events.insert_source(source, move |_, inotify, _| {
            if inotify.read_events().is_ok() {
                mutter.ask_soon();
            }
            Ok(PostAction::Continue)
        });
        Ok(inserted.map(drop).map_err(|error| error.error)?)
    }

    fn ask_soon(self: &Rc<Self>) {
        let mutter = self.clone();
        let timer = self.events.insert_source(Timer::from_duration(SETTLING_TIME), move |_, (), _| {
            mutter.ask();
            TimeoutAction::Drop
        });
        if let Some(earlier) = std::mem::replace(&mut self.round.borrow_mut().timer, timer.ok()) {
            self.events.remove(earlier);
        }
    }

    fn ask(&self) {
        let ask = |node: String| {
            let call = Message::method_call(PATH, "GetDeviceMapping").destination(MAPPING).interface(MAPPING);
            let call = call.with_flags(Flags::NO_AUTO_START).build(&ObjectPath::try_from(&*node).ok()?);
            Some((self.link.send(call)?, node))
        };
        let mut round = self.round.borrow_mut();
        round.questions = touchscreens::direct_nodes().filter_map(ask).collect();
        round.answers.clear();
        self.report_if_complete(&mut round);
    }

    /// The answer is an error for a device that has no screen of its own.
    fn take_reply(&self, reply: &Message) -> bool {
        let mut round = self.round.borrow_mut();
        let Some(node) = reply.header().reply_serial().and_then(|serial| round.questions.remove(&serial)) else {
            return false;
        };
        if let Ok((place,)) = reply.body().deserialize::<((i32, i32, i32, i32),)>() {
            round.answers.push((node, Screen::At(place.into())));
        }
        self.report_if_complete(&mut round);
        true
    }

    fn report_if_complete(&self, round: &mut Round) {
        if round.questions.is_empty() {
            self.reporter.send(News::Touchscreens(touchscreens::by_daemons_node(round.answers.drain(..))));
        }
    }
}
