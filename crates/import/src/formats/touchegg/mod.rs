//! Touchégg's `touchegg.conf`. Its two versions have the same tree, and differ in their actions.

mod version_1;
mod version_2;

use super::Format;
use crate::entry::{Entry, Refusal, as_one_gesture};
use crate::overlaps::Rule;
use crate::x_names;
use crate::xml::{self, Element};
use config::phrase;
use config::schema::{binding::OFF, condition::WINDOW, effect::DESKTOP, trigger::*};
use std::collections::HashSet;

/// The actions that need no settings.
const WINDOW_ACTIONS: [(&str, &str); 5] = [
    ("MAXIMIZE_RESTORE_WINDOW", "maximise"),
    ("MINIMIZE_WINDOW", "minimise"),
    ("FULLSCREEN_WINDOW", "fullscreen"),
    ("CLOSE_WINDOW", "close-window"),
    ("SHOW_DESKTOP", "show-desktop"),
];

pub const FORMAT: Format = Format {
    program: "Touchégg",
    process: Some("touchegg"),
    places: &["touchegg/touchegg.conf", "/etc/xdg/touchegg/touchegg.conf", "/usr/share/touchegg/touchegg.conf"],
    has_own_file: true,
    is_telling: |text| xml::is_xml(text) && ["<touch", "<gesture"].iter().any(|tag| text.to_lowercase().contains(tag)),
    read: |text| xml::read(text, |root| Ok(read(root))),
    rule: Rule::LastOfAlike,
    dialect: None,
    parting_advice: None,
};

fn read(root: Element) -> Vec<Entry> {
    let is_version_1 = version_1::is_telling(root);
    let (mut entries, mut reported) = (Vec::new(), HashSet::new());
    for parent in root.children() {
        if parent.is("settings") {
            entries.extend(parent.children().map(|property| needless(property, property.attribute("name"))));
        } else if parent.is("application") {
            // One binding for each name, so that a later one for just one of them replaces only that.
            let names = parent.attribute("name").split(',').map(str::trim).take(64);
            let apps: Vec<_> = names.map(|app| Some(app).filter(|app| !app.eq_ignore_ascii_case("all"))).collect();
            for element in parent.children() {
                if element.is("gesture") {
                    let for_app = |&app| element.entry(|entry| gesture(entry, element, app, is_version_1));
                    entries.extend(as_one_gesture(apps.iter().map(for_app)));
                    entries
                        .extend(leftovers(element).filter_map(|(name, entry)| reported.insert(name).then_some(entry)));
                } else {
                    entries.push(element.unexpected());
                }
                if entries.len() > crate::MOST_ENTRIES {
                    return entries;
                }
            }
        } else {
            entries.push(parent.unexpected());
        }
    }
    entries
}

fn needless(element: Element, name: &str) -> Entry {
    let advice = phrase!("\"{name}\" is not needed here: it is about Touchégg's own animations or timing", name);
    Entry::advice(element.line(), element.source(), advice)
}

/// What a `<gesture>` has besides what is read of it. Each comes with a name by which it is reported only once.
fn leftovers(gesture: Element) -> impl Iterator<Item = (String, Entry)> {
    let action = gesture.child("action");
    let others = gesture
        .children()
        .filter(move |child| Some(child.source().as_ptr()) != action.map(|action| action.source().as_ptr()));
    let unread = action.into_iter().flat_map(version_2::unread_options);
    others.chain(unread).map(|element| match version_2::is_of_animation(element) {
        true => (element.name().to_lowercase(), needless(element, element.name())),
        false => (format!("{} {}", element.line(), element.name()), element.unexpected()),
    })
}

/// What a `<gesture>` says, in our words.
#[derive(Clone, Copy)]
struct Gesture<'a> {
    kind: &'a str,
    direction: Option<&'a str>,
    is_for_app: bool,
}

fn gesture(entry: &mut Entry, element: Element, app: Option<&str>, is_version_1: bool) -> Result<(), Refusal> {
    let [kind, direction] = ["type", "direction"].map(|name| element.attribute(name).to_lowercase());
    let kind = match kind.as_str() {
        "drag" => "swipe",
        "tap_and_hold" => "tap-hold",
        "double_tap" => "double-tap",
        other => other,
    };
    let direction = match (kind, direction.as_str()) {
        ("tap" | "double-tap" | "tap-hold", _) | (_, "" | "all" | "no_direction") => None,
        ("rotate", "left") => Some("counterclockwise"),
        ("rotate", "right") => Some("clockwise"),
        (_, other) => Some(other),
    };
    entry.set(GESTURE.is(kind));
    entry.set_fingers(element.attribute("fingers"));
    entry.set_all(direction.map(|direction| DIRECTION.is(direction)));
    // Version 2 gets no taps from touchpads, and their swipes only from three fingers on.
    match kind {
        _ if is_version_1 => entry.set(DEVICE.is("any")),
        "tap" => entry.set(DEVICE.is("touchscreen")),
        "pinch" => entry.set(DEVICE.is("any")),
        _ => {}
    }
    entry.set_all(app.map(|app| x_names::applications(&[app])));
    let action = element.child("action").ok_or(phrase!("the gesture has no action"))?;
    let gesture = Gesture { kind, direction, is_for_app: app.is_some() };
    let has_options = action.children().next().is_some();
    let read =
        if has_options || !is_version_1 && action.text().is_empty() { version_2::action } else { version_1::action };
    read(entry, action, gesture)
}

/// Touchégg means the window under the pointer, or under the fingers on a touchscreen.
fn act_on_window(entry: &mut Entry, action: &str) {
    entry.set_all([DESKTOP.is(action), WINDOW.is("under-fingers")]);
}

/// The actions that both versions take alike.
fn plain_action(entry: &mut Entry, name: &str) {
    match WINDOW_ACTIONS.iter().find(|(theirs, _)| *theirs == name) {
        Some((_, ours @ "show-desktop")) => entry.set(DESKTOP.is(*ours)),
        Some((_, ours)) => act_on_window(entry, ours),
        None => {
            if !["", "NO_ACTION"].contains(&name) {
                entry.note(phrase!("the action \"{name}\" is unknown, which switches the gesture off", name));
            }
            entry.set(OFF.is(true));
        }
    }
}
