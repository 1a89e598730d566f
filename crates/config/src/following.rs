//! Gestures that the desktop follows while the fingers move, and the steps by which it is told of them.

use crate::survey::Spot;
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

/// The swipe on a touchpad by which a desktop is made to slide, where it has no other way.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PadSwipe {
    pub fingers: u8,
    /// The fingers' travel along X and Y that shows the next workspace, or the overview, wholly.
    pub whole_mm: [f32; 2],
}

/// How far the fingers have got since the gesture began.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    /// From -1 to 1. The next workspace, and the open overview, are at 1.
    pub progress: f32,
    /// In the desktop's own units.
    pub shift: [f32; 2],
    pub scale: f32,
}

impl Default for Motion {
    fn default() -> Self {
        Self { progress: 0.0, shift: [0.0; 2], scale: 1.0 }
    }
}

/// One gesture is followed at a time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "step", rename_all = "kebab-case")]
pub enum FollowStep {
    Begin {
        what: Followed,
        spot: Spot,
        /// The id of the window under the fingers, if the binding means that and not the focused one.
        window: Option<String>,
    },
    Update(Motion),
    /// A slide that does not complete springs back.
    End {
        completes: bool,
    },
}

/// What lifting the fingers now would do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub name: String,
    pub would_fire: bool,
    pub spot: Spot,
}

impl FollowStep {
    /// A gesture whose end comes late is taken back, since the user has given up on it by then.
    pub fn unless_late(self, is_late: bool) -> Self {
        match self {
            Self::End { .. } if is_late => Self::End { completes: false },
            step => step,
        }
    }
}
