//! The programs whose configs can be read.

mod fusuma;
mod gebaar;
mod ginn;
mod libinput_gestures;
mod lisgd;
mod touchegg;

use crate::entry::Entry;
use crate::overlaps::Rule;
use config::ConfigError;

pub struct Format {
    pub program: &'static str,
    pub process: &'static str,
    /// In the program's order. A relative place is in the user's folder of configs.
    pub places: &'static [&'static str],
    pub has_own_file: bool,
    /// Whether a text is meant as this format, however broken it is.
    pub is_telling: fn(&str) -> bool,
    pub read: fn(&str) -> Result<Vec<Entry>, ConfigError>,
    pub rule: Rule,
}

/// The first that a text is telling of reads it.
pub const FORMATS: [Format; 6] =
    [ginn::FORMAT, touchegg::FORMAT, fusuma::FORMAT, gebaar::FORMAT, libinput_gestures::FORMAT, lisgd::FORMAT];

/// The words of libinput-gestures and gebaar for a swipe's direction, with ours.
const SWIPE_DIRECTIONS: &[(&str, &str)] = &[
    ("up", "up"),
    ("down", "down"),
    ("left", "left"),
    ("right", "right"),
    ("left_up", "up-left"),
    ("left_down", "down-left"),
    ("right_up", "up-right"),
    ("right_down", "down-right"),
];

const SENSITIVITY_ADVICE: &str = "our sensitivity is set under [thresholds], in millimetres";
