//! Tip-taps: a finger taps beside others, which rest before and after.
//!
//! Each one ends its hand, and the resting fingers go on as a new hand. So the next tap is offered to everyone anew.

use super::{Context, Hand, Timer};
use crate::recognise::fingers::Finger;
use crate::recognise::geometry::Pose;
use crate::{Direction, Kind, Kinds, Meaning, Phase, Point, Report};
use std::time::Duration;

/// The resting fingers stay this much longer than the tap. Fingers that leave sooner were lifting with it.
const STAY: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub(super) struct TipTap {
    serial: u32,
    landed: Duration,
    side: Direction,
    resting_at: Point,
}

impl Hand {
    /// Call it when fingers lift or return.
    pub(super) fn follow_tip_tap<'a>(
        &mut self,
        fingers: impl Iterator<Item = &'a Finger> + Clone,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        let Some(tap) = self.tip_tap else { return };
        let lasted = context.now.saturating_sub(tap.landed);
        let has_tapped = self.down.saturating_add(1) == self.outlook.fingers
            && fingers.clone().all(|finger| finger.track.serial != tap.serial)
            && (context.thresholds.dropout..=context.thresholds.tap).contains(&lasted);
        self.timers.set(Timer::TipTapped, has_tapped.then(|| context.after(STAY.max(context.thresholds.dropout))));
        if !has_tapped {
            self.tip_tap = None;
            self.rule_out(Kind::TipTap.into(), context, out);
            self.announce(context, out);
        }
    }

    /// Call it before a new reading begins.
    pub(super) fn look_for_tip_tap<'a>(
        &mut self,
        fingers: impl Iterator<Item = &'a Finger> + Clone,
        context: &Context,
    ) {
        let is_new = |finger: &&Finger| finger.landed() == context.now;
        let resting = fingers.clone().filter(|finger| !is_new(finger)).map(|finger| finger.track.position);
        let tapper = fingers.clone().find(is_new).filter(|finger| {
            finger.track.may_tip_tap && self.down > 1 && resting.clone().count() + 1 == usize::from(self.down)
        });
        self.tip_tap = tapper.map(|Finger { track, .. }| {
            let resting_at = Pose::of(resting.clone()).centroid;
            let side = if track.position.x < resting_at.x { Direction::Left } else { Direction::Right };
            TipTap { serial: track.serial, landed: context.now, side, resting_at }
        });
        let too_long = context.after(context.thresholds.tap + STAY);
        self.timers.set(Timer::TipTapped, self.tip_tap.map(|_| too_long));
    }

    pub(super) fn decide_tip_tap(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        let has_tapped = self.down < self.outlook.fingers && self.outlook.possible.contains(Kind::TipTap);
        let Some(tap) = self.tip_tap.take().filter(|_| has_tapped) else {
            self.rule_out(Kind::TipTap.into(), context, out);
            return self.announce(context, out);
        };
        self.outlook.meaning = Some(Meaning::TipTap(tap.side));
        let mut state = self.state(context);
        state.centroid = tap.resting_at;
        self.gestures.start(Kind::TipTap, context.next_gesture(), false, &state, out);
        self.gestures.report(Kind::TipTap.into(), Phase::Finish, &state, out);
        self.cancel(context, out);
    }

    /// The hand that the resting fingers are after a tip-tap. It can make no tap or hold.
    pub fn after_tip_tap(&self, context: &mut Context) -> Option<Self> {
        matches!(self.outlook.meaning, Some(Meaning::TipTap(_))).then(|| {
            let mut next = Self::new(None, false, context);
            (next.outlook.counted, next.has_tip_tapped) = (true, true);
            next.outlook.possible = Kinds::NONE | Kind::Touch;
            next.timers = Default::default();
            next
        })
    }
}
