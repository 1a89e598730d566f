//! How many fingers a hand has down, and when that is not what it seems: a ghost among landing fingers, or two thumbs
//! that type.

use super::Context;
use crate::Point;
use crate::recognise::fingers::Finger;
use crate::recognise::geometry::Pose;
use crate::recognise::intent;
use crate::recognise::travel::{Effort, Travel};
use std::time::Duration;

/// The fingers of a two-finger tap land and lift within this time of each other. Typing thumbs take turns.
const TURN: Duration = Duration::from_millis(40);

/// The latest rise in the number of fingers, while it may yet turn out to have been a ghost.
#[derive(Clone, Copy, Debug)]
struct Rise {
    at: Duration,
    fingers_before: u8,
    effort_before: Effort,
    /// When the number fell again.
    fell: Option<Duration>,
}

#[derive(Debug)]
pub(super) struct FingerCount {
    down: u8,
    unplaced: u8,
    has_one_on_trial: bool,
    /// The fingers' arrangement when their number last changed.
    pose: Pose,
    first_landing: Duration,
    rise: Option<Rise>,
}

impl FingerCount {
    pub fn new(now: Duration) -> Self {
        Self { down: 0, unplaced: 0, has_one_on_trial: false, pose: Pose::default(), first_landing: now, rise: None }
    }

    #[inline]
    pub fn down(&self) -> u8 {
        self.down
    }

    #[inline]
    pub fn unplaced(&self) -> u8 {
        self.unplaced
    }

    pub fn pose(&self) -> Pose {
        self.pose
    }

    pub fn age(&self, now: Duration) -> Duration {
        now.saturating_sub(self.first_landing)
    }

    /// A further contact will join the hand unless that is a ghost.
    #[inline]
    pub fn has_one_on_trial(&self) -> bool {
        self.has_one_on_trial
    }

    #[inline]
    pub fn set_on_trial(&mut self, has_one: bool) {
        self.has_one_on_trial = has_one;
    }

    #[inline]
    pub fn set(&mut self, placed: u8, unplaced: u8, positions: impl Iterator<Item = Point> + Clone) {
        let down = placed.saturating_add(unplaced);
        if (down != self.down || self.suspects_a_ghost()) && placed > 0 {
            self.pose = Pose::of(positions);
        }
        (self.down, self.unplaced) = (down, unplaced);
    }

    pub fn note_rise(&mut self, fingers_before: u8, effort_before: Effort, now: Duration) {
        self.rise = Some(Rise { at: now, fingers_before, effort_before, fell: None });
    }

    pub fn forget_rise(&mut self) {
        self.rise = None;
    }

    /// For every other change in the number of fingers. Returns whether the last to come may have been a ghost.
    pub fn note_fall_or_return(&mut self, read_as: u8, context: &Context) -> bool {
        let Some(rise) = &mut self.rise else { return false };
        if self.down >= read_as {
            (rise.at, rise.fell) = (context.now, None);
        } else if rise.fell.is_none() && context.now.saturating_sub(rise.at) < context.thresholds.ghost {
            rise.fell = Some(context.now);
            return true;
        } else if rise.fell.is_none() {
            self.rise = None;
        }
        false
    }

    #[inline]
    pub fn suspects_a_ghost(&self) -> bool {
        self.rise.is_some_and(|rise| rise.fell.is_some())
    }

    /// The true number of fingers and their effort, if the last to come was gone at once and the others move on.
    /// A tap keeps its full count, because there a finger may touch for an instant.
    pub fn without_ghost(&self, travel: &Travel, context: &Context) -> Option<(u8, Effort)> {
        let Rise { at, fingers_before, effort_before, fell } = self.rise?;
        let (fell, thresholds) = (fell?, &context.thresholds);
        if self.down > 0 {
            let moved = travel.unsmoothed.length() >= thresholds.drag
                || !intent::is_still(travel, thresholds, &context.surface);
            let stays_away = context.now.saturating_sub(fell) >= thresholds.dropout;
            (moved && stays_away).then_some((self.down.max(fingers_before), Effort::default()))
        } else {
            // In a quick flick all the fingers are brief.
            let came_late = self.age(at) > fell.saturating_sub(at) * 2;
            let flicked = effort_before.shift.length() >= thresholds.slop;
            (came_late && flicked).then_some((fingers_before, effort_before))
        }
    }

    /// Whether a second finger has come after the first and too far from it to be tapping with it.
    pub fn lands_like_typing(&self, context: &Context) -> bool {
        context.surface.direct
            && self.down == 2
            && self.pose.radius.0 * 2.0 > context.thresholds.tap_span.0
            && self.age(context.now) >= TURN / 2
    }

    /// When to read the finger that is left of two by itself, if they come and go in turn like thumbs on a keyboard.
    pub fn typing_ends(&self, remaining: &Finger, travel: &Travel, context: &Context) -> Option<Duration> {
        let is_typing = context.surface.direct
            && self.age(remaining.landed()) >= TURN
            && intent::is_still(travel, &context.thresholds, &context.surface);
        is_typing.then(|| context.after(TURN.max(context.thresholds.dropout)))
    }
}
