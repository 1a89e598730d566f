//! Protocol B. A slot keeps its values between contacts, because the kernel sends only changes.

use crate::code::*;
use crate::{Contact, ContactId, Event};

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    contact: Contact,
    occupied: bool,
    /// Was occupied when events were lost, and may turn out to hold the same contact still.
    in_doubt: bool,
    x_known: bool,
    y_known: bool,
    /// The contact has been in a frame.
    reported: bool,
}

#[derive(Debug)]
pub(crate) struct Slots {
    slots: Vec<Slot>,
    current: usize,
    next_id: ContactId,
}

impl Slots {
    pub fn new(count: usize) -> Self {
        let slot = |slot| Slot { contact: Contact { slot, ..Contact::default() }, ..Slot::default() };
        Self { slots: (0..count as u32).map(slot).collect(), current: 0, next_id: ContactId(0) }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Returns false if the event selects a slot that does not exist. Events for it are then ignored.
    #[inline]
    pub fn set(&mut self, code: u16, value: i32) -> bool {
        if code == ABS_MT_SLOT {
            self.current = usize::try_from(value).unwrap_or(usize::MAX);
            return self.current < self.slots.len();
        }
        let Some(slot) = self.slots.get_mut(self.current) else { return true };
        let is_new = match code {
            ABS_MT_TRACKING_ID => {
                let same = (slot.occupied || slot.in_doubt) && slot.contact.get(code) == value;
                slot.occupied = value >= 0;
                slot.in_doubt = false;
                slot.occupied && !same
            }
            // A recording lacks the values that slots held before it began. Their first arrival is no movement.
            ABS_MT_POSITION_X | ABS_MT_POSITION_Y => {
                let is_known = if code == ABS_MT_POSITION_X { &mut slot.x_known } else { &mut slot.y_known };
                let is_first = !*is_known;
                *is_known = true;
                is_first && slot.occupied && slot.reported
            }
            _ => false,
        };
        if is_new {
            slot.contact.id = self.next_id.take();
            slot.reported = false;
        }
        slot.contact.set(code, value);
        true
    }

    pub fn finish(&mut self, contacts: &mut Vec<Contact>) {
        contacts.clear();
        for slot in self.slots.iter_mut().filter(|slot| slot.occupied) {
            slot.reported = true;
            slot.contact.lacks_axes = [!slot.x_known, !slot.y_known];
            contacts.push(slot.contact);
        }
    }

    pub fn restate(&self) -> Vec<Event> {
        let mut events = Vec::new();
        for Slot { contact, occupied, x_known, y_known, .. } in &self.slots {
            let stated = |&code: &u16| match code {
                ABS_MT_TRACKING_ID => *occupied,
                ABS_MT_POSITION_X => *x_known,
                ABS_MT_POSITION_Y => *y_known,
                _ => contact.get(code) != 0,
            };
            events.extend(
                (CONTACT_AXES.filter(stated).count() > 0).then_some(Event::abs(ABS_MT_SLOT, contact.slot as i32)),
            );
            events.extend(CONTACT_AXES.filter(stated).map(|code| Event::abs(code, contact.get(code))));
        }
        events.push(Event::abs(ABS_MT_SLOT, self.current as i32));
        events
    }

    pub fn doubt_all(&mut self) {
        for slot in &mut self.slots {
            slot.in_doubt |= std::mem::take(&mut slot.occupied);
        }
    }
}
