//! Gestures and actions in everyday words.

mod actions;
mod gestures;
mod touches;

pub use actions::*;
pub use gestures::*;
pub use touches::*;

use crate::language::tr;
use config::Phrase;
use config::editor::Value;
use libgesture::Class;

/// Begins with a capital letter.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn list(value: &Value) -> String {
    value.elements().iter().map(Value::typed).collect::<Vec<_>>().join(", ")
}

/// What a contact is taken for.
pub fn class(class: Class) -> &'static str {
    match class {
        Class::Finger => tr("finger"),
        Class::RestingThumb => tr("resting thumb"),
        Class::Grip => tr("grip"),
        Class::Palm => tr("palm"),
        Class::Ghost => tr("stray touch"),
        Class::Stuck => tr("stuck contact"),
        _ => tr("ignored"),
    }
}

/// In the user's language, and with a capital letter.
pub fn phrase(phrase: &Phrase) -> String {
    sentence(&phrase.translated(tr))
}
