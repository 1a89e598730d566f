//! One foreign entry on its way to being a binding, or a comment.

use config::ConfigError;
use config::editor::{EditError, Editor, Setting, Table};
use config::schema::top::BIND;
use config::schema::trigger::{APP, DEVICE, DIRECTION, FINGERS, GESTURE};
use std::collections::HashMap;

/// The settings that say which gesture a binding is for.
const TRIGGER: [&str; 5] = [GESTURE.name, FINGERS.name, DIRECTION.name, DEVICE.name, APP.name];

pub struct Entry {
    pub line: usize,
    original: String,
    table: Table,
    /// How the binding differs from the original.
    notes: Vec<String>,
    refusal: Option<String>,
}

impl Entry {
    pub fn new(line: usize, original: &str) -> Self {
        Self {
            line,
            original: original.split_whitespace().collect::<Vec<_>>().join(" "),
            table: Table::new(BIND, Vec::new()),
            notes: Vec::new(),
            refusal: None,
        }
    }

    /// An entry that `fill` completes, or else says why it cannot.
    pub fn build(line: usize, original: &str, fill: impl FnOnce(&mut Self) -> Result<(), String>) -> Self {
        let mut entry = Self::new(line, original);
        if let Err(cause) = fill(&mut entry) {
            entry.refuse(cause);
        }
        entry
    }

    pub fn set(&mut self, setting: Setting) {
        self.table.settings.push(setting);
    }

    pub fn set_fingers(&mut self, count: &str) {
        self.set(count.parse::<u8>().map_or_else(|_| FINGERS.is(count), |count| FINGERS.is(f32::from(count))));
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn refuse(&mut self, cause: impl Into<String>) {
        self.refusal = Some(cause.into());
    }

    pub fn is_carried(&self) -> bool {
        self.refusal.is_none()
    }

    /// Refuses it if it would be no valid binding.
    pub fn check(&mut self) {
        let mut alone = Editor::default();
        if self.is_carried()
            && let Err(error) = alone.add(&self.table).and_then(|()| alone.finish())
        {
            self.refuse(error.to_string());
        }
    }

    pub fn write(&self, editor: &mut Editor) -> Result<(), EditError> {
        editor.add_blank_line();
        for warning in self.warnings() {
            editor.add_comment(&warning.to_string());
        }
        if !self.is_carried() || !self.notes.is_empty() {
            editor.add_comment(&format!("  {}", self.original));
        }
        if self.is_carried() {
            editor.add(&self.table)?;
        } else if !self.table.settings.is_empty() {
            editor.add_commented_out(&self.table);
        }
        Ok(())
    }

    pub fn warnings(&self) -> impl Iterator<Item = ConfigError> {
        let refusal = self.refusal.iter().map(|cause| format!("not carried over: {cause}"));
        refusal.chain(self.notes.iter().cloned()).map(|cause| ConfigError { line: self.line, cause })
    }

    fn trigger(&self) -> String {
        let settings = self.table.settings.iter().filter(|setting| TRIGGER.contains(&setting.key));
        settings.map(|setting| setting.to_string().to_lowercase()).collect()
    }
}

/// In the originals the last of two alike wins, and in ours the first would.
pub fn keep_last_of_each(entries: &mut [Entry]) {
    let mut winners = HashMap::new();
    for entry in entries.iter_mut().rev().filter(|entry| !entry.table.settings.is_empty()) {
        match winners.get(&entry.trigger()) {
            Some(line) if entry.is_carried() => entry.refuse(format!("line {line} is for the same gesture")),
            Some(_) => {}
            None => _ = winners.insert(entry.trigger(), entry.line),
        }
    }
}
