//! The `xdotool` commands that we can do ourselves, on Wayland too.

use crate::x_names;
use config::editor::Setting;
use config::keys::Chord;
use config::phrase;
use config::schema::action::HOLD_KEYS;
use config::schema::click::CLICKS;
use config::schema::effect::{BUTTON, KEYS, SHELL};

/// One call can chain commands. Those that end the list here are names of keys too.
const COMMANDS: [&str; 10] =
    ["key", "keydown", "keyup", "click", "mousedown", "mouseup", "sleep", "search", "type", "help"];

/// A command with its arguments.
pub type Step = (String, Vec<String>);

/// xdotool presses Shift for a capital letter.
pub fn chord(keysyms: &str) -> Option<String> {
    let mut keys: Vec<_> = keysyms.split('+').map(x_names::key).collect();
    let is_capital = |key: &&str| key.chars().count() == 1 && key.chars().all(char::is_uppercase);
    if let Some(capital) = keys.iter().position(is_capital)
        && !keys.iter().any(|key| key.to_lowercase().starts_with("shift"))
    {
        keys.insert(capital, "shift");
    }
    Some(keys.join("+")).filter(|chord| chord.parse::<Chord>().is_ok())
}

fn steps(words: &[String]) -> Option<Vec<Step>> {
    let (program, rest) = words.split_first()?;
    let mut steps: Vec<Step> = Vec::new();
    for word in rest.iter().filter(|word| *word != "--clearmodifiers") {
        match steps.last_mut() {
            Some((_, arguments)) if !COMMANDS.contains(&word.as_str()) => arguments.push(word.clone()),
            _ => steps.push((word.to_lowercase(), Vec::new())),
        }
    }
    program.rsplit('/').next()?.eq_ignore_ascii_case("xdotool").then_some(steps)
}

/// The steps of a shell line that is one plain call of xdotool.
pub fn steps_of_line(line: &str) -> Option<Vec<Step>> {
    let call = line.trim().trim_end_matches([';', '&']);
    if call.contains([';', '&', '|', '<', '>', '$', '`', '(', '\n']) {
        return None;
    }
    steps(&shlex::split(call)?)
}

fn chords(arguments: &[String]) -> Option<Vec<String>> {
    arguments.iter().map(|keysyms| chord(keysyms)).collect::<Option<Vec<_>>>().filter(|chords| !chords.is_empty())
}

fn keys(chords: &[String]) -> Setting {
    if let [only] = chords { KEYS.is(only.as_str()) } else { KEYS.is(chords) }
}

fn struck(steps: &[Step]) -> Option<Vec<String>> {
    let each = steps.iter().map(|(command, arguments)| if command == "key" { chords(arguments) } else { None });
    Some(each.collect::<Option<Vec<_>>>()?.concat()).filter(|chords| !chords.is_empty())
}

fn action(steps: &[Step]) -> Option<Vec<Setting>> {
    match steps {
        [(click, arguments)] if click == "click" => match &arguments[..] {
            [number] => Some(vec![x_names::click(number).ok()?]),
            [option, count, number] if option == "--repeat" => {
                let count = count.parse::<u8>().ok().filter(|count| (1..=5).contains(count))?;
                Some(vec![BUTTON.is(x_names::button_name(number)?), CLICKS.is(f32::from(count))])
            }
            _ => None,
        },
        [(down, held), between @ .., (up, released)] if down == "keydown" && up == "keyup" && held == released => {
            let held = chords(held)?.join("+");
            match (struck(between), between) {
                (Some(chords), _) => {
                    Some(vec![keys(&chords.iter().map(|chord| format!("{held}+{chord}")).collect::<Vec<_>>())])
                }
                (None, [_]) => Some([action(between)?, vec![HOLD_KEYS.is(&*held)]].concat()),
                _ => None,
            }
        }
        _ => Some(vec![keys(&struck(steps)?)]),
    }
}

/// What a command that is run without a shell does, if we can do it ourselves.
pub fn native(words: &[String]) -> Option<Vec<Setting>> {
    action(&steps(words)?)
}

/// What a shell line does, by ourselves where we can.
pub fn or_shell(line: &str) -> Result<Vec<Setting>, crate::entry::Refusal> {
    if line.trim().is_empty() {
        return Err(phrase!("its command is empty"));
    }
    Ok(steps_of_line(line).and_then(|steps| action(&steps)).unwrap_or_else(|| vec![SHELL.is(line.trim())]))
}
