//! A config file that is open for editing. The file stays the one truth: every edit is saved at once.

use crate::editor::{EditError, Editor};
use crate::text_file::SaveError;
use crate::{Config, ConfigError};
use std::path::{Path, PathBuf};

const MOST_UNDOS: usize = 100;

/// Why a file cannot be edited.
#[derive(Clone, Debug, PartialEq)]
pub enum Broken {
    Unreadable(String),
    Invalid(ConfigError),
}

pub struct Document {
    path: PathBuf,
    text: String,
    config: Result<Config, Broken>,
    /// The text before each edit since the last change from outside.
    earlier: Vec<String>,
    changes_from_outside: usize,
}

impl Document {
    /// A file that does not exist counts as empty.
    pub fn open(path: &Path) -> Self {
        let read = if path.exists() { crate::text_file::read(path) } else { Ok(String::new()) };
        let config = match &read {
            Ok(text) => Config::parse(text).map_err(Broken::Invalid),
            Err(error) => Err(Broken::Unreadable(error.to_string())),
        };
        Self {
            path: path.to_owned(),
            text: read.unwrap_or_default(),
            config,
            earlier: Vec::new(),
            changes_from_outside: 0,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn config(&self) -> Result<&Config, &Broken> {
        self.config.as_ref()
    }

    /// Returns whether someone else has changed the file. Undoing would lose their change, so it ends there.
    pub fn reload(&mut self) -> bool {
        let fresh = Self::open(&self.path);
        let is_changed = fresh.text != self.text || fresh.config().err() != self.config().err();
        if is_changed {
            *self = Self { changes_from_outside: self.changes_from_outside + 1, ..fresh };
        }
        is_changed
    }

    pub fn edit(
        &mut self,
        change: impl FnOnce(&mut Editor) -> Result<(), EditError>,
    ) -> Result<(), SaveError<EditError>> {
        if let Err(Broken::Invalid(error)) = &self.config {
            return Err(SaveError::Change(EditError::Invalid(error.clone())));
        }
        let mut editor = Editor::new(&self.text);
        let text = change(&mut editor).and_then(|()| editor.finish()).map_err(SaveError::Change)?;
        if text != self.text {
            let before = self.save(text)?;
            self.earlier.push(before);
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
        }
        Ok(())
    }

    pub fn changes_from_outside(&self) -> usize {
        self.changes_from_outside
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn undo(&mut self) -> Result<(), SaveError<EditError>> {
        if let Some(text) = self.earlier.last() {
            self.save(text.clone())?;
            self.earlier.pop();
        }
        Ok(())
    }

    /// Returns the text that it replaces.
    fn save(&mut self, text: String) -> Result<String, SaveError<EditError>> {
        crate::text_file::rewrite(&self.path, |saved| {
            if saved == self.text { Ok(text.clone()) } else { Err(EditError::ChangedOutside) }
        })?;
        self.config = Config::parse(&text).map_err(Broken::Invalid);
        Ok(std::mem::replace(&mut self.text, text))
    }
}
