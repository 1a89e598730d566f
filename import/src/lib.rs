//! Other gesture daemons' configs as ours.
//!
//! Each format's file turns its entries into `draft`s. What cannot be carried over becomes a comment and a warning.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod draft;
mod ginn;
mod libinput_gestures;
mod touchegg;
mod xdotool;
mod xml;

use config::ConfigError;
use config::editor::Editor;
use draft::Entry;

const MOST_ENTRIES: usize = 5000;

pub struct Imported {
    pub config: String,
    pub bindings: usize,
    pub warnings: Vec<ConfigError>,
}

pub fn convert(text: &str) -> Result<Imported, ConfigError> {
    let (program, mut entries) = match text.trim_start().starts_with('<') {
        true => {
            let text = xml::tidy(text)?;
            let document = xml::parse(&text)?;
            let root = xml::Element::root(&document);
            if root.is("ginn") { ("Ginn", ginn::read(root)) } else { ("Touchégg", touchegg::read(root)?) }
        }
        false => ("libinput-gestures", libinput_gestures::read(text)?),
    };
    if let Some(entry) = entries.get(MOST_ENTRIES) {
        return Err(ConfigError {
            line: entry.line,
            cause: format!("there are more than the limit of {MOST_ENTRIES} entries"),
        });
    }
    for entry in &mut entries {
        entry.check();
    }
    draft::keep_last_of_each(&mut entries);
    let mut editor = Editor::default();
    editor.add_comment(&format!("Imported from {program}."));
    let written = entries.iter().try_for_each(|entry| entry.write(&mut editor)).and_then(|()| editor.finish());
    Ok(Imported {
        config: written.map_err(|error| ConfigError { line: 1, cause: error.to_string() })?,
        bindings: entries.iter().filter(|entry| entry.is_carried()).count(),
        warnings: entries.iter().flat_map(Entry::warnings).collect(),
    })
}
