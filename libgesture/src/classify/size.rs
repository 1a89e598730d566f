//! Whether a device's sizes can be believed. Some give fingers of 110 mm, some one constant, and some a wild first frame.

use super::track::Track;
use super::{Reason, Scene};
use crate::Contact;
use std::time::Duration;

/// A size counts once it has outlasted a frame.
const LASTING: Duration = Duration::from_millis(25);
/// A device that has had this many signs of wide fingers for each narrow contact is not measuring fingers.
const MOST_WIDE_TO_NARROW: u32 = 4;
/// How many such signs are overlooked before there has been any narrow contact.
const CREDIT: u32 = 2;

/// The contacts that have lifted. Of the wide ones, those count that behaved as fingers do.
#[derive(Debug, Default)]
pub(super) struct SizeRecord {
    narrow: u32,
    wide: u32,
}

impl SizeRecord {
    pub fn learn_from(&mut self, lifted: &Track, scene: &Scene) {
        if lifted.was_large {
            let signs_of_a_finger = u32::from(lifted.solitary) + u32::from(lifted.has_gone(scene.thresholds.swipe));
            self.wide = self.wide.saturating_add(signs_of_a_finger);
        } else if lifted.large_since.is_none() && scene.now.saturating_sub(lifted.landed) > LASTING {
            self.narrow = self.narrow.saturating_add(1);
        }
    }

    #[inline]
    pub fn measure(&self, track: &mut Track, contact: &Contact, scene: &Scene) {
        let palm = scene.thresholds.palm;
        if contact.size < palm || track.merged {
            track.large_since = None;
        } else if !self.is_believed(scene) || contact.size.0 >= 2.0 * palm.0 && self.has_shown_no_finger(scene) {
            (track.large_since, track.was_large) = (None, true);
        } else if !track.was_large {
            track.large_since.get_or_insert(scene.now);
            // It must not be counted among landing fingers, and nothing is lost if it turns out to be one of them.
            if track.is_finger()
                && !track.solitary
                && scene.now.saturating_sub(track.landed) <= scene.thresholds.landing
            {
                track.reason = Reason::SeemsLarge;
            }
        }
        if track.reason == Reason::SeemsLarge && track.large_since.is_none() {
            (track.reason, track.arriving) = (Reason::Ordinary, true);
        }
    }

    /// When a wide contact will have been so for long enough.
    pub fn due(track: &Track, scene: &Scene) -> Option<Duration> {
        let wait = if scene.thresholds.doubts_sizes() { LASTING } else { Duration::ZERO };
        Some(track.large_since.filter(|_| !track.was_large)?.saturating_add(wait))
    }

    /// Until it has, twice a palm's width is more likely its mistake than a hand.
    fn has_shown_no_finger(&self, scene: &Scene) -> bool {
        self.narrow <= self.wide && scene.thresholds.doubts_sizes()
    }

    fn is_believed(&self, scene: &Scene) -> bool {
        self.wide < self.narrow.saturating_mul(MOST_WIDE_TO_NARROW).saturating_add(CREDIT)
            || !scene.thresholds.doubts_sizes()
    }
}
