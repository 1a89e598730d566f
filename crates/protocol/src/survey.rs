//! What the daemon asks the desktop as fingers land, for the bindings that have conditions, and what it is told.
//!
//! Asking only then keeps the agent asleep meanwhile. Titles stay with the agent, which tells which patterns match.

use config::{Conditions, Modifiers, Pattern, Trigger, WhichWindow, WindowState};
use serde::{Deserialize, Serialize};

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
pub struct SurveyRequest {
    pub number: u32,
    pub modifiers: bool,
    pub focused: bool,
    pub under_fingers: Option<Spot>,
    /// Patterns.
    pub titles: Vec<String>,
}

/// A part is absent if it was not asked for, or if the desktop cannot tell.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    pub number: u32,
    pub modifiers: Option<Modifiers>,
    pub focused: Option<SeenWindow>,
    pub under_fingers: Option<SeenWindow>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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

/// The first of a binding's conditions that does not hold, with what was found, where the desktop told it.
#[derive(Clone, Debug, PartialEq)]
pub enum Unmet {
    Modifiers(Option<Modifiers>),
    UnknownWindow,
    App(Option<String>),
    Title,
    State(Option<WindowState>),
}

impl SurveyRequest {
    pub fn include(&mut self, conditions: &Conditions, fingers: Spot) {
        self.modifiers |= conditions.modifiers.is_some();
        self.titles.extend(conditions.titles.iter().map(|pattern| pattern.text().to_owned()));
        match conditions.window {
            WhichWindow::Focused => self.focused |= conditions.need_window(),
            WhichWindow::UnderFingers => self.under_fingers = Some(fingers),
        }
    }
}

impl Survey {
    pub fn unmet(&self, trigger: &Trigger) -> Option<Unmet> {
        let Conditions { modifiers, titles, states, window: which } = &trigger.conditions;
        if modifiers.is_some() && *modifiers != self.modifiers {
            return Some(Unmet::Modifiers(self.modifiers));
        }
        let window = match which {
            WhichWindow::Focused => &self.focused,
            WhichWindow::UnderFingers => &self.under_fingers,
        };
        let Some(window) = window else { return trigger.conditions.need_window().then_some(Unmet::UnknownWindow) };
        let is_matched = |pattern: &Pattern| window.titles.iter().any(|matched| matched == pattern.text());
        if *which == WhichWindow::UnderFingers && !trigger.is_for_app(window.app.as_deref()) {
            Some(Unmet::App(window.app.clone()))
        } else if !titles.is_empty() && !titles.iter().any(is_matched) {
            Some(Unmet::Title)
        } else if !states.is_empty() && !window.state.is_some_and(|state| states.contains(&state)) {
            Some(Unmet::State(window.state))
        } else {
            None
        }
    }
}
