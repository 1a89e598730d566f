//! Which hand each contact is in, and what the desktop may have of each hand.

use super::WithdrawalPolicy;
use config::desktop_state::Cancelling;
use libgesture::{Delivery, HandId};
use mtdev_compat::{Contact, ContactId, Frame};
use std::time::Duration;

/// What the recogniser makes of a contact.
#[derive(Clone, Copy)]
pub struct Membership {
    pub hand: Option<HandId>,
    /// It is a resting thumb, a grip or a palm.
    pub is_bystander: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// Something may still claim the hand, so its fingers do not land.
    Held,
    Shown,
    /// It is claimed, and stands still on the desktop until that has cancelled it, or at most until this time.
    Cancelling(Duration),
    Claimed,
}

impl Fate {
    pub fn is_claimed(self) -> bool {
        matches!(self, Self::Cancelling(_) | Self::Claimed)
    }
}

struct Hand {
    id: HandId,
    fate: Fate,
    /// The desktop is its owner for now.
    owned: bool,
    /// The router will say no more about it.
    closed: bool,
    /// The number of fingers that it is read as.
    read_as: u8,
    has_lifted: bool,
    may_lift: bool,
    first_landing: Duration,
    last_landing: Duration,
    most_fingers: usize,
    bystanders: usize,
    first_contact: Contact,
    has_moved: bool,
}

