//! Reads a virtual device's events back, as the touches that begin and end on it.

use libgesture::Point;
use mtdev_compat::{Event, Position, code};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Slots {
    current: i32,
    places: BTreeMap<i32, Position>,
}

impl Slots {
    /// Each `down`, `cancel` and `up` of the frame, with its place.
    pub fn changes_in(&mut self, frame: &[Event], to_mm: impl Fn(Position) -> Point) -> Vec<(&'static str, Point)> {
        let mut changes = Vec::new();
        for event in frame.iter().filter(|event| event.kind == code::EV_ABS) {
            let place = self.places.entry(self.current).or_default();
            match event.code {
                code::ABS_MT_SLOT => self.current = event.value,
                code::ABS_MT_POSITION_X => place.x = event.value,
                code::ABS_MT_POSITION_Y => place.y = event.value,
                _ => changes.extend(engine::touch_change(event).map(|change| (change, self.current, *place))),
            }
        }
        // A touch's place follows its beginning, and may be another's already after its end.
        let place = |change, slot, before| if change == "down" { self.places[&slot] } else { before };
        changes.into_iter().map(|(change, slot, before)| (change, to_mm(place(change, slot, before)))).collect()
    }
}
