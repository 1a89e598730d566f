//! Carries the recognisers' reports through the layer stack, and lets subscribers join it.

use super::bindings::Answer;
use super::{Desktop, Device, Engine, Sink, View};
use libgesture::{ClaimError, Delivery, HandId, Layer, LayerId, RegionTree, SurfaceId};

/// Changes from outside reach the layers at the next [`Engine::dispatch`].
impl Engine {
    pub fn add_layer(&mut self, layer: Layer) -> LayerId {
        let id = self.router.add_layer(layer);
        self.retune();
        id
    }

    pub fn remove_layer(&mut self, id: LayerId) {
        self.router.remove_layer(id, &mut self.deliveries);
        self.retune();
    }

    pub fn set_layer_surfaces(&mut self, id: LayerId, surfaces: Vec<SurfaceId>) {
        if self.router.layer(id).is_some_and(|layer| layer.surfaces.as_ref() != Some(&surfaces)) {
            self.router.set_layer_surfaces(id, Some(surfaces), &mut self.deliveries);
            self.retune();
        }
    }

    pub fn answer(&mut self, layer: LayerId, hand: HandId, accept: bool) -> Result<(), ClaimError> {
        if accept {
            self.router.accept(layer, hand, &mut self.deliveries)
        } else {
            self.router.reject(layer, hand, &mut self.deliveries)
        }
    }

    pub fn regions(&mut self) -> &mut RegionTree {
        self.router.regions_mut()
    }

    /// One report at a time, so that the bindings have answered before the next.
    pub fn dispatch(&mut self, sink: &mut impl Sink) {
        self.distribute(sink);
        for index in 0..self.reports.len() {
            self.router.push(&self.reports[index], &mut self.deliveries);
            self.distribute(sink);
        }
        self.reports.clear();
        let modes = &self.bindings.shared.modes;
        if std::mem::replace(&mut self.mode, modes.modes.current()) != modes.modes.current() {
            sink.mode(self.now, modes.current());
            self.select_bindings();
        }

        for desktop in desktops(&mut self.devices) {
            desktop.advance(self.now, sink);
        }
    }

    fn distribute(&mut self, sink: &mut impl Sink) {
        let mut next = 0;
        while let Some(delivery) = self.deliveries.get(next) {
            next += 1;
            let layer = delivery.layer();
            // The desktop lets go first, so that a binding's click does not land on top of a touch.
            match (delivery, layer == self.desktop_layer) {
                (&Delivery::Claimed { hand, .. }, false) => {
                    for device in &mut self.devices {
                        device.withdraw(hand, self.now, sink);
                    }
                }
                (&Delivery::Ownership { hand, owned, .. }, true) => {
                    for desktop in desktops(&mut self.devices) {
                        desktop.set_owned(hand, owned);
                    }
                }
                (&Delivery::Closed { hand, .. }, true) => {
                    for desktop in desktops(&mut self.devices) {
                        desktop.close(hand);
                    }
                }
                _ => {}
            }
            if layer != self.bindings_layer && layer != self.desktop_layer
                || matches!(delivery, Delivery::Claimed { .. })
            {
                sink.delivery(
                    self.now,
                    delivery,
                    &View { devices: &self.devices, regions: self.router.regions(), bindings: self.bindings_layer },
                );
            }
            if layer != self.bindings_layer {
                continue;
            }
            // A hand that a higher layer has taken meanwhile needs no answer.
            match self.bindings.take(delivery, &self.devices, self.now, sink) {
                Some(Answer::Accept(hand)) => _ = self.answer(layer, hand, true),
                Some(Answer::Reject(hand)) => _ = self.answer(layer, hand, false),
                Some(Answer::LetThrough(hand)) => {
                    for desktop in desktops(&mut self.devices) {
                        desktop.set_owned(hand, true);
                    }
                }
                None => {}
            }
        }
        self.deliveries.clear();
    }
}

fn desktops(devices: &mut [Device]) -> impl Iterator<Item = &mut Desktop> {
    devices.iter_mut().filter_map(|device| device.desktop.as_mut())
}
