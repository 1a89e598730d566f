//! Gestures, and where they count.

use super::sentence;
use crate::installed;
use crate::language::{tr, tr_count, tr_with};
use config::WindowState;
use config::{DeviceMatch, GestureDirection, MOST_FINGERS, Trigger};
use libgesture::{Direction, Kind, Side};
use mtdev_compat::DeviceKind;

pub fn fingers(trigger: &Trigger) -> String {
    match (*trigger.fingers.start(), *trigger.fingers.end()) {
        (1, MOST_FINGERS) => tr("any fingers").to_owned(),
        (fewest, MOST_FINGERS) => tr_with("{count} fingers or more", &[("count", &fewest)]),
        (fewest, most) if fewest == most => tr_count("{count} finger", "{count} fingers", most.into()),
        (fewest, most) => tr_with("{fewest} to {most} fingers", &[("fewest", &fewest), ("most", &most)]),
    }
}

pub fn way(way: GestureDirection) -> &'static str {
    tr(engine::explain::words::way(way))
}

pub fn edge(side: Side) -> &'static str {
    tr(engine::explain::words::edge(side))
}

pub fn legs(path: &[Direction]) -> String {
    path.iter().map(|&leg| way(GestureDirection::Towards(leg))).collect::<Vec<_>>().join(tr(", then "))
}

fn corner(trigger: &Trigger) -> Option<&'static str> {
    let index = config::CORNERS.iter().position(|&corner| Some(corner) == trigger.area)?;
    Some([tr("at the top left"), tr("at the top right"), tr("at the bottom left"), tr("at the bottom right")][index])
}

/// What the fingers do, however many they are.
pub fn motion(trigger: &Trigger) -> String {
    let way = trigger.direction.map_or_else(|| legs(&trigger.path), |own| way(own).to_owned());
    let way: &[(_, &dyn std::fmt::Display)] = &[("way", &way)];
    let motion = match (trigger.kind, trigger.edge, trigger.direction) {
        (Kind::Edge, Some(side), _) => return tr_with("Swipe in from the {edge}", &[("edge", &edge(side))]),
        (Kind::Edge, ..) => tr_with("Swipe in from an edge {way}", way),
        (Kind::Swipe, ..) => tr_with("Swipe {way}", way),
        (Kind::Flick, ..) => tr_with("Flick {way}", way),
        (Kind::Pinch, ..) => tr_with("Pinch {way}", way),
        (Kind::Rotate, ..) => tr_with("Rotate {way}", way),
        (Kind::Stroke, ..) => tr_with("Draw “{name}”", &[("name", &trigger.stroke.as_deref().unwrap_or_default())]),
        (Kind::TipTap, _, None) => tr("Rest, and tap beside").to_owned(),
        (Kind::TipTap, _, Some(GestureDirection::Towards(Direction::Left))) => {
            tr("Rest, and tap on the left").to_owned()
        }
        (Kind::TipTap, ..) => tr("Rest, and tap on the right").to_owned(),
        (Kind::Circle, ..) => tr_with("Circle {way}", way),
        (Kind::Click, ..) => tr("Click the touchpad").to_owned(),
        (Kind::Tap, ..) if !trigger.earlier_taps.is_empty() => {
            tr_with("Tap {count} times", &[("count", &(trigger.earlier_taps.len() + 1))])
        }
        (Kind::Tap, ..) => tr("Tap").to_owned(),
        (Kind::DoubleTap, ..) => tr("Double tap").to_owned(),
        (Kind::Hold, ..) => tr("Hold").to_owned(),
        (Kind::TapHold, ..) => tr("Tap, then hold").to_owned(),
        _ => tr_with("Drag {way}", way),
    };
    let mut motion = motion.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some(side) = trigger.edge {
        motion = tr_with("{motion} at the {edge}", &[("motion", &motion), ("edge", &edge(side))]);
    }
    if let Some(corner) = corner(trigger) {
        motion = format!("{motion} {corner}");
    }
    sentence(&if trigger.after_hold { tr_with("{motion} after a hold", &[("motion", &motion)]) } else { motion })
}

pub fn gesture(trigger: &Trigger) -> String {
    format!("{}, {}", motion(trigger), fingers(trigger))
}

pub fn state(state: WindowState) -> &'static str {
    match state {
        WindowState::Maximised => tr("a maximised window"),
        WindowState::Fullscreen => tr("a full-screen window"),
        WindowState::Normal => tr("an ordinary window"),
        _ => tr("no window"),
    }
}

/// With all its conditions but the device and the applications.
pub fn whole_gesture(trigger: &Trigger) -> String {
    let asked = &trigger.conditions;
    let titles = asked.titles.iter().map(|title| tr_with("with the title “{title}”", &[("title", title)]));
    let conditions = [
        asked.modifiers.map(|held| match held {
            config::Modifiers::NONE => tr("with no key held").to_owned(),
            _ => tr_with("with {keys} held", &[("keys", &super::keys(&held.to_string()))]),
        }),
        trigger.mode.as_ref().map(|mode| tr_with("in the mode “{name}”", &[("name", &mode.name)])),
        trigger.area.filter(|_| corner(trigger).is_none()).map(|_| tr("in a part of the surface").to_owned()),
        trigger.least_distance.map(|least| tr_with("at least {distance} mm", &[("distance", &least.0)])),
        trigger.least_speed.map(|least| tr_with("at least {speed} mm a second", &[("speed", &least.0)])),
    ];
    let states = asked.states.iter().map(|&own| state(own).to_owned());
    [gesture(trigger)]
        .into_iter()
        .chain(conditions.into_iter().flatten())
        .chain(titles)
        .chain(states)
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn devices(device: Option<&DeviceMatch>) -> String {
    match device {
        None | Some(DeviceMatch::Any) => tr("All devices").to_owned(),
        Some(DeviceMatch::Kind(DeviceKind::Touchpad)) => tr("Touchpads").to_owned(),
        Some(DeviceMatch::Kind(_)) => tr("Touchscreens").to_owned(),
        Some(named) => sentence(named.word()),
    }
}

/// Those on which the gesture can fire.
pub fn devices_of(trigger: &Trigger) -> String {
    let is_on = |kind| !trigger.fingers_on("", kind).is_empty();
    match DeviceKind::ALL.iter().copied().filter(|&kind| is_on(kind)).collect::<Vec<_>>()[..] {
        [only] if trigger.device.is_none() => devices(Some(&DeviceMatch::Kind(only))),
        _ => devices(trigger.device.as_ref()),
    }
}

pub fn applications<'a>(patterns: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut names: Vec<_> = patterns
        .into_iter()
        .map(|pattern| installed::title_of(&pattern.trim_start_matches("*.").to_lowercase()))
        .collect();
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}
