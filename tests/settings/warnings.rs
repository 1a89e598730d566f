//! What the application says before it saves.

use crate::THEN_NOTHING;
use crate::window::Window;

const MINE: &str = "[[bind]]\ngesture = 'tap'\nfingers = 4\ndevice = 'touchscreen'\nkeys = 'a'\n";

fn add(window: &Window, fingers: &str, gesture: &str, action: &str) {
    window.press_all(&["Add a gesture", "Pick from a list", fingers, gesture, action]);
}

#[test]
#[ignore = "needs the application"]
fn a_gesture_that_is_bound_already_is_replaced_or_left() {
    let window = Window::with(MINE);
    add(&window, "4 fingers", "Tap", "Minimise");
    window.until_shown("At present it does this: Press A.");
    window.review("replace");
    window.press("Cancel");
    assert_eq!(window.config(), MINE);
    window.press_all(&["Minimise", "Replace"]);
    window.until_config("\n[[bind]]\ngesture = \"tap\"\nfingers = 4\ndesktop = \"minimise\"\n");
}

#[test]
#[ignore = "needs the application"]
fn costs_and_obstacles_are_told_before_anything_is_saved() {
    let window = Window::with(MINE);
    let _daemon = window.bus.serve_with("screen two-slots", &format!("down 9,9; up{THEN_NOTHING}"), "", "");
    window.until_shown("your device tells at most 2 fingers");
    for (fingers, gesture, word) in [
        ("1 finger", "Tap", "Ordinary taps will no longer reach your applications"),
        ("5 fingers", "Hold", "your device tells at most 2 fingers"),
        ("1 finger", "Swipe in from the bottom edge", "GNOME has this gesture itself"),
    ] {
        add(&window, fingers, gesture, "Close the window");
        window.until_shown("Use this gesture?");
        window.until_shown(word);
        window.review("confirm");
        window.press_all(&["Cancel", "Back", "Back", "Back"]);
        assert_eq!(window.config(), MINE);
    }
    // The same holds for a change.
    window.press_all(&["Tap, 4 fingers", "More"]);
    window.fill("Fingers, such as 3, 3-5 or 3+", "1-2");
    window.press_all(&["Back", "Use it anyway"]);
    window.until_config(&MINE.replace('4', "\"1-2\""));
}

#[test]
#[ignore = "needs the application"]
fn an_action_that_the_desktop_lacks_is_told_by_the_desktops_own_name() {
    let mut window = Window::prepare();
    window.environment.push(("XDG_CURRENT_DESKTOP", "X-Cinnamon".into()));
    window.write(MINE);
    let _daemon = window.bus.serve_with("screen", &format!("down 9,9; up{THEN_NOTHING}"), "", "");
    window.open();
    let _agent = window.start(env!("CARGO_BIN_EXE_gestured"), &["agent", "--bus", "session"]);
    window.press_all(&["Tap, 4 fingers", "Action"]);
    window.find("Minimise");
    test_kit::wait_until("the agent", || {
        window.press_all(&["Back", "Action"]);
        window.find("Minimise");
        window.shows("This desktop cannot do it now")
    });
    window.press("Show the applications");
    window.until_shown("It will do nothing: Cinnamon lacks this action.");
    window.review("lacking");
}

#[test]
#[ignore = "needs the application"]
fn replacing_on_one_kind_of_device_leaves_the_other_its_gesture() {
    let everywhere = "[[bind]]\ngesture = 'tap'\nfingers = 4\nkeys = 'a'\n";
    let on_pad = "\n[[bind]]\ngesture = 'tap'\nfingers = 3\ndevice = 'touchpad'\nkeys = 'b'\n";
    let window = Window::with(&format!("{everywhere}{on_pad}"));
    window.press_all(&["Tap, 3 fingers", "Gesture", "Pick from a list", "4 fingers", "Tap", "Replace"]);
    window.until_config(&format!("{everywhere}device = \"touchscreen\"\n{}", on_pad.replace('3', "4")));
}
