//! The settings of a config's tables, as they are written.

use super::{Setting, Value, places};
use crate::fold;
use crate::schema::{self, Key};
use crate::shapes::Tables;
use toml_edit::{DocumentMut, Item, TableLike};

/// Those outside all lists.
pub fn top_settings(text: &str) -> Vec<Setting> {
    let mut document: DocumentMut = text.parse().unwrap_or_default();
    document.retain(|_, item| !item.is_array_of_tables() && !item.is_array());
    settings_of(document.as_table())
}

/// Those of each table of a list.
pub fn list_settings(text: &str, list: Key<Tables>) -> Vec<Vec<Setting>> {
    let read = |place: &places::TableSpan| match place {
        places::TableSpan::Inline(braces) => {
            Some(settings_of(text[braces.clone()].parse::<toml_edit::Value>().ok()?.as_inline_table()?))
        }
        places::TableSpan::Headed(_) => {
            let document: DocumentMut = text[place.extent()].parse().ok()?;
            let tables = document.iter().find_map(|(_, item)| item.as_array_of_tables())?;
            Some(settings_of(tables.get(0)?))
        }
    };
    places::of_list(text, list.name).iter().map(|place| read(place).unwrap_or_default()).collect()
}

fn settings_of(table: &dyn TableLike) -> Vec<Setting> {
    let setting = |(name, item): (&str, &Item)| {
        let (folded, mut known) = (fold(name), schema::ALL.iter().copied().flatten());
        let key = known.clone().find(|&&key| key == name).or_else(|| known.find(|key| fold(key) == folded))?;
        Some(Setting { key, value: value_of(&item.clone().into_value().ok()?) })
    };
    table.iter().filter_map(setting).collect()
}

fn value_of(value: &toml_edit::Value) -> Value {
    use toml_edit::Value::*;
    let number = |literal: std::string::String| match literal.parse::<f32>() {
        Ok(number) if number.to_string() == literal => Value::Number(number),
        _ => Value::Literal(literal),
    };
    match value {
        String(text) => text.value().as_str().into(),
        Integer(whole) => number(whole.value().to_string()),
        Float(fraction) => number(format!("{:?}", fraction.value())),
        Boolean(flag) => Value::Flag(*flag.value()),
        Datetime(time) => Value::Literal(time.value().to_string()),
        Array(list) => Value::List(list.iter().map(value_of).collect()),
        InlineTable(table) => Value::Table(settings_of(table)),
    }
}
