//! Fusuma's `config.yml`, with the plugins sendkey, wmctrl, appmatcher, keypress and tap.

mod actions;

use super::{Format, SENSITIVITY_ADVICE};
use crate::Report;
use crate::entry::{Entry, Refusal, SECOND_ACTION, as_one_gesture};
use crate::overlaps::Rule;
use crate::yaml::{self, Node};
use crate::{kernel_names, reversals, x_names};
use actions::{ACTIONS, Held, action_in};
use config::schema::{action::*, trigger::*};
use config::{Phrase, phrase};

const KINDS: [&str; 5] = ["swipe", "pinch", "rotate", "hold", "tap"];
const DIRECTIONS: [&str; 8] = ["left", "right", "up", "down", "in", "out", "clockwise", "counterclockwise"];
const PHASES: [&str; 3] = ["begin", "update", "end"];
/// An `update` comes at a rate, and our repeats after so many millimetres, percent or degrees.
const USUAL_STRIDE: f32 = 10.0;

pub const FORMAT: Format = Format {
    program: "Fusuma",
    process: Some("fusuma"),
    places: &["fusuma/config.yml"],
    has_own_file: true,
    is_telling,
    read,
    rule: Rule::FirstOfAlike,
    dialect: None,
    parting_advice: None,
};

fn is_telling(text: &str) -> bool {
    let mut keys = text.lines().filter_map(|line| line.split_once(':'));
    keys.any(|(key, _)| KINDS.contains(&key.trim().trim_matches(['"', '\'']).to_lowercase().as_str()))
}

/// The way down to a node: its document's context, then kind, fingers and direction.
#[derive(Clone, Copy, Default)]
struct Path<'a> {
    context: Option<&'a Node>,
    kind: &'a str,
    fingers: Option<&'a str>,
    direction: Option<&'a str>,
    /// The keys that the user must hold.
    keypress: Option<&'a str>,
    /// What a `begin` and an `end` further up hold for all directions.
    held: Option<&'a Held>,
}

impl Path<'_> {
    fn quote(self, node: &Node) -> String {
        let words = [Some(self.kind), self.fingers, self.direction, self.keypress].into_iter().flatten();
        words.map(|word| format!("{word}: ")).collect::<String>() + &node.quote()
    }

    fn entry(self, node: &Node, fill: impl FnOnce(&mut Entry) -> Result<(), Refusal>) -> Entry {
        Entry::build(node.line, &self.quote(node), |entry| {
            trigger(entry, self)?;
            fill(entry)?;
            self.held.inspect(|held| held.add_to(entry));
            Ok(())
        })
    }

    fn refused(self, node: &Node, cause: impl Into<Refusal>) -> Entry {
        Entry::build(node.line, &self.quote(node), |_| Err(cause.into()))
    }
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    let mut entries = Vec::new();
    for document in yaml::documents(text)? {
        for node in document.children().filter(|node| node.key != "context") {
            match node.key.as_str() {
                kind if KINDS.contains(&kind) => {
                    collect(node, Path { context: document.child("context"), kind, ..Path::default() }, &mut entries);
                }
                _ => entries.push(setting(node, &node.quote())),
            }
        }
    }
    reversals::join(&mut entries);
    Ok(entries)
}

fn setting(node: &Node, quote: &str) -> Entry {
    match node.key.as_str() {
        key @ ("threshold" | "interval") => Entry::setting(
            node.line,
            quote,
            phrase!("\"{key}\"; {advice}", key, advice = Phrase::of(SENSITIVITY_ADVICE)),
        ),
        "clearmodifiers" => {
            Entry::setting(node.line, quote, phrase!("the keys that you hold stay down while a binding sends its own"))
        }
        key => Entry::setting(node.line, quote, phrase!("we have no setting like \"{key}\"", key)),
    }
}

fn has_action(node: &Node) -> bool {
    action_in(node).is_some() || node.children().any(has_action)
}

/// Reads a kind, a number of fingers or a direction.
fn collect(node: &Node, path: Path, entries: &mut Vec<Entry>) {
    if entries.len() > crate::MOST_ENTRIES {
        return;
    }
    let [begin, update, end] = PHASES.map(|phase| node.child(phase).filter(|phase| action_in(phase).is_some()));
    let held = begin.zip(end).and_then(|(begin, end)| Held::between(begin, end));
    let path = Path { held: held.as_ref().or(path.held), ..path };
    let has_directions = node.children().any(|child| DIRECTIONS.contains(&child.key.as_str()) && has_action(child));
    let phases = if held.is_some() { [update, None, None] } else { [update, end, begin] };
    let mut own: Vec<_> =
        action_in(node).map(|action| path.entry(action, |entry| actions::perform(entry, action))).into_iter().collect();
    match (&held, begin) {
        // Its `update` moves the pointer.
        (Some(Held::Button(_)), Some(begin)) => own.push(path.entry(begin, |entry| {
            entry.set_all((path.kind == "swipe" && path.direction.is_none()).then(|| GESTURE.is("drag")));
            entry.set(LIKE_POINTER.is(true));
            if update.and_then(action_in).is_some_and(|action| !action.text.contains("move")) {
                entry.note(phrase!("a drag only moves the pointer here, so its `update` is left out"));
            }
            Ok(())
        })),
        (Some(_), Some(begin)) if update.is_none() && own.is_empty() && !has_directions => {
            own.push(path.entry(begin, |_| Ok(())))
        }
        _ => {
            own.extend(phases.into_iter().flatten().map(|phase| match has_directions {
                true => path.refused(
                    phase,
                    phrase!("a gesture has one action here, and the directions beside this have theirs"),
                ),
                false => path.entry(phase, |entry| in_phase(entry, phase, path)),
            }))
        }
    }
    own.iter_mut().skip(1).filter(|entry| entry.is_carried()).for_each(Entry::refuse_as_second_action);
    entries.extend(as_one_gesture(own));
    report_rest(node, path, None, entries);
}

