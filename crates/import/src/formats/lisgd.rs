//! lisgd's command line, in whichever script starts it.

use super::{Format, SENSITIVITY_ADVICE};
use crate::Report;
use crate::entry::{Entry, MM_PER_PIXEL, Refusal};
use crate::overlaps::Rule;
use crate::shell_words::{self, Word};
use crate::xdotool;
use config::editor::Value;
use config::schema::{condition::MIN_MM, trigger::*};
use config::{Phrase, phrase};

const DIRECTIONS: [(&str, &str); 8] = [
    ("LR", "right"),
    ("RL", "left"),
    ("DU", "up"),
    ("UD", "down"),
    ("DLUR", "up-right"),
    ("DRUL", "up-left"),
    ("URDL", "down-left"),
    ("ULDR", "down-right"),
];
/// Each edge's letter, our name for it, and the direction that leads to it.
const EDGES: [(char, &str, &str); 4] =
    [('L', "left", "left"), ('R', "right", "right"), ('T', "top", "up"), ('B', "bottom", "down")];
/// The shares of the screen that stand for its corners, for its edges, and for where a swipe to an edge begins.
const CORNER: f32 = 0.1;
const BORDER: f32 = 0.04;
const NEAR_EDGE: f32 = 0.3;
const USUAL_PRESSED_PIXELS: f32 = 60.0;

pub const FORMAT: Format = Format {
    program: "lisgd",
    process: Some("lisgd"),
    places: &[
        "sxmo/hooks/sxmo_hook_lisgdstart.sh",
        "systemd/user/lisgd.service",
        "lisgd/config",
        "lisgd/lisgd.sh",
        "~/.local/bin/lisgd.sh",
        "sway/config",
        "hypr/hyprland.conf",
        "~/.xinitrc",
        "~/.xprofile",
    ],
    has_own_file: false,
    is_telling,
    read,
    rule: Rule::First,
    dialect: None,
    parting_advice: None,
};

fn is_telling(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let words: Vec<_> = lines.flat_map(str::split_whitespace).collect();
    words.windows(2).any(|pair| pair[0] == "-g" && is_gesture(pair[1].trim_start_matches(['"', '\''])))
}

fn is_gesture(text: &str) -> bool {
    text.split_once(',')
        .is_some_and(|(fingers, rest)| fingers.parse::<u8>().is_ok() && rest.starts_with(char::is_alphabetic))
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    let words = shell_words::read(text)?;
    let from_program = &words[words.iter().position(|word| word.text.contains("lisgd")).unwrap_or(0)..];
    let values =
        |option: &'static str| from_program.windows(2).filter(move |pair| pair[0].text == option).map(|pair| &pair[1]);
    let pixels = values("-T").find_map(|word| word.text.parse::<u16>().ok()).map_or(USUAL_PRESSED_PIXELS, f32::from);
    let mut entries: Vec<_> = (words.windows(2))
        .filter(|pair| pair[0].text == "-g" && is_gesture(&pair[1].text))
        .take(crate::MOST_ENTRIES + 1)
        .map(|pair| Entry::build(pair[1].line, &pair[1].text, |entry| gesture(entry, &pair[1], pixels * MM_PER_PIXEL)))
        .collect();
    if entries.is_empty() {
        return Err(Report {
            line: 1,
            cause: phrase!("lisgd's -g options are inside another command's quotes; put them in a file of their own"),
        });
    }
    crate::reversals::join(&mut entries);
    for (option, advice) in [
        ("-t", Phrase::of(SENSITIVITY_ADVICE)),
        ("-o", phrase!("we follow the screen, or a [[device]] table's rotation")),
    ] {
        let given = values(option).find(|word| word.text.parse::<u16>().is_ok_and(|number| number > 0));
        entries.extend(given.map(|word| Entry::setting(word.line, &format!("{option} {}", word.text), advice)));
    }
    let only_device = phrase!("the bindings are for every touchscreen; a binding's device can name one");
    entries
        .extend(values("-d").next().map(|word| Entry::setting(word.line, &format!("-d {}", word.text), only_device)));
    Ok(entries)
}

/// Takes the next field off, if it is one of these. Older releases have fewer fields.
fn field<'a>(rest: &mut &'a str, known: &[&str]) -> Option<&'a str> {
    let (first, others) = rest.split_once(',').filter(|(first, _)| known.contains(first))?;
    *rest = others;
    Some(first)
}

fn gesture(entry: &mut Entry, word: &Word, stride_mm: f32) -> Result<(), Refusal> {
    let (fingers, mut rest) = word.text.split_once(',').unwrap_or_default();
    let way = field(&mut rest, &DIRECTIONS.map(|(theirs, _)| theirs));
    let (_, direction) =
        DIRECTIONS.into_iter().find(|(theirs, _)| Some(*theirs) == way).ok_or(phrase!("its direction is unknown"))?;
    let edge = field(&mut rest, &["*", "N", "L", "R", "T", "B", "TL", "TR", "BL", "BR", ""]);
    let distance = field(&mut rest, &["*", "S", "M", "L", ""]);
    let mode = field(&mut rest, &["R", "P", ""]);
    entry.set_gesture("swipe", fingers, "touchscreen");
    entry.set(DIRECTION.is(direction));
    if let Some(long) = distance.filter(|distance| ["M", "L"].contains(distance)) {
        entry.set(MIN_MM.is(if long == "L" { 100.0 } else { 50.0 }));
        entry.note(phrase!("min_mm stands for lisgd's share of the screen; fit it to yours"));
    }
    // A refused entry is still filled in, so that the user can take its comment marks off.
    let placed = place(entry, edge.unwrap_or("*"), direction);
    if let Some(unknown) = &word.unknown {
        return Err(phrase!("only running the script would tell what {unknown} is", unknown));
    }
    entry.set_all(xdotool::or_shell(rest)?);
    if rest.contains(',') {
        entry.note(phrase!("lisgd ran the command only as far as its first comma, and we run all of it"));
    }
    match mode {
        Some("P") => entry.set_repeating("swipe", stride_mm),
        _ => entry.set_at_lift(),
    }
    placed
}

/// To lisgd a swipe is at an edge if it begins or ends there. We know only where it begins.
fn place(entry: &mut Entry, edge: &str, direction: &str) -> Result<(), Refusal> {
    let sides: Vec<_> = EDGES.into_iter().filter(|(letter, ..)| edge.contains(*letter)).collect();
    let area = |share: f32| {
        let from = |letter| if edge.contains(letter) { 1.0 - share } else { 0.0 };
        let to = |letter| if edge.contains(letter) { share } else { 1.0 };
        [from('R'), from('B'), to('L'), to('T')]
    };
    let mut set_area = |bounds: [f32; 4]| entry.set(AREA.is(Value::List(bounds.map(Value::Number).into())));
    match sides[..] {
        [] if edge == "N" => set_area([BORDER, BORDER, 1.0 - BORDER, 1.0 - BORDER]),
        [] => {}
        _ if sides.iter().any(|(.., outwards)| direction.contains(outwards)) => {
            set_area(area(NEAR_EDGE));
            return Err(phrase!("it is for a swipe that ends at an edge, and we go by where one begins"));
        }
        [(_, side, _)] => entry.set(EDGE.is(side)),
        _ => set_area(area(CORNER)),
    }
    Ok(())
}
