//! Gestures in, deliveries to a stack of layers out.
//!
//! `offer` lines up the layers for a hand, `contest` decides its owner, and `contender` tells each layer.

mod adjustment;
mod contender;
mod contest;
mod layer;
mod offer;

pub use adjustment::Adjustment;
pub use layer::{ClaimError, Delivery, Gate, Layer, LayerId, Tier, Treatment};

use crate::{
    Event, HandId, Kind, Kinds, Outlook, Phase, RegionTree, Report, Surface, SurfaceId, TentativeBuffer, Thresholds,
};
use contender::{Contender, Refused};
use contest::Contest;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

/// Tells every interested layer of each gesture at once, and lets exactly one of them own the hand that makes it.
#[derive(Debug, Default)]
pub struct Router {
    layers: BTreeMap<LayerId, Arc<Layer>>,
    layers_ever: u64,
    regions: RegionTree,
    surfaces: BTreeMap<SurfaceId, (Surface, Thresholds)>,
    contests: Vec<Contest>,
    buffer: TentativeBuffer,
    now: Duration,
    // The rest is kept only so that routing allocates nothing.
    hits: Vec<usize>,
    bubbling: Vec<Kinds>,
    spare_contenders: Vec<Contender>,
    spare_lists: Vec<Vec<Contender>>,
}

impl Router {
    /// Declares or changes a surface. `thresholds` are those of layers that have none of their own.
    pub fn set_surface(&mut self, surface: Surface, thresholds: Thresholds) {
        self.surfaces.insert(surface.id, (surface, thresholds));
    }

    /// Forgets a surface, after its recogniser has been cancelled. Hands that were still undecided go to nobody.
    pub fn remove_surface(&mut self, surface: SurfaceId, out: &mut Vec<Delivery>) {
        self.surfaces.remove(&surface);
        self.regions.set_window(surface, None);
        for contest in self.contests.iter_mut().filter(|contest| contest.outlook.surface == surface) {
            contest.outlook.possible = Kinds::NONE;
            for contender in &mut contest.contenders {
                contender.withdraw(out);
            }
        }
        self.settle(out);
    }

    /// The thresholds that the surface's recogniser needs to serve the most sensitive layer.
    pub fn thresholds_for(&self, surface: SurfaceId) -> Thresholds {
        let mut lowest = self.surfaces.get(&surface).map(|&(_, thresholds)| thresholds).unwrap_or_default();
        for (_, Layer { gate, .. }) in self.layers().filter(|(_, layer)| layer.is_on(surface)) {
            lowest.drag.0 = gate.drag.map_or(lowest.drag.0, |own| own.0.min(lowest.drag.0));
            lowest.pinch = gate.pinch.map_or(lowest.pinch, |own| own.min(lowest.pinch));
            lowest.rotate.0 = gate.rotate.map_or(lowest.rotate.0, |own| own.0.min(lowest.rotate.0));
        }
        lowest
    }

    /// All layers, oldest first.
    pub fn layers(&self) -> impl Iterator<Item = (LayerId, &Layer)> {
        self.layers.iter().map(|(&id, layer)| (id, &**layer))
    }

    /// One layer.
    pub fn layer(&self, id: LayerId) -> Option<&Layer> {
        self.layers.get(&id).map(|layer| &**layer)
    }

    /// The regions.
    pub fn regions(&self) -> &RegionTree {
        &self.regions
    }

    /// Changing the regions does not move gestures that have begun.
    pub fn regions_mut(&mut self) -> &mut RegionTree {
        &mut self.regions
    }

    /// Adds a layer. It is offered the hands that land from now on.
    pub fn add_layer(&mut self, layer: Layer) -> LayerId {
        self.layers_ever += 1;
        self.layers.insert(LayerId(self.layers_ever), Arc::new(layer));
        LayerId(self.layers_ever)
    }

    /// Changes the surfaces of a layer. Its gestures on any other are cancelled.
    pub fn set_layer_surfaces(&mut self, id: LayerId, surfaces: Option<Vec<SurfaceId>>, out: &mut Vec<Delivery>) {
        let Some(layer) = self.layers.get_mut(&id) else { return };
        Arc::make_mut(layer).surfaces = surfaces;
        let layer = layer.clone();
        self.expel(id, |surface| !layer.is_on(surface), out);
    }

