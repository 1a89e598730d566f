//! A drag on a touchpad: the fingers' steps, passed on to the pointer at the pace at which they were made.
//!
//! A drag is recognised some millimetres after it began. That distance is made up in steps like the others, and no
//! faster than the speed at which pointers begin to accelerate, so the pointer neither leaps nor overshoots.

use libgesture::{Event, Mm, MmPerSecond, Size, Vector};
use std::collections::VecDeque;
use std::time::Duration;

/// The length of the steps that are made up.
const TICK: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(25);
const SLOWEST_START: MmPerSecond = MmPerSecond(10.0);
/// Steps that are behind follow each other up to this many times as quickly, within the speed below.
const HURRY: u32 = 3;
const UNACCELERATED: MmPerSecond = MmPerSecond(120.0);
/// A desktop keeps no order between two devices, so the motion on one waits this long for the press on the other.
const BETWEEN_DEVICES: Duration = Duration::from_millis(30);
/// Past this, steps are joined.
const MOST_STEPS: usize = 64;
/// A finger this near a touchpad's edge can go no further.
const AT_EDGE: Mm = Mm(5.0);
const EDGE_SPEED: MmPerSecond = MmPerSecond(40.0);
/// Fingers are never quite still for this long, so the pad has stopped reporting them.
const LONGEST_AT_EDGE: Duration = Duration::from_secs(10);

pub struct PacedDrag {
    /// Each with the pause before it.
    steps: VecDeque<(Vector, Duration)>,
    /// The travel that the steps so far add up to, and its time.
    taken: (Vector, Duration),
    last_given: Duration,
    /// The way in which the fingers press against the edge, if the pointer is to go on there.
    outwards: Vector,
}

impl PacedDrag {
    pub fn begin(travel: Vector, event: &Event, now: Duration) -> Self {
        let step = event.velocity.speed().0.max(SLOWEST_START.0) * TICK.as_secs_f32();
        let count = ((travel.length().0 / step).ceil() as usize).min(MOST_STEPS / 2);
        let mut steps = VecDeque::with_capacity(MOST_STEPS);
        steps.extend(std::iter::repeat_n((travel * (count as f32).recip(), TICK), count));
        Self { steps, taken: (travel, now), last_given: now.saturating_sub(TICK), outwards: Vector::default() }
    }

    /// For a drag whose button is on another device than its motion.
    pub fn after_button(mut self) -> Self {
        self.last_given = self.last_given.saturating_add(BETWEEN_DEVICES);
        self
    }

    /// The travel of other fingers counts from nothing.
    pub fn restart(&mut self) {
        self.taken.0 = Vector::default();
    }

    pub fn take(&mut self, travel: Vector, now: Duration) {
        let (before, then) = std::mem::replace(&mut self.taken, (travel, now));
        let (step, pause) = (travel - before, now.saturating_sub(then).min(LONGEST_PAUSE));
        if self.steps.is_empty() {
            self.last_given = self.last_given.min(now.saturating_sub(pause));
        }
        let is_full = self.steps.len() == MOST_STEPS;
        match self.steps.back_mut() {
            _ if step == Vector::default() => {}
            Some((last, _)) if is_full => *last += step,
            _ => self.steps.push_back((step, pause)),
        }
    }

    /// The pointer goes on along each axis on which the fingers have travelled to the pad's edge.
    pub fn watch_edges(&mut self, event: &Event, pad: Size) {
        let way = |travel: f32, low: f32, high: f32, length: f32| match travel {
            _ if event.phase.is_last() => 0.0,
            ..0.0 if low <= AT_EDGE.0 && -travel >= AT_EDGE.0 => -1.0,
            0.0.. if high >= length - AT_EDGE.0 && travel >= AT_EDGE.0 => 1.0,
            _ => 0.0,
        };
        let (travel, bounds) = (event.total.translation, event.bounds);
        self.outwards = Vector::new(
            way(travel.x, bounds.min.x, bounds.max.x, pad.width),
            way(travel.y, bounds.min.y, bounds.max.y, pad.height),
        );
    }

    pub fn leave_edges(&mut self) {
        self.outwards = Vector::default();
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let pause = match self.steps.front() {
            Some(&(step, pause)) => {
                let unaccelerated = Duration::try_from_secs_f32(step.length().0 / UNACCELERATED.0).unwrap_or(pause);
                unaccelerated.clamp(pause / HURRY, pause)
            }
            None if self.outwards != Vector::default()
                && self.last_given < self.taken.1.saturating_add(LONGEST_AT_EDGE) =>
            {
                TICK
            }
            None => return None,
        };
        Some(self.last_given.saturating_add(pause))
    }

    pub fn next_step(&mut self, now: Duration) -> Option<Vector> {
        self.deadline().filter(|&due| due <= now)?;
        let at_edge = EDGE_SPEED.0 * now.saturating_sub(self.last_given).min(TICK).as_secs_f32();
        self.last_given = now;
        Some(self.steps.pop_front().map(|(step, _)| step).unwrap_or_default() + self.outwards * at_edge)
    }

    /// All that is left, at once.
    pub fn take_rest(&mut self) -> Vector {
        self.steps.drain(..).fold(Vector::default(), |sum, (step, _)| sum + step)
    }
}
