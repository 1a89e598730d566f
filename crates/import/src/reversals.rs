//! Joins the repeating entries of opposite directions, so that one gesture serves both and follows a reversal.

use crate::entry::Entry;
use config::editor::{Setting, Value};
use config::schema::action::{EVERY_DEGREES, EVERY_MM, EVERY_PERCENT, OPPOSITE};
use config::schema::trigger::DIRECTION;
use config::schema::{click, effect};
use std::collections::HashMap;

/// Forwards, backwards, and the direction that takes both.
const AXES: [(&str, &str, Option<&str>); 4] = [
    ("right", "left", Some("horizontal")),
    ("up", "down", Some("vertical")),
    ("out", "in", None),
    ("clockwise", "counterclockwise", None),
];
const STRIDES: [&str; 3] = [EVERY_MM.name, EVERY_PERCENT.name, EVERY_DEGREES.name];

fn is_of_effect(setting: &Setting) -> bool {
    effect::NAMES.contains(&setting.key) || click::NAMES.contains(&setting.key)
}

/// All that two entries must have in common, if this one repeats that way.
fn likeness(entry: &Entry, direction: &str) -> Option<String> {
    let repeats = STRIDES.iter().any(|key| entry.get(key).is_some()) && entry.get(OPPOSITE.name).is_none();
    let shared = entry
        .settings()
        .iter()
        .filter(|setting| !is_of_effect(setting) && setting.key != DIRECTION.name && !STRIDES.contains(&setting.key));
    (entry.is_carried() && repeats && entry.get(DIRECTION.name) == Some(&direction.into()))
        .then(|| shared.map(|setting| format!("{setting}\n").to_lowercase()).collect())
}

pub fn join(entries: &mut [Entry]) {
    for (forwards, backwards, both) in AXES {
        let places = entries.iter().enumerate().rev();
        let mut going_back: HashMap<_, _> =
            places.filter_map(|(index, entry)| Some((likeness(entry, backwards)?, index))).collect();
        for index in 0..entries.len() {
            let Some(back) = likeness(&entries[index], forwards).and_then(|own| going_back.remove(&own)) else {
                continue;
            };
            let effect = entries[back].settings().iter().filter(|setting| is_of_effect(setting)).cloned().collect();
            entries[back].merge();
            entries[index].set(OPPOSITE.is(Value::Table(effect)));
            match both {
                Some(both) => entries[index].set(DIRECTION.is(both)),
                None => entries[index].unset(DIRECTION.name),
            }
        }
    }
}
