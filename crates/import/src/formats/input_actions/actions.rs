//! A gesture's `actions`. Those that have the same conditions make one binding.

use super::UNITS_PER_MM;
use super::conditions::{self, Conjunction};
use super::input::Input;
use crate::entry::{Entry, Refusal};
use crate::xdotool;
use crate::yaml::Node;
use config::editor::{Setting, Value};
use config::phrase;
use config::schema::{action::*, call, effect::*, trigger::*};
use std::collections::HashSet;

const MOST_STEPS: usize = 64;
/// For an action that repeats at every event, in millimetres, percent or degrees.
const USUAL_STRIDE: f32 = 5.0;
const READ: [&str; 11] = [
    "on",
    "when",
    "interval",
    "conditions",
    "one",
    "input",
    "keyboard",
    "command",
    "plasma_shortcut",
    "block_other",
    "id",
];
const VARIABLES: [&str; 4] = ["$window_", "$finger", "$pointer_", "$thumb_"];
/// KWin's shortcuts that our actions invoke.
const SHORTCUTS: [(&str, &str); 12] = [
    ("Switch to Next Desktop", "next-workspace"),
    ("Switch to Previous Desktop", "previous-workspace"),
    ("Window to Next Desktop", "move-to-next-workspace"),
    ("Window to Previous Desktop", "move-to-previous-workspace"),
    ("Overview", "overview"),
    ("Show Desktop", "show-desktop"),
    ("Window Close", "close-window"),
    ("Window Maximize", "maximise"),
    ("Window Minimize", "minimise"),
    ("Window Fullscreen", "fullscreen"),
    ("Window Quick Tile Left", "tile-left"),
    ("Window Quick Tile Right", "tile-right"),
];

/// An action, after the `one` groups that it lies in.
#[derive(Clone)]
struct Step<'a>(Vec<&'a Node>);

#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Begin,
    End,
    Cancel,
    /// The interval is zero for every event. Without a sense, it comes either way.
    Update {
        interval: f32,
        is_positive: Option<bool>,
    },
}

impl<'a> Step<'a> {
    fn get(&self, key: &str) -> Option<&'a Node> {
        self.0.iter().rev().find_map(|node| node.child(key))
    }

    fn conditions(&self) -> impl Iterator<Item = &'a Node> {
        self.0.iter().filter_map(|node| node.child("conditions"))
    }

    fn likeness(&self) -> String {
        self.conditions().map(Node::quote).chain(self.sense_of_once().map(|sense| sense.to_string())).collect()
    }

    fn is_once(&self) -> bool {
        self.get("limit").is_some_and(|limit| &*limit.text == "1")
    }

    /// Whether an action that is done once is for the positive way, if it is for one way only.
    fn sense_of_once(&self) -> Option<bool> {
        let interval = self.get("interval").filter(|_| self.is_once())?.text.trim();
        (interval.parse() != Ok(0.0)).then(|| !interval.starts_with('-'))
    }

    fn moment(&self) -> Result<Moment, Refusal> {
        let on = self.get("on").or(self.get("when")).map_or("end".to_owned(), |on| on.text.to_lowercase());
        Ok(match (on.as_str(), self.get("interval").map(|interval| interval.text.trim())) {
            ("begin" | "started", _) | ("updated", None) => Moment::Begin,
            ("update", _) if self.is_once() => Moment::Begin,
            ("end" | "ended" | "end_cancel" | "ended_cancelled", _) => Moment::End,
            ("cancel" | "cancelled", _) => Moment::Cancel,
            ("update" | "updated", interval) => {
                let number =
                    interval.and_then(|interval| interval.parse::<f32>().ok()).filter(|number| number.is_finite());
                let is_positive = interval.filter(|_| number != Some(0.0)).map(|interval| !interval.starts_with('-'));
                Moment::Update { interval: number.unwrap_or(0.0).abs(), is_positive }
            }
            (other, _) => return Err(phrase!("we have no moment like \"{other}\"", other)),
        })
    }

    /// What it does at once. What it holds is added to the entry.
    fn effect(&self, entry: &mut Entry, input: &mut Input) -> Result<Option<Vec<Setting>>, Refusal> {
        for key in self.0.iter().flat_map(|node| node.children()).map(|child| &child.key) {
            if !READ.contains(&key.as_str()) && key != "limit" {
                entry.note(phrase!("an action's \"{key}\" is left out", key));
            }
        }
        if self.get("limit").is_some_and(|limit| !["0", "1"].contains(&limit.text.trim())) {
            entry.note(phrase!("it repeats without a limit here"));
        }
        if let Some(command) = self.get("command") {
            return match VARIABLES.iter().find(|name| command.text.contains(**name)) {
                Some(name) => Err(phrase!("commands get no {name}… here", name)),
                None => xdotool::or_shell(&command.text).map(Some),
            };
        }
        if let Some(shortcut) = self.get("plasma_shortcut") {
            return Ok(Some(vec![plasma_shortcut(&shortcut.text)?]));
        }
        let devices = self.get("input").into_iter().flat_map(Node::elements).flat_map(Node::children);
        devices.chain(self.get("keyboard")).try_for_each(|device| input.add(device))?;
        let (effect, with_keys) = input.effect()?.unzip();
        let held = [input.held_keys.clone(), with_keys.unwrap_or_default()].concat();
        if !held.is_empty() {
            entry.hold(&held.join("+"));
        }
        if let Some(button) = input.held_button {
            entry.set_all([DRAG.is(button), LIKE_POINTER.is(true)]);
        }
        Ok(effect.map(|effect| vec![effect]))
    }
}

