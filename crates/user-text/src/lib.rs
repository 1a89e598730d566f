//! Text as people save it, coming in, and as terminals can bear it, going out.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod lines;
mod plain;
mod save;
mod suggest;

pub use lines::{Line, Lines, ReadError, TextError, read_file};
pub use plain::Plain;
pub use save::{SaveError, rewrite_atomically};
pub use suggest::{fold, unknown};