/// Reads all of a node but its first action. `phase` is given if the node is one, or lies in one.
fn report_rest(node: &Node, path: Path, phase: Option<&str>, entries: &mut Vec<Entry>) {
    if node.children().next().is_none() && !node.is_empty() {
        entries.push(path.refused(node, phrase!("it has text where an action such as \"command:\" belongs")));
    }
    let (first_action, is_outermost) = (action_in(node), phase.is_none() && path.keypress.is_none());
    for child in node.children().take(crate::MOST_ENTRIES + 1) {
        match child.key.as_str() {
            count if is_outermost && count.parse::<u8>().is_ok() && path.fingers.is_none() => {
                collect(child, Path { fingers: Some(count), ..path }, entries);
            }
            way if is_outermost && DIRECTIONS.contains(&way) && path.direction.is_none() => {
                collect(child, Path { direction: Some(way), ..path }, entries);
            }
            own if phase.is_none() && PHASES.contains(&own) => report_rest(child, path, Some(own), entries),
            "keypress" if path.keypress.is_none() => {
                child
                    .children()
                    .for_each(|keys| with_keys_held(keys, Path { keypress: Some(&keys.key), ..path }, phase, entries));
            }
            key if ACTIONS.contains(&key) => {
                if !child.is_empty() && first_action.is_some_and(|first| !std::ptr::eq(first, child)) {
                    entries.push(Entry::setting(child.line, &path.quote(child), Phrase::of(SECOND_ACTION)));
                }
            }
            key if has_action(child)
                || child.children().next().is_none() && first_action.is_none() && is_like_action(child) =>
            {
                entries.push(path.refused(child, phrase!("we have nothing like \"{key}\"", key)));
            }
            _ => entries.push(setting(child, &path.quote(child))),
        }
    }
}

/// The action of a plugin that we do not know. Settings have numbers or truth values.
fn is_like_action(node: &Node) -> bool {
    node.text.parse::<f32>().is_err() && node.text.parse::<bool>().is_err()
}

fn with_keys_held(keys: &Node, path: Path, phase: Option<&str>, entries: &mut Vec<Entry>) {
    let Some(phase) = phase else { return collect(keys, path, entries) };
    let mut as_phase = keys.clone();
    phase.clone_into(&mut as_phase.key);
    entries.extend(action_in(keys).map(|_| path.entry(keys, |entry| in_phase(entry, &as_phase, path))));
    report_rest(keys, path, Some(phase), entries);
}

fn trigger(entry: &mut Entry, path: Path) -> Result<(), Refusal> {
    let mut conditions = path.context.into_iter().flat_map(Node::children).map(|condition| &condition.key);
    if let Some(other) = conditions.find(|key| *key != "application") {
        return Err(phrase!("we have no context like \"{other}\"", other));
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
            entry.note(phrase!(
                "a pinch without a finger count is read as by old Fusuma, whose \"in\" spreads the fingers"
            ));
        }
        ("pinch", _, Some(way)) => {
            entry.set(DIRECTION.is(way));
            entry.note(phrase!(
                "\"in\" closes the fingers, as in today's Fusuma; if yours is old and spreads them, swap in and out"
            ));
        }
        (.., way) => entry.set_all(way.map(|way| DIRECTION.is(way))),
    }
    match path.context.and_then(|context| context.child("application")).map(Node::texts).as_deref() {
        None | Some(["Global"]) => {}
        Some(apps) => entry.set(x_names::applications(apps)),
    }
    if let Some(keys) = path.keypress {
        entry.set_modifiers(kernel_names::modifiers(keys))?;
    }
    Ok(())
}

fn in_phase(entry: &mut Entry, phase: &Node, path: Path) -> Result<(), Refusal> {
    action_in(phase).map_or(Ok(()), |action| actions::perform(entry, action))?;
    match phase.key.as_str() {
        "update" => {
            entry.set_repeating(path.kind, USUAL_STRIDE);
            entry.note(phrase!("it repeats by how far the fingers go, and not by time"));
        }
        "end" => entry.set_at_lift(),
        _ => {}
    }
    Ok(())
}
