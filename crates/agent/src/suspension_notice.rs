//! Tells the user that the way out has suspended gestures, and how to resume them.

use crate::Event;
use crate::event_loop::{sleep, spawn, within};
use crate::session_bus::{Object, SessionBus};
use async_channel::Sender;
use ipc::Dictionary;
use protocol::following::Preview;
use protocol::survey::Spot;
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

const NOTIFICATIONS: Object =
    Object("org.freedesktop.Notifications", "/org/freedesktop/Notifications", "org.freedesktop.Notifications");
const PATIENCE: Duration = Duration::from_secs(3);
const SHOWN_FOR: Duration = Duration::from_secs(6);

struct Words {
    summary: &'static str,
    body: &'static str,
    /// For a preview, which has room for one short line.
    brief: &'static str,
}

const SUSPENDED: Words = Words {
    summary: "Gestures are suspended",
    body: "To resume them, hold a finger in each top corner for three seconds.",
    brief: "Gestures off. Hold both top corners to resume",
};
const RESUMED: Words = Words { summary: "Gestures work again", body: "", brief: "Gestures work again" };

pub struct SuspensionNotice {
    bus: SessionBus,
    events: Sender<Event>,
    /// The notification that the next one replaces.
    shown: Rc<Cell<u32>>,
    work: Option<async_executor::Task<()>>,
}

impl SuspensionNotice {
    pub fn new(bus: SessionBus, events: Sender<Event>) -> Self {
        Self { bus, events, shown: Rc::default(), work: None }
    }

    /// Where nothing shows notifications, it takes a preview's place for a few seconds.
    pub fn tell(&mut self, is_suspended: bool) {
        let Words { summary, body, brief } = if is_suspended { SUSPENDED } else { RESUMED };
        let (bus, events, shown) = (self.bus.clone(), self.events.clone(), self.shown.clone());
        self.work = Some(spawn(async move {
            let (actions, hints, usual_time) = (Vec::<&str>::new(), Dictionary::new(), -1);
            let arguments = ("Gestures", shown.get(), "input-touchpad", summary, body, actions, hints, usual_time);
            if let Ok(id) = within(PATIENCE, bus.call(NOTIFICATIONS, "Notify", &arguments)).await {
                return shown.set(id);
            }
            let preview = Preview { name: brief.into(), would_fire: true, spot: Spot::Pointer };
            _ = events.try_send(Event::Notice(Some(preview)));
            sleep(SHOWN_FOR).await;
            _ = events.try_send(Event::Notice(None));
        }));
    }
}
