//! Gestures and actions in everyday words.

mod actions;
mod gestures;
mod touches;

pub use actions::*;
pub use gestures::*;
pub use touches::*;

use crate::language::tr;
use config::editor::Value;

/// Begins with a capital letter.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn list(value: &Value) -> String {
    value.elements().iter().map(Value::typed).collect::<Vec<_>>().join(", ")
}

/// What a contact is taken for.
pub fn class(name: &str) -> &'static str {
    match name {
        "finger" => tr("finger"),
        "resting thumb" => tr("resting thumb"),
        "grip" => tr("grip"),
        "palm" => tr("palm"),
        "ghost" => tr("stray touch"),
        "stuck" => tr("stuck contact"),
        _ => tr("ignored"),
    }
}
