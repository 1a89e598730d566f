//! One `[[bind]]` table.

use super::fields::{Fields, Result};
use super::{Action, Effect, Follow, Mode, Trigger, When};
use crate::editor::{Setting, to_toml_table};
use crate::keys::{Key, KeyCode};
use crate::schema::binding::*;
use crate::schema::top::BIND;
use libgesture::Kind;

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// As given, or else made from the trigger.
    pub name: String,
    pub line: usize,
    /// One that is not is checked for errors, and otherwise as good as absent.
    pub enabled: bool,
    pub from_user: bool,
    pub on_lock_screen: bool,
    pub trigger: Trigger,
    /// `None` switches the gesture off, so that it goes to the application.
    pub action: Option<Action>,
}

impl Binding {
    /// The binding that a `[[bind]]` table with these settings would be.
    pub fn of_settings(settings: &[Setting], modes: &[Mode]) -> Result<Self> {
        Self::read(&Fields::built(&to_toml_table(settings), BIND.shape.keys)?, modes)
    }

    pub(crate) fn read(fields: &Fields, modes: &[Mode]) -> Result<Self> {
        let trigger = Trigger::read(fields, modes)?;
        let action = Action::read(fields, trigger.kind, modes)?;
        match (&action, fields.value(OFF)?) {
            (None, None | Some(false)) => {
                return Err(fields.error("this binding does nothing; give it an action such as keys, or off = true"));
            }
            (Some(_), Some(true)) => return Err(fields.error("a binding with off = true cannot have an action")),
            _ => {}
        }
        let takes_over = |action: &Action| action.blocks || action.follow.is_some();
        if trigger.observes && action.as_ref().is_none_or(takes_over) {
            return Err(fields.error("observe = true leaves the touches to the application, so it cannot block, scroll, drag, follow or be off"));
        }
        let lasts = |action: &Action| action.follow.is_some() || matches!(action.when, When::Every(_));
        if !trigger.path.is_empty() && action.as_ref().is_some_and(lasts) {
            return Err(fields.error("a path is known only at the lift, so it cannot repeat, scroll or drag"));
        }
        let is_decided_at_lift = |action: &Action| {
            action.when == When::Lift
                || !trigger.path.is_empty()
                || action.followed().and_then(|what| what.fallback(true)).is_some()
        };
        if action.as_ref().is_some_and(|action| action.preview && !is_decided_at_lift(action)) {
            return Err(fields.error("\"preview\" shows what the lift will do, so it needs when = \"lift\", a path, or to follow the workspaces or the overview"));
        }
        let name = fields.value(NAME)?.filter(|name| !name.trim().is_empty());
        Ok(Self {
            name: name.map_or_else(|| trigger.to_string(), str::to_owned),
            line: fields.line,
            enabled: fields.value(ENABLED)?.unwrap_or(true),
            from_user: false,
            on_lock_screen: fields.value(ON_LOCK_SCREEN)?.unwrap_or(false),
            trigger,
            action,
        })
    }

    /// Of two bindings that both match, the greater wins. A user's beats the system's for the same kind of gesture.
    pub fn precedence(&self) -> impl Ord + use<> {
        (self.trigger.refinement(), self.from_user, self.trigger.specificity())
    }

    /// Whether nothing happens before the lift, so that the whole travel can decide the direction.
    pub fn goes_by_whole_travel(&self) -> bool {
        let only_at_lift =
            |action: &Action| action.when == When::Lift && action.held.is_none() && action.follow.is_none();
        matches!(self.trigger.kind, Kind::Swipe | Kind::Drag)
            && self.trigger.path.is_empty()
            && self.action.as_ref().is_some_and(only_at_lift)
    }

    /// Whether it acts all the while that the fingers move, so that a late start is felt.
    pub fn follows_fingers(&self) -> bool {
        self.action.as_ref().is_some_and(|action| action.follow.is_some() || matches!(action.when, When::Every(_)))
    }

    #[inline]
    pub fn has_preview(&self) -> bool {
        self.action.as_ref().is_some_and(|action| action.preview)
    }

    /// The control that it feeds.
    pub fn control(&self) -> Option<&str> {
        if let Some(Follow::Control { name, .. }) = &self.action.as_ref()?.follow { Some(name) } else { None }
    }

    /// Its effect and its opposite.
    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.action.iter().flat_map(|action| action.effect.iter().chain(&action.opposite))
    }

    /// Whether it presses a further key while Alt and SysRq are down, which the kernel takes for a command.
    pub fn sends_sysrq_command(&self) -> bool {
        let held = self.action.as_ref().and_then(|action| action.held.as_ref()).map_or(&[][..], |chord| &chord.keys);
        let is_alt = |key: &Key| matches!(key, Key::Physical(code) if code.is_alt());
        let is_command = |struck: &[Key]| {
            let mut after_alt = held.iter().chain(struck).skip_while(|key| !is_alt(key));
            after_alt.any(|&key| key == Key::Physical(KeyCode::KEY_SYSRQ)) && after_alt.any(|key| !is_alt(key))
        };
        let sends_one = |effect: &Effect| matches!(effect, Effect::Keys(chords) if chords.iter().any(|chord| is_command(&chord.keys)));
        is_command(&[]) || self.effects().any(sends_one)
    }

    pub fn uses_pointer(&self) -> bool {
        self.action.as_ref().is_some_and(Action::uses_pointer)
    }
}
