//! The kinds of value that a key can take.

/// The names of a table's keys, in groups.
pub type KeyNames = &'static [&'static [&'static str]];

/// What it takes depends on other keys, or has a grammar of its own.
#[derive(Clone, Copy)]
pub struct Free;

#[derive(Clone, Copy)]
pub struct Flag;

#[derive(Clone, Copy)]
pub struct Text;

/// The name of a stroke, mode or control, which counts in any letter case.
#[derive(Clone, Copy)]
pub struct Name;

/// From the first to the second.
#[derive(Clone, Copy)]
pub struct Number(pub f32, pub f32);

#[derive(Clone, Copy)]
pub struct Numbers<const COUNT: usize>(pub f32, pub f32);

/// One of some words, each with what it stands for.
#[derive(Clone, Copy)]
pub struct Choice<T>(pub fn() -> Vec<(&'static str, T)>);

#[derive(Clone, Copy)]
pub struct Subtable(pub KeyNames);

/// A `[[list]]` of tables.
#[derive(Clone, Copy)]
pub struct Tables {
    pub keys: KeyNames,
    pub most: usize,
}
