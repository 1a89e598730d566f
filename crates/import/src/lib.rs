//! Other gesture programs' configs as ours.
//!
//! `formats` has a file for each program, which turns its config into entries. `overlaps` settles which of two entries
//! gets a gesture. What cannot be carried over becomes a comment and a warning. Nothing that a config names is run.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod entry;
mod formats;
mod overlaps;
mod shell_words;
mod x_names;
mod xdotool;
mod xml;
mod yaml;

use config::ConfigError;
use config::editor::Editor;
use entry::Entry;
use formats::FORMATS;
use std::path::{Path, PathBuf};

const MOST_ENTRIES: usize = 5000;

pub struct Imported {
    pub config: String,
    /// Of gestures. Settings are not counted.
    pub carried: usize,
    pub left_out: usize,
    pub warnings: Vec<ConfigError>,
}

/// A config in one of the places where its program looks.
pub struct Found {
    pub program: &'static str,
    /// The name of the program's process.
    pub process: &'static str,
    pub path: PathBuf,
}

/// For each program, the config that it would use. `config_home` is usually `~/.config`.
pub fn find(home: &Path, config_home: &Path) -> Vec<Found> {
    let resolve =
        |place: &str| place.strip_prefix("~/").map_or_else(|| config_home.join(place), |rest| home.join(rest));
    let found = FORMATS.iter().filter_map(|format| {
        // A start-up script counts only if it has gestures. A program's own file counts even when it is broken.
        let counts = |path: &PathBuf| {
            path.is_file()
                && (format.has_own_file || user_text::read_file(path).is_ok_and(|text| (format.is_telling)(&text)))
        };
        let path = format.places.iter().copied().map(resolve).find(counts)?;
        Some(Found { program: format.program, process: format.process, path })
    });
    found.collect()
}

pub fn format_names() -> String {
    FORMATS.map(|format| format.program).join(", ")
}

pub fn convert(text: &str) -> Result<Imported, ConfigError> {
    let format = FORMATS.iter().find(|format| (format.is_telling)(text)).ok_or_else(|| {
        let fault =
            if text.trim().is_empty() { "the file is empty" } else { "the file has no gestures that we can read" };
        ConfigError { line: 1, cause: format!("{fault}; the known formats are those of {}", format_names()) }
    })?;
    let mut entries = (format.read)(text)?;
    if let Some(entry) = entries.get(MOST_ENTRIES) {
        return Err(ConfigError {
            line: entry.line,
            cause: format!("there are more than the limit of {MOST_ENTRIES} entries"),
        });
    }
    entries.iter_mut().for_each(Entry::check);
    overlaps::settle(&mut entries, format.rule);
    let mut editor = Editor::default();
    editor.add_comment(&format!("Imported from {}.", format.program));
    entries.iter().for_each(|entry| entry.write(&mut editor));
    let gestures = || entries.iter().filter(|entry| entry.is_gesture());
    Ok(Imported {
        config: editor.finish().map_err(|error| ConfigError { line: 1, cause: error.to_string() })?,
        carried: gestures().filter(|entry| entry.is_carried()).count(),
        left_out: gestures().filter(|entry| !entry.is_carried()).count(),
        warnings: entries.iter().flat_map(Entry::warnings).collect(),
    })
}
