//! Tells by the real clock whether an action is late.

use config::Plain;
use nix::time::ClockId;
use protocol::LATEST_ACTION;
use std::time::Duration;

/// When the fingers caused something, on the monotonic clock. Without a time it is never late.
#[derive(Clone, Copy, Default)]
pub struct FiredAt(pub Option<Duration>);

impl FiredAt {
    pub fn is_late(self) -> bool {
        self.0.is_some_and(|fired_at| protocol::is_late(fired_at, now()))
    }
}

pub fn now() -> Duration {
    ClockId::CLOCK_MONOTONIC.now().map(Duration::from).unwrap_or_default()
}

pub fn report_dropped(name: &str) {
    tracing::warn!("\"{}\" is dropped, because it is over {LATEST_ACTION:?} late", Plain(name));
}
