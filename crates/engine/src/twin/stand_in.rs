//! One finger that the desktop gets in the place of a drag's several, so that its own pointer settings apply.
//!
//! To libinput it must be nothing but a moving finger: it lands in the middle, away from buttons and palm zones, and
//! never lifts as a tap would.

use super::pad_clock::PAST_EVERY_TIMEOUT;
use crate::decode::Summary;
use libgesture::Vector;
use mtdev_compat::{Axis, Capabilities, Contact, ContactId, code};
use std::time::Duration;

/// The share of the pad, at each side, that it keeps off.
const MARGIN: f32 = 0.04;

pub struct StandIn {
    axes: [Axis; 2],
    /// The movement, in device units, that is no tap.
    slop: [u32; 2],
    /// A real finger, whose pressure and size it takes.
    model: (Contact, Summary),
    state: State,
    /// Since it landed, or is yet to be made.
    offset: Vector,
    landings: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Up,
    Down { since: Duration, may_be_tap: bool },
    Leaving { until: Duration },
}

impl StandIn {
    pub fn new(pad: &Capabilities, slop: [u32; 2]) -> Self {
        let axes = pad.position_axes().unwrap_or_default().into();
        Self { axes, slop, model: Default::default(), state: State::Up, offset: Vector::default(), landings: 0 }
    }

    pub fn model_on(&mut self, finger: Contact, summary: Summary) {
        // A finger that is still landing presses so lightly that libinput would take it for hovering.
        let firmness = |(finger, summary): (Contact, Summary)| (finger.get(code::ABS_MT_PRESSURE), summary.pressure());
        if finger.id != self.model.0.id || firmness((finger, summary)) >= firmness(self.model) {
            self.model = (finger, summary);
        }
    }

    #[inline]
    pub fn is_down(&self) -> bool {
        self.state != State::Up
    }

    pub fn summary(&self) -> Summary {
        self.model.1
    }

    pub fn contact(&self) -> Contact {
        let mut contact = self.model.0;
        contact.id = ContactId(u32::MAX - self.landings % 2);
        contact.set(code::ABS_MT_TOOL_TYPE, 0);
        for (code, axis, offset) in [
            (code::ABS_MT_POSITION_X, self.axes[0], self.offset.x),
            (code::ABS_MT_POSITION_Y, self.axes[1], self.offset.y),
        ] {
            contact.set(code, axis.min.midpoint(axis.max).saturating_add(offset.round() as i32));
        }
        contact
    }

    fn exceeds_slop(&self, offset: Vector) -> bool {
        offset.x.abs() > self.slop[0] as f32 || offset.y.abs() > self.slop[1] as f32
    }

    /// Takes a step in device units. `show` is called for each frame that the desktop should get.
    pub fn step(&mut self, by: Vector, now: Duration, mut show: impl FnMut(&Self)) {
        let reach = self.axes.map(|axis| axis.span() * (0.5 - MARGIN));
        let within = |to: Vector| Vector::new(to.x.clamp(-reach[0], reach[0]), to.y.clamp(-reach[1], reach[1]));
        if matches!(self.state, State::Down { may_be_tap: false, .. }) && within(self.offset + by) != self.offset + by {
            (self.state, self.offset) = (State::Up, Vector::default());
            show(self);
        }
        let to = within(self.offset + by);
        let (since, may_be_tap) = match self.state {
            State::Down { since, may_be_tap } => (since, may_be_tap),
            State::Leaving { .. } => (now, true),
            State::Up => {
                self.landings = self.landings.wrapping_add(1);
                self.state = State::Down { since: now, may_be_tap: true };
                show(self);
                (now, true)
            }
        };
        (self.state, self.offset) = (State::Down { since, may_be_tap: may_be_tap && !self.exceeds_slop(to) }, to);
        show(self);
    }

    pub fn leave(&mut self, now: Duration) {
        if let State::Down { since, may_be_tap } = self.state {
            self.state =
                State::Leaving { until: if may_be_tap { since.saturating_add(PAST_EVERY_TIMEOUT) } else { now } };
        }
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        if let State::Leaving { until } = self.state { Some(until) } else { None }
    }

    pub fn lift(&mut self) {
        (self.state, self.offset) = (State::Up, Vector::default());
    }
}
