//! A contact that lands as the tap of a tip-tap would: beside fingers that rest, and level with them.
//!
//! It counts at once, however brief, and does not make thumbs of the resting fingers.

use super::track::Track;
use super::{Scene, resting, stale};
use crate::Mm;

/// From the nearest resting finger. Typing thumbs are further apart.
const REACH: Mm = Mm(45.0);
/// Two fingers cannot be nearer. What lands there is the resting finger, seen twice.
const NEAREST: Mm = Mm(8.0);
/// A thumb rests further below a finger than this many times its distance to the side.
const STEEPEST: f32 = 1.2;

pub(super) fn begins_with(new: &Track, all: &[Track], scene: &Scene) -> bool {
    let others = all.iter().filter(|other| other.serial != new.serial && other.is_finger());
    let hand = others.filter(|other| scene.may_be_one_hand(new, other));
    let rests = |finger: &Track| {
        scene.now.saturating_sub(finger.still_since) >= scene.thresholds.landing
            && !resting::may_be_thumb(finger, scene)
            // A pointer's finger may rest for as long as it likes, and a tap beside it is no plain tap to the desktop.
            && !(scene.surface.direct && stale::for_good(finger, scene).is_some())
    };
    let is_beside = |finger: &Track| {
        let away = new.position - finger.position;
        new.is_near(finger, REACH) && away.y.abs() <= away.x.abs() * STEEPEST
    };
    u8::try_from(hand.clone().count() + 1).is_ok_and(|count| scene.tip_taps.contains(&count))
        && hand.clone().all(|finger| rests(finger) && !new.is_near(finger, NEAREST))
        && hand.clone().any(is_beside)
        && !resting::may_be_thumb(new, scene)
}
