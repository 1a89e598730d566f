//! One layer's part in one hand. Every event that a layer gets passes through here.

use super::{Delivery, Layer, LayerId, Treatment};
use crate::{Event, Kind, Kinds, Motion, Phase, RegionId};
use std::sync::Arc;

/// A gesture that the layer has been told of and that is not closed yet.
#[derive(Clone, Copy, Debug)]
struct Stream {
    last: Event,
    region: Option<RegionId>,
    /// Kept back until the layer owns the hand.
    finish: Option<Event>,
}

/// Where a layer has turned the hand down, with its present number of fingers.
#[derive(Debug)]
pub(super) enum Refused {
    Regions(Vec<RegionId>),
    /// It has not answered in time, and would not elsewhere.
    Everywhere,
}

#[derive(Debug)]
pub(super) struct Contender {
    pub id: LayerId,
    pub layer: Arc<Layer>,
    /// The kinds that it gets with the hand's present number of fingers.
    pub offered: Kinds,
    /// By kind, the region through which it gets that kind.
    pub regions: [Option<RegionId>; Kind::ALL.len()],
    /// The frontmost of those regions, by painting order.
    pub frontmost: Option<usize>,
    pub refused: Refused,
    /// It has had a confirmed event that no cancel has undone.
    pub committed: bool,
    pub accepting: bool,
    /// It is deciding on a second touch, and that decides this first tap too.
    pub awaits_second_touch: bool,
    completed: bool,
    streams: Vec<Stream>,
}

impl Contender {
    pub fn new(id: LayerId, layer: Arc<Layer>, spare: Option<Self>) -> Self {
        let streams = spare.map(|spare| spare.streams).unwrap_or_default();
        Self {
            id,
            layer,
            offered: Kinds::NONE,
            regions: [None; _],
            frontmost: None,
            refused: Refused::Regions(Vec::new()),
            committed: false,
            accepting: false,
            awaits_second_touch: false,
            completed: false,
            streams,
        }
    }

    pub fn competes(&self) -> bool {
        self.layer.treatment == Treatment::Take
    }

    pub fn has_refused(&self, region: RegionId) -> bool {
        !matches!(&self.refused, Refused::Regions(regions) if !regions.contains(&region))
    }

    /// `hit` is the region's place in the painting order. A kind stays with the first region that it was offered in.
    pub fn offer_in(&mut self, kinds: Kinds, region: RegionId, hit: usize) {
        for kind in kinds.without(self.offered).iter() {
            self.regions[kind as usize] = Some(region);
        }
        if self.offered.is_empty() && !kinds.is_empty() {
            self.frontmost = Some(hit);
        }
        self.offered = self.offered | kinds;
    }

    /// Turns the hand down in the regions in which it was told of a gesture, or else in all that it was offered in.
    pub fn refuse(&mut self, out: &mut Vec<Delivery>) {
        if let Refused::Regions(regions) = &mut self.refused {
            let before = regions.len();
            regions.extend(self.streams.iter().filter_map(|stream| stream.region));
            if regions.len() == before {
                regions.extend(self.offered.iter().filter_map(|kind| self.regions[kind as usize]));
            }
        }
        self.withdraw(out);
    }

    pub fn is_engaged(&self) -> bool {
        self.completed || !self.streams.is_empty()
    }

    pub fn knows(&self, event: &Event) -> bool {
        self.streams.iter().any(|stream| stream.last.id == event.id)
    }

    /// Whether the rest of its hand's motion could tell it anything.
    pub fn is_listening(&self) -> bool {
        !self.offered.is_empty() || !self.streams.is_empty()
    }

    /// Whether an update could tell it anything.
    #[inline]
    pub fn awaits(&self, update: &Event) -> bool {
        match self.streams.iter().find(|stream| stream.last.id == update.id) {
            Some(stream) => self.layer.updates.contains(update.kind) || stream.last.tentative != update.tentative,
            None => self.offered.contains(update.kind),
        }
    }

    /// Opens a stream, which [`send`](Self::send) will start.
    pub fn open(&mut self, event: &Event) {
        let last = Event { phase: Phase::Finish, total: Motion::NONE, ..*event };
        self.streams.push(Stream { last, region: self.regions[event.kind as usize], finish: None });
    }

    #[inline]
    pub fn send(&mut self, event: &Event, owned: bool, out: &mut Vec<Delivery>) {
        let Some(index) = self.streams.iter().position(|stream| stream.last.id == event.id) else { return };
        let unstarted = self.streams[index].last.phase.is_last();
        if unstarted {
            self.emit(index, event, Phase::Start, owned, out);
        }
        match event.phase {
            Phase::Start | Phase::Update if unstarted => {}
            Phase::Update if !self.awaits(event) => {}
            Phase::Finish if !owned && self.competes() => self.streams[index].finish = Some(*event),
            phase => self.emit(index, event, phase, owned, out),
        }
    }

    #[inline]
    fn emit(&mut self, index: usize, event: &Event, phase: Phase, owned: bool, out: &mut Vec<Delivery>) {
        let stream = &mut self.streams[index];
        stream.last = Event { phase, delta: event.total.since(stream.last.total), ..*event };
        out.push(Delivery::Gesture { layer: self.id, event: stream.last, owned, region: stream.region });
        self.committed |= !event.tentative;
        if phase.is_last() {
            self.streams.remove(index);
            self.completed |= phase == Phase::Finish;
            self.committed = self.completed || self.streams.iter().any(|stream| !stream.last.tentative);
        }
    }

    pub fn release_finishes(&mut self, out: &mut Vec<Delivery>) {
        // A touch finishes last, as it does when nothing is kept back.
        while let Some((index, finish)) = self
            .streams
            .iter()
            .enumerate()
            .filter_map(|(index, stream)| Some((index, stream.finish?)))
            .min_by_key(|(_, finish)| (finish.time, finish.kind == Kind::Touch))
        {
            self.emit(index, &finish, Phase::Finish, true, out);
        }
    }

    /// Cancels its gestures with the values that it already has, so that it learns nothing more.
    pub fn withdraw(&mut self, out: &mut Vec<Delivery>) {
        while let Some(&Stream { last, .. }) = self.streams.last() {
            self.emit(self.streams.len() - 1, &last, Phase::Cancel, false, out);
        }
        self.offered = Kinds::NONE;
        self.completed = false;
        self.committed = false;
        self.accepting = false;
        self.awaits_second_touch = false;
    }
}
