//! gebaar's `gebaard.toml`.
//!
//! Its releases and forks name their tables differently, but in all of them the names say the kind, a name or a key
//! says the fingers, and each direction has a shell command.

use super::{Format, SENSITIVITY_ADVICE, SWIPE_DIRECTIONS};
use crate::Report;
use crate::entry::{Entry, Refusal};
use crate::overlaps::Rule;
use crate::xdotool;
use config::schema::trigger::DIRECTION;
use config::{Phrase, phrase};
use toml_edit::{Document, Item, TableLike};

const COUNTS: [(&str, &str); 5] = [("one", "1"), ("two", "2"), ("three", "3"), ("four", "4"), ("five", "5")];
const USUAL_PINCH_THRESHOLD: f64 = 0.25;
/// Between two firings of a swipe that is not `one_shot`.
const SWIPE_STRIDE_MM: f32 = 25.0;

pub const FORMAT: Format = Format {
    program: "gebaar",
    process: Some("gebaard"),
    places: &["gebaar/gebaard.toml"],
    has_own_file: true,
    is_telling,
    read,
    rule: Rule::LastOfAlike,
    dialect: None,
    parting_advice: None,
};

fn is_telling(text: &str) -> bool {
    let mut headers = text.lines().map(str::trim).filter(|line| line.starts_with('[')).map(str::to_lowercase);
    headers.any(|header| header.contains("command") && (header.contains("swipe") || header.contains("pinch")))
}

struct Reader<'a> {
    top: &'a dyn TableLike,
    line_ends: Vec<usize>,
    entries: Vec<Entry>,
}

fn read(text: &str) -> Result<Vec<Entry>, Report> {
    let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let document = Document::parse(text).map_err(|error| Report {
        line: line_of(&line_ends, error.span()),
        cause: phrase!("malformed TOML: {cause}", cause = error.message().trim().replace('\n', ", ")),
    })?;
    let mut reader = Reader { top: document.as_table(), line_ends, entries: Vec::new() };
    reader.collect(document.as_table(), "");
    reader.entries.sort_by_key(|entry| entry.line);
    Ok(reader.entries)
}

fn line_of(line_ends: &[usize], span: Option<std::ops::Range<usize>>) -> usize {
    span.map_or(0, |span| line_ends.partition_point(|&end| end < span.start)) + 1
}

impl Reader<'_> {
    fn setting(&self, kind: &str, key: &str) -> Option<&Item> {
        self.top.get(kind)?.get("settings")?.get(key)
    }

    /// `path` has the names of the tables above, each followed by a dot.
    fn collect(&mut self, table: &dyn TableLike, path: &str) {
        for (key, item) in table.iter().take(crate::MOST_ENTRIES + 1) {
            let name = format!("{path}{}", key.to_lowercase());
            if let Some(tables) = item.as_array_of_tables() {
                tables.iter().for_each(|table| self.collect(table, &format!("{name}.")));
            } else if let Some(table) = item.as_table_like() {
                self.collect(table, &format!("{name}."));
            } else if item.as_str().is_none_or(|command| !command.trim().is_empty()) {
                let line = line_of(&self.line_ends, item.span());
                let original =
                    format!("{name} = {}", item.as_str().map_or_else(|| item.to_string(), |text| format!("{text:?}")));
                let entry = match (key.to_lowercase().as_str(), item.as_str()) {
                    ("one_shot" | "trigger_on_release", _) => continue,
                    ("fingers" | "type", _) if path.contains("command") => continue,
                    (way, Some(command)) if path.contains("command") && !path.contains("switch") => {
                        Entry::build(line, &original, |entry| self.gesture(entry, (table, path), way, command))
                    }
                    _ if name.contains("threshold") => Entry::setting(line, &original, Phrase::of(SENSITIVITY_ADVICE)),
                    _ => Entry::setting(line, &original, phrase!("we have no setting like \"{name}\"", name)),
                };
                self.entries.push(entry);
            }
        }
    }

    fn gesture(
        &self,
        entry: &mut Entry,
        (table, path): (&dyn TableLike, &str),
        way: &str,
        command: &str,
    ) -> Result<(), Refusal> {
        let (kind, direction) = match (path.contains("pinch"), way) {
            (true, "in" | "out") => ("pinch", way),
            (true, "rotate_left") => ("rotate", "counterclockwise"),
            (true, "rotate_right") => ("rotate", "clockwise"),
            _ => {
                let known = SWIPE_DIRECTIONS.iter().find(|(theirs, _)| *theirs == way && path.contains("swipe"));
                ("swipe", known.ok_or(phrase!("\"{way}\" is no direction of this gesture", way))?.1)
            }
        };
        let named = COUNTS.iter().find(|(word, _)| path.split('.').any(|name| name == *word)).map(|count| count.1);
        let given = table.get("fingers").and_then(Item::as_integer).map(|count| count.to_string());
        let fingers = given.as_deref().or(named).unwrap_or(if kind == "swipe" { "3+" } else { "2+" });
        let mode = table.get("type").and_then(Item::as_str).unwrap_or_default().to_lowercase();
        if path.contains("touch") || mode == "touch" {
            entry.set_gesture(kind, fingers, "touchscreen");
        } else {
            entry.set_touchpad_gesture(kind, fingers, "touchpad")?;
        }
        entry.set(DIRECTION.is(direction));
        entry.set_all(xdotool::or_shell(command)?);
        let one_shot = self.setting(kind, "one_shot").and_then(Item::as_bool);
        match (kind, one_shot) {
            // The first releases waited for the lift, and so do the forks that name their tables as those did.
            _ if path.starts_with("command") && mode != "continuous" => entry.set_at_lift(),
            ("swipe", Some(false)) => entry.set_repeating(kind, SWIPE_STRIDE_MM),
            ("pinch", None | Some(false)) if given.is_none() || mode == "continuous" => {
                let threshold = self.setting(kind, "threshold").and_then(Item::as_float);
                entry.set_repeating(
                    kind,
                    100.0 * threshold.filter(|share| share.is_finite()).unwrap_or(USUAL_PINCH_THRESHOLD) as f32,
                );
            }
            _ => {}
        }
        Ok(())
    }
}
