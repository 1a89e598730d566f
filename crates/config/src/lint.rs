//! Finds bindings that can never fire.

use super::{Binding, Config, ConfigError, DeviceMatch, GestureDirection, TouchRule, Trigger, Withdraw};
use crate::overlap::{conditions, shadow};
use crate::unknown;
use libgesture::{Kind, Side};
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
