//! InputActions' `config.yaml`, and the `kwingestures.yml` of its earlier name.

mod actions;
mod conditions;
mod input;

use super::{Format, SENSITIVITY_ADVICE};
use crate::Report;
use crate::entry::{Entry, Refusal, as_one_gesture};
use crate::overlaps::Rule;
use crate::yaml::{self, MOST_NODES, Node};
use conditions::Conjunction;
use config::schema::{action::*, condition::*, trigger::*};
use config::{Phrase, marked, phrase};

const DEVICES: [&str; 2] = ["touchpad", "touchscreen"];
const OTHER_DEVICES: [&str; 3] = ["mouse", "keyboard", "pointer"];
/// libinput's units in a millimetre of a touchpad, roughly.
const UNITS_PER_MM: f32 = 10.0;
const FAST_MM_PER_S: f32 = 150.0;
const READ: [&str; 10] = [
    "type",
    "direction",
    "fingers",
    "conditions",
    "keyboard_modifiers",
    "actions",
    "speed",
    "threshold",
    "resume_timeout",
    "gestures",
];
/// They only label a gesture.
const LABELS: [&str; 2] = ["id", "name"];

pub const FORMAT: Format = Format {
    program: "InputActions",
    process: None,
    places: &["inputactions/config.yaml", "kwingestures.yml"],
    has_own_file: true,
    is_telling,
    read,
    rule: Rule::FirstOfAlike,
    dialect: None,
    parting_advice: Some(marked("InputActions goes on acting on its own gestures; remove those that are carried over")),
};

