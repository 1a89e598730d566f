//! A hand taken as so many fingers: what it may still be, and when each kind of gesture starts and ends.

use super::borders::Borders;
use super::count::FingerCount;
use super::{Context, FirstTap, tip_tap};
use crate::Kind::{self, *};
use crate::recognise::geometry::Step;
use crate::recognise::gestures::Gestures;
use crate::recognise::intent::{self, Progress};
use crate::recognise::trace::Trace;
use crate::recognise::travel::{Effort, Travel};
use crate::{
    Direction, Event, GestureId, Kinds, Meaning, Motion, NoTap, Outlook, Phase, Point, Rect, Report, Side, Strokes,
    Vector, Ways,
};
use std::time::Duration;

const ATOMIC: Kinds = Kinds::of(&[Touch, Drag, Pinch, Rotate]);
const SECOND_TOUCH: Kinds = Kinds::of(&[DoubleTap, TapHold]);
pub(super) const TAPS: Kinds = Kinds::of(&[Tap, DoubleTap, TapHold]);
const STILL: Kinds = Kinds::of(&[Tap, DoubleTap, TapHold, Hold, TipTap]);
const SWIPES: Kinds = Kinds::of(&[Swipe, Flick, Edge]);
const DEFORMING: Kinds = Kinds::of(&[Pinch, Rotate]);

/// Fingers that stay longer than this have not made a short, quick swipe, but have drifted.
const LONGEST_SHORT_SWIPE: Duration = Duration::from_millis(1500);

#[derive(Debug)]
pub(super) struct Reading {
    outlook: Outlook,
    reported: Outlook,
    gestures: Gestures,
    travel: Travel,
    trace: Trace,
    edge: Option<Side>,
    first_tap: Option<FirstTap>,
    /// Fingers that have anchored a tip-tap are not making a hold.
    follows_tip_tap: bool,
}

impl Reading {
    pub fn new(first_tap: Option<FirstTap>, resting: bool, context: &mut Context) -> Self {
        let outlook = Outlook {
            time: context.now,
            hand: context.next_hand(),
            surface: context.surface.id,
            fingers: 0,
            counted: false,
            origin: Point::default(),
            possible: Kinds::USUAL,
            meaning: None,
            follows: first_tap.as_ref().map(|tap| tap.outlook.hand),
            resting,
            no_tap: None,
            borders: [false; 4],
            near_borders: [false; 4],
        };
        Self {
            outlook,
            reported: outlook,
            gestures: Gestures::new(),
            travel: Travel::new(),
            trace: std::mem::take(&mut context.spare_trace),
            edge: None,
            first_tap,
            follows_tip_tap: false,
        }
    }

    /// Of the fingers that rest on after a tip-tap. They can make no tap or hold.
    pub fn after_tip_tap(context: &mut Context) -> Self {
        let new = Self::new(None, false, context);
        Self { outlook: Outlook { counted: true, possible: Touch.into(), ..new.outlook }, follows_tip_tap: true, ..new }
    }

    #[inline]
    pub fn outlook(&self) -> &Outlook {
        &self.outlook
    }

    #[inline]
    pub fn travel(&self) -> &Travel {
        &self.travel
    }

    pub fn may_hold(&self) -> bool {
        self.gestures.open.contains(Hold)
    }

    #[inline]
    pub fn add_step(&mut self, step: Option<Step>, count: &FingerCount, seconds: f32) {
        if count.down() < self.outlook.fingers {
            self.travel.note_lift(seconds);
        }
        if let Some(step) = step {
            self.travel.add(step, step.fingers.saturating_add(count.unplaced()) >= self.outlook.fingers, seconds);
        }
    }

    pub fn credit(&mut self, shift: Vector) {
        self.travel.credit(shift);
    }

    pub fn forget_lift(&mut self) {
        self.travel.forget_lift();
    }

    /// Without new bounds, the old ones go along with the step.
    #[inline]
    pub fn move_bounds(&mut self, new: Option<Rect>, step: Option<Step>) {
        let (Rect { min, max }, moved) = (self.travel.bounds, step.unwrap_or(Step::NONE).motion.translation);
        self.travel.bounds = new.unwrap_or(Rect { min: min + moved, max: max + moved });
    }

