#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::unwrap_used, clippy::expect_used)]

mod classify;
mod control;
mod detector;
mod direction;
mod event;
mod inertia;
mod input;
mod kind;
mod mode;
mod recognise;
mod region;
mod route;
mod stroke;
mod tentative;
mod thresholds;
mod touches;
mod transform;
mod units;

pub use classify::{Class, Reason, Veto};
pub use control::{Control, ControlEvent, Feed};
pub use detector::Detector;
pub use direction::{Direction, Side, Ways};
pub use event::{Event, GestureId, HandId, Meaning, Motion, NoTap, Outlook, Phase, Report, Velocity};
pub use inertia::{Coast, Inertia};
pub use input::{Contact, Frame, Surface, SurfaceId};
pub use kind::{Kind, Kinds};
pub use mode::{ModeId, Modes};
pub use recognise::Recogniser;
pub use region::{Placement, Region, RegionChange, RegionError, RegionId, RegionTree, Shape, Window};
pub use route::{Adjustment, ClaimError, Delivery, Gate, Layer, LayerId, Router, Tier, Treatment};
pub use stroke::{StrokeError, StrokeId, Strokes};
pub use tentative::TentativeBuffer;
pub use thresholds::{Adaptive, Thresholds};
pub use touches::Touches;
pub use transform::Transform;
pub use units::{Mm, MmPerSecond, Point, Pressure, Radians, Rect, Size, Vector};
