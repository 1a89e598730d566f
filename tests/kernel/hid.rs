//! One HID device, read through the kernel's driver and through our own decoder.

use crate::rig::{Process, Reader, Touch, Uhid, eventually, shell};
use nix::sys::signal::Signal;
use test_kit::hid::{HidPanel, MODE_REPORT};

const BINDINGS: &str = r#"bind = [
    { gesture = "swipe", fingers = 3, direction = "left", keys = "a" },
    { gesture = "pinch", fingers = 4, direction = "in", keys = "b" },
    { gesture = "rotate", fingers = 2, direction = "clockwise", keys = "z" },
]
"#;
const THROUGH_HIDRAW: &str = "device = [{ match = 'Test HID', hidraw = true }]";
const GESTURES: &str = "down 100,100 120,100 140,100; move -50,0 in 400; up; wait 300
    down 100,60 160,60 100,120 160,120; pinch 0.4 in 400; up; wait 300
    down 100,100 160,100; turn 70 in 400; up";

/// Returns what `gestured devices` says.
fn check_gestures(daemon: &mut Process, device: &mut Uhid, node: &str) -> String {
    let mut keyboard = Reader::named("gestured keyboard");
    daemon.wait_for(node);
    daemon.wait_for("grabbed");
    for in_range in [true, false] {
        device.report(&HidPanel::pen_report(in_range));
    }
    device.play(GESTURES);
    assert_eq!(keyboard.keys_until("-Z"), "+A -A +B -B +Z -Z");
    // udev may announce the event node first, which then serves until the hidraw node has come.
    let [added, removed] = ["added touch", "removed \""].map(|words| daemon.output().matches(words).count());
    assert_eq!(added - removed, 1, "the device is read one way only");
    shell("gestured devices --verbose --config /tmp/gestured.toml").1
}

#[test]
#[ignore = "needs the guest"]
fn each_scan_mode_gives_the_same_gestures_through_hidraw_as_through_evdev() {
    for mode in ["parallel", "hybrid", "serial"] {
        for (rule, node, path) in
            [("", "(/dev/input/event", "evdev protocol B"), (THROUGH_HIDRAW, "(/dev/hidraw", "mm, hidraw")]
        {
            let mut daemon = Process::daemon(&format!("{BINDINGS}{rule}"));
            let listing = check_gestures(&mut daemon, &mut Uhid::plug(mode), node);
            assert!(
                listing.contains(path) && listing.contains("300 × 200") && listing.contains("Finger (Logical)"),
                "{mode}: {listing}"
            );
            daemon.wait_for("removed");
        }
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_device_that_the_kernel_cannot_drive_is_switched_to_multitouch_and_back() {
    let mut daemon = Process::daemon(BINDINGS);
    let mut device = Uhid::plug("parallel no-ids");
    check_gestures(&mut daemon, &mut device, "(/dev/hidraw");
    daemon.signal(Signal::SIGTERM);
    eventually("mouse mode", || {
        (*device.features.lock().unwrap() == [[MODE_REPORT, 2, 0], [MODE_REPORT, 0, 0]]).then_some(())
    });
}

#[test]
#[ignore = "needs the guest"]
fn a_device_that_refuses_feature_reports_still_works() {
    let mut daemon = Process::daemon(&format!("{BINDINGS}{THROUGH_HIDRAW}"));
    check_gestures(&mut daemon, &mut Uhid::plug("hybrid stubborn"), "(/dev/hidraw");
    assert!(daemon.output().contains("refused feature report"));
}

#[test]
#[ignore = "needs the guest"]
fn a_device_that_floods_nonsense_is_logged_once_and_disturbs_no_other() {
    let mut daemon = Process::daemon(&format!("{BINDINGS}{THROUGH_HIDRAW}"));
    let mut keyboard = Reader::named("gestured keyboard");
    let mad = Uhid::plug("hybrid");
    daemon.wait_for("grabbed");
    let mut sane = Touch::plug("screen");
    daemon.wait_for("grabbed");
    sane.play("down 100,100 120,100 140,100");
    for _ in 0..25 {
        // The kernel passes on only declared report ids, so the damage is in the length.
        for excess in 1..40 {
            mad.report(&[&HidPanel::pen_report(false)[..], &vec![0xff; excess]].concat());
        }
        sane.play("move -2,0 in 10");
    }
    sane.play("up");
    assert_eq!(keyboard.keys_until("-A"), "+A -A");
    assert_eq!(daemon.output().matches("device fault").count(), 1);
}
