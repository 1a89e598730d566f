//! What the fingers did before their gesture was recognised. It is made up for as they go on, so that nothing leaps.

use libgesture::Vector;
use std::time::Duration;

/// It is gone by then, even if the fingers have stopped.
const LONGEST: Duration = Duration::from_millis(200);
const TICK: Duration = Duration::from_millis(16);

pub struct Lag {
    start: Vector,
    began: Duration,
    /// How much further the fingers go until it is gone.
    catch_up: f32,
    share: f32,
    /// The fingers' motion so far, and when that was last shown.
    latest: (Vector, Duration),
}

impl Lag {
    /// It is gone when the fingers have gone twice as far again, and at most `longest_catch_up` further.
    pub fn new(start: Vector, longest_catch_up: f32, now: Duration) -> Self {
        let catch_up = (2.0 * start.length().0).min(longest_catch_up);
        Self { start, began: now, catch_up, share: 1.0, latest: (start, now) }
    }

    /// How much of the fingers' whole motion is to be shown by now.
    pub fn shown(&mut self, total: Vector, now: Duration) -> Vector {
        let by_travel = (total - self.start).length().0 / self.catch_up;
        let by_time = now.saturating_sub(self.began).div_duration_f32(LONGEST);
        self.share = self.share.min((1.0 - by_time.max(by_travel)).max(0.0));
        self.latest = (total, now);
        total - self.start * self.share
    }

    pub fn total(&self) -> Vector {
        self.latest.0
    }

    /// When more is to be shown, unless the fingers move first.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        (self.share > 0.0).then(|| self.latest.1.saturating_add(TICK))
    }

    /// The fingers have lifted, so the rest is shown at once.
    pub fn end(&mut self) {
        self.share = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_start_is_made_up_for_soon_and_without_a_leap() {
        let shown = |steps: [(f32, u64); 4]| {
            let mut lag = Lag::new(Vector::new(25.0, 0.0), 20.0, Duration::ZERO);
            steps.map(|(x, ms)| lag.shown(Vector::new(x, 0.0), Duration::from_millis(ms)).x)
        };
        assert_eq!(shown([(25.0, 0), (35.0, 10), (45.0, 20), (30.0, 30)]), [0.0, 22.5, 45.0, 30.0]);
        assert_eq!(shown([(25.0, 0), (25.0, 50), (25.0, 100), (25.0, 200)]), [0.0, 6.25, 12.5, 25.0]);
    }
}
