//! Changes the keys of one table, given as its own piece of text.

use super::Change;
use text::fold;
use toml_edit::{Decor, DocumentMut, InlineTable, Item, RawString, TableLike, Value};

pub fn change_inline(source: &str, changes: &[Change]) -> Option<String> {
    let mut value: Value = source.parse().ok()?;
    let table = value.as_inline_table_mut()?;
    changes.iter().for_each(|change| apply(table, change, &mut String::new()));
    let changed = value.to_string();
    // The spaces inside the braces belong to the first key and the last value, which may have changed.
    if !source.contains('\n') && !changed.contains('\n') {
        value.as_inline_table_mut()?.fmt();
    }
    Some(value.to_string())
}

/// The comments of keys that go are kept, at the end of the table.
pub fn change_headed(source: &str, changes: &[Change]) -> Option<String> {
    let mut document: DocumentMut = source.parse().ok()?;
    let table = document.iter_mut().find_map(|(_, item)| item.as_array_of_tables_mut())?.get_mut(0)?;
    let mut comments = String::new();
    changes.iter().for_each(|change| apply(table, change, &mut comments));
    Some(document.to_string() + &comments)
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
    let own = item.as_value().map(Value::decor).or(item.as_table().map(toml_edit::Table::decor));
    let spaces = [key.leaf_decor().prefix(), own.and_then(Decor::prefix), own.and_then(Decor::suffix)];
    let lines = spaces.into_iter().flatten().filter_map(RawString::as_str).flat_map(str::lines).map(str::trim);
    comments.extend(lines.filter(|line| line.starts_with('#')).flat_map(|line| [line, "\n"]));
    if let Some(subtable) = item.as_table() {
        subtable.iter().for_each(|(key, _)| keep_comments(subtable, key, comments));
    }
}
