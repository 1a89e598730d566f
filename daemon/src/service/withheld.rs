//! The values that a device holds and a recording has not been given.
//!
//! An empty slot keeps the place of its last touch, which may have been another user's. The kernel does not repeat a
//! value, so a new touch can rely on an old one. Only then is it told, since it is that touch's own now.

use mtdev_compat::Event;
use mtdev_compat::code::*;

#[derive(Default)]
pub struct WithheldValues {
    /// Each with its slot. A single-touch device has only slot 0.
    values: Vec<(i32, Event)>,
    slot: i32,
    /// The slots in which a touch has begun in the open frame.
    begun: Vec<i32>,
    has_slots: bool,
}

impl WithheldValues {
    /// Splits a device's state into what is kept back, and the events that may be told at once.
    pub fn new(state: &[Event]) -> (Self, Vec<Event>) {
        let mut withheld = Self { has_slots: state.iter().any(|event| event.code == ABS_MT_SLOT), ..Self::default() };
        state.iter().for_each(|&event| withheld.note(event, true));
        let mut told = withheld.take_those_of_new_touches();
        told.extend((told.is_empty() && withheld.has_slots).then_some(Event::abs(ABS_MT_SLOT, withheld.slot)));
        (withheld, told)
    }

    pub fn note(&mut self, event: Event, is_kept_back: bool) {
        match (event.kind, event.code) {
            (EV_ABS, ABS_MT_SLOT) => self.slot = event.value,
            (EV_KEY, BTN_TOUCH) if !self.has_slots && event.value != 0 => self.begun.push(0),
            (EV_ABS, code) if if self.has_slots { CONTACT_AXES.contains(&code) } else { code <= ABS_Y } => {
                let slot = self.slot;
                self.values.retain(|&(other, value)| (other, value.code) != (slot, code));
                self.values.extend(is_kept_back.then_some((slot, event)));
                self.begun.extend((code == ABS_MT_TRACKING_ID && event.value >= 0).then_some(slot));
            }
            _ => {}
        }
    }

    /// At the end of a frame: the values that its new touches rely on, as events that leave the same slot selected.
    pub fn take_those_of_new_touches(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        for (slot, value) in self.values.extract_if(.., |(slot, _)| self.begun.contains(slot)) {
            events.extend(self.has_slots.then_some(Event::abs(ABS_MT_SLOT, slot)));
            events.push(value);
        }
        events.extend((self.has_slots && !events.is_empty()).then_some(Event::abs(ABS_MT_SLOT, self.slot)));
        self.begun.clear();
        events
    }

    /// At the end of a frame that is kept back as a whole.
    pub fn forget_new_touches(&mut self) {
        self.begun.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_slots_values_are_told_only_to_a_touch_that_has_them() {
        let abs =
            |events: &[(u16, i32)]| events.iter().map(|&(code, value)| Event::abs(code, value)).collect::<Vec<_>>();
        let (slot, x, y, id) = (ABS_MT_SLOT, ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_MT_TRACKING_ID);
        let (mut withheld, told) =
            WithheldValues::new(&abs(&[(slot, 0), (x, 11), (y, 12), (slot, 1), (x, 21), (id, 7), (slot, 0)]));
        assert_eq!(told, abs(&[(slot, 1), (x, 21), (slot, 1), (id, 7), (slot, 0)]));
        abs(&[(id, 8), (x, 500)]).into_iter().for_each(|event| withheld.note(event, false));
        assert_eq!(withheld.take_those_of_new_touches(), abs(&[(slot, 0), (y, 12), (slot, 0)]));
        assert!(withheld.values.is_empty());
    }
}