fn plasma_shortcut(text: &str) -> Result<Setting, Refusal> {
    let (component, name) =
        text.split_once(',').ok_or(phrase!("a plasma_shortcut is a component, a comma and a name"))?;
    if let Some((_, action)) = SHORTCUTS.iter().find(|(known, _)| component.trim() == "kwin" && *known == name.trim()) {
        return Ok(DESKTOP.is(*action));
    }
    let path = format!("/component/{}", component.trim().replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
    Ok(DBUS.is(Value::Table(vec![
        call::DESTINATION.is("org.kde.kglobalaccel"),
        call::PATH.is(&*path),
        call::INTERFACE.is("org.kde.kglobalaccel.Component"),
        call::METHOD.is("invokeShortcut"),
        call::ARGS.is(&[name.trim()][..]),
    ])))
}

/// The actions of one binding.
pub struct Case<'a> {
    steps: Vec<Step<'a>>,
}

fn flatten<'a>(step: Step<'a>, steps: &mut Vec<Step<'a>>) {
    match step.0.last().and_then(|node| node.child("one")) {
        _ if steps.len() > MOST_STEPS => {}
        Some(one) => {
            // Only the first whose conditions hold is done.
            let mut tried = HashSet::new();
            for inner in one.children() {
                if !tried.contains(&None) && tried.insert(inner.child("conditions").map(Node::quote)) {
                    flatten(Step([&step.0[..], &[inner]].concat()), steps);
                }
            }
        }
        None => steps.push(step),
    }
}

pub fn cases<'a>(actions: impl Iterator<Item = &'a Node>) -> Result<Vec<Case<'a>>, Refusal> {
    let mut steps = Vec::new();
    actions.for_each(|action| flatten(Step(vec![action]), &mut steps));
    if !(1..=MOST_STEPS).contains(&steps.len()) {
        return Err(phrase!("a gesture needs 1 to {limit} actions", limit = MOST_STEPS));
    }
    let likenesses: Vec<_> = steps.iter().map(Step::likeness).collect();
    let case = |likeness: &String| {
        // An action without conditions is done beside those that have some, unless it is one of a choice.
        let belongs = |(step, own): &(&Step, &String)| *own == likeness || own.is_empty() && step.0.len() == 1;
        Case { steps: steps.iter().zip(&likenesses).filter(belongs).map(|(step, _)| step.clone()).collect() }
    };
    let mut seen = HashSet::new();
    Ok(likenesses.iter().filter(|likeness| seen.insert(*likeness)).map(case).collect())
}

/// Keys follow keys, and a shell line follows another.
fn one_after_another(first: &mut [Setting], second: &[Setting]) -> bool {
    let ([first], [second]) = (first, second) else { return false };
    let list = |value: &Value| if let Value::List(values) = value { values.clone() } else { vec![value.clone()] };
    first.value = match (&first.value, &second.value) {
        _ if first.key != second.key => return false,
        (Value::Text(one), Value::Text(other)) if first.key == SHELL.name => Value::Text(format!("{one}\n{other}")),
        (one, other) if first.key == KEYS.name => Value::List([list(one), list(other)].concat()),
        _ => return false,
    };
    true
}

