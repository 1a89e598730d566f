//! Lengths, angles and places on a surface.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

/// A length in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Mm(pub f32);

/// A speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct MmPerSecond(pub f32);

/// How hard something presses, as a fraction of what the device can report.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Pressure(pub f32);

/// An angle, clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Radians(pub f32);

impl Radians {
    /// The same angle as so many degrees.
    pub const fn from_degrees(degrees: f32) -> Self {
        Self(degrees.to_radians())
    }
}

/// A place, in millimetres from the surface's top left corner unless said otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Rightwards.
    pub x: f32,
    /// Downwards.
    pub y: f32,
}

/// A movement, in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector {
    /// Rightwards.
    pub x: f32,
    /// Downwards.
    pub y: f32,
}

/// An extent, in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    /// Along X.
    pub width: f32,
    /// Along Y.
    pub height: f32,
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// The top left corner.
    pub min: Point,
    /// The bottom right corner.
    pub max: Point,
}

impl Point {
    /// The point at these coordinates.
    pub const fn new(x: f32, y: f32) -> Self {
        Self { x, y }
    }

    /// Whether neither coordinate is NaN or infinite.
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl Vector {
    /// The vector with these components.
    pub const fn new(x: f32, y: f32) -> Self {
        Self { x, y }
    }

    /// How long it is.
    pub fn length(self) -> Mm {
        Mm(self.dot(self).sqrt())
    }

    /// The dot product.
    pub fn dot(self, other: Self) -> f32 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points clockwise of this.
    pub(crate) fn cross(self, other: Self) -> f32 {
        self.x * other.y - self.y * other.x
    }
}

impl Size {
    /// So wide and so high.
    pub const fn new(width: f32, height: f32) -> Self {
        Self { width, height }
    }

    /// A point's coordinates as fractions of this size.
    pub fn fraction(self, point: Point) -> [f32; 2] {
        [point.x / self.width.max(f32::EPSILON), point.y / self.height.max(f32::EPSILON)]
    }
}

impl Rect {
    /// The rectangle that holds just this point.
    pub const fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// The smallest rectangle that holds this one and the point.
    pub fn including(self, point: Point) -> Self {
        Self {
            min: Point::new(self.min.x.min(point.x), self.min.y.min(point.y)),
            max: Point::new(self.max.x.max(point.x), self.max.y.max(point.y)),
        }
    }

    /// Whether the point is inside or on the border.
    pub(crate) fn contains(self, point: Point) -> bool {
        (self.min.x..=self.max.x).contains(&point.x) && (self.min.y..=self.max.y).contains(&point.y)
    }
}

macro_rules! componentwise {
    ($trait:ident, $method:ident, $left:ident, $right:ident, $output:ident) => {
        impl $trait<$right> for $left {
            type Output = $output;
            #[inline]
            fn $method(self, other: $right) -> $output {
                $output { x: self.x.$method(other.x), y: self.y.$method(other.y) }
            }
        }
    };
}

componentwise!(Add, add, Point, Vector, Point);
componentwise!(Sub, sub, Point, Vector, Point);
componentwise!(Sub, sub, Point, Point, Vector);
componentwise!(Add, add, Vector, Vector, Vector);
componentwise!(Sub, sub, Vector, Vector, Vector);

impl AddAssign for Vector {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f32> for Vector {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f32) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

impl Neg for Vector {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

/// `f32::max` in one instruction instead of four, for a `known` that is a number.
#[inline]
pub(crate) fn greater(known: f32, other: f32) -> f32 {
    if other > known { other } else { known }
}

#[inline]
pub(crate) fn lesser(known: f32, other: f32) -> f32 {
    if other < known { other } else { known }
}
