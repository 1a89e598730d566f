//! Which layers a hand is offered to, and in what order.

use super::contender::Contender;
use super::contest::Contest;
use super::{Router, Tier, Treatment};
use crate::region::Placed;
use crate::{Kinds, Point, SurfaceId};
use std::cmp::Reverse;

impl Router {
    /// The frontmost region under a point that some layer competes in, as a number; 0 where there is none.
    /// Give it to the recogniser as a new contact's [`zone`](crate::Contact::zone).
    pub fn zone_at(&mut self, surface: SurfaceId, point: Point) -> u64 {
        let Some((surface, _)) = self.surfaces.get(&surface).filter(|_| !self.regions.painted().is_empty()) else {
            return 0;
        };
        self.regions.under(surface, point, &mut self.hits);
        let takers = || {
            self.layers.values().filter(|layer| {
                layer.treatment == Treatment::Take && !layer.kinds.is_empty() && layer.is_on(surface.id)
            })
        };
        let mut front_first = self.hits.iter().rev().map(|&hit| &self.regions.painted()[hit]);
        front_first
            .find(|placed| takers().any(|layer| layer.wants_region(placed.id, &placed.region)))
            .map_or(0, |placed| placed.id.0.wrapping_add(1))
    }

    /// For a hand whose number of fingers has changed, or that rests or stirs. Layers that rejected get a new chance.
    pub(super) fn offer(&mut self, index: usize) {
        let Contest { outlook, contenders, winner, .. } = &mut self.contests[index];
        let wanted = |layer: &super::Layer| layer.kinds_for(outlook);
        if let Some(winner) = *winner {
            // The winner keeps the hand and its regions, and only those above it still watch.
            let place = contenders.iter().position(|contender| contender.id == winner).map_or(0, |place| place + 1);
            for contender in
                contenders[..place].iter_mut().filter(|contender| contender.id == winner || !contender.competes())
            {
                contender.offered = if contender.layer.has_regions() && contender.frontmost.is_none() {
                    Kinds::NONE
                } else {
                    wanted(&contender.layer)
                };
            }
            return;
        }
        for (&id, layer) in self.layers.iter().filter(|(_, layer)| !wanted(layer).is_empty()) {
            if contenders.iter().all(|contender| contender.id != id) {
                contenders.push(Contender::new(id, layer.clone(), self.spare_contenders.pop()));
            }
        }
        let order = |contender: &Contender| {
            (contender.layer.tier, Reverse(contender.frontmost), Reverse(contender.layer.priority), contender.id)
        };
        contenders.sort_unstable_by_key(order);
        let mut origin = outlook.origin;
        for contender in contenders.iter_mut() {
            contender.offered = if contender.layer.has_regions() { Kinds::NONE } else { wanted(&contender.layer) };
            if let (Treatment::Transform(adjustment), true) =
                (contender.layer.treatment, contender.layer.tier < Tier::Application && !contender.offered.is_empty())
            {
                origin = adjustment.point(origin);
            }
        }
        if let Some((surface, _)) = self
            .surfaces
            .get(&outlook.surface)
            .filter(|_| contenders.iter().any(|contender| contender.layer.has_regions()))
        {
            self.regions.under(surface, origin, &mut self.hits);
            pick(contenders, &self.hits, self.regions.painted(), wanted, &mut self.bubbling);
            contenders.sort_unstable_by_key(order);
        }
    }
}

/// Each kind goes to the frontmost region that wants it, and from there up through that region's ancestors.
fn pick(
    contenders: &mut [Contender],
    hits: &[usize],
    painted: &[Placed],
    wanted: impl Fn(&super::Layer) -> Kinds,
    bubbling: &mut Vec<Kinds>,
) {
    bubbling.clear();
    bubbling.resize(hits.len(), Kinds::NONE);
    let mut unpicked = Kinds::ALL;
    for (position, &hit) in hits.iter().enumerate().rev() {
        let placed = &painted[hit];
        let reaching = unpicked | bubbling[position];
        for contender in
            contenders.iter_mut().filter(|contender| contender.layer.wants_region(placed.id, &placed.region))
        {
            let kinds = (wanted(&contender.layer) & reaching).without(contender.offered);
            for kind in kinds.iter() {
                contender.regions[kind as usize] = Some(placed.id);
            }
            if contender.offered.is_empty() && !kinds.is_empty() {
                contender.frontmost = Some(hit);
            }
            contender.offered = contender.offered | kinds;
            if contender.competes() {
                unpicked = unpicked.without(kinds);
                bubbling[position] = bubbling[position] | kinds;
            }
        }
        if let Some(Ok(parent)) = placed.parent.map(|parent| hits.binary_search(&parent)) {
            bubbling[parent] = bubbling[parent] | bubbling[position];
        }
    }
}
