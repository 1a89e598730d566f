//! A virtual touchpad on which the screen's fingers lie, millimetre for millimetre and upright as the picture is.

use super::Finger;
use crate::Sink;
use crate::twin::{Overall, TwinEncoder};
use libgesture::{Point, SurfaceId};
use mtdev_compat::code::*;
use mtdev_compat::{Axis, Capabilities, Contact, Event, Position};
use std::time::Duration;

const UNITS_PER_MM: i32 = 20;
/// A square that holds the screen however it is turned, so that the device can stay.
const SIDE_MM: i32 = 1500;
/// It keeps the fingers away from the edges, where libinput looks for palms.
const MARGIN_MM: f32 = 50.0;
const SLOTS: i32 = 10;

/// It has no button, so libinput switches tapping on.
pub fn capabilities() -> Capabilities {
    let mut capabilities = Capabilities::default();
    for axis in [ABS_X, ABS_Y, ABS_MT_POSITION_X, ABS_MT_POSITION_Y] {
        capabilities.set_axis(axis, Axis::new(0, SIDE_MM * UNITS_PER_MM, UNITS_PER_MM));
    }
    capabilities.set_axis(ABS_MT_SLOT, Axis::new(0, SLOTS - 1, 0));
    capabilities.set_axis(ABS_MT_TRACKING_ID, Axis::new(0, 0xffff, 0));
    for key in FINGER_COUNT_KEYS.into_iter().chain([BTN_TOUCH]) {
        capabilities.set_code(EV_KEY, key);
    }
    capabilities.set_property(INPUT_PROP_POINTER);
    capabilities
}

/// Where a place on the pad is on the screen.
pub fn point(at: Position) -> Point {
    let [x, y] = [at.x, at.y].map(|units| units as f32 / UNITS_PER_MM as f32 - MARGIN_MM);
    Point::new(x, y)
}

fn position(at: Point) -> Position {
    let [x, y] = [at.x, at.y].map(|mm| ((mm + MARGIN_MM).clamp(0.0, SIDE_MM as f32) * UNITS_PER_MM as f32).round());
    Position { x: x as i32, y: y as i32 }
}

pub(super) struct Touchpad {
    screen: SurfaceId,
    writer: TwinEncoder,
    // These are kept only so that a frame allocates nothing.
    contacts: Vec<Contact>,
    events: Vec<Event>,
}

impl Touchpad {
    pub fn new(screen: SurfaceId) -> Self {
        Self { screen, writer: TwinEncoder::new(&capabilities(), false), contacts: Vec::new(), events: Vec::new() }
    }

    pub fn show(&mut self, time: Duration, fingers: &[Finger], sink: &mut dyn Sink) {
        self.contacts.clear();
        self.contacts.extend(fingers.iter().take(SLOTS as usize).map(|&(id, at)| Contact::new(id, position(at))));
        self.events.clear();
        self.writer.write(&self.contacts, Overall { touching: true, ..Overall::default() }, &mut self.events);
        if !self.events.is_empty() {
            self.events.push(Event::SYN_REPORT);
            sink.touchpad(time, self.screen, &self.events);
        }
    }
}