impl Hand {
    /// When it is shown, if nothing claims it first.
    fn due(&self, policy: &WithdrawalPolicy) -> Option<Duration> {
        let awaits_fingers =
            (1..usize::from(policy.claimable.most_fingers)).contains(&self.most_fingers) && !self.has_moved;
        match self.fate {
            Fate::Held if self.closed || self.owned && !awaits_fingers => Some(self.last_landing),
            Fate::Held if self.owned => Some(self.last_landing.saturating_add(policy.gather)),
            Fate::Held => Some(self.first_landing.saturating_add(policy.longest_hold)),
            Fate::Cancelling(until) => Some(until),
            Fate::Shown | Fate::Claimed => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Member {
    id: ContactId,
    /// It stays in a hand even when the recogniser lets go of it.
    hand: Option<HandId>,
    is_bystander: bool,
    /// It landed on an on-screen keyboard.
    is_on_keyboard: bool,
    is_down: bool,
    last_seen: Duration,
}

#[derive(Default)]
pub struct Hands {
    hands: Vec<Hand>,
    members: Vec<Member>,
}

impl Hands {
    fn hand(&self, id: Option<HandId>) -> Option<&Hand> {
        self.hands.iter().find(|hand| Some(hand.id) == id)
    }

    fn hand_mut(&mut self, id: HandId) -> Option<&mut Hand> {
        self.hands.iter_mut().find(|hand| hand.id == id)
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

    pub fn is_on_keyboard(&self, contact: &Contact) -> bool {
        self.member(contact).is_some_and(|member| member.is_on_keyboard)
    }

    /// What belongs to no hand is always shown.
    pub fn fate(&self, hand: Option<HandId>) -> Fate {
        self.hand(hand).map_or(Fate::Shown, |hand| hand.fate)
    }

    pub fn fate_of(&self, contact: &Contact) -> Fate {
        self.fate(self.hand_of(contact))
    }

    #[inline]
    pub fn are_all_shown(&self) -> bool {
        self.hands.iter().all(|hand| hand.fate == Fate::Shown)
    }

    /// A lift cannot be taken back, and would click. So it waits while its hand may be a bound tap, or something
    /// else that is claimed only when it is over.
    pub fn lift_waits(&self, contact: &Contact, policy: &WithdrawalPolicy) -> bool {
        self.hand(self.hand_of(contact)).filter(|_| !self.is_bystander(contact)).is_some_and(|hand| {
            !(hand.owned || hand.closed || hand.may_lift || hand.fate.is_claimed())
                && policy.cancelling != Cancelling::Impossible
                && !self.is_on_keyboard(contact)
                && policy.claimable.is_after_lift_of(hand.most_fingers)
        })
    }

    /// Fingers that lift while others of their hand stay are a tap only if those follow soon.
    pub fn longest_lift_wait(&self, contact: &Contact, policy: &WithdrawalPolicy) -> Duration {
        let hand = self.hand_of(contact);
        let goes_on = self.members.iter().any(|member| member.is_down && member.hand == hand && !member.is_bystander);
        if goes_on { policy.longest_tap } else { policy.longest_hold }
    }

    pub fn has_lifted_a_finger(&self, contact: &Contact) -> bool {
        self.hand(self.hand_of(contact)).is_some_and(|hand| hand.has_lifted)
    }

    /// Returns the hand that has the fingers without a position.
    #[inline]
    pub fn follow(
        &mut self,
        now: Duration,
        frame: Frame,
        membership: impl Fn(ContactId) -> Membership,
        is_visible: impl Fn(&Contact) -> bool,
        policy: &WithdrawalPolicy,
    ) -> Option<HandId> {
        for contact in frame.contacts {
            let Membership { hand, is_bystander } = membership(contact.id);
            let index = self.members.iter().position(|member| member.id == contact.id).unwrap_or(self.members.len());
            let old = self.members.get(index).and_then(|member| member.hand);
            let hand = if hand == old || self.fate(old).is_claimed() { old } else { hand.or(old) };
            let is_on_keyboard = match self.members.get(index) {
                Some(known) => known.is_on_keyboard,
                None => policy.keyboard.is_some_and(|keyboard| keyboard.contains(contact.position())),
            };
            let member = Member { id: contact.id, hand, is_bystander, is_on_keyboard, is_down: true, last_seen: now };
            match self.members.get_mut(index) {
                Some(known) => *known = member,
                None => self.members.push(member),
            }
            let Some(id) = hand.filter(|_| hand != old) else { continue };
            let waits = (policy.holds || is_on_keyboard) && !is_visible(contact);
            match self.hand_mut(id) {
                None => self.add(id, if waits { Fate::Held } else { Fate::Shown }, contact, now),
                Some(joined) if waits && is_on_keyboard && joined.fate == Fate::Shown => {
                    (joined.fate, joined.first_landing) = (Fate::Held, now);
                }
                Some(_) => {}
            }
        }
        for member in self.members.iter_mut().filter(|member| member.is_down) {
            member.is_down = frame.contacts.iter().any(|contact| contact.id == member.id);
            self.hands
                .iter_mut()
                .filter(|hand| !member.is_down && Some(hand.id) == member.hand)
                .for_each(|hand| hand.has_lifted = true);
        }
        let down = || self.members.iter().filter(|member| member.is_down);
        let counting = down().filter(|member| !member.is_bystander).find_map(|member| member.hand);
        for hand in &mut self.hands {
            let own = down().filter(|member| member.hand == Some(hand.id));
            let (count, bystanders) =
                own.fold((0, 0), |(count, others), member| (count + 1, others + usize::from(member.is_bystander)));
            let fingers =
                count - bystanders + if counting == Some(hand.id) { usize::from(frame.unplaced_fingers) } else { 0 };
            if std::mem::replace(&mut hand.bystanders, bystanders) < bystanders {
                hand.most_fingers = fingers;
            } else if fingers > hand.most_fingers {
                (hand.most_fingers, hand.last_landing) = (fingers, now);
                // The finger may be tapping beside those that the desktop has, and could not be taken back.
                let is_for_good = policy.holds && policy.cancelling == Cancelling::Impossible;
                if is_for_good && hand.fate == Fate::Shown && policy.claimable.has_tip_taps_of(fingers) {
                    (hand.fate, hand.first_landing) = (Fate::Held, now);
                }
            }
            if hand.fate == Fate::Held {
                let ([x, y], then) = (policy.impatient_after, hand.first_contact.position());
                let place =
                    frame.contacts.iter().find(|contact| contact.id == hand.first_contact.id).map(Contact::position);
                hand.has_moved = place.is_some_and(|now| now.x.abs_diff(then.x) > x || now.y.abs_diff(then.y) > y);
            }
        }
        counting
    }

    fn add(&mut self, id: HandId, fate: Fate, first_contact: &Contact, now: Duration) {
        self.hands.push(Hand {
            id,
            fate,
            owned: false,
            closed: false,
            read_as: 0,
            has_lifted: false,
            may_lift: false,
            first_landing: now,
            last_landing: now,
            most_fingers: 0,
            bystanders: 0,
            first_contact: *first_contact,
            has_moved: false,
        });
    }

    /// Takes what the stack says to the desktop's layer.
    #[inline]
    pub fn take(&mut self, delivery: &Delivery) {
        match *delivery {
            Delivery::Ownership { hand, owned, .. } => self.set_owned(hand, owned),
            Delivery::Closed { hand, .. } => self.hand_mut(hand).into_iter().for_each(|hand| hand.closed = true),
            // Fingers that go on without one that has lifted make no tap with it.
            Delivery::Outlook { outlook, .. } => self.hand_mut(outlook.hand).into_iter().for_each(|hand| {
                hand.may_lift |=
                    std::mem::replace(&mut hand.read_as, outlook.fingers) > outlook.fingers && hand.has_lifted;
            }),
            _ => {}
        }
    }

    pub fn set_owned(&mut self, hand: HandId, owned: bool) {
        if let Some(hand) = self.hand_mut(hand) {
            hand.owned = owned;
            hand.may_lift |= owned && hand.has_lifted;
        }
    }

    pub fn let_lift(&mut self, hand: Option<HandId>) {
        self.hands.iter_mut().filter(|known| Some(known.id) == hand).for_each(|hand| hand.may_lift = true);
    }

    /// Makes a hand just the contacts that are in it now: a palm that landed with it is no longer, and a thumb that
    /// has joined it is. The fingers that go on after a tip-tap stay in it, unless they are `spared`. Returns false if
    /// the hand is another device's, or claimed already.
    pub fn claim(&mut self, hand: HandId, spared: bool, membership: impl Fn(ContactId) -> Membership) -> bool {
        let Some(claimed) = self.hand_mut(hand).filter(|hand| !hand.fate.is_claimed()) else { return false };
        claimed.fate = Fate::Claimed;
        for member in self.members.iter_mut().filter(|member| member.is_down) {
            match membership(member.id) {
                now if now.hand == Some(hand) => member.hand = now.hand,
                now if (now.is_bystander || spared && now.hand.is_some()) && member.hand == Some(hand) => {
                    member.hand = None
                }
                _ => {}
            }
        }
        true
    }

    pub fn await_cancel(&mut self, hand: HandId, until: Duration) {
        self.hand_mut(hand).into_iter().for_each(|hand| hand.fate = Fate::Cancelling(until));
    }

    pub fn stop_awaiting_cancel(&mut self) {
        for hand in self.hands.iter_mut().filter(|hand| matches!(hand.fate, Fate::Cancelling(_))) {
            hand.fate = Fate::Cancelling(Duration::ZERO);
        }
    }

    /// Ends every wait.
    pub fn show_all(&mut self) {
        for hand in self.hands.iter_mut().filter(|hand| !hand.fate.is_claimed()) {
            (hand.fate, hand.may_lift) = (Fate::Shown, true);
        }
    }

    #[inline]
    pub fn deadline(&self, policy: &WithdrawalPolicy) -> Option<Duration> {
        self.hands.iter().filter_map(|hand| hand.due(policy)).min()
    }

    /// Returns whether a wait for a cancel has ended.
    #[inline]
    pub fn advance(&mut self, now: Duration, policy: &WithdrawalPolicy) -> bool {
        let mut cancelled = false;
        for hand in self.hands.iter_mut().filter(|hand| hand.due(policy).is_some_and(|due| due <= now)) {
            cancelled |= hand.fate.is_claimed();
            hand.fate = if hand.fate.is_claimed() { Fate::Claimed } else { Fate::Shown };
        }
        cancelled
    }

    /// Forgets the contacts that have lifted, unless they are `visible` or in a frame from `kept_since` on.
    #[inline]
    pub fn forget(&mut self, kept_since: Option<Duration>, visible: &[Contact]) {
        self.members.retain(|member| {
            member.is_down
                || kept_since.is_some_and(|since| member.last_seen >= since)
                || visible.iter().any(|shown| shown.id == member.id)
        });
        self.hands.retain(|hand| !hand.closed || self.members.iter().any(|member| member.hand == Some(hand.id)));
    }
}
