//! Devices in, keys out.

use crate::rig::{Process, Reader, Touch, as_user, eventually, must, shell};
use nix::sys::signal::Signal;

const BINDINGS: &str = r#"bind = [
    { gesture = "swipe", fingers = 3, direction = "left", keys = "super+pagedown" },
    { gesture = "swipe", fingers = 3, direction = "down", keys = "z" },
    { gesture = "swipe", fingers = 4, button = "right" },
]"#;
const LEFT: &str = "down 60,40 80,40 100,40; move -40,0 in 250; up; wait 100";
const DOWN: &str = "down 60,20 80,20 100,20; move 0,40 in 250; up; wait 100";
const CHORD_THEN_Z: &str = "+LEFTMETA +PAGEDOWN -PAGEDOWN -LEFTMETA +Z -Z";

fn start_then_plug(panel: &str) -> (Process, Reader, Touch) {
    let mut daemon = Process::daemon(BINDINGS);
    let keyboard = Reader::named("gestured keyboard");
    let touch = Touch::plug(panel);
    daemon.wait_for("grabbed");
    (daemon, keyboard, touch)
}

#[test]
#[ignore = "needs the guest"]
fn a_swipe_on_a_hot_plugged_device_sends_its_chord_once() {
    for panel in ["screen", "pad", "screen protocol-a", "pad semi-mt", "pad single-touch"] {
        let (daemon, mut keyboard, mut touch) = start_then_plug(panel);
        touch.play(&format!("{LEFT}; {DOWN}"));
        assert_eq!(keyboard.keys_until("-Z"), CHORD_THEN_Z, "{panel}");
        assert_eq!(daemon.output().matches("added").count(), 1, "only the touch device is read");
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_device_present_at_start_works_and_fingers_already_on_it_start_nothing() {
    let mut touch = Touch::plug("screen");
    touch.play("down 60,40 80,40 100,40");
    let _daemon = Process::daemon(BINDINGS);
    let mut mouse = Reader::named("gestured absolute pointer");
    let mut keyboard = Reader::named("gestured keyboard");
    touch.play(&format!("move -40,0 in 250; up; wait 100; {DOWN}; down 20,20 40,20 60,20 80,20; move 40,0 in 250; up"));
    assert_eq!(mouse.keys_until("-BTN_RIGHT"), "+BTN_RIGHT -BTN_RIGHT");
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}

#[test]
#[ignore = "needs the guest"]
fn unplugging_in_mid_gesture_leaves_no_key_down() {
    let (mut daemon, mut keyboard, mut touch) = start_then_plug("screen");
    touch.play("down 60,40 80,40 100,40; move -40,0 in 250");
    daemon.wait_for("fired");
    drop(touch);
    daemon.wait_for("removed");
    assert_eq!(Reader::named("gestured keyboard").keys_down(), 0);
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    touch.play(DOWN);
    assert_eq!(keyboard.keys_until("-Z"), CHORD_THEN_Z);
    daemon.signal(Signal::SIGTERM);
    assert!(daemon.wait_for_exit().success());
}

#[test]
#[ignore = "needs the guest"]
fn after_a_buffer_overrun_no_finger_is_stuck() {
    for panel in ["screen", "screen protocol-a"] {
        let (mut daemon, mut keyboard, mut touch) = start_then_plug(panel);
        touch.play("down 60,40 80,40 100,40; move -40,0 in 250");
        daemon.wait_for("fired");
        // Two fingers lift early in the flood, so their lifts are among the events that are lost.
        daemon.signal(Signal::SIGSTOP);
        touch.play_at_once("up 2; move 200,100 in 20000; up");
        daemon.signal(Signal::SIGCONT);
        daemon.wait_for("dropped events");
        touch.play(&format!("wait 300; {DOWN}"));
        assert_eq!(keyboard.keys_until("-Z"), CHORD_THEN_Z, "{panel}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn devices_are_listed_and_a_missing_permission_says_what_to_do() {
    let (_daemon, _, _touch) = start_then_plug("pad");
    let (ok, listing) = shell("gestured devices");
    assert!(
        ok && listing.lines().count() == 2 && listing.contains("touchpad, 120 × 80 mm, evdev protocol B, 10 slots"),
        "{listing}"
    );
    for command in ["devices", "run"] {
        let (ok, message) = shell(&as_user("first", &format!("gestured {command}")));
        assert!(!ok && message.contains("Permission denied") && message.contains("as root"), "{message}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn the_librarys_example_reads_a_real_device() {
    let mut touch = Touch::plug("screen");
    let node = must("basename $(dirname $(dirname $(grep -l 'Test Touchscreen' /sys/class/input/event*/device/name)))");
    let mut example = Process::start(&format!("read_device /dev/input/{}", node.trim()));
    eventually("the example to read", || (example.status("Threads") > 1).then_some(()));
    touch.play("palm 250,150; up; wait 500; down 90,50 110,50; wait 60; up");
    assert!(!example.wait_for("2-finger tap at 100,50 mm").contains("1-finger tap"));
}
