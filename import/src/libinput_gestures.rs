//! `libinput-gestures.conf`.

use super::draft::Entry;
use super::xdotool;
use config::ConfigError;
use config::schema::{action::*, effect::*, trigger::*};
use text::{fold, unknown};

type Motions = &'static [(&'static str, &'static str)];

const KEYWORDS: [&str; 4] = ["gesture", "device", "swipe_threshold", "timeout"];
/// Each kind with the fingers that libinput reports it for, and its motions with our words for them.
const KINDS: [(&str, &str, Motions); 3] = [
    (
        "swipe",
        "3+",
        &[
            ("up", "up"),
            ("down", "down"),
            ("left", "left"),
            ("right", "right"),
            ("left_up", "up-left"),
            ("left_down", "down-left"),
            ("right_up", "up-right"),
            ("right_down", "down-right"),
        ],
    ),
    ("pinch", "2+", &[("in", "in"), ("out", "out"), ("clockwise", "clockwise"), ("anticlockwise", "counterclockwise")]),
    ("hold", "any", &[("on", "")]),
];

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

pub fn read(text: &str) -> Result<Vec<Entry>, ConfigError> {
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let keyed = lines.map(|(number, line)| {
        (number, line, first_word(line).0.trim_end_matches(':').to_lowercase(), first_word(line).1)
    });
    let named = keyed.clone().filter(|(.., keyword, _)| keyword == "device").map(|(.., name)| name).last();
    let device = named.filter(|name| !name.eq_ignore_ascii_case("all") && !name.starts_with('/')).unwrap_or("touchpad");
    let mut entries = Vec::new();
    for (line, original, keyword, rest) in keyed.take(super::MOST_ENTRIES + 1) {
        match keyword.as_str() {
            "gesture" => entries
                .push(gesture(Entry::new(line, original), rest, device).map_err(|cause| ConfigError { line, cause })?),
            "device" if !rest.starts_with('/') => {}
            "device" => {
                entries.push(Entry::build(line, original, |_| Err("we choose devices by name, not by path".into())));
            }
            "swipe_threshold" => {
                entries.push(Entry::build(line, original, |_| Err("set swipe_mm under [thresholds] instead".into())));
            }
            "timeout" => entries.push(Entry::build(line, original, |_| {
                Err("we have no time limit; a gesture is cancelled by going back".into())
            })),
            _ => return Err(ConfigError { line, cause: unknown("keyword", &keyword, &KEYWORDS) }),
        }
    }
    Ok(entries)
}

fn gesture(mut entry: Entry, text: &str, device: &str) -> Result<Entry, String> {
    let (kind, text) = first_word(text);
    let (motion, text) = first_word(text);
    let (motion, seconds) = motion.split_once('+').unwrap_or((motion, ""));
    let &(kind, any_fingers, motions) = KINDS
        .iter()
        .find(|known| known.0 == fold(kind))
        .ok_or_else(|| unknown("gesture", kind, &KINDS.map(|known| known.0)))?;
    let names: Vec<_> = motions.iter().map(|known| known.0).collect();
    let &(_, direction) =
        motions.iter().find(|known| fold(known.0) == fold(motion)).ok_or_else(|| unknown("motion", motion, &names))?;
    let (fingers, command) =
        Some(first_word(text)).filter(|(count, _)| count.parse::<u32>().is_ok()).unwrap_or((any_fingers, text));
    // To the original, a "#" is part of the command and not a comment.
    let words = shlex::split(&command.replace(" #", " \\#")).ok_or("a quotation mark in the command is not closed")?;
    let program = words.first().ok_or("the command is missing")?;

    if !seconds.is_empty() {
        entry.refuse("all holds take the same time, touchpad_hold_ms under [thresholds]");
        return Ok(entry);
    }
    entry.set(GESTURE.is(if direction.ends_with("clockwise") { "rotate" } else { kind }));
    entry.set_fingers(fingers);
    if !direction.is_empty() {
        entry.set(DIRECTION.is(direction));
    }
    entry.set(DEVICE.is(device));
    entry.set(WHEN.is("lift"));
    if program.eq_ignore_ascii_case("_internal") {
        entry.set(KEYS.is(if words.iter().any(|word| word == "ws_down") { "super+pageup" } else { "super+pagedown" }));
        entry.refuse("changing workspace needs your desktop's own shortcut");
    } else {
        let setting = xdotool::native(&words).unwrap_or_else(|| COMMAND.is(&words[..]));
        let key = setting.key;
        entry.set(setting);
        if key == COMMAND.name && words.iter().any(|word| word.starts_with('~') || word.contains('$')) {
            entry.note("nothing expands ~ or $ in a command; use shell for that");
        }
    }

    Ok(entry)
}
