//! Palm rejection beside a pen. libinput without gestured is the measure.
//!
//! These run in the desktops' guest, since older libinput pairs a pen only with a screen of its own device group.

use crate::rig::{
    CONFIG, Libinput, Process, Reader, Touch, UdevRules, must, plug, plug_with_ids, pointers_way_to_the_right,
};
use evdev::InputEvent;
use evdev::uinput::VirtualDevice;
use mtdev_compat::{Axis, Capabilities, code};
use test_kit::Panel;

const ABS_TILT_X: u16 = 0x1a;
const ONE_GROUP: &str = r#"ATTRS{phys}!="gestured*", ATTRS{name}=="Test*", ENV{LIBINPUT_DEVICE_GROUP}="test""#;

fn pen_capabilities(property: u16) -> Capabilities {
    let mut capabilities = Capabilities::default();
    capabilities.set_axis(code::ABS_X, Axis::new(0, 30_000, 100));
    capabilities.set_axis(code::ABS_Y, Axis::new(0, 20_000, 100));
    for axis in [ABS_TILT_X, ABS_TILT_X + 1] {
        capabilities.set_axis(axis, Axis::new(-64, 63, 57));
    }
    for key in [code::BTN_TOOL_PEN, code::BTN_TOUCH, evdev::KeyCode::BTN_STYLUS.0] {
        capabilities.set_code(code::EV_KEY, key);
    }
    capabilities.set_property(property);
    capabilities
}

fn plug_pen() -> VirtualDevice {
    plug("Test Pen", &pen_capabilities(code::INPUT_PROP_DIRECT))
}

/// Near the middle of the screen. Successive `visits` differ a little, or the kernel would send nothing.
fn hover(pen: &mut VirtualDevice, near: bool, tilt: i32, visits: &mut i32) {
    *visits += 1;
    let axes = [(code::ABS_X, 15_000 + *visits), (code::ABS_Y, 10_000 + *visits), (ABS_TILT_X, tilt)];
    let events = axes.map(|(axis, value)| InputEvent::new(code::EV_ABS, axis, value));
    pen.emit(&[&events[..], &[InputEvent::new(code::EV_KEY, code::BTN_TOOL_PEN, near.into())]].concat()).unwrap();
}

/// The touches that libinput passes on, each as its X or as how it ended.
fn touches(pen: &mut VirtualDevice, touch: &mut Touch, libinput: &mut Libinput, visits: &mut i32) -> String {
    // Until a pen has once said that it left, libinput takes it as gone when it is silent.
    for (near, tilt, script) in [
        (true, 0, "wait 0"),
        (false, 0, "wait 500; down 200,120; move 1,1 in 300"),
        (true, 0, "wait 300; move 1,1 in 50; up; wait 300; down 40,120; move 1,1 in 200; up"),
        (false, 0, "wait 500; down 20,20; move 1,1 in 200; up"),
        (true, 30, "wait 500; down 220,130; move 1,1 in 200; up; wait 300; down 50,120; move 1,1 in 200; up"),
        (false, 30, "wait 500; down 280,20; move 1,1 in 200; up"),
    ] {
        hover(pen, near, tilt, visits);
        touch.play(script);
    }
    let lines = libinput.until("(280.00/20.00mm)") + &libinput.until("TOUCH_UP");
    let word = |line: &str| match line.split_whitespace().nth(1)? {
        "TOUCH_DOWN" => Some(line.rsplit('(').next()?.split('.').next()?.trim().to_owned()),
        "TOUCH_CANCEL" => Some("cancel".to_owned()),
        "TOUCH_UP" => Some("up".to_owned()),
        _ => None,
    };
    lines.lines().filter_map(word).collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "needs the guest"]
fn a_palm_beside_a_pen_is_rejected_as_without_us_through_the_twin_and_after_it() {
    for rules in ["", ONE_GROUP] {
        let _rules = UdevRules::new(rules);
        let (mut touch, mut pen, mut visits) = (Touch::plug("screen"), plug_pen(), 0);
        let mut libinput = Libinput::start();
        let without_us = touches(&mut pen, &mut touch, &mut libinput, &mut visits);
        assert_eq!(without_us, "200 cancel 20 up 50 up 280 up");

        let mut daemon = Process::daemon("bind = [{ gesture = 'swipe', fingers = 3, keys = 'z' }]");
        daemon.wait_for("grabbed");
        libinput.until("Test Touchscreen");
        assert_eq!(touches(&mut pen, &mut touch, &mut libinput, &mut visits), without_us, "{rules}");

        must(&format!("echo >{CONFIG}"));
        daemon.wait_for("released");
        libinput.until("DEVICE_REMOVED");
        assert_eq!(touches(&mut pen, &mut touch, &mut libinput, &mut visits), without_us, "{rules}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn gestures_come_back_when_a_pen_falls_silent() {
    use crate::harm::{BINDINGS, DOWN, LEFT};
    let (mut touch, mut pen, mut visits) = (Touch::plug("screen"), plug_pen(), 0);
    must("udevadm settle");
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("grabbed");
    let mut keyboard = Reader::named("gestured keyboard");
    // The first time the pen has never said that it left, and the second time it has.
    for _ in 0..2 {
        hover(&mut pen, true, 0, &mut visits);
        touch.play(&format!("{LEFT}; wait 1500; {DOWN}"));
        assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
        hover(&mut pen, false, 0, &mut visits);
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_left_handed_drawing_tablets_touch_points_the_same_way_as_without_us() {
    // libwacom knows that this one can be turned round.
    const INTUOS_PRO: [u16; 4] = [3, 0x056a, 0x0357, 1];
    const SWIPE: &str = "bind = [{ gesture = 'swipe', fingers = 3, keys = 'z' }]";
    let _rules = UdevRules::new(&ONE_GROUP.replace("Test*", "Wacom*"));
    let mut pen = plug_with_ids("Wacom Intuos Pro M Pen", INTUOS_PRO, &pen_capabilities(code::INPUT_PROP_POINTER));
    let mut panel = Panel::new("pad no-widths");
    (panel.name, panel.ids) = ("Wacom Intuos Pro M Finger".to_owned(), INTUOS_PRO);
    let (mut touch, mut visits) = (Touch::of(panel), 0);
    let mut libinput = Libinput::start_with("--enable-left-handed --apply-to='*Pen'");
    let mut points_left = || {
        must("udevadm settle");
        touch.play("wait 500; down 40,40; move 40,0 in 300; up; wait 300");
        // The pen's visit marks the end of the motion.
        [true, false].into_iter().for_each(|near| hover(&mut pen, near, 0, &mut visits));
        pointers_way_to_the_right(&libinput.until("proximity-out")) < 0.0
    };
    assert!(points_left(), "without gestured");

    let mut daemon = Process::daemon(SWIPE);
    daemon.wait_for("Finger");
    assert!(points_left());

    std::fs::write(CONFIG, format!("{SWIPE}\ndevice = [{{ match = '*Finger', ignore = false }}]")).unwrap();
    daemon.wait_for("grabbed");
}
