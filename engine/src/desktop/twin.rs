//! Writes the twin's event stream from the contacts that the desktop may see.
//!
//! `BTN_TOUCH`, the finger count and the single-touch axes are made afresh, because the device's own would give
//! away the fingers that are being kept back.

use mtdev_compat::code::*;
use mtdev_compat::{Axis, Capabilities, Contact, Encoder, Event, Protocol, Tool};

/// For protocol A devices, which do not say how many contacts they have.
const USUAL_SLOTS: i32 = 32;
/// Each single-touch axis, and the contact's axis that it mirrors.
const MIRRORED: [(u16, u16); 4] = [
    (ABS_X, ABS_MT_POSITION_X),
    (ABS_Y, ABS_MT_POSITION_Y),
    (ABS_PRESSURE, ABS_MT_PRESSURE),
    (ABS_TOOL_WIDTH, ABS_MT_WIDTH_MAJOR),
];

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
        EV_ABS => event.code >= ABS_MT_SLOT || MIRRORED.iter().any(|&(code, _)| code == event.code),
        _ => false,
    }
}

/// What the device says of all its fingers together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overall {
    pub unplaced_fingers: u8,
    pub touching: bool,
    /// For pads that measure no pressure or width for each finger.
    pub pressure: i32,
    pub width: i32,
}

pub struct Twin {
    encoder: Option<Encoder>,
    has_palms: bool,
    /// With the value last sent, and whether each contact has its own.
    mirrors: Vec<(u16, u16, i32, bool)>,
    count_keys: usize,
    has_touch_key: bool,
    touching: bool,
    count: usize,
    /// The contact that the single-touch axes follow.
    pointer: Option<mtdev_compat::ContactId>,
}

impl Twin {
    pub fn new(twin: &Capabilities) -> Self {
        let single_touch = twin.protocol() == Protocol::SingleTouch;
        let mirrors = MIRRORED.iter().filter(|(code, _)| twin.axis(*code).is_some());
        // Where both exist, the single-touch pressure and width have ranges of their own.
        let per_contact = |code, mirrored| single_touch || code <= ABS_Y || twin.axis(mirrored) == twin.axis(code);
        Self {
            encoder: (!single_touch).then(|| Encoder::new(twin)),
            has_palms: twin.axis(ABS_MT_TOOL_TYPE).is_some_and(|axis| axis.max >= Tool::Palm as i32),
            mirrors: mirrors.map(|&(code, mirrored)| (code, mirrored, 0, per_contact(code, mirrored))).collect(),
            count_keys: FINGER_COUNT_KEYS.iter().rposition(|&key| twin.has_key(key)).map_or(0, |last| last + 1),
            has_touch_key: twin.has_key(BTN_TOUCH),
            touching: false,
            count: 0,
            pointer: None,
        }
    }

    pub fn has_palms(&self) -> bool {
        self.has_palms
    }

    /// Appends the changes, without the closing `SYN_REPORT`.
    pub fn write(&mut self, contacts: &[Contact], overall: Overall, out: &mut Vec<Event>) {
        if let Some(encoder) = &mut self.encoder {
            encoder.encode(contacts, out);
        }
        let touching = overall.touching && contacts.iter().any(|contact| !contact.is_hovering());
        if std::mem::replace(&mut self.touching, touching) != touching && self.has_touch_key {
            out.push(Event::key(BTN_TOUCH, touching));
        }
        let count = if contacts.is_empty() {
            0
        } else {
            (contacts.len() + usize::from(overall.unplaced_fingers)).min(self.count_keys)
        };
        let before = std::mem::replace(&mut self.count, count);
        for (count, down) in
            [(before, false), (count, true)].into_iter().filter(|&(number, _)| number > 0 && before != count)
        {
            out.push(Event::key(FINGER_COUNT_KEYS[count - 1], down));
        }
        let pointer = contacts.iter().find(|contact| Some(contact.id) == self.pointer).or(contacts.first());
        self.pointer = pointer.map(|contact| contact.id);
        for (code, mirrored, sent, per_contact) in &mut self.mirrors {
            let value = match pointer {
                Some(contact) if *per_contact => contact.get(*mirrored),
                Some(_) if *code == ABS_PRESSURE => overall.pressure,
                Some(_) => overall.width,
                None if *code <= ABS_Y => *sent,
                None => 0,
            };
            if std::mem::replace(sent, value) != value {
                out.push(Event::abs(*code, value));
            }
        }
    }
}