impl Case<'_> {
    pub fn terms(&self) -> Result<Vec<Conjunction>, Refusal> {
        conditions::all_of(
            self.steps
                .iter()
                .find(|step| step.conditions().next().is_some())
                .into_iter()
                .flat_map(Step::conditions)
                .map(conditions::of_property),
        )
    }

    pub fn add_to(&self, entry: &mut Entry, kind: &str, direction: Option<&str>) -> Result<(), Refusal> {
        let mut effects: Vec<(Moment, Vec<Setting>)> = Vec::new();
        let mut last: Option<(Moment, Input)> = None;
        let is_instant = matches!(kind, "tap" | "click");
        if let Some((is_positive, ways)) =
            self.steps.iter().find_map(Step::sense_of_once).zip(both_ways(kind, direction))
        {
            entry.set(DIRECTION.is(ways[usize::from(!is_forwards(is_positive, direction))]));
        }
        for step in &self.steps {
            let moment = if is_instant && step.moment() != Ok(Moment::Cancel) { Moment::End } else { step.moment()? };
            let input = last
                .take()
                .filter(|(earlier, _)| *earlier == moment)
                .map(|(_, input)| input.next())
                .unwrap_or_default();
            let (_, input) = last.insert((moment, input));
            if moment == Moment::Cancel {
                if step.effect(&mut entry.clone(), input) != Ok(None) {
                    entry.note(phrase!("nothing is done here when a gesture is cancelled"));
                }
                continue;
            }
            let Some(effect) = step.effect(entry, input)? else { continue };
            if !effects.iter_mut().any(|(known, earlier)| *known == moment && one_after_another(earlier, &effect)) {
                effects.push((moment, effect));
            }
        }
        if entry.get(DRAG.name).is_some() && kind == "swipe" && direction.is_none() {
            entry.set(GESTURE.is("drag"));
        }
        let (mut repeating, mut others): (Vec<_>, Vec<_>) =
            effects.into_iter().partition(|(moment, _)| matches!(moment, Moment::Update { .. }));
        if !repeating.is_empty() {
            let forwards = set_repeats(entry, kind, direction, &mut repeating);
            // A switcher opens with the key that it then steps with.
            if let Some(axis @ ("horizontal" | "vertical")) = direction
                && others.first().is_some_and(|opening| *opening == (Moment::Begin, forwards))
            {
                entry.set(STEPS.is(axis));
                others.remove(0);
            }
        } else if !others.is_empty() {
            let (moment, effect) = others.remove(0);
            entry.set_all(effect);
            if moment == Moment::End && !is_instant {
                entry.set_at_lift();
            }
        } else if entry.get(DRAG.name).or(entry.get(HOLD_KEYS.name)).is_none() {
            return Err(phrase!("it has no action that we know"));
        }
        for setting in repeating.iter().chain(&others).flat_map(|(_, effect)| effect) {
            entry.note(phrase!(
                "a gesture has one action here, so `{setting}` is left out",
                setting = setting.to_string()
            ));
        }
        Ok(())
    }
}

/// InputActions counts downwards as positive, and we upwards. A single direction counts as positive to both.
fn is_forwards(is_positive: bool, direction: Option<&str>) -> bool {
    is_positive != (direction == Some("vertical"))
}

/// Forwards and backwards, of a gesture that can go either way.
fn both_ways(kind: &str, direction: Option<&str>) -> Option<[&'static str; 2]> {
    match (kind, direction) {
        ("swipe", None | Some("horizontal")) => Some(["right", "left"]),
        ("swipe", Some("vertical")) => Some(["up", "down"]),
        ("pinch", None) => Some(["out", "in"]),
        ("rotate" | "circle", None) => Some(["clockwise", "counterclockwise"]),
        _ => None,
    }
}

/// Takes the first effect for each sense out of the list, and returns the one that the binding has as its own.
fn set_repeats(
    entry: &mut Entry,
    kind: &str,
    direction: Option<&str>,
    repeating: &mut Vec<(Moment, Vec<Setting>)>,
) -> Vec<Setting> {
    let goes = |forwards: bool| {
        move |(moment, _): &(Moment, _)| match *moment {
            Moment::Update { is_positive: Some(is_positive), .. } => is_forwards(is_positive, direction) == forwards,
            _ => forwards,
        }
    };
    let (interval, has_sense) = if let Moment::Update { interval, is_positive } = repeating[0].0 {
        (interval, is_positive.is_some())
    } else {
        (0.0, false)
    };
    if repeating.iter().any(|(moment, _)| !matches!(moment, Moment::Update { interval: own, .. } if *own == interval)) {
        entry.note(phrase!("it has one interval for both ways here, which is the first"));
    }
    let [forwards, backwards] =
        [true, false].map(|sense| repeating.iter().position(goes(sense)).map(|index| repeating.remove(index).1));
    let stride = match kind {
        _ if interval == 0.0 => USUAL_STRIDE,
        "pinch" => interval * 100.0,
        "rotate" | "circle" => interval,
        _ => interval / UNITS_PER_MM,
    };
    entry.set_repeating(kind, stride);
    if interval == 0.0 || kind == "hold" {
        entry.note(phrase!("it repeats by how far the fingers go, and not by time"));
    }
    let ways = both_ways(kind, direction);
    let own = match (forwards, backwards) {
        (Some(forwards), Some(backwards)) => {
            entry.set(OPPOSITE.is(Value::Table(backwards)));
            forwards
        }
        (forwards, backwards) => {
            entry.set_all(ways.filter(|_| has_sense).map(|ways| DIRECTION.is(ways[usize::from(forwards.is_none())])));
            forwards.or(backwards).unwrap_or_default()
        }
    };
    entry.set_all(own.clone());
    own
}
