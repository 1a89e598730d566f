//! Adds up a hand's steps, smooths the drag and estimates velocity.

use super::geometry::{Pose, Step};
use crate::{Mm, Motion, Point, Radians, Rect, Vector, Velocity};
use std::f32::consts::TAU;

/// The drag filter's cut-off at rest, which hides jitter, and its rise with speed, which hides lag.
const CUTOFF_HZ: f32 = 4.0;
const CUTOFF_HZ_PER_MM_PER_S: f32 = 0.25;
const VELOCITY_MEMORY_S: f32 = 0.025;
/// Devices send nothing for still fingers. After this much silence they have stopped.
const STOPPED_AFTER_S: f32 = 0.07;
/// Bounds on the total scale. Only fingers that take turns to land could pass them.
const SCALE_LIMIT: f32 = 1e4;

/// Movement since the last finger landed, all of it in millimetres so that the three parts can be compared.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub shift: Vector,
    /// The shift while a finger was missing. It says nothing of the meaning: the missing one may be a still thumb.
    pub partial_shift: Vector,
    /// The outermost finger's movement away from the centroid.
    pub spread: Mm,
    /// The outermost finger's movement clockwise around the centroid.
    pub arc: Mm,
    pub turn: Radians,
}

impl Effort {
    pub fn deformation(&self) -> Mm {
        Vector::new(self.spread.0, self.arc.0).length()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Travel {
    /// With the translation smoothed.
    pub total: Motion,
    pub unsmoothed: Vector,
    pub effort: Effort,
    pub velocity: Velocity,
    pub bounds: Rect,
    origin: Point,
    first_radius: Mm,
    /// The velocity when the first finger lifted, while some are missing.
    release: Option<Velocity>,
}

impl Travel {
    pub fn new() -> Self {
        Self {
            total: Motion::NONE,
            unsmoothed: Vector::default(),
            effort: Effort::default(),
            velocity: Velocity::default(),
            bounds: Rect::default(),
            origin: Point::default(),
            first_radius: Mm(0.0),
            release: None,
        }
    }

    pub fn restart(&mut self) {
        *self = Self { bounds: self.bounds, release: self.release, ..Self::new() };
    }

    /// Carries the totals over to another set of fingers.
    pub fn rebase(&mut self, pose: Pose) {
        self.origin = pose.centroid - self.unsmoothed;
        self.first_radius = Mm(pose.radius.0 / self.total.scale);
        self.effort = Effort::default();
    }

    /// Counts a movement that the fingers made together before they were counted.
    pub fn credit(&mut self, shift: Vector) {
        self.origin = self.origin - shift;
        self.unsmoothed += shift;
        self.total.translation += shift;
        self.effort.shift += shift;
    }

    #[inline]
    pub fn add(&mut self, Step { motion, reach, .. }: Step, all_fingers: bool, seconds: f32) {
        self.pause(seconds);
        let weight = (seconds + VELOCITY_MEMORY_S).recip();
        let blend = |speed: f32, change: f32| speed + (change - speed * seconds) * weight;
        let Velocity { translation, growth, rotation } = self.velocity;
        self.velocity = Velocity {
            translation: Vector::new(
                blend(translation.x, motion.translation.x),
                blend(translation.y, motion.translation.y),
            ),
            growth: blend(growth, motion.scale - 1.0),
            rotation: Radians(blend(rotation.0, motion.rotation.0)),
        };

        self.unsmoothed += motion.translation;
        let pull = TAU * (CUTOFF_HZ + CUTOFF_HZ_PER_MM_PER_S * self.velocity.speed().0) * seconds;
        self.total.translation += (self.unsmoothed - self.total.translation) * (pull / (1.0 + pull));
        self.total.scale = (self.total.scale * motion.scale).clamp(SCALE_LIMIT.recip(), SCALE_LIMIT);
        self.total.rotation.0 += motion.rotation.0;

        if !all_fingers {
            self.effort.partial_shift += motion.translation;
            return;
        }
        self.effort.shift += motion.translation;
        self.effort.spread.0 += reach.0 * (motion.scale - 1.0);
        self.effort.arc.0 += reach.0 * motion.rotation.0;
        self.effort.turn.0 += motion.rotation.0;
    }

    #[inline]
    fn pause(&mut self, seconds: f32) {
        if seconds > STOPPED_AFTER_S {
            self.velocity = Velocity::default();
        }
    }

    /// A finger is missing, `seconds` after the last frame.
    #[inline]
    pub fn note_lift(&mut self, seconds: f32) {
        if self.release.is_none() {
            self.pause(seconds);
            self.release = Some(self.velocity);
        }
    }

    pub fn forget_lift(&mut self) {
        self.release = None;
    }

    /// Lets the filter catch up, so that a gesture ends where the fingers did, and as fast as they were when they left.
    pub fn settle(&mut self) {
        self.velocity = self.release.unwrap_or(self.velocity);
        self.total.translation = self.unsmoothed;
    }

    pub fn centroid(&self) -> Point {
        self.origin + self.total.translation
    }

    pub fn radius(&self) -> Mm {
        Mm(self.first_radius.0 * self.total.scale)
    }
}
