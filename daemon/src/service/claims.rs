//! A client keeps touches from the desktop only for as long as it reads its signals.
//!
//! Whenever it comes to own a hand it is pinged. A subscription that takes what it owns does so on the answer. A client
//! that does not answer is offered no more hands until it does.

use super::outbox::Outbox;
use super::subscription::Subscription;
use libgesture::{HandId, LayerId};
use std::time::Duration;

#[derive(Default)]
pub struct Claims {
    /// The hands that its subscriptions will take once it has shown that it reads.
    wanted: Vec<(LayerId, HandId)>,
    /// When the client will have stalled, or has answered.
    due: Option<Duration>,
    is_stalled: bool,
}

impl Claims {
    pub fn note_ownership(&mut self, owner: &Subscription, hand: HandId, now: Duration, outbox: &mut Outbox) {
        self.wanted.extend(owner.options.takes.then_some((owner.layer, hand)));
        outbox.ping();
        self.due = self.due.or(Some(if outbox.awaits_answer() { now + owner.options.patience } else { now }));
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.due
    }

    pub fn is_stalled(&self) -> bool {
        self.is_stalled
    }

    /// After an answer or the deadline. Returns the hands to take now.
    pub fn settle(&mut self, is_overdue: bool, outbox: &mut Outbox) -> Vec<(LayerId, HandId)> {
        if !outbox.awaits_answer() {
            if self.is_stalled {
                tracing::info!("{} reads again, and is offered gestures again", outbox.name());
            }
            return std::mem::take(self).wanted;
        }
        if is_overdue {
            tracing::warn!("client fault: {} has stopped reading, so its touches go to others", outbox.name());
            *self = Self { is_stalled: true, ..Self::default() };
        }
        if self.is_stalled {
            // The bus gives up on a ping after a while, and would not pass its answer on.
            outbox.ping();
        }
        Vec::new()
    }
}
