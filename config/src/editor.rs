//! Writes configs. Whatever an edit is not about keeps its comments, its order and its spelling.

use crate::Config;
use crate::fields::ConfigError;
use crate::schema::Key;
use crate::shapes::Tables;
use std::fmt;
use text::{Plain, fold};
use toml_edit::{DocumentMut, Item, TableLike};

#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("its list `{0} = […]` cannot be added to; write its entries as [[{0}]] tables")]
    InlineList(&'static str),
    #[error("there is no such [[{0}]] table")]
    NoSuchTable(&'static str),
    #[error("{}", .0.cause)]
    Invalid(#[from] ConfigError),
}

/// Displays as TOML that is safe on a terminal too.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Flag(bool),
    Number(f32),
    Text(String),
    /// Text that is written in ASCII alone, so that it fits a file of any encoding.
    AsciiText(String),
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
            _ if !c.is_ascii() && matches!(self, Self::AsciiText(_)) => format!("\\U{:08x}", u32::from(c)),
            _ => c.to_string(),
        };
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) | Self::AsciiText(text) => {
                write!(f, "\"{}\"", text.chars().map(escape).collect::<String>())
            }
            Self::Lines(lines) => write!(f, "\"\"\"\n{}\n\"\"\"", lines.join("\n")),
            Self::List(values) => write!(f, "[{}]", with_commas(values)),
            Self::Table(settings) => write!(f, "{{ {} }}", with_commas(settings)),
        }
    }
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
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.key, self.value)
    }
}

/// One table of a `[[list]]`, yet to be added.
#[derive(Clone, Debug)]
pub struct Table {
    list: &'static str,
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

#[derive(Clone, Default)]
pub struct Editor {
    text: String,
    /// The lists that are written in brackets, to which no table can be added.
    inline_lists: Vec<String>,
}

impl Editor {
    /// Every line of `text` must be ended.
    pub fn new(text: &str) -> Self {
        let document = text.parse::<DocumentMut>().unwrap_or_default();
        let inline_lists = document.iter().filter(|(_, item)| item.is_array()).map(|(key, _)| key.to_owned()).collect();
        Self { text: text.to_owned(), inline_lists }
    }

    pub fn add_blank_line(&mut self) {
        self.text.push('\n');
    }

    pub fn add_comment(&mut self, comment: &str) {
        self.text += &format!("# {}\n", Plain(comment));
    }

    /// Tables only ever go at the end, below any closing comment.
    pub fn add(&mut self, table: &Table) -> Result<(), EditError> {
        if self.inline_lists.iter().any(|list| list == table.list) {
            return Err(EditError::InlineList(table.list));
        }
        self.text += &table.to_string();
        Ok(())
    }

    pub fn add_commented_out(&mut self, table: &Table) {
        self.text.extend(table.to_string().lines().map(|line| format!("#{line}\n")));
    }

    /// Gives a key of the list's table that begins on this line a new value, or with `None` takes the key out.
    pub fn change<S>(
        &mut self,
        list: Key<Tables>,
        line: usize,
        key: Key<S>,
        value: Option<Value>,
    ) -> Result<(), EditError> {
        let missing = || EditError::NoSuchTable(list.name);
        let (spelling, index) = self.find(list.name, line).ok_or_else(missing)?;
        let mut document: DocumentMut = self.text.parse().map_err(|_| missing())?;
        let table = document.get_mut(&spelling).and_then(|list| list.get_mut(index)?.as_table_like_mut());
        change_key(table.ok_or_else(missing)?, key.name, value.and_then(|value| value.to_string().parse().ok()));
        self.text = document.to_string();
        Ok(())
    }

    /// How the list is spelled, and the place in it of the table that begins on a line.
    fn find(&self, list: &str, line: usize) -> Option<(String, usize)> {
        let document = toml_edit::Document::parse(&self.text).ok()?;
        let line_start: usize = self.text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
        let on_line = line_start..line_start + self.text[line_start..].find('\n')?;
        document.iter().filter(|(key, _)| fold(key) == fold(list)).find_map(|(key, tables)| {
            let mut starts =
                (0..).map_while(|index: usize| tables.get(index)).map(|table| table.span().map(|span| span.start));
            Some((key.to_owned(), starts.position(|start| start.is_some_and(|start| on_line.contains(&start)))?))
        })
    }

    /// The text, if it is a valid config.
    pub fn finish(self) -> Result<String, EditError> {
        Config::parse(&self.text)?;
        Ok(self.text)
    }
}

fn change_key(table: &mut dyn TableLike, key: &str, value: Option<toml_edit::Value>) {
    let spelling =
        table.iter().map(|(known, _)| known).find(|known| fold(known) == fold(key)).unwrap_or(key).to_owned();
    match (table.get_mut(&spelling).and_then(Item::as_value_mut), value) {
        (Some(old), Some(mut new)) => {
            new.decor_mut().clone_from(old.decor());
            *old = new;
        }
        (None, Some(new)) => _ = table.insert(&spelling, Item::Value(new)),
        (_, None) => _ = table.remove(&spelling),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::{binding, effect, top, trigger};

    const CONFIG: &str = "# mine\n[[Bind]]\ngesture = 'tap'\nkeys = 'a'\n\n[[Bind]] # second\nKeys = 'b'  # why\nFingers = 2\ngesture = 'hold'\n# the end\n";

    #[test]
    fn an_edit_keeps_comments_order_and_spelling() {
        let mut editor = Editor::new(CONFIG);
        editor.change(top::BIND, 6, effect::KEYS, Some("\"".into())).unwrap();
        editor.change(top::BIND, 6, trigger::FINGERS, None).unwrap();
        editor.change(top::BIND, 2, binding::NAME, Some("first".into())).unwrap();
        editor.add(&Table::new(top::BIND, vec![trigger::GESTURE.is("swipe"), binding::OFF.is(true)])).unwrap();
        let expected =
            CONFIG.replace("'b'", r#""\"""#).replace("Fingers = 2\n", "").replace("'a'\n", "'a'\nname = \"first\"\n");
        assert_eq!(editor.finish().unwrap(), expected + "[[bind]]\ngesture = \"swipe\"\noff = true\n");
    }

    #[test]
    fn an_edit_that_misses_or_breaks_the_config_is_refused() {
        let mut editor = Editor::new(CONFIG);
        assert!(matches!(editor.change(top::BIND, 3, effect::KEYS, None), Err(EditError::NoSuchTable("bind"))));
        editor.change(top::BIND, 2, effect::KEYS, None).unwrap();
        assert!(editor.finish().unwrap_err().to_string().contains("does nothing"));
    }
}
