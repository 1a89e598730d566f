//! Keeps a device that misbehaves in every frame from filling the log.

use crate::devices;
use std::time::Duration;

const QUIET: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Throttle {
    quiet_until: Duration,
    suppressed: u64,
}

impl Throttle {
    /// Logs at most one warning a minute.
    pub fn warn(&mut self, message: std::fmt::Arguments) {
        let now = devices::now();
        if now < self.quiet_until {
            self.suppressed += 1;
            return;
        }
        match self.suppressed {
            0 => tracing::warn!("{message}"),
            count => tracing::warn!("{message} ({count} more since the last warning)"),
        }
        *self = Self { quiet_until: now + QUIET, suppressed: 0 };
    }
}
