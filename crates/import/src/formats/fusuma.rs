//! Fusuma's `config.yml`, with the plugins sendkey, wmctrl, appmatcher and tap.

use super::{Format, SENSITIVITY_ADVICE};
use crate::entry::{Entry, Refusal};
use crate::overlaps::Rule;
use crate::yaml::{self, Node};
use crate::{x_names, xdotool};
use config::editor::Setting;
use config::schema::{action::*, effect::*, trigger::*};
use config::{Button, ConfigError};

const KINDS: [&str; 5] = ["swipe", "pinch", "rotate", "hold", "tap"];
const DIRECTIONS: [&str; 8] = ["left", "right", "up", "down", "in", "out", "clockwise", "counterclockwise"];
const ACTIONS: [&str; 5] = ["command", "shortcut", "sendkey", "workspace", "window"];
const PHASES: [&str; 3] = ["begin", "update", "end"];
/// Fusuma gives a command these, and we do not.
const OWN_VARIABLES: [&str; 6] = ["move_x", "move_y", "unaccelerated_x", "unaccelerated_y", "zoom", "rotate"];
/// An `update` comes at a rate, and our repeats after so many millimetres, percent or degrees.
const USUAL_STRIDE: f32 = 10.0;

pub const FORMAT: Format = Format {
    program: "Fusuma",
    process: "fusuma",
    places: &["fusuma/config.yml"],
    has_own_file: true,
    is_telling,
    read,
    rule: Rule::FirstOfAlike,
};

fn is_telling(text: &str) -> bool {
    let mut keys = text.lines().filter_map(|line| line.split_once(':'));
    keys.any(|(key, _)| KINDS.contains(&key.trim().trim_matches(['"', '\'']).to_lowercase().as_str()))
}

/// The way down to a node: its document's context, then kind, fingers and direction.
#[derive(Clone, Copy)]
struct Path<'a> {
    context: Option<&'a Node>,
    kind: &'a str,
    fingers: Option<&'a str>,
    direction: Option<&'a str>,
}

impl Path<'_> {
    fn quote(self, node: &Node) -> String {
        let words = [Some(self.kind), self.fingers, self.direction].into_iter().flatten();
        words.map(|word| format!("{word}: ")).collect::<String>() + &quote(node)
    }
}

fn quote(node: &Node) -> String {
    let label = if node.key.is_empty() { "-".to_owned() } else { format!("{}:", node.key) };
    [label, node.text.to_string()].into_iter().chain(node.children().map(quote)).collect::<Vec<_>>().join(" ")
}

fn read(text: &str) -> Result<Vec<Entry>, ConfigError> {
    let mut entries = Vec::new();
    for document in yaml::documents(text)? {
        for node in document.children().filter(|node| node.key != "context") {
            match node.key.as_str() {
                kind if KINDS.contains(&kind) => {
                    let path = Path { context: document.child("context"), kind, fingers: None, direction: None };
                    collect(node, path, &mut entries);
                }
                "threshold" | "interval" => entries.push(Entry::setting(node.line, &quote(node), SENSITIVITY_ADVICE)),
                key => {
                    entries.push(Entry::setting(node.line, &quote(node), format!("we have no setting like \"{key}\"")))
                }
            }
        }
    }
    Ok(entries)
}

fn action_in(node: &Node) -> Option<&Node> {
    let is_empty =
        |action: &Node| action.children().next().is_none() && ["", "~", "null"].contains(&action.text.trim());
    node.children().find(|child| ACTIONS.contains(&child.key.as_str()) && !is_empty(child))
}

fn collect(node: &Node, path: Path, entries: &mut Vec<Entry>) {
    if entries.len() > crate::MOST_ENTRIES {
        return;
    }
    let phases = PHASES.map(|phase| node.child(phase).filter(|phase| action_in(phase).is_some()));
    let entry = |part: &Node| Entry::build(part.line, &path.quote(part), |entry| trigger(entry, path));
    let add = |part: &Node, fill: &dyn Fn(&mut Entry) -> Result<(), Refusal>| match entry(part) {
        entry if entry.is_carried() => entry.and(fill),
        refused => refused,
    };
    entries.extend(action_in(node).map(|action| add(action, &|entry| perform(entry, action))));
    match (held_throughout(phases), phases) {
        (Some(held), [Some(begin), update, _]) => entries.push(add(begin, &|entry| {
            entry.set(held.clone());
            if held.key == DRAG.name {
                entry.set_all((path.kind == "swipe" && path.direction.is_none()).then(|| GESTURE.is("drag")));
                return Ok(());
            }
            update.map_or(Ok(()), |update| in_phase(entry, update, path))
        })),
        _ => {
            entries.extend(phases.into_iter().flatten().map(|phase| add(phase, &|entry| in_phase(entry, phase, path))))
        }
    }
    for child in node.children() {
        let refused = |cause: &str| Entry::build(child.line, &path.quote(child), |_| Err(cause.to_owned()));
        let with_key_held = |_| refused("it depends on a key being held, and we read no keyboard");
        match child.key.as_str() {
            count if count.parse::<u8>().is_ok() && path.fingers.is_none() => {
                collect(child, Path { fingers: Some(count), ..path }, entries);
            }
            way if DIRECTIONS.contains(&way) && path.direction.is_none() => {
                collect(child, Path { direction: Some(way), ..path }, entries);
            }
            phase if PHASES.contains(&phase) => {
                entries.extend(child.child("keypress").into_iter().flat_map(Node::children).map(with_key_held));
            }
            key if ACTIONS.contains(&key) || key == "clearmodifiers" => {}
            "threshold" | "interval" => {
                entries.push(Entry::setting(child.line, &path.quote(child), SENSITIVITY_ADVICE))
            }
            "keypress" => entries.extend(child.children().map(with_key_held)),
            key => entries.push(refused(&format!("we have nothing like \"{key}\""))),
        }
    }
}

