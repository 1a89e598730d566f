//! Touches that reach the desktop as something else: as a mouse, or as fingers on a virtual touchpad.
//!
//! They leave the twin's path only at its very end, so bindings and subscribers come first as for any touch.

mod mouse;
pub mod touchpad;

use crate::Sink;
use crate::map::Mapping;
use config::Becomes;
use libgesture::{Point, SurfaceId, Thresholds};
use mouse::Mouse;
use mtdev_compat::{Contact, ContactId};
use std::time::Duration;
use touchpad::Touchpad;

type Finger = (ContactId, Point);

pub struct Diversions {
    mapping: Mapping,
    diverted: Vec<(ContactId, Becomes)>,
    mouse: Mouse,
    touchpad: Touchpad,
    /// Kept only so that a frame allocates nothing.
    fingers: Vec<Finger>,
}

impl Diversions {
    pub fn new(surface: SurfaceId, mapping: &Mapping, thresholds: Thresholds) -> Self {
        Self {
            mapping: mapping.clone(),
            diverted: Vec::new(),
            mouse: Mouse::new(thresholds),
            touchpad: Touchpad::new(surface),
            fingers: Vec::new(),
        }
    }

    pub fn add(&mut self, id: ContactId, becomes: Becomes, mapping: &Mapping, thresholds: Thresholds) {
        self.mapping.clone_from(mapping);
        self.mouse.thresholds = thresholds;
        self.diverted.push((id, becomes));
    }

    pub fn has(&self, id: ContactId) -> bool {
        self.diverted.iter().any(|&(known, _)| known == id)
    }

    pub fn retain(&mut self, may_be_shown: impl Fn(ContactId) -> bool) {
        self.diverted.retain(|&(id, _)| may_be_shown(id));
    }

    /// Follows those among the `visible` contacts that are diverted.
    pub fn show(&mut self, time: Duration, visible: &[Contact], sink: &mut dyn Sink) {
        self.gather(visible, Becomes::Mouse);
        self.mouse.update(time, &self.fingers, &self.mapping, sink);
        self.gather(visible, Becomes::Touchpad);
        self.touchpad.show(time, &self.fingers, sink);
    }

    fn gather(&mut self, visible: &[Contact], becomes: Becomes) {
        let own = visible.iter().filter(|contact| self.diverted.contains(&(contact.id, becomes)));
        self.fingers.clear();
        self.fingers.extend(own.map(|contact| (contact.id, self.mapping.place_of(contact))));
    }

    /// The contact is about to end, and that must not click.
    pub fn cancel(&mut self, id: ContactId, now: Duration, sink: &mut dyn Sink) {
        if self.diverted.contains(&(id, Becomes::Mouse)) {
            self.mouse.cancel(now, sink);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.mouse.deadline()
    }

    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.mouse.advance(now, sink);
    }
}
