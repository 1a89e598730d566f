//! What the desktop may have of one hand: the states, all that can happen to it, and what that leads to.

use super::withdrawal::Wait;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HandState {
    /// None of its contacts has been judged yet.
    New,
    /// Something may still claim the hand, so no further finger of it lands on the desktop.
    Held {
        since: Duration,
        wait: Wait,
        lifts: Lifts,
    },
    Shown(Lifts),
    /// Someone else has claimed it. What the desktop had of it has been taken back.
    Withdrawn,
}

/// A lift cannot be taken back, and would click. So it may have to wait while its hand could be a bound tap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lifts {
    NoneYet,
    Waiting,
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HandEvent {
    FingerLands(Wait),
    FingerLifts,
    /// The lifts so far end no gesture: the other fingers go on, or the hand is the desktop's for now.
    LiftsAreIdle,
    LiftIsOverdue,
    HoldIsOverdue,
    /// The pad is clicked, or the backlog is full.
    NothingMayWait,
    Claimed,
}

impl HandState {
    pub fn after(self, event: HandEvent, now: Duration) -> Self {
        use {HandEvent::*, HandState::*, Lifts::*};
        let hold = |wait, lifts| Held { since: now, wait, lifts };
        match (self, event) {
            (New, FingerLands(Wait::No)) => Shown(NoneYet),
            (New, FingerLands(wait)) => hold(wait, NoneYet),
            (New, FingerLifts | LiftsAreIdle | LiftIsOverdue | HoldIsOverdue) => New,

            (Held { since, wait, lifts }, FingerLands(other)) => Held { since, wait: wait.max(other), lifts },
            (Held { since, wait, lifts: NoneYet }, FingerLifts) => Held { since, wait, lifts: Waiting },
            (Held { lifts: Waiting | Free, .. }, FingerLifts) => self,
            (Held { since, wait, lifts: Waiting }, LiftsAreIdle) => Held { since, wait, lifts: Free },
            (Held { lifts: NoneYet | Free, .. }, LiftsAreIdle) => self,
            (Held { since, wait, .. }, LiftIsOverdue) => Held { since, wait, lifts: Free },
            (Held { lifts, .. }, HoldIsOverdue) => Shown(lifts),

            (Shown(_), FingerLands(Wait::No | Wait::WithItsHand)) => self,
            (Shown(lifts), FingerLands(wait @ (Wait::WhileStill | Wait::Always))) => hold(wait, lifts),
            (Shown(NoneYet), FingerLifts) => Shown(Waiting),
            (Shown(Waiting | Free), FingerLifts) => self,
            (Shown(Waiting), LiftsAreIdle) => Shown(Free),
            (Shown(NoneYet | Free), LiftsAreIdle) => self,
            (Shown(_), LiftIsOverdue) => Shown(Free),
            (Shown(_), HoldIsOverdue) => self,

            (New | Held { .. } | Shown(_), NothingMayWait) => Shown(Free),
            (New | Held { .. } | Shown(_), Claimed) => Withdrawn,
            (Withdrawn, _) => Withdrawn,
        }
    }

    pub fn is_held(self) -> bool {
        matches!(self, Self::Held { .. })
    }

    /// Those of a withdrawn hand are never shown, and so wait for nothing.
    pub fn lifts(self) -> Lifts {
        match self {
            Self::New => Lifts::NoneYet,
            Self::Held { lifts, .. } | Self::Shown(lifts) => lifts,
            Self::Withdrawn => Lifts::Free,
        }
    }
}
