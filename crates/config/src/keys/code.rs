//! The kernel's numbers and names for keys and buttons.

use std::fmt;

/// Each line is a code, and then the names without `KEY_` of that code and those after it.
const KEY_NAMES: &str = include_str!("kernel_names.txt");
const BUTTON_NAMES: [&str; 5] = ["LEFT", "RIGHT", "MIDDLE", "SIDE", "EXTRA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyCode(pub u16);

impl KeyCode {
    pub const KEY_LEFTSHIFT: Self = Self(42);
    pub const KEY_LEFTALT: Self = Self(56);
    pub const KEY_LEFTCTRL: Self = Self(29);
    pub const KEY_WAKEUP: Self = Self(143);
    pub const KEY_SYSRQ: Self = Self(99);
    pub const KEY_RIGHTALT: Self = Self(100);
    pub const BTN_LEFT: Self = Self(0x110);
    pub const BTN_RIGHT: Self = Self(0x111);
    pub const BTN_MIDDLE: Self = Self(0x112);
    pub const BTN_SIDE: Self = Self(0x113);
    pub const BTN_EXTRA: Self = Self(0x114);

    pub fn is_alt(self) -> bool {
        matches!(self, Self::KEY_LEFTALT | Self::KEY_RIGHTALT)
    }

    /// Every key that has a name, without its `KEY_`.
    pub(super) fn named() -> impl Iterator<Item = (Self, &'static str)> {
        let rows = KEY_NAMES.lines().filter_map(|line| line.split_once(' '));
        rows.flat_map(|(first, names)| (first.parse().unwrap_or(0)..).map(Self).zip(names.split(' ')))
    }
}

impl fmt::Display for KeyCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let button = self.0.checked_sub(Self::BTN_LEFT.0).and_then(|index| BUTTON_NAMES.get(usize::from(index)));
        match (button, Self::named().find(|(code, _)| code == self)) {
            (Some(name), _) => write!(f, "BTN_{name}"),
            (_, Some((_, name))) => write!(f, "KEY_{name}"),
            _ => write!(f, "unknown key: {}", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::KeyCode;

    #[test]
    fn the_names_are_those_of_the_evdev_crate() {
        for code in super::super::keyboard_codes().chain((0x110..=0x114).map(KeyCode)) {
            let theirs = format!("{:?}", evdev::KeyCode(code.0));
            assert!(code.to_string() == theirs || theirs.starts_with("BTN_") && code.0 > 0x114, "{code}, {theirs}");
        }
    }
}
