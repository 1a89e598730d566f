//! What bindings do.

use super::sentence;
use crate::installed;
use crate::language::{marked, tr, tr_with};
use config::Followed;
use config::keys::Chord;
use config::{Action, Binding, Button, DesktopAction, Effect, Follow, Job, ModeChange};
use libgesture::Direction;

pub fn desktop_action(action: DesktopAction) -> &'static str {
    use DesktopAction::*;
    match action {
        NextWorkspace => tr("Next workspace"),
        PreviousWorkspace => tr("Previous workspace"),
        MoveToNextWorkspace => tr("Move the window to the next workspace"),
        MoveToPreviousWorkspace => tr("Move the window to the previous workspace"),
        Overview => tr("Show the overview"),
        Applications => tr("Show the applications"),
        ShowDesktop => tr("Show the desktop"),
        NextWindow => tr("Next window"),
        PreviousWindow => tr("Previous window"),
        CloseWindow => tr("Close the window"),
        Maximise => tr("Maximise or restore"),
        Minimise => tr("Minimise"),
        Fullscreen => tr("Full screen"),
        TileLeft => tr("Tile on the left"),
        TileRight => tr("Tile on the right"),
        Keyboard => tr("On-screen keyboard"),
        Lock => tr("Lock the screen"),
    }
}

/// Shortcuts that nearly every application or desktop knows, each with its title and icon.
pub const EVERYDAY: [(&str, &str, &str); 11] = [
    ("ctrl+c", marked("Copy"), "edit-copy-symbolic"),
    ("ctrl+v", marked("Paste"), "edit-paste-symbolic"),
    ("ctrl+z", marked("Undo"), "edit-undo-symbolic"),
    ("ctrl+shift+z", marked("Redo"), "edit-redo-symbolic"),
    ("print", marked("Screenshot"), "camera-photo-symbolic"),
    ("playpause", marked("Play or pause"), "media-playback-start-symbolic"),
    ("ctrl+pagedown", marked("Next tab"), "go-last-symbolic"),
    ("ctrl+pageup", marked("Previous tab"), "go-first-symbolic"),
    ("ctrl+w", marked("Close the tab"), "window-close-symbolic"),
    ("alt+left", marked("Previous page"), "go-previous-symbolic"),
    ("alt+right", marked("Next page"), "go-next-symbolic"),
];

/// By an action's main value.
pub fn icon_of(value: &str) -> Option<&'static str> {
    let others = [
        ("volumeup", "audio-volume-high-symbolic"),
        ("brightnessup", "display-brightness-symbolic"),
        ("ctrl+plus", "zoom-in-symbolic"),
        ("close-window", "window-close-symbolic"),
        ("maximise", "window-maximize-symbolic"),
        ("minimise", "window-minimize-symbolic"),
        ("fullscreen", "view-fullscreen-symbolic"),
        ("applications", "view-app-grid-symbolic"),
        ("keyboard", "input-keyboard-symbolic"),
        ("lock", "system-lock-screen-symbolic"),
    ];
    EVERYDAY
        .map(|(keys, _, icon)| (keys, icon))
        .into_iter()
        .chain(others)
        .find(|(known, _)| *known == value)
        .map(|(_, icon)| icon)
}

pub fn blocking() -> &'static str {
    tr("Block the gesture")
}

/// What a pair of keys is a slider for.
fn slider(action: &Action) -> Option<&'static str> {
    let (Some(Effect::Keys(more)), Some(Effect::Keys(less))) = (&action.effect, &action.opposite) else { return None };
    let is = |pair: [&str; 2]| [chords(more), chords(less)] == pair.map(keys);
    let sliders = [
        (["volumeup", "volumedown"], tr("Change the volume")),
        (["brightnessup", "brightnessdown"], tr("Change the brightness")),
    ];
    sliders.into_iter().find(|&(pair, _)| is(pair)).map(|(_, title)| title)
}

/// Keys whose names in a config are not those on a keyboard.
pub const NAMED_KEYS: [(&str, &str); 11] = [
    ("backspace", marked("Backspace")),
    ("pageup", marked("Page Up")),
    ("pagedown", marked("Page Down")),
    ("volumeup", marked("Volume Up")),
    ("volumedown", marked("Volume Down")),
    ("mute", marked("Mute")),
    ("playpause", marked("Play or Pause")),
    ("nextsong", marked("Next Track")),
    ("previoussong", marked("Previous Track")),
    ("brightnessup", marked("Brighter")),
    ("brightnessdown", marked("Dimmer")),
];
const OTHER_NAMES: [(&str, &str); 20] = [
    ("ctrl", marked("Ctrl")),
    ("control", marked("Ctrl")),
    ("shift", marked("Shift")),
    ("alt", "Alt"),
    ("super", "Super"),
    ("meta", "Super"),
    ("left", marked("Left")),
    ("right", marked("Right")),
    ("up", marked("Up")),
    ("down", marked("Down")),
    ("home", marked("Home")),
    ("end", marked("End")),
    ("enter", marked("Enter")),
    ("space", marked("Space")),
    ("delete", marked("Del")),
    ("insert", marked("Insert")),
    ("print", marked("Print")),
    ("xf86audioraisevolume", marked("Volume Up")),
    ("xf86audiolowervolume", marked("Volume Down")),
    ("xf86audioplay", marked("Play or Pause")),
];

