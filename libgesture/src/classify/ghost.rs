//! Ghosts: a contact, or a pad's count of one, that comes beside busy fingers is believed only once it has lasted.
//! Beside fingers that are moving it must move too, or else it is a stray.

use super::track::Track;
use super::{Reason, Scene};
use crate::Mm;
use std::time::Duration;

/// How many fingers there have just been, so that one that drops out and returns is not taken for a further one.
#[derive(Debug, Default)]
pub(super) struct Headcount {
    believed: usize,
    /// The count before fingers last lifted, and until when they may return.
    before_lift: (usize, Duration),
    /// The fingers without a position that are believed.
    unplaced: u8,
    /// When the pad's count of further ones will be.
    unplaced_due: Option<Duration>,
}

/// While fingers are landing, or could still be a tap, every contact counts at once.
fn is_busy(finger: &Track, scene: &Scene) -> bool {
    let (age, thresholds) = (scene.now.saturating_sub(finger.landed), scene.thresholds);
    finger.is_finger()
        && !finger.arriving
        && age > thresholds.landing
        && (age > thresholds.tap || finger.has_gone(thresholds.drag))
}

/// Beside a gesture that is well under way, a further contact must last this many times as long.
const PATIENCE_UNDER_WAY: u32 = 3;

/// Whether at least two fingers have gone so far. One alone may be beginning a pinch around a late, still thumb.
fn have_several_gone(fingers: impl Iterator<Item = Track>, distance: Mm) -> bool {
    fingers.filter(|finger| finger.is_finger() && finger.has_gone(distance)).count() > 1
}

fn trial_length(fingers: impl Iterator<Item = Track>, scene: &Scene) -> Duration {
    scene.thresholds.ghost * if have_several_gone(fingers, scene.thresholds.swipe) { PATIENCE_UNDER_WAY } else { 1 }
}

fn beside<'a>(track: &'a Track, all: &'a [Track], scene: &'a Scene) -> impl Iterator<Item = Track> {
    all.iter().filter(|other| other.zone == track.zone && scene.may_be_one_hand(track, other)).copied()
}

/// When a ghost's class may change without a frame.
pub(super) fn due(track: &Track, all: &[Track], scene: &Scene) -> Option<Duration> {
    let wait = match track.reason {
        Reason::TooBrief => scene.thresholds.ghost,
        Reason::Stray if track.has_gone(scene.thresholds.drag) => trial_length(beside(track, all, scene), scene),
        _ => return None,
    };
    Some(track.landed.saturating_add(wait))
}

/// What a ghost has turned out to be by now.
#[inline]
pub(super) fn verdict(track: &Track, all: &[Track], scene: &Scene) -> Option<Reason> {
    if due(track, all, scene)? > scene.now {
        return None;
    }
    let has_lasted = scene.now >= track.landed.saturating_add(trial_length(beside(track, all, scene), scene));
    let goes_along = track.has_gone(scene.thresholds.drag) && has_lasted;
    let are_under_way = have_several_gone(beside(track, all, scene), scene.thresholds.drag);
    Some(if goes_along || !are_under_way || scene.thresholds.ghost.is_zero() {
        Reason::Ordinary
    } else {
        Reason::Stray
    })
}

impl Headcount {
    pub fn unplaced(&self) -> u8 {
        self.unplaced
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.unplaced_due
    }

    /// Marks the arrivals that are not believed yet, and decides how many of the unplaced fingers are.
    pub fn count(&mut self, tracks: &mut [Track], unplaced: u8, scene: &Scene) {
        let (before_lift, until) = self.before_lift;
        let expected = self.believed.max(if scene.now <= until { before_lift } else { 0 });
        let fingers = |tracks: &[Track]| tracks.iter().filter(|track| track.is_finger()).count();
        if fingers(tracks) > expected {
            for index in 0..tracks.len() {
                let new = &tracks[index];
                let beside_busy = |other: &Track| {
                    is_busy(other, scene) && other.zone == new.zone && scene.may_be_one_hand(new, other)
                };
                if new.arriving && new.is_finger() && !new.may_tip_tap && tracks.iter().any(beside_busy) {
                    tracks[index].reason = Reason::TooBrief;
                }
            }
        }
        let placed = fingers(tracks);
        let room = u8::try_from(expected.saturating_sub(placed)).unwrap_or(u8::MAX).max(self.unplaced.min(unplaced));
        let doubted = unplaced > room && tracks.iter().any(|track| is_busy(track, scene));
        let due =
            self.unplaced_due.unwrap_or_else(|| scene.now.saturating_add(trial_length(tracks.iter().copied(), scene)));
        self.unplaced_due = (doubted && due > scene.now).then_some(due);
        self.unplaced = if self.unplaced_due.is_some() { room } else { unplaced };
        let believed = placed + usize::from(self.unplaced);
        if believed < self.believed {
            self.before_lift = (expected, scene.now.saturating_add(scene.thresholds.landing));
        }
        self.believed = believed;
    }
}
