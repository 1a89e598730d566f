//! Where in a config's text the tables of a list are.

use crate::fold;
use std::ops::Range;
use toml_edit::{Document, Item, Table, Value};

pub enum TableSpan {
    /// The braces of an element of `list = [ … ]`.
    Inline(Range<usize>),
    /// The whole lines of a `[[list]]` table, and those of each subtable that has a header.
    Headed(Vec<Range<usize>>),
}

impl TableSpan {
    pub fn extent(&self) -> Range<usize> {
        match self {
            Self::Inline(braces) => braces.clone(),
            Self::Headed(parts) => {
                parts.iter().cloned().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
            }
        }
    }
}

/// In the order in which the config reads them.
pub fn of_list(text: &str, list: &str) -> Vec<TableSpan> {
    let Ok(document) = Document::parse(text) else { return Vec::new() };
    let mut places = Vec::new();
    for (_, item) in document.iter().filter(|(key, _)| fold(key) == fold(list)) {
        let inline = item.as_array().into_iter().flatten().filter_map(Value::span);
        let headed = item.as_array_of_tables().into_iter().flatten().map(|table| parts(text, table));
        places.extend(inline.map(TableSpan::Inline).chain(headed.map(TableSpan::Headed)));
    }
    places.sort_by_key(|place| place.extent().start);
    places
}

fn parts(text: &str, table: &Table) -> Vec<Range<usize>> {
    let header = if table.is_dotted() || table.is_implicit() { None } else { table.span() };
    let own = header.map(|header| {
        let ends = table.get_values().into_iter().filter_map(|(_, value)| value.span()).map(|span| span.end);
        whole_lines(text, header.start..ends.max().unwrap_or(header.end))
    });
    let subtables = table.iter().filter_map(|(_, item)| item.as_table());
    own.into_iter().chain(subtables.flat_map(|subtable| parts(text, subtable))).collect()
}

pub fn whole_lines(text: &str, span: Range<usize>) -> Range<usize> {
    let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
    start..text[span.end..].find('\n').map_or(text.len(), |end| span.end + end + 1)
}

/// A list in brackets: where its closing bracket is, and where its last element ends.
pub struct Brackets {
    pub closing: usize,
    pub last: Option<Range<usize>>,
}

pub fn brackets(document: &Document<&str>, list: &str) -> Option<Brackets> {
    let array =
        document.iter().find(|(key, _)| fold(key) == fold(list)).map(|(_, item)| item).and_then(Item::as_array)?;
    Some(Brackets { closing: array.span()?.end - 1, last: array.iter().last().and_then(Value::span) })
}

/// The comma that follows an element, if it has one.
pub fn comma_after(text: &str, element_end: usize) -> Option<usize> {
    let mut rest = text[element_end..].trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    rest.starts_with(',').then_some(text.len() - rest.len())
}
