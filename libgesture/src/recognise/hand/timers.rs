//! The moments that a hand waits for.

use std::time::Duration;

/// In the order in which they are served when due together.
#[derive(Clone, Copy, Debug)]
pub enum Timer {
    /// The last finger lifted and did not come back.
    Gone,
    /// No second frame came, so the fingers landed at rest.
    Arrived,
    /// It is known whether the fingers landed on the move.
    Entered,
    /// No more fingers are expected.
    Counted,
    /// Too long for a tap.
    TapOver,
    /// Long enough for a hold.
    Held,
    /// Some fingers lifted and the others stayed.
    Fewer,
    /// A finger tapped beside others, and they stayed.
    TipTapped,
}

const ALL: [Timer; 8] = [
    Timer::Gone,
    Timer::Arrived,
    Timer::Entered,
    Timer::Counted,
    Timer::TapOver,
    Timer::Held,
    Timer::Fewer,
    Timer::TipTapped,
];

#[derive(Debug, Default)]
pub struct Timers {
    due: [Option<Duration>; ALL.len()],
    earliest: Option<Duration>,
}

impl Timers {
    pub fn get(&self, timer: Timer) -> Option<Duration> {
        self.due[timer as usize]
    }

    pub fn set(&mut self, timer: Timer, due: Option<Duration>) {
        self.due[timer as usize] = due;
        // While no finger is down, only their return or their staying away matters.
        self.earliest = self.get(Timer::Gone).or_else(|| self.due.iter().flatten().min().copied());
    }

    /// A timer that is not running stays so.
    pub fn postpone(&mut self, timer: Timer, until: Duration) {
        self.set(timer, self.get(timer).map(|due| due.max(until)));
    }

    pub fn earliest(&self) -> Option<Duration> {
        self.earliest
    }

    pub fn take_due(&mut self, now: Duration) -> Option<Timer> {
        let earliest = self.earliest.filter(|&earliest| earliest <= now)?;
        let timer = ALL.into_iter().find(|&timer| self.get(timer) == Some(earliest))?;
        self.set(timer, None);
        Some(timer)
    }
}
