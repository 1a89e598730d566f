//! Touchégg 2's `touchegg.conf`.

use super::draft::Entry;
use super::xdotool;
use super::xml::Element;
use config::ConfigError;
use config::editor::{Setting, Value};
use config::schema::{action::*, binding::OFF, effect::*, trigger::*};

/// Touchégg repeats ten times in a full gesture, unless told otherwise.
const USUAL_TIMES: f32 = 10.0;
/// A full gesture, in millimetres for a swipe and in percent for a pinch.
const FULL_GESTURE: f32 = 100.0;
/// These have no key of their own on every desktop. The key is GNOME's, to start from.
const WINDOW_ACTIONS: [(&str, &str); 7] = [
    ("CHANGE_DESKTOP", "super+pagedown"),
    ("TILE_WINDOW", "super+left"),
    ("MAXIMIZE_RESTORE_WINDOW", "alt+f10"),
    ("MINIMIZE_WINDOW", "super+h"),
    ("FULLSCREEN_WINDOW", "f11"),
    ("CLOSE_WINDOW", "alt+f4"),
    ("SHOW_DESKTOP", "super+d"),
];

pub fn read(root: Element) -> Result<Vec<Entry>, ConfigError> {
    if root.child("application").or(root.child("settings")).is_none() {
        return Err(ConfigError {
            line: root.line(),
            cause: format!("<{}> is neither Ginn's root nor one with Touchégg's <application> in it", root.name()),
        });
    }
    let mut entries = Vec::new();
    for parent in root.children() {
        if parent.is("settings") {
            entries.extend(parent.children().map(|property| {
                property.entry(|_| Err(format!("we have no setting like \"{}\"", property.attribute("name"))))
            }));
        } else if parent.is("application") {
            // One binding for each name, so that a later one for just one of them replaces only that.
            let apps: Vec<_> = parent.attribute("name").split(',').map(str::trim).take(64).collect();
            for element in parent.children() {
                let for_app = |app: &&str| {
                    element.entry(|entry| {
                        gesture(entry, element, Some(*app).filter(|app| !app.eq_ignore_ascii_case("all")))
                    })
                };
                if element.is("gesture") {
                    entries.extend(apps.iter().map(for_app));
                } else {
                    entries.push(element.unexpected());
                }
                if entries.len() > super::MOST_ENTRIES {
                    return Ok(entries);
                }
            }
        } else {
            entries.push(parent.unexpected());
        }
    }
    Ok(entries)
}

fn gesture(entry: &mut Entry, gesture: Element, app: Option<&str>) -> Result<(), String> {
    let kind = gesture.attribute("type").to_lowercase().replace("drag", "swipe");
    entry.set(GESTURE.is(&*kind));
    entry.set_fingers(gesture.attribute("fingers"));
    let direction = gesture.attribute("direction").to_lowercase();
    if kind != "tap" && !["", "all"].contains(&direction.as_str()) {
        entry.set(DIRECTION.is(&*direction));
    }
    // Touchégg gets no taps from touchpads, and pinches of any number of fingers.
    match kind.as_str() {
        "tap" => entry.set(DEVICE.is("touchscreen")),
        "pinch" => entry.set(DEVICE.is("any")),
        _ => {}
    }
    if let Some(app) = app {
        entry.set(APP.is(app));
    }
    let action = gesture.child("action").ok_or("the gesture has no action")?;
    let name = action.attribute("type").to_uppercase();
    if let Some((_, keys)) = WINDOW_ACTIONS.iter().find(|(known, _)| *known == name) {
        entry.set(KEYS.is(*keys));
        return Err(format!("{name} needs your desktop's own shortcut"));
    }
    let repeats = action.option("repeat").eq_ignore_ascii_case("true") && kind != "tap";
    let (forwards, backwards): (Setting, Option<Setting>) = match name.as_str() {
        "SEND_KEYS" => keys(entry, action, repeats),
        "RUN_COMMAND" => (
            command(action.option("command")),
            Some(action.option("decreaseCommand")).filter(|line| !line.is_empty()).map(command),
        ),
        "MOUSE_CLICK" => (xdotool::button(action.option("button"))?, None),
        _ => {
            entry.note(format!("the action \"{name}\" is unknown, which switches the gesture off"));
            (OFF.is(true), None)
        }
    };
    entry.set(forwards);
    if repeats {
        let times = action
            .option("times")
            .parse::<f32>()
            .ok()
            .filter(|times| (1.0..=100.0).contains(times))
            .unwrap_or(USUAL_TIMES);
        entry.set(if kind == "pinch" { EVERY_PERCENT } else { EVERY_MM }.is((FULL_GESTURE / times).round()));
        if let Some(backwards) = backwards {
            entry.set(OPPOSITE.is(Value::Table(vec![backwards])));
        }
    } else if action.option("on").eq_ignore_ascii_case("end") {
        entry.set(WHEN.is("lift"));
    } else if action.option("on").eq_ignore_ascii_case("begin-and-end") {
        entry.note("it fires at the beginning only");
    }
    Ok(())
}

fn keys(entry: &mut Entry, action: Element, repeats: bool) -> (Setting, Option<Setting>) {
    let [modifiers, keys, decrease] = ["modifiers", "keys", "decreaseKeys"].map(|name| action.option(name));
    if !repeats {
        let chord = [modifiers, keys].into_iter().filter(|keys| !keys.is_empty()).collect::<Vec<_>>().join("+");
        return (KEYS.is(&*chord), None);
    }
    if !modifiers.is_empty() {
        entry.set(HOLD_KEYS.is(modifiers));
    }
    (KEYS.is(keys), (!decrease.is_empty()).then(|| KEYS.is(decrease)))
}

fn command(line: &str) -> Setting {
    shlex::split(line).and_then(|words| xdotool::native(&words)).unwrap_or_else(|| SHELL.is(line))
}
