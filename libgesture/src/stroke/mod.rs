//! Learned shapes, and matching a drawn path against them.

#[cfg(test)]
mod calibration;
mod outline;

use crate::{Mm, Point, Radians, Rect};
use outline::{Outline, length};

/// The greatest distance between outlines that is a match, for a leeway of 1. `calibration` finds it.
const MATCH: f32 = 0.35;
/// Two shapes nearer than this will be mistaken for each other now and then.
const CONFUSABLE: f32 = MATCH * 1.1;
/// Across the box around it. Anything smaller is a tap that slipped.
const SMALLEST: Mm = Mm(8.0);
/// A path whose ends are this share of its length apart is a line.
const STRAIGHT: f32 = 0.93;
/// A path whose ends are within this share of its length of each other is a loop.
const CLOSED: f32 = 0.15;
const STORED_POINTS: usize = 48;

/// Names a shape in one [`Strokes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StrokeId(u32);

/// Why a path is no shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum StrokeError {
    #[error("it is too small to have a shape")]
    TooSmall,
    #[error("it is a straight line, which is a swipe")]
    Straight,
}

/// A set of shapes, each known by one or more examples.
#[derive(Clone, Debug, Default)]
pub struct Strokes {
    names: Vec<String>,
    examples: Vec<(StrokeId, Outline)>,
}

/// The box around the path, and how far apart its ends are as a share of its length without jitter.
fn measure(path: &[Point]) -> Option<(Rect, f32)> {
    let bounds = path.iter().fold(Rect::at(*path.first()?), |bounds, &point| bounds.including(point));
    let gap = (*path.last()? - path[0]).length().0 / length(&outline::resample::<17>(path)).0;
    ((bounds.max - bounds.min).length() >= SMALLEST && gap.is_finite()).then_some((bounds, gap))
}

impl Strokes {
    /// Adds an example of a shape, new or known.
    pub fn learn(&mut self, name: &str, path: &[Point]) -> Result<StrokeId, StrokeError> {
        Self::check(path)?;
        let id = self.id(name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            StrokeId(self.names.len() as u32 - 1)
        });
        self.examples.push((id, Outline::new(path, Radians(0.0))));
        Ok(id)
    }

    fn check(path: &[Point]) -> Result<Rect, StrokeError> {
        let (bounds, gap) = measure(path).ok_or(StrokeError::TooSmall)?;
        if gap < STRAIGHT { Ok(bounds) } else { Err(StrokeError::Straight) }
    }

    /// The same shape in a few points that fill a square from 0 to 100, for storing.
    pub fn simplify(path: &[Point]) -> Result<Vec<Point>, StrokeError> {
        let Rect { min, max } = Self::check(path)?;
        let scale = 100.0 / (max.x - min.x).max(max.y - min.y);
        Ok(outline::resample::<STORED_POINTS>(path).map(|point| Point::default() + (point - min) * scale).into())
    }

    /// Whether a path comes back to where it began.
    pub fn is_loop(path: &[Point]) -> bool {
        measure(path).is_some_and(|(_, gap)| gap <= CLOSED)
    }

    /// Whether no shape has been learned.
    pub(crate) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The shape that has this name.
    pub fn id(&self, name: &str) -> Option<StrokeId> {
        self.names.iter().position(|known| known == name).map(|index| StrokeId(index as u32))
    }

    /// A shape's name.
    pub fn name(&self, id: StrokeId) -> Option<&str> {
        self.names.get(id.0 as usize).map(String::as_str)
    }

    /// The shape that was drawn, wherever, however large and however fast. `None` for lines and scribbles.
    pub fn recognise(&self, path: &[Point]) -> Option<StrokeId> {
        self.nearest(path, MATCH, None)
    }

    /// A shape, other than the one named, that this path is easily mistaken for.
    pub fn confusable(&self, name: &str, path: &[Point]) -> Option<StrokeId> {
        self.nearest(path, CONFUSABLE, self.id(name))
    }

    fn nearest(&self, path: &[Point], within: f32, except: Option<StrokeId>) -> Option<StrokeId> {
        Self::check(path).ok()?;
        let drawn = Outline::tilted(path);
        let others = self.examples.iter().filter(|(id, _)| Some(*id) != except);
        let distances = others.map(|(id, example)| (example.distance_from(&drawn), example, *id));
        let (distance, example, id) = distances.min_by(|one, other| one.0.total_cmp(&other.0))?;
        (distance <= within * example.leeway()).then_some(id)
    }
}
