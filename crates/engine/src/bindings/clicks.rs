//! Bindings of a touchpad's button. They are chosen at the press, so that no other click waits.

use super::Bindings;
use super::injector::Presser;
use crate::device::Click;
use crate::{Device, Fired, Sink, VirtualInput};
use config::{Binding, area};
use libgesture::{Event, Kind};
use std::sync::Arc;
use std::time::Duration;

impl Bindings {
    /// Returns whether a binding has taken the click from the desktop.
    #[cold]
    pub fn click(&mut self, click: Click, device: &Device, now: Duration, sink: &mut dyn Sink) -> bool {
        let matches = |binding: &&Arc<Binding>| {
            binding.trigger.kind == Kind::Click
                && area::contains(binding.trigger.area, device.mapping().size(), click.at)
        };
        let [observing, taking] =
            [true, false].map(|observes| self.table.candidates(device, click.fingers, observes).find(matches).cloned());
        let event = Event::instant(now, device.id(), Kind::Click, click.fingers, click.at);
        for binding in observing.iter().chain(&taking) {
            self.fire_click(binding, &event, device, sink);
        }
        taking.is_some_and(|binding| binding.action.is_some())
    }

    fn fire_click(&mut self, binding: &Binding, event: &Event, device: &Device, sink: &mut dyn Sink) {
        let (Some(action), now) = (&binding.action, event.time) else { return };
        let input = if action.uses_pointer() { VirtualInput::Mouse } else { VirtualInput::Keyboard };
        let presser =
            Presser { hand: Some(event.hand), input, for_user: binding.from_user, held_by_user: Default::default() };
        sink.fired(now, Fired { binding, effect: action.effect.as_ref(), event, device, window: None });
        let injector = &mut self.shared.injector;
        if let Some(chord) = &action.held {
            injector.hold_chord(chord, presser, now, sink);
        }
        if let Some(effect) = &action.effect {
            injector.perform(effect, presser, now, sink);
        }
        injector.release_all_of(presser.hand, now, sink);
        if let Some(change) = &action.mode_change {
            self.shared.modes.change(change, binding.trigger.mode.as_ref(), now);
        }
    }
}
