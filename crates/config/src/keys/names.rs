//! The words for keys: everyday ones, X keysyms and the kernel's `KEY_*` names.

use super::{Key, KeyCode, is_on_keyboard};
use crate::{fold, unknown};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The kernel's name without `KEY_`, then the other words for that key, folded.
const ALIASES: &[&str] = &[
    "leftctrl ctrl control controll ctrll",
    "rightctrl controlr ctrlr",
    "leftshift shift shiftl",
    "rightshift shiftr",
    "leftalt alt altl",
    "rightalt altgr altr isolevel3shift",
    "leftmeta super superl meta metal win windows logo",
    "rightmeta superr metar",
    "enter return",
    "esc escape",
    "pageup prior pgup",
    "pagedown next pgdn",
    "delete del",
    "insert ins",
    "sysrq print printscreen",
    "compose menu",
    "kpplus kpadd",
    "kpminus kpsubtract",
    "kpasterisk kpmultiply",
    "kpslash kpdivide",
    "kpdot kpdecimal",
    "volumeup audioraisevolume",
    "volumedown audiolowervolume",
    "mute audiomute",
    "micmute audiomicmute",
    "playpause audioplay",
    "pausecd audiopause",
    "stopcd audiostop",
    "nextsong audionext",
    "previoussong audioprev",
    "brightnessup monbrightnessup",
    "brightnessdown monbrightnessdown",
    "kbdillumup kbdbrightnessup",
    "kbdillumdown kbdbrightnessdown",
    "refresh reload",
    "calc calculator",
    "screenlock screensaver",
    "power poweroff",
];

/// X's names for the ASCII punctuation, in ASCII order.
const PUNCTUATION: &str = "exclam quotedbl numbersign dollar percent ampersand apostrophe parenleft parenright asterisk \
    plus comma minus period slash colon semicolon less equal greater question at bracketleft backslash bracketright \
    asciicircum underscore grave braceleft bar braceright asciitilde";

pub fn key(word: &str) -> Result<Key, String> {
    let mut characters = word.chars();
    if let (Some(character), None) = (characters.next(), characters.next()) {
        return Ok(Key::Character(character));
    }
    if let Some(name) = word.strip_prefix("key_") {
        return kernel_key(name)
            .ok_or_else(|| unknown("key", &word.to_uppercase(), &kernel_names().collect::<Vec<_>>()));
    }
    let folded = fold(word);
    let name = folded.strip_prefix("xf86").unwrap_or(&folded);
    if let Some((_, mark)) =
        PUNCTUATION.split(' ').zip(('!'..='~').filter(char::is_ascii_punctuation)).find(|(known, _)| *known == name)
    {
        return Ok(Key::Character(mark));
    }
    let aliased = ALIASES
        .iter()
        .filter_map(|row| row.split_once(' '))
        .find(|(_, others)| others.split(' ').any(|other| other == name));
    kernel_key(aliased.map_or(name, |(kernel, _)| kernel)).or_else(|| kernel_key(word)).ok_or_else(|| {
        let everyday = ALIASES.iter().flat_map(|row| row.split(' ')).chain(PUNCTUATION.split(' ')).map(str::to_owned);
        let all: Vec<_> = everyday.chain(kernel_names().map(|name| name["KEY_".len()..].to_lowercase())).collect();
        unknown("key", word, &all)
    })
}

/// The keys of a keyboard, by their names without `KEY_`.
static KERNEL_KEYS: LazyLock<BTreeMap<&str, KeyCode>> = LazyLock::new(|| {
    KeyCode::named().filter(|&(code, _)| is_on_keyboard(code)).map(|(code, name)| (name, code)).collect()
});

fn kernel_key(name: &str) -> Option<Key> {
    KERNEL_KEYS.get(name.to_uppercase().as_str()).copied().map(Key::Physical)
}

fn kernel_names() -> impl Iterator<Item = String> {
    KeyCode::named().filter(|&(code, _)| is_on_keyboard(code)).map(|(_, name)| format!("KEY_{name}"))
}
