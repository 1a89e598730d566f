//! Keeps what a touchpad's late frames mean to libinput.
//!
//! libinput tells a tap from a rest, and a tap-and-drag from two touches, by timers. They run from a frame's stamp, on
//! the real clock. So a tap that comes late with its own stamp is over before its lift is read, and a rest that is
//! replayed quickly is a tap.

use std::time::Duration;

/// Fingers that stay longer than this after their number has changed are no tap to libinput.
pub const TAP_TIMEOUT: Duration = Duration::from_millis(180);
/// Longer than every timer of libinput's that follows a change in the number of fingers.
pub const PAST_EVERY_TIMEOUT: Duration = Duration::from_millis(230);

/// A frame that changes the number of fingers that the desktop has.
#[derive(Clone, Copy, Default)]
pub struct Recount {
    pub time: Duration,
    /// None of its fingers has moved too far for a tap.
    pub is_still: bool,
    pub leaves_none: bool,
}

#[derive(Default)]
pub struct PadClock {
    last: Recount,
    last_written: Duration,
    /// Frames take the time at which they are written, until they have caught up.
    restamps: bool,
}

impl PadClock {
    /// When the frame may be written, so that a pause which outlasted a timer still does.
    pub fn turn_of(&self, recount: Recount) -> Duration {
        let pause = recount.time.saturating_sub(self.last.time);
        let is_timed = if self.last.leaves_none { self.last.is_still } else { recount.is_still };
        if is_timed && pause >= TAP_TIMEOUT {
            self.last_written.saturating_add(pause.min(PAST_EVERY_TIMEOUT))
        } else {
            Duration::ZERO
        }
    }

    /// `following` is the time of the next such frame, if that is waiting already.
    pub fn note(&mut self, recount: Recount, following: Option<Duration>, now: Duration) {
        let (lateness, pause) =
            (now.saturating_sub(recount.time), following.map(|time| time.saturating_sub(recount.time)));
        let would_time_out =
            |pause: Duration| pause < PAST_EVERY_TIMEOUT && lateness.saturating_add(pause) > TAP_TIMEOUT;
        self.restamps |= recount.is_still && pause.is_some_and(would_time_out);
        (self.last, self.last_written) = (recount, now);
    }

    pub fn stamp(&mut self, time: Duration, now: Duration) -> Duration {
        self.restamps &= time < now;
        if self.restamps { now } else { time }
    }

    /// From when the fingers that the desktop has can lift without making a tap.
    pub fn past_tapping(&self) -> Duration {
        self.last_written.saturating_add(PAST_EVERY_TIMEOUT)
    }
}
