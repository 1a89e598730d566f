//! What goes in: a surface, and frames of contacts on it.

use crate::{Mm, Point, Pressure, Size, Veto};
use std::time::Duration;

/// Tells surfaces apart. Gesture and hand ids are unique among surfaces that have different ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(pub u32);

/// A touchscreen or touchpad.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// Chosen by the caller.
    pub id: SurfaceId,
    /// As the user sees it, after any rotation.
    pub size: Size,
    /// False for a touchpad, where all fingers belong to one hand.
    pub direct: bool,
    /// The contacts are corners of a box around the fingers, so they show no rotation.
    pub bounding_box_only: bool,
}

impl Surface {
    /// A surface that is the display.
    pub const fn touchscreen(id: SurfaceId, size: Size) -> Self {
        Self { id, size, direct: true, bounding_box_only: false }
    }

    /// A surface that moves a pointer.
    pub const fn touchpad(id: SurfaceId, size: Size) -> Self {
        Self { direct: false, ..Self::touchscreen(id, size) }
    }
}

/// Something on the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The same from landing to lift, and unique in its frame.
    pub id: u32,
    /// Where it is.
    pub position: Point,
    /// The longer axis of the touching area, or 0 if unknown.
    pub size: Mm,
    /// 0 if unknown.
    pub pressure: Pressure,
    /// The device says that this is no finger.
    pub palm: bool,
    /// Read when it lands. A finger that comes late does not join a hand that landed in another zone.
    pub zone: u64,
}

impl Contact {
    /// A finger of unknown size.
    pub const fn new(id: u32, position: Point) -> Self {
        Self { id, position, size: Mm(0.0), pressure: Pressure(0.0), palm: false, zone: 0 }
    }

    /// From all that a device measures, as `mtdev_compat::Touch` has it.
    pub const fn measured(id: u32, [x, y]: [f32; 2], size_mm: f32, pressure: f32, palm: bool) -> Self {
        Self { size: Mm(size_mm), pressure: Pressure(pressure), palm, ..Self::new(id, Point::new(x, y)) }
    }
}

/// Everything on the surface at one moment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// From any origin. Time that runs backwards counts as standing still.
    pub time: Duration,
    /// In any order.
    pub contacts: &'a [Contact],
    /// Further fingers that the device counts but has no position for.
    pub unplaced_fingers: u8,
    /// Why none of these contacts may make a gesture, now or later.
    pub veto: Option<Veto>,
}

impl<'a> Frame<'a> {
    /// A frame in which every finger has a position.
    pub const fn new(time: Duration, contacts: &'a [Contact]) -> Self {
        Self { time, contacts, unplaced_fingers: 0, veto: None }
    }
}
