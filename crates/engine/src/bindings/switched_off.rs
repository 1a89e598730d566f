//! The gestures that `off` bindings take wholly, kept so that looking one up does not depend on their number.

use config::{DeviceMatch, GestureDirection, MOST_FINGERS, Trigger};
use libgesture::Kind;
use std::collections::HashMap;

/// A kind of gesture, the stroke's name, and the device.
type Gesture<'a> = (Kind, Option<&'a str>, Option<&'a str>);

struct Variant {
    after_hold: bool,
    direction: Option<GestureDirection>,
    /// For each number of fingers, the furthest end of the ranges that include it.
    reach: [u8; MOST_FINGERS as usize + 1],
}

#[derive(Default)]
pub struct SwitchedOff<'a>(HashMap<Gesture<'a>, Vec<Variant>>);

impl<'a> SwitchedOff<'a> {
    pub fn add(&mut self, off: &'a Trigger) {
        if !off.is_unconditional() {
            return;
        }
        let variants =
            self.0.entry((off.kind, off.stroke.as_deref(), off.device.as_ref().map(DeviceMatch::word))).or_default();
        let (after_hold, direction) = (off.after_hold, off.direction);
        let index = variants.iter().position(|known| (known.after_hold, known.direction) == (after_hold, direction));
        let index = index.unwrap_or_else(|| {
            variants.push(Variant { after_hold, direction, reach: [0; _] });
            variants.len() - 1
        });
        for reach in &mut variants[index].reach[usize::from(*off.fingers.start())..=usize::from(*off.fingers.end())] {
            *reach = (*reach).max(*off.fingers.end());
        }
    }

    /// Whether one `off` binding matches everything that the trigger does.
    pub fn covers(&self, trigger: &Trigger) -> bool {
        let covers = |off: &Variant| {
            (trigger.after_hold || !off.after_hold)
                && off
                    .direction
                    .is_none_or(|wider| trigger.direction.is_some_and(|direction| wider.includes(direction)))
                && off.reach[usize::from(*trigger.fingers.start())] >= *trigger.fingers.end()
        };
        let devices = [trigger.device.as_ref().map(DeviceMatch::word), Some(DeviceMatch::Any.word())];
        let variants = |device| self.0.get(&(trigger.kind, trigger.stroke.as_deref(), device));
        devices.into_iter().filter_map(variants).flatten().any(covers)
    }
}
