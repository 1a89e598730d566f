//! Scrolling and dragging that follow the fingers.

use crate::{Device, Injection, NOTCH, Sink, VirtualInput};
use config::GestureDirection;
use libgesture::{Mm, Vector};
use std::time::Duration;

/// Turns travel into whole wheel units or pixels, and keeps the fractions for later.
#[derive(Clone, Copy)]
pub struct Follower {
    virtual_input: VirtualInput,
    /// For X and Y.
    units_per_mm: [f32; 2],
    injection: fn([i32; 2]) -> Injection,
    travel: Vector,
    sent: [i32; 2],
}

impl Follower {
    /// With a direction it scrolls along that axis only.
    pub fn wheel_along(notch: Mm, way: Option<GestureDirection>, input: VirtualInput, device: &Device) -> Self {
        let is_natural = input == VirtualInput::Absolute || device.settings().natural_scroll;
        let units = NOTCH as f32 / notch.0 * if is_natural { 1.0 } else { -1.0 };
        let along = |axis: GestureDirection| {
            if way.is_none_or(|way| axis.includes(way) || !way.is_plain()) { units } else { 0.0 }
        };
        Self::new(input, [-along(GestureDirection::Horizontal), along(GestureDirection::Vertical)], Injection::Wheel)
    }

    /// A screen's wheel, with which the content follows the fingers.
    pub fn wheel(notch: Mm) -> Self {
        let units = NOTCH as f32 / notch.0;
        Self::new(VirtualInput::Absolute, [-units, units], Injection::Wheel)
    }

    pub fn pointer(pixels_per_mm: f32) -> Self {
        Self::new(VirtualInput::Mouse, [pixels_per_mm; 2], Injection::MoveBy)
    }

    fn new(virtual_input: VirtualInput, units_per_mm: [f32; 2], injection: fn([i32; 2]) -> Injection) -> Self {
        Self { virtual_input, units_per_mm, injection, travel: Vector::default(), sent: [0; 2] }
    }

    pub fn step(&mut self, by: Vector, now: Duration, sink: &mut dyn Sink) {
        self.follow(self.travel + by, now, sink);
    }

    pub fn follow(&mut self, total: Vector, now: Duration, sink: &mut dyn Sink) {
        self.travel = total;
        let whole =
            [total.x * self.units_per_mm[0], total.y * self.units_per_mm[1]].map(|amount| amount.round() as i32);
        let sent = std::mem::replace(&mut self.sent, whole);
        if sent != whole {
            sink.inject(
                now,
                self.virtual_input,
                (self.injection)([0, 1].map(|axis| whole[axis].saturating_sub(sent[axis]))),
            );
        }
    }
}
