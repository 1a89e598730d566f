//! Gestures and actions in everyday words.

use crate::installed;
use config::following::Followed;
use config::keys::Chord;
use config::{
    Action, Binding, DesktopAction, DeviceMatch, Effect, FingerRange, Follow, GestureDirection, Job, ModeChange,
    Trigger, When,
};
use libgesture::{Direction, Kind};

/// Begins with a capital letter.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn fingers(trigger: &Trigger) -> String {
    match FingerRange(&trigger.fingers).to_string().as_str() {
        "1" => "1 finger".to_owned(),
        "1+" => "any fingers".to_owned(),
        count => format!("{} fingers", count.replace('-', "–")),
    }
}

/// What the fingers do, however many they are.
pub fn motion(trigger: &Trigger) -> String {
    let way = match trigger.direction {
        Some(GestureDirection::Horizontal) => " left or right".to_owned(),
        Some(GestureDirection::Vertical) => " up or down".to_owned(),
        way => way.map(|way| format!(" {}", way.name().replace('-', " and "))).unwrap_or_default(),
    };
    let legs: Vec<_> = trigger.path.iter().map(|leg| leg.name()).collect();
    let motion = match trigger.kind {
        Kind::Edge => {
            return trigger.edge.map_or(format!("Swipe in from an edge{way}"), |side| {
                format!("Swipe in from the {} edge", side.name())
            });
        }
        Kind::Swipe if !legs.is_empty() => format!("swipe {}", legs.join(", then ")),
        Kind::Stroke => format!("draw “{}”", trigger.stroke.as_deref().unwrap_or_default()),
        Kind::TipTap if !way.is_empty() => format!("rest, and tap on the{way}"),
        Kind::TipTap => "rest, and tap beside".to_owned(),
        Kind::TapHold => "tap, then hold".to_owned(),
        kind => format!("{}{way}", kind.name().replace('-', " ")),
    };
    let place = trigger.edge.map(|side| format!(" at the {} edge", side.name())).unwrap_or_default();
    sentence(&format!("{}{motion}{place}", if trigger.after_hold { "hold, then " } else { "" }))
}

pub fn gesture(trigger: &Trigger) -> String {
    format!("{}, {}", motion(trigger), fingers(trigger))
}

/// The conditions that only the file can set.
pub fn further_conditions(trigger: &Trigger) -> String {
    let conditions = [
        trigger.mode.as_ref().map(|mode| format!("in the mode “{}”", mode.name)),
        trigger.area.map(|_| "in a part of the surface".to_owned()),
        trigger.least_distance.map(|least| format!("at least {} mm", least.0)),
        trigger.least_speed.map(|least| format!("at least {} mm a second", least.0)),
    ];
    conditions.into_iter().flatten().map(|condition| format!(", {condition}")).collect()
}

pub fn devices(device: Option<&DeviceMatch>) -> String {
    match device {
        None | Some(DeviceMatch::Any) => "All devices".to_owned(),
        Some(DeviceMatch::Kind(kind)) => format!("{}s", sentence(kind.name())),
        Some(named) => sentence(named.word()),
    }
}

pub fn applications(trigger: &Trigger) -> Option<String> {
    let mut names: Vec<_> = trigger.apps.iter().map(|pattern| installed::title_of(&pattern.to_string())).collect();
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}

pub fn timing(when: When) -> &'static str {
    match when {
        When::Recognised => "As soon as it is recognised",
        When::Lift => "When the fingers lift",
        When::Every(_) => "Again and again, as the fingers move",
    }
}

pub fn desktop_action(action: DesktopAction) -> &'static str {
    use DesktopAction::*;
    match action {
        NextWorkspace => "Next workspace",
        PreviousWorkspace => "Previous workspace",
        MoveToNextWorkspace => "Move the window to the next workspace",
        MoveToPreviousWorkspace => "Move the window to the previous workspace",
        Overview => "Show the overview",
        Applications => "Show the applications",
        ShowDesktop => "Show the desktop",
        NextWindow => "Next window",
        PreviousWindow => "Previous window",
        CloseWindow => "Close the window",
        Maximise => "Maximise or restore",
        Minimise => "Minimise",
        Fullscreen => "Full screen",
        TileLeft => "Tile on the left",
        TileRight => "Tile on the right",
        Keyboard => "On-screen keyboard",
        Lock => "Lock the screen",
    }
}

