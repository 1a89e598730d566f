//! The last stage, and the bottom layer of the stack: a grabbed device's touches, passed on to the desktop unless
//! someone claims them.
//!
//! All that can happen is a [`Note`] or a [`TwinInput`]. `hands` turns it into events for each hand, whose `state`
//! says what the desktop may have. Frames wait in the `backlog` until `flow` lets them through the `outlet`.
//! `withdrawal` says how a contact can be taken back.

mod backlog;
mod claimable;
mod encoder;
mod flow;
mod hand;
mod hands;
mod intake;
mod outlet;
mod pad_clock;
mod policy;
#[cfg(test)]
mod random_inputs;
mod stand_in;
mod state;
mod touch_change;
mod withdrawal;
mod writing_hand;

pub use claimable::Claimable;
pub use encoder::{Overall, TwinEncoder, capabilities as twin_capabilities};
pub use hand::Routing;
pub use hands::Membership;
pub use outlet::CANCEL_PATIENCE;
pub use policy::WithdrawalPolicy;
pub use touch_change::touch_change;

use crate::classify::PenHand;
use crate::decode::Summary;
use crate::map::Mapping;
use crate::{Sink, earlier};
use backlog::{Backlog, FrameHeader};
use config::Becomes;
use hands::{Hands, Memberships};
use intake::Intake;
use libgesture::{HandId, Kind, Kinds, Layer, SurfaceId, Thresholds, Tier, Vector};
use mtdev_compat::{Capabilities, Contact, ContactId, Event, Frame, Protocol};
use outlet::Outlet;
use pad_clock::PadClock;
use stand_in::StandIn;
use state::HandState;
use std::time::Duration;
use withdrawal::Recall;
use writing_hand::WritingHand;

/// What changes later frames, and writes nothing by itself.
pub enum Note<'a> {
    /// One of the device's events, as it comes.
    Event(Event),
    /// Whether the frames that follow are other than the device has sent them.
    Altered(bool),
    /// A contact that is about to land goes to the mouse or the virtual touchpad.
    Diverted(ContactId, Becomes, &'a Mapping, &'a Thresholds),
    /// A binding has taken the click of the open frame.
    ClickTaken,
    Routed(HandId, Routing),
    /// The desktop has cancelled the touches that it was asked to.
    Cancelled,
    /// It has yet to, and the agent is still waiting for it.
    StillCancelling,
    Policy(&'a WithdrawalPolicy),
}

/// What may make the twin write.
pub enum TwinInput<'a> {
    /// A frame that is yet to be recognised. It goes on at once if that can make no difference.
    Sensed(Frame<'a>, Summary),
    /// A sensed frame afterwards: contacts have landed, moved or lifted.
    Recognised(Frame<'a>, Memberships<'a>),
    /// A contact is missing from the frames that follow, and must not click.
    Hidden(ContactId),
    /// Someone else has accepted the hand.
    Claimed(HandId, Memberships<'a>),
    /// A pen has come, moved or gone, while this frame is the latest.
    Pen(Option<PenHand>, Frame<'a>),
    /// A drag moves the pointer by so many of the device's units, or is over.
    Dragged(Option<Vector>),
    TimePassed,
    Unplugged,
}

/// How the device speaks.
#[derive(Clone, Copy, PartialEq)]
pub enum DeviceProtocol {
    /// Events that its twin can repeat.
    Events,
    /// Protocol A, whose drivers count fingers in ways of their own.
    Packets,
    /// HID reports, whose hovering contacts the kernel would not show either.
    Reports,
}

pub struct Twin {
    policy: WithdrawalPolicy,
    protocol: DeviceProtocol,
    /// The device's contacts are the corners of a box.
    is_semi_mt: bool,
    intake: Intake,
    hands: Hands,
    writing_hand: WritingHand,
    backlog: Backlog,
    /// A screen has none.
    pad_clock: Option<PadClock>,
    stand_in: StandIn,
    outlet: Outlet,
    /// The hand of the fingers that the desktop has without a position.
    hand_of_unplaced: Option<HandId>,
    /// The visible contacts whose motion does not wait, each with the number of waiting frames that it is ahead of.
    ahead: Vec<(ContactId, usize)>,
    /// Those that are left out of the frames that wait.
    hidden: Vec<ContactId>,
    // The rest is kept only so that a frame allocates nothing.
    next: Vec<Contact>,
    next_events: Vec<Event>,
}

#[inline]
fn find<'a>(contacts: impl IntoIterator<Item = &'a Contact>, id: ContactId) -> Option<&'a Contact> {
    contacts.into_iter().find(|contact| contact.id == id)
}

