//! Rectangles of the desktop, as a touchscreen finds them.

use libgesture::{Point, Transform};
use mtdev_compat::Position;
use protocol::PixelRect;

/// Any further ones are joined with the last, so that a touch waits needlessly rather than does harm.
const MOST: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Places {
    /// From the device's units to the desktop's.
    to_pixels: Transform,
    /// Left, top, right and bottom.
    edges: [[i16; 4]; MOST],
    count: u8,
}

impl Places {
    pub fn new(places: &[PixelRect], to_pixels: Transform) -> Self {
        let mut held = Self { to_pixels, count: places.len().min(MOST) as u8, ..Self::default() };
        for (index, place) in places.iter().enumerate() {
            let [left, top, right, bottom] = [place.x, place.y, place.right(), place.bottom()]
                .map(|edge| edge.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
            let last = held.edges[MOST - 1];
            held.edges[index.min(MOST - 1)] = if index < MOST {
                [left, top, right, bottom]
            } else {
                [left.min(last[0]), top.min(last[1]), right.max(last[2]), bottom.max(last[3])]
            };
        }
        held
    }

    pub fn contains(&self, at: Position) -> bool {
        let pixel = self.to_pixels.point(Point::new(at.x as f32, at.y as f32));
        // Rounded, since a swipe from the edge lands on the very last unit.
        let is_between = |number: f32, from: i16, to: i16| (from..=to).contains(&(number.round() as i16));
        self.edges[..self.count.into()]
            .iter()
            .any(|&[left, top, right, bottom]| is_between(pixel.x, left, right) && is_between(pixel.y, top, bottom))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_place_is_lost_however_many_there_are() {
        let mut places: Vec<_> = (0..40).map(|row| PixelRect::new(0, row * 100, 50, 20)).collect();
        places.push(PixelRect::new(0, 9000, i32::MAX, i32::MAX));
        let held = Places::new(&places, Transform::IDENTITY);
        assert!(places.iter().all(|&PixelRect { x, y, .. }| held.contains(Position { x: x + 10, y: y + 10 })));
        assert!(!held.contains(Position { x: 10, y: 50 }));
        assert!(!Places::default().contains(Position { x: 0, y: 0 }));
    }
}
