//! `libinput-gestures.conf`.

use super::{Format, SENSITIVITY_ADVICE, SWIPE_DIRECTIONS, first_word};
use crate::Report;
use crate::entry::{Entry, Refusal};
use crate::overlaps::Rule;
use crate::xdotool;
use config::editor::Setting;
use config::schema::{effect::*, trigger::*};
use config::{Phrase, phrase};
use config::{fold, unknown};

type Motions = &'static [(&'static str, &'static str)];

const KEYWORDS: [&str; 4] = ["gesture", "device", "swipe_threshold", "timeout"];
/// Each kind with the fingers that libinput reports it for, and its motions with our words for them.
const KINDS: [(&str, &str, Motions); 3] = [
    ("swipe", "3+", SWIPE_DIRECTIONS),
    ("pinch", "2+", &[("in", "in"), ("out", "out"), ("clockwise", "clockwise"), ("anticlockwise", "counterclockwise")]),
    ("hold", "any", &[("on", "")]),
];

pub const FORMAT: Format = Format {
    program: "libinput-gestures",
    process: Some("libinput-gestures"),
    places: &["libinput-gestures.conf", "/etc/libinput-gestures.conf"],
    has_own_file: true,
    is_telling,
    read,
    rule: Rule::LastOfAlike,
    dialect: None,
    parting_advice: None,
};

fn is_telling(text: &str) -> bool {
    text.lines()
        .map(|line| first_word(line.trim()))
        .any(|(keyword, rest)| keyword.trim_end_matches(':').eq_ignore_ascii_case("gesture") && !rest.starts_with('='))
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let keyed = lines.map(|(number, line)| {
        (number, line, first_word(line).0.trim_end_matches(':').to_lowercase(), first_word(line).1)
    });
    let named = keyed.clone().filter(|(.., keyword, _)| keyword == "device").map(|(.., name)| name).last();
    let device = named.filter(|name| !name.eq_ignore_ascii_case("all") && !name.starts_with('/')).unwrap_or("touchpad");
    let mut entries = Vec::new();
    for (line, original, keyword, rest) in keyed.take(crate::MOST_ENTRIES + 1) {
        match keyword.as_str() {
            "gesture" => {
                entries.push(gesture(Entry::new(line, original), rest, device).map_err(|cause| Report { line, cause })?)
            }
            "device" if !rest.starts_with('/') => {}
            "device" => entries.push(Entry::setting(line, original, phrase!("we choose devices by name, not by path"))),
            "swipe_threshold" => entries.push(Entry::setting(line, original, Phrase::of(SENSITIVITY_ADVICE))),
            "timeout" => {
                entries.push(Entry::setting(
                    line,
                    original,
                    phrase!("we have no time limit; going back cancels a gesture"),
                ));
            }
            _ => return Err(Report { line, cause: Phrase::Verbatim(unknown("keyword", &keyword, &KEYWORDS)) }),
        }
    }
    Ok(entries)
}

fn gesture(entry: Entry, text: &str, device: &str) -> Result<Entry, Phrase> {
    let (kind, text) = first_word(text);
    let (motion, text) = first_word(text);
    let (motion, seconds) = motion.split_once('+').unwrap_or((motion, ""));
    let &(kind, any_fingers, motions) = KINDS
        .iter()
        .find(|known| known.0 == fold(kind))
        .ok_or_else(|| Phrase::Verbatim(unknown("gesture", kind, &KINDS.map(|known| known.0))))?;
    let names: Vec<_> = motions.iter().map(|known| known.0).collect();
    let &(_, direction) = motions
        .iter()
        .find(|known| fold(known.0) == fold(motion))
        .ok_or_else(|| Phrase::Verbatim(unknown("motion", motion, &names)))?;
    let (fingers, command) =
        Some(first_word(text)).filter(|(count, _)| count.parse::<u32>().is_ok()).unwrap_or((any_fingers, text));
    // To the original, a "#" is part of the command and not a comment.
    let words =
        shlex::split(&command.replace(" #", " \\#")).ok_or(phrase!("a quotation mark in the command is not closed"))?;
    let (program, arguments) = words.split_first().ok_or(phrase!("the command is missing"))?;
    Ok(entry.and(|entry| {
        if !seconds.is_empty() {
            return Err(phrase!("all holds take the same time, touchpad_hold_ms under [thresholds]"));
        }
        entry.set_touchpad_gesture(if direction.ends_with("clockwise") { "rotate" } else { kind }, fingers, device)?;
        if !direction.is_empty() {
            entry.set(DIRECTION.is(direction));
        }
        entry.set_at_lift();
        if program.eq_ignore_ascii_case("_internal") {
            return workspace(entry, arguments);
        }
        if program.starts_with('_') {
            return Err(phrase!("\"{program}\" is a command built into libinput-gestures, and no program", program));
        }
        entry.set_all(xdotool::native(&words).unwrap_or_else(|| vec![run(&words)]));
        Ok(())
    }))
}

fn workspace(entry: &mut Entry, arguments: &[String]) -> Result<(), Refusal> {
    let way = arguments.iter().map(|word| word.to_lowercase()).find(|word| word.starts_with("ws_"));
    entry.set(DESKTOP.is(match way.as_deref() {
        Some("ws_up" | "ws_left") => "next-workspace",
        Some("ws_down" | "ws_right") => "previous-workspace",
        _ => return Err(phrase!("workspaces go forwards and backwards here, and not across a grid")),
    }));
    if arguments.len() > 1 {
        entry.note(phrase!("it goes one workspace on, and the desktop decides whether that wraps around"));
    }
    Ok(())
}

/// The original expands `~` and variables in the program's name alone, which takes a shell here.
fn run(words: &[String]) -> Setting {
    let quoted = |word: &String| format!("'{}'", word.replace('\'', r"'\''"));
    match words.split_first() {
        Some((program, arguments)) if program.starts_with("~/") || program.contains('$') => {
            let path = program.replace('\\', r"\\").replace('"', "\\\"").replace('`', r"\`").replace("$(", r"\$(");
            let path = path.strip_prefix("~/").map_or_else(|| path.clone(), |rest| format!("$HOME/{rest}"));
            let line: Vec<_> = [format!("\"{path}\"")].into_iter().chain(arguments.iter().map(quoted)).collect();
            SHELL.is(&*line.join(" "))
        }
        _ => COMMAND.is(words),
    }
}
