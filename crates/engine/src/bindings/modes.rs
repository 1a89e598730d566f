//! The config's modes, by name.

use super::Output;
use config::{Mode, ModeChange};
use libgesture::{ModeId, Modes};
use std::time::Duration;

#[derive(Default)]
pub struct NamedModes {
    modes: Modes,
    names: Vec<(String, ModeId)>,
    /// The mode as `poll` last found it.
    announced: Option<ModeId>,
}

impl NamedModes {
    /// Starts afresh, outside all modes. Of two with one name, the later is meant.
    pub fn declare(&mut self, declared: &[Mode]) {
        (self.modes, self.names) = Default::default();
        for Mode { name, parent, timeout, .. } in declared {
            let id = self.modes.add(parent.as_deref().and_then(|parent| self.id(parent)), *timeout);
            self.names.push((name.clone(), id));
        }
    }

    fn id(&self, name: &str) -> Option<ModeId> {
        self.names.iter().rfind(|(known, _)| known == name).map(|&(_, id)| id)
    }

    /// The empty name leaves all modes. Returns false if there is no such mode.
    pub fn enter(&mut self, name: &str, now: Duration) -> bool {
        let id = self.id(name);
        let is_known = id.is_some() || name.is_empty();
        if is_known {
            self.modes.enter(id, now);
        }
        is_known
    }

    #[inline]
    pub fn poll(&mut self) -> Option<Output> {
        let has_changed = self.announced != self.modes.current();
        self.announced = self.modes.current();
        has_changed.then_some(Output::ModeChanged)
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.modes.deadline()
    }

    pub fn advance(&mut self, now: Duration) {
        self.modes.advance(now);
    }

    pub fn keep_alive(&mut self, now: Duration) {
        self.modes.keep_alive(now);
    }

    /// Empty outside all modes.
    pub fn current(&self) -> &str {
        self.names.iter().find(|&&(_, id)| Some(id) == self.modes.current()).map_or("", |(name, _)| name)
    }

    pub fn is_active(&self, name: &str) -> bool {
        self.id(name).is_some_and(|id| self.modes.is_active(id))
    }

    /// A binding that has a mode leaves that one, unless it has been left already.
    pub fn change(&mut self, change: &ModeChange, own: Option<&Mode>, now: Duration) {
        match (change, own) {
            (ModeChange::Enter(name), _) => self.modes.enter(self.id(name), now),
            (ModeChange::Leave, None) => self.modes.leave(now),
            (ModeChange::Leave, Some(own)) if self.is_active(&own.name) => {
                self.modes.enter(own.parent.as_deref().and_then(|parent| self.id(parent)), now);
            }
            (ModeChange::Leave, Some(_)) => {}
        }
    }
}
