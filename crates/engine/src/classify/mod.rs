//! The third stage: what only the engine can know about whether contacts are fingers.
//!
//! libgesture's classifier judges each contact by its place, history, size and pressure. It is told from here when
//! nothing on a device may count at all, and why.

mod escape;
mod pen;
mod switches;

pub use escape::Escape;
pub use pen::{PenHand, Pens};
pub use switches::Switches;

use crate::decode::Readings;
use libgesture::Veto;
use mtdev_compat::{DeviceKind, Frame, Tool};
use std::time::Duration;

#[derive(Default)]
pub struct Vetoes {
    /// A veto that lasts until the settings change.
    standing: Option<Veto>,
    pub is_dark: bool,
    pub pen_near_until: Duration,
    /// The fingers of the next frame have an unknown history.
    events_lost: bool,
}

impl Vetoes {
    pub fn set_standing(&mut self, vetoes: [(bool, Veto); 3]) {
        self.standing = vetoes.into_iter().find_map(|(holds, veto)| holds.then_some(veto));
    }

    pub fn has_standing(&self) -> bool {
        self.standing.is_some()
    }

    pub fn note_lost_events(&mut self) {
        self.events_lost = true;
    }

    #[inline]
    pub fn for_frame(&mut self, now: Duration, frame: Frame, readings: Readings, kind: DeviceKind) -> Option<Veto> {
        let events_lost = std::mem::take(&mut self.events_lost);
        let pen_touches = frame.contacts.iter().any(|contact| contact.tool() == Tool::Pen);
        self.standing
            .or(self.is_dark.then_some(Veto::Dark))
            .or((now < self.pen_near_until || readings.own_pen.is_near() || pen_touches).then_some(Veto::PenNear))
            .or(events_lost.then_some(Veto::EventsLost))
            .or((readings.buttons != 0 && kind == DeviceKind::Touchpad).then_some(Veto::Clicking))
    }
}
