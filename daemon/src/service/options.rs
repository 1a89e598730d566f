//! Typed access to the `a{sv}` dictionaries that clients send.
//!
//! Any integer type will do for a number, because bindings for dynamic languages choose their own.

use super::interface::{BusError, within};
use config::unknown;
use std::collections::HashMap;
use std::ops::RangeInclusive;
use zbus::Variant;

const LONGEST_TEXT: usize = 256;

pub type Received<'a> = HashMap<&'a str, Variant<'a>>;
pub type Result<T> = std::result::Result<T, BusError>;

pub struct Options<'a>(&'a Received<'a>);

impl<'a> Options<'a> {
    /// An unknown key is an error, so that a client learns when the daemon is too old for it.
    pub fn new(entries: &'a Received<'a>, keys: &[&str]) -> Result<Self> {
        match entries.keys().find(|key| !keys.contains(key)) {
            Some(key) => Err(BusError::InvalidArgs(unknown("option", key, keys))),
            None => Ok(Self(entries)),
        }
    }

    pub fn any(entries: &'a Received<'a>) -> Self {
        Self(entries)
    }

    pub fn read<T>(&self, key: &'a str, read: impl FnOnce(Value<'a>) -> Result<T>) -> Result<Option<T>> {
        self.0.get(key).map(|variant| read(Value::new(key, variant))).transpose()
    }

    /// Empty if the key is absent.
    pub fn list<T>(&self, key: &'a str, most: usize, read: impl Fn(Value<'a>) -> Result<T>) -> Result<Vec<T>> {
        Ok(self.read(key, |value| value.list(most, read))?.unwrap_or_default())
    }

    pub fn flag(&self, key: &'a str) -> Result<bool> {
        Ok(self.read(key, Value::flag)?.unwrap_or(false))
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    key: &'a str,
    variant: &'a Variant<'a>,
}

impl<'a> Value<'a> {
    fn new(key: &'a str, variant: &'a Variant<'a>) -> Self {
        match variant {
            Variant::Variant(inner) => Self::new(key, inner),
            _ => Self { key, variant },
        }
    }

    pub fn must_be(self, what: &str) -> BusError {
        BusError::InvalidArgs(format!("\"{}\" must be {what}", self.key))
    }

    pub fn flag(self) -> Result<bool> {
        if let Variant::Bool(flag) = self.variant { Ok(*flag) } else { Err(self.must_be("a boolean")) }
    }

    pub fn text(self) -> Result<&'a str> {
        let Variant::Str(text) = self.variant else { return Err(self.must_be("a string")) };
        within(text.len(), LONGEST_TEXT, "bytes in a string").map(|()| text.as_str())
    }

    pub fn word<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let chosen = choices.iter().find(|(word, _)| *word == text).map(|&(_, choice)| choice);
        chosen.ok_or_else(|| {
            BusError::InvalidArgs(unknown(self.key, text, &choices.iter().map(|(word, _)| word).collect::<Vec<_>>()))
        })
    }

    fn whole(self) -> Option<i64> {
        Some(match *self.variant {
            Variant::U8(number) => number.into(),
            Variant::I16(number) => number.into(),
            Variant::U16(number) => number.into(),
            Variant::I32(number) => number.into(),
            Variant::U32(number) => number.into(),
            Variant::I64(number) => number,
            Variant::U64(number) => number.try_into().ok()?,
            _ => return None,
        })
    }

    pub fn integer<T: TryFrom<i64> + PartialOrd + std::fmt::Display>(self, range: RangeInclusive<T>) -> Result<T> {
        let number = self.whole().and_then(|number| T::try_from(number).ok()).filter(|number| range.contains(number));
        number.ok_or_else(|| self.must_be(&format!("an integer from {} to {}", range.start(), range.end())))
    }

    pub fn id(self) -> Result<u32> {
        self.integer(0..=u32::MAX)
    }

    pub fn number(self, range: RangeInclusive<f32>) -> Result<f32> {
        let number = if let Variant::F64(number) = *self.variant {
            Some(number as f32)
        } else {
            self.whole().map(|number| number as f32)
        };
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.must_be(&format!("a number from {} to {}", range.start(), range.end())))
    }

    /// The members of an array or a structure.
    pub fn list<T>(self, most: usize, read: impl Fn(Self) -> Result<T>) -> Result<Vec<T>> {
        let members = match self.variant {
            Variant::Array(array) => array.inner(),
            Variant::Structure(structure) => structure.fields(),
            _ => return Err(self.must_be("an array")),
        };
        within(members.len(), most, "entries in an option")?;
        members.iter().map(|member| read(Self::new(self.key, member))).collect()
    }

    pub fn numbers<const N: usize>(self) -> Result<[f32; N]> {
        let numbers = self.list(usize::MAX, |member| member.number(-1e6..=1e6))?;
        numbers.try_into().map_err(|_| self.must_be(&format!("{N} numbers")))
    }
}
