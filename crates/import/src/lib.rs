//! Other gesture programs' configs as ours.
//!
//! `formats` has a file for each program, which turns its config into entries. `overlaps` settles which of two entries
//! gets a gesture. Each key is carried over, or else becomes a comment and a warning. Nothing that a config names is run.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod entry;
mod formats;
mod includes;
mod kernel_names;
mod overlaps;
mod reversals;
mod shell_words;
mod x_names;
mod xdotool;
mod xml;
mod yaml;

use config::editor::Editor;
use config::{Phrase, phrase};
use entry::Entry;
use formats::{FORMATS, Format};
use includes::Flat;
use std::path::{Path, PathBuf};

const MOST_ENTRIES: usize = 5000;

/// What is wrong with a config, or different about a line of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Report {
    pub line: usize,
    pub cause: Phrase,
}

impl Report {
    pub fn in_file(&self, path: &Path) -> config::ErrorInFile {
        config::ConfigError { line: self.line, cause: self.cause.to_string() }.in_file(path)
    }

    /// With the included file that it is about.
    fn in_place(self, place: Option<&Phrase>) -> Self {
        let Some(place) = place else { return self };
        Self { cause: phrase!("{cause} ({place})", cause = self.cause, place), ..self }
    }
}

#[derive(Clone, Default)]
pub struct Imported {
    pub config: String,
    /// Of the original's gestures, however many bindings each takes. Settings are not counted.
    pub carried: usize,
    pub left_out: usize,
    pub warnings: Vec<Report>,
}

/// A config in one of the places where its program looks.
pub struct Found {
    pub program: &'static str,
    /// The name of the program's process, unless the gestures are a compositor's own.
    pub process: Option<&'static str>,
    pub path: PathBuf,
}

/// For each program, the config that it would use. `config_home` is usually `~/.config`.
pub fn find(home: &Path, config_home: &Path) -> Vec<Found> {
    let resolve =
        |place: &str| place.strip_prefix("~/").map_or_else(|| config_home.join(place), |rest| home.join(rest));
    let mut found: Vec<Found> = Vec::new();
    for format in &FORMATS {
        // A start-up script counts only if it has gestures. A program's own file counts even when it is broken.
        let has_gestures = |path: &Path| {
            config::text_file::read(path).is_ok_and(|text| matches!(told(format, &text, path.parent()), Ok(Some(_))))
        };
        let counts = |path: &PathBuf| path.is_file() && (format.has_own_file || has_gestures(path));
        if let Some(path) = format.places.iter().copied().map(resolve).find(counts)
            && found.iter().all(|earlier| earlier.path != path)
        {
            found.push(Found { program: format.program, process: format.process, path });
        }
    }
    found
}

pub fn format_names() -> String {
    FORMATS.map(|format| format.program).join(", ")
}

/// The text with all that it includes, if it is meant as this format.
fn told(format: &Format, text: &str, folder: Option<&Path>) -> Result<Option<Flat>, Report> {
    let flat = format.dialect.map_or_else(|| Ok(Flat::plain(text)), |dialect| dialect.flatten(text, folder))?;
    Ok((format.is_telling)(&flat.text).then_some(flat))
}

/// The files that the text includes are looked for from `folder`. Without one, none is read.
pub fn convert(text: &str, folder: Option<&Path>) -> Result<Imported, Report> {
    let (mut editor, mut entries, mut is_known) = (Editor::default(), Vec::new(), false);
    for format in &FORMATS {
        // A compositor's config can start lisgd besides having gestures of its own.
        if is_known && format.has_own_file {
            continue;
        }
        let Some(flat) = told(format, text, folder)? else { continue };
        let own = read(format, &flat)?;
        editor.add_comment(&format!("Imported from {}.", format.program));
        own.iter().for_each(|entry| entry.write(&mut editor));
        entries.extend(own);
        is_known = true;
        if format.has_own_file {
            break;
        }
    }
    if !is_known {
        let fault = if text.trim().is_empty() {
            phrase!("the file is empty")
        } else {
            phrase!("the file has no gestures that we can read")
        };
        return Err(Report {
            line: 1,
            cause: phrase!("{fault}; the known formats are those of {formats}", fault, formats = format_names()),
        });
    }
    let (carried, left_out) = entry::count_gestures(&entries);
    let mut seen = std::collections::HashSet::new();
    let warnings = entries.iter().flat_map(Entry::warnings);
    Ok(Imported {
        config: editor.finish().map_err(|error| Report { line: 1, cause: Phrase::Verbatim(error.to_string()) })?,
        carried,
        left_out,
        warnings: warnings.filter(|warning| seen.insert(warning.clone())).collect(),
    })
}

fn read(format: &Format, flat: &Flat) -> Result<Vec<Entry>, Report> {
    let mut entries = (format.read)(&flat.text).map_err(|error| flat.locate(error))?;
    flat.relocate(&mut entries);
    if let Some(entry) = entries.get(MOST_ENTRIES) {
        return Err(Report {
            line: entry.line,
            cause: phrase!("there are more than the limit of {limit} entries", limit = MOST_ENTRIES),
        });
    }
    entries.iter_mut().for_each(Entry::check);
    overlaps::settle(&mut entries, format.rule);
    let first_line = entries.iter().find(|entry| entry.is_carried()).map(|entry| entry.line);
    entries.extend(
        first_line.zip(format.parting_advice).map(|(line, advice)| Entry::advice(line, "", Phrase::of(advice))),
    );
    Ok(entries)
}
