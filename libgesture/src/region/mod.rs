//! The regions that applications lay over a surface.

mod shape;
mod tree;
mod window;

pub use shape::Shape;
pub(crate) use tree::Placed;
pub use tree::RegionTree;
pub use window::Window;

use crate::{SurfaceId, Transform};

const DEEPEST: usize = 32;

/// Chosen by the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionId(pub u64);

/// What a region's transform leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Its parent's coordinates, so that it moves with its parent. Without a parent, millimetres.
    Relative,
    /// Millimetres on the surface.
    Millimetres,
    /// Fractions of the surface's width and height.
    Fraction,
    /// Pixels of the surface's [window](RegionTree::set_window), which clips it. Without a window it is nowhere.
    Window,
}

/// An area that wants gestures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// In its own coordinates.
    pub shape: Shape,
    /// From its own coordinates to those that `placement` names.
    pub transform: Transform,
    /// What `transform` leads to.
    pub placement: Placement,
    /// A region lies in front of its parent, and is clipped by it however it is placed.
    pub parent: Option<RegionId>,
    /// Among siblings, the higher level is in front, and then the one that was added or raised last.
    pub level: i32,
    /// Names by which layers can ask for it.
    pub tags: Vec<String>,
    /// The one surface that it is on. Otherwise a root is on every touchscreen, and a child where its parent is.
    pub surface: Option<SurfaceId>,
}

impl Region {
    /// A root region in millimetres.
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            transform: Transform::IDENTITY,
            placement: Placement::Relative,
            parent: None,
            level: 0,
            tags: Vec::new(),
            surface: None,
        }
    }
}

/// One step of a change to the tree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum RegionChange {
    /// Adds a region, or replaces one without moving it in the stack.
    Put(RegionId, Region),
    /// Removes a region and all below it.
    Remove(RegionId),
    /// Brings a region in front of the siblings of its level.
    Raise(RegionId),
}

/// Why a change to the tree was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum RegionError {
    #[error("there is no such region")]
    Unknown(RegionId),
    #[error("its parent does not exist, is itself, or lies deeper than the limit of {DEEPEST}")]
    BadParent(RegionId),
    #[error("its shape needs finite corners, at least three, and no negative size")]
    BadShape(RegionId),
    #[error("its transform is not finite or flattens it")]
    BadTransform(RegionId),
}

impl RegionError {
    /// The region at fault.
    pub fn region(self) -> RegionId {
        let (Self::Unknown(id) | Self::BadParent(id) | Self::BadShape(id) | Self::BadTransform(id)) = self;
        id
    }
}
