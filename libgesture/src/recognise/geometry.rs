//! Measures an arrangement of fingers, and its change in one frame.

use crate::units::{greater, lesser};
use crate::{Mm, Motion, Point, Radians, Rect, Vector};

/// Fingers closer together than this show no angle or scale, only noise.
const LEAST_RADIUS_MM: f32 = 1.5;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pose {
    pub centroid: Point,
    pub radius: Mm,
}

impl Pose {
    pub fn of(points: impl Iterator<Item = Point> + Clone) -> Self {
        let (count, sum) = points
            .clone()
            .fold((0.0, Vector::default()), |(count, sum), point| (count + 1.0, sum + (point - Point::default())));
        let share = f32::max(count, 1.0).recip();
        let centroid = Point::default() + sum * share;
        let squares: f32 = points.map(|point| (point - centroid).dot(point - centroid)).sum();
        Self { centroid, radius: Mm((squares * share).sqrt()) }
    }
}

#[inline]
pub(super) fn bounds(mut points: impl Iterator<Item = Point>) -> Option<Rect> {
    let first = Rect::at(points.next()?);
    let including = |Rect { min, max }, Point { x, y }| Rect {
        min: Point::new(lesser(min.x, x), lesser(min.y, y)),
        max: Point::new(greater(max.x, x), greater(max.y, y)),
    };
    Some(points.fold(first, including))
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub motion: Motion,
    /// From the centroid to the outermost finger.
    pub reach: Mm,
    pub fingers: u8,
}

impl Step {
    pub const NONE: Self = Self { motion: Motion::NONE, reach: Mm(0.0), fingers: 0 };

    /// The change from the first point of each pair to the second.
    #[inline]
    pub fn between(pairs: impl Iterator<Item = (Point, Point)> + Clone) -> Option<Self> {
        let mut count = 0f32;
        let mut sum = Vector::default();
        let mut moved = Vector::default();
        for (old, new) in pairs.clone() {
            count += 1.0;
            sum += old - Point::default();
            moved += new - old;
        }
        if count == 0.0 {
            return None;
        }
        let share = count.recip();
        let centroid = Point::default() + sum * share;
        let translation = moved * share;
        let mut before = 0f32;
        let mut after = 0f32;
        let mut dot = 0f32;
        let mut cross = 0f32;
        let mut outermost = 0f32;
        for (old, new) in pairs {
            let from = old - centroid;
            let to = new - centroid - translation;
            before += from.dot(from);
            after += to.dot(to);
            dot += from.dot(to);
            cross += from.cross(to);
            outermost = greater(outermost, from.dot(from));
        }
        let mut motion = Motion { translation, ..Motion::NONE };
        if before.min(after) * share >= LEAST_RADIUS_MM * LEAST_RADIUS_MM {
            motion.scale = (after / before).sqrt();
            motion.rotation = angle(cross, dot);
        }
        Some(Self { motion, reach: Mm(outermost.sqrt()), fingers: count as u8 })
    }
}

/// `atan2`. For the small angle of one frame, its series is as exact and much quicker.
#[inline]
fn angle(cross: f32, dot: f32) -> Radians {
    if cross.abs() < dot * 0.1 {
        let tangent = cross / dot;
        let square = tangent * tangent;
        Radians(tangent * (1.0 - square * (1.0 / 3.0 - square * 0.2)))
    } else {
        Radians(cross.atan2(dot))
    }
}
