//! Commands, D-Bus calls and desktop actions, which the user's agent carries out.

use super::fields::{Field, Given, Result};
use crate::DesktopAction;
use crate::schema::call::*;
use crate::shapes::Subtable;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Of a D-Bus name or signature.
const LONGEST_NAME: usize = 255;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    /// A program and its arguments.
    Command(Vec<String>),
    Shell(String),
    Call(Box<Call>),
    Desktop(DesktopAction),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub system_bus: bool,
    pub destination: String,
    pub path: String,
    pub interface: String,
    pub method: String,
    /// Each with its D-Bus type code.
    arguments: Vec<(char, String)>,
}

impl Job {
    pub fn read_command(field: Field) -> Result<Self> {
        let words = field.list().map(|word| word.text().map(str::to_owned)).collect::<Result<Vec<_>>>()?;
        match field.text() {
            Ok(line) if line.contains(char::is_whitespace) => {
                Err(field.must_be("a list such as [\"notify-send\", \"hello\"]; for a shell line use \"shell\""))
            }
            _ if words.first().is_none_or(String::is_empty) => Err(field.must_be("a program and its arguments")),
            _ => Ok(Self::Command(words)),
        }
    }

    pub fn read_call(field: Given<Subtable>) -> Result<Self> {
        let fields = field.value()?;
        let text = |key| fields.require(key)?.value().map(str::to_owned);
        let mut arguments =
            fields.read(ARGS, |list| list.list().map(Field::basic).collect::<Result<Vec<_>>>())?.unwrap_or_default();
        if let Some(signature) = fields.get(SIGNATURE) {
            if signature.text()?.chars().count() != arguments.len() {
                return Err(signature.must_be("one basic type code for each of the args"));
            }
            for (argument, code) in arguments.iter_mut().zip(signature.text()?.chars()) {
                argument.0 = code;
            }
        }
        let system_bus = fields.value(BUS)?.unwrap_or(false);
        let call = Call {
            system_bus,
            destination: text(DESTINATION)?,
            path: text(PATH)?,
            interface: text(INTERFACE)?,
            method: text(METHOD)?,
            arguments,
        };
        call.check().map_err(|error| field.error(format!("this is no valid D-Bus call: {error}")))?;
        Ok(Self::Call(Box::new(call)))
    }
}

/// An argument of a D-Bus call.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a> {
    Text(&'a str),
    Path(&'a str),
    Flag(bool),
    U8(u8),
    I16(i16),
    U16(u16),
    I32(i32),
    U32(u32),
    I64(i64),
    U64(u64),
    F64(f64),
}

impl Call {
    /// An error has the argument that is not of its type.
    pub fn arguments(&self) -> Result<Vec<Argument<'_>>, &(char, String)> {
        self.arguments.iter().map(|given| argument(given.0, &given.1).ok_or(given)).collect()
    }

    /// By the D-Bus specification's rules for names.
    fn check(&self) -> Result<(), String> {
        let is_dotted = |name: &str, is_part: &dyn Fn(&str) -> bool| name.contains('.') && name.split('.').all(is_part);
        let destination = match self.destination.strip_prefix(':') {
            Some(unique) => is_dotted(unique, &|part| is_word(&part.replace('-', "_"))),
            None => is_dotted(&self.destination, &|part| is_identifier(&part.replace('-', "_"))),
        };
        let names = [
            (&self.destination, "bus name", destination && self.destination.len() <= LONGEST_NAME),
            (&self.path, "object path", is_path(&self.path)),
            (
                &self.interface,
                "interface",
                is_dotted(&self.interface, &is_identifier) && self.interface.len() <= LONGEST_NAME,
            ),
            (&self.method, "method name", is_identifier(&self.method) && self.method.len() <= LONGEST_NAME),
        ];
        match names.iter().find(|(.., valid)| !valid) {
            Some((name, what, _)) => Err(format!("\"{name}\" is no {what}")),
            None if self.arguments.len() > LONGEST_NAME => Err(format!("it has more than {LONGEST_NAME} arguments")),
            None => self.arguments().map(drop).map_err(|(code, text)| format!("\"{text}\" is not of the type {code}")),
        }
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn is_identifier(text: &str) -> bool {
    is_word(text) && !text.starts_with(|first: char| first.is_ascii_digit())
}

fn is_path(text: &str) -> bool {
    text.strip_prefix('/').is_some_and(|rest| rest.is_empty() || rest.split('/').all(is_word))
}

fn argument(code: char, text: &str) -> Option<Argument<'_>> {
    match code {
        's' => (!text.contains('\0')).then_some(Argument::Text(text)),
        'o' => is_path(text).then_some(Argument::Path(text)),
        'b' => text.parse().ok().map(Argument::Flag),
        'y' => text.parse().ok().map(Argument::U8),
        'n' => text.parse().ok().map(Argument::I16),
        'q' => text.parse().ok().map(Argument::U16),
        'i' => text.parse().ok().map(Argument::I32),
        'u' => text.parse().ok().map(Argument::U32),
        'x' => text.parse().ok().map(Argument::I64),
        't' => text.parse().ok().map(Argument::U64),
        'd' => text.parse().ok().map(Argument::F64),
        _ => None,
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(words) => write!(f, "command {words:?}"),
            Self::Desktop(action) => f.write_str(action.name()),
            Self::Shell(line) => write!(f, "shell {line}"),
            Self::Call(call) => write!(f, "call {}.{}", call.interface, call.method),
        }
    }
}