    pub fn set_borders(&mut self, borders: Borders) {
        (self.outlook.borders, self.outlook.near_borders) = (borders.landed_at, borders.near);
    }

    pub fn settle_borders(&mut self, context: &Context, out: &mut Vec<Report>) {
        self.outlook.near_borders = [false; 4];
        if self.outlook.borders == [false; 4] {
            self.rule_out(Edge.into(), context, out);
        }
    }

    /// Ends the gestures of the old finger count, because a finger landed or turned out to be none.
    pub fn end(&mut self, mistaken: bool, context: &mut Context, out: &mut Vec<Report>) {
        let state = self.state(context);
        let completed = if self.outlook.counted && !mistaken { Kinds::of(&[Touch, Drag]) } else { Kinds::NONE };
        self.gestures.report(Kinds::ALL.without(completed), Phase::Cancel, &state, out);
        self.gestures.report(completed, Phase::Finish, &state, out);
        if self.outlook.counted {
            self.travel.restart();
            self.edge = None;
            self.outlook.counted = false;
            self.outlook.meaning = None;
            self.outlook.borders = [false; 4];
        }
    }

    pub fn begin(
        &mut self,
        may_tip_tap: bool,
        impossible: Kinds,
        count: &FingerCount,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        let tip_tap = if may_tip_tap { TipTap.into() } else { Kinds::NONE };
        let hold = if self.follows_tip_tap { Hold.into() } else { Kinds::NONE };
        self.follows_tip_tap = false;
        self.outlook.possible = (Kinds::USUAL.without(TAPS) | self.outlook.possible).without(hold | TipTap) | tip_tap;
        if !impossible.is_empty() {
            self.rule_out(impossible, context, out);
        }
        self.open(count, context, out);
    }

    /// Some fingers lifted for good. The rest carry on, but what was a swipe does not become a second one.
    pub fn continue_with_fewer(
        &mut self,
        why: NoTap,
        count: &FingerCount,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        self.explain(why);
        let spent = self.outlook.meaning.is_some_and(|meaning| meaning != Meaning::Hold);
        self.finish_all(context, out);
        self.rule_out(STILL, context, out);
        self.travel.restart();
        self.travel.forget_lift();
        self.edge = None;
        self.outlook.borders = [false; 4];
        self.outlook.meaning = None;
        self.outlook.possible = if spent { ATOMIC } else { (self.outlook.possible | ATOMIC).without(STILL) };
        self.open(count, context, out);
    }

    fn open(&mut self, count: &FingerCount, context: &mut Context, out: &mut Vec<Report>) {
        self.travel.rebase(count.pose());
        self.outlook.fingers = count.down();
        self.outlook.origin = count.pose().centroid;
        if self.first_tap.as_ref().is_some_and(|tap| tap.outlook.fingers < count.down()) {
            self.forget_first_tap(context, out);
        }
        self.trace.clear();
        let mut impossible = if context.loops || !context.strokes.is_empty() { Kinds::NONE } else { Stroke.into() };
        if count.down().saturating_sub(count.unplaced()) < 2 {
            impossible = impossible | DEFORMING;
        }
        if !Side::ALL.into_iter().any(|side| self.outlook.may_have_landed_at(side)) {
            impossible = impossible | Edge;
        }
        self.rule_out(impossible, context, out);
        self.draw();
        self.start_gestures(context, out);
    }

    fn start_gestures(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.announce(context, out);
        self.start(Touch, !self.outlook.counted, context, out);
        for kind in (self.outlook.possible & Kinds::of(&[Tap, Hold])).iter() {
            self.start(kind, true, context, out);
        }
        self.start_atomic(context, out);
    }

    /// Takes back the gestures so far, and begins them anew after a correction to the outlook. The motion is kept.
    fn correct(&mut self, correction: impl FnOnce(&mut Outlook), context: &mut Context, out: &mut Vec<Report>) {
        self.gestures.report(Kinds::ALL, Phase::Cancel, &self.state(context), out);
        correction(&mut self.outlook);
        self.rule_out(TAPS | TipTap, context, out);
        self.start_gestures(context, out);
    }

