//! An engine that reads one device a little behind the daemon's.

use super::observer::Observer;
use super::{LiveEvent, Purpose};
use config::Config;
use engine::{Engine, Input, Place, Session};
use libgesture::SurfaceId;
use protocol::desktop::DesktopState;
use recording::Item;
use std::time::{Duration, Instant};

/// Events cross the bus, so silence is believed only after this long.
const LAG: Duration = Duration::from_millis(150);

pub struct Reader {
    engine: Engine,
    place: Place,
    device: Option<SurfaceId>,
    observer: Observer,
    /// The last event's time, and when it came.
    last: Option<(Duration, Instant)>,
}

impl Reader {
    pub fn new(config: Config, place: Place, desktop: DesktopState, purpose: Purpose) -> Self {
        let mut engine = Engine::new(config);
        let mut observer = Observer::new(purpose, engine.bindings(), desktop.app.clone());
        engine.change(&mut observer, |changes, _| {
            changes.set_session(Session { desktop: desktop.into(), ..Session::default() });
            changes.add_layer(engine::onlooker(true));
        });
        Self { engine, place, device: None, observer, last: None }
    }

    pub fn feed(&mut self, item: Item) {
        self.last = item.time().map(|time| (time, Instant::now())).or(self.last);
        let (engine, sink) = (&mut self.engine, &mut self.observer);
        match (item, self.device) {
            (Item::Device(_, device), _) => self.device = engine.add_device(*device, self.place.clone(), sink).ok(),
            (Item::HidDevice(_, device), _) => {
                self.device = engine.add_hid_device(&device, self.place.clone(), sink).ok();
            }
            (Item::Event(_, time, event), Some(id)) => engine.handle(Input::Event(id, time, event), sink),
            (Item::Report(_, time, report), Some(id)) => engine.handle(Input::Report(id, time, &report), sink),
            (Item::Event(..) | Item::Report(..), None) => {}
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let (time, came) = self.last?;
        came.checked_add(self.engine.deadline()?.saturating_sub(time) + LAG)
    }

    pub fn catch_up(&mut self) {
        if let Some((time, came)) = self.last {
            self.engine.handle(Input::Time(time + came.elapsed().saturating_sub(LAG)), &mut self.observer);
        }
    }

    pub fn take_events(&mut self) -> Vec<LiveEvent> {
        self.observer.take_events()
    }
}
