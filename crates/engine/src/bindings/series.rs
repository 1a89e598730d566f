//! The latest taps, for the bindings with `count` or `areas`.

use config::{Trigger, area};
use libgesture::{Event, Outlook, Size};
use std::time::Duration;

/// From one tap's lift to the next one's landing. A customer who presses a button again and again is slower.
const PAUSE_IN_ONE_PLACE: Duration = Duration::from_secs(1);
const PAUSE_BETWEEN_PLACES: Duration = Duration::from_secs(2);
/// The config allows no longer series.
const MOST_TAPS: usize = 20;

#[derive(Default)]
pub struct RecentTaps(Vec<Event>);

impl RecentTaps {
    pub fn note(&mut self, tap: &Event) {
        self.0.retain(|earlier| earlier.hand != tap.hand);
        self.0.drain(..self.0.len().saturating_sub(MOST_TAPS));
        self.0.push(*tap);
    }

    /// Those that have fired a binding count for no other.
    pub fn forget(&mut self) {
        self.0.clear();
    }

    /// Whether this hand would make the last tap of the trigger's series.
    #[inline]
    pub fn lead_up_to(&self, trigger: &Trigger, hand: &Outlook, size: Size) -> bool {
        let mut earlier = self.0.iter().rev().filter(|tap| tap.hand != hand.hand);
        let (mut next_time, mut next_area) = (hand.time, trigger.area);
        trigger.earlier_taps.iter().rev().all(|&area| {
            let pause = if area == next_area { PAUSE_IN_ONE_PLACE } else { PAUSE_BETWEEN_PLACES };
            let Some(tap) = earlier.next() else { return false };
            let is_in_time = next_time.saturating_sub(tap.time) <= pause;
            (next_time, next_area) = (tap.time, area);
            is_in_time
                && (tap.surface, tap.fingers) == (hand.surface, hand.fingers)
                && area::contains(area, size, tap.centroid)
        })
    }
}
