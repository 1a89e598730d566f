//! Recognises multitouch gestures geometrically and decides who owns them.
//!
//! Nothing here does I/O or reads a clock: timestamped contacts go in, and [`Report`]s and the next deadline come
//! out. Lengths are millimetres. X grows to the right, Y downwards, and angles clockwise.
//!
//! ```
//! use libgesture::{Contact, Frame, Kind, Phase, Point, Recogniser, Report, Size, Surface, SurfaceId, Thresholds};
//! use std::time::Duration;
//!
//! let screen = Surface::touchscreen(SurfaceId(0), Size::new(290.0, 190.0));
//! let mut recogniser = Recogniser::new(screen, Thresholds::default());
//! let mut reports = Vec::new();
//! for step in 0..20 {
//!     let finger = Contact::new(1, Point::new(100.0 + 2.0 * step as f32, 80.0));
//!     recogniser.push(Frame::new(Duration::from_millis(10 * step), &[finger]), &mut reports);
//! }
//! let mut gestures = reports.iter().filter_map(Report::gesture);
//! assert!(gestures.any(|event| (event.kind, event.phase) == (Kind::Swipe, Phase::Start)));
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::unwrap_used, clippy::expect_used)]

mod classify;
mod control;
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
mod transform;
mod units;

pub use classify::{Class, Reason, Veto};
pub use control::{Control, ControlEvent, Feed};
pub use direction::{Direction, Side, Ways};
pub use event::{Event, GestureId, HandId, Meaning, Motion, Outlook, Phase, Report, Velocity};
pub use inertia::{Coast, Inertia};
pub use input::{Contact, Frame, Surface, SurfaceId};
pub use kind::{Kind, Kinds};
pub use mode::{ModeId, Modes};
pub use recognise::Recogniser;
pub use region::{Placement, Region, RegionChange, RegionError, RegionId, RegionTree, Shape};
pub use route::{Adjustment, ClaimError, Delivery, Gate, Layer, LayerId, Router, Tier, Treatment};
pub use stroke::{StrokeError, StrokeId, Strokes};
pub use tentative::TentativeBuffer;
pub use thresholds::Thresholds;
pub use transform::Transform;
pub use units::{Mm, MmPerSecond, Point, Pressure, Radians, Rect, Size, Vector};
