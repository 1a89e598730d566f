//! Touchégg 1's actions, whose settings are their text.

use super::{Gesture, plain_action};
use crate::entry::{Entry, MM_PER_PIXEL, Refusal};
use crate::xml::Element;
use crate::{x_names, xdotool};
use config::editor::Table;
use config::phrase;
use config::schema::{action::*, condition::WINDOW, device, effect::*, top, trigger::GESTURE};

const MODIFIERS: [&str; 5] = ["control", "shift", "super", "alt", "altgr"];
const OWN_GESTURES: [&str; 3] = ["ROTATE", "DOUBLE_TAP", "TAP_AND_HOLD"];
const OWN_ACTIONS: [&str; 4] = ["SCROLL", "DRAG_AND_DROP", "MOVE_WINDOW", "RESIZE_WINDOW"];

pub fn is_telling(root: Element) -> bool {
    let is_among =
        |element: Element, names: &[&str]| names.contains(&element.attribute("type").to_uppercase().as_str());
    let gestures = || root.children().flat_map(Element::children);
    let actions = || gestures().filter_map(|gesture| gesture.child("action"));
    let has_own = gestures()
        .any(|child| is_among(child, &OWN_GESTURES) || child.attribute("name") == "composed_gestures_time")
        || actions().any(|action| !action.text().is_empty() || is_among(action, &OWN_ACTIONS));
    has_own && actions().all(|action| action.children().next().is_none())
}

/// The value of `KEY=value` among settings that are joined by colons.
fn option<'a>(settings: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = settings.split(':').filter_map(|pair| pair.split_once('='));
    pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
}

pub fn action(entry: &mut Entry, action: Element, gesture: Gesture) -> Result<(), Refusal> {
    let (name, settings) = (action.attribute("type").to_uppercase(), action.text());
    let button = option(settings, "BUTTON").unwrap_or("1");
    match name.as_str() {
        own if OWN_ACTIONS.contains(&own) => return follow(entry, own, settings, gesture),
        "MOUSE_CLICK" => entry.set(x_names::click(button)?),
        "SEND_KEYS" => keys(entry, settings),
        "RUN_COMMAND" => entry.set_all(xdotool::or_shell(settings)?),
        "CHANGE_DESKTOP" | "CHANGE_VIEWPORT" => {
            let backwards = settings.eq_ignore_ascii_case("PREVIOUS");
            entry.set(DESKTOP.is(if backwards { "previous-workspace" } else { "next-workspace" }));
        }
        other => plain_action(entry, other),
    }
    if !action.attribute("when").eq_ignore_ascii_case("AT_START") && !gesture.kind.ends_with("tap") {
        entry.set_at_lift();
    }
    Ok(())
}

/// The modifiers are down while each other key is struck in turn.
fn keys(entry: &mut Entry, settings: &str) {
    let (modifiers, struck): (Vec<_>, Vec<_>) =
        settings.split('+').map(str::trim).partition(|key| MODIFIERS.contains(&key.to_lowercase().as_str()));
    let chord = |key: Option<&str>| x_names::chord(&modifiers.iter().copied().chain(key).collect::<Vec<_>>().join("+"));
    entry.set(match struck[..] {
        [] | [_] => KEYS.is(&*chord(struck.first().copied())),
        _ => KEYS.is(&struck.iter().map(|&key| chord(Some(key))).collect::<Vec<_>>()[..]),
    });
}

fn follow(entry: &mut Entry, name: &str, settings: &str, gesture: Gesture) -> Result<(), Refusal> {
    match name {
        "SCROLL" => {
            let speed = option(settings, "SPEED").and_then(|speed| speed.parse::<u8>().ok());
            let pixels = speed.filter(|speed| (1..=10).contains(speed)).map_or(30, |speed| 40 - 2 * speed);
            entry.set_all([SCROLL.is(true), SCROLL_MM.is(f32::from(pixels) * MM_PER_PIXEL), COAST_MS.is(0.0)]);
            if option(settings, "INVERTED").is_some_and(|inverted| inverted.eq_ignore_ascii_case("true")) {
                let natural = vec![device::MATCH.is("touchpad"), device::NATURAL_SCROLL.is(true)];
                entry.set_companion(Table::new(top::DEVICE, natural));
            } else {
                entry.note(phrase!("on a touchscreen, scrolling follows the fingers"));
            }
        }
        "MOVE_WINDOW" | "RESIZE_WINDOW" => {
            entry.set(FOLLOW.is(if name == "MOVE_WINDOW" { "window" } else { "window-size" }));
            entry.set(WINDOW.is("under-fingers"));
        }
        _ => {
            let number = option(settings, "BUTTON").unwrap_or("1");
            entry.set(DRAG.is(x_names::button_name(number).ok_or(phrase!("button {number} cannot drag", number))?));
        }
    }
    match gesture.kind {
        // A drag begins sooner, but would lose to the swipes that are for all applications.
        "swipe" if !gesture.is_for_app && gesture.direction.is_none() => entry.set(GESTURE.is("drag")),
        "tap-hold" => entry.note(phrase!("the second touch must rest for a moment before it moves")),
        _ => {}
    }
    Ok(())
}
