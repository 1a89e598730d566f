//! `[[mode]]` tables, and the settings that refer to them.

use super::fields::{Fields, Given, Result};
use super::thresholds::milliseconds;
use crate::schema::action::{ENTER_MODE, LEAVE_MODE};
use crate::schema::mode::*;
use crate::shapes::Name;
use crate::unknown;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub name: String,
    pub parent: Option<String>,
    pub timeout: Option<Duration>,
    /// 1 for a mode without a parent.
    pub depth: usize,
}

impl Mode {
    pub fn read(fields: &Fields, earlier: &[Self]) -> Result<Self> {
        let name = fields.require(NAME)?.value()?;
        if earlier.iter().any(|mode| mode.name == name) {
            return Err(fields.error(format!("there is a mode \"{name}\" already")));
        }
        let parent = fields.read(PARENT, |field| Self::named(field, earlier))?;
        let timeout = fields.value(TIMEOUT_MS)?.map(milliseconds);
        Ok(Self {
            name,
            timeout,
            depth: parent.as_ref().map_or(1, |parent| parent.depth + 1),
            parent: parent.map(|parent| parent.name),
        })
    }

    pub fn named(field: Given<Name>, modes: &[Self]) -> Result<Self> {
        let name = field.value()?;
        let names = || modes.iter().map(|mode| &mode.name).collect::<Vec<_>>();
        modes.iter().find(|mode| mode.name == name).cloned().ok_or_else(|| {
            field.error(unknown("mode", &name, &names()) + " (each needs a [[mode]] table, parents first)")
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModeChange {
    Enter(String),
    Leave,
}

impl ModeChange {
    pub fn read(fields: &Fields, modes: &[Mode]) -> Result<Option<Self>> {
        match (fields.read(ENTER_MODE, |field| Mode::named(field, modes))?, fields.value(LEAVE_MODE)?) {
            (Some(_), Some(true)) => Err(fields.error("a binding cannot both enter and leave a mode")),
            (Some(mode), _) => Ok(Some(Self::Enter(mode.name))),
            (None, leaves) => Ok((leaves == Some(true)).then_some(Self::Leave)),
        }
    }
}
