//! When one binding takes the gestures of another.

use crate::{Binding, DeviceMatch, GestureDirection, MOST_FINGERS, Obstacle, Trigger};
use libgesture::Kind;
use mtdev_compat::DeviceKind;
use std::collections::HashMap;
use std::sync::Arc;

/// No direction stands for all.
fn includes_direction(wider: Option<GestureDirection>, narrower: Option<GestureDirection>) -> bool {
    wider.is_none_or(|ways| narrower.is_some_and(|way| ways.includes(way)))
}

impl Trigger {
    /// A swipe takes what a drag would.
    fn motion(&self) -> Kind {
        if self.kind == Kind::Drag { Kind::Swipe } else { self.kind }
    }

    pub fn is_same_motion(&self, other: &Self) -> bool {
        (self.motion(), &self.device) == (other.motion(), &other.device)
    }

    /// Whether it matches whatever the other does.
    pub fn includes(&self, narrower: &Self) -> bool {
        let mut widened = narrower.clone();
        let (asked, allowed) = (&self.conditions, &mut widened.conditions);
        allowed.modifiers = asked.modifiers.and(allowed.modifiers);
        allowed.titles.retain(|_| !asked.titles.is_empty());
        allowed.states.retain(|_| !asked.states.is_empty());
        allowed.window = asked.window;
        widened.apps.retain(|_| !self.apps.is_empty());
        widened.edge = self.edge.and(widened.edge);
        widened.area = self.area.and(widened.area);
        (widened.least_distance, widened.least_speed) = (self.least_distance, self.least_speed);
        self.is_same_motion(narrower)
            && self.fingers.contains(narrower.fingers.start())
            && self.fingers.contains(narrower.fingers.end())
            && includes_direction(self.direction, narrower.direction)
            && self.least_distance <= narrower.least_distance
            && self.least_speed <= narrower.least_speed
            && *self == Self { kind: self.kind, fingers: self.fingers.clone(), direction: self.direction, ..widened }
    }
}

/// All that a trigger asks for except its fingers and direction.
pub(crate) fn conditions(trigger: &Trigger) -> String {
    format!("{:?}", Trigger { kind: trigger.motion(), fingers: 0..=0, direction: None, ..trigger.clone() })
}

/// Whether, for every number of fingers and every direction, another binding wins.
pub(crate) fn shadow(binding: &Binding, alike: &[&Arc<Binding>]) -> Option<Obstacle> {
    let trigger = &binding.trigger;
    let place = alike.iter().position(|&other| std::ptr::eq(&**other, binding))?;
    let wins = |index: usize, other: &Binding| (other.precedence(), index < place) > (binding.precedence(), false);
    let winner = |fingers: u8, way: Option<GestureDirection>| {
        let takes = |other: &Trigger| {
            other.fingers.contains(&fingers) && (way.is_none() || includes_direction(other.direction, way))
        };
        alike
            .iter()
            .enumerate()
            .find(|(index, other)| takes(&other.trigger) && wins(*index, other))
            .map(|(_, other)| *other)
    };
    let mut ways: Vec<_> = GestureDirection::all_of(trigger.kind)
        .into_iter()
        .filter(|&way| trigger.direction.map_or(way.is_plain(), |wanted| wanted.includes(way)))
        .map(Some)
        .collect();
    ways.extend(ways.is_empty().then_some(None));
    let mut winners = trigger
        .fingers
        .clone()
        .flat_map(|fingers| ways.iter().map(move |&way| (fingers, way)))
        .map(|(fingers, way)| winner(fingers, way));
    let first = winners.next()??;
    let mut others = false;
    winners.try_for_each(|winner| winner.map(|winner| others |= !Arc::ptr_eq(winner, first)))?;
    Some(Obstacle::Shadowed { by: first.clone(), is_alone: !others })
}

impl Binding {
    /// Whether, on this device, the other is for the same gesture, or would fire in place of this one.
    pub fn has_rival_in(&self, other: &Self, device: &str, kind: DeviceKind) -> bool {
        let [own, others] = [self, other].map(|binding| Trigger { device: None, ..binding.trigger.clone() });
        let [fingers, other_fingers] = [self, other].map(|binding| binding.trigger.fingers_on(device, kind));
        let is_same = own.direction == others.direction && own.fingers == others.fingers;
        let is_wider = includes_direction(others.direction, own.direction);
        conditions(&own) == conditions(&others)
            && fingers.clone().any(|count| other_fingers.contains(&count))
            && (is_same || is_wider && other.precedence() >= self.precedence())
    }
}

/// A kind of gesture, the stroke's name, and the device.
type Gesture<'a> = (Kind, Option<&'a str>, Option<&'a str>);

struct Variant {
    after_hold: bool,
    direction: Option<GestureDirection>,
    /// For each number of fingers, the furthest end of the ranges that include it.
    reach: [u8; MOST_FINGERS as usize + 1],
}

/// Unconditional triggers, kept so that looking one up does not depend on their number.
#[derive(Default)]
pub struct TriggerSet<'a>(HashMap<Gesture<'a>, Vec<Variant>>);

impl<'a> TriggerSet<'a> {
    pub fn add(&mut self, wider: &'a Trigger) {
        if !wider.is_unconditional() {
            return;
        }
        let variants = self
            .0
            .entry((wider.kind, wider.stroke.as_deref(), wider.device.as_ref().map(DeviceMatch::word)))
            .or_default();
        let (after_hold, direction) = (wider.after_hold, wider.direction);
        let index = variants.iter().position(|known| (known.after_hold, known.direction) == (after_hold, direction));
        let index = index.unwrap_or_else(|| {
            variants.push(Variant { after_hold, direction, reach: [0; _] });
            variants.len() - 1
        });
        for reach in &mut variants[index].reach[usize::from(*wider.fingers.start())..=usize::from(*wider.fingers.end())]
        {
            *reach = (*reach).max(*wider.fingers.end());
        }
    }

    /// Whether one of them matches everything that the trigger does.
    pub fn covers(&self, trigger: &Trigger) -> bool {
        let covers = |wider: &Variant| {
            (trigger.after_hold || !wider.after_hold)
                && includes_direction(wider.direction, trigger.direction)
                && wider.reach[usize::from(*trigger.fingers.start())] >= *trigger.fingers.end()
        };
        let devices = [trigger.device.as_ref().map(DeviceMatch::word), Some(DeviceMatch::Any.word())];
        let variants = |device| self.0.get(&(trigger.kind, trigger.stroke.as_deref(), device));
        devices.into_iter().filter_map(variants).flatten().any(covers)
    }
}
