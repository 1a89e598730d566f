//! Where a device is.

use libgesture::Transform;

pub const FIRST_SEAT: &str = "seat0";

/// What libinput knows to be odd about a device. The desktop goes by it, so we do too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quirks {
    /// Its palm marks are wrong, so they are overlooked on its twin as well.
    pub has_false_palms: bool,
    /// The touchpad can still be reached when the machine is folded into a tablet.
    pub stays_on_as_tablet: bool,
    pub has_false_lid: bool,
    pub has_false_tablet_switch: bool,
}

/// What the system says about where a device is.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub node: String,
    pub seat: String,
    pub output: Option<String>,
    pub calibration: Option<Transform>,
    /// Of a touchpad, if udev knows.
    pub is_built_in: Option<bool>,
    pub quirks: Quirks,
    /// It is left alone, unless the config says otherwise.
    pub is_ignored: bool,
    pub grabbed_elsewhere: bool,
}

impl Default for Place {
    fn default() -> Self {
        Self {
            node: String::new(),
            seat: FIRST_SEAT.to_owned(),
            output: None,
            calibration: None,
            is_built_in: None,
            quirks: Quirks::default(),
            is_ignored: false,
            grabbed_elsewhere: false,
        }
    }
}
