//! `gestured play` and libgesture, with no daemon running.

use crate::rig::{Process, must};
use crate::session::{in_session, until_start_shows};
use crate::tablet::Tablet;

/// Plays on a program's window, and waits until the program says this.
fn play_on(tablet: &mut Tablet, program: &str, script: &str, outcome: &str) {
    must("systemctl stop gestured");
    let mut program = Process::start(&in_session(program));
    until_start_shows("windows=0", || tablet.compositor.state());
    // The panel has the screen's shape, so that angles stay as they are.
    assert_eq!(must(&format!("gestured play --panel 400x300 '{script}' 2>&1")), "");
    program.wait_for(outcome);
    must("systemctl start gestured");
}

pub fn gtks_own_pinch_is_driven(tablet: &mut Tablet) {
    std::fs::write("/tmp/zoom.py", include_str!("zoom.py")).unwrap();
    play_on(
        tablet,
        "env GSK_RENDERER=cairo python3 /tmp/zoom.py",
        "down 40%,50% 60%,50%; pinch 2 in 400; wait 100; up",
        "scale 2.0",
    );
}

pub fn the_winit_example_follows(tablet: &mut Tablet) {
    must("install picture /tmp/picture");
    let script = "down 120,150 200,150; wait 200; pinch 1.5 in 400; turn 30 in 400; wait 100; up";
    play_on(tablet, "/tmp/picture", script, "scale 1.5, angle 30");
}
