//! Waiting until the guest has nothing else to do.

use std::time::{Duration, Instant};

pub fn await_rest() {
    const LOOK: Duration = Duration::from_millis(150);
    /// Some desktops never rest while they show something that moves.
    const LONGEST: Duration = Duration::from_secs(10);
    let idle_time = || {
        let uptime = std::fs::read_to_string("/proc/uptime").unwrap();
        Duration::from_secs_f32(uptime.split_whitespace().nth(1).unwrap().parse().unwrap())
    };
    let began = Instant::now();
    while began.elapsed() < LONGEST {
        let (before, since) = (idle_time(), Instant::now());
        std::thread::sleep(LOOK);
        if idle_time().saturating_sub(before) >= since.elapsed() * 2 / 3 {
            return;
        }
    }
}
