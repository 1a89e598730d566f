//! What a device says about itself, and what that makes it.
//!
//! Old drivers set no input properties, so the keys have to tell a pad from a screen.

use crate::code::*;
use std::collections::{BTreeMap, BTreeSet};

/// The range of an absolute axis, in device units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Axis {
    /// The lowest value.
    pub min: i32,
    /// The highest value.
    pub max: i32,
    /// The noise that the kernel filters out.
    pub fuzz: i32,
    /// Units per millimetre, or 0 if the device does not say.
    pub resolution: i32,
}

impl Axis {
    /// An axis without fuzz.
    pub const fn new(min: i32, max: i32, resolution: i32) -> Self {
        Self { min, max, fuzz: 0, resolution }
    }

    /// The same axis with this fuzz.
    pub const fn with_fuzz(self, fuzz: i32) -> Self {
        Self { fuzz, ..self }
    }

    /// The length of the range. At least 1, so that it can be divided by.
    pub fn span(self) -> f32 {
        (i64::from(self.max) - i64::from(self.min)).max(1) as f32
    }
}

/// How a device reports contacts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Every frame lists every contact.
    A,
    /// Contacts live in slots, and only changes are sent.
    B,
    /// Two slots hold the corners of a box around the fingers.
    SemiMt,
    /// One position, perhaps with a finger count.
    SingleTouch,
}

/// What the fingers are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceKind {
    /// The surface is the display.
    Touchscreen,
    /// The surface moves a pointer.
    Touchpad,
}

/// Why a device is neither a touchscreen nor a touchpad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotTouch {
    /// A keyboard or a plain mouse, say.
    #[error("it has no absolute X and Y axes")]
    NoPosition,
    /// A joystick or a virtual machine's pointer, say.
    #[error("it has axes but cannot report a touch")]
    NoTouch,
    /// A stylus digitizer.
    #[error("it is a pen")]
    Pen,
    /// Fingers rest on such a mouse all the time.
    #[error("it is a mouse with a touch surface")]
    TouchMouse,
}

/// The events that a device can send.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Capabilities {
    pub(crate) size_mm: Option<(f32, f32)>,
    axes: BTreeMap<u16, Axis>,
    codes: BTreeSet<(u16, u16)>,
    properties: BTreeSet<u16>,
}

impl Capabilities {
    /// Declares an absolute axis.
    pub fn set_axis(&mut self, code: u16, axis: Axis) {
        self.axes.insert(code, axis);
    }

    /// Declares a key, a relative axis or any other code that has no range.
    pub fn set_code(&mut self, kind: u16, code: u16) {
        self.codes.insert((kind, code));
    }

    /// Declares an `INPUT_PROP_*` property.
    pub fn set_property(&mut self, property: u16) {
        self.properties.insert(property);
    }

    /// States the size more exactly than whole units per millimetre can.
    pub fn set_size(&mut self, width_mm: f32, height_mm: f32) {
        self.size_mm = Some((width_mm, height_mm));
    }

    /// The range of an absolute axis, if the device has it.
    pub fn axis(&self, code: u16) -> Option<Axis> {
        self.axes.get(&code).copied()
    }

    /// All absolute axes, by rising code.
    pub fn axes(&self) -> impl Iterator<Item = (u16, Axis)> {
        self.axes.iter().map(|(&code, &axis)| (code, axis))
    }

    /// The declared codes of one event type, rising.
    pub fn codes(&self, kind: u16) -> impl Iterator<Item = u16> {
        self.codes.range((kind, 0)..=(kind, u16::MAX)).map(|&(_, code)| code)
    }

    /// The declared properties, rising.
    pub fn properties(&self) -> impl Iterator<Item = u16> {
        self.properties.iter().copied()
    }

    /// Whether the device has this key.
    pub fn has_key(&self, code: u16) -> bool {
        self.codes.contains(&(EV_KEY, code))
    }

    /// The X and Y axes that contacts are reported on.
    pub fn position_axes(&self) -> Option<(Axis, Axis)> {
        self.multitouch_axes().or_else(|| self.axis(ABS_X).zip(self.axis(ABS_Y)))
    }

    fn multitouch_axes(&self) -> Option<(Axis, Axis)> {
        // Gamepads with very many axes spill into the multitouch range, through the reserved code before it.
        let spilled = self.axis(ABS_MT_SLOT - 1).is_some();
        if spilled { None } else { self.axis(ABS_MT_POSITION_X).zip(self.axis(ABS_MT_POSITION_Y)) }
    }

    /// How the device reports contacts.
    pub fn protocol(&self) -> Protocol {
        match (self.multitouch_axes(), self.axis(ABS_MT_SLOT)) {
            (None, _) => Protocol::SingleTouch,
            (_, None) => Protocol::A,
            _ if self.properties.contains(&INPUT_PROP_SEMI_MT) => Protocol::SemiMt,
            // Descriptions from before there were properties: two-slot pads of that time reported a box.
            (_, Some(slots)) if slots.max == 1 && self.properties.is_empty() && self.has_key(BTN_TOOL_FINGER) => {
                Protocol::SemiMt
            }
            _ => Protocol::B,
        }
    }

    /// Whether the device is a touchscreen or a touchpad.
    pub fn kind(&self) -> Result<DeviceKind, NotTouch> {
        self.position_axes().ok_or(NotTouch::NoPosition)?;
        let has = |property| self.properties.contains(&property);
        let multitouch = self.multitouch_axes().is_some();
        let counts_fingers = self.has_key(BTN_TOOL_FINGER);
        if !multitouch && !counts_fingers {
            if self.has_key(BTN_TOOL_PEN) || self.has_key(BTN_STYLUS) {
                return Err(NotTouch::Pen);
            }
            if !self.has_key(BTN_TOUCH) {
                return Err(NotTouch::NoTouch);
            }
        }
        if has(INPUT_PROP_DIRECT) {
            Ok(DeviceKind::Touchscreen)
        } else if counts_fingers || has(INPUT_PROP_BUTTONPAD) || has(INPUT_PROP_SEMI_MT) {
            Ok(DeviceKind::Touchpad)
        } else if self.codes.contains(&(EV_REL, 0)) && self.has_key(BTN_LEFT) {
            Err(NotTouch::TouchMouse)
        } else if has(INPUT_PROP_POINTER) {
            Ok(DeviceKind::Touchpad)
        } else {
            Ok(DeviceKind::Touchscreen)
        }
    }

    /// How many slots the device has, up to [`MAX_CONTACTS`](crate::MAX_CONTACTS). `None` without slots.
    pub fn slots(&self) -> Option<usize> {
        self.axis(ABS_MT_SLOT).map(|axis| axis.max.clamp(0, crate::MAX_CONTACTS as i32 - 1) as usize + 1)
    }
}

impl DeviceKind {
    /// Every kind.
    pub const ALL: &'static [Self] = &[Self::Touchscreen, Self::Touchpad];

    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Touchscreen => "touchscreen",
            Self::Touchpad => "touchpad",
        }
    }
}
