//! The modifier keys that a binding can ask to be held.

use crate::keys::KeyCode;
use crate::{fold, unknown};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// A set, in which the left key and the right are alike. The Shell extension knows its bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modifiers(u8);

/// Each with its spellings, the usual first, and its keys. The right Alt is AltGr in most layouts.
const KNOWN: [(Modifiers, &[&str], &[u16]); 4] = [
    (Modifiers::CTRL, &["ctrl", "control"], &[29, 97]),
    (Modifiers::ALT, &["alt"], &[56]),
    (Modifiers::SHIFT, &["shift"], &[42, 54]),
    (Modifiers::SUPER, &["super", "meta", "win", "logo"], &[125, 126]),
];

impl Modifiers {
    pub const NONE: Self = Self(0);
    pub const CTRL: Self = Self(1);
    pub const ALT: Self = Self(2);
    pub const SHIFT: Self = Self(4);
    pub const SUPER: Self = Self(8);

    /// Empty for a key that is no modifier.
    pub fn of_key(code: KeyCode) -> Self {
        KNOWN.iter().filter(|(.., codes)| codes.contains(&code.0)).map(|(modifier, ..)| *modifier).collect()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<Self> for Modifiers {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        Self(sets.into_iter().fold(0, |bits, set| bits | set.0))
    }
}

impl FromStr for Modifiers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let modifier = |word: &str| {
            let known = KNOWN.iter().find(|(_, spellings, _)| spellings.contains(&&*fold(word)));
            let usual = || KNOWN.map(|(_, spellings, _)| spellings[0]);
            known.map(|(modifier, ..)| *modifier).ok_or_else(|| unknown("modifier", word.trim(), &usual()))
        };
        if fold(text) == "none" { Ok(Self::NONE) } else { text.split('+').map(modifier).collect() }
    }
}

impl fmt::Display for Modifiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let held = KNOWN.iter().filter(|(modifier, ..)| self.overlaps(*modifier));
        let names: Vec<_> = held.map(|(_, spellings, _)| spellings[0]).collect();
        if names.is_empty() { f.write_str("none") } else { f.write_str(&names.join("+")) }
    }
}
