//! The last stage, and the bottom layer of the stack: a grabbed device's touches, passed on to the desktop unless someone claims them.

mod group;
mod policy;
mod twin;

pub use policy::{Claimable, WithdrawalPolicy};
pub use twin::capabilities as twin_capabilities;

use super::Sink;
use config::desktop_state::Cancelling;
use group::{Fate, Group};
use libgesture::{Delivery, HandId, Kind, Kinds, Layer, SurfaceId, Tier};
use mtdev_compat::{Capabilities, Contact, ContactId, Event, Frame, Protocol, Tool, code};
use std::time::Duration;
use twin::{Overall, Twin};

/// How long a desktop may take to cancel touches on request. After that they end as ordinary lifts.
pub const CANCEL_PATIENCE: Duration = Duration::from_secs(1);

/// What the recogniser makes of a contact.
#[derive(Clone, Copy)]
pub struct Membership {
    pub hand: Option<HandId>,
    /// It is a resting thumb, a grip or a palm.
    pub is_bystander: bool,
}

pub struct Desktop {
    policy: WithdrawalPolicy,
    surface: SurfaceId,
    twin: Twin,
    /// Of a HID device, whose hovering contacts the kernel would not show either.
    hides_hovering: bool,
    /// The device's contacts are the corners of a box.
    semi_mt: bool,
    /// The group whose hand has the fingers without a position.
    counting: Option<HandId>,
    groups: Vec<Group>,
    spares: Vec<Group>,
    /// Which hand each contact was in. It stays there even when the recogniser lets go of it.
    members: Vec<(ContactId, HandId)>,
    /// Palms and the like, which belong to no hand and are always shown.
    loose: Vec<Contact>,
    overall: Overall,
    /// Buttons and whatever else the open frame has that is not about contacts.
    passed_on: Vec<Event>,
    last_time: Duration,
    visible: Vec<Contact>,
    events: Vec<Event>,
}

impl Desktop {
    pub fn layer() -> Layer {
        let mut layer = Layer::new(Tier::Desktop, Kind::Touch.into());
        layer.tentative = true;
        layer.outlooks = true;
        layer.patience = None;
        // The touches themselves come from the device. All it needs from the stack is who owns them.
        layer.updates = Kinds::NONE;

        layer
    }

