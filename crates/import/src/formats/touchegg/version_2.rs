//! Touchégg 2's actions, whose settings are elements.

use super::{Gesture, act_on_window, plain_action};
use crate::entry::{Entry, Refusal};
use crate::xml::Element;
use crate::{x_names, xdotool};
use config::editor::{Setting, Value};
use config::phrase;
use config::schema::{action::*, effect::*};

/// Touchégg repeats ten times in a full gesture, unless told otherwise.
const USUAL_TIMES: f32 = 10.0;
/// A full gesture, in millimetres for a swipe and in percent for a pinch.
const FULL_GESTURE: f32 = 100.0;

const OF_ANIMATIONS: [&str; 6] =
    ["animate", "animation", "decreaseAnimation", "animationPosition", "color", "borderColor"];
const OPTIONS: [(&str, &[&str]); 5] = [
    ("SEND_KEYS", &["modifiers", "keys", "decreaseKeys", "repeat", "times", "on"]),
    ("RUN_COMMAND", &["command", "decreaseCommand", "repeat", "times", "on"]),
    ("MOUSE_CLICK", &["button", "on"]),
    ("CHANGE_DESKTOP", &["direction", "cyclic"]),
    ("TILE_WINDOW", &["direction"]),
];

pub fn is_of_animation(option: Element) -> bool {
    OF_ANIMATIONS.iter().any(|name| option.is(name))
}

pub fn unread_options(action: Element) -> impl Iterator<Item = Element> {
    let own = OPTIONS.iter().filter(move |(name, _)| action.attribute("type").eq_ignore_ascii_case(name));
    action.children().filter(move |option| !own.clone().flat_map(|(_, names)| *names).any(|name| option.is(name)))
}

pub fn action(entry: &mut Entry, action: Element, gesture: Gesture) -> Result<(), Refusal> {
    let name = action.attribute("type").to_uppercase();
    let repeats = action.option("repeat").eq_ignore_ascii_case("true") && gesture.kind != "tap";
    let backwards = match name.as_str() {
        "SEND_KEYS" => keys(entry, action, gesture, repeats),
        "RUN_COMMAND" => {
            entry.set_all(xdotool::or_shell(action.option("command"))?);
            let line = action.option("decreaseCommand");
            let alone = |settings: Vec<Setting>| match settings.iter().any(|setting| setting.key == HOLD_KEYS.name) {
                true => vec![SHELL.is(line)],
                false => settings,
            };
            xdotool::or_shell(line).ok().map(alone)
        }
        "MOUSE_CLICK" => {
            entry.set(x_names::click(action.option("button"))?);
            None
        }
        "GNOME_SHELL" => return Err(phrase!("it hands the gesture to a Shell extension")),
        _ => {
            window(entry, &name, action, gesture);
            return Ok(());
        }
    };
    if repeats {
        let times = action.option("times").parse::<f32>().ok().filter(|times| (1.0..=100.0).contains(times));
        entry.set_repeating(gesture.kind, FULL_GESTURE / times.unwrap_or(USUAL_TIMES));
        entry.set_all(backwards.map(|settings| OPPOSITE.is(Value::Table(settings))));
    } else if action.option("on").eq_ignore_ascii_case("end") {
        entry.set_at_lift();
    } else if action.option("on").eq_ignore_ascii_case("begin-and-end") {
        entry.note(phrase!("it fires at the beginning only"));
    }
    Ok(())
}

/// Returns what it does when the fingers go back.
fn keys(entry: &mut Entry, action: Element, gesture: Gesture, repeats: bool) -> Option<Vec<Setting>> {
    let [modifiers, keys, decrease] =
        ["modifiers", "keys", "decreaseKeys"].map(|name| x_names::chord(action.option(name)));
    // The modifiers stay down until the lift, which a tap has behind it.
    if gesture.kind == "tap" {
        let chord = [modifiers, keys].into_iter().filter(|keys| !keys.is_empty()).collect::<Vec<_>>().join("+");
        entry.set(KEYS.is(&*chord));
        return None;
    }
    entry.set_all((!modifiers.is_empty()).then(|| HOLD_KEYS.is(&*modifiers)));
    entry.set_all((!keys.is_empty() || modifiers.is_empty()).then(|| KEYS.is(&*keys)));
    (repeats && !decrease.is_empty()).then(|| vec![KEYS.is(&*decrease)])
}

/// These act at the lift, so that going back cancels them.
fn window(entry: &mut Entry, name: &str, action: Element, gesture: Gesture) {
    match (name, action.option("direction").to_lowercase().as_str()) {
        ("TILE_WINDOW", "left" | "") => act_on_window(entry, "tile-left"),
        ("TILE_WINDOW", _) => act_on_window(entry, "tile-right"),
        ("CHANGE_DESKTOP", "next" | "right" | "down") => entry.set(DESKTOP.is("next-workspace")),
        ("CHANGE_DESKTOP", "previous" | "left" | "up") => entry.set(DESKTOP.is("previous-workspace")),
        ("CHANGE_DESKTOP", _) => {
            let forwards = matches!(gesture.direction, Some("left" | "up"));
            entry.set(DESKTOP.is(if forwards { "next-workspace" } else { "previous-workspace" }));
            entry.remark("\"auto\" is taken as with natural scrolling; without that, swap next and previous");
        }
        _ => plain_action(entry, name),
    }
    if action.option("cyclic").eq_ignore_ascii_case("true") {
        entry
            .note(phrase!("\"cyclic\" is left out: the desktop decides whether the last workspace leads to the first"));
    }
    if gesture.kind != "tap" {
        entry.set_at_lift();
    }
}
