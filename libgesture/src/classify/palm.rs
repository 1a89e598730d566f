//! Palms: by the device's word, by size and pressure, and by how they come where the device measures neither.

use super::departed::Departure;
use super::track::{Track, is_within};
use super::{Class, Reason, Scene, resting};
use crate::units::greater;
use crate::{Contact, Mm, Pressure, Size};
use std::time::Duration;

/// Nobody taps twice this quickly, from one landing to the next.
const FLICKER: Duration = Duration::from_millis(100);
/// A finger may bounce once as it lands.
const FLICKERS_OF_A_PALM: u8 = 2;
/// What lands this near a palm is more of the same hand.
const PALM_REACH: Mm = Mm(20.0);
/// A finger that a device loses for a frame comes back this near.
const SAME_SPOT: Mm = Mm(2.0);
/// A finger that holds on a touchpad keeps within this. A palm that hovers there does not.
const STEADY_ON_PAD: Mm = Mm(1.0);
/// The pieces of a palm lie nearer to each other than fingers that tap.
const PIECES_APART: Mm = Mm(15.0);
/// The heel of a hand lies at least this far from the fingers.
const HEEL_AWAY: Mm = Mm(45.0);
/// The cosine of 30°. Fingers that head more nearly for a still contact, or away from it, are pinching.
const PINCHING: f32 = 0.87;
/// Further than any thumb from the fingers that pinch with it on a touchpad.
const BEYOND_PINCHING: Mm = Mm(75.0);

/// A palm often lands small and light, so every frame is measured.
#[inline]
pub(super) fn measure(track: &mut Track, contact: &Contact, too_heavy: Pressure) {
    // In a contact's first frame, some pads repeat the pressure of another contact.
    if track.came_from.is_some() && !track.merged {
        track.peak_pressure.0 = greater(track.peak_pressure.0, contact.pressure.0);
    }
    track.reason = match track.reason {
        reason if reason.is_final() => reason,
        _ if contact.palm => Reason::MarkedByDevice,
        _ if track.peak_pressure >= too_heavy => Reason::TooHeavy,
        reason => reason,
    };
}

/// Whether a place is on the strip of a touchpad that typing hands brush: its sides, and beyond its top or bottom.
#[inline]
pub(super) fn is_on_rim(track: &Track, scene: &Scene) -> bool {
    let (at, rim) = (track.position, scene.thresholds.rim.0);
    let Size { width, height } = scene.surface.size;
    !scene.surface.direct && rim > 0.0 && !((rim..=width - rim).contains(&at.x) && (0.0..=height).contains(&at.y))
}

/// How many contacts have come and gone at a place in quick succession, if one lands where `before` was.
pub(super) fn flickers_after(before: &Departure, new: &Track, scene: &Scene) -> u8 {
    let is_lost_finger = before.track.is_finger()
        && is_within(before.track.position, new.position, SAME_SPOT)
        && (scene.surface.direct || !before.track.has_gone(STEADY_ON_PAD));
    let quick = scene.now.saturating_sub(before.track.landed) < FLICKER || before.is_dropout(scene) && !is_lost_finger;
    // Some screens lose a moving finger again and again, and find it further on.
    let has_moved_on = scene.surface.direct && !is_within(before.track.origin, new.position, SAME_SPOT);
    if quick && !has_moved_on { before.track.flickers.saturating_add(1) } else { 0 }
}

/// On a touchpad, what flickers is a hovering palm. On a screen it says nothing about the contacts around it.
pub(super) fn by_flicker(new: &Track, scene: &Scene) -> Option<Reason> {
    let reason = if scene.surface.direct { Reason::Flickers } else { Reason::Fragment };
    (new.flickers >= FLICKERS_OF_A_PALM && !new.proven).then_some(reason)
}

/// Whether it is one of two pieces of a heel, which has come down on a touchpad well below the fingers.
pub(super) fn is_piece_of_heel(track: &Track, all: &[Track], scene: &Scene) -> bool {
    let is_low = |piece: &Track| piece.position.y > scene.surface.size.height / 2.0;
    if scene.surface.direct || scene.surface.bounding_box_only || track.reason != Reason::Ordinary || !is_low(track) {
        return false;
    }
    let others = all.iter().filter(|other| other.serial != track.serial && other.is_finger());
    let is_piece = |other: &Track| other.is_near(track, PIECES_APART) && resting::landed_together(track, other, scene);
    let mut fingers = others.clone().filter(|other| !is_piece(other)).peekable();
    !track.has_gone(scene.thresholds.drag)
        && others.clone().any(is_piece)
        && fingers.peek().is_some()
        && fingers
            .all(|finger| !finger.is_near(track, HEEL_AWAY) && finger.position.y < track.position.y - PALM_REACH.0)
}

/// Whether a finger is far from a still contact, and moves without regard to it.
pub(super) fn is_passed_by(still: &Track, finger: &Track) -> bool {
    let (heading, towards) = (finger.position - finger.origin, still.position - finger.origin);
    let may_pinch = heading.dot(towards).abs() >= PINCHING * heading.length().0 * towards.length().0;
    towards.length() > if may_pinch { BEYOND_PINCHING } else { HEEL_AWAY }
}

fn is_palm(track: &Track) -> bool {
    track.reason.class() == Class::Palm && track.reason != Reason::OnRim
}

/// Whether a contact that lands is a piece of a palm. On a semi-MT pad, a palm alone can come as two.
pub(super) fn is_fragment(
    new: &Track,
    before: Option<&Departure>,
    others: &[Track],
    unplaced: u8,
    scene: &Scene,
) -> bool {
    let reaches = |palm: &Track| scene.surface.bounding_box_only && unplaced == 0 || palm.is_near(new, PALM_REACH);
    before.is_some_and(|before| is_palm(&before.track))
        || others.iter().any(|other| !other.arriving && is_palm(other) && reaches(other))
}

/// Whether a contact that was taken for a palm by its place is still in such a place, however it has moved.
pub(super) fn stays_a_palm(track: &Track, others: &[Track], scene: &Scene) -> bool {
    let moves_with =
        |other: &Track| is_palm(other) && other.reason.is_final() && other.is_near(track, Mm(2.0 * PALM_REACH.0));
    match track.reason {
        Reason::OnRim => track.keeps_to_rim || is_on_rim(track, scene),
        Reason::Fragment => others.iter().any(moves_with),
        _ => false,
    }
}
