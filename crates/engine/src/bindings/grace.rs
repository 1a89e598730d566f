//! A drag with `grace_ms`, between the lift of its fingers and their return.
//!
//! The fingers that stay down go on with it. After a whole lift, the next hand is `InGrace` until it shows what it
//! does: as many fingers that move go on with the drag, a tap ends it and does nothing else, and anything else ends it
//! and is what it would have been.

use super::running::{EffectContext, Running};
use super::state::{MatchEvent, MatchState};
use super::{Answer, Bindings};
use crate::{Device, Sink};
use libgesture::{Event, Kind, Phase};
use std::time::Duration;

pub struct Grace {
    pub drag: Running,
    /// The last of the fingers that have lifted.
    pub finish: Event,
    pub until: Duration,
}

impl Bindings {
    /// The time does not run out under fingers that have returned.
    #[inline]
    pub(super) fn end_of_grace(&self) -> Option<Duration> {
        let until = self.grace.as_ref()?.until;
        let has_returned = self.matchers.iter().any(|matcher| matches!(matcher.state(), MatchState::InGrace));
        (!has_returned || until.is_zero()).then_some(until)
    }

    pub(super) fn end_grace(&mut self, device: &Device, now: Duration, sink: &mut dyn Sink) {
        if let Some(Grace { drag, finish, .. }) = self.grace.take() {
            drag.end(&finish, &mut EffectContext { shared: &mut self.shared, device, sink, now });
        }
    }

    /// Takes an event of a hand that is `InGrace`.
    pub(super) fn take_event_in_grace(
        &mut self,
        index: usize,
        event: &Event,
        device: &Device,
        now: Duration,
        sink: &mut dyn Sink,
    ) -> Option<Answer> {
        let matcher = &mut self.matchers[index];
        matcher.facts.note(event);
        let binding = self.grace.as_ref().map(|grace| grace.drag.binding());
        let is_same_hand = binding.is_some_and(|binding| binding.trigger.fingers.contains(&event.fingers));
        match (event.kind, event.phase, binding) {
            (_, Phase::Cancel, Some(_)) | (Kind::Touch, Phase::Start | Phase::Update, Some(_)) => None,
            (Kind::Drag, _, Some(binding)) if is_same_hand => {
                matcher.take(MatchEvent::Chose(binding.clone()));
                Some(Answer::Accept(event.hand))
            }
            (Kind::Tap | Kind::DoubleTap, _, Some(_)) => {
                matcher.take(MatchEvent::Finished);
                self.end_grace(device, now, sink);
                Some(Answer::Accept(event.hand))
            }
            (kind, _, Some(_)) if is_same_hand && kind != Kind::Touch => None,
            _ => {
                matcher.take(MatchEvent::GraceEnded);
                self.end_grace(device, now, sink);
                self.matchers[index].decide(device)
            }
        }
    }
}
