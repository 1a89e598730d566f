//! One contact's history: where it landed, how far it has gone, and since when it has been still.

use super::{Class, Reason, Scene};
use crate::units::greater;
use crate::{Contact, Mm, Point, Pressure, Vector};
use std::time::Duration;

/// From rest, no finger moves this far in one frame. A moving one can at most treble its step.
const LEAP: Mm = Mm(13.0);
/// Across a gap between frames, a moving finger may have gone as fast as this.
const FASTEST_MM_PER_S: f32 = 700.0;
/// A finger whose last step was shorter was at rest, and the silence since then gave it no run-up.
const MOVING_STEP: Mm = Mm(0.5);
/// When two fingers part or merge, the contact that stood for both jumps by more than this.
const PARTING_LEAP: Mm = Mm(3.0);
/// A still contact wobbles by less than this.
const WOBBLE: Mm = Mm(2.0);
/// A drop of water creeps and flickers within this distance.
const SETTLED: Mm = Mm(5.0);
/// A finger that comes over the border goes this far within that time, or the shorter way in its first frames.
const MOVING_IN: [(Mm, Duration); 2] = [(Mm(2.0), MOVING_IN_TIME), (Mm(0.4), Duration::from_millis(20))];
pub(crate) const MOVING_IN_TIME: Duration = Duration::from_millis(40);
/// The second frame of a finger that lands on the move comes within this time.
pub(crate) const SECOND_FRAME: Duration = Duration::from_millis(40);
/// A device may take this many frames to notice a finger that slides on from outside.
const FRAMES_UNNOTICED: f32 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    /// Unlike the contact's id, this changes when the device hands the id to something else.
    pub serial: u32,
    pub id: u32,
    pub zone: u64,
    pub reason: Reason,
    pub position: Point,
    /// Where it was in the frame before, unless it is new or has leapt as no finger can.
    pub previous: Option<Point>,
    pub landed: Duration,
    /// Where it landed, or last came to rest.
    pub origin: Point,
    /// Where it was before the device noticed it, going by its first step. Unknown in its first frame.
    pub came_from: Option<Point>,
    /// The square of its greatest distance from `origin`.
    farthest_squared: f32,
    last_step_squared: f32,
    still_at: Point,
    pub(super) still_since: Duration,
    /// The same within a wider circle, and across frames in which the device lost it.
    settled_at: Point,
    pub(super) settled_since: Duration,
    /// It was on the move as it landed.
    pub landed_moving: bool,
    /// It rested until this frame.
    pub has_just_joined: bool,
    /// Its hand's gesture is over.
    pub is_spent: bool,
    /// The device has given it a size.
    pub(super) has_size: bool,
    /// Since when it has been as wide as a palm.
    pub(super) large_since: Option<Duration>,
    /// That has lasted, whether or not the device is believed.
    pub(super) was_large: bool,
    /// Where the last frame put it, if that has not been believed yet.
    pub(super) wild_position: Option<Point>,
    /// While it rests, this creeps after it, so that a slow drift does not add up.
    pub(super) resting_place: Point,
    pub(super) peak_pressure: Pressure,
    /// How many contacts came and went at this place just before it.
    pub(super) flickers: u8,
    /// It came straight after a tap at this place, so it is meant however still it lies.
    pub(super) follows_tap: bool,
    /// It landed as the tap of a tip-tap would.
    pub may_tip_tap: bool,
    /// It has gone far along a pad's rim, which no finger does on its way in.
    pub(super) keeps_to_rim: bool,
    /// Another finger has vanished right beside it, so it may stand for both, with their size and pressure.
    pub(super) merged: bool,
    /// It is a finger that had travelled when it dropped out and came back.
    pub(super) proven: bool,
    /// Nothing else has been on the surface with it.
    pub(super) solitary: bool,
    /// It has landed in this frame, or has only now been taken for a finger that landed with others.
    pub(super) arriving: bool,
}

#[inline]
pub(super) fn is_within(one: Point, other: Point, distance: Mm) -> bool {
    squared(one - other) <= distance.0 * distance.0
}

#[inline]
fn squared(vector: Vector) -> f32 {
    vector.dot(vector)
}

