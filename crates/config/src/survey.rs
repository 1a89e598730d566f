//! What the daemon asks the desktop as fingers land, for the bindings that have conditions, and what it is told.
//!
//! Asking only then keeps the agent asleep meanwhile. Titles stay with the agent, which tells which patterns match.

use crate::{Modifiers, Pattern};
use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// Where fingers are on the desktop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Spot {
    /// In the desktop's own units.
    At([i32; 2]),
    /// Those on a touchpad.
    Pointer,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Question {
    pub number: u32,
    pub modifiers: bool,
    pub focused: bool,
    pub under_fingers: Option<Spot>,
    /// Patterns.
    pub titles: Vec<String>,
}

/// A part is absent if it was not asked for, or if the desktop cannot tell.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Survey {
    pub number: u32,
    pub modifiers: Option<Modifiers>,
    pub focused: Option<SeenWindow>,
    pub under_fingers: Option<SeenWindow>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SeenWindow {
    /// Only the agent knows what it means. It is empty where there is no window.
    pub id: String,
    pub app: Option<String>,
    pub state: Option<WindowState>,
    /// The patterns that its title matches.
    pub titles: Vec<String>,
}

impl SeenWindow {
    pub fn none() -> Self {
        Self { state: Some(WindowState::None), ..Self::default() }
    }
}

pub fn matching_patterns(title: &str, patterns: &[String]) -> Vec<String> {
    let matches = |pattern: &&String| Pattern::new(pattern).is_some_and(|pattern| pattern.matches(title));
    patterns.iter().filter(matches).cloned().collect()
}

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
        let known = Self::WORDS.iter().find(|(word, _)| *word == user_text::fold(text)).map(|(_, state)| *state);
        known.ok_or_else(|| user_text::unknown("state", text, &Self::WORDS.map(|(word, _)| word)[..4]))
    }
}
