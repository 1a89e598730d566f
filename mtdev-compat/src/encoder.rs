//! Tracked contacts in, protocol B events out: only what changed, as the kernel would send it.

use crate::code::*;
use crate::{Capabilities, Contact, Event, MAX_CONTACTS, Tool};

/// The highest tracking id that the kernel hands out.
const LAST_TRACKING_ID: i32 = 0xffff;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    contact: Contact,
    occupied: bool,
    /// The frame in which the contact was last listed.
    listed: u32,
}

/// Writes one protocol B stream.
#[derive(Debug)]
pub struct Encoder {
    /// The device's contact axes other than position and tracking id.
    further_axes: Vec<u16>,
    slots: Vec<Slot>,
    occupied: usize,
    selected: Option<usize>,
    frame: u32,
    next_tracking_id: i32,
}

impl Encoder {
    /// An encoder for this device's contact axes, with as many slots as it has, or [`MAX_CONTACTS`].
    pub fn new(device: &Capabilities) -> Self {
        let further = |code: &u16| {
            CONTACT_AXES.contains(code) && ![ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_MT_TRACKING_ID].contains(code)
        };
        Self {
            further_axes: device.axes().map(|(code, _)| code).filter(further).collect(),
            slots: vec![Slot::default(); device.slots().unwrap_or(MAX_CONTACTS)],
            occupied: 0,
            selected: None,
            frame: 0,
            next_tracking_id: 0,
        }
    }

    /// Appends the events that lead from the last contacts to these, without the closing `SYN_REPORT`.
    /// A contact waits while no slot is free.
    pub fn encode(&mut self, contacts: &[Contact], out: &mut Vec<Event>) {
        self.frame = self.frame.wrapping_add(1);
        let mut continuing = 0;
        for contact in contacts {
            if let Some(slot) = self.slot_of(contact) {
                continuing += usize::from(self.slots[slot].listed != self.frame);
                self.write(slot, contact, false, out);
            }
        }
        if continuing < self.occupied {
            self.lift_unlisted(out);
        }
        if continuing < contacts.len() {
            for contact in contacts {
                self.land(contact, out);
            }
        }
    }

    #[inline]
    fn slot_of(&self, contact: &Contact) -> Option<usize> {
        let holds = |slot: &Slot| slot.occupied && slot.contact.id == contact.id;
        let preferred = contact.slot as usize;
        if self.slots.get(preferred).is_some_and(holds) { Some(preferred) } else { self.slots.iter().position(holds) }
    }

    fn lift_unlisted(&mut self, out: &mut Vec<Event>) {
        for slot in 0..self.slots.len() {
            if self.slots[slot].occupied && self.slots[slot].listed != self.frame {
                self.slots[slot].occupied = false;
                self.occupied -= 1;
                select(&mut self.selected, slot, out);
                out.push(Event::abs(ABS_MT_TRACKING_ID, -1));
            }
        }
    }

    fn land(&mut self, contact: &Contact, out: &mut Vec<Event>) {
        if self.slot_of(contact).is_some() {
            return;
        }
        // A slot that is emptied and filled in one frame looks like a jump to some readers, so it comes last.
        let just_emptied = |slot: &Slot| slot.listed == self.frame.wrapping_sub(1) && self.frame > 1;
        let free = self.slots.iter().enumerate().filter(|(_, slot)| !slot.occupied);
        let Some((slot, _)) = free.min_by_key(|&(index, slot)| (just_emptied(slot), index != contact.slot as usize))
        else {
            return;
        };
        self.slots[slot].occupied = true;
        self.occupied += 1;
        select(&mut self.selected, slot, out);
        // libinput reads the tool type when the id arrives. A palm left in the slot would swallow this touch.
        let palm_left = self.slots[slot].contact.tool() == Tool::Palm && contact.tool() != Tool::Palm;
        if palm_left && self.further_axes.contains(&ABS_MT_TOOL_TYPE) {
            out.push(Event::abs(ABS_MT_TOOL_TYPE, Tool::Finger as i32));
        }
        out.push(Event::abs(ABS_MT_TRACKING_ID, self.next_tracking_id));
        self.next_tracking_id = (self.next_tracking_id + 1) & LAST_TRACKING_ID;
        self.write(slot, contact, true, out);
    }

    #[inline]
    fn write(&mut self, index: usize, contact: &Contact, everything: bool, out: &mut Vec<Event>) {
        let slot = &mut self.slots[index];
        let mut send = |code| {
            if everything || slot.contact.get(code) != contact.get(code) {
                select(&mut self.selected, index, out);
                out.push(Event::abs(code, contact.get(code)));
            }
        };
        send(ABS_MT_POSITION_X);
        send(ABS_MT_POSITION_Y);
        self.further_axes.iter().copied().for_each(send);
        slot.contact = *contact;
        slot.listed = self.frame;
    }
}

#[inline]
fn select(selected: &mut Option<usize>, slot: usize, out: &mut Vec<Event>) {
    if *selected != Some(slot) {
        *selected = Some(slot);
        out.push(Event::abs(ABS_MT_SLOT, slot as i32));
    }
}
