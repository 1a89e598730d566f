//! Picks the one meaning of a motion.
//!
//! A pinch or turn around a still thumb moves the centroid about as far as it moves the outermost finger against
//! the centroid. In a swipe the centroid moves much further. That ratio decides; between the two, it waits.

use super::travel::Travel;
use crate::{Meaning, Radians, Surface, Thresholds};

/// Centroid travel per millimetre of deformation.
const SURELY_SWIPE: f32 = 2.2;
const SURELY_DEFORMATION: f32 = 1.45;
/// In a swipe one finger often sets off before the others, so deformation must be larger when the centroid moves.
const LEADING_FINGER_ALLOWANCE: f32 = 0.4;
/// How much spread must outweigh arc, or arc spread.
const CLEAR_LEAD: f32 = 1.4;
/// After this many times the threshold, the likelier meaning wins without a clear lead.
const PATIENCE: f32 = 2.5;
/// The share of a swipe's distance that must come after the last finger landed.
const SHARE_WITH_ALL_FINGERS: f32 = 0.4;
/// Widely spread fingers travel far for a slight, unmeant turn.
const LEAST_TURN: Radians = Radians::from_degrees(12.0);
/// The corners of a semi-MT box leap by several millimetres at rest.
const BOX_NOISE: f32 = 2.5;

pub(super) fn is_still(travel: &Travel, fingers: u8, thresholds: &Thresholds, surface: &Surface) -> bool {
    let slop = thresholds.slop_on(surface, fingers);
    (travel.effort.shift + travel.effort.partial_shift).length() < slop
        && (surface.bounding_box_only || travel.effort.deformation() < slop)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Down,
    /// There is nothing more to wait for.
    Lifted,
    /// Three fingers or more have soon lifted from a touchpad, where they have little room to swipe.
    FlickedOffPad,
}

pub(super) fn meaning(
    travel: &Travel,
    progress: Progress,
    thresholds: &Thresholds,
    surface: &Surface,
) -> Option<Meaning> {
    let lifted = progress != Progress::Down;
    let effort = &travel.effort;
    let noise = if surface.bounding_box_only { BOX_NOISE } else { 1.0 };
    let (shift, deformation) = (effort.shift.length().0, effort.deformation().0 / noise);
    let overdue = lifted || shift >= thresholds.swipe.0 * PATIENCE;
    if shift > deformation * if overdue { SURELY_DEFORMATION } else { SURELY_SWIPE } {
        let needed =
            if progress == Progress::FlickedOffPad { thresholds.shortest_swipe().0 } else { thresholds.swipe.0 };
        let far = travel.unsmoothed.length().0 >= needed && shift >= needed * SHARE_WITH_ALL_FINGERS;
        return far.then_some(Meaning::Swipe(travel.unsmoothed));
    }
    let needed = thresholds.deform.0 + if lifted { 0.0 } else { shift * LEADING_FINGER_ALLOWANCE };
    if shift > deformation * SURELY_DEFORMATION || deformation < needed {
        return None;
    }
    let lead = if lifted || deformation >= thresholds.deform.0 * PATIENCE { 1.0 } else { CLEAR_LEAD };
    let (spread, arc) = (effort.spread.0, effort.arc.0);
    if spread.abs() >= arc.abs() * lead {
        Some(if spread < 0.0 { Meaning::PinchIn } else { Meaning::PinchOut })
    } else if arc.abs() >= spread.abs() * lead && effort.turn.0.abs() >= LEAST_TURN.0 {
        Some(if arc > 0.0 { Meaning::Clockwise } else { Meaning::Counterclockwise })
    } else {
        None
    }
}
