//! What can be written into a config.

use crate::Plain;
use crate::schema::Key;
use crate::shapes::{Subtable, Tables};
use std::fmt;

/// Displays as TOML that is safe on a terminal too.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    Number(f32),
    /// A number that is too exact for `Number`, as TOML has it.
    Literal(String),
    Text(String),
    /// Text of several lines, each of which is plain ASCII without quotes or backslashes.
    Lines(Vec<String>),
    List(Vec<Self>),
    Table(Vec<Setting>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<T: AsRef<str>> From<&[T]> for Value {
    fn from(words: &[T]) -> Self {
        Self::List(words.iter().map(|word| word.as_ref().into()).collect())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escape = |c: char| match c {
            '"' | '\\' => format!("\\{c}"),
            _ if Plain::must_escape(c) => format!("\\u{:04x}", u32::from(c)),
            _ => c.to_string(),
        };
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Literal(literal) => literal.fmt(f),
            Self::Text(text) => {
                write!(f, "\"{}\"", text.chars().map(escape).collect::<String>())
            }
            Self::Lines(lines) => write!(f, "\"\"\"\n{}\n\"\"\"", lines.join("\n")),
            Self::List(values) => write!(f, "[{}]", with_commas(values)),
            Self::Table(settings) => write!(f, "{{ {} }}", with_commas(settings)),
        }
    }
}

impl Value {
    /// A list's elements, or else the value itself.
    pub fn elements(&self) -> &[Self] {
        if let Self::List(values) = self { values } else { std::slice::from_ref(self) }
    }

    pub(crate) fn to_toml(&self) -> toml_edit::Value {
        match self {
            Self::Flag(flag) => (*flag).into(),
            Self::Number(number) if number.fract() == 0.0 => (*number as i64).into(),
            Self::Number(number) => f64::from(*number).into(),
            Self::Literal(literal) => literal.parse().unwrap_or_else(|_| literal.into()),
            Self::Text(text) => text.into(),
            Self::Lines(lines) => lines.join("\n").into(),
            Self::List(values) => values.iter().map(Self::to_toml).collect(),
            Self::Table(settings) => to_toml_table(settings).into(),
        }
    }

    /// As a person would type it: text without its quotes.
    pub fn typed(&self) -> String {
        if let Self::Text(text) = self { text.clone() } else { self.to_string() }
    }
}

pub(crate) fn to_toml_table(settings: &[Setting]) -> toml_edit::InlineTable {
    settings.iter().map(|setting| (setting.key, setting.value.to_toml())).collect()
}

fn with_commas(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// A key of the schema with a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub key: &'static str,
    pub value: Value,
}

impl<S> Key<S> {
    pub fn is(self, value: impl Into<Value>) -> Setting {
        Setting { key: self.name, value: value.into() }
    }

    pub fn unset(self) -> Change {
        Change::unset(self.name)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.key, self.value)
    }
}

/// One table of a `[[list]]`, yet to be added.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) list: &'static str,
    pub settings: Vec<Setting>,
}

impl Table {
    pub fn new(list: Key<Tables>, settings: Vec<Setting>) -> Self {
        Self { list: list.name, settings }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "[[{}]]", self.list)?;
        self.settings.iter().try_for_each(|setting| writeln!(f, "{setting}"))
    }
}

/// A new value for one key of a table, or the key's removal.
#[derive(Clone, Debug)]
pub struct Change {
    pub(super) subtable: Option<&'static str>,
    pub(super) key: &'static str,
    pub(super) value: Option<Value>,
}

impl Change {
    pub fn unset(key: &'static str) -> Self {
        Self { subtable: None, key, value: None }
    }

    /// The changes that make `settings` the only ones among `keys`.
    pub(crate) fn replacing(keys: &[&'static str], settings: &[Setting]) -> Vec<Self> {
        let dropped = keys.iter().filter(|&&key| settings.iter().all(|setting| setting.key != key));
        settings.iter().cloned().map(Self::from).chain(dropped.map(|key| Self::unset(key))).collect()
    }

    /// The settings after the changes.
    pub fn made_to(settings: &[Setting], changes: &[Self]) -> Vec<Setting> {
        let mut settings = settings.to_vec();
        for change in changes {
            let key = change.subtable.unwrap_or(change.key);
            let place = settings.iter().position(|setting| setting.key == key);
            let value = match (change.subtable, place.map(|place| &settings[place].value)) {
                (None, _) => change.value.clone(),
                (_, None) if change.value.is_none() => None,
                (_, old) => {
                    let inner = if let Some(Value::Table(inner)) = old { &inner[..] } else { &[] };
                    Some(Value::Table(Self::made_to(inner, &[Self { subtable: None, ..change.clone() }])))
                }
            };
            match (place, value) {
                (Some(place), Some(value)) => settings[place].value = value,
                (Some(place), None) => _ = settings.remove(place),
                (None, value) => settings.extend(value.map(|value| Setting { key, value })),
            }
        }
        settings
    }

    pub fn within(self, subtable: Key<Subtable>) -> Self {
        Self { subtable: Some(subtable.name), ..self }
    }
}

impl From<Setting> for Change {
    fn from(Setting { key, value }: Setting) -> Self {
        Self { subtable: None, key, value: Some(value) }
    }
}
