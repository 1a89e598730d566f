//! A slider: a swipe that repeats along a border. It is over once the fingers leave that border.

use super::HandFacts;
use crate::Device;
use config::{Binding, Follow, When};
use libgesture::{Direction, Event, Kind, Meaning, Mm, Side, Vector, Ways};

/// How much further in than the border's width a sliding thumb may bend.
const LEEWAY: Mm = Mm(15.0);
/// A slider sets off along its border. A word that is swiped from a keyboard's outer key slants away more than this.
const STEEPEST_START: f32 = 0.5;

/// The border that a gesture with this heading slides along, if it is a slider.
pub fn border_of(binding: &Binding, heading: Vector) -> Option<Side> {
    let (trigger, action) = (&binding.trigger, binding.action.as_ref()?);
    let side = trigger.edge?;
    let repeats = matches!(action.when, When::Every(_)) || matches!(action.follow, Some(Follow::Control { .. }));
    let goes_along = side.inward().unit().dot(Direction::of(heading, Ways::Four).unit()).abs() < 0.5;
    (repeats && goes_along && matches!(trigger.kind, Kind::Swipe | Kind::Drag)).then_some(side)
}

/// The border of a slider that the fingers have strayed from before it began.
#[inline]
pub fn slants_off(binding: &Binding, facts: &HandFacts) -> Option<Side> {
    let Some(Meaning::Swipe(heading)) = facts.meaning() else { return None };
    let side = border_of(binding, heading)?;
    let along = heading.dot(Direction::of(heading, Ways::Four).unit());
    (facts.extent.dot(side.inward().unit()).abs() > along * STEEPEST_START).then_some(side)
}

pub fn has_left(side: Side, event: &Event, device: &Device) -> bool {
    let (bounds, size) = (event.bounds, device.mapping().size());
    let depth = [bounds.min.x, bounds.min.y, size.width - bounds.max.x, size.height - bounds.max.y][side as usize];
    depth > device.settings().thresholds.edge_on(&device.surface()).0 + LEEWAY.0
}
