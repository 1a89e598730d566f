//! The file stays the one truth.

use crate::THEN_NOTHING;
use crate::tree::CHECKED;
use crate::window::Window;
use test_kit::wait_until;

const MINE: &str = "# My gestures
[[mode]]
name = 'window'

# goes back
[[bind]]
Gesture = 'swipe'   # quickly
fingers = 3
direction = 'left'
min_mm = 20
keys = 'alt+left'

[[bind]]
name = '<b>notes</b> & more'
gesture = 'tap'
fingers = 4
device = 'touchscreen'
command = ['no-such-program']
# the end
";

#[test]
#[ignore = "needs the application"]
fn edits_touch_only_their_binding_and_can_be_undone() {
    let window = Window::with(MINE);
    window.until_shown("<b>notes</b> & more: Run no-such-program");
    window.until_shown("is not installed");
    window.review("warning");
    let mut stages = vec![MINE.to_owned()];
    let mut expect = |old: &str, new: &str| {
        stages.push(stages.last().unwrap().replace(old, new));
        window.until_config(stages.last().unwrap());
    };
    ["Swipe left", "When"].iter().for_each(|name| window.press(name));
    window.press("When the fingers lift");
    expect("'alt+left'\n", "'alt+left'\nwhen = \"lift\"\n");
    window.review("binding");
    window.press("Device");
    window.until_shown("Touchpads");
    window.review("device-choice");
    window.press("Touchpads");
    expect("\"lift\"\n", "\"lift\"\ndevice = \"touchpad\"\n");
    ["Gesture", "Pick from a list", "Flick down"].iter().for_each(|name| window.press(name));
    expect(
        "'swipe'   # quickly\nfingers = 3\ndirection = 'left'",
        "\"flick\"   # quickly\nfingers = 3\ndirection = \"down\"",
    );
    ["Back", "Use Tap, 4 fingers"].iter().for_each(|name| window.press(name));
    expect("program']\n", "program']\nenabled = false\n");
    ["Tap, 4 fingers", "Delete"].iter().for_each(|name| window.press(name));
    let tap = &MINE[MINE.rfind("[[bind]]").unwrap()..MINE.find("# the end").unwrap()];
    expect(&format!("{tap}enabled = false\n"), "");
    for earlier in stages.iter().rev().skip(1) {
        window.press("Undo the last change");
        window.until_config(earlier);
    }
    assert!(window.find("Use Tap, 4 fingers").is(CHECKED));
}

#[test]
#[ignore = "needs the application"]
fn a_change_from_outside_appears_and_is_never_overwritten() {
    let mut window = Window::prepare();
    let target = window.home().join("dotfile");
    let utf16 = |text: &str| {
        format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    std::fs::write(&target, utf16(MINE)).unwrap();
    std::os::unix::fs::symlink(&target, window.config_path()).unwrap();
    window.open();
    ["Tap, 4 fingers", "Action"].iter().for_each(|name| window.press(name));
    window.until_shown("Choose the action");

    // The binding that is being edited moves down.
    let theirs = MINE.replace("# goes back", "[[bind]]\ngesture = 'hold'\nfingers = 2\nkeys = 'é'\n\n# goes back");
    std::fs::write(window.home().join("draft"), utf16(&theirs)).unwrap();
    std::fs::rename(window.home().join("draft"), &target).unwrap();
    window.press("Minimise");
    let ours = theirs.replace("command = ['no-such-program']", "desktop = \"minimise\"");
    wait_until("the edit", || std::fs::read(&target).unwrap() == ours.replace('\n', "\r\n").as_bytes());
    assert!(window.config_path().is_symlink());

    std::fs::write(&target, theirs.replace("fingers = 4", "fingers = 5")).unwrap();
    window.until_shown("Tap, 5 fingers: <b>notes");
    window.until_shown("Hold, 2 fingers: Press É");
    let undo = window.contents().into_iter().find(|node| node.name == "Undo the last change").unwrap();
    assert!(!undo.is(crate::tree::SENSITIVE));
}

#[test]
#[ignore = "needs the application"]
fn a_broken_file_is_shown_with_its_line_and_left_alone() {
    let broken = MINE.replace("direction = 'left'", "direction = '<lfet'");
    let window = Window::with(&broken);
    window.until_shown("Line 9: unknown direction");
    window.until_shown("direction = '<lfet'");
    window.review("broken");
    window.xdotool("key ctrl+n ctrl+z");
    assert!(!window.shows("Make a gesture") && window.config() == broken);
    window.write(MINE);
    window.press("Swipe left");
    window.until_shown("As soon as");
    window.write(&broken);
    window.until_shown("The config has an error");
}

#[test]
#[ignore = "needs the application"]
fn a_device_has_its_switch_sensitivity_and_size() {
    let window = Window::with(MINE);
    let _daemon = window.bus.serve_with("screen", &format!("down 9,9; up{THEN_NOTHING}"), "", "");
    window.press("Devices");
    window.until_shown("Touchscreen, 300 × 200 mm");
    window.review("devices");
    ["Test Touchscreen", "Gestures on this device"].iter().for_each(|name| window.press(name));
    let table = format!("{MINE}\n[[device]]\nmatch = \"Test Touchscreen\"\nignore = true\n");
    window.until_config(&table);
    window.review("device");
    window.press("Sensitivity");
    window.until_shown("How far a swipe goes: 10 mm (usually 10)");
    window.review("sensitivity");
    window.press("More");
    window.fill("Swipe, mm (usually 10)", "15,5");
    assert!(!window.shows("Rim of a touchpad"));
    window.review("thresholds");
    window.press("Back");
    window.until_shown("How far a swipe goes: 15.5 mm");
    window.press("Back");
    window.until_config(&format!("{table}thresholds = {{ swipe_mm = 15.5 }}\n"));
    window.fill("Width and height, mm", "256 200");
    window.press_all(&["Rotation", "90°"]);
    window.until_config(&format!("{table}thresholds = {{ swipe_mm = 15.5 }}\nsize_mm = [256, 200]\nrotation = 90\n"));
}

#[test]
#[ignore = "needs the application"]
fn a_command_opens_as_it_is_a_slider_keeps_its_opposite_and_going_back_keeps_the_name() {
    let slider =
        "[[bind]]\ngesture = 'rotate'\nevery_degrees = 20\nshell = 'echo more'\nopposite = { keys = 'volumedown' }\n";
    let window = Window::with(slider);
    window.press_all(&["Rotate, 2 fingers", "Action", "Run a command"]);
    window.find("Command");
    window.xdotool("key End space x");
    window.press("Use this command");
    window.until_config(&slider.replace("'echo more'", "\"echo more x\""));
    window.fill("Name", "louder");
    window.press("Back");
    window.until_config(&(slider.replace("'echo more'", "\"echo more x\"") + "name = \"louder\"\n"));
}