    /// Removes a layer. Its gestures are cancelled, and it has rejected what it had not accepted.
    pub fn remove_layer(&mut self, id: LayerId, out: &mut Vec<Delivery>) {
        self.layers.remove(&id);
        self.expel(id, |_| true, out);
    }

    fn expel(&mut self, id: LayerId, from: impl Fn(SurfaceId) -> bool, out: &mut Vec<Delivery>) {
        for index in 0..self.contests.len() {
            let Outlook { hand, surface, .. } = self.contests[index].outlook;
            if from(surface)
                && let Some(contender) = self.contests[index].contender(id)
            {
                contender.withdraw(out);
                out.extend(contender.layer.outlooks.then_some(Delivery::Closed { layer: id, hand }));
                // It keeps its place, which a winner needs, but wants nothing from now on.
                contender.layer =
                    Arc::new(Layer { kinds: Kinds::NONE, outlooks: false, ..Layer::clone(&contender.layer) });
                self.offer_behind(index, out);
            }
        }
        self.settle(out);
    }

    /// Takes one of a recogniser's reports, in order.
    #[inline]
    pub fn push(&mut self, report: &Report, out: &mut Vec<Delivery>) {
        match report {
            Report::Outlook(outlook) => self.outlook(outlook, out),
            Report::Gesture(event) => {
                self.now = self.now.max(event.time);
                let index = self.contests.iter().position(|contest| contest.outlook.hand == event.hand);
                index.into_iter().for_each(|index| self.contests[index].remember(event));
                if let Some(index) = index.filter(|&index| !self.contests[index].is_indifferent_to(event)) {
                    self.gesture(index, event, out);
                }
            }
        }
    }

    fn outlook(&mut self, outlook: &Outlook, out: &mut Vec<Delivery>) {
        self.now = self.now.max(outlook.time);
        let index = self
            .contests
            .iter()
            .position(|contest| contest.outlook.hand == outlook.hand)
            .unwrap_or(self.contests.len());
        if index == self.contests.len() {
            let contenders = self.spare_lists.pop().unwrap_or_default();
            self.contests.push(Contest {
                outlook: Outlook { fingers: 0, ..*outlook },
                contenders,
                owner: None,
                winner: None,
                deadline: None,
                origin: outlook.origin,
                is_in_window: false,
                latest: None,
            });
        }
        let before = std::mem::replace(&mut self.contests[index].outlook, *outlook);
        if (before.fingers, before.resting) != (outlook.fingers, outlook.resting) {
            self.offer(index);
        }
        let listeners = self.contests[index]
            .contenders
            .iter()
            .filter(|contender| contender.layer.outlooks && !contender.offered.is_empty());
        out.extend(listeners.map(|contender| Delivery::Outlook { layer: contender.id, outlook: *outlook }));
        self.settle(out);
    }

    fn gesture(&mut self, index: usize, event: &Event, out: &mut Vec<Delivery>) {
        let contest = &mut self.contests[index];
        let thresholds = self.surfaces.get(&event.surface).map_or(&Thresholds::DEFAULT, |(_, thresholds)| thresholds);
        contest.note_meaning(event.meaning, out);
        contest.route(event, true, thresholds, out);
        // Contenders never leave a contest, so a buffered gesture's end always reaches the buffer.
        if contest.contenders.iter().any(|contender| !contender.layer.tentative) {
            self.buffer.push(event, |event| contest.route(event, false, thresholds, out));
        }
        if let (Kind::DoubleTap | Kind::TapHold, Phase::Start, Some(first_tap)) =
            (event.kind, event.phase, contest.outlook.follows)
        {
            let deciding = contest
                .contenders
                .iter()
                .find(|contender| contender.competes() && contender.knows(event))
                .map(|contender| contender.id);
            let first = self.contests.iter_mut().find(|contest| contest.outlook.hand == first_tap);
            if let Some(contender) = first.zip(deciding).and_then(|(first, layer)| first.contender(layer)) {
                contender.awaits_second_touch = true;
            }
        }
        self.settle(out);
    }

    /// Whether every hand on the surface has been left to the desktop, until its number of fingers changes.
    #[inline]
    pub fn is_left_to_desktop(&self, surface: SurfaceId) -> bool {
        self.contests.iter().all(|contest| contest.outlook.surface != surface || contest.is_left_to_desktop())
    }