    pub fn rest(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if !self.outlook.resting {
            self.correct(|outlook| outlook.resting = true, context, out);
        }
    }

    /// A hold that it made while resting ends, so that nobody else hears of it.
    pub fn stop_resting(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if (self.gestures.open & self.gestures.confirmed).contains(Hold) {
            self.gestures.report(Hold.into(), Phase::Finish, &self.state(context), out);
            self.rule_out(STILL, context, out);
            self.outlook.meaning.take_if(|meaning| *meaning == Meaning::Hold);
        }
        self.outlook.resting = false;
        self.announce(context, out);
    }

    /// The last finger to land was a ghost.
    pub fn recount(
        &mut self,
        fingers: u8,
        effort: Effort,
        count: &FingerCount,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        if count.down() >= fingers {
            self.travel.forget_lift();
            self.travel.rebase(count.pose());
        }
        self.travel.effort = effort;
        self.correct(|outlook| outlook.fingers = fingers, context, out);
    }

    /// The fingers moved.
    #[inline]
    pub fn progress(&mut self, count: &FingerCount, context: &mut Context, out: &mut Vec<Report>) {
        let waiting = STILL.without(self.gestures.confirmed & self.gestures.open);
        if !(self.outlook.possible & waiting).is_empty()
            && !intent::is_still(&self.travel, self.outlook.fingers, &context.thresholds, &context.surface)
        {
            self.explain(NoTap::Moved { limit: context.thresholds.slop_on(&context.surface, self.outlook.fingers) });
            self.rule_out(waiting, context, out);
        }
        self.draw();
        let decided = self.outlook.counted && !count.has_one_on_trial() && self.decide(count, context);
        self.gestures.report(Kinds::ALL.without(waiting), Phase::Update, &self.state(context), out);
        self.start_atomic(context, out);
        if decided {
            self.act_on_meaning(context, out);
        }
        self.announce(context, out);
    }

    #[inline]
    fn draw(&mut self) {
        if self.outlook.possible.contains(Stroke) {
            self.trace.add(self.travel.centroid());
        }
    }

    fn finish_stroke(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.draw();
        let path = &self.trace.points;
        let stroke = context.strokes.recognise(&self.trace.points);
        if stroke.is_some() || context.loops && Strokes::is_loop(path) {
            context.last_stroke.clone_from(path);
            let state = Event { stroke, ..self.state(context) };
            self.gestures.start(Stroke, context.next_gesture(), false, &state, out);
            self.gestures.report(Stroke.into(), Phase::Finish, &state, out);
        }
    }

    #[inline]
    fn start_atomic(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let total = self.travel.total;
        let thresholds = &context.thresholds;
        let passed = |kind: &Kind| match kind {
            Drag => total.translation.dot(total.translation) >= thresholds.drag.0 * thresholds.drag.0,
            Pinch => total.scale >= thresholds.pinch || total.scale * thresholds.pinch <= 1.0,
            Rotate => total.rotation.0.abs() >= thresholds.rotate.0,
            _ => false,
        };
        let moved = total != Motion::NONE;
        for kind in
            ATOMIC.without(self.gestures.open).iter().filter(|kind| moved && passed(kind)).collect::<Kinds>().iter()
        {
            self.start(kind, !self.outlook.counted, context, out);
        }
    }

    /// Returns whether the motion has just got its meaning.
    #[inline]
    fn decide(&mut self, count: &FingerCount, context: &Context) -> bool {
        if !matches!(self.outlook.meaning, None | Some(Meaning::Hold)) || !self.outlook.possible.contains(Swipe) {
            return false;
        }
        let quick = || count.age(context.now) <= LONGEST_SHORT_SWIPE;
        let progress = match count.down() {
            0 if !context.surface.direct && self.outlook.fingers >= 3 && quick() => Progress::FlickedOffPad,
            0 => Progress::Lifted,
            _ => Progress::Down,
        };
        let Some(meaning) = intent::meaning(&self.travel, progress, &context.thresholds, &context.surface) else {
            return false;
        };
        self.outlook.meaning = Some(meaning);
        if let Meaning::Swipe(heading) = meaning {
            let direction = Direction::of(heading, Ways::Four);
            let came_from = |&side: &Side| self.outlook.landed_at(side) && side.inward() == direction;
            self.edge = Side::ALL.into_iter().find(came_from).filter(|_| self.outlook.possible.contains(Edge));
        }
        true
    }

