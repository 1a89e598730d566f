#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::unwrap_used, clippy::expect_used)]

mod descriptor;
mod digitizer;
mod error;
mod field;
mod item;
mod parser;
mod tree;
mod usage;

pub use descriptor::{Collection, CollectionKind, Descriptor, ReportId, ReportKind};
pub use digitizer::{Digitizer, Extent, Features, Finger, Scan, Shape};
pub use error::{DescriptorError, Problem, ReportError};
pub use field::Field;
pub use usage::Usage;

/// What a descriptor may ask for. Together these bound the time and memory that any input takes.
pub mod limits {
    /// Bytes in a descriptor.
    pub const DESCRIPTOR_BYTES: usize = 16_384;
    /// Collections inside one another, and pushed states.
    pub const NESTING: usize = 32;
    /// Input, output and feature items.
    pub const FIELDS: usize = 2048;
    /// Bytes in one report.
    pub const REPORT_BYTES: usize = 16_384;
    /// Fingers in one report, and fingers down at once. Further ones are ignored.
    pub const FINGERS: usize = 128;
}
