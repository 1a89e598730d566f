//! What is in force between gestures: the configs, the user's session, and what subscribers need.

use config::{Binding, Config, learn_all};
use libgesture::Strokes;
use protocol::desktop::DesktopState;
use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

/// A config, made ready for the engine. For a large one that is slow, so any thread can do it.
#[derive(Default)]
pub struct Rules {
    config: Config,
    /// The most specific first, and among equals the earlier.
    by_precedence: Vec<Arc<Binding>>,
    strokes: Arc<Strokes>,
}

impl Rules {
    pub fn new(config: Config) -> Self {
        let mut by_precedence = config.bindings.clone();
        by_precedence.sort_by_cached_key(|binding| Reverse(binding.precedence()));
        Self { by_precedence, strokes: learn_all(&config.strokes).into(), config }
    }

    pub fn of_user(config: Config) -> Self {
        Self::new(config.into_users())
    }

    fn under(&self, user: &Self) -> Self {
        let config = self.config.under(&user.config);
        let mut by_precedence = Vec::with_capacity(config.bindings.len());
        let (mut users, mut systems) = (&user.by_precedence[..], &self.by_precedence[..]);
        // Within a refinement, all of a user's bindings come first.
        while let Some(next) = [users, systems].iter().filter_map(|rest| Some(rest.first()?.trigger.refinement())).max()
        {
            for rest in [&mut users, &mut systems] {
                let count = rest.partition_point(|binding| binding.trigger.refinement() == next);
                by_precedence.extend_from_slice(rest.split_off(..count).unwrap_or_default());
            }
        }
        let strokes = match (self.config.strokes.is_empty(), user.config.strokes.is_empty()) {
            (true, _) => user.strokes.clone(),
            (_, true) => self.strokes.clone(),
            _ => learn_all(&config.strokes).into(),
        };
        Self { config, by_precedence, strokes }
    }
}

/// Who is in front of the screen, as far as the service knows.
#[derive(Clone, Default)]
pub struct Session {
    /// Tells one agent from the next.
    pub agent: Option<u32>,
    pub rules: Option<Arc<Rules>>,
    pub desktop: Rc<DesktopState>,
    pub locked: bool,
}

/// What subscribers want that is not a layer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SubscriberNeeds {
    pub controls: Vec<String>,
    pub loops: bool,
}

#[derive(Default)]
pub struct Setup {
    system: Rules,
    /// The system's with the session's laid over them, if the session has any.
    merged: Option<Rules>,
    session: Session,
    needs: SubscriberNeeds,
    suspended: bool,
}

impl Setup {
    pub fn system_config(&self) -> &Config {
        &self.system.config
    }

    /// The system's, with the active user's laid over it.
    pub fn config(&self) -> &Config {
        &self.rules().config
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn is_suspended(&self) -> bool {
        self.suspended
    }

    fn rules(&self) -> &Rules {
        self.merged.as_ref().unwrap_or(&self.system)
    }

    pub(crate) fn bindings_by_precedence(&self) -> &[Arc<Binding>] {
        &self.rules().by_precedence
    }

    pub(crate) fn strokes(&self) -> &Arc<Strokes> {
        &self.rules().strokes
    }

    pub(crate) fn needs(&self) -> &SubscriberNeeds {
        &self.needs
    }

    pub(crate) fn set_needs(&mut self, needs: SubscriberNeeds) {
        self.needs = needs;
    }

    pub(crate) fn set_suspended(&mut self, suspended: bool) {
        self.suspended = suspended;
    }

    pub(crate) fn set_system(&mut self, system: Rules) -> Rules {
        let old = std::mem::replace(&mut self.system, system);
        self.merge();
        old
    }

    /// Returns whether the rules have changed.
    pub(crate) fn set_session(&mut self, session: Session) -> bool {
        let before = std::mem::replace(&mut self.session, session);
        let other_rules = before.rules.as_ref().map(Arc::as_ptr) != self.session.rules.as_ref().map(Arc::as_ptr);
        if other_rules {
            self.merge();
        }
        other_rules
    }

    fn merge(&mut self) {
        self.merged = self.session.rules.as_ref().map(|user| self.system.under(user));
    }
}
