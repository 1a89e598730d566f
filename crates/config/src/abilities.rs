//! What a desktop can tell and show, besides its actions, and the bindings that want more of it.

use crate::{Binding, Config, ConfigError, DesktopAction, DeviceMatch, Effect, Job, WhichWindow};
use mtdev_compat::DeviceKind;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ability {
    TellModifiers,
    /// Its title and its state.
    TellFocusedWindow,
    TellWindowAtPlace,
    TellWindowUnderPointer,
    SlideWorkspaces,
    SlideOverview,
    MoveWindows,
    ShowPreviews,
    /// One of a later release.
    #[serde(other)]
    Unknown,
}

impl Ability {
    pub const ALL: [Self; 8] = [
        Self::TellModifiers,
        Self::TellFocusedWindow,
        Self::TellWindowAtPlace,
        Self::TellWindowUnderPointer,
        Self::SlideWorkspaces,
        Self::SlideOverview,
        Self::MoveWindows,
        Self::ShowPreviews,
    ];
}

impl Config {
    /// The bindings that ask for something which the desktop lacks.
    pub fn warnings_on(&self, desktop: &str, actions: &[DesktopAction], abilities: &[Ability]) -> Vec<ConfigError> {
        let warning = |binding: &Binding| {
            let lack = untold(binding, desktop, abilities)
                .or_else(|| missing_action(binding, desktop, actions))
                .or_else(|| unshown(binding, desktop, actions, abilities))?;
            Some(ConfigError { line: binding.line, cause: format!("\"{}\" {lack}", binding.name) })
        };
        self.bindings.iter().filter_map(|binding| warning(binding)).collect()
    }
}

fn missing_action(binding: &Binding, desktop: &str, offered: &[DesktopAction]) -> Option<String> {
    binding.effects().find_map(|effect| match effect {
        Effect::Job(Job::Desktop(action)) if !offered.contains(action) => {
            Some(format!("will do nothing: {desktop} lacks the action \"{}\"", action.name()))
        }
        _ => None,
    })
}

fn untold(binding: &Binding, desktop: &str, abilities: &[Ability]) -> Option<String> {
    let (trigger, conditions) = (&binding.trigger, &binding.trigger.conditions);
    let is_under_fingers = conditions.window == WhichWindow::UnderFingers;
    let is_for =
        |kind| matches!(trigger.device, Some(DeviceMatch::Name(_))) || !trigger.fingers_on("", kind).is_empty();
    let needs = [
        (conditions.modifiers.is_some(), Ability::TellModifiers, "", "which modifier keys are held"),
        (conditions.need_window() && !is_under_fingers, Ability::TellFocusedWindow, "", "a window's title and state"),
        (
            is_under_fingers && is_for(DeviceKind::Touchscreen),
            Ability::TellWindowAtPlace,
            "",
            "which window is under the fingers",
        ),
        (
            is_under_fingers && is_for(DeviceKind::Touchpad),
            Ability::TellWindowUnderPointer,
            " on a touchpad",
            "which window is under the pointer",
        ),
    ];
    let (.., place, what) = needs.iter().find(|(is_needed, ability, ..)| *is_needed && !abilities.contains(ability))?;
    Some(format!("will not fire{place}: {desktop} does not tell {what}"))
}

fn unshown(binding: &Binding, desktop: &str, actions: &[DesktopAction], abilities: &[Ability]) -> Option<String> {
    let action = binding.action.as_ref()?;
    let lacks_preview = action.preview && !abilities.contains(&Ability::ShowPreviews);
    match action.followed().filter(|what| !abilities.contains(&what.ability())).map(|what| what.fallback(true)) {
        Some(None) => Some(format!("will do nothing: {desktop} does not let us move windows")),
        Some(Some(fallback)) if !actions.contains(&fallback) => {
            Some(format!("will do nothing: {desktop} lacks the action \"{}\"", fallback.name()))
        }
        Some(Some(_)) => Some(format!(
            "acts at the lift, and going back cancels it: {desktop} has no such animation for us to drive"
        )),
        None if lacks_preview && action.followed().is_none() => {
            Some(format!("will have no preview: {desktop} cannot show one"))
        }
        None => None,
    }
}
