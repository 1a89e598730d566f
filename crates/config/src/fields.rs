//! Typed access to TOML tables. Keys and words match in any letter case, and every error knows its line.

use crate::schema::{Key, TOP, thresholds, top, trigger};
use crate::shapes::{KeyNames, Number, Tables};
use crate::{fold, unknown};
use std::ops::{Deref, Range, RangeInclusive};
use std::path::{Path, PathBuf};
use toml_edit::{Document, Item, TableLike, Value};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ConfigError {
    pub line: usize,
    pub cause: String,
}

impl ConfigError {
    pub fn in_file(&self, path: &Path) -> ErrorInFile {
        ErrorInFile { path: path.to_owned(), error: self.clone() }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{}:{}: {}", path.display(), error.line, error.cause)]
pub struct ErrorInFile {
    pub path: PathBuf,
    pub error: ConfigError,
}

pub type Result<T, E = ConfigError> = std::result::Result<T, E>;

pub struct ParsedText<'a> {
    document: Document<&'a str>,
    line_ends: Vec<usize>,
}

impl<'a> ParsedText<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        match Document::parse(text) {
            Ok(document) => Ok(Self { document, line_ends }),
            Err(error) => {
                let line = line_of(&line_ends, error.span());
                let hint = match text.lines().nth(line - 1).unwrap_or_default() {
                    written if written.contains(['“', '”', '‘', '’', '„']) => {
                        " (use straight quotes, not typographic ones)"
                    }
                    written if written.contains('\u{a0}') => " (the line has a no-break space)",
                    _ if error.message().contains("duplicate key") && is_in_binding(text, line) => {
                        " (each binding needs a [[bind]] line of its own above it)"
                    }
                    _ => "",
                };
                Err(ConfigError { line, cause: format!("{}{hint}", error.message().trim().replace('\n', ", ")) })
            }
        }
    }

    pub fn top(&self, keys: KeyNames) -> Result<Fields<'_>> {
        Fields::new(self.document.as_table(), 1, &self.line_ends, keys)
    }
}

fn line_of(line_ends: &[usize], span: Option<Range<usize>>) -> usize {
    span.map_or(0, |span| line_ends.partition_point(|&end| end < span.start)) + 1
}

fn is_in_binding(text: &str, line: usize) -> bool {
    let headers = text.lines().take(line).map(str::trim).filter(|line| line.starts_with('['));
    headers.last().is_some_and(|header| fold(header).starts_with("[[bind]") || fold(header).starts_with("[bind]"))
}

/// Where a key belongs that this table lacks.
fn misplaced(key: &str, keys: KeyNames) -> Option<String> {
    let is_among = |names: &[&str]| names.iter().any(|name| is_spelling_of(name, &fold(key)));
    let of_the_whole = [top::TOUCHEGG.name, top::ACCESS_GROUP.name, top::ESCAPE.name, top::LOG_BINDINGS.name];
    if is_among(&[top::WITHDRAW.name, top::GATHER_MS.name]) || is_among(&of_the_whole) {
        Some(format!("\"{key}\" is for the whole config, so it belongs at the top, above every [table]"))
    } else if is_among(&[trigger::GESTURE.name, trigger::FINGERS.name])
        || keys == TOP && is_among(&top::BIND.shape.keys.concat()) && !is_among(thresholds::NAMES)
    {
        Some(format!("\"{key}\" belongs to a binding; write [[bind]] on a line above it"))
    } else if is_among(thresholds::NAMES) {
        Some(format!("\"{key}\" belongs under [thresholds]"))
    } else {
        None
    }
}

/// Whether a folded key is the one that the schema has under this name.
fn is_spelling_of(name: &str, folded: &str) -> bool {
    name.bytes().filter(|&byte| byte != b'_').eq(folded.bytes())
}

/// A table whose keys are all known.
pub struct Fields<'a> {
    pub line: usize,
    /// By folded key.
    entries: Vec<(String, Field<'a>)>,
}

impl<'a> Fields<'a> {
    fn new(table: &'a dyn TableLike, line: usize, line_ends: &'a [usize], keys: KeyNames) -> Result<Self> {
        let mut entries: Vec<(String, Field)> = Vec::new();
        for (key, item) in table.iter() {
            let line = line_of(line_ends, table.key(key).and_then(|key| key.span()).or_else(|| item.span()));
            let folded = fold(key);
            let field = Field { key, line, line_ends, item: Some(item), value: item.as_value() };
            if !keys.iter().copied().flatten().any(|known| is_spelling_of(known, &folded)) {
                return Err(
                    field.error(misplaced(key, keys).unwrap_or_else(|| unknown("setting", key, &keys.concat())))
                );
            }
            if !item.is_array_of_tables() && entries.iter().any(|(earlier, _)| *earlier == folded) {
                return Err(field.error(format!("\"{key}\" is given twice, spelled differently; use one spelling")));
            }
            entries.push((folded, field));
        }
        Ok(Self { line, entries })
    }

    /// Of a table that no text has been read for.
    pub fn built(table: &'a dyn TableLike, keys: KeyNames) -> Result<Self> {
        Self::new(table, 1, &[], keys)
    }

