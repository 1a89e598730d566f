//! Protocol A: each frame lists every contact in a packet of its own.
//!
//! Android drivers keep listing a lifted finger, with a size or pressure of zero.

use crate::blobs::Blobs;
use crate::code::*;
use crate::contact::index;
use crate::{Capabilities, Contact, MAX_CONTACTS};

const fn bit(code: u16) -> u16 {
    1 << index(code)
}

const POSITION: u16 = bit(ABS_MT_POSITION_X) | bit(ABS_MT_POSITION_Y);
const PRESENCE: u16 = bit(ABS_MT_TOUCH_MAJOR) | bit(ABS_MT_WIDTH_MAJOR) | bit(ABS_MT_PRESSURE);

#[derive(Debug, Default)]
pub(crate) struct Packets {
    /// The frame's contacts so far, and then the open packet. Filling it in place saves a copy.
    packets: Vec<Contact>,
    /// Axes sent in the open packet.
    sent: u16,
    /// Zero means lifted only on an axis that the device really measures.
    measured: u16,
    /// Contacts whose sizes are all zero, on a device that has never shown another size.
    sizeless: usize,
    without_id: bool,
    any_packet: bool,
    has_blobs: bool,
    blobs: Blobs,
}

impl Packets {
    pub fn new(device: &Capabilities) -> Self {
        Self { packets: vec![Contact::default()], blobs: Blobs::new(device), ..Self::default() }
    }

    #[inline]
    pub fn contacts(&self) -> &[Contact] {
        self.packets.split_last().map_or(&[], |(_, closed)| closed)
    }

    #[inline]
    pub fn set(&mut self, code: u16, value: i32) {
        if let Some(stored) = self.packets.last_mut().and_then(|open| open.values.get_mut(index(code))) {
            *stored = value;
            self.sent |= bit(code);
        }
    }

    #[inline]
    pub fn close_packet(&mut self) {
        self.any_packet = true;
        let sent = std::mem::take(&mut self.sent);
        let has_room = self.packets.len() <= MAX_CONTACTS;
        let Some(open) = self.packets.last_mut() else { return };
        let flag = |code| u16::from(open.get(code) != 0) << index(code);
        let nonzero = flag(ABS_MT_TOUCH_MAJOR) | flag(ABS_MT_WIDTH_MAJOR) | flag(ABS_MT_PRESSURE);
        self.measured |= nonzero;
        let lifted = sent & !nonzero & self.measured != 0 || open.get(ABS_MT_TRACKING_ID) < 0;
        if sent & POSITION == POSITION && !lifted && has_room {
            self.sizeless += usize::from(sent & PRESENCE != 0 && self.measured == 0);
            self.without_id |= sent & bit(ABS_MT_TRACKING_ID) == 0;
            self.has_blobs |= open.get(ABS_MT_BLOB_ID) != 0;
            self.packets.push(Contact::default());
        } else {
            *open = Contact::default();
        }
    }

    /// Completes the contacts. Returns whether they all carry the device's ids, or `None` if the frame was only
    /// about something else, such as a button.
    #[inline]
    pub fn close_frame(&mut self, touch_key_down: bool) -> Option<bool> {
        if self.sent != 0 {
            self.close_packet();
        }
        if self.sizeless == self.contacts().len() && !touch_key_down {
            self.packets.truncate(1);
        }
        if self.has_blobs {
            self.has_blobs = false;
            // The open packet is empty by now, so it joins no blob.
            self.blobs.merge(&mut self.packets);
        }
        (self.any_packet || !touch_key_down).then_some(!self.without_id)
    }

    #[inline]
    pub fn reset(&mut self) {
        self.packets.clear();
        self.packets.push(Contact::default());
        self.sent = 0;
        self.sizeless = 0;
        self.without_id = false;
        self.any_packet = false;
    }
}
