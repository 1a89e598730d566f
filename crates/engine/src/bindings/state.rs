//! What the bindings make of one hand: the states, all that can happen, and what that leads to.

use super::running::Running;
use config::Binding;
use std::sync::Arc;

#[expect(clippy::large_enum_variant, reason = "a box would allocate in the middle of a gesture")]
pub enum MatchState {
    Deciding,
    /// Accepted, and waiting for the layers above.
    Chosen(Arc<Binding>),
    Running(Running),
    /// It has landed while a drag's button is still down, and may be going on with that.
    InGrace,
    /// Until the number of fingers changes.
    Rejected,
    Done,
}

#[expect(clippy::large_enum_variant, reason = "it carries a state's content")]
pub enum MatchEvent {
    /// The hand is new, or has other fingers.
    Recounted,
    LandedInGrace,
    GraceEnded,
    Chose(Arc<Binding>),
    NoCandidateLeft,
    Began(Running),
    Finished,
}

impl MatchState {
    pub fn after(self, event: MatchEvent) -> Self {
        use {MatchEvent as E, MatchState::*};
        match (self, event) {
            (Deciding | Chosen(_) | InGrace | Rejected, E::Recounted) => Deciding,
            (same @ (Running(_) | Done), E::Recounted) => same,

            (Deciding | Done, E::LandedInGrace) => InGrace,
            (same @ (Chosen(_) | Running(_) | InGrace | Rejected), E::LandedInGrace) => same,

            (InGrace, E::GraceEnded) => Deciding,
            (same @ (Deciding | Chosen(_) | Running(_) | Rejected | Done), E::GraceEnded) => same,

            (Deciding | InGrace, E::Chose(binding)) => Chosen(binding),
            (same @ (Chosen(_) | Running(_) | Rejected | Done), E::Chose(_)) => same,

            (Deciding | Chosen(_), E::NoCandidateLeft) => Rejected,
            (same @ (Running(_) | InGrace | Rejected | Done), E::NoCandidateLeft) => same,

            // Whatever has begun may hold keys, so it is kept until it is ended.
            (_, E::Began(running)) => Running(running),
            (_, E::Finished) => Done,
        }
    }

    #[inline]
    pub fn running(&self) -> Option<&Running> {
        if let Self::Running(running) = self { Some(running) } else { None }
    }

    pub fn running_mut(&mut self) -> Option<&mut Running> {
        if let Self::Running(running) = self { Some(running) } else { None }
    }
}

/// What the router has been told of a hand for which no binding has been chosen yet.
#[derive(Clone, Copy, PartialEq)]
pub enum Bid {
    None,
    /// A binding may still claim it, but that is too unlikely to keep the desktop waiting.
    LetThrough,
    /// We have asked for it, at a hold or at a corner.
    Reserved,
    /// We have asked for it for a swipe that counts at the lift, so no other kind of binding can have it.
    ReservedForLift,
}

#[derive(Clone, Copy)]
pub enum BidEvent {
    Recounted,
    AllAstray,
    Committed,
    LiftDecides,
}

impl Bid {
    pub fn after(self, event: BidEvent) -> Self {
        use {Bid::*, BidEvent::*};
        match (self, event) {
            (None | LetThrough, Recounted) => None,
            (None | LetThrough, AllAstray) => LetThrough,
            (None | LetThrough, Committed) | (Reserved | ReservedForLift, Recounted) => Reserved,
            (Reserved | ReservedForLift, AllAstray | Committed) => self,
            (None | LetThrough | Reserved | ReservedForLift, LiftDecides) => ReservedForLift,
        }
    }

    pub fn is_reserved(self) -> bool {
        matches!(self, Self::Reserved | Self::ReservedForLift)
    }
}
