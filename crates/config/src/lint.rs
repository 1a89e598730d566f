//! Finds bindings that can never fire.

use super::{Binding, Config, ConfigError, DeviceMatch, GestureDirection, TouchRule, Trigger, Withdraw};
use crate::unknown;
use libgesture::{Kind, Side};
use mtdev_compat::DeviceKind;
use std::collections::HashMap;
use std::sync::Arc;

/// An area must reach this near a border, as a fraction of the surface, for a swipe from there to begin in it.
const NEAR_BORDER: f32 = 0.25;

/// Why a binding can never fire.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    UnknownStroke(String),
    WrongWayFromEdge(Side),
    AreaFarFromEdge(Side),
    DevicesIgnored,
    /// `by` takes its gestures, alone or with others.
    Shadowed {
        by: Arc<Binding>,
        is_alone: bool,
    },
}

impl Config {
    pub fn obstacles(&self) -> Vec<(&Arc<Binding>, Obstacle)> {
        let mut alike: HashMap<String, Vec<&Arc<Binding>>> = HashMap::new();
        // A control's feed stands aside while nobody listens to it, so it shadows nothing.
        for binding in self.bindings.iter().filter(|binding| binding.control().is_none()) {
            alike.entry(conditions(&binding.trigger)).or_default().push(binding);
        }
        let obstacle = |binding: &Binding| {
            self.contradiction(&binding.trigger).or_else(|| shadow(binding, alike.get(&conditions(&binding.trigger))?))
        };
        self.bindings.iter().filter_map(|binding| Some((binding, obstacle(binding)?))).collect()
    }

    pub fn warnings(&self) -> Vec<ConfigError> {
        let cause = |obstacle| match obstacle {
            Obstacle::UnknownStroke(name) => {
                let names: Vec<_> = self.strokes.iter().map(|example| &example.name).collect();
                unknown("stroke", &name, &names) + " (`gestured learn` adds one)"
            }
            Obstacle::WrongWayFromEdge(side) => {
                format!("a swipe in from the {} edge goes {}", side.name(), side.inward().name())
            }
            Obstacle::AreaFarFromEdge(side) => format!("its area is far from the {} edge", side.name()),
            Obstacle::DevicesIgnored => "its devices are ignored".to_owned(),
            Obstacle::Shadowed { by, is_alone } => {
                let verb = if is_alone { "takes" } else { "and others take" };
                format!("\"{}\" on line {} {verb} the same gestures", by.name, by.line)
            }
        };
        let warning = |(binding, obstacle): (&Arc<Binding>, _)| ConfigError {
            line: binding.line,
            cause: format!("\"{}\" can never fire: {}", binding.name, cause(obstacle)),
        };
        let about =
            |rule: &TouchRule, cause: &str| ConfigError { line: rule.line, cause: format!("this [[touch]] {cause}") };
        let lock_out =
            self.lock_out().map(|rule| about(rule, "leaves no touch; only holding both top corners brings it back"));
        let ungrabbed = self.touches.first().filter(|_| self.withdraw == Some(Withdraw::Never));
        let ungrabbed =
            ungrabbed.map(|rule| about(rule, "cannot change what the desktop gets while withdraw = \"never\""));
        self.obstacles().into_iter().map(warning).chain(lock_out).chain(ungrabbed).collect()
    }

    /// The bindings that are left out when this is a user's config.
    pub fn warnings_as_users(&self) -> Vec<ConfigError> {
        let warning = |binding: &Binding| ConfigError {
            line: binding.line,
            cause: format!(
                "\"{}\" is left out of a user's config: only the system's may send a SysRq command",
                binding.name
            ),
        };
        self.bindings.iter().filter(|binding| binding.sends_sysrq_command()).map(|binding| warning(binding)).collect()
    }

    /// Whether a table ignores these devices, and no later one takes any device on again.
    fn ignores_all_of(&self, devices: Option<&DeviceMatch>) -> bool {
        let mut standing = self.devices.iter().rev().take_while(|rule| rule.ignore != Some(false));
        standing.any(|rule| {
            rule.ignore == Some(true) && (rule.devices == DeviceMatch::Any || Some(&rule.devices) == devices)
        })
    }

    fn contradiction(&self, trigger: &Trigger) -> Option<Obstacle> {
        let misses = |side, [left, top, right, bottom]: [f32; 4]| match side {
            Side::Left => left,
            Side::Top => top,
            Side::Right => 1.0 - right,
            Side::Bottom => 1.0 - bottom,
        } > NEAR_BORDER;
        if let Some(stroke) =
            trigger.stroke.as_ref().filter(|&name| self.strokes.iter().all(|known| known.name != *name))
        {
            return Some(Obstacle::UnknownStroke(stroke.clone()));
        }
        match (trigger.edge, trigger.direction, trigger.area) {
            (Some(side), Some(way), _)
                if trigger.kind == Kind::Edge && way != GestureDirection::Towards(side.inward()) =>
            {
                Some(Obstacle::WrongWayFromEdge(side))
            }
            (Some(side), _, Some(area)) if misses(side, area) => Some(Obstacle::AreaFarFromEdge(side)),
            _ if self.ignores_all_of(trigger.device.as_ref()) => Some(Obstacle::DevicesIgnored),
            _ => None,
        }
    }
}

/// All that a trigger asks for except its fingers and direction. A swipe takes what a drag would.
fn conditions(trigger: &Trigger) -> String {
    let kind = if trigger.kind == Kind::Drag { Kind::Swipe } else { trigger.kind };
    format!("{:?}", Trigger { kind, fingers: 0..=0, direction: None, ..trigger.clone() })
}

/// Whether, for every number of fingers and every direction, another binding wins.
fn shadow(binding: &Binding, alike: &[&Arc<Binding>]) -> Option<Obstacle> {
    let trigger = &binding.trigger;
    let place = alike.iter().position(|&other| std::ptr::eq(&**other, binding))?;
    let wins = |index: usize, other: &Binding| (other.precedence(), index < place) > (binding.precedence(), false);
    let winner = |fingers: u8, way: Option<GestureDirection>| {
        let takes = |other: &Trigger| {
            other.fingers.contains(&fingers)
                && other.direction.zip(way).is_none_or(|(wanted, way)| wanted.includes(way))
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
        let is_wider = others.direction.is_none_or(|ways| own.direction.is_some_and(|way| ways.includes(way)));
        conditions(&own) == conditions(&others)
            && fingers.clone().any(|count| other_fingers.contains(&count))
            && (is_same || is_wider && other.precedence() >= self.precedence())
    }
}
