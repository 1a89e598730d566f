//! Thumbs that rest on a touchpad or hold a touchscreen, and how they become fingers again.
//!
//! A resting thumb is the same contact as the still thumb of a pinch. What tells them apart is company: the thumb of a
//! pinch lands with its fingers, and a resting one lands alone.

use super::track::{Track, is_within};
use super::{Reason, Scene, palm};
use crate::{Mm, Point, Size};
use std::time::Duration;

/// Fingers of one hand that work together lie within this distance of the next.
pub(super) const NEIGHBOURS: Mm = Mm(30.0);
/// The same for fingers that also land together, which may be spread.
const SPREAD_NEIGHBOURS: Mm = Mm(45.0);
/// A resting thumb creeps no faster than this.
const DRIFT_MM_PER_S: f32 = 6.0;
/// However slowly it goes, a contact that has gone this many times the joining distance is not resting.
const JOINS_HOWEVER_SLOW: f32 = 2.5;
/// Fingers that are well under way have shown what they mean, so joining them takes this many times the distance.
const JOINS_LATE: f32 = 2.0;
/// Two fingers that have gone this far have left behind a thumb that has gone less than half as far.
const LEFT_BEHIND: Mm = Mm(3.0);

#[inline]
pub(super) fn depth_inside_border(at: Point, size: Size) -> Mm {
    Mm(at.x.min(at.y).min(size.width - at.x).min(size.height - at.y).max(0.0))
}

/// What a contact would be if it rested where it landed.
#[inline]
pub(super) fn by_place(track: &Track, scene: &Scene) -> Option<Reason> {
    let (at, size) = (track.origin, scene.surface.size);
    let (distance, zone, reason) = if scene.surface.direct {
        (depth_inside_border(at, size).0, scene.thresholds.grip, Reason::RestsAtBorder)
    } else {
        (size.height - at.y, scene.thresholds.thumb, Reason::RestsAtBottom)
    };
    (distance.max(0.0) < zone.0).then_some(reason)
}

/// Whether it lies where thumbs rest, and has not come there as a finger.
pub(super) fn may_be_thumb(track: &Track, scene: &Scene) -> bool {
    by_place(track, scene).is_some() && !track.has_gone(scene.thresholds.swipe)
}

pub(super) fn landed_together(one: &Track, other: &Track, scene: &Scene) -> bool {
    one.landed.abs_diff(other.landed) <= scene.thresholds.landing
}

fn other_fingers<'a>(track: &'a Track, all: &'a [Track]) -> impl Iterator<Item = &'a Track> + Clone {
    all.iter().filter(|other| other.serial != track.serial && other.is_finger())
}

/// Whether a finger works together with this contact. Several fingers along a screen's border are all a grip.
pub(super) fn has_neighbour(track: &Track, all: &[Track], scene: &Scene) -> bool {
    other_fingers(track, all).filter(|other| !scene.surface.direct || by_place(other, scene).is_none()).any(|other| {
        track.is_near(other, NEIGHBOURS) || landed_together(track, other, scene) && scene.may_be_one_hand(track, other)
    })
}

/// When a lone finger will have lain in a resting place for long enough, and what it is then.
#[inline]
pub(super) fn due(track: &Track, all: &[Track], last_lift: Duration, scene: &Scene) -> Option<(Duration, Reason)> {
    let thresholds = scene.thresholds;
    if track.reason != Reason::Ordinary || track.follows_tap || track.has_gone(thresholds.slop) {
        return None;
    }
    let reason = by_place(track, scene)?;
    if has_neighbour(track, all, scene) {
        return None;
    }
    // A tap there must have time to end, and a hold must not come first.
    let hold = thresholds.hold_on(scene.surface);
    let rested = track.still_since.max(last_lift).saturating_add(thresholds.rest.max(thresholds.tap).min(hold));
    Some((if last_lift > track.landed { rested } else { rested.min(track.landed.saturating_add(hold)) }, reason))
}

/// What a contact is that lands in a resting place, apart from fingers that are at work already.
pub(super) fn beside_busy_fingers(new: &Track, all: &[Track], scene: &Scene) -> Option<Reason> {
    let mut busy = other_fingers(new, all)
        .filter(|other| !landed_together(new, other, scene) && scene.may_be_one_hand(new, other))
        .peekable();
    let reason = by_place(new, scene)?;
    (busy.peek().is_some() && !busy.any(|other| new.is_near(other, NEIGHBOURS))).then_some(reason)
}

/// Whether a contact that was set aside for its place has turned out to be landing with a hand.
pub(super) fn lands_with_fingers(track: &Track, all: &[Track], scene: &Scene) -> bool {
    let vouches = |other: &Track| other.is_finger() || other.reason == Reason::RestsAtBottom;
    track.reason.is_by_place()
        && scene.now.saturating_sub(track.landed) <= scene.thresholds.landing
        && all
            .iter()
            .filter(|other| other.serial != track.serial && vouches(other))
            .any(|other| landed_together(track, other, scene) && track.is_near(other, SPREAD_NEIGHBOURS))
}

pub(super) fn has_lain_on_pad(track: &Track, scene: &Scene) -> bool {
    !scene.surface.direct && scene.now.saturating_sub(track.still_since) >= scene.thresholds.rest / 2
}

/// What a contact is that came down on a touchpad with fingers, if it has stayed behind as they move.
#[inline]
pub(super) fn left_behind(track: &Track, all: &[Track], unplaced: u8, scene: &Scene) -> Option<Reason> {
    if scene.surface.direct || track.reason != Reason::Ordinary || track.has_gone(Mm(LEFT_BEHIND.0 / 2.0)) {
        return None;
    }
    let mut others = other_fingers(track, all);
    let placed = others.clone().count();
    let count = placed + usize::from(unplaced);
    if placed == 0 || !others.clone().all(|other| other.has_gone(LEFT_BEHIND) && !track.is_near(other, NEIGHBOURS)) {
        None
    } else if count == 2 && by_place(track, scene).is_some() {
        Some(Reason::RestsAtBottom)
    } else {
        let is_palm = count >= 2 && !track.has_size && others.all(|finger| palm::is_passed_by(track, finger));
        is_palm.then_some(Reason::FarAndStill)
    }
}

/// Lets a resting contact drift for a frame.
pub(super) fn drift(track: &mut Track, seconds: f32, scene: &Scene) {
    track.keeps_to_rim |= palm::is_on_rim(track, scene) && track.has_gone(scene.thresholds.swipe);
    let away = track.position - track.resting_place;
    let share = DRIFT_MM_PER_S * seconds.min(0.05) / away.length().0.max(f32::EPSILON);
    track.resting_place = track.resting_place + away * share.min(1.0);
}

/// Whether a contact that was set aside has moved as only a finger does.
pub(super) fn joins_in(track: &Track, all: &[Track], scene: &Scene) -> bool {
    let thresholds = scene.thresholds;
    let late = other_fingers(track, all)
        .any(|other| other.reason == Reason::Ordinary && other.has_gone(Mm(thresholds.swipe.0 * JOINS_LATE)));
    let needed = Mm(thresholds.join.0 * if late { JOINS_LATE } else { 1.0 });
    let moved = !is_within(track.position, track.resting_place, needed)
        || track.has_gone(Mm(thresholds.join.0 * JOINS_HOWEVER_SLOW));
    moved && !palm::stays_a_palm(track, all, scene)
}
