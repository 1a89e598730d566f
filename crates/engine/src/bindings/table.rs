//! The bindings in force, in order of precedence.

use super::NamedModes;
use crate::{Device, FIRST_SEAT};
use config::{Action, Binding, Conditions, TriggerSet, When};
use libgesture::{Kind, Kinds};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

#[derive(Default)]
pub struct BindingTable {
    /// The most specific first, and among equals the earlier.
    all: Vec<Arc<Binding>>,
    /// Those that apply to the focused application, the lock state and the mode.
    current: Vec<Arc<Binding>>,
    /// Those among them for which the desktop has to be asked.
    conditional: Vec<Arc<Binding>>,
    has_previews: bool,
    has_own_holds: bool,
}

fn fingers(binding: &Binding, device: &Device) -> RangeInclusive<u8> {
    // The virtual keyboard is on the first seat, where another seat's gestures must not type.
    let usable = device.place().seat == FIRST_SEAT && !device.settings().ignore;
    if usable { binding.trigger.fingers_on(device.name(), device.kind()) } else { RangeInclusive::new(1, 0) }
}

/// The kind and the numbers of fingers that each binding could claim on the device. A path is claimed as a stroke is.
fn claims<'a>(
    bindings: impl Iterator<Item = &'a Arc<Binding>>,
    device: &Device,
) -> impl Iterator<Item = (Kinds, RangeInclusive<u8>)> {
    let acting = bindings.filter(|binding| binding.action.is_some() && !binding.trigger.observes);
    let own = acting.map(|binding| (binding, fingers(binding, device))).filter(|(_, range)| !range.is_empty());
    own.flat_map(|(binding, range)| {
        let kind = if binding.trigger.path.is_empty() { binding.trigger.kind } else { Kind::Stroke };
        let ending_tap = binding.action.as_ref().and_then(Action::grace).map(|_| (Kind::Tap.into(), 1..=*range.end()));
        [(kind.into(), range)].into_iter().chain(ending_tap)
    })
}

impl BindingTable {
    /// A control's feeds count only if it has an action or is among the `wanted` controls.
    pub fn new(by_precedence: &[Arc<Binding>], wanted: &[String]) -> Self {
        let useful = |binding: &&Arc<Binding>| {
            binding.control().is_none_or(|name| {
                wanted.iter().any(|wanted| wanted == name)
                    || binding.action.as_ref().is_some_and(|action| action.when != When::Recognised)
            })
        };
        Self { all: by_precedence.iter().filter(useful).cloned().collect(), ..Self::default() }
    }

    pub fn select(&mut self, app: Option<&str>, locked: bool, modes: &NamedModes) {
        let in_mode = |binding: &Binding| binding.trigger.mode.as_ref().is_none_or(|mode| modes.is_active(&mode.name));
        let applies = |binding: &&Arc<Binding>| {
            binding.trigger.is_for_focused_app(app) && (binding.on_lock_screen || !locked) && in_mode(binding)
        };
        let mut switched_off = TriggerSet::default();
        self.current.clear();
        for binding in self.all.iter().filter(applies) {
            // Dropping these now lets the application have its touches without waiting for the gesture.
            if binding.trigger.observes || !switched_off.covers(&binding.trigger) {
                self.current.push(binding.clone());
                if binding.action.is_none() {
                    switched_off.add(&binding.trigger);
                }
            }
        }
        self.has_previews = self.current.iter().any(|binding| binding.has_preview());
        self.has_own_holds = self.current.iter().any(|binding| binding.trigger.hold.is_some());
        self.conditional =
            self.current.iter().filter(|binding| binding.trigger.conditions.need_survey()).cloned().collect();
    }

    #[inline]
    pub fn has_previews(&self) -> bool {
        self.has_previews
    }

    pub fn all(&self) -> &[Arc<Binding>] {
        &self.all
    }

    pub fn candidates(&self, device: &Device, count: u8, observes: bool) -> impl Iterator<Item = &Arc<Binding>> {
        self.current.iter().filter(move |binding| {
            binding.trigger.observes == observes
                && binding.trigger.fingers.contains(&count)
                && fingers(binding, device).contains(&count)
        })
    }

    #[inline]
    pub fn has_own_holds(&self) -> bool {
        self.has_own_holds
    }

    fn taking_on(&self, device: &Device) -> impl Iterator<Item = &Arc<Binding>> {
        self.current.iter().filter(|binding| !binding.trigger.observes && !fingers(binding, device).is_empty())
    }

    pub fn longest_own_hold(&self, device: &Device) -> Duration {
        let holds = || self.taking_on(device).filter_map(|binding| binding.trigger.hold).max();
        self.has_own_holds.then(holds).flatten().unwrap_or_default()
    }

    /// Whether a gesture of several fingers is blocked on a screen.
    pub fn guards(&self, device: &Device) -> bool {
        let blocks = |binding: &Arc<Binding>| {
            binding.action.as_ref().is_some_and(|action| action.blocks) && *binding.trigger.fingers.end() > 1
        };
        device.surface().direct
            && self.current.iter().any(|binding| blocks(binding) && !fingers(binding, device).is_empty())
    }

    /// Whether any binding has to see hands that it does not take.
    pub fn needs_onlooker(&self) -> bool {
        self.all.iter().any(|binding| binding.trigger.observes || !binding.trigger.earlier_taps.is_empty())
    }

    pub fn keep_current(&self, bindings: &mut Vec<Arc<Binding>>) {
        let current: std::collections::HashSet<_> = self.current.iter().map(Arc::as_ptr).collect();
        bindings.retain(|binding| current.contains(&Arc::as_ptr(binding)));
    }

    /// Whether anything could be claimed on the device, in any application.
    pub fn reaches(&self, device: &Device) -> bool {
        claims(self.all.iter(), device).next().is_some()
    }

    pub fn current_claims(
        &self,
        device: &Device,
        is_ruled_out: impl Fn(&Binding) -> bool,
    ) -> impl Iterator<Item = (Kinds, RangeInclusive<u8>)> {
        // No finger has to wait for a click.
        claims(
            self.current.iter().filter(move |binding| binding.trigger.kind != Kind::Click && !is_ruled_out(binding)),
            device,
        )
    }

    pub fn conditions_on(&self, device: &Device) -> impl Iterator<Item = &Conditions> {
        let reaching = self.conditional.iter().filter(|binding| !fingers(binding, device).is_empty());
        reaching.map(|binding| &binding.trigger.conditions)
    }
}
