//! What passes between the daemon and our own commands, as JSON on an interface that is nobody else's.

use crate::desktop::DesktopState;
use crate::following::{FollowStep, Preview};
use crate::survey::{Survey, SurveyRequest};
use config::Job;
use mtdev_compat::DeviceKind;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// An action that could not be carried out within this time is dropped, because the user has moved on.
pub const LATEST_ACTION: Duration = Duration::from_secs(1);

pub fn is_late(fired_at: Duration, now: Duration) -> bool {
    now.saturating_sub(fired_at) > LATEST_ACTION
}

/// Something for the agent, with the time on the monotonic clock at which the fingers caused it.
#[derive(Serialize, Deserialize)]
pub struct Dated<T> {
    #[serde(flatten)]
    pub content: T,
    pub fired_at: Option<Duration>,
}

/// The daemon tells the agent that a binding has fired.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobOrder {
    pub binding: String,
    pub job: Job,
    /// Environment variables, without their `GESTURED_` prefix.
    pub values: Vec<(String, String)>,
    /// The id of the window under the fingers, if the binding means that and not the focused one.
    pub window: Option<String>,
    pub on_lock_screen: bool,
}

/// What the daemon wants of the desktop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "value", rename_all = "kebab-case")]
pub enum Request {
    Run(JobOrder),
    /// A finger has landed, so whatever has no event should be looked at.
    FingerLanded {
        on_screen: bool,
    },
    /// Its reply is [`Reply::Surveyed`].
    Survey(SurveyRequest),
    Follow(FollowStep),
    /// `None` takes it away.
    Preview(Option<Preview>),
    /// Its reply is [`Reply::TouchesCancelled`].
    CancelTouches,
    /// The daemon is about to add switches. Its reply is [`Reply::TouchModeSteadied`].
    SteadyTouchMode,
    /// Whether a subscriber depends on where the focused window is, which some desktops must be asked again and again.
    WatchWindow(bool),
    /// The user is to be told that the way out has suspended or resumed gestures.
    TellSuspended(bool),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Surveyed(Survey),
    /// The desktop has stalled, and the reply is yet to come.
    StillCancelling,
    TouchesCancelled,
    TouchModeSteadied,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Status {
    pub suspended: bool,
    pub locked: bool,
    pub bindings: usize,
    pub has_jobs: bool,
    /// Why Touchégg's clients are not served, although the config asks for it.
    pub touchegg_failure: Option<String>,
    /// What the active user's agent has reported, if they have one.
    pub desktop: Option<DesktopState>,
    pub devices: Vec<DeviceStatus>,
}

impl Status {
    /// An agent that was started outside any desktop reports one without a name, which says nothing of the user's.
    pub fn seen_desktop(&self) -> Option<&DesktopState> {
        self.desktop.as_ref().filter(|desktop| !desktop.name.is_empty())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct DeviceStatus {
    pub id: u32,
    pub name: String,
    pub node: String,
    pub grabbed: bool,
    /// It should be grabbed, and another program holds it.
    pub busy: bool,
    pub is_ignored: bool,
    /// What holds where no config sets `ignore`.
    pub is_ignored_by_default: bool,
    pub kind: String,
    pub size_mm: [f32; 2],
    pub size_is_guessed: bool,
    /// How many it can tell, if it says.
    pub most_fingers: Option<u8>,
    /// The `correction` that is in force, and what the desktop then makes of the panel's fractions.
    pub correction: Option<[f32; 6]>,
    pub to_picture: [f32; 6],
}

impl DeviceStatus {
    pub fn device_kind(&self) -> Option<DeviceKind> {
        DeviceKind::ALL.iter().copied().find(|kind| kind.name() == self.kind)
    }
}
