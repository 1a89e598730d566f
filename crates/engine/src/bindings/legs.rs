//! A swipe's travel as straight legs between corners.

use config::MOST_LEGS;
use libgesture::{Direction, Mm, Vector, Ways};

/// A leg goes on in steps of this length, so that a drift to the side never adds up to a corner.
const STEP: Mm = Mm(3.0);
/// The cosine of 55°. A leg keeps whatever strays less from it, so a diagonal does not zigzag.
const KEEPS_TO_LEG: f32 = 0.57;

#[derive(Clone, Copy, Debug)]
pub struct Legs {
    /// One more than any path has, which shows that the fingers went on.
    directions: [Direction; MOST_LEGS + 1],
    count: usize,
    /// The travel as far as the latest leg reaches.
    end: Vector,
}

impl Legs {
    pub const NONE: Self = Self { directions: [Direction::Up; _], count: 0, end: Vector::new(0.0, 0.0) };

    pub fn directions(&self) -> &[Direction] {
        &self.directions[..self.count]
    }

    /// `travel` is the hand's since it landed. A new leg counts once it is as long as `shortest`.
    #[inline]
    pub fn update(&mut self, travel: Vector, shortest: Mm) {
        let onwards = travel - self.end;
        let length = onwards.length();
        match self.directions().last() {
            Some(leg) if onwards.dot(leg.unit()) >= length.0 * KEEPS_TO_LEG => {
                self.end = if length >= STEP { travel } else { self.end };
            }
            _ if length >= shortest && self.count < self.directions.len() => {
                self.directions[self.count] = Direction::of(onwards, Ways::Four);
                (self.count, self.end) = (self.count + 1, travel);
            }
            _ => {}
        }
    }
}
