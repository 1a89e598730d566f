//! Gestures that the desktop follows while the fingers move.

use crate::{Ability, DesktopAction};
use serde::{Deserialize, Serialize};

/// What a binding's `follow` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Followed {
    Workspaces,
    Overview,
    Window,
    WindowSize,
}

impl Followed {
    pub const ALL: [Self; 4] = [Self::Workspaces, Self::Overview, Self::Window, Self::WindowSize];

    pub fn name(self) -> &'static str {
        match self {
            Self::Workspaces => "workspaces",
            Self::Overview => "overview",
            Self::Window => "window",
            Self::WindowSize => "window-size",
        }
    }

    pub fn ability(self) -> Ability {
        match self {
            Self::Workspaces => Ability::SlideWorkspaces,
            Self::Overview => Ability::SlideOverview,
            Self::Window | Self::WindowSize => Ability::MoveWindows,
        }
    }

    /// What is done at the lift on a desktop without the ability.
    pub fn fallback(self, is_forwards: bool) -> Option<DesktopAction> {
        match self {
            Self::Workspaces if is_forwards => Some(DesktopAction::NextWorkspace),
            Self::Workspaces => Some(DesktopAction::PreviousWorkspace),
            Self::Overview => Some(DesktopAction::Overview),
            Self::Window | Self::WindowSize => None,
        }
    }
}
