//! The `bindgesture` lines of sway's config.

use super::{Format, first_word};
use crate::Report;
use crate::entry::{Entry, Refusal};
use crate::includes::Dialect;
use crate::overlaps::Rule;
use crate::xdotool;
use config::schema::{binding::OFF, effect::*, trigger::*};
use config::{marked, phrase};

const KEYWORDS: [&str; 2] = ["bindgesture", "unbindgesture"];

pub const FORMAT: Format = Format {
    program: "sway",
    process: None,
    places: &["~/.sway/config", "sway/config"],
    has_own_file: false,
    is_telling: |text| text.lines().any(|line| first_word(line).0.eq_ignore_ascii_case(KEYWORDS[0])),
    read,
    rule: Rule::LastOfAlike,
    dialect: Some(&DIALECT),
    parting_advice: Some(marked(
        "sway goes on acting on its own bindgesture lines; remove those that are carried over",
    )),
};

const DIALECT: Dialect = Dialect {
    without_comment: |line| if line.starts_with('#') { String::new() } else { line.trim_end().to_owned() },
    definition: |line| {
        let (keyword, rest) = first_word(line);
        let (name, value) = first_word(rest);
        Some((name.strip_prefix('$').filter(|_| keyword.eq_ignore_ascii_case("set"))?, value))
    },
    inclusion: |line| {
        Some(first_word(line)).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("include")).map(|(_, path)| path)
    },
};

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    // The words before a brace go before each line of its block.
    let (mut blocks, mut entries) = (Vec::<&str>::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(heading) = line.strip_suffix('{') {
            blocks.push(heading.trim());
        } else if line == "}" {
            blocks.pop();
        } else if entries.len() <= crate::MOST_ENTRIES {
            let heading = blocks.last().copied().filter(is_of_gestures);
            let whole = heading.map_or(line.to_owned(), |heading| format!("{heading} {line}"));
            let (mode, command) = match in_mode(&whole) {
                Some((name, command)) => (Some(name), command),
                None => (blocks.first().and_then(|heading| Some(in_mode(heading)?.0)), &*whole),
            };
            entries.extend(is_of_gestures(&command).then(|| {
                Entry::build(number, &whole, |entry| match mode.filter(|name| name.trim_matches('"') != "default") {
                    Some(name) => Err(phrase!("it is for sway's mode {name}, of which we know nothing", name)),
                    None => binding(entry, command),
                })
            }));
        }
    }
    Ok(entries)
}

fn is_of_gestures(text: &&str) -> bool {
    KEYWORDS.iter().any(|keyword| first_word(text).0.eq_ignore_ascii_case(keyword))
}

/// The name of the mode that a line is for, and the rest of the line.
fn in_mode(line: &str) -> Option<(&str, &str)> {
    let (_, rest) = Some(first_word(line)).filter(|(keyword, _)| *keyword == "mode")?;
    let rest = rest.trim_start_matches("--pango_markup").trim_start();
    let quoted = rest.strip_prefix('"').and_then(|inside| inside.find('"')).map(|length| rest.split_at(length + 2));
    Some(quoted.map_or(first_word(rest), |(name, command)| (name, command.trim_start())))
}

fn binding(entry: &mut Entry, line: &str) -> Result<(), Refusal> {
    let (keyword, mut rest) = first_word(line);
    let mut device = "touchpad".to_owned();
    while rest.starts_with("--") {
        let flag;
        (flag, rest) = first_word(rest);
        match flag.split_once('=') {
            Some(("--input-device", identifier)) => device = device_pattern(identifier),
            _ if flag == "--exact" => entry.remark("--exact: a slanting swipe counts as the nearest one that is bound"),
            _ if flag == "--no-warn" => {}
            _ => return Err(phrase!("sway has no flag {flag}", flag)),
        }
    }
    let (description, command) = first_word(rest);
    gesture(entry, &description.to_lowercase(), &device)?;
    if keyword.eq_ignore_ascii_case("unbindgesture") || first_word(command).0 == "nop" {
        entry.set(OFF.is(true));
        return Ok(());
    }
    entry.set_at_lift();
    action(entry, command)
}

/// An identifier is the vendor, the product and the name, with `_` for each space.
fn device_pattern(identifier: &str) -> String {
    match identifier.trim_matches(['"', '\'']).splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, _, name] => name.replace('_', "?"),
        _ => "touchpad".to_owned(),
    }
}

fn gesture(entry: &mut Entry, description: &str, device: &str) -> Result<(), Refusal> {
    let mut parts = description.split(':').peekable();
    let kind = parts.next().unwrap_or_default();
    let fingers =
        parts.next_if(|part| part.chars().all(|digit| digit.is_ascii_digit())).filter(|count| !count.is_empty());
    let mut ways: Vec<_> = parts.flat_map(|part| part.split('+')).collect();
    ways.sort_by_key(|way| !["up", "down"].contains(way));
    let (kind, direction, any_fingers) = match (kind, &ways[..]) {
        ("hold", []) => ("hold", None, "any"),
        ("swipe", []) => ("swipe", None, "3+"),
        ("swipe", ways) => ("swipe", Some(ways.join("-")), "3+"),
        ("pinch", []) => ("pinch", None, "2+"),
        ("pinch", [way @ ("inward" | "outward")]) => ("pinch", Some(way.replace("ward", "")), "2+"),
        ("pinch", [way @ ("clockwise" | "counterclockwise")]) => ("rotate", Some((*way).to_owned()), "2+"),
        ("pinch", _) => return Err(phrase!("a pinch here goes in or out, and does not travel or turn as well")),
        _ => return Err(phrase!("sway has no gesture \"{description}\"", description)),
    };
    entry.set_touchpad_gesture(kind, fingers.unwrap_or(any_fingers), device)?;
    entry.set_all(direction.map(|direction| DIRECTION.is(&*direction)));
    Ok(())
}

/// Whether a `;` or a `,` outside quotes begins another of sway's commands.
fn is_chained(command: &str) -> bool {
    let mut quote = None;
    command.chars().any(|character| {
        match quote {
            None if matches!(character, '"' | '\'') => quote = Some(character),
            Some(opening) if opening == character => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(character, ';' | ',')
    })
}

fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote));
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}

/// Only where ours does just the same does a command become a `desktop` action.
fn action(entry: &mut Entry, command: &str) -> Result<(), Refusal> {
    let command = unquoted(command);
    match first_word(command) {
        ("", _) => return Err(phrase!("the command is missing")),
        ("exec", line) if !is_chained(line) => {
            entry.set_all(xdotool::or_shell(unquoted(line.trim_start_matches("--no-startup-id").trim()))?);
        }
        ("kill", "") => entry.set(DESKTOP.is("close-window")),
        ("fullscreen", "" | "toggle") => entry.set(DESKTOP.is("fullscreen")),
        _ => entry.set(COMMAND.is(&["swaymsg", "--", command][..])),
    }
    Ok(())
}
