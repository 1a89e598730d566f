//! Adding by doing and from lists, and trying things out.

use crate::THEN_NOTHING;
use crate::rig::Running;
use crate::window::Window;

const MINE: &str = "[[bind]]\ngesture = 'swipe'\nfingers = 3\ndirection = 'left'\nkeys = 'a'\n";
const THREE: &str = "down 130,100 150,90 170,100";

fn fingers(window: &Window, panel: &str, script: &str) -> Running {
    window.bus.serve_with(panel, &format!("{script}{THEN_NOTHING}"), &window.config(), "")
}

fn added(settings: &str) -> String {
    format!("{MINE}\n[[bind]]\n{}\n", settings.replace('\'', "\"").replace("; ", "\n"))
}

#[test]
#[ignore = "needs the application"]
fn a_gesture_is_added_by_making_it() {
    let window = Window::with(MINE);
    for (panel, script, reading, settings) in [
        (
            "screen",
            format!("{THREE}; move 0,-40 in 300; up"),
            "Swipe up, 3 fingers",
            "gesture = 'swipe'; fingers = 3; direction = 'up'",
        ),
        (
            "screen",
            "down 2,100; move 40,0 in 200; up".into(),
            "Swipe in from the left edge, 1 finger",
            "gesture = 'edge'; fingers = 1; edge = 'left'",
        ),
        ("screen", format!("{THREE}; wait 80; up"), "Tap, 3 fingers", "gesture = 'tap'; fingers = 3"),
        (
            "pad",
            "down 2,20; move 0,40 in 400; up".into(),
            "Swipe up or down at the left edge, 1 finger",
            "gesture = 'swipe'; fingers = 1; direction = 'vertical'; edge = 'left'; device = 'touchpad'",
        ),
        (
            "pad",
            "down 4,4; wait 80; up".into(),
            "Tap at the top left, 1 finger",
            "gesture = 'tap'; fingers = 1; area = [0, 0, 0.15, 0.2]; device = 'touchpad'",
        ),
        (
            "pad",
            "down 50,40 70,40; pinch 2 in 300; up".into(),
            "Pinch out, 2 fingers",
            "gesture = 'pinch'; fingers = 2; direction = 'out'; device = 'touchpad'",
        ),
    ] {
        let _daemon = fingers(&window, panel, &script);
        window.press("Add a gesture");
        window.until_shown(reading);
        window.review("made");
        window.press("Use this");
        window.until_shown("Choose the action");
        window.review("actions");
        window.press("Close the window");
        if reading.starts_with("Swipe up,") {
            window.until_shown("GNOME has this gesture itself");
            window.press("Use it anyway");
        }
        window.until_config(&added(&format!("{settings}; desktop = 'close-window'")));
        window.press("Undo the last change");
        window.until_config(MINE);
    }
}

#[test]
#[ignore = "needs the application"]
fn while_a_gesture_is_made_nothing_fires_and_not_even_a_tap_reaches_the_desktop() {
    let window = Window::with(MINE);
    for (script, reading) in [
        (format!("{THREE}; move -40,0 in 300; wait 2000; up"), "Swipe left, 3 fingers"),
        ("down 90,90; wait 50; up".into(), "Tap, 1 finger"),
    ] {
        // The palm starts the recording's clock, and leaves time for the witness to subscribe.
        let daemon = fingers(&window, "screen", &format!("palm 9,9; up; wait 4000; {script}"));
        let mut witness = window.bus.peer();
        window.press("Add a gesture");
        window.until_shown("Make the gesture now");
        witness.subscribe("swipe", &[("mode", "observe".into()), ("claims", true.into())]);
        window.review("making");
        window.until_shown(reading);
        drop(daemon);
        let claims: Vec<_> = witness.rest().into_iter().filter(|signal| signal.member == "Claimed").collect();
        assert!(matches!(&claims[..], [only] if only.get::<String>("owner").starts_with(':')), "{claims:?}");
        window.press("Back");
    }
}

