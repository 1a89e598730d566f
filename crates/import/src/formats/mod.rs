//! The programs whose configs can be read.

mod fusuma;
mod gebaar;
mod ginn;
mod hyprland;
mod input_actions;
mod libinput_gestures;
mod lisgd;
mod sway;
mod touchegg;

use crate::Report;
use crate::entry::Entry;
use crate::includes::Dialect;
use crate::overlaps::Rule;
use config::marked;

pub struct Format {
    pub program: &'static str,
    pub process: Option<&'static str>,
    /// In the program's order. A relative place is in the user's folder of configs.
    pub places: &'static [&'static str],
    pub has_own_file: bool,
    /// Whether a text is meant as this format, however broken it is.
    pub is_telling: fn(&str) -> bool,
    pub read: fn(&str) -> Result<Vec<Entry>, Report>,
    pub rule: Rule,
    /// For a config that has variables and can include others.
    pub dialect: Option<&'static Dialect>,
    /// Where the original cannot simply be stopped.
    pub parting_advice: Option<&'static str>,
}

/// The first that a text is telling of reads it.
pub const FORMATS: [Format; 9] = [
    ginn::FORMAT,
    touchegg::FORMAT,
    sway::FORMAT,
    hyprland::FORMAT,
    input_actions::FORMAT,
    fusuma::FORMAT,
    gebaar::FORMAT,
    libinput_gestures::FORMAT,
    lisgd::FORMAT,
];

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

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

const SENSITIVITY_ADVICE: &str = marked("our sensitivity is set under [thresholds], in millimetres");
