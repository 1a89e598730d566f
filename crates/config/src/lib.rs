//! The config: `schema` lists its keys, `fields` reads TOML forgivingly and knows the lines, `editor` writes it, and
//! the other files each read one part.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod abilities;
mod action;
pub mod area;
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
mod likely_mistakes;
mod lint;
mod lock_out;
mod mode;
mod modifiers;
pub mod mouse_only;
mod orientation;
mod overlap;
mod phrase;
mod plain;
#[cfg(feature = "files")]
mod programs;
mod readers;
pub mod schema;
pub mod shapes;
mod spelling;
mod stroke;
#[cfg(feature = "files")]
pub mod text_file;
mod thresholds;
mod touch;
mod trigger;
#[cfg(feature = "files")]
mod watch;
mod window_state;

pub use abilities::{Ability, Lack};
pub use action::{Action, Follow, Stride, Tracking, When};
pub use binding::Binding;
pub use choices::CORNERS;
pub use conditions::{Conditions, WhichWindow};
pub use desktop_action::DesktopAction;
pub use device::{DeviceMatch, DeviceRule, DeviceSettings, Pattern};
pub use direction::{GestureDirection, meaning_words};
pub use effect::{Button, Effect};
pub use fields::{ConfigError, ErrorInFile};
pub use following::Followed;
pub use job::{Argument, Call, Job};
pub use likely_mistakes::Cost;
pub use lint::Obstacle;
pub use mode::{Mode, ModeChange};
pub use modifiers::Modifiers;
pub use orientation::Orientation;
pub use overlap::TriggerSet;
pub use phrase::{Phrase, ToPhrase, marked};
pub use plain::Plain;
pub use spelling::{fold, unknown};
pub use stroke::{Example, learn_all};
pub use thresholds::usual_threshold;
pub use touch::{Becomes, CLASSES_OF_RULES, TouchRule};
pub use trigger::{FingerRange, MOST_FINGERS, MOST_LEGS, Trigger};
pub use window_state::WindowState;

use fields::{Fields, ParsedText};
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
    /// Whether the top corners suspend us.
    pub escape: Option<bool>,
    pub logs_bindings: Option<bool>,
    /// The first that matches decides.
    pub touches: Vec<Arc<TouchRule>>,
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
        Self::parse_all(&[text])
    }

    /// A config and the files of its `config.d`.
    pub fn parse_all(texts: &[impl AsRef<str>]) -> Result<Self, ConfigError> {
        texts.iter().try_fold(Self::default(), |earlier, text| {
            let part = Self::parse_part(text.as_ref(), &earlier)?;
            earlier.merged_with(part)
        })
    }

    /// One file by itself. It may use the modes of the `earlier` ones, and has them too.
    pub fn parse_part(text: &str, earlier: &Self) -> Result<Self, ConfigError> {
        Self::read(&ParsedText::parse(text)?.top(schema::TOP)?, earlier.modes.clone())
    }

    /// What a config with these modes would make of this one table.
    pub fn of_table(table: &editor::Table, modes: &[Mode]) -> Result<Self, ConfigError> {
        let list = toml_edit::Array::from_iter([editor::Value::Table(table.settings.clone()).to_toml()]);
        let top = toml_edit::InlineTable::from_iter([(table.list, list)]);
        Self::read(&Fields::built(&top, schema::TOP)?, modes.to_vec())
    }

    fn read(top: &Fields, mut modes: Vec<Mode>) -> Result<Self, ConfigError> {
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
            escape: top.value(ESCAPE)?,
            logs_bindings: top.value(LOG_BINDINGS)?,
            touches: top.each(TOUCH, |fields| TouchRule::read(fields, &modes).map(Arc::new))?,
            devices: [vec![DeviceRule::thresholds_of(top)?], top.each(DEVICE, DeviceRule::read)?].concat(),
            bindings: enabled.chain(feeds.into_iter().flatten().map(Arc::new)).collect(),
            written,
            modes,
            strokes: top.each(STROKE, Example::read)?,
        };
        Ok(config.unless_paused())
    }

    /// A later file's settings win, and its tables come after ours.
    pub fn merged_with(self, part: Self) -> Result<Self, ConfigError> {
        let both = Self {
            paused: self.paused || part.paused,
            withdraw: part.withdraw.or(self.withdraw),
            gather: part.gather.or(self.gather),
            touchegg: part.touchegg.or(self.touchegg),
            access_group: part.access_group.or(self.access_group),
            escape: part.escape.or(self.escape),
            logs_bindings: part.logs_bindings.or(self.logs_bindings),
            touches: [self.touches, part.touches].concat(),
            devices: [self.devices, part.devices].concat(),
            bindings: [self.bindings, part.bindings].concat(),
            written: [self.written, part.written].concat(),
            modes: part.modes,
            strokes: [self.strokes, part.strokes].concat(),
        };
        both.unless_paused().refusing_lock_out()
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
        for rule in self.touches.iter_mut().filter(|rule| !rule.from_user).map(Arc::make_mut) {
            rule.from_user = true;
        }
        self
    }

    /// This config with a user's laid over it. Who has access stays the system's decision.
    pub fn under(&self, user: &Self) -> Self {
        let user = user.clone().into_users();
        let mut both = Self {
            escape: self.escape,
            logs_bindings: user.logs_bindings.or(self.logs_bindings),
            touches: [&user.touches[..], &self.touches].concat(),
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
        both = both.unless_paused();
        // Neither file can be refused for what they do together, so the way out comes back.
        if both.lock_out().is_some() {
            both.escape = None;
        }
        both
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