/// Keys whose names in a config are run together, with their names for people.
pub const NAMED_KEYS: [(&str, &str); 10] = [
    ("pageup", "Page Up"),
    ("pagedown", "Page Down"),
    ("volumeup", "Volume Up"),
    ("volumedown", "Volume Down"),
    ("mute", "Mute"),
    ("playpause", "Play or Pause"),
    ("nextsong", "Next Track"),
    ("previoussong", "Previous Track"),
    ("brightnessup", "Brighter"),
    ("brightnessdown", "Dimmer"),
];

pub fn keys(chord: &str) -> String {
    let key = |word: &str| {
        let named = NAMED_KEYS.iter().find(|(known, _)| *known == user_text::fold(word));
        named.map_or_else(|| sentence(word), |(_, name)| (*name).to_owned())
    };
    chord.split('+').map(key).collect::<Vec<_>>().join("+")
}

pub fn effect(effect: &Effect) -> String {
    let chords = |chords: &[Chord]| chords.iter().map(|chord| keys(&chord.to_string())).collect::<Vec<_>>().join(", ");
    match effect {
        Effect::Keys(pressed) => format!("Press {}", chords(pressed)),
        Effect::Click(button, 1) => sentence(&format!("{} click", button.name)),
        Effect::Click(button, 2) => format!("Double {} click", button.name),
        Effect::Click(button, count) => format!("{count} {} clicks", button.name),
        Effect::Wheel(way @ (Direction::Up | Direction::Down)) => format!("Scroll {} a step", way.name()),
        Effect::Wheel(way) => format!("Scroll a step to the {}", way.name()),
        Effect::Job(Job::Desktop(action)) => desktop_action(*action).to_owned(),
        Effect::Job(Job::Command(words)) => match installed::started_by(words) {
            Some(title) => format!("Open {title}"),
            None => format!("Run {}", words.join(" ")),
        },
        Effect::Job(Job::Shell(line)) => format!("Run {line}"),
        Effect::Job(Job::Call(call)) => format!("Call {} of {}", call.method, call.destination),
    }
}

pub const LEAVE_ALONE: &str = "Leave it to the application";
pub const SCROLL: &str = "Scroll with the fingers";

pub fn drag(button: &str) -> String {
    format!("Drag with the {button} button")
}

pub fn action(action: Option<&Action>) -> String {
    let Some(action) = action else { return LEAVE_ALONE.to_owned() };
    let parts = [
        action.held.as_ref().map(|chord| format!("Hold {}", keys(&chord.to_string()))),
        action.effect.as_ref().map(|forth| match (effect(forth), action.opposite.as_ref().map(effect)) {
            (forth, None) => forth,
            (forth, Some(back)) => match back.strip_prefix("Press ") {
                Some(keys) if forth.starts_with("Press ") => format!("{forth} or {keys}"),
                _ => format!("{forth}. Going back: {back}"),
            },
        }),
        action.follow.as_ref().map(|follow| match follow {
            Follow::Scroll { .. } => SCROLL.to_owned(),
            Follow::Drag { button, .. } => drag(button.name),
            Follow::Desktop(Followed::Workspaces) => "Slide the workspaces".to_owned(),
            Follow::Desktop(Followed::Overview) => "Slide the overview".to_owned(),
            Follow::Desktop(Followed::Window) => "Move the window".to_owned(),
            Follow::Desktop(Followed::WindowSize) => "Resize the window".to_owned(),
            Follow::Control { name, .. } => format!("Turn the control “{name}”"),
        }),
        action.mode_change.as_ref().map(|change| match change {
            ModeChange::Enter(name) => format!("Enter the mode “{name}”"),
            ModeChange::Leave => "Leave the mode".to_owned(),
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(". ")
}

/// The name that the user gave it, if any.
pub fn own_name(binding: &Binding) -> Option<&str> {
    Some(binding.name.as_str()).filter(|&name| name != binding.trigger.to_string())
}

/// Its action, after its own name where the action's words do not tell the purpose.
pub fn purpose(binding: &Binding) -> String {
    let is_telling = binding
        .effects()
        .all(|effect| !matches!(effect, Effect::Keys(_) | Effect::Job(Job::Shell(_) | Job::Command(_) | Job::Call(_))));
    let action = action(binding.action.as_ref());
    match own_name(binding) {
        Some(name) if !is_telling => format!("{}: {action}", sentence(name)),
        _ => action,
    }
}
