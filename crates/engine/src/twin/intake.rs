//! What a device's open frame says besides its contacts.

use super::encoder::{self, Overall};
use crate::decode::Summary;
use mtdev_compat::{Event, Frame, code};

/// Events in one frame besides those of its contacts.
const MOST_OTHER_EVENTS: usize = 1024;

fn is_click(event: Event) -> bool {
    (event.kind, event.code) == (code::EV_KEY, code::BTN_LEFT)
}

#[derive(Default)]
pub struct Intake {
    summary: Summary,
    /// Buttons, and whatever else the twin does not make by itself.
    other_events: Vec<Event>,
    has_passed: bool,
    /// The frame lacks contacts, or has them elsewhere than the summary says.
    pub is_altered: bool,
    /// The press of the button has been kept back, and so its release must be.
    hides_click: bool,
}

impl Intake {
    #[inline]
    pub fn push(&mut self, event: Event) {
        if encoder::is_remade(event) {
            return;
        }
        if self.hides_click && is_click(event) {
            self.hides_click = event.value != 0;
        } else if self.other_events.len() < MOST_OTHER_EVENTS {
            self.other_events.push(event);
        }
    }

    /// The open frame's click is not for the desktop.
    pub fn hide_click(&mut self) {
        self.other_events.retain(|&event| !is_click(event));
        self.hides_click = true;
    }

    #[inline]
    pub fn set_summary(&mut self, summary: Summary) {
        self.summary = summary;
    }

    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// Whoever uses the events takes them out of the list.
    #[inline]
    pub fn close_frame(&mut self, frame: Frame) -> (Overall, &mut Vec<Event>) {
        let Frame { unplaced_fingers, touching, .. } = frame;
        (
            Overall { unplaced_fingers, touching, summary: self.summary, is_whole: !self.is_altered },
            &mut self.other_events,
        )
    }

    /// The frame has gone to the desktop before it was recognised.
    pub fn note_passed(&mut self) {
        self.has_passed = true;
    }

    pub fn take_passed(&mut self) -> bool {
        std::mem::take(&mut self.has_passed)
    }
}
