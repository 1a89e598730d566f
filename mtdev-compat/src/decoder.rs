//! Events of any protocol in, frames of tracked contacts out.

use crate::code::*;
use crate::keys::TouchKeys;
use crate::packets::Packets;
use crate::slots::Slots;
use crate::{Capabilities, Contact, ContactId, DeviceKind, Event, Frame, NotTouch, Protocol, Tracker};
use std::time::Duration;

/// What an event led to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Nothing yet.
    Pending,
    /// [`Decoder::frame`] is new.
    Frame,
    /// The kernel lost events, and the rest of the broken frame has now been skipped. Every contact counts as
    /// lifted unless the device's present state is pushed next, as one frame. Contacts that lasted keep their ids.
    Dropped,
    /// The device selected a slot outside its range. What it says about that slot is ignored.
    BadSlot,
}

#[derive(Debug)]
enum Reader {
    Packets(Packets, Box<Tracker>),
    Slots(Slots),
    Single { contact: Contact, next_id: ContactId },
}

/// Follows one device's events.
#[derive(Debug)]
pub struct Decoder {
    reader: Reader,
    /// The lowest `BTN_TOOL_*` count that can say more than the contacts do.
    counts_from: usize,
    has_touch_key: bool,
    /// Some screens' drivers release `BTN_TOUCH` whenever one contact is unsteady.
    goes_by_slots: bool,
    keys: TouchKeys,
    skipping: bool,
    contacts: Vec<Contact>,
    unplaced_fingers: u8,
    touching: bool,
}

impl Decoder {
    /// A decoder for a touchscreen or touchpad on which nothing is down.
    pub fn new(device: &Capabilities) -> Result<Self, NotTouch> {
        let kind = device.kind()?;
        let slots = Slots::new(device.slots().unwrap_or(1));
        let (counts_from, reader) = match device.protocol() {
            // Old N-Trig drivers say DOUBLETAP for any touch.
            Protocol::A => (3, Reader::Packets(Packets::new(device), Box::new(Tracker::new(device)))),
            // A pad may count a finger before it can place it, and ALPS pads declare more slots than they fill.
            Protocol::B if kind == DeviceKind::Touchpad => (2, Reader::Slots(slots)),
            Protocol::B => (slots.len() + 1, Reader::Slots(slots)),
            Protocol::SemiMt => (1, Reader::Slots(slots)),
            Protocol::SingleTouch => (1, Reader::Single { contact: Contact::default(), next_id: ContactId(0) }),
        };
        let has_touch_key = device.has_key(BTN_TOUCH);
        Ok(Self {
            reader,
            counts_from,
            has_touch_key,
            goes_by_slots: kind == DeviceKind::Touchscreen && device.protocol() == Protocol::B,
            keys: TouchKeys::default(),
            skipping: false,
            contacts: Vec::new(),
            unplaced_fingers: 0,
            touching: false,
        })
    }

    /// Takes the next event. `time` may count from any origin.
    #[inline]
    pub fn push(&mut self, time: Duration, event: Event) -> Step {
        if self.skipping {
            self.skipping = !event.ends_frame();
            return if self.skipping { Step::Pending } else { Step::Dropped };
        }
        match (event.kind, event.code, &mut self.reader) {
            (EV_ABS, code, Reader::Packets(packets, _)) => packets.set(code, event.value),
            (EV_ABS, code, Reader::Slots(slots)) => {
                return if slots.set(code, event.value) { Step::Pending } else { Step::BadSlot };
            }
            (EV_ABS, code, Reader::Single { contact, .. }) => contact.set(as_contact_axis(code), event.value),
            (EV_SYN, SYN_MT_REPORT, Reader::Packets(packets, _)) => packets.close_packet(),
            (EV_SYN, SYN_REPORT, _) => {
                self.finish_frame(time);
                self.count_fingers();
                return Step::Frame;
            }
            (EV_SYN, SYN_DROPPED, _) => self.forget(),
            (EV_KEY, code, _) => self.keys.set(code, event.value != 0),
            _ => {}
        }
        Step::Pending
    }

    /// The latest complete frame.
    #[inline]
    pub fn frame(&self) -> Frame<'_> {
        let contacts = match &self.reader {
            Reader::Packets(_, tracker) => tracker.contacts(),
            _ => &self.contacts,
        };
        Frame { contacts, unplaced_fingers: self.unplaced_fingers, touching: self.touching }
    }

    /// After the contacts or the keys have changed.
    fn count_fingers(&mut self) {
        let (placed, counted) = (self.frame().contacts.len(), self.keys.finger_count());
        let is_believed = counted >= self.counts_from && placed > 0;
        self.unplaced_fingers = if is_believed { counted.saturating_sub(placed) as u8 } else { 0 };
        self.touching = placed > 0 && (self.goes_by_slots || !self.keys.denies_touch());
    }

    /// The values that the device will not send again while they stay the same. A recording that begins now needs
    /// them before its first event.
    pub fn restate(&self) -> Vec<Event> {
        match &self.reader {
            Reader::Packets(..) => Vec::new(),
            Reader::Slots(slots) => slots.restate(),
            Reader::Single { contact, .. } => {
                [ABS_X, ABS_Y].map(|code| Event::abs(code, contact.get(as_contact_axis(code)))).into()
            }
        }
    }

    fn finish_frame(&mut self, time: Duration) {
        match &mut self.reader {
            Reader::Packets(packets, tracker) => {
                match packets.close_frame(self.keys.touch) {
                    Some(true) => tracker.match_by_ids(time, packets.contacts()),
                    Some(false) => tracker.track(time, packets.contacts()),
                    None => {}
                }
                packets.reset();
            }
            Reader::Slots(slots) => slots.finish(&mut self.contacts),
            Reader::Single { contact, next_id } => {
                let down = if self.has_touch_key { self.keys.touch } else { self.keys.finger_count() > 0 };
                if down && self.contacts.is_empty() {
                    contact.id = next_id.take();
                }
                self.contacts.clear();
                self.contacts.extend(down.then_some(*contact));
            }
        }
    }

    fn forget(&mut self) {
        self.skipping = true;
        self.keys.release_all();
        self.count_fingers();
        match &mut self.reader {
            Reader::Packets(packets, _) => packets.reset(),
            Reader::Slots(slots) => slots.doubt_all(),
            Reader::Single { .. } => {}
        }
    }
}

fn as_contact_axis(single_touch_code: u16) -> u16 {
    match single_touch_code {
        ABS_X => ABS_MT_POSITION_X,
        ABS_Y => ABS_MT_POSITION_Y,
        ABS_PRESSURE => ABS_MT_PRESSURE,
        ABS_TOOL_WIDTH => ABS_MT_WIDTH_MAJOR,
        _ => u16::MAX,
    }
}
