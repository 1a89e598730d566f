//! A part of a surface: left, top, right and bottom, as fractions.

use crate::fields::{Field, Result, Shape};
use crate::schema::trigger::AREA;
use libgesture::{Point, Size};

pub(crate) fn read(field: Field) -> Result<[f32; 4]> {
    match AREA.shape.read(field)? {
        area @ [left, top, right, bottom] if left < right && top < bottom => Ok(area),
        _ => Err(field.must_be("[left, top, right, bottom], with left before right and top before bottom")),
    }
}

/// Where there is no area, every place is in it. Devices report a little beyond their borders, which counts as on them.
#[inline]
pub fn contains(area: Option<[f32; 4]>, surface: Size, at: Point) -> bool {
    area.is_none_or(|[left, top, right, bottom]| {
        let [x, y] = surface.fraction(at).map(|fraction| fraction.clamp(0.0, 1.0));
        (left..=right).contains(&x) && (top..=bottom).contains(&y)
    })
}
