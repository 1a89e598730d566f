//! What passes between the daemon and our own commands, as JSON on an interface that is nobody else's.

use config::Job;
use config::desktop_state::DesktopState;
use config::following::{FollowStep, Preview};
use config::survey::Question;
use mtdev_compat::DeviceKind;
use serde::{Deserialize, Serialize};
use std::time::Duration;

pub const INTERNAL: &str = "org.gestured.Internal1";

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
#[derive(Serialize, Deserialize)]
pub struct JobOrder {
    pub binding: String,
    pub job: Job,
    /// Environment variables, without their `GESTURED_` prefix.
    pub values: Vec<(String, String)>,
    /// The id of the window under the fingers, if the binding means that and not the focused one.
    #[serde(default)]
    pub window: Option<String>,
    #[serde(default)]
    pub on_lock_screen: bool,
}

/// What the daemon wants of the desktop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "value", rename_all = "kebab-case")]
pub enum Request {
    /// A finger has landed, so whatever has no event should be looked at.
    Look {
        on_screen: bool,
    },
    /// The agent answers with a call of `Surveyed`.
    Survey(Question),
    Follow(FollowStep),
    /// `None` takes it away.
    Preview(Option<Preview>),
    /// The agent answers with a call of `TouchesCancelled`.
    CancelTouches,
    /// The daemon is about to add switches. The agent answers by counting up `times_steadied`.
    SteadyTouchMode,
    /// Whether a subscriber depends on where the focused window is, which some desktops must be asked again and again.
    WatchWindow(bool),
    /// The user is to be told that the way out has suspended or resumed gestures.
    TellSuspended(bool),
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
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
#[serde(default)]
pub struct DeviceStatus {
    pub id: u32,
    pub name: String,
    pub node: String,
    pub grabbed: bool,
    /// It should be grabbed, and another program holds it.
    pub busy: bool,
    pub kind: String,
    pub size_mm: [f32; 2],
    pub size_is_guessed: bool,
    /// How many it can tell, if it says.
    pub most_fingers: Option<u8>,
}

impl DeviceStatus {
    pub fn device_kind(&self) -> Option<DeviceKind> {
        DeviceKind::ALL.iter().copied().find(|kind| kind.name() == self.kind)
    }
}
