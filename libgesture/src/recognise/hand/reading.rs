//! When each kind of gesture starts and ends.

use super::{Context, FirstTap, Hand, Timer};
use crate::Kind::{self, *};
use crate::recognise::intent::{self, Progress};
use crate::{Direction, Event, GestureId, Kinds, Meaning, Motion, Outlook, Phase, Report, Side, Strokes, Ways};
use std::time::Duration;

const ATOMIC: Kinds = Kinds::of(&[Touch, Drag, Pinch, Rotate]);
const SECOND_TOUCH: Kinds = Kinds::of(&[DoubleTap, TapHold]);
const TAPS: Kinds = Kinds::of(&[Tap, DoubleTap, TapHold]);
const STILL: Kinds = Kinds::of(&[Tap, DoubleTap, TapHold, Hold, TipTap]);
const SWIPES: Kinds = Kinds::of(&[Swipe, Flick, Edge]);
const DEFORMING: Kinds = Kinds::of(&[Pinch, Rotate]);

/// Fingers that stay longer than this have not made a short, quick swipe, but have drifted.
const LONGEST_SHORT_SWIPE: Duration = Duration::from_millis(1500);

impl Hand {
    /// Ends the gestures of the old finger count, because a finger landed or turned out to be none.
    pub(super) fn end_reading(&mut self, mistaken: bool, context: &mut Context, out: &mut Vec<Report>) {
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
            self.timers.set(Timer::Counted, Some(context.after(context.thresholds.landing)));
        }
    }

    /// A finger `has_travelled` if it was set aside until it moved, which is no way to tap.
    pub(super) fn begin_reading(&mut self, has_travelled: bool, context: &mut Context, out: &mut Vec<Report>) {
        let tip_tap = if self.tip_tap.is_some() { TipTap.into() } else { Kinds::NONE };
        let hold = if std::mem::take(&mut self.has_tip_tapped) { Hold.into() } else { Kinds::NONE };
        self.outlook.possible = (Kinds::USUAL.without(TAPS) | self.outlook.possible).without(hold | TipTap) | tip_tap;
        if has_travelled || self.lands_like_typing(context) {
            self.rule_out(TAPS, context, out);
        }
        self.timers.set(Timer::Held, Some(context.after(context.thresholds.hold_on(&context.surface))));
        self.open_reading(context, out);
    }

    /// Some fingers lifted for good. The rest carry on, but what was a swipe does not become a second one.
    pub(super) fn continue_with_fewer(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let spent = self.outlook.meaning.is_some_and(|meaning| meaning != Meaning::Hold);
        self.finish_all(context, out);
        self.rule_out(STILL, context, out);
        self.travel.restart();
        self.release = None;
        self.rise = None;
        self.edge = None;
        self.outlook.borders = [false; 4];
        self.outlook.meaning = None;
        self.outlook.possible = if spent { ATOMIC } else { (self.outlook.possible | ATOMIC).without(STILL) };
        self.open_reading(context, out);
    }

    fn open_reading(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.travel.rebase(self.pose);
        self.outlook.fingers = self.down;
        self.outlook.origin = self.pose.centroid;
        if self.first_tap.as_ref().is_some_and(|tap| tap.outlook.fingers < self.down) {
            self.forget_first_tap(context, out);
        }
        self.trace.clear();
        let mut impossible = if context.loops || !context.strokes.is_empty() { Kinds::NONE } else { Stroke.into() };
        if self.down.saturating_sub(self.unplaced) < 2 {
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

    /// Its contacts have turned out to be a resting thumb or a grip.
    pub fn rest(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if !self.outlook.resting {
            self.correct(|outlook| outlook.resting = true, context, out);
        }
    }

    /// Its contact is a finger after all. A hold that it made while resting ends, so that nobody else hears of it.
    pub fn stop_resting(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if (self.gestures.open & self.gestures.confirmed).contains(Hold) {
            self.gestures.report(Hold.into(), Phase::Finish, &self.state(context), out);
            self.rule_out(STILL, context, out);
            self.outlook.meaning.take_if(|meaning| *meaning == Meaning::Hold);
        }
        self.outlook.resting = false;
        self.announce(context, out);
    }

    fn discount_ghost(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let Some((fingers, effort)) = self.without_ghost(context) else { return };
        self.rise = None;
        if self.down >= fingers {
            self.release = None;
            self.timers.set(Timer::Fewer, None);
            self.travel.rebase(self.pose);
        }
        self.travel.effort = effort;
        self.correct(|outlook| outlook.fingers = fingers, context, out);
    }

    /// The fingers moved.
    #[inline]
    pub(super) fn progress(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if self.suspects_a_ghost() {
            self.discount_ghost(context, out);
        }
        let waiting = STILL.without(self.gestures.confirmed & self.gestures.open);
        if !(self.outlook.possible & waiting).is_empty()
            && !intent::is_still(&self.travel, &context.thresholds, &context.surface)
        {
            self.rule_out(waiting, context, out);
        }
        self.draw();
        let decided = self.outlook.counted && !self.one_on_trial && self.decide(context);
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
    fn decide(&mut self, context: &Context) -> bool {
        if !matches!(self.outlook.meaning, None | Some(Meaning::Hold)) || !self.outlook.possible.contains(Swipe) {
            return false;
        }
        let quick = || context.now.saturating_sub(self.began) <= LONGEST_SHORT_SWIPE;
        let progress = match self.down {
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
            self.edge = Side::ALL.into_iter().find(|&side| self.outlook.landed_at(side) && side.inward() == direction);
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

    pub(super) fn counted(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.discount_ghost(context, out);
        self.outlook.counted = true;
        if self.first_tap.as_ref().is_some_and(|tap| tap.outlook.fingers != self.outlook.fingers) {
            self.forget_first_tap(context, out);
        }
        self.gestures.confirm(ATOMIC);
        self.progress(context, out);
    }

    pub(super) fn tap_over(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if self.is_second_touch() && self.outlook.possible.contains(TapHold) && self.down == self.outlook.fingers {
            self.outlook.meaning = Some(Meaning::Hold);
            self.start(TapHold, false, context, out);
        }
        self.rule_out(TAPS.without(self.gestures.open & TapHold.into()), context, out);
        self.announce(context, out);
    }

    pub(super) fn held(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        if !self.gestures.open.contains(Hold) {
            return;
        }
        if self.down < self.outlook.fingers || self.one_on_trial {
            // A finger is lifting or coming, or only seems to be. The next moments will tell.
            let again = context.after(context.thresholds.dropout);
            return self.timers.set(Timer::Held, (again > context.now).then_some(again));
        }
        self.tap_over(context, out);
        self.outlook.meaning = Some(Meaning::Hold);
        self.gestures.confirm(Hold.into());
        self.gestures.report(Hold.into(), Phase::Update, &self.state(context), out);
        self.announce(context, out);
    }

    /// The last finger has gone for good.
    pub(super) fn lifted(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.settle_borders(context, out);
        if !self.outlook.counted {
            self.counted(context, out);
        } else if !self.gestures.open.contains(Hold) && self.decide(context) {
            self.act_on_meaning(context, out);
        }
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
            let deadline = self.last_frame.saturating_add(context.thresholds.double_tap);
            context.first_taps.push(FirstTap {
                outlook: self.outlook,
                reach: (self.travel.bounds.max - self.outlook.origin).length(),
                deadline,
            });
            self.outlook.possible = Kinds::NONE;
        } else {
            self.rule_out(Kinds::ALL, context, out);
            self.announce(context, out);
        }
    }

    fn finish_all(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.travel.settle();
        self.travel.velocity = self.release.unwrap_or(self.travel.velocity);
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

    /// Takes kinds out of the outlook, and cancels those of them that were waiting as tentative.
    pub(super) fn rule_out(&mut self, kinds: Kinds, context: &Context, out: &mut Vec<Report>) {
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
    pub(super) fn announce(&mut self, context: &Context, out: &mut Vec<Report>) {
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
    pub(super) fn state(&self, context: &Context) -> Event {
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
