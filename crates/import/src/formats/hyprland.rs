//! The gesture lines of `hyprland.conf`: Hyprland's own for touchpads, and those of the plugin hyprgrass for screens.

use super::{Format, SENSITIVITY_ADVICE};
use crate::Report;
use crate::entry::{Entry, Refusal};
use crate::includes::Dialect;
use crate::overlaps::Rule;
use crate::xdotool;
use config::Modifiers;
use config::schema::{action::FOLLOW, condition::*, effect::*, trigger::*};
use config::{Phrase, marked, phrase};

const LUA_CALLS: [&str; 2] = ["hl.gesture", "hl.plugin.hyprgrass."];
const OF_HYPRGRASS: [&str; 5] = ["swipe:", "edge:", "tap:", "longpress:", "pinch:"];
/// Each with the direction that leads away from it.
const EDGES: [(&str, &str, &str); 4] =
    [("left", "left", "right"), ("right", "right", "left"), ("up", "top", "down"), ("down", "bottom", "up")];

pub const FORMAT: Format = Format {
    program: "Hyprland",
    process: None,
    places: &["hypr/hyprland.conf"],
    has_own_file: false,
    is_telling: |text| lua_line(text).is_some() || text.lines().any(|line| Line::of(line).is_some()),
    read,
    rule: Rule::FirstOfAlike,
    dialect: Some(&DIALECT),
    parting_advice: Some(marked(
        "Hyprland goes on acting on its own gesture lines; remove those that are carried over, unless told to keep one",
    )),
};

const DIALECT: Dialect = Dialect {
    // A doubled `#` stands for one.
    without_comment: |line| match line.starts_with('#') {
        true if is_directive(line) => line.to_owned(),
        true => String::new(),
        false => {
            line.replace("##", "\0").split('#').next().unwrap_or_default().replace('\0', "#").trim_end().to_owned()
        }
    },
    definition: |line| assignment(line).and_then(|(key, value)| Some((key.strip_prefix('$')?, value))),
    inclusion: |line| assignment(line).filter(|(key, _)| *key == "source").map(|(_, path)| path),
};

/// Such a comment switches the lines after it on or off.
fn is_directive(comment: &str) -> bool {
    let mut words = comment.trim_start_matches('#').split_whitespace();
    words.next() == Some("hyprlang") && matches!(words.next(), Some("if" | "endif"))
}

fn assignment(line: &str) -> Option<(&str, &str)> {
    line.split_once('=').map(|(key, value)| (key.trim(), value.trim()))
}

fn lua_line(text: &str) -> Option<usize> {
    text.lines().position(|line| LUA_CALLS.iter().any(|call| line.starts_with(call)))
}

/// A line that binds a gesture, with what follows its `=`.
enum Line<'a> {
    Gesture(&'a str),
    HyprgrassGesture(&'a str),
    HyprgrassBind { flags: String, fields: &'a str },
}

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let (key, fields) = assignment(line)?;
        let key = key.rsplit(':').next()?.to_lowercase();
        let names_gesture = fields
            .split(',')
            .nth(1)
            .is_some_and(|name| OF_HYPRGRASS.iter().any(|kind| name.trim().to_lowercase().starts_with(kind)));
        match key.as_str() {
            "gesture" | "gesturep" if fields.contains(',') => Some(Self::Gesture(fields)),
            _ if key.starts_with("hyprgrass-gesture") => Some(Self::HyprgrassGesture(fields)),
            _ => {
                let flags =
                    key.strip_prefix("hyprgrass-bind").or(key.strip_prefix("bind").filter(|_| names_gesture))?;
                Some(Self::HyprgrassBind { flags: flags.to_owned(), fields })
            }
        }
    }
}