#[test]
#[ignore = "needs the application"]
fn a_shape_is_learned_and_then_fires() {
    let window = Window::with(MINE);
    window.press("Add a gesture");
    window.until_shown("No touch device can be heard now");
    window.review("no-daemon");
    let _daemon = fingers(&window, "screen", "down 100,50 120,50; move 30,60 in 300; move 30,-60 in 300; up");
    window.press("Teach a shape");
    window.until_shown("Draw “shape 1”, 2 fingers");
    window.review("shape");
    window.press("Use this");
    window.press("Run a command");
    window.find("Command");
    window.xdotool("type echo_<b>&\"");
    window.review("command");
    window.press("Use this command");
    window.until_shown("Draw “shape 1”, 2 fingers: Run echo_<b>&\"");
    let fired = window.bus.folder.run("replay touch --show actions").success();
    assert!(fired.contains("shell echo_<b>&\""), "{fired}");
    ["Draw “shape 1”", "Delete"].iter().for_each(|name| window.press(name));
    window.until_config(MINE);
}

#[test]
#[ignore = "needs the application"]
fn gestures_keys_and_applications_are_picked_by_touch() {
    let mut window = Window::prepare();
    let launcher = window.home().join(".local/share/applications/org.example.Notes.desktop");
    std::fs::create_dir_all(launcher.parent().unwrap()).unwrap();
    std::fs::write(&launcher, "[Desktop Entry]\nType=Application\nName=Notes & <i>\nExec=true\nStartupWMClass=Notes\n")
        .unwrap();
    window.write(MINE);
    window.open();
    ["Add a gesture", "Pick from a list", "4 fingers"].iter().for_each(|name| window.press(name));
    window.review("catalogue");
    ["Swipe up, then left", "Press keys", "Ctrl", "Shift", "T"].iter().for_each(|name| window.press(name));
    window.until_shown("Ctrl+Shift+T");
    window.review("keys");
    window.press("Use these keys");
    window.press("Use it anyway");
    let gesture = "gesture = 'swipe'; fingers = 4; path = ['up', 'left']";
    window.until_config(&added(&format!("{gesture}; keys = 'ctrl+shift+t'")));

    ["Swipe up, then left", "Action", "Open an application"].iter().for_each(|name| window.press(name));
    window.until_shown("Notes & <i>");
    window.review("applications");
    window.press("Notes & <i>");
    window.until_shown("Open Notes & <i>");
    window.press_all(&["Applications", "Notes & <i>"]);
    window.find("Remove Notes");
    window.fill("Another, by the name of its windows", "*.viewer");
    window.review("several-applications");
    window.press("Back");
    let command = format!("command = ['gio', 'launch', '{}']", launcher.display());
    window.until_config(&added(&format!("{gesture}; {command}; app = ['org.example.notes', 'notes', '*.viewer']")));
    window.press("Back");
    window.until_shown("All devices, in Notes & <i>");
}

#[test]
#[ignore = "needs the application"]
fn a_gesture_is_added_and_undone_by_keyboard_alone() {
    let window = Window::with(MINE);
    window.until_shown("Swipe left");
    window.xdotool("key ctrl+n");
    for (name, key) in [
        ("Pick from a list", "Return"),
        ("Swipe right", "Return"),
        ("Press keys", "Return"),
        ("Press it on a keyboard", "space"),
    ] {
        window.tab_to(name, key);
    }
    window.until_shown("Press the keys now");
    window.xdotool("key ctrl+shift+w");
    window.tab_to("Use these keys", "Return");
    window.tab_to("Use it anyway", "Return");
    window.until_config(&added("gesture = 'swipe'; fingers = 3; direction = 'right'; keys = 'ctrl+shift+w'"));
    window.tab_to("Swipe right, 3 fingers:", "Return");
    window.until_shown("As soon as");
    window.xdotool("key Escape ctrl+z");
    window.until_config(MINE);
}

#[test]
#[ignore = "needs the application"]
fn trying_shows_classes_what_fired_and_why_nothing_did() {
    let window = Window::with(MINE);
    let swipe = |by: &str| format!("down 40,30 55,25 70,30; move {by} in 300; up");
    let _daemon =
        fingers(&window, "pad", &format!("rest 100,78; wait 3000; {}; wait 4000; {}", swipe("-30,0"), swipe("30,0")));
    window.press("Try");
    window.until_shown("resting thumb");
    window.until_shown("Fired");
    window.until_shown("Nothing fired");
    window.until_shown("Not “Press A”");
    window.review("try");
}
