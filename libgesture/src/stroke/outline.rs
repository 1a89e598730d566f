//! A path reduced to what identifies its shape, and the distance between two such.
//!
//! Points are compared by place and heading together. Warping lets one writer's long leg match another's short one,
//! and keeping the headings tells a shape from its mirror image and from itself upside down.

use crate::{Mm, Point, Radians, Transform, Vector};

const POINTS: usize = 32;
/// How far along one outline a point may find its partner in the other.
const WARP: usize = 8;
/// People keep to a shape's headings better than to its proportions.
const HEADING_WEIGHT: f32 = 2.0;
const TILTS_IN_DEGREES: [f32; 5] = [0.0, -10.0, 10.0, -20.0, 20.0];
/// A shape flatter than this is not stretched any further towards square.
const FLATTEST: f32 = 0.25;

pub(super) fn length(path: &[Point]) -> Mm {
    Mm(path.windows(2).map(|pair| (pair[1] - pair[0]).length().0).sum())
}

/// Points at equal steps along a path, from its first to its last.
pub(super) fn resample<const N: usize>(path: &[Point]) -> [Point; N] {
    let step = length(path).0 / (N - 1) as f32;
    let mut points = [path.last().copied().unwrap_or_default(); N];
    let mut walked = 0.0;
    let mut next = 0;
    for pair in path.windows(2) {
        let length = (pair[1] - pair[0]).length().0;
        while next < N - 1 && step * next as f32 <= walked + length && length > 0.0 {
            points[next] = pair[0] + (pair[1] - pair[0]) * ((step * next as f32 - walked) / length);
            next += 1;
        }
        walked += length;
    }
    points
}

/// Each point's offset from the centre, and its heading.
#[derive(Clone, Debug)]
pub(super) struct Outline([(Vector, Vector); POINTS]);

impl Outline {
    pub fn new(path: &[Point], tilt: Radians) -> Self {
        let points: [Point; POINTS + 1] = resample(path);
        let centre = points.iter().fold(Point::default(), |centre, &point| {
            centre + (point - Point::default()) * (points.len() as f32).recip()
        });
        let turn = Transform::rotation(tilt);
        let offsets = points.map(|point| turn.vector(point - centre));
        let spread = |of: fn(&Vector) -> f32| {
            (offsets.iter().map(|offset| of(offset).powi(2)).sum::<f32>() / offsets.len() as f32).sqrt()
        };
        let spreads = Vector::new(spread(|offset| offset.x), spread(|offset| offset.y));
        // Halfway to square: people draw the same shape wider or narrower.
        let [x, y] = [spreads.x, spreads.y].map(|spread| spread.max(FLATTEST * spreads.length().0).sqrt().recip());
        let size = Vector::new(spreads.x * x, spreads.y * y).length().0;
        let offsets = offsets.map(|offset| Vector::new(offset.x * x, offset.y * y) * size.recip());
        Self(std::array::from_fn(|index| {
            let (from, to) = (offsets[index], offsets[index + 1]);
            ((from + to) * 0.5, (to - from) * (to - from).length().0.max(f32::EPSILON).recip())
        }))
    }

    /// A drawn path at each tilt that is tolerated.
    pub fn tilted(path: &[Point]) -> [Self; TILTS_IN_DEGREES.len()] {
        TILTS_IN_DEGREES.map(|degrees| Self::new(path, Radians::from_degrees(degrees)))
    }

    /// How much further from it a drawing may be than from a circle. A shape that turns more is drawn less exactly,
    /// and is less like any other.
    pub fn leeway(&self) -> f32 {
        let turning: f32 = self.0.windows(2).map(|pair| (pair[1].1 - pair[0].1).length().0).sum();
        (turning / std::f32::consts::TAU).powf(0.25)
    }

    /// From the nearest of a drawing's tilts.
    pub fn distance_from(&self, drawn: &[Self]) -> f32 {
        drawn.iter().map(|tilt| tilt.distance(self)).fold(f32::INFINITY, f32::min)
    }

    /// The mean difference between partners, by dynamic time warping. 0 for the same shape. It is the mean of their
    /// roots, so that a hook or one sloppy corner does not outweigh the rest.
    fn distance(&self, other: &Self) -> f32 {
        let mut above = [f32::INFINITY; POINTS + 1];
        above[0] = 0.0;
        for (index, &(place, heading)) in self.0.iter().enumerate() {
            let mut row = [f32::INFINITY; POINTS + 1];
            for partner in index.saturating_sub(WARP)..POINTS.min(index + WARP + 1) {
                let apart = place - other.0[partner].0;
                let askew = (heading - other.0[partner].1) * HEADING_WEIGHT;
                let cost = ((apart.dot(apart) + askew.dot(askew)) / 2.0).sqrt().sqrt();
                row[partner + 1] = (above[partner] + 2.0 * cost).min(above[partner + 1].min(row[partner]) + cost);
            }
            above = row;
        }
        (above[POINTS] / (2 * POINTS) as f32).powi(2)
    }
}
