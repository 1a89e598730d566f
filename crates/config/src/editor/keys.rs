//! Changes the keys of one table, given as its own piece of text.

use super::Change;
use crate::fold;
use toml_edit::{DocumentMut, InlineTable, Item, RawString, TableLike, Value};

/// The comments of keys that go are kept, above the table.
pub fn change_inline(source: &str, changes: &[Change]) -> Option<String> {
    let mut value: Value = source.parse().ok()?;
    let table = value.as_inline_table_mut()?;
    let mut comments = String::new();
    changes.iter().for_each(|change| apply(table, change, &mut comments));
    let changed = value.to_string();
    // The spaces inside the braces belong to the first key and the last value, which may have changed.
    if !source.contains('\n') && !changed.contains('\n') {
        value.as_inline_table_mut()?.fmt();
    }
    Some(comments + &value.to_string())
}

/// The comments of keys that go are kept, at the end of the table.
pub fn change_headed(source: &str, changes: &[Change]) -> Option<String> {
    let mut document: DocumentMut = source.parse().ok()?;
    let table = document.iter_mut().find_map(|(_, item)| item.as_array_of_tables_mut())?.get_mut(0)?;
    let mut comments = String::new();
    changes.iter().for_each(|change| apply(table, change, &mut comments));
    Some(document.to_string() + &comments)
}

/// The comments of keys that go are kept, at the beginning.
pub fn change_top(text: &str, changes: &[Change]) -> Option<String> {
    let (mut document, mut comments) = (text.parse::<DocumentMut>().ok()?, String::new());
    changes.iter().for_each(|change| apply(document.as_table_mut(), change, &mut comments));
    Some(comments + &document.to_string())
}

fn spelling(table: &dyn TableLike, key: &str) -> String {
    table.iter().map(|(known, _)| known).find(|known| fold(known) == fold(key)).unwrap_or(key).to_owned()
}

fn apply(table: &mut dyn TableLike, change: &Change, comments: &mut String) {
    if let Some(subtable) = change.subtable {
        let subtable = table.entry(&spelling(table, subtable)).or_insert(InlineTable::new().into());
        if let Some(subtable) = subtable.as_table_like_mut() {
            apply(subtable, &Change { subtable: None, ..change.clone() }, comments);
        }
        return;
    }
    let key = spelling(table, change.key);
    let new = change.value.as_ref().and_then(|value| value.to_string().parse::<Value>().ok());
    match (table.get_mut(&key).and_then(Item::as_value_mut), new) {
        (Some(old), Some(mut new)) => {
            keep_inner_comments(old, comments);
            new.decor_mut().clone_from(old.decor());
            *old = new;
        }
        (_, new) => {
            keep_comments(table, &key, comments);
            table.remove(&key);
            if let Some(new) = new {
                table.insert(&key, Item::Value(new));
            }
        }
    }
}

fn keep_comments(table: &dyn TableLike, key: &str, comments: &mut String) {
    let Some((key, item)) = table.get_key_value(key) else { return };
    keep(key.leaf_decor().prefix(), comments);
    match item {
        Item::Value(value) => keep_all_comments(value, comments),
        Item::Table(subtable) => {
            keep(subtable.decor().prefix().into_iter().chain(subtable.decor().suffix()), comments);
            subtable.iter().for_each(|(key, _)| keep_comments(subtable, key, comments));
        }
        _ => {}
    }
}

fn keep_all_comments(value: &Value, comments: &mut String) {
    keep(value.decor().prefix(), comments);
    keep_inner_comments(value, comments);
    keep(value.decor().suffix(), comments);
}

fn keep_inner_comments(value: &Value, comments: &mut String) {
    match value {
        Value::Array(list) => {
            list.iter().for_each(|element| keep_all_comments(element, comments));
            keep([list.trailing()], comments);
        }
        Value::InlineTable(table) => {
            table.iter().for_each(|(key, _)| keep_comments(table, key, comments));
            keep([table.trailing()], comments);
        }
        _ => {}
    }
}

fn keep<'a>(spaces: impl IntoIterator<Item = &'a RawString>, comments: &mut String) {
    let lines = spaces.into_iter().filter_map(RawString::as_str).flat_map(str::lines).map(str::trim);
    comments.extend(lines.filter(|line| line.starts_with('#')).flat_map(|line| [line, "\n"]));
}
