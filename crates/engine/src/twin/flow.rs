//! How frames leave: in the order in which they came, and without the contacts that are withdrawn.
//!
//! The oldest frame waits while a finger in it may not land or lift yet. On a screen, the motion of fingers that the
//! desktop has already does not wait for another hand.

use super::encoder::Overall;
use super::pad_clock::Recount;
use super::state::{HandEvent, HandState, Lifts};
use super::{DeviceProtocol, Twin, find};
use crate::Sink;
use libgesture::HandId;
use mtdev_compat::{Contact, Frame, code};
use std::time::Duration;

impl Twin {
    /// Where nothing is kept back and the same contacts are down, recognition cannot change what the desktop gets of
    /// a frame, so it need not wait for that.
    #[inline]
    pub(super) fn pass_if_only_moved(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) {
        let (visible, Overall { unplaced_fingers, touching, .. }) = (self.outlet.visible(), self.outlet.overall());
        let only_moved = self.backlog.is_empty()
            && self.hands.are_all_shown()
            && (frame.contacts.len(), frame.unplaced_fingers, frame.touching)
                == (visible.len(), unplaced_fingers, touching)
            && frame.contacts.iter().all(|contact| !contact.is_hovering() && find(visible, contact.id).is_some());
        if only_moved {
            self.next.extend_from_slice(frame.contacts);
            let (overall, other_events) = self.intake.close_frame(frame);
            self.outlet.show(now, (&mut self.next, overall), other_events, sink);
            self.intake.note_passed();
        }
    }

    /// Puts a frame that has been sorted into hands at the back of the queue, and writes what need not wait.
    pub(super) fn queue(&mut self, header: super::FrameHeader, frame: Frame, sink: &mut dyn Sink) {
        if self.backlog.is_empty() {
            self.ahead.clear();
            if !self.policy.is_pad {
                self.ahead.extend(self.outlet.visible().iter().map(|contact| (contact.id, 0)));
            }
        }
        let (now, (_, other_events)) = (header.time, self.intake.close_frame(frame));
        let touches = frame
            .contacts
            .iter()
            .filter(|contact| !(self.protocol == DeviceProtocol::Reports && contact.is_hovering()));
        self.backlog.push(header, touches.copied(), other_events);
        // A click means nothing to the desktop without the fingers that make it.
        let clicks = other_events.drain(..).any(|event| event.kind == code::EV_KEY && event.value != 0);
        if clicks || self.backlog.is_overfull() {
            self.hands.tell_all(HandEvent::NothingMayWait, now);
            while !self.backlog.is_empty() {
                self.show_oldest(now, sink);
            }
        }
        self.show_what_is_due(now, sink);
        if !self.backlog.is_empty() && !self.ahead.is_empty() {
            self.run_ahead(now, frame, sink);
        }
    }

    fn run_ahead(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) {
        self.next.extend_from_slice(self.outlet.visible());
        for shown in &mut self.next {
            let state = self.hands.state_of(shown);
            // Beside a finger that only seems to be down still, motion would look like a pinch.
            let must_wait = state.lifts() == Lifts::Waiting && self.hands.lift_wait(shown, &self.policy).is_some();
            if !must_wait
                && state != HandState::Withdrawn
                && let Some(contact) = find(frame.contacts, shown.id).filter(|contact| !contact.is_hovering())
                && let Some((_, lead)) =
                    self.ahead.iter_mut().find(|(id, lead)| *id == shown.id && lead + 1 == self.backlog.len())
            {
                (*shown, *lead) = (*contact, *lead + 1);
            }
        }
        self.outlet.show(now, (&mut self.next, self.outlet.overall()), &mut Vec::new(), sink);
    }

    /// A visible contact that the oldest frame lifts and that may not lift yet, with how long it waits at most.
    fn waiting_lift(&self) -> Option<(&Contact, Duration)> {
        let (_, contacts) = self.backlog.oldest()?;
        let lifting = self.outlet.visible().iter().filter(|shown| find(contacts.clone(), shown.id).is_none());
        lifting.into_iter().find_map(|shown| Some((shown, self.hands.lift_wait(shown, &self.policy)?)))
    }

