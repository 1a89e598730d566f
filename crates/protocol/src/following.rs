//! The steps by which a desktop is told of a gesture that it follows.

use crate::survey::Spot;
use config::Followed;
use serde::{Deserialize, Serialize};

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
