//! What a hand has done so far, as triggers are judged on it.

use super::dial::Dial;
use super::legs::Legs;
use super::onset::Onset;
use config::GestureDirection;
use libgesture::{
    Direction, Event, Kind, Kinds, Meaning, Mm, MmPerSecond, Outlook, Phase, Size, StrokeId, Vector, Ways,
};
use std::time::Duration;

/// What a hand has done with its present number of fingers.
#[derive(Clone, Copy, Debug)]
pub struct HandFacts {
    pub outlook: Outlook,
    pub surface_size: Size,
    /// The latest confirmed event.
    pub event: Option<Event>,
    pub seen: Kinds,
    pub lifted: bool,
    pub ways: Ways,
    pub top_speed: MmPerSecond,
    /// The greatest distance from the landing.
    pub furthest: Mm,
    /// The same along X and along Y.
    pub extent: Vector,
    pub stroke: Option<StrokeId>,
    pub legs: Legs,
    pub(super) dial: Dial,
    pub(super) onset: Onset,
    /// When the hand got these fingers, and the latest time that it is known at.
    pub(super) since: Duration,
    pub(super) now: Duration,
    /// The desktop has had touches of it that cannot be taken back.
    pub is_delivered: bool,
}

impl HandFacts {
    pub fn new(outlook: Outlook, surface_size: Size, ways: Ways) -> Self {
        Self {
            outlook,
            surface_size,
            event: None,
            seen: Kinds::NONE,
            lifted: false,
            ways,
            top_speed: MmPerSecond(0.0),
            furthest: Mm(0.0),
            extent: Vector::default(),
            stroke: None,
            legs: Legs::NONE,
            dial: Dial::default(),
            onset: Onset::Still,
            since: outlook.time,
            now: outlook.time,
            is_delivered: false,
        }
    }

    #[inline]
    pub fn note(&mut self, event: &Event) {
        if event.phase == Phase::Cancel {
            *self = Self::new(self.outlook, self.surface_size, self.ways);
        } else {
            self.seen = self.seen | event.kind;
            self.lifted |= (event.kind, event.phase) == (Kind::Touch, Phase::Finish);
            self.top_speed.0 = self.top_speed.0.max(event.velocity.speed().0);
            self.furthest.0 = self.furthest.0.max(event.total.translation.length().0);
            let Vector { x, y } = event.total.translation;
            self.extent = Vector::new(self.extent.x.max(x.abs()), self.extent.y.max(y.abs()));
            self.event = Some(*event);
            self.now = self.now.max(event.time);
            self.stroke = event.stroke.or(self.stroke);
        }
    }

    #[inline]
    pub fn note_delivery(&mut self, event: &Event, device: &crate::Device) {
        if matches!(event.kind, Kind::Tap | Kind::DoubleTap) {
            self.is_delivered = device.has_delivered(event.hand);
        }
    }

    /// It takes tentative events too, because a quick first leg is over before the fingers have been counted.
    #[inline]
    pub fn note_path(&mut self, event: &Event, device: &crate::Device) {
        if event.kind == Kind::Touch && event.phase != Phase::Cancel {
            self.legs.update(event.total.translation, device.settings().thresholds.swipe);
            self.dial.update(event.total.translation);
            // People who rest a palm or a thumb on the pad are pointing, and may do that in loops.
            if !device.surface().direct && device.frame().contacts.len() > usize::from(event.fingers) {
                self.dial.begin_run();
            }
            self.onset = self.onset.after(event);
        }
    }

    pub fn meaning(&self) -> Option<Meaning> {
        self.event.as_ref().and_then(|event| event.meaning)
    }

    /// The same facts, but with a swipe heading where the fingers have got to, and not where they set off.
    pub fn by_whole_travel(mut self) -> Self {
        if let Some(Event { meaning: Some(Meaning::Swipe(heading)), total, .. }) = &mut self.event {
            *heading = total.translation;
        }
        self
    }

    /// The sense of the motion, if it was meant as this kind.
    pub fn way(&self, kind: Kind) -> Option<GestureDirection> {
        if kind == Kind::Circle {
            let is_clockwise = self.dial.is_clockwise()?;
            return Some(if is_clockwise { GestureDirection::Clockwise } else { GestureDirection::Counterclockwise });
        }
        match (kind, self.meaning()?) {
            (Kind::Swipe | Kind::Flick | Kind::Edge | Kind::Drag, Meaning::Swipe(heading)) => {
                Some(GestureDirection::Towards(Direction::of(heading, self.ways)))
            }
            (Kind::TipTap, Meaning::TipTap(side)) => Some(GestureDirection::Towards(side)),
            (Kind::Pinch, Meaning::PinchIn) => Some(GestureDirection::In),
            (Kind::Pinch, Meaning::PinchOut) => Some(GestureDirection::Out),
            (Kind::Rotate, Meaning::Clockwise) => Some(GestureDirection::Clockwise),
            (Kind::Rotate, Meaning::Counterclockwise) => Some(GestureDirection::Counterclockwise),
            _ => None,
        }
    }

    /// How far the fingers have gone, in the way that this kind moves them.
    pub fn distance(&self, kind: Kind) -> Mm {
        self.event.as_ref().map_or(Mm(0.0), |Event { radius, total, .. }| match kind {
            Kind::Pinch => Mm((radius.0 - radius.0 / total.scale).abs()),
            Kind::Rotate => Mm(radius.0 * total.rotation.0.abs()),
            _ => total.translation.length(),
        })
    }
}
