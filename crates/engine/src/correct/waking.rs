//! How much a dark screen's `wake` swallows: one hand and a moment after it, and then nothing until it has been lit.

use std::time::Duration;

/// A finger that bounces, or taps twice, is back within this time.
const AFTERMATH: Duration = Duration::from_millis(200);
/// A finger that comes later is of another hand. The first may have stuck.
const LONGEST_LANDING: Duration = Duration::from_secs(1);
/// Nothing tells when a screen comes on, so it is looked at this often after a waking, so many times.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);
const LOOKS: u8 = 5;

#[derive(Default)]
pub struct Waking {
    /// The screen has been woken, and has not been seen lit since.
    is_spent: bool,
    /// The hand takes further fingers until then.
    landing_until: Duration,
    aftermath_until: Duration,
    looks_left: u8,
    next_look: Duration,
}

impl Waking {
    pub fn is_armed(&self) -> bool {
        !self.is_spent
    }

    pub fn begin(&mut self, now: Duration) {
        *self = Self {
            is_spent: true,
            landing_until: now.saturating_add(LONGEST_LANDING),
            aftermath_until: now,
            looks_left: LOOKS,
            next_look: now.saturating_add(BETWEEN_LOOKS),
        };
    }

    pub fn takes_fingers(&self, now: Duration) -> bool {
        now < self.landing_until
    }

    pub fn swallows(&self, now: Duration) -> bool {
        now < self.landing_until.max(self.aftermath_until)
    }

    pub fn note_last_lift(&mut self, now: Duration) {
        (self.landing_until, self.aftermath_until) = (now, now.saturating_add(AFTERMATH));
    }

    pub fn note_light(&mut self) {
        (self.is_spent, self.looks_left) = (false, 0);
    }

    pub fn deadline(&self) -> Option<Duration> {
        (self.looks_left > 0).then_some(self.next_look)
    }

    pub fn advance(&mut self, now: Duration) {
        if self.deadline().is_some_and(|due| due <= now) {
            (self.looks_left, self.next_look) = (self.looks_left - 1, now.saturating_add(BETWEEN_LOOKS));
        }
    }
}
