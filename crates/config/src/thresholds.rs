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

/// What holds where a config does not say. Two thresholds have no single such value.
pub fn usual_threshold(key: Key<Number>) -> Option<f32> {
    let (usual, ms) = (Thresholds::default(), |time: Duration| time.as_millis() as f32);
    let values = [
        (DRAG_MM, usual.drag.0),
        (PINCH_PERCENT, (usual.pinch - 1.0) * 100.0),
        (ROTATE_DEGREES, usual.rotate.0.to_degrees()),
        (SWIPE_MM, usual.swipe.0),
        (DEFORM_MM, usual.deform.0),
        (SLOP_MM, usual.slop.0),
        (TAP_MS, ms(usual.tap)),
        (DOUBLE_TAP_MS, ms(usual.double_tap)),
        (DOUBLE_TAP_MM, usual.double_tap_reach.0),
        (HOLD_MS, ms(usual.hold)),
        (TOUCHPAD_HOLD_MS, ms(usual.touchpad_hold)),
        (FLICK_MM_PER_S, usual.flick.0),
        (EDGE_MM, usual.edge.0),
        (LANDING_MS, ms(usual.landing)),
        (DROPOUT_MS, ms(usual.dropout)),
        (HAND_SPAN_MM, usual.hand_span.0),
        (PALM_MM, usual.palm.0),
        (RIM_MM, usual.rim.0),
        (THUMB_MM, usual.thumb.0),
        (GRIP_MM, usual.grip.0),
        (REST_MS, ms(usual.rest)),
        (JOIN_MM, usual.join.0),
        (GHOST_MS, ms(usual.ghost)),
        (TAP_SPAN_MM, usual.tap_span.0),
    ];
    values.into_iter().find(|(known, _)| known.name == key.name).map(|(_, value)| (value * 10.0).round() / 10.0)
}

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
