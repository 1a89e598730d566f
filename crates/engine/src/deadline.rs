//! Deadlines, of which there may be none.

use std::time::Duration;

/// Deadlines are gathered twice a frame. A chain of iterators would cost more.
#[inline(always)]
pub fn earlier(one: Option<Duration>, other: Option<Duration>) -> Option<Duration> {
    match (one, other) {
        (_, None) => one,
        (None, _) => other,
        (Some(one), Some(other)) => Some(one.min(other)),
    }
}
