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
    window.until_shown("GNOME · Test Touchscreen");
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
    std::fs::write(
        window.home().join(".config/libinput-gestures.conf"),
        "gesture swipe up 3 xdotool key F2\ngesture swipe up 2 x",
    )
    .unwrap();
    let stand_in = window.home().join("libinput-gestures");
    std::os::unix::fs::symlink("/bin/sleep", &stand_in).unwrap();
    let _running = window.start(stand_in.to_str().unwrap(), &["100"]);
    window.open();
    window.until_shown("The gesture service is not running");
    window.review("welcome-import");
    window.press("Import from libinput-gestures");
    for text in ["libinput-gestures is still running", "carried over: 1 of 2", "Press F2", "it never fired"] {
        window.until_shown(text);
    }
    window.review("import");
    assert_eq!(window.config(), "");
    window.press("Add these gestures");
    window.until_shown("Swipe up, 3 fingers: Press F2");
    assert_eq!(window.config().matches("\n[[bind]]").count(), 1);

    window.press("The gesture service is not running");
    window.until_shown("sudo systemctl enable --now gestured");
    window.review("raw-problems");
    window.press("Back");
    window.press("Undo the last change");
    window.until_shown("No gestures yet");
    window.review("empty");
}

#[test]
#[ignore = "needs the application"]
fn a_laptop_gets_touchpad_gestures_and_can_give_up_three_fingers_for_dragging() {
    let mut window = Window::prepare();
    let _daemon = window.bus.serve_with("pad", &format!("down 9,9; up{THEN_NOTHING}"), "", "");
    window.open();
    window.press("Drag with three fingers");
    window.until_shown("Drag with the left button");
    window.review("welcome-laptop");
    window.press("Start using gestures");
    window.until_shown("Drag, 3 fingers: Drag with the left button");
    assert_eq!(window.config().matches("[[bind]]").count(), window.config().matches("device = \"touchpad\"").count());
}
