//! `[[touch]]` tables, which say what becomes of ordinary touches.

use crate::fields::{Field, Fields, Result};
use crate::schema::touch::*;
use crate::schema::trigger::{APP, AREA, DEVICE, MODE};
use crate::thresholds::milliseconds;
use crate::{DeviceMatch, Mode, Pattern, area};
use libgesture::Class;
use mtdev_compat::DeviceKind;
use std::fmt;
use std::time::Duration;

pub const CLASSES_OF_RULES: [Class; 4] = [Class::Palm, Class::Grip, Class::RestingThumb, Class::Stuck];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Becomes {
    Touch,
    Nothing,
    GestureOnly,
    Wake,
    Mouse,
    Touchpad,
}

impl Becomes {
    pub const ALL: [Self; 6] = [Self::Touch, Self::Nothing, Self::GestureOnly, Self::Wake, Self::Mouse, Self::Touchpad];

    pub fn name(self) -> &'static str {
        ["touch", "nothing", "gesture-only", "wake", "mouse", "touchpad"][self as usize]
    }

    /// In any form.
    pub fn reaches_desktop(self) -> bool {
        matches!(self, Self::Touch | Self::Mouse | Self::Touchpad)
    }

    pub fn makes_gestures(self) -> bool {
        !matches!(self, Self::Nothing | Self::Wake)
    }

    pub fn uses_pointer(self) -> bool {
        matches!(self, Self::Mouse | Self::Touchpad)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TouchRule {
    pub line: usize,
    pub from_user: bool,
    pub device: DeviceMatch,
    pub area: Option<[f32; 4]>,
    pub mode: Option<Mode>,
    /// Empty for all applications.
    pub apps: Vec<Pattern>,
    /// Empty for any class.
    pub classes: Vec<Class>,
    pub shorter_than: Option<Duration>,
    pub beyond_fingers: Option<usize>,
    pub needs_dark_screen: bool,
    pub becomes: Becomes,
}

impl TouchRule {
    pub(crate) fn read(fields: &Fields, modes: &[Mode]) -> Result<Self> {
        let becomes = fields.require(BECOMES)?.value()?;
        let class = |field: Field| field.word(&CLASSES_OF_RULES.map(|class| (class.name(), class)));
        let device = fields.read(DEVICE, |field| DeviceMatch::read(*field))?;
        let rule = Self {
            line: fields.line,
            from_user: false,
            device: device.unwrap_or(DeviceMatch::Kind(DeviceKind::Touchscreen)),
            area: fields.read(AREA, |field| area::read(*field))?,
            mode: fields.read(MODE, |field| Mode::named(field, modes))?,
            apps: fields.read(APP, |field| field.each_of_some(Pattern::read))?.unwrap_or_default(),
            classes: fields.read(CLASS, |field| field.each_of_some(class))?.unwrap_or_default(),
            shorter_than: fields.value(SHORTER_THAN_MS)?.map(milliseconds),
            beyond_fingers: fields.read(BEYOND_FINGERS, |field| field.whole_number())?,
            needs_dark_screen: fields.value(SCREEN)?.is_some() || becomes == Becomes::Wake,
            becomes,
        };
        rule.contradiction().map_or(Ok(rule.clone()), |cause| Err(fields.error(cause)))
    }

    fn contradiction(&self) -> Option<String> {
        let is_for_screens = self.becomes.uses_pointer() || self.becomes == Becomes::Wake;
        let name = self.becomes.name();
        if is_for_screens && self.device == DeviceMatch::Kind(DeviceKind::Touchpad) {
            Some(format!("only a touchscreen's touches can become \"{name}\""))
        } else if is_for_screens && !self.classes.is_empty() {
            Some(format!("a class may be known too late for the touch to become \"{name}\""))
        } else if self.shorter_than.is_some() && !self.classes.is_empty() {
            Some("\"class\" and \"shorter_than_ms\" each need a table of their own".to_owned())
        } else {
            None
        }
    }

    pub fn is_for_device(&self, name: &str, kind: DeviceKind) -> bool {
        let is_for_screens = self.becomes.uses_pointer() || self.needs_dark_screen;
        self.device.matches(name, Some(kind)) && (kind == DeviceKind::Touchscreen || !is_for_screens)
    }

    pub fn is_for_app(&self, app: Option<&str>) -> bool {
        self.apps.is_empty() || app.is_some_and(|app| self.apps.iter().any(|pattern| pattern.matches(app)))
    }

    /// Whether it holds for every contact in its area and its mode.
    pub fn is_unconditional(&self) -> bool {
        self.apps.is_empty()
            && self.classes.is_empty()
            && self.shorter_than.is_none()
            && self.beyond_fingers.is_none()
            && !self.needs_dark_screen
    }
}

impl fmt::Display for TouchRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whose = if self.from_user { "your" } else { "the" };
        write!(f, "{}, by {whose} [[touch]] on line {}", self.becomes.name(), self.line)
    }
}
