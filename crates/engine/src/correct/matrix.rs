//! A device's `correction`, in its own units.

use libgesture::{Point, Transform, Vector};
use mtdev_compat::{Axis, Capabilities, Contact, code};

#[derive(Clone, Copy)]
pub struct Correction {
    in_units: Transform,
    axes: (Axis, Axis),
}

impl Correction {
    pub fn new(on_fractions: Transform, device: &Capabilities) -> Option<Self> {
        let (x, y) = device.position_axes()?;
        let to_units = Transform::scaling(x.span(), y.span())
            .then(Transform::translation(Vector::new(x.min as f32, y.min as f32)));
        Some(Self { in_units: to_units.inverse()?.then(on_fractions).then(to_units), axes: (x, y) })
    }

    /// What would lie beyond the panel is put on its border.
    pub fn apply(&self, contact: &mut Contact) {
        let (sensed, (x, y)) = (contact.position(), self.axes);
        let at = self.in_units.point(Point::new(sensed.x as f32, sensed.y as f32));
        contact.set(code::ABS_MT_POSITION_X, (at.x.round() as i32).max(x.min).min(x.max));
        contact.set(code::ABS_MT_POSITION_Y, (at.y.round() as i32).max(y.min).min(y.max));
    }
}
