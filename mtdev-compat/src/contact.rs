//! A contact in device units, and the contacts of one moment.

use crate::code::*;

/// Names a contact from landing to lift. No two contacts of a frame share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContactId(pub u32);

impl ContactId {
    /// Returns this id and moves on to the next.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self(self.0.wrapping_add(1)))
    }
}

/// A position in device units, as reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Along the device's X axis.
    pub x: i32,
    /// Along the device's Y axis.
    pub y: i32,
}

/// What the device believes is touching it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// Also what devices that cannot tell report.
    Finger = 0,
    /// A stylus.
    Pen = 1,
    /// A palm or another touch that was not meant.
    Palm = 2,
    /// A dial, or something unknown.
    Other = 0x0f,
}

const AXIS_COUNT: usize = (ABS_MT_TOOL_Y - ABS_MT_TOUCH_MAJOR + 1) as usize;

/// One contact, with the value of every `ABS_MT_*` axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contact {
    /// Stays the same while the contact lasts.
    pub id: ContactId,
    /// The slot that the encoder should prefer.
    pub(crate) slot: u32,
    pub(crate) lacks_axes: [bool; 2],
    pub(crate) values: [i32; AXIS_COUNT],
}

impl Contact {
    /// A finger whose other axes are all 0.
    pub fn new(id: ContactId, position: Position) -> Self {
        let mut contact = Self { id, ..Self::default() };
        contact.set(ABS_MT_POSITION_X, position.x);
        contact.set(ABS_MT_POSITION_Y, position.y);
        contact
    }

    /// The value of an `ABS_MT_*` axis such as pressure, size or orientation; 0 if the device has none.
    #[inline]
    pub fn get(&self, code: u16) -> i32 {
        self.values.get(index(code)).copied().unwrap_or(0)
    }

    /// Sets an `ABS_MT_*` axis. Other codes are ignored.
    #[inline]
    pub fn set(&mut self, code: u16, value: i32) {
        if let Some(stored) = self.values.get_mut(index(code)) {
            *stored = value;
        }
    }

    /// Where the contact is.
    #[inline]
    pub fn position(&self) -> Position {
        Position { x: self.get(ABS_MT_POSITION_X), y: self.get(ABS_MT_POSITION_Y) }
    }

    /// Whether X and Y have been given. A recording that begins in mid-use may never give one, since the kernel repeats
    /// no value. [`position`](Self::position) has 0 for it.
    #[inline]
    pub fn has_position(&self) -> [bool; 2] {
        self.lacks_axes.map(|lacks| !lacks)
    }

    /// What is touching.
    pub fn tool(&self) -> Tool {
        match self.get(ABS_MT_TOOL_TYPE) {
            0 => Tool::Finger,
            1 => Tool::Pen,
            2 => Tool::Palm,
            _ => Tool::Other,
        }
    }

    /// Whether the contact is above the surface, not on it.
    pub fn is_hovering(&self) -> bool {
        self.get(ABS_MT_DISTANCE) > 0
    }
}

#[inline]
pub(crate) const fn index(code: u16) -> usize {
    code.wrapping_sub(ABS_MT_TOUCH_MAJOR) as usize
}

/// The contacts of one moment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// All that the device reports, palms and hovering fingers too.
    pub contacts: &'a [Contact],
    /// Fingers that the device counts but has no position for.
    pub unplaced_fingers: u8,
    /// False while the device says that its contacts are too light to be touches.
    pub touching: bool,
}

impl<'a> Frame<'a> {
    /// A frame in which every finger has a position.
    pub fn new(contacts: &'a [Contact]) -> Self {
        Self { contacts, unplaced_fingers: 0, touching: !contacts.is_empty() }
    }
}
