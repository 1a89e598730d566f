//! Where a device is.

use libgesture::Transform;

pub const FIRST_SEAT: &str = "seat0";

/// What the system says about where a device is.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub node: String,
    pub seat: String,
    pub output: Option<String>,
    pub calibration: Option<Transform>,
    pub is_built_in: bool,
    /// udev tells desktops to leave it alone.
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
            is_built_in: false,
            is_ignored: false,
            grabbed_elsewhere: false,
        }
    }
}
