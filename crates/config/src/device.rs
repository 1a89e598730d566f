//! Choosing devices, and the `[[device]]` tables that correct them.

use super::fields::{Field, Fields, Given, Result};
use super::thresholds::Overrides;
use crate::schema::device::*;
use crate::shapes::{Number, Numbers};

use crate::Orientation;
use crate::{fold, unknown};
use libgesture::{Size, Thresholds, Transform};
use mtdev_compat::DeviceKind;
use std::fmt;
use wildmatch::WildMatch;

/// A name in any letter case, in which `*` stands for any text and `?` for one character.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    text: String,
    matcher: WildMatch,
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl Pattern {
    pub fn read(field: Field) -> Result<Self> {
        Self::new(field.text()?).ok_or_else(|| field.must_be("a name or pattern of 1 to 256 bytes"))
    }

    pub fn new(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| (1..=256).contains(&text.len()))?.to_lowercase();
        Some(Self { matcher: WildMatch::new_case_insensitive(&text), text })
    }

    /// In lower case.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn matches(&self, name: &str) -> bool {
        self.matcher.matches(name.trim())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum DeviceMatch {
    #[default]
    Any,
    Kind(DeviceKind),
    Name(Pattern),
}

impl DeviceMatch {
    pub fn read(field: Field) -> Result<Self> {
        let text = field.text()?;
        let word = fold(text);
        // As a name, a misspelt kind would match nothing and say nothing.
        let is_like =
            |kind: &DeviceKind| !word.contains(['*', '?']) && strsim::damerau_levenshtein(&word, kind.name()) <= 2;
        match DeviceKind::ALL.iter().find(|kind| kind.name() == word) {
            Some(&kind) => Ok(Self::Kind(kind)),
            None if word == "any" => Ok(Self::Any),
            None if DeviceKind::ALL.iter().any(is_like) => Err(field.error(unknown(
                "device",
                text,
                &DeviceKind::ALL.iter().map(|kind| kind.name()).collect::<Vec<_>>(),
            ))),
            None => Pattern::read(field).map(Self::Name),
        }
    }

    /// As a config spells it, in lower case.
    pub fn word(&self) -> &str {
        match self {
            Self::Any => "any",
            Self::Kind(kind) => kind.name(),
            Self::Name(pattern) => &pattern.text,
        }
    }

    pub fn matches(&self, name: &str, kind: Option<DeviceKind>) -> bool {
        match self {
            Self::Any => true,
            Self::Kind(wanted) => kind == Some(*wanted),
            Self::Name(pattern) => pattern.matches(name),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct DeviceRule {
    pub(crate) line: usize,
    pub(crate) devices: DeviceMatch,
    pub(crate) ignore: Option<bool>,
    hidraw: Option<bool>,
    size: Option<Size>,
    natural_scroll: Option<bool>,
    output: Option<String>,
    rotation: Option<Orientation>,
    calibration: Option<Transform>,
    correction: Option<Transform>,
    thresholds: Overrides,
}

/// What all the rules together say about one device.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeviceSettings {
    pub ignore: bool,
    /// Whether to read the device's HID reports. Unset, only if the kernel makes no multitouch device of them.
    pub hidraw: Option<bool>,
    pub size: Option<Size>,
    pub natural_scroll: bool,
    pub output: Option<String>,
    pub rotation: Option<Orientation>,
    /// On fractions of the panel, as in libinput.
    pub calibration: Option<Transform>,
    /// In the same form. It moves the touches themselves, for the desktop too.
    pub correction: Option<Transform>,
    pub thresholds: Thresholds,
}

impl DeviceRule {
    pub fn read(fields: &Fields) -> Result<Self> {
        let rotation = |field: Given<Number>| {
            let degrees = field.value().ok().map(|degrees| degrees.to_string());
            degrees
                .and_then(|degrees| Orientation::clockwise(&degrees).ok())
                .ok_or_else(|| field.must_be("0, 90, 180 or 270"))
        };
        let matrix = |field: Given<Numbers<6>>| {
            Some(Transform(field.value()?))
                .filter(|matrix| matrix.inverse().is_some())
                .ok_or_else(|| field.must_be("a matrix that does not flatten the surface"))
        };
        Ok(Self {
            line: fields.line,
            devices: DeviceMatch::read(*fields.require(MATCH)?)?,
            ignore: fields.value(IGNORE)?,
            hidraw: fields.value(HIDRAW)?,
            size: fields.value(SIZE_MM)?.map(|[width, height]| Size::new(width, height)),
            natural_scroll: fields.value(NATURAL_SCROLL)?,
            output: fields.value(OUTPUT)?.map(str::to_owned),
            rotation: fields.read(ROTATION, rotation)?,
            calibration: fields.read(CALIBRATION, matrix)?,
            correction: fields.read(CORRECTION, matrix)?,
            thresholds: Overrides::read(fields)?,
        })
    }

    /// A rule for all devices, from a table's `thresholds`.
    pub fn thresholds_of(fields: &Fields) -> Result<Self> {
        Ok(Self { thresholds: Overrides::read(fields)?, ..Self::default() })
    }

    pub fn turning_touchscreens(rotation: Orientation) -> Self {
        Self { devices: DeviceMatch::Kind(DeviceKind::Touchscreen), rotation: Some(rotation), ..Self::default() }
    }

    pub fn apply(&self, name: &str, kind: Option<DeviceKind>, settings: &mut DeviceSettings) {
        if self.devices.matches(name, kind) {
            settings.ignore = self.ignore.unwrap_or(settings.ignore);
            settings.hidraw = self.hidraw.or(settings.hidraw);
            settings.size = self.size.or(settings.size);
            settings.natural_scroll = self.natural_scroll.unwrap_or(settings.natural_scroll);
            settings.output = self.output.clone().or(settings.output.take());
            settings.rotation = self.rotation.or(settings.rotation);
            settings.calibration = self.calibration.or(settings.calibration);
            settings.correction = self.correction.or(settings.correction);
            self.thresholds.apply(&mut settings.thresholds);
        }
    }
}
