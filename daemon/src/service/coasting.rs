//! Carries a subscriber's finished drag on as updates, until it comes to rest.

use super::details::Step;
use super::options::{Options, Result, Value};
use libgesture::{Coast, Inertia, Kind, Mm, Motion, Phase, Point, Rect};
use std::time::Duration;

pub fn read(options: &Options) -> Result<Option<Inertia>> {
    let Some(glide) = options.read("coast_ms", |ms| ms.integer(16..=5000))? else { return Ok(None) };
    let mut inertia = Inertia::default();
    inertia.glide = Duration::from_millis(glide);
    inertia.bounds = options
        .read("coast_bounds", Value::numbers)?
        .map(|[left, top, right, bottom]| Rect::at(Point::new(left, top)).including(Point::new(right, bottom)));
    inertia.anchors = options.list("coast_anchors", 256, |anchor| anchor.numbers().map(|[x, y]| Point::new(x, y)))?;
    inertia.reach = options.read("coast_reach_mm", |mm| mm.number(0.0..=1e6))?.map_or(inertia.reach, Mm);
    Ok(Some(inertia))
}

pub struct Coasting {
    coast: Coast,
    pub step: Step,
}

impl Coasting {
    /// If this step is the finish of something that coasts, it becomes an update.
    pub fn begin(inertia: &Inertia, step: &mut Step, now: Duration) -> Option<Self> {
        let event = &mut step.event;
        let thrown = event.phase == Phase::Finish && matches!(event.kind, Kind::Drag | Kind::Swipe | Kind::Edge);
        let coast = thrown
            .then(|| inertia.release(now, event.centroid, event.velocity.translation))
            .filter(|coast| coast.deadline().is_some())?;
        event.phase = Phase::Update;
        Some(Self { coast, step: Step { coasting: true, ..step.clone() } })
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.coast.deadline()
    }

    /// The step to where it is now, which is the finish if it has come to rest or is `stopped`.
    pub fn advance(&mut self, now: Duration, stopped: bool) -> Step {
        self.coast.advance(now);
        let event = &mut self.step.event;
        let position = self.coast.position();
        event.delta = Motion::NONE;
        event.delta.translation = position - event.centroid;
        event.time = now;
        event.centroid = position;
        event.total = event.total.then(event.delta);
        event.velocity.translation = self.coast.velocity();
        event.phase = if stopped || self.coast.deadline().is_none() { Phase::Finish } else { Phase::Update };
        // The centroid in the region's coordinates was that of the release.
        if let Some((_, local)) = &mut self.step.region {
            *local = None;
        }
        self.step.clone()
    }
}
