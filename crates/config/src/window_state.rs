//! What a binding's `state` names.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum WindowState {
    #[default]
    Normal,
    Maximised,
    Fullscreen,
    /// There is no window.
    None,
}

impl WindowState {
    pub const WORDS: [(&str, Self); 5] = [
        ("normal", Self::Normal),
        ("maximised", Self::Maximised),
        ("fullscreen", Self::Fullscreen),
        ("none", Self::None),
        ("maximized", Self::Maximised),
    ];

    pub fn of(is_fullscreen: bool, is_maximised: bool) -> Self {
        match (is_fullscreen, is_maximised) {
            (true, _) => Self::Fullscreen,
            (false, true) => Self::Maximised,
            (false, false) => Self::Normal,
        }
    }

    pub fn name(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

impl FromStr for WindowState {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = Self::WORDS.iter().find(|(word, _)| *word == crate::fold(text)).map(|(_, state)| *state);
        known.ok_or_else(|| crate::unknown("state", text, &Self::WORDS.map(|(word, _)| word)[..4]))
    }
}
