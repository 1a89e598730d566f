//! How far a gesture has got, as its binding's `lock_axis` and `accelerate` have it count.

use config::Tracking;
use libgesture::{Direction, Event, Feed, MmPerSecond, Vector, Ways};

/// Up to this speed an accelerated repeat comes as often as a plain one. At twice the speed it comes twice as often.
const UNHURRIED: MmPerSecond = MmPerSecond(80.0);
const GREATEST_GAIN: f32 = 4.0;

pub struct Progress {
    feed: Feed,
    accelerates: bool,
    /// The unit of the axis to keep to.
    axis: Option<Vector>,
    /// What the feed last gave, and what that has counted for.
    last: (f32, f32),
}

impl Progress {
    pub fn begin(feed: Feed, tracking: Tracking, event: &Event) -> Self {
        let has_moved = event.total.translation != Vector::default();
        let axis =
            (tracking.locks_axis && has_moved).then(|| Direction::of(event.total.translation, Ways::Four).unit());
        let value = feed.value(event);
        let counted = if tracking.steps_towards.is_some() { 0.0 } else { value };
        Self { feed, accelerates: tracking.accelerates, axis, last: (value, counted) }
    }

    pub fn feed(&self) -> Feed {
        self.feed
    }

    /// The travel of other fingers counts from nothing.
    pub fn restart(&mut self) {
        self.last = (0.0, 0.0);
    }

    /// Without what goes across a locked axis.
    pub fn along_axis(&self, motion: Vector) -> Vector {
        self.axis.map_or(motion, |axis| axis * motion.dot(axis))
    }

    pub fn update(&mut self, event: &Event) -> f32 {
        let (value, (before, counted)) = (self.feed.value(event), self.last);
        let velocity = event.velocity.translation;
        let along = self.along_axis(velocity);
        let gain = match self.accelerates {
            _ if (velocity - along).length() > along.length() => 0.0,
            true => (finger_speed(event).0 / UNHURRIED.0).clamp(1.0, GREATEST_GAIN),
            false => 1.0,
        };
        // Where nothing has ever been scaled, this is the feed's own value to the last bit.
        self.last = (value, value + (counted - before) + (value - before) * (gain - 1.0));
        self.last.1
    }
}

fn finger_speed(event: &Event) -> MmPerSecond {
    let turning_or_spreading = event.radius.0 * event.velocity.growth.hypot(event.velocity.rotation.0);
    MmPerSecond(event.velocity.speed().0.max(turning_or_spreading))
}
