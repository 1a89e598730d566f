//! What Fusuma and its plugins do for a gesture.

use crate::entry::{Entry, Refusal};
use crate::yaml::Node;
use crate::{kernel_names, x_names, xdotool};
use config::keys::KeyCode;
use config::phrase;
use config::schema::{action::*, effect::*};

pub const ACTIONS: [&str; 5] = ["command", "shortcut", "sendkey", "workspace", "window"];
/// Fusuma gives a command these, and we do not.
const OWN_VARIABLES: [&str; 6] = ["move_x", "move_y", "unaccelerated_x", "unaccelerated_y", "zoom", "rotate"];

pub fn action_in(node: &Node) -> Option<&Node> {
    node.children().find(|child| ACTIONS.contains(&child.key.as_str()) && !child.is_empty())
}

/// What a `begin` presses and its `end` releases.
pub enum Held {
    Button(&'static str),
    Keys { keys: String, strikes_more: bool },
}

impl Held {
    pub fn between(begin: &Node, end: &Node) -> Option<Self> {
        let [begin, end] = [begin, end].map(|phase| phase.child("command").map_or("", |command| command.text.trim()));
        Self::by_xdotool(begin, end).or_else(|| Self::by_ydotool(begin, end))
    }

    fn by_xdotool(begin: &str, end: &str) -> Option<Self> {
        let (begin, end) = (xdotool::steps_of_line(begin)?, xdotool::steps_of_line(end)?);
        let ([(down, pressed), more @ ..], [(up, released)]) = (&begin[..], &end[..]) else { return None };
        match (down.as_str(), up.as_str()) {
            _ if !pressed.join("+").eq_ignore_ascii_case(&released.join("+")) => None,
            ("mousedown", "mouseup") if more.is_empty() => Some(Self::Button(x_names::button_name(pressed.first()?)?)),
            ("keydown", "keyup") => {
                Some(Self::Keys { keys: xdotool::chord(&pressed.join("+"))?, strikes_more: !more.is_empty() })
            }
            _ => None,
        }
    }

    /// Its clicks are hexadecimal, with 40 for down and 80 for up. Its keys are codes, with `:1` and `:0`.
    fn by_ydotool(begin: &str, end: &str) -> Option<Self> {
        let words = |line: &str| {
            line.split_whitespace().filter(|word| *word != "--").map(|word| word.replace("0x", "")).collect::<Vec<_>>()
        };
        let (begin, end) = (words(begin), words(end));
        let ([program, verb, down], [_, _, up]) = (&begin[..], &end[..]) else { return None };
        match (verb.as_str(), down.as_str(), up.as_str()) {
            _ if !program.ends_with("ydotool") => None,
            ("click", "40", "80") => Some(Self::Button("left")),
            ("click", "41", "81") => Some(Self::Button("right")),
            ("click", "42", "82") => Some(Self::Button("middle")),
            ("key", ..) => {
                let code = down.strip_suffix(":1").filter(|&code| up.strip_suffix(":0") == Some(code))?;
                Some(Self::Keys { keys: KeyCode(code.parse().ok()?).to_string(), strikes_more: false })
            }
            _ => None,
        }
    }

    pub fn add_to(&self, entry: &mut Entry) {
        match self {
            Self::Button(button) => entry.set(DRAG.is(*button)),
            Self::Keys { keys, strikes_more } => {
                entry.hold(keys);
                if *strikes_more {
                    entry.note(phrase!("of what \"begin\" does, only the holding of keys is carried over"));
                }
            }
        }
    }
}

pub fn perform(entry: &mut Entry, action: &Node) -> Result<(), Refusal> {
    let uses = |name: &&str| action.text.contains(&format!("${name}")) || action.text.contains(&format!("${{{name}"));
    // A window's state comes with `toggle`, `add` or `remove`.
    let (word, how) = action.children().next().map_or((&*action.text, "toggle"), |state| (&state.key, &state.text));
    let desktop = match (action.key.as_str(), word.trim().to_lowercase().as_str()) {
        ("command", _) => {
            if let Some(name) = OWN_VARIABLES.into_iter().find(uses) {
                return Err(phrase!("commands get no ${name} here", name));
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
        (key, word) => return Err(phrase!("we have no action like \"{key}: {word}\"", key, word)),
    };
    entry.set(DESKTOP.is(desktop));
    if !how.eq_ignore_ascii_case("toggle") {
        entry.note(phrase!("\"{desktop}\" toggles", desktop));
    }
    Ok(())
}

fn send_keys(entry: &mut Entry, chords: &[&str]) -> Result<(), Refusal> {
    let ours: Vec<_> = chords.iter().copied().map(kernel_names::chord).collect();
    let [only] = &ours[..] else {
        entry.set(KEYS.is(&ours[..]));
        return Ok(());
    };
    match only.rsplit_once("KEY_BTN_") {
        Some((held, name)) => {
            entry.set(BUTTON.is(kernel_names::button(name)?));
            entry.set_all(held.strip_suffix('+').map(|keys| HOLD_KEYS.is(keys)));
        }
        None => entry.set(KEYS.is(only.as_str())),
    }
    Ok(())
}
