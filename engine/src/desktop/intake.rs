//! What a device's open frame says besides its contacts.

use super::twin::{self, Overall};
use mtdev_compat::{Event, Frame, code};

/// Events in one frame besides those of its contacts.
const MOST_OTHER_EVENTS: usize = 1024;

#[derive(Default)]
pub struct Intake {
    overall: Overall,
    /// Buttons, and whatever else the twin does not make by itself.
    other_events: Vec<Event>,
    has_passed: bool,
}

impl Intake {
    #[inline]
    pub fn push(&mut self, event: Event) {
        match (event.kind, event.code) {
            (code::EV_ABS, code::ABS_PRESSURE) => self.overall.pressure = event.value,
            (code::EV_ABS, code::ABS_TOOL_WIDTH) => self.overall.width = event.value,
            _ if twin::is_remade(event) || self.other_events.len() == MOST_OTHER_EVENTS => {}
            _ => self.other_events.push(event),
        }
    }

    /// Whoever uses the events takes them out of the list.
    #[inline]
    pub fn close_frame(&mut self, frame: Frame) -> (Overall, &mut Vec<Event>) {
        (self.overall.unplaced_fingers, self.overall.touching) = (frame.unplaced_fingers, frame.touching);
        (self.overall, &mut self.other_events)
    }

    /// The frame has gone to the desktop before it was recognised.
    pub fn note_passed(&mut self) {
        self.has_passed = true;
    }

    pub fn take_passed(&mut self) -> bool {
        std::mem::take(&mut self.has_passed)
    }
}
