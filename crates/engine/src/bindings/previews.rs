//! Keeps the preview in step with what lifting the fingers would do.

use super::Bindings;
use super::matcher::BindingMatcher;
use super::running::KEPT_AT_LIFT;
use super::state::MatchState;
use crate::{Device, Sink};
use config::Binding;
use libgesture::HandId;
use protocol::following::Preview;
use std::sync::Arc;
use std::time::Duration;

pub struct Shown {
    hand: HandId,
    binding: Arc<Binding>,
    would_fire: bool,
}

impl BindingMatcher {
    /// The binding that the lift will decide, and whether it would fire now.
    fn prospect(&self) -> Option<(&Arc<Binding>, bool)> {
        let facts = &self.facts;
        match self.state() {
            MatchState::Running(running) => Some((running.binding(), running.would_fire()?)),
            MatchState::Deciding if self.claimed && !facts.lifted => {
                let travel = facts.event.as_ref()?.total.translation.length();
                let is_drawn =
                    |binding: &&Arc<Binding>| self.has_paths && binding.trigger.path == facts.legs.directions();
                let by_travel = || Some((self.leading.as_ref()?, travel.0 >= facts.furthest.0 * KEPT_AT_LIFT));
                self.candidates.iter().find(is_drawn).map(|binding| (binding, true)).or_else(by_travel)
            }
            _ => None,
        }
    }
}

impl Bindings {
    /// After anything has happened to hands.
    #[inline]
    pub fn show_preview(&mut self, devices: &[Device], now: Duration, sink: &mut dyn Sink) {
        if self.table.has_previews() || self.preview.is_some() {
            self.update_preview(devices, now, sink);
        }
    }

    fn update_preview(&mut self, devices: &[Device], now: Duration, sink: &mut dyn Sink) {
        let of_matcher = |matcher: &BindingMatcher| {
            let hand = matcher.facts.outlook.hand;
            let (binding, would_fire) = match matcher.prospect() {
                Some((binding, would_fire)) => (binding.has_preview().then_some(binding)?, would_fire),
                // Fingers that have turned away may yet turn back.
                None if matches!(matcher.state(), MatchState::Deciding)
                    && !matcher.facts.lifted
                    && !matcher.candidates.is_empty() =>
                {
                    (&self.preview.as_ref().filter(|shown| shown.hand == hand)?.binding, false)
                }
                None => return None,
            };
            Some((Shown { hand, binding: binding.clone(), would_fire }, matcher.facts.outlook))
        };
        let wanted = self.matchers.iter().find_map(of_matcher);
        let look = |shown: &Shown| (Arc::as_ptr(&shown.binding), shown.would_fire);
        if wanted.as_ref().map(|(shown, _)| look(shown)) != self.preview.as_ref().map(look) {
            let preview = wanted.as_ref().and_then(|(Shown { binding, would_fire, .. }, outlook)| {
                let spot = devices.iter().find(|device| device.id() == outlook.surface)?.spot(outlook.origin);
                Some(Preview { name: binding.name.chars().take(256).collect(), would_fire: *would_fire, spot })
            });
            sink.preview(now, preview);
        }
        self.preview = wanted.map(|(shown, _)| shown);
    }
}
