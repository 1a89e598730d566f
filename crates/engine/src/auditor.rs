//! For property tests and fuzzing: a sink that panics at anything a desktop or subscriber should never get.

use super::{Injection, Sink, View, VirtualInput};
use config::keys::KeyCode;
use libgesture::{Delivery, SurfaceId};
use mtdev_compat::{Event, code};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// Bindings that hold keys and touches in every way there is.
pub const BUSY_BINDINGS: &str = "bind = [
    { gesture = 'swipe', fingers = '2-3', device = 'any', hold_keys = 'alt', keys = 'alt+tab', every_mm = 5 },
    { gesture = 'drag', fingers = 4, drag = 'left', hold_keys = 'alt', grace_ms = 300 },
    { gesture = 'drag', fingers = 1, device = 'touchpad', drag = 'right', like_pointer = true, edge_motion = true },
    { gesture = 'tip-tap', fingers = '2-3', device = 'any', button = 'left', clicks = 2 },
    { gesture = 'swipe', fingers = 3, path = ['up', 'left'], keys = 'd' },
    { gesture = 'hold', device = 'any', hold_keys = 'shift', button = 'right' },
    { gesture = 'double-tap', keys = 'b' },
    { gesture = 'pinch', when = 'lift', keys = 'c' },
]";

/// Reads the twins as a strict protocol B client would.
#[derive(Default)]
pub struct Auditor {
    /// Some devices have no `BTN_TOUCH`, no slots, or contacts that only hover.
    any_device: bool,
    slots: BTreeMap<(SurfaceId, i32), i32>,
    selected: BTreeMap<SurfaceId, i32>,
    touching: BTreeSet<SurfaceId>,
    times: BTreeMap<SurfaceId, Duration>,
    keys: BTreeSet<(u8, KeyCode)>,
}

impl Auditor {
    pub fn for_any_device() -> Self {
        Self { any_device: true, ..Self::default() }
    }

    pub fn holds_no_key(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn holds_no_touch(&self) -> bool {
        self.slots.is_empty() && self.touching.is_empty()
    }
}

impl Sink for Auditor {
    fn delivery(&mut self, _: Duration, delivery: &Delivery, _: &View<'_>) {
        if let Delivery::Gesture { event, .. } = delivery {
            let motions =
                [event.delta, event.total].map(|m| m.translation.x + m.translation.y + m.scale + m.rotation.0);
            let speed = event.velocity.translation.x + event.velocity.growth + event.velocity.rotation.0;
            assert!(
                (event.centroid.x + event.centroid.y + event.radius.0 + motions[0] + motions[1] + speed).is_finite()
            );
        }
    }

    fn twin(&mut self, time: Duration, device: SurfaceId, frame: &[Event]) {
        assert!(self.times.insert(device, time) <= Some(time), "time runs forwards");
        assert_eq!(frame.iter().position(|event| event.ends_frame()), Some(frame.len() - 1));
        for event in frame {
            let slot = (device, self.selected.get(&device).copied().unwrap_or(0));
            match (event.kind, event.code, event.value) {
                (code::EV_ABS, code::ABS_MT_SLOT, number) => _ = self.selected.insert(device, number),
                (code::EV_ABS, code::ABS_MT_TRACKING_ID, -1) => {
                    assert!(self.slots.remove(&slot).is_some(), "only a touch ends");
                }
                (code::EV_ABS, code::ABS_MT_TRACKING_ID, id) => {
                    assert_eq!(self.slots.insert(slot, id), None, "a slot holds one touch");
                }
                (code::EV_ABS, code::ABS_MT_TOOL_TYPE, 0) => {}
                (code::EV_ABS, axis, _) if code::CONTACT_AXES.contains(&axis) => {
                    assert!(self.slots.contains_key(&slot), "only a touch moves");
                }
                (code::EV_KEY, code::BTN_TOUCH, down) => {
                    assert!(if down == 1 { self.touching.insert(device) } else { self.touching.remove(&device) });
                }
                _ => {}
            }
        }
        assert!(self.any_device || self.touching.contains(&device) == self.slots.keys().any(|slot| slot.0 == device));
    }

    fn inject(&mut self, _: Duration, virtual_input: VirtualInput, injection: Injection) {
        if let Injection::Key(key, down) = injection {
            assert!(if down {
                self.keys.insert((virtual_input as u8, key))
            } else {
                self.keys.remove(&(virtual_input as u8, key))
            });
        }
    }
}