fn is_telling(text: &str) -> bool {
    let has = |wanted: &[&str]| {
        let mut keys = text.lines().filter_map(|line| line.split_once(':'));
        keys.any(|(key, _)| {
            wanted.contains(&&*key.trim_start_matches(|c: char| c == '-' || c.is_whitespace()).to_lowercase())
        })
    };
    (has(&DEVICES) || has(&OTHER_DEVICES)) && has(&["gestures"])
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    let mut entries = Vec::new();
    for node in yaml::documents(text)?.iter().flat_map(Node::children) {
        match node.key.as_str() {
            device if DEVICES.contains(&device) => {
                for part in node.elements().into_iter().flat_map(Node::children) {
                    match part.key.as_str() {
                        "gestures"
                            if part.children().map(|gesture| written_out_size(gesture, 0)).sum::<usize>()
                                > MOST_NODES =>
                        {
                            let cause = phrase!(
                                "with what they inherit, the gestures are past the limit of {limit} values",
                                limit = MOST_NODES
                            );
                            return Err(Report { line: part.line, cause });
                        }
                        "gestures" => part.children().for_each(|gesture| collect(&[gesture], device, &mut entries)),
                        _ => entries.push(setting(part)),
                    }
                }
            }
            device if OTHER_DEVICES.contains(&device) => {
                entries.push(Entry::setting(
                    node.line,
                    &node.quote(),
                    phrase!("we read touch devices only, and no {device}", device),
                ));
            }
            // What stands here counts where it is used.
            "anchors" => {}
            _ => entries.push(setting(node)),
        }
    }
    crate::reversals::join(&mut entries);
    // An exception gives way to any gesture of the same application.
    let (exceptions, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(Entry::is_exception);
    Ok([others, exceptions].concat())
}

fn setting(node: &Node) -> Entry {
    let advice = match node.key.as_str() {
        "speed" | "delta_multiplier" => Phrase::of(SENSITIVITY_ADVICE),
        key => phrase!("we have no setting like \"{key}\"", key),
    };
    Entry::setting(node.line, &node.quote(), advice)
}

/// A gesture, after the groups that it lies in.
#[derive(Clone, Copy)]
struct Gesture<'a>(&'a [&'a Node]);

impl<'a> Gesture<'a> {
    fn all(self, key: &'a str) -> impl DoubleEndedIterator<Item = &'a Node> {
        self.0.iter().filter_map(move |node| node.child(key))
    }

    fn word(self, key: &'a str) -> String {
        self.all(key).next_back().map(|node| node.text.trim().to_lowercase()).unwrap_or_default()
    }

    fn terms(self) -> Result<Vec<Conjunction>, Refusal> {
        let parts = ["fingers", "keyboard_modifiers", "conditions"].into_iter().flat_map(|key| self.all(key));
        conditions::all_of(parts.map(conditions::of_property))
    }
}

/// The size of a gesture or a group, if each member had what it inherits written out.
fn written_out_size(node: &Node, inherited: usize) -> usize {
    let Some(members) = node.child("gestures") else { return inherited + node.size() };
    let inherited = inherited + node.size() - members.size();
    members.children().map(|member| written_out_size(member, inherited)).sum()
}

fn collect(nodes: &[&Node], device: &str, entries: &mut Vec<Entry>) {
    let Some(&node) = nodes.last().filter(|_| entries.len() <= crate::MOST_ENTRIES) else { return };
    if let Some(members) = node.child("gestures") {
        members.children().for_each(|member| collect(&[nodes, &[member]].concat(), device, entries));
    } else {
        let blank = Entry::new(node.line, &node.quote());
        entries.extend(as_one_gesture(
            bindings(&blank, Gesture(nodes), device).unwrap_or_else(|cause| vec![blank.and(|_| Err(cause))]),
        ));
    }
    let is_read = |key: &str| READ.contains(&key) || LABELS.contains(&key) || key == "strokes";
    entries.extend(node.children().filter(|child| !is_read(&child.key)).map(setting));
}

/// One for each way in which the gesture's and its actions' conditions can hold.
fn bindings(blank: &Entry, gesture: Gesture, device: &str) -> Result<Vec<Entry>, Refusal> {
    let (kind, direction) = motion(gesture)?;
    if gesture.all("end_conditions").next().is_some() {
        return Err(phrase!("we ask for conditions as the fingers land, and not as they lift"));
    }
    let terms = gesture.terms()?;
    let mut entries = Vec::new();
    for case in actions::cases(gesture.all("actions").flat_map(Node::elements))? {
        let ways = case.terms().and_then(|own| conditions::all_of([Ok(terms.clone()), Ok(own)]));
        for way in ways.map_or_else(|cause| vec![Err(cause)], |ways| ways.into_iter().map(Ok).collect()) {
            let exception = way.as_ref().ok().and_then(Conjunction::excepted_apps);
            let entry = blank.clone().and(|entry| {
                let terms = way?;
                entry.set_gesture(kind, &terms.fingers(kind, device), device);
                entry.set_all(direction.map(|direction| DIRECTION.is(direction)));
                terms.add_to(entry)?;
                add_limits(entry, gesture, kind);
                case.add_to(entry, kind, direction)?;
                let grace =
                    gesture.word("resume_timeout").parse::<f32>().ok().filter(|_| entry.get(DRAG.name).is_some());
                entry.set_all(grace.map(|ms| GRACE_MS.is(ms.clamp(0.0, 5000.0))));
                Ok(())
            });
            entries.extend(exception.filter(|_| entry.is_carried()).map(|apps| entry.exception(apps)));
            entries.push(entry);
        }
    }
    if entries.is_empty() { Err(phrase!("its conditions can never hold")) } else { Ok(entries) }
}

fn motion(gesture: Gesture) -> Result<(&'static str, Option<&'static str>), Refusal> {
    let kind = match gesture.word("type").as_str() {
        "swipe" => "swipe",
        "pinch" => "pinch",
        "rotate" => "rotate",
        "circle" => "circle",
        "click" => return Ok(("click", None)),
        "hold" | "press" => return Ok(("hold", None)),
        "tap" => return Ok(("tap", None)),
        "stroke" => return Err(phrase!("its strokes cannot be read; teach the shape anew")),
        other => return Err(phrase!("we have no gesture like \"{other}\"", other)),
    };
    if gesture.all("angle").next().is_some() {
        return Err(phrase!("a swipe goes in one of eight directions here, and not at a chosen angle"));
    }
    let direction = match gesture.word("direction").as_str() {
        "" | "any" => return Ok((kind, None)),
        "left" => "left",
        "right" => "right",
        "up" => "up",
        "down" => "down",
        "left_up" => "up-left",
        "right_up" => "up-right",
        "left_down" => "down-left",
        "right_down" => "down-right",
        "left_right" | "horizontal" => "horizontal",
        "up_down" | "vertical" => "vertical",
        "in" | "inward" => "in",
        "out" | "outward" => "out",
        "clockwise" => "clockwise",
        "counterclockwise" => "counterclockwise",
        other => return Err(phrase!("we have no direction like \"{other}\"", other)),
    };
    Ok((kind, Some(direction)))
}

fn add_limits(entry: &mut Entry, gesture: Gesture, kind: &str) {
    match (gesture.word("speed").as_str(), kind) {
        ("" | "any", _) => {}
        ("fast", "swipe") => entry.set(MIN_MM_PER_S.is(FAST_MM_PER_S)),
        ("slow", "swipe") => {
            entry.note(phrase!("\"slow\" is left out: it takes any swipe that no binding for fast ones takes"))
        }
        _ => entry.note(phrase!("\"speed\" is left out: only swipes have one here")),
    }
    match (gesture.word("threshold").as_str(), kind) {
        ("", _) => {}
        (least, "swipe") if least.parse::<u16>().is_ok() => {
            entry.set_all(least.parse::<u16>().map(|units| MIN_MM.is((f32::from(units) / UNITS_PER_MM).round())));
        }
        _ => entry.note(phrase!(
            "\"threshold\" is left out: {sensitivity_advice}",
            sensitivity_advice = Phrase::of(SENSITIVITY_ADVICE)
        )),
    }
}
