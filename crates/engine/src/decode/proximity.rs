//! Whether a pen is in range.

use mtdev_compat::{Event, code};
use std::time::Duration;

/// A pen in a hand is never still for this long. One that falls silent has gone, whether it says so or not.
pub const PEN_SILENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, Default)]
pub struct Proximity {
    tip: bool,
    eraser: bool,
}

impl Proximity {
    #[inline]
    pub fn note(&mut self, event: Event) {
        match (event.kind, event.code) {
            (code::EV_KEY, code::BTN_TOOL_PEN) => self.tip = event.value != 0,
            (code::EV_KEY, code::BTN_TOOL_RUBBER) => self.eraser = event.value != 0,
            _ => {}
        }
    }

    pub fn is_near(self) -> bool {
        self.tip || self.eraser
    }
}

/// A pen that speaks through its touchscreen's node.
#[derive(Clone, Copy, Debug, Default)]
pub struct OwnPen {
    proximity: Proximity,
    last_heard: Duration,
}

impl OwnPen {
    #[inline]
    pub fn note(&mut self, time: Duration, event: Event) {
        if self.proximity.is_near() && time.saturating_sub(self.last_heard) > PEN_SILENCE {
            self.proximity = Proximity::default();
        }
        self.proximity.note(event);
        self.last_heard = time;
    }

    pub fn is_near(self) -> bool {
        self.proximity.is_near()
    }
}
