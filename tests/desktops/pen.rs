//! A hand that rests on the screen before its pen comes near.

use crate::rig::plug;
use crate::tablet::Tablet;
use crate::touches::SWIPE_BINDING;
use evdev::{InputEvent, KeyCode};
use mtdev_compat::{Axis, Capabilities, code};

pub fn its_hand_is_cancelled(tablet: &mut Tablet) {
    let mut capabilities = Capabilities::default();
    capabilities.set_axis(code::ABS_X, Axis::new(0, 30_000, 100));
    capabilities.set_axis(code::ABS_Y, Axis::new(0, 20_000, 100));
    for key in [code::BTN_TOOL_PEN, code::BTN_TOUCH, KeyCode::BTN_STYLUS.0] {
        capabilities.set_code(code::EV_KEY, key);
    }
    capabilities.set_property(code::INPUT_PROP_DIRECT);
    let mut pen = plug("Test Pen", &capabilities);
    let mut hover = |near: bool, x: i32| {
        let place =
            [(code::ABS_X, x), (code::ABS_Y, x - 5000)].map(|(axis, at)| InputEvent::new(code::EV_ABS, axis, at));
        pen.emit(&[place[0], place[1], InputEvent::new(code::EV_KEY, code::BTN_TOOL_PEN, near.into())]).unwrap();
    };
    tablet.configure("", &[SWIPE_BINDING]);
    // Until a pen has once said that it left, libinput takes it as gone when it is silent.
    hover(true, 15_001);
    hover(false, 15_002);
    tablet.settle();

    tablet.touch.play("wait 600; down 200,120; move 1,1 in 300");
    tablet.application.wait_for("down");
    hover(true, 15_003);
    tablet.application.wait_for("cancel");
    tablet.touch.play("move 1,1 in 50; up");
    hover(false, 15_004);
    assert_eq!(tablet.received("wait 600", "cancel"), "down cancel");
}
