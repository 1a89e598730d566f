//! Contacts, and what becomes of them.

use super::{applications, class, sentence};
use crate::language::{tr, tr_count, tr_with};
use config::{Becomes, TouchRule};
use libgesture::Class;

pub fn contacts(what: Class, count: usize) -> String {
    match (what, count) {
        (Class::Finger, _) => tr_count("{count} finger", "{count} fingers", count),
        (_, 1) => class(what).to_owned(),
        _ => format!("{} ({count})", class(what)),
    }
}

pub fn becomes(what: Becomes) -> &'static str {
    match what {
        Becomes::Touch => tr("Left as they are"),
        Becomes::Nothing => tr("Ignored"),
        Becomes::GestureOnly => tr("Only for gestures"),
        Becomes::Wake => tr("Only wake the screen"),
        Becomes::Mouse => tr("Work as the mouse"),
        Becomes::Touchpad => tr("Work as a touchpad"),
    }
}

/// Which touches a rule is for.
pub fn touches_of(rule: &TouchRule) -> String {
    let conditions = [
        rule.area.map(|_| tr("in a part of the surface").to_owned()),
        applications(rule.apps.iter().map(|pattern| pattern.text())),
        rule.mode.as_ref().map(|mode| tr_with("in the mode “{name}”", &[("name", &mode.name)])),
        rule.needs_dark_screen.then(|| tr("on a dark screen").to_owned()),
        rule.shorter_than.map(|limit| tr_with("shorter than {time} ms", &[("time", &limit.as_millis())])),
        rule.beyond_fingers.map(|limit| tr_with("beyond finger {count}", &[("count", &limit)])),
    ];
    let classes = rule.classes.iter().map(|own| class(*own).to_owned());
    let all: Vec<_> = classes.chain(conditions.into_iter().flatten()).collect();
    if all.is_empty() { tr("All touches").to_owned() } else { sentence(&all.join(", ")) }
}
