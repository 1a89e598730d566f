//! systemd's watchdog, and waking from suspend.

use calloop::generic::{Generic, NoIoDrop};
use calloop::{Interest, LoopHandle, Mode, PostAction};
use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{self, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};
use nix::time::{ClockId, clock_gettime};
use sd_notify::NotifyState;
use std::time::Duration;

/// Less than this is the time between reading the two clocks.
const SHORTEST_SLEEP: Duration = Duration::from_millis(200);

/// systemd's clock runs on while the machine writes and reads its memory for hibernation, and we are frozen.
const LIMIT_AROUND_SLEEP: Duration = Duration::from_secs(3600);
/// A sleep that has not ended after this many feedings never began.
const FEEDINGS_AROUND_SLEEP: u32 = 12;

#[derive(Default)]
pub struct Watchdog {
    is_going_to_sleep: bool,
    /// While the limit is lengthened.
    feedings_left: Option<u32>,
}

impl Watchdog {
    pub fn set_going_to_sleep(&mut self, is_going_to_sleep: bool) {
        if self.is_going_to_sleep != is_going_to_sleep {
            self.is_going_to_sleep = is_going_to_sleep;
            self.set_lengthened(is_going_to_sleep);
        }
    }

    pub fn feed(&mut self) {
        // If this fails, systemd restarts us, which is all that could be done about it.
        let _ = sd_notify::notify(&[NotifyState::Watchdog]);
        match &mut self.feedings_left {
            Some(0) => self.set_lengthened(false),
            Some(left) => *left -= 1,
            None => {}
        }
    }

    fn set_lengthened(&mut self, lengthened: bool) {
        self.feedings_left = lengthened.then_some(FEEDINGS_AROUND_SLEEP);
        if let Some(usual) = sd_notify::watchdog_enabled() {
            let limit = if lengthened { LIMIT_AROUND_SLEEP } else { usual };
            let _ = sd_notify::notify(&[NotifyState::WatchdogUsec(limit.as_micros().try_into().unwrap_or(u32::MAX))]);
        }
    }
}

/// The watchdog is fed from the main loop, so a loop that hangs while it holds a grab is killed.
pub fn announce_ready<T: 'static>(events: &LoopHandle<'static, T>, feed: fn(&mut T)) -> anyhow::Result<()> {
    sd_notify::notify(&[NotifyState::Ready])?;
    let Some(limit) = sd_notify::watchdog_enabled() else { return Ok(()) };
    let timer = new_timer(timerfd::ClockId::CLOCK_MONOTONIC)?;
    timer.set(Expiration::Interval((limit / 2).into()), TimerSetTimeFlags::empty())?;
    let feed = move |_, timer: &mut NoIoDrop<TimerFd>, owner: &mut T| {
        acknowledge(timer);
        feed(owner);
        Ok(PostAction::Continue)
    };
    events.insert_source(Generic::new(timer, Interest::READ, Mode::Level), feed).map_err(|error| error.error)?;
    Ok(())
}

fn new_timer(clock: timerfd::ClockId) -> nix::Result<TimerFd> {
    TimerFd::new(clock, TimerFlags::TFD_NONBLOCK | TimerFlags::TFD_CLOEXEC)
}

/// Clears an expiry, or a cancellation, which shows as an error.
fn acknowledge(timer: &TimerFd) {
    let _ = nix::unistd::read(timer, &mut [0; 8]);
}

fn time_asleep() -> Duration {
    clock_gettime(ClockId::CLOCK_BOOTTIME).map(Duration::from).unwrap_or_default().saturating_sub(crate::devices::now())
}

/// The kernel cancels a wall-clock timer when the machine resumes, which tells us without logind and without polling.
pub fn watch_for_resume<T: 'static>(events: &LoopHandle<'static, T>, on_resume: fn(&mut T)) -> anyhow::Result<()> {
    let arm = |timer: &TimerFd| {
        let far_off = clock_gettime(ClockId::CLOCK_REALTIME)? + TimeSpec::new(100_000_000, 0);
        timer.set(
            Expiration::OneShot(far_off),
            TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET,
        )
    };
    let timer = new_timer(timerfd::ClockId::CLOCK_REALTIME)?;
    let mut asleep = time_asleep();
    arm(&timer)?;
    let on_clock_change = move |_, timer: &mut NoIoDrop<TimerFd>, owner: &mut T| {
        acknowledge(timer);
        let before = asleep;
        asleep = time_asleep();
        if asleep > before + SHORTEST_SLEEP {
            on_resume(owner);
        }
        Ok(if matches!(arm(timer), Ok(()) | Err(nix::Error::ECANCELED)) {
            PostAction::Continue
        } else {
            PostAction::Remove
        })
    };
    events
        .insert_source(Generic::new(timer, Interest::READ, Mode::Level), on_clock_change)
        .map_err(|error| error.error)?;
    Ok(())
}