    fn act_on_meaning(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let meant = match self.outlook.meaning {
            Some(Meaning::Swipe(_)) if self.edge.is_some() => SWIPES | Stroke,
            Some(Meaning::Swipe(_)) => SWIPES.without(Edge) | Stroke,
            Some(Meaning::PinchIn | Meaning::PinchOut) => Pinch.into(),
            _ => Rotate.into(),
        };
        let rivals = (STILL | SWIPES | DEFORMING | Stroke)
            .without(meant)
            .without(self.gestures.open & self.gestures.confirmed & STILL);
        self.rule_out(rivals, context, out);
        // The more particular reading comes first, so that a consumer of both can prefer it.
        for kind in [Edge, Swipe, Pinch, Rotate] {
            if meant.without(self.gestures.open).contains(kind) {
                self.start(kind, false, context, out);
            }
        }
    }

    pub fn settle_count(&mut self, context: &Context, out: &mut Vec<Report>) {
        self.outlook.counted = true;
        if self.first_tap.as_ref().is_some_and(|tap| tap.outlook.fingers != self.outlook.fingers) {
            self.forget_first_tap(context, out);
        }
        self.gestures.confirm(ATOMIC);
    }

    pub fn tap_over(&mut self, count: &FingerCount, context: &mut Context, out: &mut Vec<Report>) {
        if self.is_second_touch() && self.outlook.possible.contains(TapHold) && count.down() == self.outlook.fingers {
            self.outlook.meaning = Some(Meaning::Hold);
            self.start(TapHold, false, context, out);
        }
        self.explain(NoTap::Stayed { limit: context.thresholds.tap_on(&context.surface, self.outlook.fingers) });
        self.give_up(TAPS.without(self.gestures.open & TapHold.into()), context, out);
    }

    pub fn held(&mut self, count: &FingerCount, context: &mut Context, out: &mut Vec<Report>) {
        self.tap_over(count, context, out);
        self.outlook.meaning = Some(Meaning::Hold);
        self.gestures.confirm(Hold.into());
        self.gestures.report(Hold.into(), Phase::Update, &self.state(context), out);
        self.announce(context, out);
    }

    pub fn tip_tapped(&mut self, tap: tip_tap::TipTap, context: &mut Context, out: &mut Vec<Report>) {
        self.outlook.meaning = Some(Meaning::TipTap(tap.side));
        let state = Event { centroid: tap.resting_at, ..self.state(context) };
        self.gestures.start(TipTap, context.next_gesture(), false, &state, out);
        self.gestures.report(TipTap.into(), Phase::Finish, &state, out);
        self.cancel(context, out);
    }

    pub fn cancel(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.gestures.report(Kinds::ALL, Phase::Cancel, &self.state(context), out);
        context.spare_trace = std::mem::take(&mut self.trace);
        self.give_up(Kinds::ALL, context, out);
    }

    /// At the lift a motion that is still in doubt gets the likelier meaning.
    pub fn decide_at_last(&mut self, count: &FingerCount, context: &mut Context, out: &mut Vec<Report>) {
        if self.decide(count, context) {
            self.act_on_meaning(context, out);
        }
    }

    /// The last finger went at this time, and has not come back.
    pub fn lifted(&mut self, time: Duration, context: &mut Context, out: &mut Vec<Report>) {
        let tapped = self.gestures.open.contains(Tap);
        let double = tapped && self.is_second_touch();
        if tapped {
            self.outlook.meaning = Some(Meaning::Tap);
            if double {
                self.flash(DoubleTap, context, out);
            }
            self.forget_first_tap(context, out);
            self.gestures.confirm(Tap.into());
        }
        self.finish_all(context, out);
        context.spare_trace = std::mem::take(&mut self.trace);
        if tapped && !double && !self.outlook.resting {
            self.outlook.possible = SECOND_TOUCH;
            self.announce(context, out);
            let deadline = time.saturating_add(context.thresholds.double_tap);
            context.first_taps.push(FirstTap {
                outlook: self.outlook,
                reach: (self.travel.bounds.max - self.outlook.origin).length(),
                deadline,
            });
            self.outlook.possible = Kinds::NONE;
        } else {
            self.give_up(Kinds::ALL, context, out);
        }
    }

