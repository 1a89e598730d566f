//! Tip-taps: a finger taps beside others, which rest before and after.
//!
//! Each one ends its hand, and the resting fingers go on as a new hand. So the next tap is offered to everyone anew.

use super::Context;
use crate::recognise::fingers::Finger;
use crate::recognise::geometry::Pose;
use crate::{Direction, Mm, Point, Vector};
use std::time::Duration;

/// The resting fingers stay this much longer than the tap. Fingers that leave sooner were lifting with it.
const STAY: Duration = Duration::from_millis(50);
/// Fingers that have all gone this far have scrolled a little.
const SCROLL: Mm = Mm(1.5);

/// A finger that has landed beside resting ones, and may be tapping.
#[derive(Clone, Copy, Debug)]
pub(super) struct TipTap {
    serial: u32,
    landed: Duration,
    lifted: Option<Duration>,
    pub side: Direction,
    pub resting_at: Point,
}

impl TipTap {
    /// For fingers of which some have just landed.
    pub fn among<'a>(fingers: impl Iterator<Item = &'a Finger> + Clone, down: u8, now: Duration) -> Option<Self> {
        let is_new = |finger: &&Finger| finger.landed() == now;
        let resting = fingers.clone().filter(|finger| !is_new(finger)).map(|finger| finger.track.position);
        let Finger { track, .. } = fingers.clone().find(is_new)?;
        (track.may_tip_tap && down > 1 && resting.clone().count() + 1 == usize::from(down)).then(|| {
            let resting_at = Pose::of(resting).centroid;
            let side = if track.position.x < resting_at.x { Direction::Left } else { Direction::Right };
            Self { serial: track.serial, landed: now, lifted: None, side, resting_at }
        })
    }

    /// When it has stayed too long.
    pub fn deadline(self, context: &Context) -> Duration {
        self.landed.saturating_add(context.thresholds.tap + STAY)
    }

    pub fn has_been_gone_for(self, span: Duration, now: Duration) -> bool {
        self.lifted.is_some_and(|lifted| now.saturating_sub(lifted) >= span)
    }

    /// When one finger has lifted: if that makes this a tap, the time until which the others have to stay.
    pub fn note_lift<'a>(
        &mut self,
        mut remaining: impl Iterator<Item = &'a Finger> + Clone,
        hand_shift: Vector,
        context: &Context,
    ) -> Option<Duration> {
        self.lifted = Some(context.now);
        let lasted = context.now.saturating_sub(self.landed);
        let resting_shift = Pose::of(remaining.clone().map(|finger| finger.track.position)).centroid - self.resting_at;
        let has_scrolled = resting_shift.length() >= SCROLL && hand_shift.length() >= SCROLL;
        let has_tapped = !has_scrolled
            && remaining.all(|finger| finger.track.serial != self.serial)
            && (context.thresholds.dropout..=context.thresholds.tap).contains(&lasted);
        has_tapped.then(|| context.after(STAY.max(context.thresholds.dropout)))
    }
}
