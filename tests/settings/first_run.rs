//! The first run, and what the application says when things are missing.

use crate::THEN_NOTHING;
use crate::window::Window;
use test_kit::wait_until;

#[test]
#[ignore = "needs the application"]
fn one_tap_takes_the_desktops_set_and_starts_the_agent() {
    let mut window = Window::prepare();
    let _daemon = window.bus.serve_with("screen", &format!("down 9,9; up{THEN_NOTHING}"), "", "");
    window.open();
    window.until_shown("You are on GNOME, with Test Touchscreen.");
    window.review("welcome");
    window.press("Start using gestures");
    window.until_config(include_str!("../../data/configs/gnome.toml"));
    window.until_shown("Swipe left, 4 fingers: Tile on the left");
    wait_until("the agent to hand over the bindings", || {
        window.bus.folder.run(&format!("doctor --bus {}", window.bus.address)).out.contains("running, with 8 bindings")
    });
    window.review("list");
}

#[test]
#[ignore = "needs the application"]
fn another_programs_gestures_are_offered_with_a_warning_while_it_runs() {
    let mut window = Window::prepare();
    std::fs::write(window.home().join(".config/libinput-gestures.conf"), "gesture swipe up 3 xdotool key F2").unwrap();
    let stand_in = window.home().join("libinput-gestures");
    std::os::unix::fs::symlink("/bin/sleep", &stand_in).unwrap();
    let _running = window.start(stand_in.to_str().unwrap(), &["100"]);
    window.open();
    window.until_shown("Libinput-gestures is still running");
    window.until_shown("The daemon is not running");
    window.review("welcome-import");
    window.press("Import from libinput-gestures");
    window.press("The ready set for GNOME");
    window.press("Start using gestures");
    window.until_shown("Swipe up, 3 fingers: Press F2");
    assert_eq!(window.config().matches("[[bind]]").count(), 1);

    window.press("The daemon is not running");
    window.until_shown("Fix: ");
    window.review("problems");
    window.press("Back");
    window.press("Undo the last change");
    window.until_shown("No gestures yet");
    window.review("empty");
}
