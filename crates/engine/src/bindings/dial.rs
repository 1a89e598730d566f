//! Follows fingers that go round, by how their heading turns. The circle's middle may wander.

use libgesture::{Mm, Radians, Vector};
use std::f32::consts::{FRAC_PI_2, PI};

/// Shorter steps show the sensor's noise rather than a heading.
const STEP: Mm = Mm(2.0);
/// A sharper turn within one step is a corner.
const SHARPEST_TURN: Radians = Radians(PI * 0.4);
/// A circle never bends this far the other way.
const MOST_COUNTER_TURN: Radians = Radians(PI / 8.0);
/// The longest quarter of a lap, against the shortest. A loop made while pointing is far less even.
const MOST_UNEVEN: f32 = 2.5;
const LEAST_LAP: Mm = Mm(30.0);

#[derive(Clone, Copy, Debug, Default)]
pub struct Dial {
    place: Vector,
    heading: Option<Vector>,
    /// Clockwise, since the landing.
    turned: f32,
    /// The present run of bending one way: how far it has turned within its quarter, and the most that this was.
    bend: f32,
    furthest_bend: f32,
    length: f32,
    /// The lengths of the run's last quarters, negative if counterclockwise. The newest is the last.
    quarters: [f32; 4],
    /// Once a whole lap has been made.
    is_clockwise: Option<bool>,
}

impl Dial {
    pub fn update(&mut self, travel: Vector) {
        let step = travel - self.place;
        if step.length() < STEP {
            return;
        }
        self.place = travel;
        let Some(before) = self.heading.replace(step) else { return };
        let turn = (before.x * step.y - before.y * step.x).atan2(before.dot(step));
        if turn.abs() > SHARPEST_TURN.0 {
            return self.begin_run();
        }
        self.turned += turn;
        self.bend += turn;
        self.length += step.length().0;
        let way = if self.quarters[3] == 0.0 { self.bend.signum() } else { self.quarters[3].signum() };
        self.furthest_bend = self.furthest_bend.max(self.bend * way);
        if self.furthest_bend - self.bend * way > MOST_COUNTER_TURN.0 {
            self.begin_run();
        } else if self.bend.abs() >= FRAC_PI_2 {
            self.end_quarter(way);
        }
    }

    /// What has been drawn so far is no part of a lap.
    pub fn begin_run(&mut self) {
        (self.bend, self.furthest_bend, self.length, self.quarters) = (0.0, 0.0, 0.0, [0.0; 4]);
    }

    fn end_quarter(&mut self, way: f32) {
        self.quarters.rotate_left(1);
        self.quarters[3] = self.length * way;
        (self.bend, self.furthest_bend, self.length) = (self.bend - FRAC_PI_2 * way, 0.0, 0.0);
        let lengths = self.quarters.map(f32::abs);
        let (shortest, longest) =
            lengths.iter().fold((f32::MAX, 0.0f32), |(low, high), &next| (low.min(next), high.max(next)));
        if longest <= shortest * MOST_UNEVEN && lengths.iter().sum::<f32>() >= LEAST_LAP.0 {
            self.is_clockwise.get_or_insert(way > 0.0);
        }
    }

    /// The way of the first whole lap.
    pub fn is_clockwise(&self) -> Option<bool> {
        self.is_clockwise
    }

    /// From here on the turning counts from nothing.
    pub fn zeroed(self) -> Self {
        Self { turned: 0.0, ..self }
    }

    pub fn turned(&self) -> Radians {
        Radians(self.turned)
    }
}