    pub fn new(surface: SurfaceId, twin: &Capabilities, hides_hovering: bool, policy: WithdrawalPolicy) -> Self {
        Self {
            policy,
            surface,
            hides_hovering,
            twin: Twin::new(twin),
            semi_mt: twin.protocol() == Protocol::SemiMt,
            counting: None,
            groups: Vec::new(),
            spares: Vec::new(),
            members: Vec::new(),
            loose: Vec::new(),
            overall: Overall::default(),
            passed_on: Vec::new(),
            last_time: Duration::ZERO,
            visible: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn set_policy(&mut self, policy: WithdrawalPolicy) {
        self.policy = policy;
    }

    pub fn stop_awaiting_cancel(&mut self) {
        for group in &mut self.groups {
            if let Fate::Cancelling(until) = &mut group.fate {
                *until = Duration::ZERO;
            }
        }
    }

    /// Whether the desktop has been told all that it will be.
    pub fn is_idle(&self) -> bool {
        self.groups.iter().all(|group| group.shown.is_empty() && matches!(group.fate, Fate::Shown | Fate::Claimed))
    }

    #[inline]
    pub fn event(&mut self, event: Event) {
        const LONGEST_FRAME: usize = 1024;
        match (event.kind, event.code) {
            (code::EV_ABS, code::ABS_PRESSURE) => self.overall.pressure = event.value,
            (code::EV_ABS, code::ABS_TOOL_WIDTH) => self.overall.width = event.value,
            _ if twin::is_remade(event) || self.passed_on.len() == LONGEST_FRAME => {}
            _ => self.passed_on.push(event),
        }
    }

    /// Where nothing is kept back and the same contacts are down, recognition cannot change what the desktop gets of
    /// a frame, so it need not wait for that. Returns whether the frame was shown.
    #[inline]
    pub fn show_if_only_moved(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) -> bool {
        let is_visible =
            |contact: &Contact| !contact.is_hovering() && self.visible.iter().any(|shown| shown.id == contact.id);
        let only_moved = self.groups.iter().all(|group| group.fate == Fate::Shown)
            && (frame.contacts.len(), frame.unplaced_fingers, frame.touching)
                == (self.visible.len(), self.overall.unplaced_fingers, self.overall.touching)
            && frame.contacts.iter().all(is_visible);
        if only_moved {
            self.visible.copy_from_slice(frame.contacts);
            self.write(now, self.overall, true, sink);
        }
        only_moved
    }

    /// Puts each of a frame's contacts with its hand.
    pub fn sort(&mut self, now: Duration, frame: Frame, membership: impl Fn(ContactId) -> Membership) {
        self.overall.unplaced_fingers = frame.unplaced_fingers;
        self.overall.touching = frame.touching;
        self.members.retain(|(id, _)| frame.contacts.iter().any(|contact| contact.id == *id));
        for group in &mut self.groups {
            group.actual.clear();
            group.bystanders = 0;
        }
        self.loose.clear();
        self.counting = None;
        // A box's corner can stand for a thumb and then for a finger, which would move the pointer.
        let is_kept_back = |contact: &Contact| {
            let hand = membership(contact.id).hand;
            self.groups.iter().any(|group| Some(group.hand) == hand && group.fate != Fate::Shown)
        };
        let hides_hovering = self.hides_hovering;
        let frozen = self.semi_mt && frame.contacts.iter().any(is_kept_back);
        for contact in frame.contacts.iter().filter(|contact| !(hides_hovering && contact.is_hovering())) {
            let Membership { hand, is_bystander } = membership(contact.id);
            let as_shown = self.visible.iter().find(|shown| frozen && is_bystander && shown.id == contact.id);
            let contact = *as_shown.unwrap_or(contact);
            match self.group_of(contact.id, hand, now) {
                Some(index) => {
                    self.groups[index].actual.push(contact);
                    self.groups[index].bystanders += usize::from(is_bystander);
                    self.counting = self.counting.or((!is_bystander).then_some(self.groups[index].hand));
                }
                None => self.loose.push(contact),
            }
        }
        for group in &mut self.groups {
            let unplaced_fingers = if self.counting == Some(group.hand) { frame.unplaced_fingers } else { 0 };
            group.follow(now, Overall { unplaced_fingers, ..self.overall }, lift_waits(group, &self.policy));
        }
    }

    /// Writes the frame that has been sorted, without what is kept back.
    pub fn show(&mut self, now: Duration, sink: &mut dyn Sink) {
        // A click means nothing to the desktop without the fingers that make it.
        if self.passed_on.iter().any(|event| event.kind == code::EV_KEY && event.value != 0) {
            self.flush(sink);
        }
        self.send(now, true, sink);
    }

    fn group_of(&mut self, contact: ContactId, hand: Option<HandId>, now: Duration) -> Option<usize> {
        let find = |groups: &[Group], hand| groups.iter().position(|group| group.hand == hand);
        let member = self.members.iter().position(|(id, _)| *id == contact);
        let old = member.and_then(|member| find(&self.groups, self.members[member].1));
        let Some(hand) = hand.filter(|&hand| old.is_none_or(|old| self.groups[old].hand != hand)) else { return old };
        // A contact that is on the desktop already would be lifted there if it were held now.
        let seen = self.visible.iter().any(|shown| shown.id == contact);
        if seen && find(&self.groups, hand).is_some_and(|new| self.groups[new].is_kept_back()) {
            return old;
        }
        match old.map(|old| &mut self.groups[old]) {
            // Two hands have turned out to be one. If the desktop has not seen this one, it never needs to.
            Some(old) if old.fate == Fate::Held => old.drop_kept(),
            Some(group) if group.fate != Fate::Shown => return old,
            Some(group) => group.shown.retain(|shown| shown.id != contact),
            None => {}
        }
        self.members.retain(|(id, _)| *id != contact);
        self.members.push((contact, hand));
        Some(find(&self.groups, hand).unwrap_or_else(|| {
            let queued = !self.policy.holds && !seen && self.awaits_last_lift();
            let fate = if queued || self.policy.holds && !seen { Fate::Held } else { Fate::Shown };
            let mut group = Group::new(hand, fate, now, self.spares.pop());
            group.queued = queued;
            self.groups.push(group);
            self.groups.len() - 1
        }))
    }

    fn send(&mut self, time: Duration, live: bool, sink: &mut dyn Sink) {
        self.visible.clone_from(&self.loose);
        let mut overall = Overall {
            unplaced_fingers: if self.counting.is_none() { self.overall.unplaced_fingers } else { 0 },
            touching: self.overall.touching && !self.loose.is_empty(),
            ..self.overall
        };
        for group in self.groups.iter().filter(|group| !group.shown.is_empty()) {
            self.visible.extend_from_slice(&group.shown);
            overall = Overall {
                unplaced_fingers: overall.unplaced_fingers.max(group.overall.unplaced_fingers),
                touching: overall.touching || group.overall.touching,
                ..group.overall
            };
        }
        self.write(time, overall, live, sink);
    }

    /// Tells the twin of `visible`. A `live` frame takes the device's other events along.
    #[inline]
    fn write(&mut self, time: Duration, overall: Overall, live: bool, sink: &mut dyn Sink) {
        self.events.clear();
        self.twin.write(&self.visible, overall, &mut self.events);
        // The device's own clock, alone, would only tell the desktop about frames that it did not get.
        if live && (!self.events.is_empty() || self.passed_on.iter().any(|event| event.kind != code::EV_MSC)) {
            self.events.extend_from_slice(&self.passed_on);
        }
        if live {
            self.passed_on.clear();
        }
        if !self.events.is_empty() {
            self.events.push(Event::SYN_REPORT);
            self.last_time = self.last_time.max(time);
            sink.twin(self.last_time, self.surface, &self.events);
        }
    }

    /// Whether a hand whose fingers have all lifted is still down on the desktop.
    fn awaits_last_lift(&self) -> bool {
        self.groups.iter().any(|group| matches!(group.fate, Fate::Lifting(_)) && group.actual.is_empty())
    }

    fn group(&mut self, hand: HandId) -> Option<&mut Group> {
        self.groups.iter_mut().find(|group| group.hand == hand)
    }

    pub fn set_owned(&mut self, hand: HandId, owned: bool) {
        if let Some(group) = self.group(hand) {
            group.owned = owned;
            group.may_lift |= owned && matches!(group.fate, Fate::Lifting(_));
        }
    }

    /// Takes what the stack says to the desktop's layer.
    #[inline]
    pub fn take(&mut self, delivery: &Delivery) {
        match *delivery {
            Delivery::Ownership { hand, owned, .. } => self.set_owned(hand, owned),
            Delivery::Closed { hand, .. } => self.group(hand).into_iter().for_each(|group| group.closed = true),
            _ => {}
        }
    }

    /// Makes a hand's group hold just the contacts that are in the hand now: a palm that landed with it is no longer,
    /// and a thumb that has joined it from the desktop is.
    fn regroup(&mut self, index: usize, membership: impl Fn(ContactId) -> Membership) {
        let hand = self.groups[index].hand;
        let has_left = |contact: &Contact| {
            let Membership { hand: now_in, is_bystander } = membership(contact.id);
            is_bystander && now_in != Some(hand)
        };
        let group = &mut self.groups[index];
        group.shown.retain(|contact| !has_left(contact));
        for bystander in group.actual.extract_if(.., |contact| has_left(contact)) {
            self.members.retain(|(id, _)| *id != bystander.id);
            self.loose.push(bystander);
        }
        for &joined in self.visible.iter().filter(|contact| membership(contact.id).hand == Some(hand)) {
            self.loose.retain(|contact| contact.id != joined.id);
            for group in &mut self.groups {
                group.shown.retain(|contact| contact.id != joined.id);
            }
            self.members.retain(|(id, _)| *id != joined.id);
            self.members.push((joined.id, hand));
            self.groups[index].shown.push(joined);
        }
    }

    /// Someone else has accepted the hand.
    pub fn withdraw(
        &mut self,
        hand: HandId,
        membership: impl Fn(ContactId) -> Membership,
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        let is_unclaimed =
            |group: &Group| group.hand == hand && !matches!(group.fate, Fate::Cancelling(_) | Fate::Claimed);
        let Some(index) = self.groups.iter().position(is_unclaimed) else { return };
        self.regroup(index, membership);
        let group = &mut self.groups[index];
        group.drop_kept();
        match self.policy.cancelling {
            Cancelling::OnRequest if !group.shown.is_empty() => {
                group.fate = Fate::Cancelling(now.saturating_add(CANCEL_PATIENCE));
                self.send(now, false, sink);
                return sink.cancelling(now, true);
            }
            Cancelling::AsPalm if self.twin.can_cancel => {
                group.shown.iter_mut().for_each(|contact| contact.set(code::ABS_MT_TOOL_TYPE, Tool::Palm as i32));
                self.send(now, false, sink);
            }
            _ => {}
        }
        self.end_claimed(index, now, sink);
    }

    fn end_claimed(&mut self, index: usize, now: Duration, sink: &mut dyn Sink) {
        self.groups[index].fate = Fate::Claimed;
        self.groups[index].shown.clear();
        self.send(now, false, sink);
    }

    fn due(&self, group: &Group) -> Option<Duration> {
        let more_could_be_claimed = (1..usize::from(self.policy.claimable.most_fingers)).contains(&group.most_fingers)
            && !group.has_moved(self.policy.impatient_after);
        match group.fate {
            Fate::Held if group.queued && !self.awaits_last_lift() => Some(group.last_landing),
            Fate::Lifting(since) if !lift_waits(group, &self.policy) || group.is_overfull() => Some(since),
            Fate::Lifting(since) => Some(since.saturating_add(self.policy.longest_hold)),
            Fate::Cancelling(until) => Some(until),
            Fate::Held if group.closed || group.is_overfull() || group.owned && !more_could_be_claimed => {
                Some(group.last_landing)
            }
            Fate::Held if group.owned => Some(group.last_landing.saturating_add(self.policy.gather)),
            Fate::Held => Some(group.first_landing.saturating_add(self.policy.longest_hold)),
            Fate::CatchingUp(next) => Some(next),
            Fate::Shown | Fate::Claimed => None,
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.groups.iter().filter_map(|group| self.due(group)).min()
    }

    /// Shows what has waited long enough.
    #[inline]
    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        while let Some(index) = self.groups.iter().position(|group| self.due(group).is_some_and(|due| due <= now)) {
            match self.groups[index].fate {
                Fate::Cancelling(_) => {
                    self.end_claimed(index, now, sink);
                    sink.cancelling(now, false);
                    continue;
                }
                Fate::Lifting(_) => self.groups[index].may_lift = true,
                _ => {}
            }
            // Taps keep their order, so one that is over goes before any later touch.
            for earlier in 0..index {
                if self.groups[earlier].actual.is_empty() {
                    self.replay(earlier, usize::MAX, now, sink);
                }
            }
            self.replay(index, if self.groups[index].is_overfull() { usize::MAX } else { 1 }, now, sink);
        }
        self.spares.extend(self.groups.extract_if(.., |group| group.is_spent()));
    }

    /// Shows at once all that is being kept back.
    pub fn flush(&mut self, sink: &mut dyn Sink) {
        for index in 0..self.groups.len() {
            self.replay(index, usize::MAX, self.last_time, sink);
        }
    }

    fn replay(&mut self, index: usize, frames: usize, now: Duration, sink: &mut dyn Sink) {
        for _ in 0..frames {
            let group = &mut self.groups[index];
            if !group.is_kept_back() {
                return;
            }
            if frames == 1 && lift_waits(group, &self.policy) && group.lifts_next() {
                group.fate = Fate::Lifting(now);
                return;
            }
            if let Some(time) = group.show_next(now) {
                self.send(time, false, sink);
            }
        }
    }

    /// The device has gone: whatever is down on the twin is lifted.
    pub fn end(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.groups.clear();
        self.loose.clear();
        self.send(now, false, sink);
    }
}

/// Whether the hand may be a bound tap, or something else that is claimed only when it is over.
#[inline]
fn lift_waits(group: &Group, policy: &WithdrawalPolicy) -> bool {
    !(group.owned || group.closed || group.may_lift)
        && policy.cancelling != Cancelling::Impossible
        && policy.claimable.is_after_lift_of(group.most_fingers)
}
