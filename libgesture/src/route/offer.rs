//! Which layers a hand is offered to, and in what order.

use super::contender::{Contender, Refused};
use super::contest::Contest;
use super::{Delivery, Layer, Router, Tier, Treatment};
use crate::region::Placed;
use crate::{Kinds, Point, SurfaceId, Thresholds};
use std::cmp::Reverse;

impl Router {
    /// The frontmost region under a point that some layer competes in, as a number; 0 where there is none.
    /// Give it to the recogniser as a new contact's [`zone`](crate::Contact::zone).
    pub fn zone_at(&mut self, surface: SurfaceId, point: Point) -> u64 {
        if self.regions.painted().is_empty() {
            return 0;
        }
        let Some((surface, _)) = self.surfaces.get(&surface) else { return 0 };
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
        let Contest { outlook, contenders, winner, latest, origin, is_in_window, .. } = &mut self.contests[index];
        if let Some(winner) = *winner {
            // The winner keeps the hand and its regions, and only those above it still watch.
            let place = contenders.iter().position(|contender| contender.id == winner).map_or(0, |place| place + 1);
            for contender in
                contenders[..place].iter_mut().filter(|contender| contender.id == winner || !contender.competes())
            {
                contender.offered = if contender.layer.has_regions() && contender.frontmost.is_none() {
                    Kinds::NONE
                } else {
                    contender.layer.kinds_for(outlook, *is_in_window)
                };
            }
            return;
        }
        let is_direct = self.surfaces.get(&outlook.surface).is_some_and(|(surface, _)| surface.direct);
        *is_in_window =
            !is_direct || self.regions.window(outlook.surface).is_some_and(|window| window.contains(outlook.origin));
        let wanted = |layer: &Layer| layer.kinds_for(outlook, *is_in_window);
        for (&id, layer) in self.layers.iter().filter(|(_, layer)| !wanted(layer).is_empty()) {
            if contenders.iter().all(|contender| contender.id != id) {
                contenders.push(Contender::new(id, layer.clone(), self.spare_contenders.pop()));
            }
        }
        contenders.sort_unstable_by_key(order);
        *origin = outlook.origin;
        for contender in contenders.iter_mut() {
            contender.offered = if contender.layer.has_regions() { Kinds::NONE } else { wanted(&contender.layer) };
            contender.refused = Refused::Regions(Vec::new());
            if let (Treatment::Transform(adjustment), true) =
                (contender.layer.treatment, contender.layer.tier < Tier::Application && !contender.offered.is_empty())
            {
                *origin = adjustment.point(*origin);
            }
        }
        *latest = contenders.iter().any(|contender| contender.layer.has_regions()).then(Vec::new);
        self.offer_regions(index, true);
    }

    /// After a layer has turned a hand down in its regions, those above and behind them get their turn.
    pub(super) fn offer_behind(&mut self, index: usize, out: &mut Vec<Delivery>) {
        let contest = &self.contests[index];
        if contest.winner.is_some() || contest.latest.is_none() {
            return;
        }
        let before: Vec<_> = contest.contenders.iter().map(|contender| (contender.id, contender.offered)).collect();
        self.offer_regions(index, true);
        self.offer_regions(index, false);
        let contest = &mut self.contests[index];
        let thresholds =
            self.surfaces.get(&contest.outlook.surface).map_or(&Thresholds::DEFAULT, |(_, thresholds)| thresholds);
        contest.catch_up(&before, thresholds, out);
    }

    /// With `refused_cover`, a region that has refused still hides those behind it, and only its ancestors are offered.
    fn offer_regions(&mut self, index: usize, refused_cover: bool) {
        let Contest { outlook, contenders, latest, origin, is_in_window, .. } = &mut self.contests[index];
        let (Some((surface, _)), Some(_)) = (self.surfaces.get(&outlook.surface), latest) else { return };
        self.regions.under(surface, *origin, &mut self.hits);
        let picking = Picking { hits: &self.hits, painted: self.regions.painted(), refused_cover };
        picking.pick(contenders, |layer| layer.kinds_for(outlook, *is_in_window), &mut self.bubbling);
        contenders.sort_unstable_by_key(order);
    }
}

fn order(contender: &Contender) -> impl Ord + use<> {
    (contender.layer.tier, Reverse(contender.frontmost), Reverse(contender.layer.priority), contender.id)
}

struct Picking<'a> {
    hits: &'a [usize],
    painted: &'a [Placed],
    refused_cover: bool,
}

impl Picking<'_> {
    /// Each kind goes to the frontmost region that wants it, and from there up through that region's ancestors.
    fn pick(&self, contenders: &mut [Contender], wanted: impl Fn(&Layer) -> Kinds, bubbling: &mut Vec<Kinds>) {
        bubbling.clear();
        bubbling.resize(self.hits.len(), Kinds::NONE);
        let takers = contenders.iter().filter(|contender| contender.competes() && contender.layer.has_regions());
        let mut unpicked = if self.refused_cover {
            Kinds::ALL
        } else {
            takers.fold(Kinds::ALL, |left, taker| left.without(taker.offered))
        };
        for (position, &hit) in self.hits.iter().enumerate().rev() {
            let placed = &self.painted[hit];
            let reaching = unpicked | bubbling[position];
            for contender in
                contenders.iter_mut().filter(|contender| contender.layer.wants_region(placed.id, &placed.region))
            {
                let (kinds, has_refused) = (wanted(&contender.layer) & reaching, contender.has_refused(placed.id));
                if !has_refused {
                    contender.offer_in(kinds, placed.id, hit);
                }
                if contender.competes() && (self.refused_cover || !has_refused) {
                    unpicked = unpicked.without(kinds);
                    bubbling[position] = bubbling[position] | kinds;
                }
            }
            if let Some(Ok(parent)) = placed.parent.map(|parent| self.hits.binary_search(&parent)) {
                bubbling[parent] = bubbling[parent] | bubbling[position];
            }
        }
    }
}
