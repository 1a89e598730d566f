//! Where the characters are on the user's keyboard.

use super::{Key, KeyCode};
use std::collections::BTreeMap;

/// The first code of each row of the US layout, and the row's characters without and with Shift.
const US_ROWS: [(u16, &str, &str); 4] = [
    (2, "1234567890-=", "!@#$%^&*()_+"),
    (16, "qwertyuiop[]", "QWERTYUIOP{}"),
    (30, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (43, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
];

/// A key, and its level: bit 0 is Shift and bit 1 AltGr.
pub type KeyPosition = (u16, u8);

/// Characters that it does not list are where the US layout has them, as shortcuts are on a Cyrillic keyboard.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Layout(pub BTreeMap<char, KeyPosition>);

impl Layout {
    /// `character` gives that of an XKB keycode at a level. A character goes where it needs the fewest modifiers.
    pub fn from_xkb(character: impl Fn(u8, u8) -> Option<char>) -> Self {
        const XKB_OFFSET: u8 = 8;
        // The main block and the extra keys of European and Asian keyboards, but not the keypad.
        let codes = || (2..=53).chain([86, 89, 124]);
        let mut places = BTreeMap::new();
        for (level, code) in (0..4).flat_map(|level| codes().map(move |code| (level, code))) {
            if let Some(character) = character(code + XKB_OFFSET, level).filter(|character| !character.is_control()) {
                places.entry(character).or_insert((code.into(), level));
            }
        }
        Self(places)
    }

    /// The keys to press, modifiers first. None for a character that the keyboard lacks.
    pub fn codes(&self, key: Key) -> impl Iterator<Item = KeyCode> + use<> {
        let place = match key {
            Key::Physical(code) => Some((code.0, 0)),
            Key::Character(character) => self.0.get(&character).copied().or_else(|| us_place(character)),
        };
        place.into_iter().flat_map(|(code, level)| {
            [
                (level & 1 != 0).then_some(KeyCode::KEY_LEFTSHIFT),
                (level & 2 != 0).then_some(KeyCode::KEY_RIGHTALT),
                Some(KeyCode(code)),
            ]
            .into_iter()
            .flatten()
        })
    }
}

fn us_place(character: char) -> Option<KeyPosition> {
    US_ROWS.iter().find_map(|&(first, plain, shifted)| {
        let on = |row: &str, level| row.find(character).map(|index| (first + index as u16, level));
        on(plain, 0).or_else(|| on(shifted, 1))
    })
}