    /// When the oldest frame may leave, unless that is for a held hand to say.
    #[inline]
    pub(super) fn next_turn(&self) -> Option<Duration> {
        let (header, mut contacts) = self.backlog.oldest()?;
        let visible = self.outlet.visible();
        let is_held = |contact: &Contact| self.hands.state_of(contact).is_held() && find(visible, contact.id).is_none();
        let counts_more = header.overall.unplaced_fingers > self.outlet.overall().unplaced_fingers;
        if contacts.any(is_held) || counts_more && self.hands.state(header.hand_of_unplaced).is_held() {
            return None;
        }
        let lift = self.waiting_lift().map(|(_, wait)| header.time.saturating_add(wait));
        let by_clock = self.pad_clock.as_ref().and_then(|clock| Some(clock.turn_of(self.next_recount()?)));
        [Some(self.backlog.next_turn()), lift, by_clock, self.outlet.frozen_until()].into_iter().flatten().max()
    }

    /// The oldest frame, if it changes the number of fingers that the desktop has.
    fn next_recount(&self) -> Option<Recount> {
        let (header, contacts) = self.backlog.oldest()?;
        let coming = contacts.filter(|contact| !self.is_left_out(contact));
        let visible = self.outlet.visible();
        let unplaced = if self.is_withdrawn(header.hand_of_unplaced) { 0 } else { header.overall.unplaced_fingers };
        let count = coming.clone().count();
        ((count, unplaced) != (visible.len(), self.outlet.overall().unplaced_fingers)).then(|| Recount {
            time: header.time,
            is_still: !coming.chain(visible).any(|contact| self.hands.has_moved(contact)),
            leaves_none: count == 0,
        })
    }

    fn is_withdrawn(&self, hand: Option<HandId>) -> bool {
        self.hands.state(hand) == HandState::Withdrawn
    }

    fn is_left_out(&self, contact: &Contact) -> bool {
        self.is_withdrawn(self.hands.hand_of(contact))
            || self.writing_hand.has(contact)
            || self.hidden.contains(&contact.id)
    }

    #[inline]
    pub(super) fn show_what_is_due(&mut self, now: Duration, sink: &mut dyn Sink) {
        while self.next_turn().is_some_and(|due| due <= now) {
            let overdue = self.waiting_lift().and_then(|(contact, _)| self.hands.hand_of(contact));
            self.hands.tell(overdue, HandEvent::LiftIsOverdue, now);
            self.show_oldest(now, sink);
        }
    }

    fn show_oldest(&mut self, now: Duration, sink: &mut dyn Sink) {
        if self.policy.is_pad
            && let (Some(recount), Some(clock)) = (self.next_recount(), &mut self.pad_clock)
        {
            clock.note(recount, self.backlog.next_change_of_count(), now);
        }
        let Some(mut header) = self.backlog.take_oldest(&mut self.next, &mut self.next_events) else { return };
        let hands = &self.hands;
        let is_withdrawn = |contact: &Contact| hands.state_of(contact) == HandState::Withdrawn;
        let has_withdrawn = self.next.iter().any(is_withdrawn);
        let sensed = self.next.len();
        self.next.retain(|contact| {
            !is_withdrawn(contact) && !self.writing_hand.has(contact) && !self.hidden.contains(&contact.id)
        });
        header.overall.is_whole &= self.next.len() == sensed;
        for contact in &mut self.next {
            // A box's corner can stand for a thumb and then for a claimed finger, which would move the pointer.
            let is_frozen = self.is_semi_mt && has_withdrawn && hands.is_bystander(contact);
            let is_ahead = self.ahead.iter().any(|&(id, lead)| id == contact.id && lead > 0);
            if (is_frozen || is_ahead)
                && let Some(shown) = find(self.outlet.visible(), contact.id)
            {
                *contact = *shown;
            }
        }
        self.ahead.iter_mut().for_each(|(_, lead)| *lead = lead.saturating_sub(1));
        if hands.state(header.hand_of_unplaced) == HandState::Withdrawn {
            header.overall.unplaced_fingers = 0;
        }
        self.hand_of_unplaced = header.hand_of_unplaced;
        self.hands.note_shown(&self.next, &self.policy);
        let stamp = self.pad_clock.as_mut().map_or(header.time, |clock| clock.stamp(header.time, now));
        if self.outlet.show(stamp, (&mut self.next, header.overall), &mut self.next_events, sink) {
            self.backlog.pause_after(header.time, now);
        }
    }
}
