//! One hand from landing to lift.
//!
//! Fingers never land or lift together. A *reading* is the hand taken as so many fingers: each further finger
//! starts a new one, and a lift changes it only if the other fingers stay. This file turns frames and `timers` into
//! calls on the parts, which own their state: the `count` of fingers, a `tip_tap`, and the `reading` with the
//! gestures' rules.

mod borders;
mod context;
mod count;
mod reading;
mod timers;
mod tip_tap;

pub(super) use context::{Context, FirstTap};

use super::fingers::Finger;
use super::geometry::{Step, bounds};
use crate::classify::{MOVING_IN_TIME, SECOND_FRAME};
use crate::{HandId, Kind, Kinds, Meaning, Mm, NoTap, Point, Reason, Rect, Report, Side, Vector};
use borders::Borders;
use count::FingerCount;
use reading::{Reading, TAPS};
use std::time::Duration;
use timers::{Timer, Timers};
use tip_tap::TipTap;

/// How far from where it vanished a dropped finger may reappear, besides what its speed explains.
const RETURN_MM: f32 = 8.0;
/// The cosine of 30°. A finger that strays less from the others' heading goes along with them.
const ALONG: f32 = 0.87;

/// What goes with a hand's fingers in one frame.
#[derive(Clone, Copy)]
pub(super) struct OtherContacts {
    /// Further fingers that have no position.
    pub unplaced: u8,
    /// One of its contacts has just turned out to be no finger.
    pub lost_one: bool,
    /// A further contact will join it unless that is a ghost.
    pub one_on_trial: bool,
}

trait Fingers<'a>: Iterator<Item = &'a Finger> + Clone {}

impl<'a, I: Iterator<Item = &'a Finger> + Clone> Fingers<'a> for I {}

#[derive(Debug)]
pub(super) struct Hand {
    reading: Reading,
    count: FingerCount,
    tip_tap: Option<TipTap>,
    timers: Timers,
    last_frame: Duration,
    /// Why there is no tap if the fingers that are left outstay [`Timer::Fewer`].
    if_fewer: NoTap,
    /// A finger was on the move as it landed, as one is that comes over the border.
    came_moving: bool,
}

impl Hand {
    pub fn new(first_tap: Option<FirstTap>, resting: bool, context: &mut Context) -> Self {
        let mut hand = Self::with(Reading::new(first_tap, resting, context), context.now);
        let gathering = context.thresholds.first_finger_waits(context.most_fingers);
        hand.timers.set(Timer::Counted, Some(context.after(gathering)));
        hand.timers.set(Timer::TapOver, Some(context.after(context.thresholds.tap)));
        hand
    }

    fn with(reading: Reading, now: Duration) -> Self {
        Self {
            reading,
            count: FingerCount::new(now),
            tip_tap: None,
            timers: Timers::default(),
            last_frame: now,
            if_fewer: NoTap::LiftedApart { limit: Duration::ZERO },
            came_moving: false,
        }
    }

    /// The hand that the resting fingers are after a tip-tap.
    pub fn after_tip_tap(&self, context: &mut Context) -> Option<Self> {
        let has_tip_tapped = matches!(self.reading.outlook().meaning, Some(Meaning::TipTap(_)));
        has_tip_tapped.then(|| Self::with(Reading::after_tip_tap(context), context.now))
    }

    pub fn id(&self) -> HandId {
        self.reading.outlook().hand
    }

    pub fn is_over(&self) -> bool {
        self.reading.outlook().is_over()
    }

    pub fn is_down(&self) -> bool {
        self.count.down() > 0
    }

    pub fn is_landing(&self) -> bool {
        !self.reading.outlook().counted
    }

    #[inline]
    pub fn is_resting(&self) -> bool {
        self.reading.outlook().resting
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.timers.earliest()
    }

    #[inline]
    fn read_as(&self) -> u8 {
        self.reading.outlook().fingers
    }

    /// For a hand with no finger down: how far a new contact is from it, if that could be its finger again.
    pub fn distance_if_returning(&self, position: Point, context: &Context) -> Option<f32> {
        let Rect { min, max } = self.reading.travel().bounds;
        let distance =
            (position - Point::new(position.x.max(min.x).min(max.x), position.y.max(min.y).min(max.y))).length().0;
        let explained = self.reading.travel().velocity.speed().0 * 2.0 * context.thresholds.dropout.as_secs_f32();
        // Fingers that the device renumbers all at once were never away.
        let span = if self.is_down() { context.thresholds.hand_span.0 } else { RETURN_MM + explained };
        (distance <= span).then_some(distance)
    }

