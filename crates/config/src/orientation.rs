//! How a picture lies on its panel.

use libgesture::Transform;
use serde::{Deserialize, Serialize};

/// How the picture lies on the panel, numbered as `wl_output` does: quarter turns counterclockwise, plus 4 if flipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Orientation(pub u8);

impl Orientation {
    /// From the degrees by which the picture is turned clockwise.
    pub fn clockwise(degrees: &str) -> Result<Self, &'static str> {
        ["0", "270", "180", "90"]
            .iter()
            .position(|&known| known == degrees)
            .map(|turns| Self(turns as u8))
            .ok_or("must be 0, 90, 180 or 270")
    }

    /// From fractions of the panel to fractions of the picture.
    pub fn transform(self) -> Transform {
        let quarter_turn = Transform([0.0, -1.0, 1.0, 1.0, 0.0, 0.0]);
        let turned = (0..self.0 & 3).fold(Transform::IDENTITY, |so_far, _| so_far.then(quarter_turn));
        if self.0 & 4 == 0 { turned } else { turned.then(Transform([-1.0, 0.0, 1.0, 0.0, 1.0, 0.0])) }
    }
}
