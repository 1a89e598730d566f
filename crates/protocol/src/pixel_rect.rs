//! Rectangles on the desktop.

use serde::{Deserialize, Serialize};

/// In the desktop's own units. It travels as a list of the four numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[i32; 4]", into = "[i32; 4]")]
pub struct PixelRect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl From<[i32; 4]> for PixelRect {
    fn from([x, y, width, height]: [i32; 4]) -> Self {
        Self { x, y, width, height }
    }
}

impl From<PixelRect> for [i32; 4] {
    fn from(PixelRect { x, y, width, height }: PixelRect) -> Self {
        [x, y, width, height]
    }
}

impl PixelRect {
    pub const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self { x, y, width, height }
    }

    fn between(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top))
    }

    pub fn corner(self) -> [i32; 2] {
        [self.x, self.y]
    }

    pub fn size(self) -> [i32; 2] {
        [self.width, self.height]
    }

    pub fn right(self) -> i32 {
        self.x.saturating_add(self.width)
    }

    pub fn bottom(self) -> i32 {
        self.y.saturating_add(self.height)
    }

    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }

    pub fn contains(self, [x, y]: [i32; 2]) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    /// What is left of it around another: the pieces above, below, to the left and to the right.
    pub fn without(self, cover: Self) -> Vec<Self> {
        let (left, right) = (cover.x.max(self.x), cover.right().min(self.right()));
        let (top, bottom) = (cover.y.max(self.y), cover.bottom().min(self.bottom()));
        if left >= right || top >= bottom {
            return vec![self];
        }
        let pieces = [
            Self::between(self.x, self.y, self.right(), top),
            Self::between(self.x, bottom, self.right(), self.bottom()),
            Self::between(self.x, top, left, bottom),
            Self::between(right, top, self.right(), bottom),
        ];
        pieces.into_iter().filter(|piece| !piece.is_empty()).collect()
    }
}
