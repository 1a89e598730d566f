#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::unwrap_used, clippy::expect_used)]

mod assignment;
mod blobs;
mod capabilities;
pub mod code;
mod contact;
mod decoder;
mod encoder;
mod event;
mod keys;
mod packets;
mod size;
mod slots;
mod touches;
mod tracker;

pub use capabilities::{Axis, Capabilities, DeviceKind, NotTouch, Protocol};
pub use contact::{Contact, ContactId, Frame, Position, Tool};
pub use decoder::{Decoder, Step};
pub use encoder::Encoder;
pub use event::Event;
pub use size::PhysicalSize;
pub use touches::{ContactScale, Touch, TouchDecoder, Touches};
pub use tracker::Tracker;

/// Contacts and slots past this number are ignored.
pub const MAX_CONTACTS: usize = 128;