impl Twin {
    pub fn layer() -> Layer {
        let mut layer = Layer::new(Tier::Desktop, Kind::Touch.into());
        layer.tentative = true;
        layer.outlooks = true;
        layer.patience = None;
        // The touches themselves come from the device. All it needs from the stack is who owns them.
        layer.updates = Kinds::NONE;
        layer
    }

    pub fn new(surface: SurfaceId, twin: &Capabilities, protocol: DeviceProtocol, policy: WithdrawalPolicy) -> Self {
        Self {
            policy,
            protocol,
            is_semi_mt: twin.protocol() == Protocol::SemiMt,
            intake: Intake::default(),
            hands: Hands::default(),
            writing_hand: WritingHand::new(twin),
            backlog: Backlog::default(),
            pad_clock: policy.is_pad.then(PadClock::default),
            stand_in: StandIn::new(twin, policy.impatient_after),
            outlet: Outlet::new(surface, TwinEncoder::new(twin, policy.is_pad && protocol == DeviceProtocol::Events)),
            hand_of_unplaced: None,
            ahead: Vec::new(),
            hidden: Vec::new(),
            next: Vec::new(),
            next_events: Vec::new(),
        }
    }

    /// Whether the desktop has been told all that it will be.
    pub fn is_idle(&self) -> bool {
        self.backlog.is_empty() && self.outlet.visible().is_empty() && !self.stand_in.is_down()
    }

    /// Whether the desktop has had touches of the hand that cannot be taken back.
    pub fn has_delivered(&self, hand: HandId) -> bool {
        self.policy.withdraws && self.hands.is_delivered(hand)
    }

