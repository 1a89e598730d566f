//! What several suites of tests need.

pub mod hid;
mod libinput;
mod waiting;

pub use libinput::libinput_record;
pub use play::{Dialect, Finger, Moment, Panel};
pub use waiting::{eventually, wait_until};

/// The moments of a script, for a surface of the usual screen's size.
#[track_caller]
pub fn perform(script: &str) -> Vec<Moment> {
    play::Script::parse(script, Panel::new("screen").size_mm).unwrap().perform().collect()
}
