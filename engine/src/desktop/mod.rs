//! The last stage, and the bottom layer of the stack: a grabbed device's touches, passed on to the desktop unless
//! someone claims them.
//!
//! Frames leave in the order in which they came. The oldest waits in the `backlog` while `hands` says that a finger
//! in it may not land or lift yet, and claimed contacts are left out as it goes. On a screen, the motion of fingers
//! that the desktop has already does not wait for another hand.

mod backlog;
mod hands;
mod policy;
mod twin;
mod writing_hand;

pub use hands::Membership;
pub use policy::{Claimable, WithdrawalPolicy};
pub use twin::capabilities as twin_capabilities;

use crate::Sink;
use crate::classify::PenHand;
use backlog::{Backlog, Heading};
use config::desktop_state::Cancelling;
use hands::{Fate, Hands};
use libgesture::{Delivery, HandId, Kind, Kinds, Layer, SurfaceId, Tier};
use mtdev_compat::{Capabilities, Contact, ContactId, DeviceKind, Event, Frame, Protocol, Tool, code};
use std::time::Duration;
use twin::{Overall, Twin};
use writing_hand::WritingHand;

/// How long a desktop may take to cancel touches on request. After that they end as ordinary lifts.
pub const CANCEL_PATIENCE: Duration = Duration::from_secs(1);
/// Events in one frame besides those of its contacts.
const MOST_OTHER_EVENTS: usize = 1024;

pub struct Desktop {
    policy: WithdrawalPolicy,
    surface: SurfaceId,
    is_screen: bool,
    /// Of a HID device, whose hovering contacts the kernel would not show either.
    hides_hovering: bool,
    /// The device's contacts are the corners of a box.
    semi_mt: bool,
    hands: Hands,
    writing_hand: WritingHand,
    backlog: Backlog,
    twin: Twin,
    /// Of the device's latest frame.
    latest: Heading,
    /// Buttons and whatever else the device's open frame has that is not about contacts.
    other_events: Vec<Event>,
    /// The contacts as the desktop has them, and the frame that it has them from.
    visible: Vec<Contact>,
    shown: Heading,
    /// The visible contacts whose motion does not wait, each with the number of waiting frames that it is ahead of.
    ahead: Vec<(ContactId, usize)>,
    // The rest is kept only so that a frame allocates nothing.
    next: Vec<Contact>,
    next_events: Vec<Event>,
    output: Vec<Event>,
}