    /// The layer wants the hand. If it is not the owner yet, this takes effect when it is.
    pub fn accept(&mut self, layer: LayerId, hand: HandId, out: &mut Vec<Delivery>) -> Result<(), ClaimError> {
        self.offered(layer, hand)?.0.accepting = true;
        self.settle(out);
        Ok(())
    }

    /// The layer does not want the hand. Its gestures are cancelled, and the next layer becomes the owner.
    /// If it had them in a region, they start anew in that region's ancestors, or else in the regions behind it.
    pub fn reject(&mut self, layer: LayerId, hand: HandId, out: &mut Vec<Delivery>) -> Result<(), ClaimError> {
        match self.offered(layer, hand)? {
            (_, true) => return Err(ClaimError::AlreadyAccepted),
            (contender, false) => contender.refuse(out),
        }
        if let Some(index) = self.contests.iter().position(|contest| contest.outlook.hand == hand) {
            // The same layer may become the owner again in another region, and then has its whole time.
            let contest = &mut self.contests[index];
            if contest.owner == Some(layer) {
                contest.deadline = None;
            }
            self.offer_behind(index, out);
        }
        self.settle(out);
        Ok(())
    }

    /// The layer's part in a hand, and whether it has won.
    fn offered(&mut self, layer: LayerId, hand: HandId) -> Result<(&mut Contender, bool), ClaimError> {
        let contest =
            self.contests.iter_mut().find(|contest| contest.outlook.hand == hand).ok_or(ClaimError::NotOnOffer)?;
        let won = contest.winner == Some(layer);
        let contender = contest
            .contender(layer)
            .filter(|contender| contender.competes() && (contender.is_engaged() || !contender.offered.is_empty()));
        Ok((contender.ok_or(ClaimError::NotOnOffer)?, won))
    }

    /// When to call [`advance`](Self::advance) if nothing else happens first.
    pub fn deadline(&self) -> Option<Duration> {
        self.contests.iter().filter_map(|contest| contest.deadline).min()
    }

    /// Lets time pass. An owner that has been silent past its deadline has rejected.
    #[inline]
    pub fn advance(&mut self, now: Duration, out: &mut Vec<Delivery>) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.now = self.now.max(due);
            while let Some(index) = self.contests.iter().position(|contest| contest.deadline == Some(due)) {
                let contest = &mut self.contests[index];
                contest.deadline = None;
                if let Some(owner) = contest.owner.and_then(|owner| contest.contender(owner)) {
                    owner.withdraw(out);
                    owner.refused = Refused::Everywhere;
                }
                self.offer_behind(index, out);
            }
            self.settle(out);
        }
        self.now = self.now.max(now);
    }

    #[inline]
    fn settle(&mut self, out: &mut Vec<Delivery>) {
        // Newest first, so that a second touch is decided before the tap that waits for it.
        for index in (0..self.contests.len()).rev() {
            let (earlier, later) = self.contests.split_at_mut(index + 1);
            let contest = &mut earlier[index];
            let winner = link_second_touch(contest, later).or_else(|| contest.settle(self.now, out));
            if let Some(winner) = winner {
                contest.award(winner, out);
            }
        }
        for mut contest in self.contests.extract_if(.., |contest| contest.is_decided()) {
            for mut contender in contest.contenders.drain(..) {
                contender.withdraw(out);
                out.extend(
                    contender
                        .layer
                        .outlooks
                        .then_some(Delivery::Closed { layer: contender.id, hand: contest.outlook.hand }),
                );
                self.spare_contenders.push(contender);
            }
            self.spare_lists.push(contest.contenders);
        }
    }
}

/// Returns the layer that has won this first tap by winning the touch after it.
#[inline]
fn link_second_touch(first: &mut Contest, later: &mut [Contest]) -> Option<LayerId> {
    let waiting =
        first.contenders.iter_mut().find(|contender| contender.awaits_second_touch && first.winner.is_none())?;
    let second = later.iter_mut().find(|contest| contest.outlook.follows == Some(first.outlook.hand));
    let (won, engaged) = second.map_or((false, false), |second| {
        (
            second.winner == Some(waiting.id),
            second.contender(waiting.id).is_some_and(|contender| contender.is_engaged()),
        )
    });
    waiting.awaits_second_touch = engaged && !won;
    won.then_some(waiting.id)
}
