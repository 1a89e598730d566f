//! Stale contacts: whatever has been lying on the surface has no hold on the fingers that land next.
//!
//! This is how recognition fails open. A thumb that holds a tablet, a drop of water and a finger that stays after its
//! gesture are all set aside as the next finger lands, so that finger begins a hand of its own. Like every contact that
//! is set aside, a stale one is a finger again once it moves.

use super::track::Track;
use super::{Reason, Scene, resting};
use crate::Mm;
use std::time::Duration;

/// Nobody waits this long in the middle of a gesture.
const STUCK_AFTER: Duration = Duration::from_secs(3);
/// From a still thumb to the finger that pinches with it.
const PINCH_REACH: Mm = Mm(100.0);
/// A thumb that holds a screen reaches this many times as far in as a grip, and at most this share of the screen.
const HOLDING_DEPTH: f32 = 3.0;
const HOLDING_SHARE: f32 = 0.2;

/// Why a finger can have no part in anything new, wherever that lands.
pub(super) fn for_good(track: &Track, scene: &Scene) -> Option<Reason> {
    let is_still = scene.now.saturating_sub(track.still_since) >= scene.thresholds.landing;
    if scene.now.saturating_sub(track.settled_since) >= STUCK_AFTER.max(scene.thresholds.hold_on(scene.surface) * 2) {
        Some(Reason::LongStill)
    } else {
        (track.is_spent && is_still).then_some(Reason::LeftOver)
    }
}

/// What a finger turns out to be when others land, if it has been lying there.
pub(super) fn when_fingers_land(track: &Track, all: &[Track], scene: &Scene) -> Option<Reason> {
    let is_in_the_way = newcomers(all).any(|new| scene.may_be_one_hand(track, new));
    let age = scene.now.saturating_sub(track.landed);
    if !track.is_finger() || track.arriving || age <= scene.thresholds.landing {
        return None;
    }
    let stale = if is_in_the_way { for_good(track, scene) } else { None };
    if stale.is_some() || track.follows_tap {
        return stale;
    }
    let is_alone = !resting::has_neighbour(track, all, scene);
    let is_in_place = scene.now.saturating_sub(track.still_since) >= scene.thresholds.landing / 2
        && !track.has_gone(scene.thresholds.swipe);
    let has_rested = match scene.surface.direct {
        true => is_in_the_way && has_lain_on_screen(track, scene) && !is_joined_by_newcomers(track, all, scene),
        false => is_alone && resting::has_lain_on_pad(track, scene),
    };
    let by_place = if is_alone && is_in_place { resting::by_place(track, scene) } else { None };
    by_place.or(has_rested.then_some(Reason::RestedBeforeFingers))
}

fn newcomers(all: &[Track]) -> impl Iterator<Item = &Track> + Clone {
    all.iter().filter(|new| new.arriving && new.is_finger() && !new.may_tip_tap)
}

/// A holding thumb creeps, so it need not be quite still if it has never travelled.
fn has_lain_on_screen(track: &Track, scene: &Scene) -> bool {
    let since = if track.has_gone(scene.thresholds.swipe) { track.still_since } else { track.landed };
    scene.now.saturating_sub(since) >= scene.thresholds.rest
}

/// Whether fingers have come to work with it: close to it or to those that it landed with, or one to pinch with it.
fn is_joined_by_newcomers(track: &Track, all: &[Track], scene: &Scene) -> bool {
    let hand = all.iter().filter(|other| other.is_finger() && scene.may_be_one_hand(track, other));
    let is_companion = |other: &&Track| resting::landed_together(track, other, scene) && !may_hold_screen(other, scene);
    let is_close = |to: &Track| newcomers(all).any(|new| new.is_near(to, resting::NEIGHBOURS));
    let anchors_pinch = hand.clone().count() == 2
        && !may_hold_screen(track, scene)
        && newcomers(all).any(|new| new.is_near(track, PINCH_REACH));
    anchors_pinch || is_close(track) || hand.filter(is_companion).any(is_close)
}

fn may_hold_screen(track: &Track, scene: &Scene) -> bool {
    let (size, grip) = (scene.surface.size, scene.thresholds.grip.0);
    let depth = (grip * HOLDING_DEPTH).min(size.width.min(size.height) * HOLDING_SHARE).max(grip);
    resting::depth_inside_border(track.position, size) < Mm(depth)
}
