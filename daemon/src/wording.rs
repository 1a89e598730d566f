//! The words for devices and motions that logs, JSON, D-Bus and commands all share.

use libgesture::{Direction, Meaning, Reason, Ways};
use mtdev_compat::DeviceKind;

pub fn kind_name(kind: DeviceKind) -> &'static str {
    if kind == DeviceKind::Touchpad { "touchpad" } else { "touchscreen" }
}

/// The kind that a motion was meant as, and its direction.
pub fn meaning_words(meaning: Option<Meaning>) -> (Option<&'static str>, Option<&'static str>) {
    match meaning {
        Some(Meaning::Tap) => (Some("tap"), None),
        Some(Meaning::Hold) => (Some("hold"), None),
        Some(Meaning::Swipe(heading)) => (Some("swipe"), Some(Direction::of(heading, Ways::Four).name())),
        Some(Meaning::PinchIn) => (Some("pinch"), Some("in")),
        Some(Meaning::PinchOut) => (Some("pinch"), Some("out")),
        Some(Meaning::Clockwise) => (Some("rotate"), Some("clockwise")),
        Some(Meaning::Counterclockwise) => (Some("rotate"), Some("counterclockwise")),
        _ => (None, None),
    }
}

/// What some contacts were taken for and why, with those that are alike counted together.
pub fn tally(reasons: impl Iterator<Item = Reason>) -> Vec<String> {
    let mut counts = Vec::<(Reason, usize)>::new();
    for reason in reasons {
        match counts.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, count)) => *count += 1,
            None => counts.push((reason, 1)),
        }
    }
    let words = |(reason, count): (Reason, usize)| {
        let times = if count > 1 { format!("{count} × ") } else { String::new() };
        let why = if reason == Reason::Ordinary { String::new() } else { format!(": {}", reason.description()) };
        format!("{times}{}{why}", reason.class().name())
    };
    counts.into_iter().map(words).collect()
}