    #[inline]
    pub fn update<'a>(
        &mut self,
        fingers: impl Iterator<Item = &'a Finger> + Clone,
        OtherContacts { unplaced, lost_one, one_on_trial }: OtherContacts,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        self.count.set_on_trial(one_on_trial);
        let positions = fingers.clone().map(|finger| finger.track.position);
        let (placed, any_moved) = fingers.clone().fold((0u8, false), |(count, moved), Finger { track, .. }| {
            (count.saturating_add(1), moved || track.previous != Some(track.position))
        });
        let down = placed.saturating_add(unplaced);
        let recounted = down != self.count.down();
        if !recounted && !any_moved && !lost_one {
            return;
        }
        let seconds = context.now.saturating_sub(std::mem::replace(&mut self.last_frame, context.now)).as_secs_f32();
        // Where contacts only stand for the fingers, they leap whenever the number of fingers changes.
        let stand_ins = context.surface.bounding_box_only || unplaced > 0 || self.count.unplaced() > 0;
        let step = if recounted && stand_ins { None } else { measure(fingers.clone(), context) };
        self.count.set(placed, unplaced, positions.clone());
        self.reading.add_step(step, &self.count, seconds);
        if lost_one && placed == 0 {
            return self.cancel(context, out);
        }
        if Borders::of(self.reading.outlook()).are_open() {
            self.take_first_steps(fingers.clone(), context, out);
        }

        if self.timers.get(Timer::Entered).is_some() {
            self.came_moving |= fingers.clone().any(|finger| finger.track.landed_moving);
        }

