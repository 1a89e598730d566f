//! Semi-MT pads report two corners of the box around all that touches them, and not the contacts themselves.

use super::Scene;
use super::track::Track;
use crate::{Contact, Frame, Mm};

/// The side of the box that a resting contact makes wobbles by less than this.
const WOBBLE: Mm = Mm(3.0);

/// The contacts that the corners stand for, and how many fingers then have no position. `both` is room for them.
pub(super) fn untangle<'a>(
    frame: Frame<'a>,
    tracks: &[Track],
    both: &'a mut Option<[Contact; 2]>,
    scene: &Scene,
) -> (&'a [Contact], u8) {
    let &[first, second] = frame.contacts else { return (frame.contacts, frame.unplaced_fingers) };
    let may_rest = |track: &&Track| {
        !track.is_finger() || tracks.len() == 1 && scene.now.saturating_sub(track.landed) > scene.thresholds.landing
    };
    let Some(resting) = tracks.iter().find(may_rest) else {
        // With three fingers, some pads leave the second corner at the origin.
        return match frame.unplaced_fingers {
            0 => (frame.contacts, 0),
            unplaced => (&frame.contacts[..1], unplaced.saturating_add(1)),
        };
    };
    let [mut still, mut moving] = if second.id == resting.id { [second, first] } else { [first, second] };
    let at = if resting.is_finger() { resting.position } else { resting.resting_place };
    let fingers = tracks.iter().find(|track| track.id == moving.id).map_or(moving.position, |track| track.position);
    [still.position.x, moving.position.x] = share_out([first.position.x, second.position.x], at.x, fingers.x);
    [still.position.y, moving.position.y] = share_out([first.position.y, second.position.y], at.y, fingers.y);
    (both.insert([still, moving]), frame.unplaced_fingers)
}

/// Along one axis, where the resting contact and the fingers are, given the box's sides and where both were.
fn share_out(sides: [f32; 2], resting: f32, fingers: f32) -> [f32; 2] {
    let nearest_first =
        |to: f32| if (sides[0] - to).abs() <= (sides[1] - to).abs() { sides } else { [sides[1], sides[0]] };
    let [near, far] = nearest_first(resting);
    // With fingers on both sides of it, the resting contact makes neither side.
    let surrounded = (near - resting).abs() > WOBBLE.0 && (near < resting) != (far < resting);
    if surrounded { [resting, nearest_first(fingers)[0]] } else { [near, far] }
}
