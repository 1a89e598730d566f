//! Finds `[[touch]]` tables that would leave a touchscreen dead for good.

use crate::{Becomes, Config, ConfigError, DeviceMatch, Mode, TouchRule, area};
use libgesture::{Point, Size};
use mtdev_compat::DeviceKind;

/// Places along each side of the screen. What lies between two of them is too small to work with.
const SAMPLES: u8 = 20;

impl Config {
    /// A table after which no touch reaches the desktop, and nothing but the corners brings touch back.
    pub fn lock_out(&self) -> Option<&TouchRule> {
        let has_rules = |mode: &&Mode| self.touches.iter().any(|rule| rule.mode.as_ref() == Some(mode));
        let lasting_modes = self.modes.iter().filter(has_rules).filter(|mode| mode.timeout.is_none());
        std::iter::once(None).chain(lasting_modes.map(Some)).find_map(|mode| self.lock_out_in(mode))
    }

    fn lock_out_in(&self, mode: Option<&Mode>) -> Option<&TouchRule> {
        let parent = |mode: &&Mode| self.modes.iter().find(|other| Some(&other.name) == mode.parent.as_ref());
        let active: Vec<_> = std::iter::successors(mode, parent).take(self.modes.len()).collect();
        let is_active = |own: &Option<Mode>| own.as_ref().is_none_or(|own| active.contains(&own));
        let is_for_screens = |rule: &TouchRule| match rule.device {
            DeviceMatch::Any | DeviceMatch::Kind(DeviceKind::Touchscreen) => true,
            // One screen of several may be switched off, and one may be spared.
            DeviceMatch::Name(_) => rule.becomes.reaches_desktop(),
            DeviceMatch::Kind(_) => false,
        };
        let rules = self.touches.iter().map(AsRef::as_ref);
        let rules: Vec<_> =
            rules.filter(|rule| rule.is_unconditional() && is_active(&rule.mode) && is_for_screens(rule)).collect();
        let changes_mode = self.bindings.iter().any(|binding| {
            is_active(&binding.trigger.mode) && binding.action.as_ref().is_some_and(|its| its.mode_change.is_some())
        });
        let is_dead = |rule: &&TouchRule| match rule.becomes {
            Becomes::GestureOnly => !changes_mode,
            other => !other.reaches_desktop(),
        };
        let middles = || (0..SAMPLES).map(|index| f32::from(index) + 0.5);
        let whole = Size::new(SAMPLES.into(), SAMPLES.into());
        let places = middles().flat_map(|x| middles().map(move |y| Point::new(x, y)));
        let deciding = places.map(|at| rules.iter().copied().find(|rule| area::contains(rule.area, whole, at)));
        deciding.map(|rule| rule.filter(is_dead)).collect::<Option<Vec<_>>>()?.pop()
    }

    pub(crate) fn refusing_lock_out(self) -> Result<Self, ConfigError> {
        match self.lock_out().filter(|_| !self.has_escape()) {
            Some(rule) => Err(ConfigError {
                line: rule.line,
                cause: "this [[touch]] leaves no touch, and with escape = false no way back; spare an area, or give it a mode with timeout_ms".to_owned(),
            }),
            None => Ok(self),
        }
    }

    pub fn has_escape(&self) -> bool {
        self.escape != Some(false)
    }
}
