//! Keys as configs name them, and as the keyboard layout places them.

mod code;
mod layout;
mod names;

pub use code::KeyCode;
pub use layout::Layout;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// The same place on every keyboard.
    Physical(KeyCode),
    /// Wherever the layout has this character. Letters are kept in lower case and add no Shift.
    Character(char),
}

/// Keys that go down in order and come up in reverse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chord {
    pub keys: Vec<Key>,
    spelling: String,
}

const LONGEST_CHORD: usize = 8;

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let spelling: String = text.split('+').map(str::trim).collect::<Vec<_>>().join("+");
        // In "ctrl++" the last plus is a key.
        let spelled_out = match spelling.strip_suffix('+') {
            Some(rest) if rest.is_empty() || rest.ends_with('+') => format!("{rest}plus"),
            _ => spelling.clone(),
        };
        if spelled_out.split('+').any(str::is_empty) {
            return Err(format!("a key is missing in \"{text}\""));
        }
        let keys = spelled_out.to_lowercase().split('+').map(names::key).collect::<Result<Vec<_>, _>>();
        let keys = keys.map_err(|cause| match dashed_chord(text) {
            Some(meant) => format!("unknown key \"{text}\"; join keys with +, as in \"{meant}\""),
            None => cause,
        })?;
        if keys.len() > LONGEST_CHORD {
            return Err(format!("a chord has at most {LONGEST_CHORD} keys"));
        }
        Ok(Self { keys, spelling })
    }
}

/// The chord that is meant if a modifier and further keys are joined by dashes or spaces, as in `ctrl-z`.
pub fn dashed_chord(text: &str) -> Option<String> {
    const MODIFIERS: [&str; 7] = ["ctrl", "control", "alt", "shift", "super", "meta", "win"];
    let words: Vec<_> = text.split(['-', '+', ' ']).filter(|word| !word.is_empty()).collect();
    let (last, modifiers) = words.split_last()?;
    let is_dashed = text.split('+').any(|part| part.trim().contains(['-', ' ']) && part.trim() != "-");
    let are_modifiers =
        !modifiers.is_empty() && modifiers.iter().all(|word| MODIFIERS.contains(&&*word.to_lowercase()));
    (is_dashed && are_modifiers && names::key(&last.to_lowercase()).is_ok()).then(|| words.join("+"))
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelling)
    }
}

/// The codes that are keys and not buttons.
const KEYBOARD: [Range<u16>; 3] = [1..0x100, 0x160..0x220, 0x230..0x2c0];

pub fn keyboard_codes() -> impl Iterator<Item = KeyCode> {
    KEYBOARD.into_iter().flatten().map(KeyCode)
}

fn is_on_keyboard(code: KeyCode) -> bool {
    KEYBOARD.iter().any(|range| range.contains(&code.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(chord: &str) -> String {
        let keys = chord.parse::<Chord>().unwrap().keys;
        keys.iter()
            .flat_map(|&key| Layout::default().codes(key))
            .map(|code| format!("{code} "))
            .collect::<String>()
            .replace("KEY_", "")
    }

    #[test]
    fn every_spelling_reaches_the_same_keys() {
        for chord in
            ["super+pagedown", "KEY_LEFTMETA+KEY_PAGEDOWN", " Super_L + Page_Down ", "WIN+Next", "meta+page down"]
        {
            assert_eq!(codes(chord), "LEFTMETA PAGEDOWN ", "{chord}");
        }
        assert_eq!(codes("Ctrl+Z"), "LEFTCTRL Z ");
        assert_eq!(codes("ctrl++"), "LEFTCTRL LEFTSHIFT EQUAL ");
        assert_eq!(codes("XF86AudioRaiseVolume+KP_Add+Print+Menu"), "VOLUMEUP KPPLUS SYSRQ COMPOSE ");
    }

    #[test]
    fn mistakes_are_named() {
        assert_eq!("ctrl+pagedwn".parse::<Chord>().unwrap_err(), "unknown key \"pagedwn\"; did you mean \"pagedown\"?");
        assert_eq!("ctrl+".parse::<Chord>().unwrap_err(), "a key is missing in \"ctrl+\"");
        assert!("BTN_LEFT".parse::<Chord>().is_err());
    }
}
