//! The kernel's names for keys and buttons. They stand for places on the keyboard.

use crate::entry::Refusal;
use config::keys::{Chord, Key};
use config::phrase;
use config::{Button, Modifiers};

pub fn key(name: &str) -> String {
    let name = name.trim().to_uppercase();
    // The kernel has no key of these names, though people write them.
    let side = if ["CTRL", "ALT", "SHIFT", "META"].contains(&&*name) { "LEFT" } else { "" };
    format!("KEY_{side}{}", name.trim_start_matches("KEY_"))
}

/// Names joined by `+`.
pub fn chord(names: &str) -> String {
    names.split('+').map(key).collect::<Vec<_>>().join("+")
}

pub fn button(name: &str) -> Result<&'static str, Refusal> {
    let name = name.trim().to_lowercase();
    let ours = match name.trim_start_matches("btn_") {
        "side" | "extra1" => "back",
        "extra" | "extra2" => "forward",
        other => other,
    };
    Button::ALL
        .into_iter()
        .map(|button| button.name)
        .find(|&known| known == ours)
        .ok_or(phrase!("we have no button {name}", name))
}

/// The modifiers that these keys are.
pub fn modifiers(names: &str) -> Result<Modifiers, Refusal> {
    let modifier = |name: &str| match key(name).parse::<Chord>().as_ref().map(|chord| &chord.keys[..]) {
        Ok([Key::Physical(code)]) if Modifiers::of_key(*code) != Modifiers::NONE => Ok(Modifiers::of_key(*code)),
        _ => Err(phrase!(
            "a binding can ask for Ctrl, the left Alt, Shift and Super, but not for {name}",
            name = name.trim()
        )),
    };
    names.split('+').map(modifier).collect()
}
