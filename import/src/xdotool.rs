//! X's button numbers, and the `xdotool` commands that we can do ourselves, on Wayland too.

use config::editor::Setting;
use config::schema::effect::{BUTTON, KEYS, WHEEL};

pub fn button(number: &str) -> Result<Setting, String> {
    let known = match number.trim().parse::<usize>() {
        Ok(number @ 1..=3) => BUTTON.is(["left", "middle", "right"][number - 1]),
        Ok(number @ 4..=7) => WHEEL.is(["up", "down", "left", "right"][number - 4]),
        Ok(number @ 8..=9) => BUTTON.is(["back", "forward"][number - 8]),
        _ => return Err(format!("there is no button \"{number}\"")),
    };
    Ok(known)
}

pub fn native(command: &[String]) -> Option<Setting> {
    let [program, verb, rest @ ..] = command else { return None };
    let arguments: Vec<_> = rest.iter().filter(|word| *word != "--clearmodifiers").collect();
    // Other options, and further commands chained on, show up as words that are no keys.
    let all_keys = !arguments.is_empty() && arguments.iter().all(|chord| chord.parse::<config::keys::Chord>().is_ok());
    match (program.rsplit('/').next()?.to_lowercase().as_str(), verb.to_lowercase().as_str(), &arguments[..]) {
        ("xdotool", "key", [chord]) if all_keys => Some(KEYS.is(chord.as_str())),
        ("xdotool", "key", chords) if all_keys => Some(KEYS.is(chords)),
        ("xdotool", "click", [number]) => button(number).ok(),
        _ => None,
    }
}
