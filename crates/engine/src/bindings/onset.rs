//! Whether a hand sets off quickly, as for a swipe, or slowly, as to drag something.

use libgesture::{Event, Mm};
use std::time::Duration;

/// Less than this is the fingers settling.
const SETTLING: Mm = Mm(1.5);
/// A swipe goes this much further within that time.
const QUICK_TRAVEL: Mm = Mm(6.0);
const QUICK_TIME: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Onset {
    Still,
    Moving { since: Duration },
    Quick,
    Slow,
}

impl Onset {
    #[inline]
    pub fn after(self, event: &Event) -> Self {
        let travel = || event.total.translation.length().0;
        match self {
            Self::Quick | Self::Slow => self,
            Self::Moving { since } if event.time.saturating_sub(since) > QUICK_TIME => Self::Slow,
            _ if travel() >= SETTLING.0 + QUICK_TRAVEL.0 => Self::Quick,
            Self::Still if travel() >= SETTLING.0 => Self::Moving { since: event.time },
            _ => self,
        }
    }
}
