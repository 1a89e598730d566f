//! Finds bindings that load and fire, but hardly as their author meant.

use super::{Binding, Config, ConfigError, DeviceMatch, Effect, Job, Modifiers, Withdraw};
use crate::fold;
use crate::keys::{Chord, Key, dashed_chord};
use libgesture::Kind;
use mtdev_compat::DeviceKind;

/// What people call the two kinds of device. As names, these match nothing.
const DEVICE_WORDS: [(&[&str], DeviceKind); 2] = [
    (&["trackpad", "clickpad", "pad", "mousepad", "mouse", "touchpads", "trackpads"], DeviceKind::Touchpad),
    (&["screen", "touch", "tablet", "display", "panel", "touchpanel", "digitizer"], DeviceKind::Touchscreen),
];
/// The kernel counts no more on a touchpad, and hands have no more.
const MOST_ON_TOUCHPAD: u8 = 5;
const MOST_ON_HANDS: u8 = 10;

/// What a binding takes from someone who only points, clicks and scrolls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    Taps,
    Motion,
    TouchpadScrolling,
    DelayOfTaps,
    DelayOfRests,
    DelayOfLifts,
}

impl Cost {
    fn in_words(self) -> String {
        let cost = match self {
            Self::Taps => "keeps ordinary taps from the desktop",
            Self::Motion => "keeps ordinary scrolling, dragging and pointing from the desktop",
            Self::TouchpadScrolling => "keeps the touchpad's two-finger scrolling from the desktop",
            Self::DelayOfTaps => "makes every ordinary tap wait for a second one",
            Self::DelayOfRests => "makes every resting finger wait",
            Self::DelayOfLifts => "makes the lift of every ordinary touch wait",
        };
        format!("{cost}; more fingers, an edge, an area or a mode would spare that")
    }
}

impl Config {
    pub fn likely_mistakes(&self) -> Vec<ConfigError> {
        let of_binding = |binding: &Binding| {
            let own = [
                device_word(binding.trigger.device.as_ref()),
                finger_count(binding),
                self.cost(binding).map(Cost::in_words),
                binding.modified_keys().map(|(chord, extra)| {
                    format!("sends {chord} while you hold {extra}, so it arrives as {extra}+{chord}; write that if you mean it")
                }),
            ];
            let causes: Vec<_> = own.into_iter().flatten().chain(binding.effects().filter_map(effect)).collect();
            let (line, name) = (binding.line, binding.name.clone());
            causes.into_iter().map(move |cause| ConfigError { line, cause: format!("\"{name}\" {cause}") })
        };
        let of_rules = self.devices.iter().filter_map(|rule| {
            Some(ConfigError { line: rule.line, cause: format!("this table {}", device_word(Some(&rule.devices))?) })
        });
        self.bindings.iter().flat_map(|binding| of_binding(binding)).chain(of_rules).collect()
    }

    /// The device patterns that match none of these names.
    pub fn warnings_with(&self, device_names: &[String]) -> Vec<ConfigError> {
        let of_bindings =
            self.bindings.iter().filter_map(|binding| Some((binding.line, binding.trigger.device.as_ref()?)));
        let unmatched = |(_, device): &(usize, &DeviceMatch)| {
            matches!(device, DeviceMatch::Name(_))
                && device_word(Some(device)).is_none()
                && !device_names.iter().any(|name| device.matches(name, None))
        };
        let warning = |(line, device): (usize, &DeviceMatch)| ConfigError {
            line,
            cause: format!(
                "\"{}\" matches no device that is plugged in; `gestured devices` has their names",
                device.word()
            ),
        };
        of_bindings
            .chain(self.devices.iter().map(|rule| (rule.line, &rule.devices)))
            .chain(self.touches.iter().map(|rule| (rule.line, &rule.device)))
            .filter(unmatched)
            .map(warning)
            .collect()
    }

