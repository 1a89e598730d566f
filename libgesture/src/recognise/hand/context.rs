//! What the hands on one surface share.

use crate::classify::Scene;
use crate::recognise::trace::Trace;
use crate::{Kinds, Mm, Outlook, Point, Report, Strokes, Surface, Thresholds};
use std::sync::Arc;
use std::time::Duration;

/// A finished tap that a second touch may yet turn into a double-tap or tap-hold.
#[derive(Debug)]
pub struct FirstTap {
    pub outlook: Outlook,
    pub reach: Mm,
    pub deadline: Duration,
}

impl FirstTap {
    pub fn forget(self, time: Duration, out: &mut Vec<Report>) {
        out.push(Report::Outlook(Outlook { time, possible: Kinds::NONE, ..self.outlook }));
    }
}

#[derive(Debug)]
pub struct Context {
    pub surface: Surface,
    pub thresholds: Thresholds,
    pub now: Duration,
    pub first_taps: Vec<FirstTap>,
    pub strokes: Arc<Strokes>,
    pub loops: bool,
    pub tip_taps: Vec<u8>,
    /// The most fingers that anyone wants a gesture of.
    pub most_fingers: u8,
    pub last_stroke: Vec<Point>,
    /// Lent to the next hand, so that it need not allocate.
    pub(super) spare_trace: Trace,
    gestures: u32,
    hands: u32,
}

impl Context {
    pub fn new(surface: Surface, thresholds: Thresholds) -> Self {
        Self {
            surface,
            thresholds,
            now: Duration::ZERO,
            first_taps: Vec::new(),
            strokes: Arc::default(),
            loops: false,
            tip_taps: Vec::new(),
            most_fingers: u8::MAX,
            last_stroke: Vec::new(),
            spare_trace: Trace::default(),
            gestures: 0,
            hands: 0,
        }
    }

    pub fn next_gesture(&mut self) -> crate::GestureId {
        self.gestures = self.gestures.wrapping_add(1);
        crate::GestureId(self.unique(self.gestures))
    }

    pub fn next_hand(&mut self) -> crate::HandId {
        self.hands = self.hands.wrapping_add(1);
        crate::HandId(self.unique(self.hands))
    }

    fn unique(&self, count: u32) -> u64 {
        u64::from(self.surface.id.0) << 32 | u64::from(count)
    }

    pub fn after(&self, wait: Duration) -> Duration {
        self.now.saturating_add(wait)
    }

    #[inline]
    pub fn scene(&self) -> Scene<'_> {
        Scene { now: self.now, surface: &self.surface, thresholds: &self.thresholds, tip_taps: &self.tip_taps }
    }

    pub fn forget_taps(&mut self, due: impl Fn(&FirstTap, &Self) -> bool, out: &mut Vec<Report>) {
        while let Some(index) = self.first_taps.iter().position(|tap| due(tap, self)) {
            self.first_taps.remove(index).forget(self.now, out);
        }
    }
}
