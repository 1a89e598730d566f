//! Renames a shape or a mode wherever the config names it.

use config::editor::{Change, EditError, Editor, Setting, Value, list_settings};
use config::schema::{Key, control};
use config::shapes::Tables;

/// The keys of a list that hold such a name.
pub type Mentions<'a> = &'a [(Key<Tables>, &'a [&'a str])];

pub fn is_named(value: &Value, name: &str) -> bool {
    value.typed().trim().to_lowercase() == name.trim().to_lowercase()
}

fn renamed(settings: &[Setting], keys: &[&str], old: &str, new: &str) -> Vec<Change> {
    let change = |setting: &Setting| {
        let in_feed = |feed: &Value| match feed {
            Value::Table(inner) => Value::Table(Change::made_to(inner, &renamed(inner, keys, old, new))),
            other => other.clone(),
        };
        let value = match setting.key {
            key if key == control::FEED.name => Value::List(setting.value.elements().iter().map(in_feed).collect()),
            key if keys.contains(&key) && is_named(&setting.value, old) => new.into(),
            _ => return None,
        };
        (value.elements() != setting.value.elements()).then(|| Setting { key: setting.key, value }.into())
    };
    settings.iter().filter_map(change).collect()
}

pub fn rename(editor: &mut Editor, mentions: Mentions, old: &str, new: &str) -> Result<(), EditError> {
    for &(list, keys) in mentions {
        for (index, settings) in list_settings(editor.text(), list).iter().enumerate() {
            let changes = renamed(settings, keys, old, new);
            if !changes.is_empty() {
                editor.change(list, index, &changes)?;
            }
        }
    }
    Ok(())
}

/// The first of `stem` with a number that the list does not have yet.
pub fn unused(text: &str, list: Key<Tables>, stem: &str) -> String {
    let tables = list_settings(text, list);
    let is_free = |name: &String| {
        !tables.iter().flatten().any(|setting| setting.key == control::NAME.name && is_named(&setting.value, name))
    };
    (1..).map(|number| format!("{stem} {number}")).find(is_free).unwrap_or_default()
}