impl Track {
    pub(super) fn new(serial: u32, contact: &Contact, now: Duration) -> Self {
        Self {
            serial,
            id: contact.id,
            zone: contact.zone,
            reason: Reason::Ordinary,
            position: contact.position,
            previous: None,
            landed: now,
            origin: contact.position,
            came_from: None,
            farthest_squared: 0.0,
            last_step_squared: 0.0,
            still_at: contact.position,
            still_since: now,
            settled_at: contact.position,
            settled_since: now,
            landed_moving: false,
            has_just_joined: false,
            is_spent: false,
            has_size: contact.size.0 > 0.0,
            large_since: None,
            was_large: false,
            wild_position: None,
            resting_place: contact.position,
            peak_pressure: Pressure::default(),
            flickers: 0,
            follows_tap: false,
            may_tip_tap: false,
            keeps_to_rim: false,
            merged: false,
            proven: false,
            solitary: true,
            arriving: true,
        }
    }

    #[inline]
    pub fn is_finger(&self) -> bool {
        self.reason.class() == Class::Finger
    }

    #[inline]
    pub(super) fn has_gone(&self, distance: Mm) -> bool {
        self.farthest_squared >= distance.0 * distance.0
    }

    /// Whether it could still be a ghost.
    pub(super) fn is_young(&self, scene: &Scene) -> bool {
        scene.now.saturating_sub(self.landed) < scene.thresholds.ghost
    }

    pub(super) fn is_near(&self, other: &Self, distance: Mm) -> bool {
        is_within(self.position, other.position, distance)
    }

    /// Whether a step to this place would mean that the device has mixed two contacts up.
    #[inline]
    pub(super) fn would_leap(&self, to: Point, seconds: f32) -> bool {
        let moving = self.last_step_squared >= MOVING_STEP.0 * MOVING_STEP.0;
        self.is_step_beyond(to, if moving { Mm(LEAP.0.max(FASTEST_MM_PER_S * seconds)) } else { LEAP })
    }

    /// The same for a frame in which a contact has come or gone right beside this one.
    pub(super) fn would_leap_on_parting(&self, to: Point) -> bool {
        self.is_step_beyond(to, PARTING_LEAP)
    }

    #[inline]
    fn is_step_beyond(&self, to: Point, limit: Mm) -> bool {
        squared(to - self.position) >= limit.0 * limit.0 + 9.0 * self.last_step_squared
    }

    #[inline]
    pub(super) fn step(&mut self, to: Point, leapt: bool, now: Duration) {
        let step = to - self.position;
        self.has_just_joined = false;
        if self.came_from.is_none() {
            let prompt = now.saturating_sub(self.landed) <= SECOND_FRAME;
            self.came_from = Some(self.position - step * if prompt { FRAMES_UNNOTICED } else { 0.0 });
        }
        if leapt {
            self.origin = self.origin + step;
            self.resting_place = self.resting_place + step;
        }
        self.previous = (!leapt).then_some(self.position);
        self.position = to;
        self.last_step_squared = squared(step);
        self.farthest_squared = greater(self.farthest_squared, squared(to - self.origin));
        if !is_within(to, self.still_at, WOBBLE) {
            (self.still_at, self.still_since) = (to, now);
            if !is_within(to, self.settled_at, SETTLED) {
                self.stir(now);
            }
        }
        if !self.landed_moving && now <= self.landed.saturating_add(MOVING_IN_TIME) {
            let age = now.saturating_sub(self.landed);
            self.landed_moving = MOVING_IN.iter().any(|&(distance, time)| age <= time && self.has_gone(distance));
        }
    }

    /// It has shown that it is alive.
    pub(super) fn stir(&mut self, now: Duration) {
        (self.settled_at, self.settled_since) = (self.position, now);
    }

    /// It is this contact again, which the device had lost for a moment.
    pub(super) fn resume(&mut self, lost: &Self) {
        (self.settled_at, self.settled_since, self.is_spent) = (lost.settled_at, lost.settled_since, lost.is_spent);
    }

    /// Whether its last step was no longer than this.
    #[inline]
    pub(super) fn has_crept(&self, distance: Mm) -> bool {
        self.came_from.is_some() && self.last_step_squared <= distance.0 * distance.0
    }

    /// A step that was left out has turned out to be real, so the next may be longer.
    pub(super) fn note_run_up(&mut self, to: Point) {
        self.last_step_squared = squared(to - self.position);
    }

    /// Takes it for a finger again.
    pub(super) fn rejoin(&mut self, reason: Reason) {
        self.has_just_joined = self.reason.class() != Class::Palm;
        (self.reason, self.is_spent) = (reason, false);
    }

    /// Takes it for no finger from here on, unless it moves away from where it is now.
    pub(super) fn set_aside(&mut self, reason: Reason) {
        self.reason = reason;
        self.origin = self.position;
        self.resting_place = self.position;
        self.farthest_squared = 0.0;
    }
}