fn trigger(entry: &mut Entry, path: Path) -> Result<(), Refusal> {
    let mut conditions = path.context.into_iter().flat_map(Node::children).map(|condition| &condition.key);
    if let Some(other) = conditions.find(|key| *key != "application") {
        return Err(format!("we have no context like \"{other}\""));
    }
    let any_fingers = match path.kind {
        "swipe" => "3+",
        "pinch" | "rotate" => "2+",
        _ => "any",
    };
    entry.set_touchpad_gesture(path.kind, path.fingers.unwrap_or(any_fingers), "touchpad")?;
    match (path.kind, path.fingers, path.direction) {
        ("pinch", None, Some(way)) => {
            entry.set(DIRECTION.is(if way == "in" { "out" } else { "in" }));
            entry.note("a pinch without a finger count is read as by old Fusuma, whose \"in\" spreads the fingers");
        }
        ("pinch", _, Some(way)) => {
            entry.set(DIRECTION.is(way));
            entry.note(
                "\"in\" closes the fingers, as in today's Fusuma; if yours is old and spreads them, swap in and out",
            );
        }
        (.., way) => entry.set_all(way.map(|way| DIRECTION.is(way))),
    }
    match path.context.and_then(|context| context.child("application")).map(Node::texts).as_deref() {
        None | Some(["Global"]) => {}
        Some([app]) => entry.set(APP.is(*app)),
        Some(apps) => entry.set(APP.is(apps)),
    }
    Ok(())
}

/// The button or keys that `begin` presses with xdotool and `end` releases.
fn held_throughout([begin, _, end]: [Option<&Node>; 3]) -> Option<Setting> {
    let steps = |phase: Option<&Node>| xdotool::steps_of_line(&phase?.child("command")?.text);
    match (&steps(begin)?[..], &steps(end)?[..]) {
        ([(down, pressed)], [(up, released)]) if pressed == released => match (down.as_str(), up.as_str()) {
            ("mousedown", "mouseup") => Some(DRAG.is(x_names::button_name(pressed.first()?)?)),
            ("keydown", "keyup") => Some(HOLD_KEYS.is(&*xdotool::chord(&pressed.join("+"))?)),
            _ => None,
        },
        _ => None,
    }
}

fn in_phase(entry: &mut Entry, phase: &Node, path: Path) -> Result<(), Refusal> {
    action_in(phase).map_or(Ok(()), |action| perform(entry, action))?;
    match phase.key.as_str() {
        "update" => {
            entry.set_repeating(path.kind, USUAL_STRIDE);
            entry.note("it repeats by how far the fingers go, and not by time");
        }
        "end" => entry.set_at_lift(),
        _ => {}
    }
    Ok(())
}

fn perform(entry: &mut Entry, action: &Node) -> Result<(), Refusal> {
    let uses = |name: &&str| action.text.contains(&format!("${name}")) || action.text.contains(&format!("${{{name}"));
    // A window's state comes with `toggle`, `add` or `remove`.
    let (word, how) = action.children().next().map_or((&*action.text, "toggle"), |state| (&state.key, &state.text));
    let desktop = match (action.key.as_str(), word.trim().to_lowercase().as_str()) {
        ("command", _) => {
            if let Some(name) = OWN_VARIABLES.into_iter().find(uses) {
                return Err(format!("commands get no ${name} here"));
            }
            return xdotool::or_shell(&action.text).map(|settings| entry.set_all(settings));
        }
        ("shortcut", _) => {
            return xdotool::or_shell(&format!("xdotool key {}", action.text)).map(|keys| entry.set_all(keys));
        }
        ("sendkey", _) => return send_keys(entry, &action.texts()),
        ("workspace", "next") => "next-workspace",
        ("workspace", "prev") => "previous-workspace",
        ("window", "next") => "move-to-next-workspace",
        ("window", "prev") => "move-to-previous-workspace",
        ("window", "fullscreen") => "fullscreen",
        ("window", "maximized") => "maximise",
        ("window", "close") => "close-window",
        (key, word) => return Err(format!("we have no action like \"{key}: {word}\"")),
    };
    entry.set(DESKTOP.is(desktop));
    if !how.eq_ignore_ascii_case("toggle") {
        entry.note(format!("\"{desktop}\" toggles"));
    }
    Ok(())
}

/// sendkey has the kernel's names, which stand for places on the keyboard.
fn send_keys(entry: &mut Entry, chords: &[&str]) -> Result<(), Refusal> {
    let physical = |key: &str| format!("KEY_{}", key.trim().to_uppercase().trim_start_matches("KEY_"));
    let ours: Vec<_> =
        chords.iter().map(|chord| chord.split('+').map(physical).collect::<Vec<_>>().join("+")).collect();
    let [only] = &ours[..] else {
        entry.set(KEYS.is(&ours[..]));
        return Ok(());
    };
    match only.rsplit_once("KEY_BTN_") {
        Some((held, name)) => {
            let named = Button::ALL.into_iter().find(|button| button.name.eq_ignore_ascii_case(name));
            entry.set(BUTTON.is(named.ok_or(format!("we have no button BTN_{name}"))?.name));
            entry.set_all(held.strip_suffix('+').map(|keys| HOLD_KEYS.is(keys)));
        }
        None => entry.set(KEYS.is(only.as_str())),
    }
    Ok(())
}
