//! When a hand's number of fingers is not what it seems: a ghost among landing fingers, or two thumbs that type.

use super::{Context, Hand, Timer};
use crate::recognise::fingers::Finger;
use crate::recognise::intent;
use crate::recognise::travel::Effort;
use std::time::Duration;

/// The fingers of a two-finger tap land and lift within this time of each other. Typing thumbs take turns.
const TURN: Duration = Duration::from_millis(40);

/// The latest rise in the number of fingers, while it may yet turn out to have been a ghost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rise {
    at: Duration,
    fingers_before: u8,
    effort_before: Effort,
    /// When the number fell again.
    fell: Option<Duration>,
}

impl Hand {
    /// Call it before the old reading ends.
    pub(super) fn note_rise(&mut self, context: &Context) {
        let (fingers_before, effort_before) = (self.outlook.fingers, self.travel.effort);
        self.rise = Some(Rise { at: context.now, fingers_before, effort_before, fell: None });
        if fingers_before > 0 {
            self.timers.postpone(Timer::Counted, context.after(context.thresholds.ghost));
        }
    }

    /// For every other change in the number of fingers.
    pub(super) fn note_fall_or_return(&mut self, context: &Context) {
        let Some(rise) = &mut self.rise else { return };
        if self.down >= self.outlook.fingers {
            (rise.at, rise.fell) = (context.now, None);
        } else if rise.fell.is_none() && context.now.saturating_sub(rise.at) < context.thresholds.ghost {
            rise.fell = Some(context.now);
            self.timers.postpone(Timer::Counted, context.after(context.thresholds.dropout));
        } else if rise.fell.is_none() {
            self.rise = None;
        }
    }

    #[inline]
    pub(super) fn suspects_a_ghost(&self) -> bool {
        self.rise.is_some_and(|rise| rise.fell.is_some())
    }

    /// The true number of fingers and their effort, if the last to come was gone at once and the others move on.
    /// A tap keeps its full count, because there a finger may touch for an instant.
    pub(super) fn without_ghost(&self, context: &Context) -> Option<(u8, Effort)> {
        let Rise { at, fingers_before, effort_before, fell } = self.rise?;
        let (fell, thresholds) = (fell?, &context.thresholds);
        let moved = self.travel.unsmoothed.length() >= thresholds.drag;
        if self.down > 0 {
            let moved = moved || !intent::is_still(&self.travel, thresholds, &context.surface);
            let stays_away = context.now.saturating_sub(fell) >= thresholds.dropout;
            (moved && stays_away).then_some((self.down.max(fingers_before), Effort::default()))
        } else {
            // In a quick flick all the fingers are brief.
            let came_late = at.saturating_sub(self.began) > fell.saturating_sub(at) * 2;
            let flicked = effort_before.shift.length() >= thresholds.slop;
            (came_late && flicked).then_some((fingers_before, effort_before))
        }
    }

    /// Whether a second finger has come after the first and too far from it to be tapping with it.
    pub(super) fn lands_like_typing(&self, context: &Context) -> bool {
        context.surface.direct
            && self.down == 2
            && self.pose.radius.0 * 2.0 > context.thresholds.tap_span.0
            && context.now.saturating_sub(self.began) >= TURN / 2
    }

    /// When to read the finger that is left by itself, if the two came and go in turn like thumbs on a keyboard.
    pub(super) fn typing_ends<'a>(
        &self,
        mut remaining: impl Iterator<Item = &'a Finger>,
        context: &Context,
    ) -> Option<Duration> {
        let came_second = |finger: &Finger| finger.landed().saturating_sub(self.began) >= TURN;
        let in_turn = self.outlook.fingers == 2 && remaining.next().is_some_and(came_second);
        let still = || intent::is_still(&self.travel, &context.thresholds, &context.surface);
        (context.surface.direct && in_turn && still()).then(|| context.after(TURN.max(context.thresholds.dropout)))
    }
}