/// Values that are parted by commas. The last may have commas of its own.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn next(&mut self) -> String {
        let (field, rest) = self.0.split_once(',').unwrap_or((self.0, ""));
        self.0 = rest;
        field.trim().to_lowercase()
    }

    /// Of a `gesture` line, whose action comes after the fingers, the direction and any options.
    fn is_unset(&self) -> bool {
        self.0
            .split(',')
            .skip(2)
            .find(|field| !field.contains(':'))
            .is_some_and(|action| action.trim().eq_ignore_ascii_case("unset"))
    }

    fn rest(self) -> &'a str {
        self.0.trim().trim_end_matches(',').trim_end()
    }
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    if let Some(index) = lua_line(text) {
        let cause =
            phrase!("a Lua config is a program, and is never run; only the older hyprland.conf can be imported");
        return Err(Report { line: index + 1, cause });
    }
    let (mut entries, mut submap, mut section_depth) = (Vec::<Entry>::new(), "reset", 0usize);
    let mut open_conditions = 0usize;
    for (number, line) in (1..).zip(text.lines()) {
        if entries.len() > crate::MOST_ENTRIES {
            break;
        }
        if is_directive(line) {
            open_conditions =
                if line.contains("endif") { open_conditions.saturating_sub(1) } else { open_conditions + 1 };
            continue;
        }
        let build = |fill: &dyn Fn(&mut Entry) -> Result<(), Refusal>| {
            Entry::build(number, line, |entry| {
                if open_conditions > 0 {
                    entry.note(phrase!("it stands under `hyprlang if`, and counts here whatever that says"));
                }
                fill(entry)
            })
        };
        match (Line::of(line), assignment(line)) {
            (Some(Line::Gesture(fields)), _) if Fields(fields).is_unset() => {
                let unset = build(&|entry| on_touchpad(entry, Fields(fields))).trigger();
                let earlier = entries
                    .iter_mut()
                    .rev()
                    .take(MOST_UNSET)
                    .find(|entry| entry.is_carried() && entry.trigger() == unset);
                earlier.into_iter().for_each(|entry| entry.refuse(phrase!("a later line unsets it")));
            }
            (Some(Line::Gesture(fields)), _) => entries.push(build(&|entry| on_touchpad(entry, Fields(fields)))),
            (Some(Line::HyprgrassGesture(fields)), _) => entries.push(build(&|entry| on_screen(entry, Fields(fields)))),
            (Some(Line::HyprgrassBind { flags, fields }), _) => entries.push(build(&|entry| match submap {
                "reset" => bind(entry, &flags, Fields(fields)),
                _ => Err(phrase!("it is for Hyprland's submap \"{submap}\", of which we know nothing", submap)),
            })),
            (None, Some(("submap", name))) => submap = name,
            (None, Some((key, _))) if section_depth > 0 || is_about_gestures(key) => {
                entries.push(setting(number, line, key));
            }
            (None, _) if line.ends_with('{') && (section_depth > 0 || is_about_gestures(line)) => section_depth += 1,
            (None, _) if line == "}" => section_depth = section_depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(entries)
}

/// An `unset` looks back over so many entries.
const MOST_UNSET: usize = 20;

fn is_about_gestures(section: &str) -> bool {
    section.contains("gestures") || section.starts_with("hyprgrass-")
}

fn setting(number: usize, line: &str, key: &str) -> Entry {
    let advice = match key.rsplit(':').next().unwrap_or(key) {
        "sensitivity" | "edge_margin" | "long_press_delay" => Phrase::of(SENSITIVITY_ADVICE),
        key if key.starts_with("workspace_swipe") => {
            return Entry::advice(
                number,
                line,
                phrase!("\"{key}\" stays Hyprland's own; our slide is follow = \"workspaces\"", key),
            );
        }
        key => phrase!("we have no setting like \"{key}\"", key),
    };
    Entry::setting(number, line, advice)
}

fn direction(word: &str) -> Result<Option<&'static str>, Refusal> {
    Ok(Some(match word {
        "swipe" => return Ok(None),
        "l" | "left" => "left",
        "r" | "right" => "right",
        "u" | "up" | "t" | "top" => "up",
        "d" | "down" | "b" | "bottom" => "down",
        "lu" | "ul" => "up-left",
        "ru" | "ur" => "up-right",
        "ld" | "dl" => "down-left",
        "rd" | "dr" => "down-right",
        "horizontal" | "horiz" => "horizontal",
        "vertical" | "vert" => "vertical",
        _ => return Err(phrase!("Hyprland has no direction \"{word}\"", word)),
    }))
}

/// Hyprland's "in" is a zoom in, for which the fingers spread.
fn motion(word: &str) -> Result<(&'static str, Option<&'static str>), Refusal> {
    Ok(match word {
        "pinch" => ("pinch", None),
        "pinchin" | "zoomin" => ("pinch", Some("out")),
        "pinchout" | "zoomout" => ("pinch", Some("in")),
        _ => ("swipe", direction(word)?),
    })
}

/// Hyprland looks for the names anywhere in the text.
fn set_modifiers(entry: &mut Entry, text: &str) -> Result<(), Refusal> {
    let words = text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    entry.set_modifiers(match text.contains('$') {
        true => Err(phrase!("{name} is not defined", name = text.trim())),
        false => words
            .map(|word| {
                word.replace("mod4", "super").replace("mod1", "alt").parse::<Modifiers>().map_err(Phrase::Verbatim)
            })
            .collect(),
    })
}

fn on_touchpad(entry: &mut Entry, mut fields: Fields) -> Result<(), Refusal> {
    let (fingers, (kind, way)) = (fields.next(), motion(&fields.next())?);
    entry.set_touchpad_gesture(kind, &fingers, "touchpad")?;
    entry.set_all(way.map(|way| DIRECTION.is(way)));
    action(entry, fields)
}

fn on_screen(entry: &mut Entry, mut fields: Fields) -> Result<(), Refusal> {
    let (kind, fingers_or_edge, (moving, way)) = (fields.next(), fields.next(), motion(&fields.next())?);
    match kind.as_str() {
        "edge" => set_edge(entry, &fingers_or_edge, way)?,
        "swipe" | "pinch" | "longpress" => {
            entry.set_gesture(moving, &fingers_or_edge, "touchscreen");
            entry.set_all(way.map(|way| DIRECTION.is(way)));
            entry.set_all((kind == "longpress").then(|| AFTER_HOLD.is(true)));
        }
        _ => return Err(phrase!("hyprgrass has no gesture \"{kind}\"", kind)),
    }
    action(entry, fields)
}

