//! Finger movements as text, and imaginary panels that report them the way real drivers do.
//!
//! A `Script` is checked whole before it runs. Its `Moment`s are made one at a time, so its length costs no memory.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod panel;
mod performance;
mod script;

pub use panel::{Dialect, Panel, PanelError};
pub use performance::{Finger, Moment, Performance};
pub use script::{Script, ScriptError};
