//! One hand: its state, who owns it, and how many fingers it has.

use super::WithdrawalPolicy;
use super::pad_clock::TAP_TIMEOUT;
use super::state::{HandEvent, HandState, Lifts};
use super::withdrawal::Wait;
use libgesture::{Delivery, HandId};
use mtdev_compat::{Contact, Frame};
use std::time::Duration;

/// What the stack says of a hand, short of a claim.
#[derive(Clone, Copy, Debug)]
pub enum Routing {
    Contested,
    /// Nothing can claim it as it is, or that is too unlikely to keep it waiting.
    LeftToDesktop,
    /// The recogniser takes it for so many fingers.
    ReadAs(u8),
    Closed,
}

impl Routing {
    #[inline]
    pub fn of(delivery: &Delivery) -> Option<(HandId, Self)> {
        Some(match *delivery {
            Delivery::Ownership { hand, owned: true, .. } => (hand, Self::LeftToDesktop),
            Delivery::Ownership { hand, owned: false, .. } => (hand, Self::Contested),
            Delivery::Closed { hand, .. } => (hand, Self::Closed),
            Delivery::Outlook { outlook, .. } => (outlook.hand, Self::ReadAs(outlook.fingers)),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    /// A layer above the desktop may still claim the hand.
    Undecided,
    /// Until further fingers make another gesture of it.
    DesktopForNow,
    /// The router will say no more about it.
    Closed,
}

/// A hand's contacts that are down.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub fingers: usize,
    pub bystanders: usize,
}

pub struct Hand {
    id: HandId,
    state: HandState,
    owner: Owner,
    /// The number of fingers that the recogniser reads it as.
    read_as: u8,
    count: Count,
    most_fingers: usize,
    last_landing: Duration,
    /// Motion is measured from here.
    anchor: Contact,
    has_moved: bool,
    /// The desktop has a contact of it that cannot be taken back.
    is_delivered: bool,
}

impl Hand {
    pub fn new(id: HandId, first_contact: &Contact, now: Duration) -> Self {
        Self {
            id,
            state: HandState::New,
            owner: Owner::Undecided,
            read_as: 0,
            count: Count::default(),
            most_fingers: 0,
            last_landing: now,
            anchor: *first_contact,
            has_moved: false,
            is_delivered: false,
        }
    }

    pub fn id(&self) -> HandId {
        self.id
    }

    pub fn state(&self) -> HandState {
        self.state
    }

    pub fn fingers(&self) -> usize {
        self.count.fingers
    }

    pub fn has_moved(&self) -> bool {
        self.has_moved
    }

    pub fn is_delivered(&self) -> bool {
        self.is_delivered
    }

    pub fn note_delivery(&mut self) {
        self.is_delivered = true;
    }

    /// A contact that joins an empty hand begins its motion anew.
    pub fn welcome(&mut self, contact: &Contact) {
        if self.count.fingers == 0 {
            (self.anchor, self.has_moved) = (*contact, false);
        }
    }

    pub fn is_closed(&self) -> bool {
        self.owner == Owner::Closed
    }

    pub fn take(&mut self, event: HandEvent, now: Duration) {
        self.state = self.state.after(event, now);
    }

    #[inline]
    pub fn take_routing(&mut self, routing: Routing, now: Duration) {
        let lifts_are_idle = match routing {
            Routing::Contested | Routing::Closed => false,
            Routing::LeftToDesktop => true,
            Routing::ReadAs(fingers) => fingers < self.read_as,
        };
        if let Routing::ReadAs(fingers) = routing {
            self.read_as = fingers;
        }
        self.owner = match (self.owner, routing) {
            (Owner::Closed, _) | (_, Routing::Closed) => Owner::Closed,
            (_, Routing::Contested) => Owner::Undecided,
            (_, Routing::LeftToDesktop) => Owner::DesktopForNow,
            (owner, Routing::ReadAs(_)) => owner,
        };
        if lifts_are_idle {
            self.take(HandEvent::LiftsAreIdle, now);
        }
    }

    #[inline]
    pub fn recount(&mut self, count: Count, now: Duration) {
        if self.count.bystanders < count.bystanders {
            self.most_fingers = count.fingers;
        } else if count.fingers > self.most_fingers {
            (self.most_fingers, self.last_landing) = (count.fingers, now);
        }
        self.count = count;
    }

    #[inline]
    pub fn measure_motion(&mut self, frame: Frame, policy: &WithdrawalPolicy) {
        if !self.has_moved {
            let ([x, y], then) = (policy.impatient_after, self.anchor.position());
            let place = super::find(frame.contacts, self.anchor.id).map(Contact::position);
            self.has_moved = place.is_some_and(|now| now.x.abs_diff(then.x) > x || now.y.abs_diff(then.y) > y);
        }
    }

    /// Whether it may be a bound tap, or something else that is claimed only when it is over.
    pub fn may_be_claimed_after_lift(&self, policy: &WithdrawalPolicy) -> bool {
        self.owner == Owner::Undecided
            && self.state.lifts() != Lifts::Free
            && policy.claimable.is_after_lift_of(self.most_fingers)
    }

    /// When a held hand is shown, if nothing claims it first.
    #[inline]
    pub fn due(&self, policy: &WithdrawalPolicy) -> Option<Duration> {
        let HandState::Held { since, wait, lifts } = self.state else { return None };
        let is_pointing = policy.is_pad && self.has_moved;
        let awaits_fingers =
            (1..usize::from(policy.claimable.most_fingers)).contains(&self.most_fingers) && !is_pointing;
        let may_become_tap = !self.has_moved && policy.claimable.has_taps_of_more_than(self.most_fingers);
        let gather = if may_become_tap { policy.gather_for_taps } else { policy.gather };
        Some(match self.owner {
            Owner::Undecided if wait == Wait::WhileStill && self.has_moved => since,
            Owner::Undecided if wait == Wait::WhileStill && lifts == Lifts::NoneYet => {
                since.max(self.last_landing).saturating_add(TAP_TIMEOUT)
            }
            // The fingers have lifted, and the router says in good time whether a second tap has come.
            Owner::Undecided if self.count.fingers == 0 && lifts == Lifts::Waiting => {
                since.saturating_add(policy.longest_hold * 2)
            }
            Owner::Undecided => since.saturating_add(policy.longest_hold),
            Owner::DesktopForNow if awaits_fingers && wait != Wait::WhileStill => {
                self.last_landing.saturating_add(gather)
            }
            Owner::DesktopForNow | Owner::Closed => self.last_landing,
        })
    }
}
