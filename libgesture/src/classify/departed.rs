//! Contacts that have just gone. What lands where one of them was is often the same thing again.

use super::Scene;
use super::track::{Track, is_within};
use crate::{Mm, Point};
use std::time::Duration;

const REMEMBERED: usize = 8;
/// The pieces of a palm come up to this far apart, in time and in place.
const MEMORY: Duration = Duration::from_millis(400);
const SAME_PLACE: Mm = Mm(10.0);

#[derive(Clone, Copy, Debug)]
pub(super) struct Departure {
    pub track: Track,
    pub time: Duration,
}

impl Departure {
    /// Whether a contact that lands in its place now never really left.
    pub fn is_dropout(&self, scene: &Scene) -> bool {
        scene.now.saturating_sub(self.time) < scene.thresholds.dropout
    }
}

#[derive(Debug, Default)]
pub(super) struct Departed {
    ring: [Option<Departure>; REMEMBERED],
    next: usize,
}

impl Departed {
    pub fn add(&mut self, track: Track, time: Duration) {
        self.ring[self.next] = Some(Departure { track, time });
        self.next = (self.next + 1) % REMEMBERED;
    }

    /// The latest to have left this place, and the nearest of those that left together.
    pub fn latest_at(&self, place: Point, now: Duration) -> Option<&Departure> {
        let distance = |departure: &Departure| (departure.track.position - place).length().0;
        let recent = self.ring.iter().flatten().filter(|departure| now.saturating_sub(departure.time) <= MEMORY);
        recent
            .filter(|departure| is_within(departure.track.position, place, SAME_PLACE))
            .max_by(|one, other| one.time.cmp(&other.time).then(distance(other).total_cmp(&distance(one))))
    }
}
