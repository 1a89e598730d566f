//! Which hand each contact is in. Frames and the router's word become events for those hands here.

use super::WithdrawalPolicy;
use super::hand::{Count, Hand, Routing};
use super::outlet::Outlet;
use super::state::{HandEvent, HandState, Lifts};
use super::withdrawal::{Landing, Recall, Wait};
use libgesture::HandId;
use mtdev_compat::{Contact, ContactId, Frame};
use std::time::Duration;

/// What the recogniser makes of a contact.
#[derive(Clone, Copy)]
pub struct Membership {
    pub hand: Option<HandId>,
    /// It is a resting thumb, a grip or a palm.
    pub is_bystander: bool,
}

pub type Memberships<'a> = &'a dyn Fn(ContactId) -> Membership;

struct Member {
    id: ContactId,
    /// It stays in a hand even when the recogniser lets go of it.
    hand: Option<HandId>,
    is_bystander: bool,
    landing: Landing,
    is_down: bool,
    last_seen: Duration,
}

#[derive(Default)]
pub struct Hands {
    hands: Vec<Hand>,
    members: Vec<Member>,
    /// The members that have joined a hand in the present frame, by index.
    newcomers: Vec<usize>,
}

impl Hands {
    fn hand(&self, id: Option<HandId>) -> Option<&Hand> {
        self.hands.iter().find(|hand| Some(hand.id()) == id)
    }

    fn hand_mut(&mut self, id: Option<HandId>) -> Option<&mut Hand> {
        self.hands.iter_mut().find(|hand| Some(hand.id()) == id)
    }

    fn member(&self, contact: &Contact) -> Option<&Member> {
        self.members.iter().find(|member| member.id == contact.id)
    }

    pub fn hand_of(&self, contact: &Contact) -> Option<HandId> {
        self.member(contact)?.hand
    }

    pub fn is_bystander(&self, contact: &Contact) -> bool {
        self.member(contact).is_some_and(|member| member.is_bystander)
    }

    pub fn has_moved(&self, contact: &Contact) -> bool {
        self.hand(self.hand_of(contact)).is_some_and(Hand::has_moved)
    }

    pub fn recall_of(&self, contact: &Contact, policy: &WithdrawalPolicy) -> Recall {
        policy.withdrawal(self.member(contact).map(|member| member.landing).unwrap_or_default()).recall
    }

    /// What belongs to no hand is always shown.
    pub fn state(&self, hand: Option<HandId>) -> HandState {
        self.hand(hand).map_or(HandState::Shown(Lifts::Free), Hand::state)
    }

    pub fn state_of(&self, contact: &Contact) -> HandState {
        self.state(self.hand_of(contact))
    }

    #[inline]
    pub fn are_all_shown(&self) -> bool {
        self.hands.iter().all(|hand| matches!(hand.state(), HandState::Shown(_)))
    }

    /// How long this contact's lift waits for a claim, if it does. One that cannot be taken back has no reason to.
    pub fn lift_wait(&self, contact: &Contact, policy: &WithdrawalPolicy) -> Option<Duration> {
        let hand = self.hand(self.hand_of(contact))?;
        let waits = hand.may_be_claimed_after_lift(policy)
            && !self.is_bystander(contact)
            && self.recall_of(contact, policy) != Recall::Never;
        // Fingers that lift while others of their hand stay are a tap only if those follow soon.
        waits.then_some(if hand.fingers() > 0 { policy.longest_tap } else { policy.longest_hold })
    }

    pub fn is_delivered(&self, hand: HandId) -> bool {
        self.hand(Some(hand)).is_some_and(Hand::is_delivered)
    }

    pub fn note_shown(&mut self, contacts: &[Contact], policy: &WithdrawalPolicy) {
        for contact in contacts {
            if !self.is_bystander(contact)
                && self.recall_of(contact, policy) == Recall::Never
                && let Some(hand) = self.hand_mut(self.hand_of(contact))
            {
                hand.note_delivery();
            }
        }
    }

    pub fn tell(&mut self, hand: Option<HandId>, event: HandEvent, now: Duration) {
        if let Some(hand) = self.hand_mut(hand) {
            hand.take(event, now);
        }
    }

    pub fn tell_all(&mut self, event: HandEvent, now: Duration) {
        self.hands.iter_mut().for_each(|hand| hand.take(event, now));
    }

    /// Returns the hand that has the fingers without a position.
    #[inline]
    pub fn take_frame(
        &mut self,
        now: Duration,
        (frame, memberships): (Frame, Memberships),
        outlet: &Outlet,
        policy: &WithdrawalPolicy,
    ) -> Option<HandId> {
        for contact in frame.contacts {
            self.enrol(contact, memberships(contact.id), outlet, policy, now);
        }
        let with_unplaced = self.recount(frame, policy, now);
        self.judge_newcomers(frame, outlet.visible(), policy, now);
        self.note_lifts(frame, now);
        self.hands.iter_mut().for_each(|hand| hand.measure_motion(frame, policy));
        with_unplaced
    }