pub fn keys(chord: &str) -> String {
    let key = |word: &str| {
        let plain = word.to_lowercase();
        let plain = plain.trim_start_matches("key_").trim_end_matches("_l");
        let plain =
            plain.strip_prefix("left").filter(|rest| ["ctrl", "alt", "shift", "meta"].contains(rest)).unwrap_or(plain);
        let named = NAMED_KEYS.iter().chain(&OTHER_NAMES).find(|(known, _)| *known == config::fold(plain));
        named.map_or_else(|| sentence(plain), |(_, name)| tr(name).to_owned())
    };
    chord.split('+').map(key).collect::<Vec<_>>().join("+")
}

fn chords(chords: &[Chord]) -> String {
    chords.iter().map(|chord| keys(&chord.to_string())).collect::<Vec<_>>().join(", ")
}

/// Its click, and its drag.
fn of_button(button: Button) -> [&'static str; 2] {
    match button.name {
        "left" => [tr("Left click"), tr("Drag with the left button")],
        "right" => [tr("Right click"), tr("Drag with the right button")],
        "middle" => [tr("Middle click"), tr("Drag with the middle button")],
        "back" => [tr("Back button"), tr("Drag with the back button")],
        _ => [tr("Forward button"), tr("Drag with the forward button")],
    }
}

pub fn drag(button: Button) -> &'static str {
    of_button(button)[1]
}

pub fn effect(effect: &Effect) -> String {
    let run = |command: &str| tr_with("Run {command}", &[("command", &command)]);
    match effect {
        Effect::Keys(pressed) => tr_with("Press {keys}", &[("keys", &chords(pressed))]),
        Effect::Click(button, 1) => of_button(*button)[0].to_owned(),
        Effect::Click(button, 2) if button.name == "left" => tr("Double click").to_owned(),
        Effect::Click(button, count) => {
            tr_with("{click}, {count} times", &[("click", &of_button(*button)[0]), ("count", count)])
        }
        Effect::Wheel(Direction::Up) => tr("Scroll up a step").to_owned(),
        Effect::Wheel(Direction::Down) => tr("Scroll down a step").to_owned(),
        Effect::Wheel(Direction::Left) => tr("Scroll a step to the left").to_owned(),
        Effect::Wheel(_) => tr("Scroll a step to the right").to_owned(),
        Effect::Job(Job::Desktop(action)) => desktop_action(*action).to_owned(),
        Effect::Job(Job::Command(words)) => match installed::started_by(words) {
            Some(title) => tr_with("Open {application}", &[("application", &title)]),
            None => run(&words.join(" ")),
        },
        Effect::Job(Job::Shell(line)) => run(line),
        Effect::Job(Job::Call(call)) => {
            tr_with("Call {method} of {program}", &[("method", &call.method), ("program", &call.destination)])
        }
    }
}

pub fn followed(what: Followed) -> &'static str {
    match what {
        Followed::Workspaces => tr("Slide the workspaces"),
        Followed::Overview => tr("Slide the overview"),
        Followed::Window => tr("Move the window"),
        Followed::WindowSize => tr("Resize the window"),
    }
}

pub fn action(action: Option<&Action>) -> String {
    let Some(action) = action else { return tr("Leave it to the application").to_owned() };
    if let Some(title) = slider(action).or(action.blocks.then(blocking)) {
        return title.to_owned();
    }
    let parts = [
        action.held.as_ref().map(|chord| tr_with("Hold {keys}", &[("keys", &keys(&chord.to_string()))])),
        action.effect.as_ref().map(|forth| match (forth, &action.opposite) {
            (_, None) => effect(forth),
            (Effect::Keys(forth), Some(Effect::Keys(back))) => {
                tr_with("Press {keys} or {others}", &[("keys", &chords(forth)), ("others", &chords(back))])
            }
            (_, Some(back)) => tr_with(
                "{action}. In the other direction: {opposite}",
                &[("action", &effect(forth)), ("opposite", &effect(back))],
            ),
        }),
        action.follow.as_ref().and_then(|follow| match follow {
            Follow::Scroll { .. } => Some(tr("Scroll with the fingers").to_owned()),
            Follow::Drag { button, .. } => Some(drag(*button).to_owned()),
            Follow::Desktop(what) => Some(followed(*what).to_owned()),
            Follow::Control { .. } => None,
        }),
        action.mode_change.as_ref().map(|change| match change {
            ModeChange::Enter(name) => tr_with("Enter the mode “{name}”", &[("name", name)]),
            ModeChange::Leave => tr("Leave the mode").to_owned(),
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
    let is_telling = binding.action.as_ref().and_then(slider).is_some()
        || binding.effects().all(|effect| {
            !matches!(effect, Effect::Keys(_) | Effect::Job(Job::Shell(_) | Job::Command(_) | Job::Call(_)))
        });
    let action = action(binding.action.as_ref());
    match own_name(binding) {
        Some(_) if is_telling => action,
        // A key such as Play or Pause has the same name as its purpose.
        Some(name) if action.to_lowercase().contains(&name.to_lowercase()) => action,
        Some(name) => format!("{}: {action}", sentence(name)),
        None => action,
    }
}
