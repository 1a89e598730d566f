//! The `thresholds` table, at the top or for one device.

use crate::fields::{Fields, Result};
use crate::schema::thresholds::*;
use crate::schema::{Key, top};
use crate::shapes::Number;
use libgesture::{Mm, MmPerSecond, Pressure, Radians, Thresholds};
use std::time::Duration;

type Setter = fn(&mut Thresholds, f32);

pub fn milliseconds(ms: f32) -> Duration {
    Duration::from_micros((ms * 1000.0).round() as u64)
}

/// In the order in which they take effect.
const SETTERS: &[(Key<Number>, Setter)] = &[
    (DRAG_MM, |t, v| t.drag = Mm(v)),
    (PINCH_PERCENT, |t, v| t.pinch = 1.0 + v / 100.0),
    (ROTATE_DEGREES, |t, v| t.rotate = Radians::from_degrees(v)),
    (SWIPE_MM, |t, v| t.swipe = Mm(v)),
    (DEFORM_MM, |t, v| t.deform = Mm(v)),
    (SLOP_MM, |t, v| (t.slop, t.adaptive.slop) = (Mm(v), false)),
    (TAP_MS, |t, v| (t.tap, t.adaptive.tap) = (milliseconds(v), false)),
    (DOUBLE_TAP_MS, |t, v| t.double_tap = milliseconds(v)),
    (DOUBLE_TAP_MM, |t, v| t.double_tap_reach = Mm(v)),
    (HOLD_MS, |t, v| (t.hold, t.touchpad_hold) = (milliseconds(v), milliseconds(v))),
    (TOUCHPAD_HOLD_MS, |t, v| t.touchpad_hold = milliseconds(v)),
    (FLICK_MM_PER_S, |t, v| t.flick = MmPerSecond(v)),
    (EDGE_MM, |t, v| (t.edge, t.adaptive.edge) = (Mm(v), false)),
    (LANDING_MS, |t, v| (t.landing, t.adaptive.landing) = (milliseconds(v), false)),
    (DROPOUT_MS, |t, v| t.dropout = milliseconds(v)),
    (HAND_SPAN_MM, |t, v| t.hand_span = Mm(v)),
    (PALM_MM, |t, v| (t.palm, t.adaptive.palm) = (Mm(v), false)),
    (PALM_PRESSURE_PERCENT, |t, v| t.palm_pressure = Some(Pressure(v / 100.0))),
    (RIM_MM, |t, v| t.rim = Mm(v)),
    (THUMB_MM, |t, v| t.thumb = Mm(v)),
    (GRIP_MM, |t, v| t.grip = Mm(v)),
    (REST_MS, |t, v| t.rest = milliseconds(v)),
    (JOIN_MM, |t, v| t.join = Mm(v)),
    (GHOST_MS, |t, v| t.ghost = milliseconds(v)),
    (TAP_SPAN_MM, |t, v| (t.tap_span, t.adaptive.tap_span) = (Mm(v), false)),
    (SHORT_SWIPE_MM, |t, v| t.short_swipe = Some(Mm(v))),
];

#[derive(Clone, Debug, Default)]
pub struct Overrides(Vec<(Setter, f32)>);

impl Overrides {
    pub fn read(parent: &Fields) -> Result<Self> {
        let Some(table) = parent.value(top::THRESHOLDS)? else { return Ok(Self::default()) };
        let given = SETTERS.iter().filter_map(|&(key, set)| Some(table.get(key)?.value().map(|value| (set, value))));
        given.collect::<Result<_>>().map(Self)
    }

    pub fn apply(&self, thresholds: &mut Thresholds) {
        for &(set, value) in &self.0 {
            set(thresholds, value);
        }
    }
}
