//! Grabs and twins, with libinput as the judge.

use crate::rig::{CONFIG, Libinput, Process, Reader, Touch, UdevRules, Uhid, must, plug};
use mtdev_compat::{Axis, Capabilities, Event, code};
use nix::sys::signal::Signal;

const BINDINGS: &str = r#"bind = [
    { gesture = "swipe", fingers = 3, direction = "left", keys = "z" },
    { gesture = "swipe", fingers = 3, direction = "down", hold_keys = "alt" },
    { gesture = "hold", area = [0.5, 0.5, 1.0, 1.0], button = "right" },
]
"#;
const SWIPE: &str = "wait 400; down 60,40 80,40 100,40; move -40,0 in 250; up";
const TAP: &str = "wait 400; down 30,30; wait 30; up";

fn grabbed(withdraw: &str, panel: &str) -> (Process, Touch, Libinput) {
    let mut daemon = Process::daemon(&format!("withdraw = '{withdraw}'\n{BINDINGS}"));
    let touch = Touch::plug(panel);
    daemon.wait_for("grabbed");
    (daemon, touch, Libinput::start())
}

#[test]
#[ignore = "needs the guest"]
fn hold_hides_a_bound_swipe_and_passes_everything_else_whole() {
    for panel in ["screen", "screen protocol-a"] {
        let (_daemon, mut touch, mut libinput) = grabbed("hold", panel);
        touch.play(&format!("{SWIPE}; {SWIPE}"));
        assert_eq!([(); 2].map(|()| libinput.kinds_until_key("KEY_Z")), ["", ""], "{panel}");
        touch.play(&format!("{TAP}; wait 400; down 30,30 60,30; wait 30; up; {SWIPE}"));
        assert_eq!(libinput.kinds_until_key("KEY_Z"), "TOUCH_DOWN TOUCH_UP TOUCH_DOWN TOUCH_DOWN TOUCH_UP TOUCH_UP");
        for (landing, fingers) in [("30,30", 1), ("30,30 60,30", 2)] {
            touch.play(&format!("wait 400; down {landing}; move 30,0 in 300; up; {SWIPE}"));
            let lines = libinput.until("KEY_Z (44) released");
            assert_eq!(
                ["TOUCH_DOWN", "TOUCH_MOTION", "TOUCH_UP"].map(|kind| lines.matches(kind).count()),
                [fingers, 30 * fingers, fingers],
                "{lines}"
            );
        }
    }
}

#[test]
#[ignore = "needs the guest"]
fn cancel_delays_nothing_and_cancels_each_claimed_finger() {
    let (_daemon, mut touch, mut libinput) = grabbed("cancel", "screen");
    let mut twin = Reader::twin();
    // Each frame comes out before the next goes in. Exact times are checked in the scenarios.
    for step in ["down 60,40 80,40 100,40", "move -2,0 in 10", "move -2,0 in 10"] {
        touch.play(step);
        twin.wait_for_frame();
    }
    touch.play(&format!("move -36,0 in 250; up; {SWIPE}"));
    // The second swipe lands in slots that last held cancelled touches.
    let cancelled = "TOUCH_DOWN TOUCH_DOWN TOUCH_DOWN TOUCH_MOTION TOUCH_CANCEL TOUCH_CANCEL TOUCH_CANCEL";
    assert_eq!([(); 2].map(|()| libinput.kinds_until_key("KEY_Z")), [cancelled; 2]);
}

#[test]
#[ignore = "needs the guest"]
fn a_touchpad_still_points_clicks_and_scrolls() {
    let (_daemon, mut touch, mut libinput) = grabbed("auto", "pad");
    touch.play(&format!("down 30,30; move 30,0 in 400; up; {SWIPE}"));
    assert_eq!(libinput.kinds_until_key("KEY_Z"), "POINTER_MOTION");
    touch.play(&format!("wait 400; down 30,20 50,20; move 0,40 in 400; up; {SWIPE}"));
    assert_eq!(libinput.kinds_until_key("KEY_Z"), "POINTER_SCROLL_FINGER");
    touch.play("wait 400; down 30,40");
    touch.send(&[Event::key(code::BTN_LEFT, true)]);
    libinput.until("BTN_LEFT (272) pressed");
    touch.send(&[Event::key(code::BTN_LEFT, false)]);
    touch.play("wait 300; up");
    libinput.until("BTN_LEFT (272) released");
}

