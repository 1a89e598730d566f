//! The focused window, as it lies on a touchscreen.

use crate::{Point, Transform};

/// What [`Placement::Window`](crate::Placement::Window) and [`Layer::in_window`](crate::Layer::in_window) refer to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// From millimetres on the surface to the window's pixels, which count from its top left corner.
    pub to_pixels: Transform,
    /// Its width and height in those pixels.
    pub size: [f32; 2],
}

impl Window {
    /// A window that may lie partly or wholly beyond the surface.
    pub fn new(to_pixels: Transform, size: [f32; 2]) -> Self {
        Self { to_pixels, size }
    }

    /// Whether a point of the surface is inside it.
    pub fn contains(&self, point: Point) -> bool {
        let pixel = self.to_pixels.point(point);
        (0.0..=self.size[0]).contains(&pixel.x) && (0.0..=self.size[1]).contains(&pixel.y)
    }
}
