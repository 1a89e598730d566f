//! The fifth stage: the layer stack, which gives each hand one owner. From the top, its layers are system
//! subscribers, the bindings, applications' subscribers, and the desktop.

use libgesture::{
    ClaimError, Delivery, HandId, Kind, Kinds, Layer, LayerId, RegionTree, Report, Router, Surface, SurfaceId,
    Thresholds, Tier, Treatment,
};
use std::ops::RangeInclusive;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq)]
pub enum Recipient {
    Subscriber,
    Bindings,
    ObservingBindings,
    Desktop,
}

pub struct Stack {
    router: Router,
    bindings: LayerId,
    observing_bindings: Option<LayerId>,
    /// The one before, whose last deliveries may still wait.
    retired: Option<LayerId>,
    desktop: LayerId,
    reports: Vec<Report>,
    deliveries: Vec<Delivery>,
    /// How many of the reports and of the deliveries have been passed on.
    routed: usize,
    delivered: usize,
}

impl Stack {
    pub fn new(bindings: Layer, desktop: Layer) -> Self {
        let mut router = Router::default();
        let (bindings, desktop) = (router.add_layer(bindings), router.add_layer(desktop));
        Self {
            router,
            bindings,
            observing_bindings: None,
            retired: None,
            desktop,
            reports: Vec::new(),
            deliveries: Vec::new(),
            routed: 0,
            delivered: 0,
        }
    }

    pub fn bindings_layer(&self) -> LayerId {
        self.bindings
    }

    /// The layer costs time in every frame, so it is there only while it is needed.
    pub fn set_observing_bindings(&mut self, layer: Option<Layer>) {
        match (self.observing_bindings, layer) {
            (None, Some(layer)) => self.observing_bindings = Some(self.router.add_layer(layer)),
            (Some(id), None) => {
                self.remove_layer(id);
                self.retired = self.observing_bindings.take();
            }
            _ => {}
        }
    }

    /// Where recognisers put their reports.
    #[inline]
    pub fn reports(&mut self) -> &mut Vec<Report> {
        &mut self.reports
    }

    /// The same, with the router, which knows the zone that a contact lands in.
    #[inline]
    pub fn entrance(&mut self) -> (&mut Router, &mut Vec<Report>) {
        (&mut self.router, &mut self.reports)
    }

    /// Routes one report at a time, so that a layer can answer before the next. Returns false once nothing is left.
    #[inline]
    pub fn advance_to_next_delivery(&mut self) -> bool {
        while self.delivered == self.deliveries.len() {
            self.deliveries.clear();
            self.delivered = 0;
            let Some(report) = self.reports.get(self.routed) else {
                self.reports.clear();
                self.routed = 0;
                return false;
            };
            self.routed += 1;
            self.router.push(report, &mut self.deliveries);
        }
        self.delivered += 1;
        true
    }

    /// The delivery that the stack has advanced to.
    #[inline]
    pub fn delivery(&self) -> (Recipient, &Delivery) {
        let delivery = &self.deliveries[self.delivered - 1];
        let recipient = match delivery.layer() {
            layer if layer == self.bindings => Recipient::Bindings,
            layer if layer == self.desktop => Recipient::Desktop,
            layer if [self.observing_bindings, self.retired].contains(&Some(layer)) => Recipient::ObservingBindings,
            _ => Recipient::Subscriber,
        };
        (recipient, delivery)
    }

    /// The hands that this delivery and those behind it take from the desktop. A double-tap has two.
    pub fn claimed_hands(&self) -> impl Iterator<Item = HandId> {
        self.deliveries[self.delivered - 1..].iter().filter_map(|delivery| match *delivery {
            Delivery::Claimed { layer, hand, .. } if layer != self.desktop => Some(hand),
            _ => None,
        })
    }

    pub fn answer(&mut self, layer: LayerId, hand: HandId, accept: bool) -> Result<(), ClaimError> {
        if accept {
            self.router.accept(layer, hand, &mut self.deliveries)
        } else {
            self.router.reject(layer, hand, &mut self.deliveries)
        }
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.router.deadline()
    }

    #[inline]
    pub fn advance(&mut self, now: Duration) {
        self.router.advance(now, &mut self.deliveries);
    }

    /// Returns the thresholds that serve every layer on the surface.
    pub fn set_surface(&mut self, surface: Surface, thresholds: Thresholds) -> Thresholds {
        self.router.set_surface(surface, thresholds);
        self.router.thresholds_for(surface.id)
    }

    pub fn remove_surface(&mut self, surface: SurfaceId) {
        self.router.remove_surface(surface, &mut self.deliveries);
    }

    pub fn add_layer(&mut self, layer: Layer) -> LayerId {
        self.router.add_layer(layer)
    }

    pub fn remove_layer(&mut self, id: LayerId) {
        self.router.remove_layer(id, &mut self.deliveries);
    }

    /// Returns whether that changed anything.
    pub fn set_layer_surfaces(&mut self, id: LayerId, surfaces: Vec<SurfaceId>) -> bool {
        let differs = self.router.layer(id).is_some_and(|layer| layer.surfaces.as_ref() != Some(&surfaces));
        if differs {
            self.router.set_layer_surfaces(id, Some(surfaces), &mut self.deliveries);
        }
        differs
    }

    pub fn regions(&self) -> &RegionTree {
        self.router.regions()
    }

    pub fn regions_mut(&mut self) -> &mut RegionTree {
        self.router.regions_mut()
    }

    /// Whether a subscriber watches for them. The `onlooker`, which alone names no surfaces, sees only what others cause.
    pub fn observes_tip_taps(&self, surface: SurfaceId, fingers: u8) -> bool {
        let subscribers = self.router.layers().map(|(_, layer)| layer).filter(|layer| layer.surfaces.is_some());
        subscribers
            .filter(|layer| layer.is_on(surface) && layer.fingers.contains(&fingers))
            .any(|layer| layer.kinds.contains(Kind::TipTap))
    }

    /// The kinds and numbers of fingers that each subscriber could take on the surface.
    pub fn subscribed(&self, surface: SurfaceId) -> impl Iterator<Item = (Kinds, RangeInclusive<u8>)> {
        let layers = self.router.layers().map(|(_, layer)| layer);
        layers
            .filter(|layer| matches!(layer.tier, Tier::System | Tier::Application))
            .filter(move |layer| layer.treatment == Treatment::Take && !layer.kinds.is_empty() && layer.is_on(surface))
            .map(|layer| (layer.kinds, layer.fingers.clone()))
    }
}

/// A layer that sees every confirmed gesture, whoever takes it. For `explaining`, it sees all that hands do.
pub fn onlooker(explaining: bool) -> Layer {
    let mut layer = Layer::new(Tier::System, Kinds::ALL);
    layer.treatment = Treatment::Observe;
    layer.priority = i32::MAX;
    layer.outlooks = explaining;
    layer.resting = explaining;
    layer
}