    pub fn cost(&self, binding: &Binding) -> Option<Cost> {
        let trigger = &binding.trigger;
        let is_confined = trigger.edge.is_some()
            || trigger.area.is_some()
            || trigger.mode.is_some()
            || trigger.after_hold
            || trigger.observes
            || !trigger.earlier_taps.is_empty()
            || trigger.conditions.modifiers.is_some_and(|held| held != Modifiers::NONE);
        if is_confined
            || binding.action.is_none()
            || binding.control().is_some()
            || self.withdraw == Some(Withdraw::Never)
        {
            return None;
        }
        let is_on = |kind: DeviceKind| match &trigger.device {
            Some(DeviceMatch::Name(_)) | None => kind == DeviceKind::Touchscreen,
            Some(device) => device.matches("", Some(kind)),
        };
        let (one, two_on_pad) =
            (trigger.fingers.contains(&1), trigger.fingers.contains(&2) && is_on(DeviceKind::Touchpad));
        Some(match trigger.kind {
            Kind::Tap if one => Cost::Taps,
            Kind::DoubleTap | Kind::TapHold if one => Cost::DelayOfTaps,
            Kind::Hold if one && self.withdraw == Some(Withdraw::Hold) => Cost::DelayOfRests,
            Kind::Flick | Kind::Stroke if one => Cost::DelayOfLifts,
            Kind::Swipe if one && !trigger.path.is_empty() => Cost::DelayOfLifts,
            Kind::Drag | Kind::Swipe if one => Cost::Motion,
            Kind::Drag | Kind::Swipe if two_on_pad => Cost::TouchpadScrolling,
            _ => return None,
        })
    }
}

impl Binding {
    /// A chord, and the user's own keys that are still down when it arrives. One that lists them too means that.
    pub fn modified_keys(&self) -> Option<(&Chord, Modifiers)> {
        let held = self.trigger.conditions.modifiers?;
        let chords =
            self.effects().flat_map(|effect| if let Effect::Keys(chords) = effect { &chords[..] } else { &[] });
        let unlisted = |chord: &Chord| {
            let modifier =
                |key: &Key| if let Key::Physical(code) = key { Modifiers::of_key(*code) } else { Modifiers::NONE };
            held.without(chord.keys.iter().map(modifier).collect())
        };
        chords.map(|chord| (chord, unlisted(chord))).find(|(_, extra)| *extra != Modifiers::NONE)
    }

    pub fn has_mistyped_action(&self) -> bool {
        self.effects().any(|own| effect(own).is_some())
    }
}

fn device_word(device: Option<&DeviceMatch>) -> Option<String> {
    let word = device?.word();
    let (_, kind) = DEVICE_WORDS.iter().find(|(words, _)| words.contains(&fold(word).as_str()))?;
    Some(format!("matches only a device whose whole name is \"{word}\"; did you mean \"{}\"?", kind.name()))
}

fn finger_count(binding: &Binding) -> Option<String> {
    let (fewest, on_pad) = (*binding.trigger.fingers.start(), Some(DeviceMatch::Kind(DeviceKind::Touchpad)));
    let (most, device) =
        if binding.trigger.device == on_pad { (MOST_ON_TOUCHPAD, "touchpad") } else { (MOST_ON_HANDS, "device") };
    (fewest > most).then(|| format!("needs {fewest} fingers, and hardly any {device} tells more than {most}"))
}

fn effect(effect: &Effect) -> Option<String> {
    match effect {
        Effect::Job(Job::Shell(line)) if line.trim().is_empty() => Some("has an empty shell line".to_owned()),
        Effect::Job(Job::Command(words)) => match words.first()? {
            program if program.starts_with(['~', '$']) => Some(format!(
                "cannot start \"{program}\": nothing expands it in a command; give the whole path, or use shell"
            )),
            program if program.trim().contains(' ') && (!program.contains('/') || program.contains(" -")) => Some(
                format!("has \"{program}\" as one program's name; make each word a string of its own, or use shell"),
            ),
            _ => None,
        },
        // "alt-r" is a spelling of the right Alt key.
        Effect::Keys(chords) => chords.iter().map(ToString::to_string).find_map(|chord| {
            Some(format!("presses \"{chord}\" as one key; did you mean \"{}\"?", dashed_chord(&chord)?))
        }),
        _ => None,
    }
}
