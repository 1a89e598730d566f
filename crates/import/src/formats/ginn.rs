//! Ginn's `wishes.xml`.

use super::Format;
use crate::Report;
use crate::entry::{Entry, MM_PER_PIXEL, Refusal};
use crate::overlaps::Rule;
use crate::x_names;
use crate::xml::{self, Element};
use config::phrase;
use config::schema::{action::*, effect::*, trigger::*};

/// A pixel's share of the radius of a pinching hand.
const PERCENT_PER_PIXEL: f32 = 0.5;

pub const FORMAT: Format = Format {
    program: "Ginn",
    process: Some("ginn"),
    places: &["ginn/wishes.xml", "~/.ginn/wishes.xml", "/etc/ginn/wishes.xml"],
    has_own_file: true,
    is_telling: |text| xml::is_xml(text) && text.to_lowercase().contains("<ginn"),
    read,
    rule: Rule::LastOfAlike,
    dialect: None,
    parting_advice: None,
};

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    xml::read(text, |root| {
        let mut entries = Vec::new();
        collect(root, None, &mut entries);
        Ok(entries)
    })
}

fn collect(parent: Element, app: Option<&str>, entries: &mut Vec<Entry>) {
    for child in parent.children() {
        match child.name().to_lowercase().as_str() {
            "global" | "applications" => collect(child, app, entries),
            "application" => collect(child, Some(child.attribute("name")), entries),
            "wish" if child.child("action").is_some() => {
                entries.extend(child.children().map(|action| {
                    if action.is("action") {
                        child.entry(|entry| wish(entry, child, action, app))
                    } else {
                        action.unexpected()
                    }
                }));
            }
            "wish" => entries.push(child.entry(|_| Err(phrase!("the wish has no action")))),
            _ => entries.push(child.unexpected()),
        }
    }
}

fn wish(entry: &mut Entry, wish: Element, action: Element, app: Option<&str>) -> Result<(), Refusal> {
    let gesture = wish.attribute("gesture").to_lowercase();
    entry.set(GESTURE.is(if gesture == "drag" { "swipe" } else { &gesture }));
    entry.set_fingers(wish.attribute("fingers"));
    entry.set(DEVICE.is("any"));
    if let Some(app) = app {
        entry.set(x_names::applications(&[app]));
        if app.contains(' ') {
            entry.note(phrase!(
                "\"{app}\" is matched against the window class or app id, which `gestured doctor` shows",
                app
            ));
        }
    }
    let at_finish = action.attribute("when").eq_ignore_ascii_case("finish");
    match action.children().filter(|child| child.is("trigger")).collect::<Vec<_>>()[..] {
        [] => {}
        [only] => trigger(entry, &gesture, only, at_finish)?,
        _ => return Err(phrase!("it has several triggers")),
    }
    if at_finish {
        entry.set_at_lift();
    }
    let output = action.child("key").or(action.child("button")).ok_or(phrase!("it has neither a key nor a button"))?;
    let mut keys: Vec<_> =
        (1..=4).map(|number| output.attribute(&format!("modifier{number}"))).filter(|key| !key.is_empty()).collect();
    if output.is("key") {
        keys.push(output.text());
    } else {
        entry.set(x_names::click(output.text())?);
    }
    if !keys.is_empty() {
        entry.set(if output.is("key") { KEYS } else { HOLD_KEYS }.is(&*x_names::chord(&keys.join("+"))));
    }
    Ok(())
}

fn trigger(entry: &mut Entry, gesture: &str, trigger: Element, at_finish: bool) -> Result<(), Refusal> {
    let bound = |name| {
        trigger
            .attribute(name)
            .parse::<f32>()
            .ok()
            .filter(|number| number.is_finite())
            .ok_or(phrase!("its {name} is not a number", name))
    };
    let min = bound("min")?;
    let max = bound("max")?;
    let property = trigger.attribute("prop").to_lowercase();
    let (ways, stride, unit) = match (gesture, property.as_str()) {
        ("tap", "tap time") => return Ok(()),
        ("drag", "delta x") => (["left", "right"], EVERY_MM, MM_PER_PIXEL),
        ("drag", "delta y") => (["up", "down"], EVERY_MM, MM_PER_PIXEL),
        ("pinch", "radius delta") => (["in", "out"], EVERY_PERCENT, PERCENT_PER_PIXEL),
        ("rotate", "angle delta") => (["counterclockwise", "clockwise"], EVERY_DEGREES, 1f32.to_degrees()),
        _ => return Err(phrase!("we have no condition like \"{property}\" for a {gesture}", property, gesture)),
    };
    if min < 0.0 && max > 0.0 {
        return Err(phrase!("its range has no direction"));
    }
    entry.set(DIRECTION.is(ways[usize::from(max > 0.0)]));
    if trigger.attribute("accumulate").eq_ignore_ascii_case("false") && !at_finish {
        entry.note(phrase!("it fires once, not for each fast frame"));
    } else if !at_finish {
        entry.set(stride.is((min.abs().min(max.abs()) * unit).round().max(1.0)));
    }
    Ok(())
}