#[test]
#[ignore = "needs the guest"]
fn beside_a_resting_thumb_a_swipe_sends_its_keys_and_a_scroll_only_scrolls() {
    for withdraw in ["hold", "cancel"] {
        let mut daemon = Process::daemon(&format!(
            "withdraw = '{withdraw}'
             bind = [
                 {{ gesture = 'swipe', fingers = 3, direction = 'left', keys = 'z' }},
                 {{ gesture = 'swipe', fingers = '3+', keys = 'x' }},
                 {{ gesture = 'pinch', fingers = '3+', keys = 'x' }},
                 {{ gesture = 'rotate', fingers = '3+', keys = 'x' }},
             ]"
        ));
        let mut touch = Touch::plug("pad");
        daemon.wait_for("grabbed");
        let mut libinput = Libinput::start();
        let mut keyboard = Reader::named("gestured keyboard");
        let swipe = "wait 400; down 60,25 80,20 100,25; move -40,0 in 250; up";
        touch.play(&format!("rest 30,76; wait 600; {swipe}"));
        libinput.kinds_until_key("KEY_Z");
        touch.play(&format!("wait 600; down 70,10 88,10; move 0,35 in 500; up; {swipe}"));
        let kinds = libinput.kinds_until_key("KEY_Z");
        assert!(kinds.starts_with("POINTER_SCROLL_FINGER"), "{withdraw}: {kinds}");
        touch.play("wait 300; lift");
        assert_eq!(keyboard.keys_until("-Z"), "+Z -Z +Z -Z", "{withdraw}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_long_press_is_one_right_click_at_the_finger_and_no_left_click() {
    for (withdraw, touches) in [("hold", vec![]), ("cancel", vec!["TOUCH_DOWN", "TOUCH_CANCEL"])] {
        let (mut daemon, mut touch, mut libinput) = grabbed(withdraw, "screen");
        touch.play("down 225,150");
        daemon.wait_for("fired");
        touch.play(&format!("wait 900; up; {TAP}"));
        let click = libinput.until("BTN_RIGHT (273) released");
        let lines = click + &libinput.until("(30.00/30.00mm)");
        let kinds: Vec<_> =
            lines.split_whitespace().filter(|word| word.starts_with("TOUCH_") && *word != "TOUCH_FRAME").collect();
        assert_eq!(kinds, [touches, vec!["TOUCH_DOWN"]].concat(), "{lines}");
        assert!(lines.contains("75.00/ 75.00") && lines.matches("pressed").count() == 1, "{lines}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn whatever_ends_a_gesture_releases_its_keys() {
    for how in [Some(Signal::SIGKILL), Some(Signal::SIGTERM), None] {
        let (mut daemon, mut touch, mut libinput) = grabbed("hold", "screen");
        touch.play("down 60,40 80,40 100,40; move 0,40 in 250");
        libinput.until("KEY_LEFTALT (56) pressed");
        let Some(signal) = how else {
            drop(touch);
            libinput.until("KEY_LEFTALT (56) released");
            continue;
        };
        daemon.signal(signal);
        daemon.wait_for_exit();
        libinput.until("KEY_LEFTALT (56) released");
        touch.play(&format!("up; {TAP}"));
        libinput.until("(30.00/30.00mm)");
        libinput.until("TOUCH_UP");
    }
}

#[test]
#[ignore = "needs the guest"]
fn the_twin_is_like_its_original_and_takes_its_udev_settings() {
    let rule = r#"ATTRS{phys}!="gestured*", ATTRS{name}=="Test*", ENV{LIBINPUT_CALIBRATION_MATRIX}="0 1 0 1 0 0", ENV{WL_OUTPUT}="DSI-1", ENV{ID_PATH}="platform-test""#;
    let _rules = UdevRules::new(rule);
    let (_daemon, _touch, _) = grabbed("auto", "screen");
    let twin = Reader::twin().device;
    let original = Reader::find("the original", |device| {
        device.name() == Some("Test Touchscreen") && device.physical_path().is_none()
    })
    .device;
    let likeness = |device: &evdev::raw_stream::RawDevice| {
        let axes: Vec<_> = device
            .get_absinfo()
            .unwrap()
            .map(|(axis, info)| (axis, info.minimum(), info.maximum(), info.resolution()))
            .collect();
        format!("{:?}", (device.name(), device.input_id(), device.properties(), device.supported_keys(), axes))
    };
    assert_eq!(likeness(&twin), likeness(&original));
    let database = must("udevadm info --export-db");
    let entry = database.split("\n\n").filter(|entry| {
        entry.contains("N: input/event")
            && entry.contains("WL_OUTPUT=DSI-1")
            && entry.contains("ID_PATH=platform-test")
            && entry.contains("MATRIX=0 1 0 1 0 0")
    });
    assert_eq!(entry.count(), 2);
}

#[test]
#[ignore = "needs the guest"]
fn a_hidraw_device_reaches_the_desktop_once_through_its_twin() {
    let mut daemon = Process::daemon(&format!("{BINDINGS}device = [{{ match = '*', hidraw = true }}]"));
    let mut device = Uhid::plug("hybrid");
    daemon.wait_for("grabbed");
    let mut libinput = Libinput::start();
    device.play(&format!("{TAP}; {SWIPE}"));
    assert_eq!(libinput.kinds_until_key("KEY_Z"), "TOUCH_DOWN TOUCH_UP");
}

#[test]
#[ignore = "needs the guest"]
fn the_escape_gesture_gives_the_device_back() {
    let (mut daemon, mut touch, mut libinput) = grabbed("hold", "screen");
    touch.play("down 10,10 290,10");
    daemon.wait_for("suspended");
    touch.play("up");
    daemon.wait_for("released");
    touch.play(SWIPE);
    libinput.until("(100.00/40.00mm)");
    daemon.signal(Signal::SIGHUP);
    assert!(!daemon.wait_for("grabbed").contains("fired"));
}

#[test]
#[ignore = "needs the guest"]
fn a_saved_config_takes_over_and_a_broken_one_does_not() {
    let (mut daemon, mut touch, _) = grabbed("hold", "screen");
    let mut keyboard = Reader::named("gestured keyboard");
    must(&format!("sed -i 's/\"z\"/\"y\"/' {CONFIG}"));
    daemon.wait_for("reloaded");
    std::fs::write(CONFIG, "[[bind]]\ngesture = 'swpie'").unwrap();
    daemon.wait_for(":2: unknown gesture");
    touch.play(SWIPE);
    assert_eq!(keyboard.keys_until("-Y"), "+Y -Y");
    std::fs::write(CONFIG, "bind = [{ gesture = 'tap', device = 'touchpad', keys = 'a' }]").unwrap();
    daemon.wait_for("released");
}

#[test]
#[ignore = "needs the guest"]
fn touches_start_nothing_while_a_pen_is_in_range() {
    let (mut daemon, mut touch, _) = grabbed("hold", "screen");
    let mut keyboard = Reader::named("gestured keyboard");
    let mut capabilities = Capabilities::default();
    for axis in [code::ABS_X, code::ABS_Y] {
        capabilities.set_axis(axis, Axis::new(0, 20_000, 100));
    }
    for key in [code::BTN_TOOL_PEN, code::BTN_TOUCH] {
        capabilities.set_code(code::EV_KEY, key);
    }
    let mut pen = plug("Test Pen", &capabilities);
    daemon.wait_for("following the pen");
    for (near, script) in [(1, "wait 400; down 60,40 80,40 100,40; move 0,40 in 250; up"), (0, SWIPE)] {
        pen.emit(&[evdev::InputEvent::new(code::EV_KEY, code::BTN_TOOL_PEN, near)]).unwrap();
        touch.play(script);
    }
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}
