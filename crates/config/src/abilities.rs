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

/// What a binding wants of a desktop, and does not get.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    HeldKeys,
    TitleAndState,
    WindowUnderFingers,
    WindowUnderPointer,
    Action(DesktopAction),
    MovingWindows,
    Animation,
    Preview,
}

impl Lack {
    fn in_words(self, desktop: &str) -> String {
        let unreported = |place, what| format!("will not fire{place}: {desktop} does not report {what}");
        match self {
            Self::HeldKeys => unreported("", "which modifier keys are held"),
            Self::TitleAndState => unreported("", "a window's title and state"),
            Self::WindowUnderFingers => unreported("", "which window is under the fingers"),
            Self::WindowUnderPointer => unreported(" on a touchpad", "which window is under the pointer"),
            Self::Action(action) => format!("will do nothing: {desktop} lacks the action \"{}\"", action.name()),
            Self::MovingWindows => format!("will do nothing: {desktop} does not let us move windows"),
            Self::Animation => {
                format!("acts at the lift, and going back cancels it: {desktop} has no such animation for us to drive")
            }
            Self::Preview => format!("will have no preview: {desktop} cannot show one"),
        }
    }
}

impl Config {
    /// The bindings that ask for something which the desktop lacks.
    pub fn warnings_on(&self, desktop: &str, actions: &[DesktopAction], abilities: &[Ability]) -> Vec<ConfigError> {
        let warning = |binding: &Binding| {
            let lack = binding.lack(actions, abilities)?.in_words(desktop);
            Some(ConfigError { line: binding.line, cause: format!("\"{}\" {lack}", binding.name) })
        };
        self.bindings.iter().filter_map(|binding| warning(binding)).collect()
    }
}

impl Binding {
    pub fn lack(&self, actions: &[DesktopAction], abilities: &[Ability]) -> Option<Lack> {
        unreported(self, abilities)
            .or_else(|| missing_action(self, actions))
            .or_else(|| unshown(self, actions, abilities))
    }
}

fn missing_action(binding: &Binding, offered: &[DesktopAction]) -> Option<Lack> {
    binding.effects().find_map(|effect| match effect {
        Effect::Job(Job::Desktop(action)) if !offered.contains(action) => Some(Lack::Action(*action)),
        _ => None,
    })
}

fn unreported(binding: &Binding, abilities: &[Ability]) -> Option<Lack> {
    let (trigger, conditions) = (&binding.trigger, &binding.trigger.conditions);
    let is_under_fingers = conditions.window == WhichWindow::UnderFingers;
    let is_for =
        |kind| matches!(trigger.device, Some(DeviceMatch::Name(_))) || !trigger.fingers_on("", kind).is_empty();
    let needs = [
        (conditions.modifiers.is_some(), Ability::TellModifiers, Lack::HeldKeys),
        (conditions.need_window() && !is_under_fingers, Ability::TellFocusedWindow, Lack::TitleAndState),
        (is_under_fingers && is_for(DeviceKind::Touchscreen), Ability::TellWindowAtPlace, Lack::WindowUnderFingers),
        (is_under_fingers && is_for(DeviceKind::Touchpad), Ability::TellWindowUnderPointer, Lack::WindowUnderPointer),
    ];
    needs
        .into_iter()
        .find_map(|(is_needed, ability, lack)| (is_needed && !abilities.contains(&ability)).then_some(lack))
}

fn unshown(binding: &Binding, actions: &[DesktopAction], abilities: &[Ability]) -> Option<Lack> {
    let action = binding.action.as_ref()?;
    let lacks_preview = action.preview && !abilities.contains(&Ability::ShowPreviews);
    match action.followed().filter(|what| !abilities.contains(&what.ability())).map(|what| what.fallback(true)) {
        Some(None) => Some(Lack::MovingWindows),
        Some(Some(fallback)) if !actions.contains(&fallback) => Some(Lack::Action(fallback)),
        Some(Some(_)) => Some(Lack::Animation),
        None => (lacks_preview && action.followed().is_none()).then_some(Lack::Preview),
    }
}
