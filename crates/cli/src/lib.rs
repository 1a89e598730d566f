//! The `gestured` command. This library is its inside, and no interface for others.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod cli;
mod commands;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod gesture_line;
mod picture;
mod tally;

#[doc(hidden)]
pub use cli::main;