    fn finish_all(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.travel.settle();
        self.start_atomic(context, out);
        let state = self.state(context);
        self.gestures.report(Kinds::ALL.without(self.gestures.confirmed), Phase::Cancel, &state, out);
        if self.outlook.possible.contains(Stroke) {
            self.finish_stroke(context, out);
        }
        let onwards = state.velocity.translation.dot(state.total.translation) > 0.0;
        if self.gestures.open.contains(Swipe) && onwards && state.velocity.speed() >= context.thresholds.flick {
            self.flash(Flick, context, out);
        }
        self.gestures.report(Kinds::ALL.without(Touch), Phase::Finish, &state, out);
        self.gestures.report(Touch.into(), Phase::Finish, &state, out);
    }

    fn is_second_touch(&self) -> bool {
        self.first_tap.as_ref().is_some_and(|tap| tap.outlook.fingers == self.outlook.fingers)
    }

    fn forget_first_tap(&mut self, context: &Context, out: &mut Vec<Report>) {
        if let Some(tap) = self.first_tap.take() {
            tap.forget(context.now, out);
        }
    }

    /// Call it just before taps are ruled out.
    pub fn explain(&mut self, why: NoTap) {
        if self.outlook.possible.contains(Tap) {
            self.outlook.no_tap = Some(why);
        }
    }

    pub fn give_up(&mut self, kinds: Kinds, context: &Context, out: &mut Vec<Report>) {
        self.rule_out(kinds, context, out);
        self.announce(context, out);
    }

    /// Takes kinds out of the outlook, and cancels those of them that were waiting as tentative.
    fn rule_out(&mut self, kinds: Kinds, context: &Context, out: &mut Vec<Report>) {
        self.outlook.possible = self.outlook.possible.without(kinds);
        self.gestures.report(kinds & STILL.without(self.gestures.confirmed), Phase::Cancel, &self.state(context), out);
        if !self.outlook.possible.contains(DoubleTap) {
            self.forget_first_tap(context, out);
        }
    }

    fn start(&mut self, kind: Kind, tentative: bool, context: &mut Context, out: &mut Vec<Report>) {
        self.gestures.start(kind, context.next_gesture(), tentative, &self.state(context), out);
    }

    /// A gesture that is over as soon as it is known.
    fn flash(&mut self, kind: Kind, context: &mut Context, out: &mut Vec<Report>) {
        self.start(kind, false, context, out);
        self.gestures.report(kind.into(), Phase::Finish, &self.state(context), out);
    }

    #[inline]
    pub fn announce(&mut self, context: &Context, out: &mut Vec<Report>) {
        let key = |outlook: &Outlook| {
            (outlook.possible, outlook.fingers, outlook.counted, outlook.meaning, outlook.resting, outlook.near_borders)
        };
        if key(&self.outlook) != key(&self.reported) && self.outlook.fingers > 0 {
            self.outlook.time = context.now;
            self.reported = self.outlook;
            out.push(Report::Outlook(self.outlook));
        }
    }

    /// The hand's present state, from which each gesture's event is made.
    #[inline]
    fn state(&self, context: &Context) -> Event {
        Event {
            time: context.now,
            id: GestureId(0),
            hand: self.outlook.hand,
            surface: self.outlook.surface,
            kind: Touch,
            phase: Phase::Update,
            fingers: self.outlook.fingers,
            tentative: false,
            centroid: self.travel.centroid(),
            radius: self.travel.radius(),
            bounds: self.travel.bounds,
            delta: Motion::NONE,
            total: self.travel.total,
            velocity: self.travel.velocity,
            meaning: self.outlook.meaning,
            edge: self.edge,
            stroke: None,
        }
    }
}
