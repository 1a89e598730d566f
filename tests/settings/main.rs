//! The settings application, driven through its accessibility tree at 360 pixels wide, with `replay --serve` as the
//! fingers. `SCREENSHOTS=folder` keeps a picture of each page, and `WIDE=1` leaves the window at its usual width.

mod adding;
mod editing;
mod every_key;
mod first_run;
mod menu;
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../cli/program.rs"]
mod program;
#[allow(dead_code, reason = "the command's tests use the rest")]
#[path = "../cli/bus/rig.rs"]
mod rig;
mod touch;
mod tree;
mod warnings;
mod window;

/// Keeps a served recording going after its gesture.
const THEN_NOTHING: &str = "; wait 100000; down 1,1; up";
