//! The `thresholds` table, at the top or for one device.

use super::fields::{Fields, Result};
use libgesture::{Mm, MmPerSecond, Pressure, Radians, Thresholds};
use std::time::Duration;

type Setter = fn(&mut Thresholds, f32);

pub fn milliseconds(ms: f32) -> Duration {
    Duration::from_micros((ms * 1000.0).round() as u64)
}

/// Each key with its lowest and highest value.
const SETTINGS: &[(&str, f32, f32, Setter)] = &[
    ("drag_mm", 0.0, 100.0, |t, v| t.drag = Mm(v)),
    ("pinch_percent", 0.0, 500.0, |t, v| t.pinch = 1.0 + v / 100.0),
    ("rotate_degrees", 0.0, 180.0, |t, v| t.rotate = Radians::from_degrees(v)),
    ("swipe_mm", 1.0, 500.0, |t, v| t.swipe = Mm(v)),
    ("deform_mm", 1.0, 100.0, |t, v| t.deform = Mm(v)),
    ("slop_mm", 0.1, 50.0, |t, v| t.slop = Mm(v)),
    ("tap_ms", 10.0, 5000.0, |t, v| t.tap = milliseconds(v)),
    ("double_tap_ms", 10.0, 5000.0, |t, v| t.double_tap = milliseconds(v)),
    ("double_tap_mm", 1.0, 200.0, |t, v| t.double_tap_reach = Mm(v)),
    ("hold_ms", 50.0, 10_000.0, |t, v| (t.hold, t.touchpad_hold) = (milliseconds(v), milliseconds(v))),
    ("touchpad_hold_ms", 50.0, 10_000.0, |t, v| t.touchpad_hold = milliseconds(v)),
    ("flick_mm_per_s", 10.0, 5000.0, |t, v| t.flick = MmPerSecond(v)),
    ("edge_mm", 0.0, 100.0, |t, v| t.edge = Mm(v)),
    ("landing_ms", 0.0, 1000.0, |t, v| t.landing = milliseconds(v)),
    ("dropout_ms", 1.0, 200.0, |t, v| t.dropout = milliseconds(v)),
    ("hand_span_mm", 10.0, 10_000.0, |t, v| t.hand_span = Mm(v)),
    ("palm_mm", 5.0, 10_000.0, |t, v| t.palm = Mm(v)),
    ("palm_pressure_percent", 1.0, 1000.0, |t, v| t.palm_pressure = Some(Pressure(v / 100.0))),
    ("rim_mm", 0.0, 100.0, |t, v| t.rim = Mm(v)),
    ("thumb_mm", 0.0, 100.0, |t, v| t.thumb = Mm(v)),
    ("grip_mm", 0.0, 100.0, |t, v| t.grip = Mm(v)),
    ("rest_ms", 50.0, 10_000.0, |t, v| t.rest = milliseconds(v)),
    ("join_mm", 0.5, 100.0, |t, v| t.join = Mm(v)),
    ("ghost_ms", 0.0, 1000.0, |t, v| t.ghost = milliseconds(v)),
    ("tap_span_mm", 10.0, 10_000.0, |t, v| t.tap_span = Mm(v)),
    ("short_swipe_mm", 1.0, 500.0, |t, v| t.short_swipe = Some(Mm(v))),
];

#[derive(Clone, Debug, Default)]
pub struct Overrides(Vec<(Setter, f32)>);

impl Overrides {
    pub fn read(parent: &Fields) -> Result<Self> {
        let keys: Vec<_> = SETTINGS.iter().map(|setting| setting.0).collect();
        let Some(table) = parent.read("thresholds", |field| field.table(&keys))? else { return Ok(Self::default()) };
        let given = SETTINGS
            .iter()
            .filter_map(|&(key, low, high, set)| Some(table.get(key)?.number(low..=high).map(|value| (set, value))));
        given.collect::<Result<_>>().map(Self)
    }

    pub fn apply(&self, thresholds: &mut Thresholds) {
        for &(set, value) in &self.0 {
            set(thresholds, value);
        }
    }
}