    /// When [`TwinInput::TimePassed`] is due.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let of_waiting = earlier(self.hands.deadline(&self.policy), self.next_turn());
        earlier(of_waiting, earlier(self.outlet.deadline(), self.stand_in.deadline()))
    }

    /// Always inlined, since each caller knows its note, and one of them calls for every event.
    #[inline(always)]
    pub fn note(&mut self, note: Note, now: Duration) {
        match note {
            Note::Event(event) => self.intake.push(event),
            Note::Altered(is_altered) => self.intake.is_altered = is_altered,
            Note::Diverted(id, becomes, mapping, thresholds) => self.outlet.divert(id, becomes, mapping, *thresholds),
            Note::ClickTaken => self.intake.hide_click(),
            Note::Routed(hand, routing) => self.hands.take_routing(hand, routing, now),
            Note::Cancelled => self.outlet.await_cancel_until(now),
            Note::StillCancelling => self.outlet.await_cancel_until(now.saturating_add(CANCEL_PATIENCE)),
            Note::Policy(policy) => self.policy = *policy,
        }
    }

    #[inline(always)]
    pub fn handle(&mut self, input: TwinInput, now: Duration, sink: &mut dyn Sink) {
        match input {
            TwinInput::Sensed(frame, summary) => {
                self.intake.set_summary(summary);
                self.pass_if_only_moved(now, frame, sink);
            }
            TwinInput::Recognised(frame, memberships) => self.take_frame(now, frame, memberships, sink),
            TwinInput::Hidden(id) => self.hide(id, now, sink),
            TwinInput::Claimed(hand, memberships) => self.withdraw(hand, memberships, now, sink),
            TwinInput::Pen(hand, frame) => self.update_pen(hand, frame, now, sink),
            TwinInput::Dragged(Some(step)) => self.move_stand_in(step, now, sink),
            TwinInput::Dragged(None) => self.stand_in.leave(now),
            TwinInput::TimePassed => self.advance(now, sink),
            TwinInput::Unplugged => self.outlet.lift_all(now, sink),
        }
    }

    fn take_frame(&mut self, now: Duration, frame: Frame, memberships: Memberships, sink: &mut dyn Sink) {
        if self.policy.is_pad
            && let Some(finger) = frame.contacts.iter().rfind(|contact| !self.hands.is_bystander(contact))
        {
            self.stand_in.model_on(*finger, self.intake.summary());
        }
        self.writing_hand.take_frame(frame, now, !self.backlog.is_empty());
        if self.backlog.is_empty() {
            self.hidden.clear();
            self.outlet.forget_diverted(frame.contacts);
        }
        let hand_of_unplaced = self.hands.take_frame(now, (frame, memberships), &self.outlet, &self.policy);
        let has_passed = self.intake.take_passed();
        if !has_passed {
            let (overall, _) = self.intake.close_frame(frame);
            self.queue(FrameHeader { time: now, overall, hand_of_unplaced }, frame, sink);
        }
    }

    fn withdraw(&mut self, hand: HandId, memberships: Memberships, now: Duration, sink: &mut dyn Sink) {
        // A finger that rests on a touchpad is the pointer, and one that cannot be cancelled would click.
        let spares_resting = self.policy.is_pad || self.policy.usual.recall == Recall::Never;
        if !self.policy.withdraws || !self.hands.claim(hand, spares_resting, memberships, now) {
            return;
        }
        let mut how = self.hardest_recall();
        // A finger that has no slot cannot be marked as a palm.
        if self.hand_of_unplaced == Some(hand) && self.outlet.drop_unplaced_fingers() && self.policy.is_pad {
            how = how.max(Recall::AfterTapTimeout);
        }
        let recall = (how, self.latest_lift(how, now));
        self.outlet.take_back(|shown| self.hands.state_of(shown) == HandState::Withdrawn, recall, now, sink);
    }

    /// Compositors cancel every touch along with one, so the contact that is hardest to take back decides.
    fn hardest_recall(&self) -> Recall {
        let touches = self.outlet.visible().iter().filter(|shown| !self.outlet.is_diverted(shown.id));
        touches.map(|shown| self.hands.recall_of(shown, &self.policy)).max().unwrap_or(Recall::Never)
    }

    fn hide(&mut self, id: ContactId, now: Duration, sink: &mut dyn Sink) {
        self.hidden.push(id);
        if find(self.outlet.visible(), id).is_some() {
            let has_unplaced = self.outlet.drop_unplaced_fingers() && self.policy.is_pad;
            let how = if has_unplaced { Recall::AfterTapTimeout } else { self.hardest_recall() };
            self.outlet.take_back(|shown| shown.id == id, (how, self.latest_lift(how, now)), now, sink);
        }
    }

    fn move_stand_in(&mut self, step: Vector, now: Duration, sink: &mut dyn Sink) {
        // Beside fingers that are still parting it would be a swipe.
        if self.outlet.frozen_until().is_none() && step != Vector::default() {
            self.stand_in.step(step, now, |stand_in| self.outlet.show_stand_in(stand_in, now, sink));
        }
    }

    fn latest_lift(&self, how: Recall, now: Duration) -> Duration {
        match how {
            Recall::AsPalm | Recall::Never => now,
            Recall::OnRequest => now.saturating_add(CANCEL_PATIENCE),
            Recall::AfterTapTimeout => self.pad_clock.as_ref().map_or(now, PadClock::past_tapping),
        }
    }

    /// Takes back the touches that turn out to be a pen's hand, as libinput would.
    fn update_pen(&mut self, hand: Option<PenHand>, frame: Frame, now: Duration, sink: &mut dyn Sink) {
        self.writing_hand.update_pen(hand, frame, now);
        if self.outlet.visible().iter().any(|shown| self.writing_hand.has(shown)) {
            let how = match self.policy.usual.recall {
                Recall::Never => Recall::AsPalm,
                how => how,
            };
            self.outlet.take_back(|shown| self.writing_hand.has(shown), (how, self.latest_lift(how, now)), now, sink);
        }
    }

    #[inline]
    fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.hands.advance(now, &self.policy);
        self.outlet.advance(now, sink);
        if self.stand_in.deadline().is_some_and(|due| due <= now) {
            self.stand_in.lift();
            self.outlet.show_stand_in(&self.stand_in, now, sink);
        }
        self.show_what_is_due(now, sink);
        self.hands.forget(self.backlog.oldest().map(|(header, _)| header.time), self.outlet.visible());
    }
}
