//! A gesture event as `replay` and `monitor` print it. The field names are the JSON interface: only ever add.

use config::{Phrase, Plain, meaning_words};
use engine::View;
use engine::explain::Caption;
use libgesture::{Event, Kind, Motion, Phase};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display, Formatter};
use std::time::Duration;

type Word = std::borrow::Cow<'static, str>;

#[derive(Serialize, Deserialize)]
struct MotionLine {
    x: f32,
    y: f32,
    scale: f32,
    rotation: f32,
}

impl From<Motion> for MotionLine {
    fn from(motion: Motion) -> Self {
        Self { x: motion.translation.x, y: motion.translation.y, scale: motion.scale, rotation: motion.rotation.0 }
    }
}

#[derive(Serialize, Deserialize)]
pub struct GestureLine {
    id: u64,
    pub kind: Word,
    pub phase: Word,
    fingers: u8,
    device: u32,
    pub hand: u64,
    /// When the fingers did it; `time` is when it was certain.
    sensed: f64,
    pub centroid: [f32; 2],
    delta: MotionLine,
    total: MotionLine,
    velocity: MotionLine,
    radius: f32,
    bounds: [f32; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    pivot: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meaning: Option<Word>,
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<Word>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edge: Option<Word>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stroke: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    in_window: Option<[f32; 2]>,
}

/// Exact to the microsecond when printed.
pub fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

impl GestureLine {
    pub fn new(event: &Event, view: &View) -> Self {
        let (meaning, direction) = meaning_words(event.meaning);
        let velocity = event.velocity;
        let bounds = event.bounds;
        Self {
            id: event.id.0,
            kind: event.kind.name().into(),
            phase: event.phase.name().into(),
            fingers: event.fingers,
            device: event.surface.0,
            hand: event.hand.0,
            sensed: seconds(event.time),
            centroid: [event.centroid.x, event.centroid.y],
            delta: event.delta.into(),
            total: event.total.into(),
            velocity: MotionLine {
                x: velocity.translation.x,
                y: velocity.translation.y,
                scale: velocity.growth,
                rotation: velocity.rotation.0,
            },
            radius: event.radius.0,
            bounds: [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y],
            pivot: event.pivot().map(|pivot| [pivot.x, pivot.y]),
            meaning: meaning.map(Word::from),
            direction: direction.map(Word::from),
            stroke: view.stroke_name(event).map(str::to_owned),
            in_window: None,
            edge: event.edge.map(|side| side.name().into()),
        }
    }

    pub fn caption(&self) -> Option<Caption> {
        let kind = Kind::named(&self.kind).filter(|_| self.phase != Phase::Cancel.name())?;
        let way = self.direction.as_deref().map(|way| Phrase::Verbatim(way.into()));
        Caption::new(kind, self.fingers, self.meaning.as_deref().and_then(Kind::named), way, self.stroke.as_deref())
    }
}

impl Display for GestureLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { kind, phase, fingers, centroid: [x, y], total, .. } = self;
        write!(f, "{kind:<10} {phase:<6} {fingers} finger{}  at {x:.1},{y:.1}", if *fingers == 1 { " " } else { "s" })?;
        self.in_window.map_or(Ok(()), |[x, y]| write!(f, " ({x:.0},{y:.0} in the window)"))?;
        match &**kind {
            "stroke" => write!(f, "  {}", Plain(self.stroke.as_deref().unwrap_or("a loop"))),
            "pinch" => write!(f, "  ×{:.2}", total.scale),
            "rotate" => write!(f, "  {:+.1}°", total.rotation.to_degrees()),
            _ => write!(f, "  moved {:+.1},{:+.1} mm", total.x, total.y),
        }?;
        let is_directed = self.meaning.as_ref() == Some(kind) || matches!(&**kind, "flick" | "edge");
        match &self.direction {
            Some(direction) if is_directed => write!(f, "  {direction}"),
            _ => Ok(()),
        }
    }
}