        let more = down > self.read_as() && placed > 0;
        let rejoined_travel = if more { self.travel_of_rejoined(fingers.clone()) } else { None };
        if more || lost_one {
            self.end_reading(fingers.clone(), lost_one, context, out);
        } else if recounted && self.count.note_fall_or_return(self.read_as(), context) {
            self.timers.postpone(Timer::Counted, context.after(context.thresholds.dropout));
        }
        let has_all = down >= self.read_as() || lost_one;
        self.reading.move_bounds(if has_all { bounds(positions) } else { None }, step);
        if recounted {
            self.watch_lifts(fingers.clone(), has_all, context, out);
        }
        if recounted && !more {
            self.update_tip_tap(fingers.clone(), context, out);
        }
        if more || lost_one {
            self.begin_reading(fingers, context, out);
            if let Some(shift) = rejoined_travel {
                self.reading.credit(shift);
            }
        } else if down > 0 {
            self.progress(context, out);
        }
    }

    /// How far a finger went with the others while it was still set aside. The new reading would begin without that.
    fn travel_of_rejoined<'a>(&self, fingers: impl Fingers<'a>) -> Option<Vector> {
        let rejoined = fingers.map(|finger| &finger.track).filter(|track| track.has_just_joined);
        let shift = Step::between(rejoined.map(|track| (track.origin, track.position)))?.motion.translation;
        let heading = self.reading.travel().velocity.translation;
        let goes_along = shift.dot(heading) > ALONG * shift.length().0 * heading.length().0;
        (self.read_as() == 0 || goes_along && !self.is_landing()).then_some(shift)
    }

    fn take_first_steps<'a>(&mut self, mut fingers: impl Fingers<'a>, context: &Context, out: &mut Vec<Report>) {
        self.reading.set_borders(Borders::of(self.reading.outlook()).after_first_steps(fingers.clone(), context));
        if fingers.all(|finger| finger.track.came_from.is_some()) {
            self.settle_borders(context, out);
        }
    }

    fn settle_borders(&mut self, context: &Context, out: &mut Vec<Report>) {
        self.timers.set(Timer::Arrived, None);
        self.reading.settle_borders(context, out);
    }

    /// A finger has landed, or else one was `mistaken` for a finger.
    fn end_reading<'a>(
        &mut self,
        fingers: impl Fingers<'a>,
        mistaken: bool,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        if mistaken {
            self.count.forget_rise();
        } else {
            self.count.note_rise(self.read_as(), self.reading.travel().effort, context.now);
            if self.read_as() > 0 {
                let landing_left = context.thresholds.landing.saturating_sub(self.count.age(context.now));
                self.timers.postpone(Timer::Counted, context.after(context.thresholds.ghost.max(landing_left)));
            }
        }
        if !self.is_landing() {
            self.timers.set(Timer::Counted, Some(context.after(context.thresholds.landing)));
        }
        self.reading.end(mistaken, context, out);
        let borders = Borders::of(self.reading.outlook()).after_landing(fingers, context);
        self.reading.set_borders(borders);
        if borders.are_open() {
            self.timers.set(Timer::Arrived, Some(context.after(SECOND_FRAME)));
        }
    }

    fn begin_reading<'a>(&mut self, mut fingers: impl Fingers<'a>, context: &mut Context, out: &mut Vec<Report>) {
        self.tip_tap = TipTap::among(fingers.clone(), self.count.down(), context.now);
        self.timers.set(Timer::TipTapped, self.tip_tap.map(|tap| tap.deadline(context)));
        self.timers.set(Timer::Held, Some(context.after(context.thresholds.hold_on(&context.surface))));
        if self.count.down() > 1 && context.thresholds.tap_on(&context.surface, 2) > context.thresholds.tap {
            self.timers.postpone(Timer::TapOver, context.after(context.thresholds.tap_on(&context.surface, 2)));
        }
        let may_be_edge = Side::ALL.into_iter().any(|side| self.reading.outlook().may_have_landed_at(side));
        if may_be_edge && context.thresholds.edge_adapts_to(&context.surface) {
            self.came_moving = fingers.clone().any(|finger| finger.track.landed_moving);
            // A frame that comes just as the time is up still counts.
            self.timers.set(Timer::Entered, Some(context.after(MOVING_IN_TIME + Duration::from_millis(1))));
        }
        // A finger that was set aside until it moved has not been tapping.
        let has_travelled = fingers.any(|finger| finger.track.reason == Reason::JoinedIn);
        let impossible = if has_travelled { TAPS } else { Kinds::NONE };
        self.reading.begin(self.tip_tap.is_some(), impossible, &self.count, context, out);
    }

    fn watch_lifts<'a>(
        &mut self,
        remaining: impl Fingers<'a>,
        has_all: bool,
        context: &Context,
        out: &mut Vec<Report>,
    ) {
        self.timers.set(Timer::Gone, (!self.is_down()).then(|| context.after(context.thresholds.dropout)));
        if has_all {
            self.reading.forget_lift();
            self.timers.set(Timer::Fewer, None);
        } else if self.timers.get(Timer::Fewer).is_none() {
            self.note_first_lift(remaining, context, out);
        }
    }

    fn note_first_lift<'a>(&mut self, mut remaining: impl Fingers<'a>, context: &Context, out: &mut Vec<Report>) {
        // A tap keeps its full count however raggedly it lifts, within a quick tap's time.
        let wait = context.thresholds.landing.max(context.thresholds.tap.saturating_sub(self.count.age(context.now)));
        let wait = if self.timers.get(Timer::TapOver).is_some() { wait } else { context.thresholds.landing };
        let mut fewer = (context.after(wait), NoTap::LiftedApart { limit: wait });
        // A tap may be slow, or slip. Fingers that do both are scrolling a little.
        let slop = context.thresholds.slop;
        if self.count.age(context.now) > context.thresholds.tap
            && self.timers.get(Timer::TapOver).is_some()
            && self.reading.travel().effort.shift.length() >= slop
        {
            self.reading.explain(NoTap::Moved { limit: slop });
            self.reading.give_up(TAPS, context, out);
        }
        if self.read_as() == 2 {
            let travel = self.reading.travel();
            fewer =
                remaining.next().and_then(|finger| self.count.takes_turns(finger, travel, context)).unwrap_or(fewer);
            if let Some(why) = self.count.landed_like_typing(Mm(travel.radius().0 * 2.0), context) {
                self.reading.explain(why);
                self.reading.give_up(TAPS, context, out);
            }
        }
        self.timers.set(Timer::Fewer, Some(fewer.0));
        self.if_fewer = fewer.1;
    }

    fn update_tip_tap<'a>(&mut self, fingers: impl Fingers<'a>, context: &Context, out: &mut Vec<Report>) {
        let Some(mut tap) = self.tip_tap else { return };
        let lacks_one = self.count.down().saturating_add(1) == self.read_as();
        let proved_at =
            if lacks_one { tap.note_lift(fingers, self.reading.travel().effort.shift, context) } else { None };
        self.timers.set(Timer::TipTapped, proved_at);
        self.tip_tap = proved_at.map(|_| tap);
        if proved_at.is_none() {
            self.reading.give_up(Kind::TipTap.into(), context, out);
        }
    }

    fn decide_tip_tap(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let has_tapped = self.count.down() < self.read_as() && self.reading.outlook().possible.contains(Kind::TipTap);
        match self.tip_tap.take() {
            Some(tap) if has_tapped => self.reading.tip_tapped(tap, context, out),
            _ => self.reading.give_up(Kind::TipTap.into(), context, out),
        }
    }

    /// Another finger is about to land, which shows that a finger that has lifted was tapping.
    pub fn hasten_tip_tap(&mut self, now: Duration, context: &Context) {
        if self.is_down() && self.tip_tap.is_some_and(|tap| tap.has_been_gone_for(context.thresholds.dropout, now)) {
            self.timers.set(Timer::TipTapped, Some(now));
        }
    }

    #[inline]
    fn progress(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if self.count.suspects_a_ghost() {
            self.discount_ghost(context, out);
        }
        self.reading.progress(&self.count, context, out);
    }

    fn discount_ghost(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let Some((fingers, effort)) = self.count.without_ghost(self.reading.travel(), context) else { return };
        self.count.forget_rise();
        if self.count.down() >= fingers {
            self.timers.set(Timer::Fewer, None);
        }
        self.reading.recount(fingers, effort, &self.count, context, out);
    }

    fn settle_count(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.discount_ghost(context, out);
        self.reading.settle_count(context, out);
        self.progress(context, out);
    }

    fn held(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if !self.reading.may_hold() {
            return;
        }
        if self.count.down() < self.read_as() || self.count.has_one_on_trial() {
            // A finger is lifting or coming, or only seems to be. The next moments will tell.
            let again = context.after(context.thresholds.dropout);
            return self.timers.set(Timer::Held, (again > context.now).then_some(again));
        }
        self.reading.held(&self.count, context, out);
    }

    /// The last finger has gone for good.
    fn lifted(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.settle_borders(context, out);
        if self.is_landing() {
            self.settle_count(context, out);
        } else if !self.reading.may_hold() {
            self.reading.decide_at_last(&self.count, context, out);
        }
        self.reading.lifted(self.last_frame, context, out);
    }

    pub fn wake(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        while !self.is_over()
            && let Some(timer) = self.timers.take_due(context.now)
        {
            match timer {
                Timer::Gone => self.lifted(context, out),
                Timer::Arrived => {
                    self.settle_borders(context, out);
                    self.reading.announce(context, out);
                }
                Timer::Entered if self.came_moving => {}
                Timer::Entered => self.reading.give_up(Kind::Edge.into(), context, out),
                Timer::Counted => self.settle_count(context, out),
                Timer::TapOver => self.reading.tap_over(&self.count, context, out),
                Timer::Held => self.held(context, out),
                Timer::TipTapped => self.decide_tip_tap(context, out),
                Timer::Fewer => {
                    self.count.forget_rise();
                    self.reading.continue_with_fewer(self.if_fewer, &self.count, context, out);
                }
            }
        }
    }

    /// Its contacts have turned out to be a resting thumb or a grip.
    pub fn rest(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.reading.rest(context, out);
    }

    /// Its contact is a finger after all.
    pub fn stop_resting(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.reading.stop_resting(context, out);
    }

    pub fn cancel(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.reading.cancel(context, out);
    }
}

#[inline]
fn measure<'a>(fingers: impl Fingers<'a>, context: &Context) -> Option<Step> {
    let mut step = Step::between(fingers.filter_map(Finger::movement))?;
    if context.surface.bounding_box_only {
        step.motion.rotation.0 = 0.0;
    }
    Some(step)
}
