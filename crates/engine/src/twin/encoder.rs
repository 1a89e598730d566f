//! Writes the twin's event stream from the contacts that the desktop may see.
//!
//! A touchpad's summary of its fingers is passed on as it is, unless it would give away fingers that are being kept
//! back. Then, and for other devices, it is made afresh from the contacts.

use crate::decode::Summary;
use mtdev_compat::code::*;
use mtdev_compat::{Axis, Capabilities, Contact, ContactId, Encoder, Event, Protocol, Tool};

/// For protocol A devices, which do not say how many contacts they have.
const USUAL_SLOTS: i32 = 32;
/// The contact's axis that each of [`Summary::AXES`] mirrors.
const MIRRORED: [u16; 4] = [ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_MT_PRESSURE, ABS_MT_WIDTH_MAJOR];

/// The device's own capabilities, as protocol B and without fuzz: the kernel has filtered once already. It
/// can mark a touch as a palm.
pub fn capabilities(original: &Capabilities) -> Capabilities {
    let mut twin = original.clone();
    for (code, axis) in original.axes() {
        twin.set_axis(code, axis.with_fuzz(0));
    }
    if original.protocol() == Protocol::A {
        twin.set_axis(ABS_MT_SLOT, Axis::new(0, USUAL_SLOTS - 1, 0));
        twin.set_axis(ABS_MT_TRACKING_ID, Axis::new(0, 0xffff, 0));
    }
    if original.protocol() != Protocol::SingleTouch
        && original.axis(ABS_MT_TOOL_TYPE).is_none_or(|axis| axis.max < Tool::Palm as i32)
    {
        twin.set_axis(ABS_MT_TOOL_TYPE, Axis::new(0, Tool::Palm as i32, 0));
    }
    twin
}

/// Whether the twin makes this event itself, rather than passing the device's on.
#[inline]
pub fn is_remade(event: Event) -> bool {
    match event.kind {
        EV_SYN => true,
        EV_KEY => event.code == BTN_TOUCH || FINGER_COUNT_KEYS.contains(&event.code),
        EV_ABS => event.code >= ABS_MT_SLOT || Summary::AXES.contains(&event.code),
        _ => false,
    }
}

/// What a frame says besides its contacts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overall {
    pub unplaced_fingers: u8,
    pub touching: bool,
    pub summary: Summary,
    /// No finger of the frame is left out or stands still.
    pub is_whole: bool,
}

/// Where the twin takes one of the summary's axes from when it makes that afresh.
#[derive(Clone, Copy, PartialEq)]
enum Mirror {
    Absent,
    Contact,
    /// The axis has a range of its own.
    Device,
}

pub struct TwinEncoder {
    encoder: Option<Encoder>,
    slots: usize,
    has_palms: bool,
    mirrors: [Mirror; 4],
    count_keys: usize,
    has_touch_key: bool,
    may_repeat_summary: bool,
    repeats_summary: bool,
    sent: Summary,
    /// The contact that the single-touch axes follow.
    pointer: Option<ContactId>,
}

impl TwinEncoder {
    pub fn new(twin: &Capabilities, may_repeat_summary: bool) -> Self {
        let single_touch = twin.protocol() == Protocol::SingleTouch;
        let mirror = |index: usize| match (Summary::AXES[index], twin.axis(Summary::AXES[index])) {
            (_, None) => Mirror::Absent,
            (code, axis) if single_touch || code <= ABS_Y || axis == twin.axis(MIRRORED[index]) => Mirror::Contact,
            _ => Mirror::Device,
        };
        Self {
            encoder: (!single_touch).then(|| Encoder::new(twin)),
            slots: twin.slots().unwrap_or(1),
            has_palms: twin.axis(ABS_MT_TOOL_TYPE).is_some_and(|axis| axis.max >= Tool::Palm as i32),
            mirrors: std::array::from_fn(mirror),
            count_keys: FINGER_COUNT_KEYS.iter().rposition(|&key| twin.has_key(key)).map_or(0, |last| last + 1),
            has_touch_key: twin.has_key(BTN_TOUCH),
            may_repeat_summary,
            repeats_summary: may_repeat_summary,
            sent: Summary::default(),
            pointer: None,
        }
    }

    #[inline]
    pub fn slots(&self) -> usize {
        self.slots
    }

    pub fn has_palms(&self) -> bool {
        self.has_palms
    }

    /// Appends the changes, without the closing `SYN_REPORT`.
    pub fn write(&mut self, contacts: &[Contact], overall: Overall, out: &mut Vec<Event>) {
        if let Some(encoder) = &mut self.encoder {
            encoder.encode(contacts, out);
        }
        // A pad may count fingers for a frame after their slots have ended, and those may be ones that were kept back.
        let is_aftermath = !self.repeats_summary && contacts.is_empty() && overall.summary.has_fingers();
        self.repeats_summary = self.may_repeat_summary && overall.is_whole && !is_aftermath;
        let summary = if self.repeats_summary { overall.summary } else { self.summarise(contacts, overall) };
        self.send(summary, out);
    }

    #[inline]
    fn summarise(&mut self, contacts: &[Contact], overall: Overall) -> Summary {
        let pointer = contacts.iter().find(|contact| Some(contact.id) == self.pointer).or(contacts.first());
        self.pointer = pointer.map(|contact| contact.id);
        let count = if contacts.is_empty() { 0 } else { contacts.len() + usize::from(overall.unplaced_fingers) };
        Summary {
            touch: overall.touching && contacts.iter().any(|contact| !contact.is_hovering()),
            count_keys: (1 << count.min(self.count_keys)) >> 1,
            axes: std::array::from_fn(|index| match (pointer, self.mirrors[index]) {
                (Some(contact), Mirror::Contact) => contact.get(MIRRORED[index]),
                (Some(_), _) => overall.summary.axes[index],
                (None, _) if Summary::AXES[index] <= ABS_Y => self.sent.axes[index],
                (None, _) => 0,
            }),
        }
    }

    #[inline]
    fn send(&mut self, summary: Summary, out: &mut Vec<Event>) {
        let before = std::mem::replace(&mut self.sent, summary);
        if before.touch != summary.touch && self.has_touch_key {
            out.push(Event::key(BTN_TOUCH, summary.touch));
        }
        if before.count_keys != summary.count_keys {
            let (released, pressed) =
                (before.count_keys & !summary.count_keys, summary.count_keys & !before.count_keys);
            for (bits, down) in [(released, false), (pressed, true)] {
                let keys = FINGER_COUNT_KEYS.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 != 0);
                out.extend(keys.map(|(_, &key)| Event::key(key, down)));
            }
        }
        for (index, code) in Summary::AXES.into_iter().enumerate() {
            if before.axes[index] != summary.axes[index] && self.mirrors[index] != Mirror::Absent {
                out.push(Event::abs(code, summary.axes[index]));
            }
        }
    }
}
