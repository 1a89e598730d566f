//! What a binding asks of the held keys and of a window.

use crate::fields::{Field, Fields, Result};
use crate::schema::condition::*;
use crate::{Modifiers, Pattern, Trigger, WindowState};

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
}

impl Trigger {
    /// The application under the fingers is known only when they land.
    pub fn is_for_focused_app(&self, app: Option<&str>) -> bool {
        self.conditions.window == WhichWindow::UnderFingers || self.is_for_app(app)
    }
}
