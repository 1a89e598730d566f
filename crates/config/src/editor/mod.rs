//! Writes configs. An edit replaces the text of the one table that it names, so all else stays as it was written.

mod keys;
mod places;
mod reading;
mod values;

pub use reading::{list_settings, top_settings};
pub(crate) use values::to_toml_table;
pub use values::{Change, Setting, Table, Value};

use crate::Config;
use crate::fields::ConfigError;
use crate::schema::Key;
use crate::shapes::Tables;
use crate::{Plain, fold};
use places::{Brackets, TableSpan};
use toml_edit::{Document, DocumentMut, Item};

#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("there is no such [[{0}]] table")]
    NoSuchTable(&'static str),
    #[error("another program has just changed the config; look at it, and try again")]
    ChangedOutside,
    #[error("{}", .0.cause)]
    Invalid(ConfigError),
}

/// The text of each table of a list, by which it can be found again after others have come or gone.
pub fn sources(text: &str, list: Key<Tables>) -> Vec<&str> {
    places::of_list(text, list.name).iter().map(|place| &text[place.extent()]).collect()
}

#[derive(Clone, Default)]
pub struct Editor {
    text: String,
    /// The lists that are written in brackets, folded.
    inline_lists: Vec<String>,
}

impl Editor {
    /// Every line of `text` must be ended.
    pub fn new(text: &str) -> Self {
        let inline = |document: Document<&str>| {
            document.iter().filter(|(_, item)| item.is_array()).map(|(key, _)| fold(key)).collect()
        };
        Self { text: text.to_owned(), inline_lists: Document::parse(text).map(inline).unwrap_or_default() }
    }

    pub fn add_blank_line(&mut self) {
        self.text.push('\n');
    }

    pub fn add_comment(&mut self, comment: &str) {
        self.text += &format!("# {}\n", Plain(comment));
    }

    /// Appends another config's tables. Its keys outside them go above all tables.
    pub fn add_config(&mut self, config: &str) {
        let mut rest = Self::new(config);
        if let (Ok(mut own), Ok(mut other)) = (self.text.parse::<DocumentMut>(), config.parse::<DocumentMut>()) {
            let is_list = |item: &Item| item.is_array() || item.is_array_of_tables();
            let keys: Vec<_> = other.iter().filter(|(_, item)| !is_list(item)).map(|(key, _)| key.to_owned()).collect();
            if !keys.is_empty() && !self.text.is_empty() {
                own.extend(keys.iter().filter_map(|key| Some((key, other.remove(key)?))));
                (self.text, rest.text) = (own.to_string(), other.to_string());
            }
        }
        for (list, item) in config.parse::<DocumentMut>().unwrap_or_default().iter() {
            for table in item.as_array_of_tables().into_iter().flatten() {
                if let Some((brackets, place)) = self.brackets(list).zip(places::of_list(&rest.text, list).first()) {
                    self.add_inline(&brackets, &table.clone().into_inline_table());
                    rest.text.replace_range(place.extent(), "");
                }
            }
        }
        self.leave_a_line();
        self.text += &rest.text;
    }

    /// A table goes at the end of the file, below any closing comment, or at the end of its list in brackets.
    pub fn add(&mut self, table: &Table) {
        match self.brackets(table.list) {
            Some(brackets) => self.add_inline(&brackets, &Value::Table(table.settings.clone())),
            None => self.text += &table.to_string(),
        }
    }

    /// Adds a table with a blank line above it.
    pub fn add_apart(&mut self, table: &Table) {
        if !self.inline_lists.contains(&fold(table.list)) {
            self.leave_a_line();
        }
        self.add(table);
    }

    /// For a list in which the first table that matches decides.
    pub fn add_first(&mut self, table: &Table) -> Result<(), EditError> {
        match places::of_list(&self.text, table.list).first() {
            Some(TableSpan::Inline(first)) => {
                self.text.insert_str(first.start, &format!("{}, ", Value::Table(table.settings.clone())))
            }
            Some(first) => {
                // The comments above a table belong to it.
                let above = self.text[..first.extent().start].split_inclusive('\n').rev();
                let comments: usize = above.take_while(|line| line.starts_with('#')).map(str::len).sum();
                self.text.insert_str(first.extent().start - comments, &format!("{table}\n"));
            }
            None => self.add_apart(table),
        }
        Ok(())
    }

    fn leave_a_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.add_blank_line();
        }
    }

    fn brackets(&self, list: &str) -> Option<Brackets> {
        self.inline_lists.contains(&fold(list)).then(|| places::brackets(&Document::parse(&*self.text).ok()?, list))?
    }

    fn add_inline(&mut self, Brackets { closing, last }: &Brackets, table: &dyn std::fmt::Display) {
        let line = places::whole_lines(&self.text, *closing..*closing).start;
        match self.text[line..*closing].trim().is_empty() {
            true => self.text.insert_str(line, &format!("    {table},\n")),
            false => self.text.insert_str(*closing, &format!(" {table}")),
        }
        if let Some(last) = last.as_ref().filter(|last| places::comma_after(&self.text, last.end).is_none()) {
            self.text.insert(last.end, ',');
        }
    }

    pub fn add_commented_out(&mut self, table: &Table) {
        self.text.extend(table.to_string().lines().map(|line| format!("#{line}\n")));
    }

    fn place(&self, list: Key<Tables>, index: usize) -> Result<TableSpan, EditError> {
        places::of_list(&self.text, list.name).into_iter().nth(index).ok_or(EditError::NoSuchTable(list.name))
    }

    /// `index` counts the list's tables from 0.
    pub fn change(&mut self, list: Key<Tables>, index: usize, changes: &[Change]) -> Result<(), EditError> {
        let place = self.place(list, index)?;
        let source = &self.text[place.extent()];
        let changed = match place {
            TableSpan::Inline(_) => keys::change_inline(source, changes),
            TableSpan::Headed(_) => keys::change_headed(source, changes),
        };
        self.text.replace_range(place.extent(), &changed.ok_or(EditError::NoSuchTable(list.name))?);
        Ok(())
    }

    /// Changes keys that are outside all lists.
    pub fn change_top(&mut self, changes: &[Change]) -> Result<(), EditError> {
        self.text = keys::change_top(&self.text, changes).ok_or(EditError::ChangedOutside)?;
        Ok(())
    }

    /// The comments above the table and below it stay.
    pub fn remove(&mut self, list: Key<Tables>, index: usize) -> Result<(), EditError> {
        match self.place(list, index)? {
            TableSpan::Inline(braces) => {
                if let Some(comma) = places::comma_after(&self.text, braces.end) {
                    self.text.remove(comma);
                }
                self.text.replace_range(braces.clone(), "");
                let line = places::whole_lines(&self.text, braces.start..braces.start);
                if self.text[line.clone()].trim().is_empty() {
                    self.text.replace_range(line, "");
                }
            }
            TableSpan::Headed(mut parts) => {
                parts.sort_by_key(|part| part.start);
                for part in parts.into_iter().rev() {
                    let (before, after) = (&self.text[..part.start], &self.text[part.end..]);
                    let is_gap_doubled = before.ends_with("\n\n") && (after.is_empty() || after.starts_with('\n'));
                    self.text.replace_range(part.start - usize::from(is_gap_doubled)..part.end, "");
                }
            }
        }
        Ok(())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text, if it is a valid config.
    pub fn finish(self) -> Result<String, EditError> {
        Config::parse(&self.text).map_err(EditError::Invalid)?;
        Ok(self.text)
    }
}