fn set_edge(entry: &mut Entry, from: &str, way: Option<&str>) -> Result<(), Refusal> {
    let from = direction(from)?;
    let &(_, edge, inward) =
        EDGES.iter().find(|(side, ..)| Some(*side) == from).ok_or(phrase!("there is no such edge"))?;
    let is_inward = way.is_none_or(|way| way == inward);
    entry.set_gesture(if is_inward { "edge" } else { "swipe" }, "1", "touchscreen");
    entry.set(EDGE.is(edge));
    entry.set_all(way.filter(|_| !is_inward).map(|way| DIRECTION.is(way)));
    Ok(())
}

/// The options and the action of a `gesture` line.
fn action(entry: &mut Entry, mut fields: Fields) -> Result<(), Refusal> {
    let mut name = fields.next();
    while let Some((option, value)) = name.split_once(':') {
        match option.trim() {
            "mod" => set_modifiers(entry, value)?,
            other => entry.note(phrase!("\"{other}\" is left out", other)),
        }
        name = fields.next();
    }
    let followed = match name.as_str() {
        "workspace" => {
            entry.note(phrase!("keep one such line for three or four fingers in Hyprland's config, for we slide the workspaces through it"));
            "workspaces"
        }
        "move" => "window",
        "resize" => "window-size",
        _ => {
            entry.set_at_lift();
            return match name.as_str() {
                "dispatcher" => dispatch(entry, &fields.next(), fields.rest()),
                "close" => dispatch(entry, "killactive", ""),
                "special" => dispatch(entry, "togglespecialworkspace", fields.rest()),
                "fullscreen" => dispatch(entry, "fullscreen", if fields.next() == "maximize" { "1" } else { "0" }),
                "float" => match fields.next().as_str() {
                    "float" => dispatch(entry, "setfloating", ""),
                    "tile" => dispatch(entry, "settiled", ""),
                    _ => dispatch(entry, "togglefloating", ""),
                },
                _ => Err(phrase!("we have no action like \"{name}\"", name)),
            };
        }
    };
    entry.set(FOLLOW.is(followed));
    Ok(())
}

fn bind(entry: &mut Entry, flags: &str, mut fields: Fields) -> Result<(), Refusal> {
    let (modifiers, gesture) = (fields.next(), fields.next());
    let parts: Vec<_> = gesture.split(':').map(str::trim).collect();
    match parts[..] {
        ["edge", from, way] => set_edge(entry, from, direction(way)?)?,
        ["swipe", fingers, way] => {
            entry.set_gesture("swipe", fingers, "touchscreen");
            entry.set_all(direction(way)?.map(|way| DIRECTION.is(way)));
        }
        ["pinch", fingers, way @ ("i" | "o")] => {
            entry.set_gesture("pinch", fingers, "touchscreen");
            entry.set(DIRECTION.is(if way == "i" { "in" } else { "out" }));
            entry.note(phrase!("\"i\" is taken to close the fingers; if yours spread for it, swap in and out"));
        }
        ["tap", fingers] => entry.set_gesture("tap", fingers, "touchscreen"),
        ["longpress", fingers] => entry.set_gesture("hold", fingers, "touchscreen"),
        _ => return Err(phrase!("hyprgrass has no gesture \"{gesture}\"", gesture)),
    }
    set_modifiers(entry, &modifiers)?;
    if flags.contains('l') {
        entry.note(phrase!("on the lock screen only the system's config counts, with on_lock_screen = true"));
    }
    if flags.contains('d') {
        fields.next();
    }
    let dispatcher = fields.next();
    if flags.contains('m') {
        let followed = if dispatcher.starts_with("resizewindow") { "window-size" } else { "window" };
        entry.set_all([FOLLOW.is(followed), WINDOW.is("under-fingers")]);
        return Ok(());
    }
    if parts.len() == 3 {
        entry.set_at_lift();
    }
    dispatch(entry, &dispatcher, fields.rest())
}

/// Only where ours does just the same does a dispatcher become a `desktop` action.
fn dispatch(entry: &mut Entry, dispatcher: &str, argument: &str) -> Result<(), Refusal> {
    let action = match (dispatcher, argument) {
        ("", _) => return Err(phrase!("the dispatcher is missing")),
        // Rules for the new window stand in brackets.
        ("exec" | "execr", line) if !line.starts_with('[') => {
            return xdotool::or_shell(line).map(|ours| entry.set_all(ours));
        }
        ("killactive", _) => "close-window",
        ("workspace", "r+1") => "next-workspace",
        ("workspace", "r-1") => "previous-workspace",
        ("movetoworkspace", "r+1") => "move-to-next-workspace",
        ("movetoworkspace", "r-1") => "move-to-previous-workspace",
        ("fullscreen", "" | "0") => "fullscreen",
        ("fullscreen", "1") => "maximise",
        _ => {
            let order = format!("{dispatcher} {argument}");
            entry.set(COMMAND.is(&["hyprctl", "dispatch", order.trim()][..]));
            return Ok(());
        }
    };
    entry.set(DESKTOP.is(action));
    Ok(())
}
