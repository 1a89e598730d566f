//! An engine that follows one device a little behind the daemon's.

use super::Purpose;
use super::observer::Observer;
use crate::commands::replay::Player;
use config::Config;
use engine::{Engine, Place, Session};
use ipc::Rehearsed;
use protocol::desktop::DesktopState;
use recording::Item;
use std::time::{Duration, Instant};

/// Events cross the bus, so silence is believed only after this long.
const LAG: Duration = Duration::from_millis(150);

pub struct Echo {
    engine: Engine,
    player: Player,
    observer: Observer,
    /// The last event's time, and when it came.
    last: Option<(Duration, Instant)>,
}

impl Echo {
    pub fn new(config: Config, place: Place, desktop: DesktopState, purpose: Purpose) -> Self {
        let mut engine = Engine::new(config);
        let observer = Observer::new(purpose, engine.bindings(), desktop.app.clone());
        let session = Session { desktop: desktop.into(), ..Session::default() };
        engine.change(&mut (), |changes, ()| {
            changes.set_session(session);
            changes.add_layer(engine::onlooker(true));
        });
        Self { engine, player: Player::at(place), observer, last: None }
    }

    pub fn feed(&mut self, item: Item) {
        self.last = item.time().map(|time| (time, Instant::now())).or(self.last);
        self.player.feed(item, &mut self.engine, &mut self.observer);
    }

    pub fn deadline(&self) -> Option<Instant> {
        let (time, came) = self.last?;
        came.checked_add(self.engine.deadline()?.saturating_sub(time) + LAG)
    }

    pub fn catch_up(&mut self) {
        if let Some((time, came)) = self.last {
            self.engine.advance(time + came.elapsed().saturating_sub(LAG), &mut self.observer);
        }
    }

    pub fn take_lines(&mut self) -> Vec<Rehearsed> {
        self.observer.take_lines()
    }
}