    #[inline]
    fn enrol(
        &mut self,
        contact: &Contact,
        membership: Membership,
        outlet: &Outlet,
        policy: &WithdrawalPolicy,
        now: Duration,
    ) {
        let index = self.members.iter().position(|member| member.id == contact.id).unwrap_or_else(|| {
            // Neither the mouse nor the virtual touchpad can take a touch back.
            let is_in_uncancellable_place = outlet.is_diverted(contact.id)
                || policy.uncancellable_places.is_some_and(|places| places.contains(contact.position()));
            let is_in_held_place = policy.held_places.is_some_and(|places| places.contains(contact.position()));
            let landing = Landing { is_in_uncancellable_place, is_in_held_place, ..Landing::default() };
            let id = contact.id;
            self.members.push(Member { id, hand: None, is_bystander: false, landing, is_down: true, last_seen: now });
            self.members.len() - 1
        });
        let member = &mut self.members[index];
        (member.is_bystander, member.is_down, member.last_seen) = (membership.is_bystander, true, now);
        let old = member.hand;
        if let Some(id) = membership.hand
            && Some(id) != old
            && self.state(old) != HandState::Withdrawn
        {
            self.members[index].hand = Some(id);
            self.newcomers.push(index);
            match self.hand_mut(Some(id)) {
                Some(hand) => hand.welcome(contact),
                None => self.hands.push(Hand::new(id, contact, now)),
            }
        }
    }

    #[inline]
    fn recount(&mut self, frame: Frame, policy: &WithdrawalPolicy, now: Duration) -> Option<HandId> {
        let down = || self.members.iter().filter(|member| super::find(frame.contacts, member.id).is_some());
        let with_unplaced = down().filter(|member| !member.is_bystander).find_map(|member| member.hand);
        for hand in &mut self.hands {
            let unplaced = if with_unplaced == Some(hand.id()) { frame.unplaced_fingers } else { 0 };
            let mut count = Count { fingers: unplaced.into(), bystanders: 0 };
            for member in down().filter(|member| member.hand == Some(hand.id())) {
                *(if member.is_bystander { &mut count.bystanders } else { &mut count.fingers }) += 1;
            }
            // A finger that the pad only counts lands like any other.
            if unplaced > 0 && count.fingers > hand.fingers() {
                let landing = Landing { fingers: count.fingers, joins_shown_hand: true, ..Landing::default() };
                if let (HandState::Shown(_), wait @ Wait::WhileStill) = (hand.state(), policy.withdrawal(landing).wait)
                {
                    hand.take(HandEvent::FingerLands(wait), now);
                }
            }
            hand.recount(count, now);
        }
        with_unplaced
    }

    #[inline]
    fn judge_newcomers(&mut self, frame: Frame, visible: &[Contact], policy: &WithdrawalPolicy, now: Duration) {
        for index in self.newcomers.drain(..) {
            let member = &mut self.members[index];
            let Some(hand) = self.hands.iter_mut().find(|hand| Some(hand.id()) == member.hand) else { continue };
            member.landing = Landing {
                fingers: hand.fingers(),
                touches: frame.contacts.len(),
                joins_shown_hand: matches!(hand.state(), HandState::Shown(_)),
                ..member.landing
            };
            let is_visible = super::find(visible, member.id).is_some();
            hand.take(
                HandEvent::FingerLands(if is_visible { Wait::No } else { policy.withdrawal(member.landing).wait }),
                now,
            );
        }
    }

    #[inline]
    fn note_lifts(&mut self, frame: Frame, now: Duration) {
        for index in 0..self.members.len() {
            let member = &mut self.members[index];
            if member.is_down && super::find(frame.contacts, member.id).is_none() {
                member.is_down = false;
                self.tell(self.members[index].hand, HandEvent::FingerLifts, now);
            }
        }
    }

    #[inline]
    pub fn take_routing(&mut self, hand: HandId, routing: Routing, now: Duration) {
        if let Some(hand) = self.hand_mut(Some(hand)) {
            hand.take_routing(routing, now);
        }
    }

    /// Withdraws just the contacts that are in the hand now: a palm that landed with it is no longer, and a thumb
    /// that has joined it is. The fingers that go on after a tip-tap stay in it, unless they are `spared`. Returns
    /// false if the hand is another device's, or withdrawn already.
    pub fn claim(&mut self, hand: HandId, spared: bool, memberships: Memberships, now: Duration) -> bool {
        let hand = Some(hand);
        if self.hand(hand).is_none_or(|hand| hand.state() == HandState::Withdrawn) {
            return false;
        }
        self.tell(hand, HandEvent::Claimed, now);
        for member in self.members.iter_mut().filter(|member| member.is_down) {
            let present = memberships(member.id);
            if present.hand == hand {
                member.hand = hand;
            } else if member.hand == hand && (present.is_bystander || spared && present.hand.is_some()) {
                member.hand = None;
            }
        }
        true
    }

    #[inline]
    pub fn deadline(&self, policy: &WithdrawalPolicy) -> Option<Duration> {
        self.hands.iter().fold(None, |due, hand| crate::earlier(due, hand.due(policy)))
    }

    #[inline]
    pub fn advance(&mut self, now: Duration, policy: &WithdrawalPolicy) {
        for hand in self.hands.iter_mut().filter(|hand| hand.due(policy).is_some_and(|due| due <= now)) {
            hand.take(HandEvent::HoldIsOverdue, now);
        }
    }

    /// Forgets the contacts that have lifted, unless they are `visible` or in a frame from `kept_since` on.
    #[inline]
    pub fn forget(&mut self, kept_since: Option<Duration>, visible: &[Contact]) {
        self.members.retain(|member| {
            member.is_down
                || kept_since.is_some_and(|since| member.last_seen >= since)
                || super::find(visible, member.id).is_some()
        });
        self.hands.retain(|hand| !hand.is_closed() || self.members.iter().any(|member| member.hand == Some(hand.id())));
    }
}
