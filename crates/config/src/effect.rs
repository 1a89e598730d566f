//! The things that a binding can do at one moment.

use super::Job;
use super::fields::{Field, Fields, Result};
use crate::keys::{Chord, KeyCode};
use crate::schema::click::CLICKS;
use crate::schema::effect::*;
use libgesture::Direction;
use std::fmt;

const LONGEST_SEQUENCE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Button {
    pub name: &'static str,
    pub code: KeyCode,
}

impl Button {
    pub const ALL: [Self; 5] = [
        Self { name: "left", code: KeyCode::BTN_LEFT },
        Self { name: "right", code: KeyCode::BTN_RIGHT },
        Self { name: "middle", code: KeyCode::BTN_MIDDLE },
        Self { name: "back", code: KeyCode::BTN_SIDE },
        Self { name: "forward", code: KeyCode::BTN_EXTRA },
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Keys(Vec<Chord>),
    /// So many times.
    Click(Button, u8),
    /// One notch.
    Wheel(Direction),
    Job(Job),
}

impl Effect {
    pub fn read(fields: &Fields) -> Result<Option<Self>> {
        let mut given = NAMES.iter().filter_map(|&key| Some((key, fields.named(key)?)));
        if let (Some((key, _)), Some((other, field))) = (given.next(), given.next()) {
            return Err(field.error(format!("a binding does one thing, but this has both \"{key}\" and \"{other}\"")));
        }
        let clicks = fields.read(CLICKS, |field| match field.value()? {
            _ if fields.get(BUTTON).is_none() => Err(field.error("\"clicks\" needs \"button\"")),
            count if count.fract() != 0.0 => Err(field.must_be("a whole number")),
            count => Ok(count as u8),
        })?;
        let effects = [
            fields.read(KEYS, |field| read_chords(*field))?.map(Self::Keys),
            fields.value(BUTTON)?.map(|button| Self::Click(button, clicks.unwrap_or(1))),
            fields.value(WHEEL)?.map(Self::Wheel),
            fields.value(DESKTOP)?.map(|action| Self::Job(Job::Desktop(action))),
            fields.read(COMMAND, |field| Job::read_command(*field))?.map(Self::Job),
            fields.value(SHELL)?.map(|line| Self::Job(Job::Shell(line.to_owned()))),
            fields.read(DBUS, Job::read_call)?.map(Self::Job),
        ];
        Ok(effects.into_iter().flatten().next())
    }

    pub fn uses_pointer(&self) -> bool {
        matches!(self, Self::Click(..) | Self::Wheel(_))
    }
}

fn read_chords(field: Field) -> Result<Vec<Chord>> {
    let chords = field.list().map(read_chord).collect::<Result<Vec<_>>>()?;
    match chords.len() {
        1..=LONGEST_SEQUENCE => Ok(chords),
        _ => Err(field.must_be(&format!("1 to {LONGEST_SEQUENCE} chords"))),
    }
}

pub fn read_chord(field: Field) -> Result<Chord> {
    field.text()?.parse().map_err(|cause: String| field.error(cause))
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Keys(chords) => {
                write!(f, "keys {}", chords.iter().map(Chord::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Job(job) => job.fmt(f),
            Self::Click(button, 1) => write!(f, "{} click", button.name),
            Self::Click(button, count) => write!(f, "{count} {} clicks", button.name),
            Self::Wheel(direction) => write!(f, "wheel {}", direction.name()),
        }
    }
}
