//! What a binding asks of the held keys and of a window.

use crate::fields::{Field, Fields, Result};
use crate::schema::condition::*;
use crate::survey::{Question, SeenWindow, Spot, Survey, WindowState};
use crate::{Modifiers, Pattern, Trigger};

/// The window that a binding's `app`, `title`, `state`, `follow` and `desktop` mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WhichWindow {
    #[default]
    Focused,
    UnderFingers,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Conditions {
    /// These are held, and no others.
    pub modifiers: Option<Modifiers>,
    /// Empty for any title.
    pub titles: Vec<Pattern>,
    /// Empty for any state.
    pub states: Vec<WindowState>,
    pub window: WhichWindow,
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

impl Conditions {
    pub(crate) fn read(fields: &Fields) -> Result<Self> {
        let modifiers = |field: Field| field.text()?.parse::<Modifiers>().map_err(|cause| field.error(cause));
        let state = |field: Field| field.text()?.parse::<WindowState>().map_err(|cause| field.error(cause));
        Ok(Self {
            modifiers: fields.read(MODIFIERS, |field| field.list().map(modifiers).collect())?,
            titles: fields.read(TITLE, |field| field.list().map(Pattern::read).collect())?.unwrap_or_default(),
            states: fields.read(STATE, |field| field.list().map(state).collect())?.unwrap_or_default(),
            window: fields.value(WINDOW)?.unwrap_or_default(),
        })
    }

    /// Whether the desktop has to be asked.
    #[inline]
    pub fn need_survey(&self) -> bool {
        self.modifiers.is_some() || self.need_window()
    }

    #[inline]
    pub fn need_window(&self) -> bool {
        !self.titles.is_empty() || !self.states.is_empty() || self.window == WhichWindow::UnderFingers
    }

    pub fn add_to(&self, question: &mut Question, fingers: Spot) {
        question.modifiers |= self.modifiers.is_some();
        question.titles.extend(self.titles.iter().map(|pattern| pattern.text().to_owned()));
        match self.window {
            WhichWindow::Focused => question.focused |= self.need_window(),
            WhichWindow::UnderFingers => question.under_fingers = Some(fingers),
        }
    }

    pub fn window_in<'a>(&self, survey: &'a Survey) -> Option<&'a SeenWindow> {
        match self.window {
            WhichWindow::Focused => survey.focused.as_ref(),
            WhichWindow::UnderFingers => survey.under_fingers.as_ref(),
        }
    }
}

impl Trigger {
    pub fn unmet_in(&self, survey: &Survey) -> Option<Unmet> {
        let Conditions { modifiers, titles, states, window: which } = &self.conditions;
        if modifiers.is_some() && *modifiers != survey.modifiers {
            return Some(Unmet::Modifiers(survey.modifiers));
        }
        let Some(window) = self.conditions.window_in(survey) else {
            return self.conditions.need_window().then_some(Unmet::UnknownWindow);
        };
        let is_matched = |pattern: &Pattern| window.titles.iter().any(|matched| matched == pattern.text());
        if *which == WhichWindow::UnderFingers && !self.is_for_app(window.app.as_deref()) {
            Some(Unmet::App(window.app.clone()))
        } else if !titles.is_empty() && !titles.iter().any(is_matched) {
            Some(Unmet::Title)
        } else if !states.is_empty() && !window.state.is_some_and(|state| states.contains(&state)) {
            Some(Unmet::State(window.state))
        } else {
            None
        }
    }

    /// The application under the fingers is known only when they land.
    pub fn is_for_focused_app(&self, app: Option<&str>) -> bool {
        self.conditions.window == WhichWindow::UnderFingers || self.is_for_app(app)
    }
}
