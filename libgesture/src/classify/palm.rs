//! Palms: by the device's word, by size and pressure, and by how they come where the device measures neither.

use super::departed::Departure;
use super::track::Track;
use super::{Class, Reason, Scene};
use crate::units::greater;
use crate::{Contact, Mm, Pressure, Size};
use std::time::Duration;

/// Nobody taps twice this quickly, from one landing to the next.
const FLICKER: Duration = Duration::from_millis(100);
/// A finger may bounce once as it lands.
const FLICKERS_OF_A_PALM: u8 = 2;
/// What lands this near a palm is more of the same hand.
const PALM_REACH: Mm = Mm(20.0);

/// A palm often lands small and light, so every frame is measured.
#[inline]
pub(super) fn measure(track: &mut Track, contact: &Contact, too_heavy: Pressure, scene: &Scene) {
    // In a contact's first frame, some pads repeat the pressure of another contact.
    if track.came_from.is_some() && !track.merged {
        track.peak_pressure.0 = greater(track.peak_pressure.0, contact.pressure.0);
    }
    track.reason = match track.reason {
        reason if reason.is_final() => reason,
        _ if contact.palm => Reason::MarkedByDevice,
        _ if contact.size >= scene.thresholds.palm && !track.merged => Reason::TooLarge,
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
pub(super) fn flickers_after(before: &Departure, scene: &Scene) -> u8 {
    let quick = scene.now.saturating_sub(before.track.landed) < FLICKER || before.is_dropout(scene);
    if quick { before.track.flickers.saturating_add(1) } else { 0 }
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
    new.flickers >= FLICKERS_OF_A_PALM && !new.proven
        || before.is_some_and(|before| is_palm(&before.track))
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
