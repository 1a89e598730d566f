//! The config: `schema` lists its keys, `fields` reads TOML forgivingly and knows the lines, `editor` writes it, and
//! the other files each read one part.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod abilities;
mod action;
mod binding;
mod choices;
mod conditions;
mod control;
mod desktop_action;
mod device;
mod direction;
#[cfg(feature = "files")]
pub mod document;
pub mod editor;
mod effect;
mod fields;
#[cfg(feature = "files")]
pub mod files;
mod following;
mod job;
pub mod keys;
mod lint;
mod mode;
mod modifiers;
pub mod mouse_only;
mod orientation;
mod plain;
#[cfg(feature = "files")]
mod programs;
mod readers;
pub mod schema;
pub mod shapes;
mod slips;
mod spelling;
mod stroke;
#[cfg(feature = "files")]
pub mod text_file;
mod thresholds;
mod trigger;
#[cfg(feature = "files")]
mod watch;
mod window_state;

pub use abilities::{Ability, Lack};
pub use action::{Action, Follow, Stride, Tracking, When};
pub use binding::Binding;
pub use conditions::{Conditions, WhichWindow};
pub use desktop_action::DesktopAction;
pub use device::{DeviceMatch, DeviceRule, DeviceSettings, Pattern};
pub use direction::{GestureDirection, meaning_words};
pub use effect::{Button, Effect};
pub use fields::{ConfigError, ErrorInFile};
pub use following::Followed;
pub use job::{Argument, Call, Job};
pub use lint::Obstacle;
pub use mode::{Mode, ModeChange};
pub use modifiers::Modifiers;
pub use orientation::Orientation;
pub use plain::Plain;
pub use slips::Cost;
pub use spelling::{fold, unknown};
pub use stroke::{Example, learn_all};
pub use trigger::{FingerRange, MOST_FINGERS, MOST_LEGS, Trigger};
pub use window_state::WindowState;

use fields::Source;
use mtdev_compat::DeviceKind;
use schema::top::*;
use std::sync::Arc;
use std::time::Duration;

/// How claimed touches are kept from the desktop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Withdraw {
    #[default]
    Auto,
    Cancel,
    Hold,
    Never,
}

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub withdraw: Option<Withdraw>,
    /// How long a touch is held back for further fingers that would make it a bound gesture.
    pub gather: Option<Duration>,
    /// Whether Touchégg's clients are served.
    pub touchegg: Option<bool>,
    /// No binding is in force, and Touchégg's clients get nothing.
    pub paused: bool,
    /// Whose members may subscribe where there is no logind.
    pub access_group: Option<String>,
    /// Later rules override earlier ones. The file's own thresholds are the first.
    pub devices: Vec<DeviceRule>,
    /// With the controls' feeds.
    pub bindings: Vec<Arc<Binding>>,
    /// One file's `[[bind]]` tables in order, with those that are not enabled.
    pub written: Vec<Arc<Binding>>,
    pub modes: Vec<Mode>,
    pub strokes: Vec<Example>,
}

impl Config {
    pub fn parse(text: &str) -> Result<Self, ConfigError> {
        let source = Source::parse(text)?;
        let top = source.top(schema::TOP)?;
        let mut modes = Vec::new();
        top.each(MODE, |fields| Mode::read(fields, &modes).map(|mode| modes.push(mode)))?;
        let written = top.each(BIND, |fields| Binding::read(fields, &modes).map(Arc::new))?;
        let enabled = written.iter().filter(|binding| binding.enabled).cloned();
        let feeds = top.each(CONTROL, |fields| control::read(fields, &modes))?;
        let config = Self {
            paused: top.value(PAUSED)?.unwrap_or(false),
            withdraw: top.value(WITHDRAW)?,
            gather: top.value(GATHER_MS)?.map(thresholds::milliseconds),
            touchegg: top.value(TOUCHEGG)?,
            access_group: top.value(ACCESS_GROUP)?.map(str::to_owned),
            devices: [vec![DeviceRule::thresholds_of(&top)?], top.each(DEVICE, DeviceRule::read)?].concat(),
            bindings: enabled.chain(feeds.into_iter().flatten().map(Arc::new)).collect(),
            written,
            modes,
            strokes: top.each(STROKE, Example::read)?,
        };
        Ok(config.unless_paused())
    }

    fn unless_paused(self) -> Self {
        if self.paused { Self { bindings: Vec::new(), touchegg: None, ..self } } else { self }
    }

    /// The config as a user's own, whose bindings come before the system's, never work on the lock screen, and send no
    /// SysRq command.
    pub fn into_users(mut self) -> Self {
        self.written.clear();
        self.bindings.retain(|binding| binding.from_user || !binding.sends_sysrq_command());
        for binding in self.bindings.iter_mut().filter(|binding| !binding.from_user).map(Arc::make_mut) {
            (binding.from_user, binding.on_lock_screen) = (true, false);
        }
        self
    }

    /// This config with a user's laid over it. Who has access stays the system's decision.
    pub fn under(&self, user: &Self) -> Self {
        let user = user.clone().into_users();
        let both = Self {
            paused: user.paused,
            withdraw: user.withdraw.or(self.withdraw),
            gather: user.gather.or(self.gather),
            touchegg: user.touchegg.or(self.touchegg),
            access_group: self.access_group.clone(),
            devices: [&self.devices[..], &user.devices].concat(),
            modes: [&self.modes[..], &user.modes].concat(),
            strokes: [&self.strokes[..], &user.strokes].concat(),
            bindings: user.bindings.into_iter().chain(self.bindings.iter().cloned()).collect(),
            written: Vec::new(),
        };
        both.unless_paused()
    }

    /// What each of one file's `[[device]]` tables matches, in order.
    pub fn device_tables(&self) -> impl Iterator<Item = &DeviceMatch> {
        self.devices.iter().skip(1).map(|rule| &rule.devices)
    }

    pub fn settings_for(&self, name: &str, kind: Option<DeviceKind>) -> DeviceSettings {
        self.settings_over(DeviceSettings::default(), name, kind)
    }

    pub fn settings_over(&self, mut settings: DeviceSettings, name: &str, kind: Option<DeviceKind>) -> DeviceSettings {
        for rule in &self.devices {
            rule.apply(name, kind, &mut settings);
        }
        settings
    }
}