fn find<'a>(contacts: impl IntoIterator<Item = &'a Contact>, id: ContactId) -> Option<&'a Contact> {
    contacts.into_iter().find(|contact| contact.id == id)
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
            is_screen: twin.kind() == Ok(DeviceKind::Touchscreen),
            hides_hovering,
            semi_mt: twin.protocol() == Protocol::SemiMt,
            hands: Hands::default(),
            writing_hand: WritingHand::new(twin),
            backlog: Backlog::default(),
            twin: Twin::new(twin),
            latest: Heading::default(),
            other_events: Vec::new(),
            visible: Vec::new(),
            shown: Heading::default(),
            ahead: Vec::new(),
            next: Vec::new(),
            next_events: Vec::new(),
            output: Vec::new(),
        }
    }

    pub fn set_policy(&mut self, policy: WithdrawalPolicy) {
        self.policy = policy;
    }

    /// Whether the desktop has been told all that it will be.
    pub fn is_idle(&self) -> bool {
        self.backlog.is_empty() && self.visible.is_empty()
    }

    #[inline]
    pub fn event(&mut self, event: Event) {
        match (event.kind, event.code) {
            (code::EV_ABS, code::ABS_PRESSURE) => self.latest.overall.pressure = event.value,
            (code::EV_ABS, code::ABS_TOOL_WIDTH) => self.latest.overall.width = event.value,
            _ if twin::is_remade(event) || self.other_events.len() == MOST_OTHER_EVENTS => {}
            _ => self.other_events.push(event),
        }
    }

    /// Where nothing is kept back and the same contacts are down, recognition cannot change what the desktop gets of
    /// a frame, so it need not wait for that. Returns whether the frame was shown.
    #[inline]
    pub fn show_if_only_moved(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) -> bool {
        let Overall { unplaced_fingers, touching, .. } = self.shown.overall;
        let only_moved = self.backlog.is_empty()
            && self.hands.are_all_shown()
            && (frame.contacts.len(), frame.unplaced_fingers, frame.touching)
                == (self.visible.len(), unplaced_fingers, touching)
            && frame.contacts.iter().all(|contact| !contact.is_hovering() && find(&self.visible, contact.id).is_some());
        if only_moved {
            self.visible.copy_from_slice(frame.contacts);
            self.shown.overall = Overall { unplaced_fingers, touching, ..self.latest.overall };
            std::mem::swap(&mut self.other_events, &mut self.next_events);
            self.write(now, sink);
        }
        only_moved
    }

    /// Puts each of a frame's contacts with its hand.
    #[inline]
    pub fn sort(&mut self, now: Duration, frame: Frame, membership: impl Fn(ContactId) -> Membership) {
        self.writing_hand.follow_frame(frame, now, !self.backlog.is_empty());
        let counting = self.hands.follow(
            now,
            frame,
            membership,
            |contact| find(&self.visible, contact.id).is_some(),
            &self.policy,
        );
        let overall =
            Overall { unplaced_fingers: frame.unplaced_fingers, touching: frame.touching, ..self.latest.overall };
        self.latest = Heading { time: now, overall, counting };
    }

    /// Takes the frame that has been sorted, and writes what need not wait.
    pub fn show(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) {
        if self.backlog.is_empty() {
            self.ahead.clear();
            self.ahead.extend(self.visible.iter().filter(|_| self.is_screen).map(|contact| (contact.id, 0)));
        }
        let touches = frame.contacts.iter().filter(|contact| !(self.hides_hovering && contact.is_hovering()));
        self.backlog.push(self.latest, touches.copied(), &self.other_events);
        // A click means nothing to the desktop without the fingers that make it.
        let clicks = self.other_events.drain(..).any(|event| event.kind == code::EV_KEY && event.value != 0);
        if clicks || self.backlog.is_overfull() {
            self.hands.show_all();
            while self.show_oldest(now, sink) {}
        }
        self.replay(now, sink);
        if !self.backlog.is_empty() {
            self.run_ahead(now, frame, sink);
        }
    }

    fn run_ahead(&mut self, now: Duration, frame: Frame, sink: &mut dyn Sink) {
        for shown in &mut self.visible {
            // Beside a finger that only seems to be down still, motion would look like a pinch.
            let must_wait = self.hands.has_lifted_a_finger(shown) && self.hands.lift_waits(shown, &self.policy);
            let moves = !must_wait && !self.hands.fate_of(shown).is_claimed();
            let lead = self.ahead.iter_mut().find(|(id, lead)| *id == shown.id && lead + 1 == self.backlog.len());
            if let Some((contact, (_, lead))) =
                find(frame.contacts, shown.id).filter(|contact| moves && !contact.is_hovering()).zip(lead)
            {
                (*shown, *lead) = (*contact, *lead + 1);
            }
        }
        self.write(now, sink);
    }

    /// The visible contacts that the oldest frame lifts, and may not yet.
    fn waiting_lifts(&self) -> impl Iterator<Item = &Contact> {
        let lifts =
            |shown: &Contact| self.backlog.oldest().is_some_and(|(_, contacts)| find(contacts, shown.id).is_none());
        self.visible.iter().filter(move |shown| lifts(shown) && self.hands.lift_waits(shown, &self.policy))
    }

    /// When the oldest frame may leave, unless that is for a held hand to say.
    #[inline]
    fn next_replay(&self) -> Option<Duration> {
        let (heading, mut contacts) = self.backlog.oldest()?;
        let lands =
            |contact: &Contact| self.hands.fate_of(contact) == Fate::Held && find(&self.visible, contact.id).is_none();
        let counts_more = heading.overall.unplaced_fingers > self.shown.overall.unplaced_fingers;
        if contacts.any(lands) || counts_more && self.hands.fate(heading.counting) == Fate::Held {
            return None;
        }
        let lift_wait = self
            .waiting_lifts()
            .next()
            .map(|lifting| heading.time.saturating_add(self.hands.longest_lift_wait(lifting, &self.policy)));
        Some(self.backlog.next_turn().max(lift_wait.unwrap_or_default()))
    }

    #[inline]
    fn replay(&mut self, now: Duration, sink: &mut dyn Sink) {
        while self.next_replay().is_some_and(|due| due <= now) {
            let overdue = self.waiting_lifts().next().and_then(|contact| self.hands.hand_of(contact));
            self.hands.let_lift(overdue);
            self.show_oldest(now, sink);
        }
    }

    /// Returns false if there was none.
    fn show_oldest(&mut self, now: Duration, sink: &mut dyn Sink) -> bool {
        let Some(heading) = self.backlog.take_oldest(&mut self.next, &mut self.next_events) else { return false };
        let hands = &self.hands;
        let has_claimed = self.next.iter().any(|contact| hands.fate_of(contact).is_claimed());
        self.next.retain(|contact| !hands.fate_of(contact).is_claimed() && !self.writing_hand.has(contact));
        for contact in &mut self.next {
            // A box's corner can stand for a thumb and then for a claimed finger, which would move the pointer.
            let is_frozen = self.semi_mt && has_claimed && hands.is_bystander(contact);
            let is_ahead = self.ahead.iter().any(|&(id, lead)| id == contact.id && lead > 0);
            if let Some(shown) = find(&self.visible, contact.id).filter(|_| is_frozen || is_ahead) {
                *contact = *shown;
            }
        }
        self.next.extend(self.visible.iter().filter(|shown| matches!(hands.fate_of(shown), Fate::Cancelling(_))));
        std::mem::swap(&mut self.visible, &mut self.next);
        self.next.clear();
        self.ahead.iter_mut().for_each(|(_, lead)| *lead = lead.saturating_sub(1));
        self.shown = Heading { time: self.shown.time, ..heading };
        if self.write(heading.time, sink) {
            self.backlog.pause_after(heading.time, now);
        }
        true
    }

    /// Tells the twin of the visible contacts and the next other events. Returns whether there was anything to tell.
    #[inline]
    fn write(&mut self, time: Duration, sink: &mut dyn Sink) -> bool {
        let mut overall = self.shown.overall;
        if !self.hands.are_all_shown() {
            overall.touching |= self.visible.iter().any(|shown| self.hands.fate_of(shown).is_claimed());
            if self.hands.fate(self.shown.counting).is_claimed() {
                overall.unplaced_fingers = 0;
            }
        }
        self.output.clear();
        self.twin.write(&self.visible, overall, &mut self.output);
        // The device's own clock, alone, would only tell the desktop about frames that it did not get.
        let has_news = !self.output.is_empty() || self.next_events.iter().any(|event| event.kind != code::EV_MSC);
        self.output.append(&mut self.next_events);
        if has_news {
            self.output.push(Event::SYN_REPORT);
            self.shown.time = self.shown.time.max(time);
            sink.twin(self.shown.time, self.surface, &self.output);
        }
        has_news
    }

    /// Ends the visible contacts that are `taken`, as palms if that `cancels` them.
    fn take_back(
        &mut self,
        taken: impl Fn(&Self, &Contact) -> bool,
        cancels: bool,
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        let mut visible = std::mem::take(&mut self.visible);
        if cancels && self.twin.can_cancel {
            visible
                .iter_mut()
                .filter(|shown| taken(self, shown))
                .for_each(|shown| shown.set(code::ABS_MT_TOOL_TYPE, Tool::Palm as i32));
            self.visible = visible;
            self.write(now, sink);
            visible = std::mem::take(&mut self.visible);
        }
        visible.retain(|shown| !taken(self, shown));
        self.visible = visible;
        self.write(now, sink);
    }

    fn is_claimed_and_free(&self, contact: &Contact) -> bool {
        self.hands.fate_of(contact) == Fate::Claimed
    }

    /// Someone else has accepted the hand.
    pub fn withdraw(
        &mut self,
        hand: HandId,
        membership: impl Fn(ContactId) -> Membership,
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        // A finger that rests on a touchpad is the pointer, and one that cannot be cancelled would click.
        let spares_resting = !self.is_screen || self.policy.cancelling == Cancelling::Impossible;
        if !self.policy.withdraws || !self.hands.claim(hand, spares_resting, membership) {
            return;
        }
        let is_visible = self.visible.iter().any(|shown| self.hands.hand_of(shown) == Some(hand));
        // Compositors cancel every touch along with one, a finger's on the keyboard too.
        let is_typing = self.visible.iter().any(|shown| self.hands.is_on_keyboard(shown));
        let cancelling = if is_typing { Cancelling::Impossible } else { self.policy.cancelling };
        if is_visible && cancelling == Cancelling::OnRequest {
            self.hands.await_cancel(hand, now.saturating_add(CANCEL_PATIENCE));
            sink.cancelling(now, true);
        } else {
            self.take_back(Self::is_claimed_and_free, cancelling == Cancelling::AsPalm, now, sink);
        }
    }

    /// Takes back the touches that turn out to be a pen's hand, as libinput would.
    pub fn follow_pen(&mut self, hand: Option<PenHand>, frame: Frame, now: Duration, sink: &mut dyn Sink) {
        self.writing_hand.follow_pen(hand, frame, now);
        if self.visible.iter().any(|shown| self.writing_hand.has(shown)) {
            self.take_back(|desktop, shown| desktop.writing_hand.has(shown), true, now, sink);
            if self.policy.cancelling == Cancelling::OnRequest {
                sink.cancelling(now, true);
            }
        }
    }

    /// Takes what the stack says to the desktop's layer.
    #[inline]
    pub fn take(&mut self, delivery: &Delivery) {
        self.hands.take(delivery);
    }

    /// A binding may still claim the hand, but that is too unlikely to keep it waiting.
    pub fn let_through(&mut self, hand: HandId) {
        self.hands.set_owned(hand, true);
    }

    pub fn stop_awaiting_cancel(&mut self) {
        self.hands.stop_awaiting_cancel();
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.hands.deadline(&self.policy).into_iter().chain(self.next_replay()).min()
    }

    /// Shows what has waited long enough.
    #[inline]
    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        if self.hands.advance(now, &self.policy) {
            self.take_back(Self::is_claimed_and_free, false, now, sink);
            sink.cancelling(now, false);
        }
        self.replay(now, sink);
        self.hands.forget(self.backlog.oldest().map(|(heading, _)| heading.time), &self.visible);
    }

    /// The device has gone: whatever is down on the twin is lifted.
    pub fn end(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.take_back(|_, _| true, false, now, sink);
    }
}