    pub fn named(&self, key: &str) -> Option<Field<'a>> {
        self.entries.iter().find(|(known, _)| is_spelling_of(key, known)).map(|&(_, field)| field)
    }

    pub fn get<S>(&self, key: Key<S>) -> Option<Given<'a, S>> {
        Some(Given { field: self.named(key.name)?, key })
    }

    pub fn value<S: Shape>(&self, key: Key<S>) -> Result<Option<S::Value<'a>>> {
        self.read(key, Given::value)
    }

    /// For a key whose value needs more than its shape to be right.
    pub fn read<S, T>(&self, key: Key<S>, read: impl FnOnce(Given<'a, S>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn require<S: Copy>(&self, key: Key<S>) -> Result<Given<'a, S>> {
        self.get(key).ok_or_else(|| self.error(format!("\"{}\" is missing", key.name)))
    }

    /// Reads each `[[key]]` table.
    pub fn each<T>(&self, key: Key<Tables>, mut read: impl FnMut(&Fields<'a>) -> Result<T>) -> Result<Vec<T>> {
        let Key { name: key, shape: Tables { keys, most } } = key;
        let mut tables = Vec::<(&dyn TableLike, usize, &[usize])>::new();
        // [[bind]] and [[Bind]] are two lists to TOML, and one to us.
        for &(_, field) in self.entries.iter().filter(|(known, _)| is_spelling_of(key, known)) {
            let place = |table: &'a dyn TableLike, span| (table, line_of(field.line_ends, span), field.line_ends);
            match field.item {
                Some(Item::ArrayOfTables(list)) => tables.extend(list.iter().map(|table| place(table, table.span()))),
                Some(Item::Value(Value::Array(list))) if list.iter().all(Value::is_inline_table) => tables
                    .extend(list.iter().filter_map(Value::as_inline_table).map(|table| place(table, table.span()))),
                _ => return Err(field.error(format!("write [[{key}]], with double brackets, above each one"))),
            }
            if tables.len() > most {
                return Err(field.error(format!("there are more than the limit of {most} [[{key}]] tables")));
            }
        }
        tables.sort_by_key(|&(_, line, _)| line);
        tables.into_iter().map(|(table, line, line_ends)| read(&Fields::new(table, line, line_ends, keys)?)).collect()
    }

    pub fn error(&self, cause: impl Into<String>) -> ConfigError {
        ConfigError { line: self.line, cause: cause.into() }
    }
}

pub trait Shape: Copy {
    type Value<'a>;

    fn read<'a>(self, field: Field<'a>) -> Result<Self::Value<'a>>;
}

/// A key of the schema, as a config has it.
#[derive(Clone, Copy)]
pub struct Given<'a, S> {
    field: Field<'a>,
    pub key: Key<S>,
}

impl<'a, S: Shape> Given<'a, S> {
    pub fn value(self) -> Result<S::Value<'a>> {
        self.key.shape.read(self.field)
    }
}

impl Given<'_, Number> {
    pub fn whole_number(self) -> Result<usize> {
        let number = self.value()?;
        if number.fract() == 0.0 { Ok(number as usize) } else { Err(self.must_be("a whole number")) }
    }
}

impl<'a, S> Deref for Given<'a, S> {
    type Target = Field<'a>;

    fn deref(&self) -> &Field<'a> {
        &self.field
    }
}

/// One key's value, or one element of it.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    key: &'a str,
    line: usize,
    line_ends: &'a [usize],
    item: Option<&'a Item>,
    value: Option<&'a Value>,
}

impl<'a> Field<'a> {
    pub fn error(self, cause: impl Into<String>) -> ConfigError {
        ConfigError { line: self.line, cause: cause.into() }
    }

    pub fn must_be(self, what: &str) -> ConfigError {
        self.error(format!("\"{}\" must be {what}", self.key))
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.and_then(Value::as_str).ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn flag(self) -> Result<bool> {
        let spelled = || self.text().ok().and_then(|text| fold(text).parse().ok());
        self.value.and_then(Value::as_bool).or_else(spelled).ok_or_else(|| self.must_be("true or false"))
    }

    pub fn number(self, range: RangeInclusive<f32>) -> Result<f32> {
        let number = match self.value {
            Some(Value::Integer(number)) => Some(*number.value() as f32),
            Some(Value::Float(number)) => Some(*number.value() as f32),
            Some(Value::String(text)) => text.value().trim().parse().ok(),
            _ => None,
        };
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.must_be(&format!("a number from {} to {}", range.start(), range.end())))
    }

    /// A string, boolean or number, with the D-Bus type code that it would have.
    pub fn basic(self) -> Result<(char, String)> {
        match self.value {
            Some(Value::String(text)) => Ok(('s', text.value().clone())),
            Some(Value::Boolean(flag)) => Ok(('b', flag.value().to_string())),
            Some(Value::Integer(number)) => Ok(('i', number.value().to_string())),
            Some(Value::Float(number)) => Ok(('d', number.value().to_string())),
            _ => Err(self.must_be("a list of strings, numbers and booleans")),
        }
    }

    /// One of `choices`, by its word.
    pub fn word<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let chosen = choices.iter().find(|(word, _)| fold(word) == fold(text)).map(|&(_, choice)| choice);
        chosen.ok_or_else(|| {
            self.error(unknown(
                &self.key.to_lowercase(),
                text,
                &choices.iter().map(|(word, _)| word).collect::<Vec<_>>(),
            ))
        })
    }

    /// The elements of a list. A single value counts as a list of one.
    pub fn list(self) -> impl Iterator<Item = Self> {
        let array = self.value.and_then(Value::as_array);
        let element = move |value: &'a Value| Self {
            line: line_of(self.line_ends, value.span()),
            item: None,
            value: Some(value),
            ..self
        };
        array.into_iter().flatten().map(element).chain(array.is_none().then_some(self))
    }

    /// Reads a list that would mean everything if it were empty.
    pub fn each_of_some<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let elements = self.list().map(read).collect::<Result<Vec<_>>>()?;
        if elements.is_empty() { Err(self.must_be("a list of at least one")) } else { Ok(elements) }
    }

    pub fn table(self, keys: KeyNames) -> Result<Fields<'a>> {
        let table = self.item.and_then(Item::as_table_like).ok_or_else(|| self.must_be("a table"))?;
        Fields::new(table, self.line, self.line_ends, keys)
    }
}
