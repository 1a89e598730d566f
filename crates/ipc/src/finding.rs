//! A line of `gestured doctor --json`. The field names are an interface: only ever add.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Ok,
    /// Gestures work, but not as well as they could.
    Note,
    Fail,
}

/// What kind of thing is amiss, so that the settings application can say it in the user's language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trouble {
    NoBus,
    NoDaemon,
    Refused,
    Suspended,
    Paused,
    NoBindings,
    Config,
    Touchegg,
    NoAgent,
    NoDesktop,
    /// The desktop has refused something, or lacks our extension.
    Desktop,
    NoFocus,
    StuckTouches,
    NoUinput,
    Keyd,
    NoDevice,
    NoUdev,
    NoAccess,
    Busy,
    GuessedSize,
    TwoNames,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub level: Level,
    pub subject: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trouble: Option<Trouble>,
    pub finding: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<String>,
    /// The name of the device that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// The line of a config that it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}
