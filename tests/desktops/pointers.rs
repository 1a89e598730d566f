//! Clicks and scrolling, and the screens that they land on.

use crate::session::{until, until_status, until_words};
use crate::tablet::{SIZE_MM, Tablet};

pub const CLICK_BINDING: &str = "gesture = 'hold', button = 'right'";
pub const HOLD: &str = "down 100,150; wait 1200; up";
pub const RIGHT_CLICK: &str = "pressed:right released:right";

/// What is left when the cancelled touches are taken out.
pub fn without_touches(received: &str) -> String {
    received.split(' ').filter(|word| !["down", "cancel"].contains(word)).collect::<Vec<_>>().join(" ")
}

/// Clicks by a long press, and checks that the pointer was at these fractions of the touchscreen's screen.
#[track_caller]
fn assert_click_lands_at(tablet: &mut Tablet, fractions: [f32; 2]) {
    tablet.touch.play(&format!("wait 600; {HOLD}"));
    tablet.application.wait_for(RIGHT_CLICK);
    let (screen, window, place) =
        (tablet.numbers("screen"), tablet.numbers("window"), tablet.application.place_of("pointer").unwrap());
    for axis in 0..2 {
        let under_finger = screen[axis] + fractions[axis] * screen[axis + 2];
        assert!((window[axis] + place[axis] - under_finger).abs() < 3.0, "{place:?} in {window:?} on {screen:?}");
    }
    tablet.application.forget();
}

pub fn clicks_keep_touch_mode(tablet: &mut Tablet) {
    tablet.assert_touch_mode();
    let before = tablet.compositor.state();
    let drag = "gesture = 'drag', fingers = 2, drag = 'left', hold_keys = 'shift'";
    tablet.configure("", &[CLICK_BINDING, drag, "gesture = 'tap', fingers = 2, button = 'left', clicks = 2"]);
    assert_click_lands_at(tablet, [100.0 / SIZE_MM[0], 150.0 / SIZE_MM[1]]);
    let dragged = tablet.received("down 100,100 120,100; wait 50; move 40,0 in 400; up", "released:left");
    assert_eq!(without_touches(&dragged), "key:Shift_L pressed:left released:left");
    let twice = "pressed:left released:left pressed:left released:left";
    assert_eq!(without_touches(&tablet.received("down 160,100 180,100; wait 120; up", twice)), twice);
    tablet.configure("", &[""; 0]);
    until("! grep -q 'gestured mouse' /proc/bus/input/devices");
    let changes = before.split(' ').find(|word| word.starts_with("mode_changes=")).unwrap_or_default();
    tablet.assert_touch_mode();
    tablet.until(changes);
}

pub fn clicks_allow_for_the_mouses_settings(tablet: &mut Tablet) {
    tablet.configure("", &[CLICK_BINDING, "gesture = 'tap', fingers = 2, wheel = 'down'"]);
    tablet.compositor.set_mouse_reversed(true);
    until_status("mouse: left_handed:true natural_scroll:true");
    assert_eq!(without_touches(&tablet.received(HOLD, RIGHT_CLICK)), RIGHT_CLICK);
    assert_eq!(without_touches(&tablet.received("down 160,100 180,100; wait 120; up", "scroll:down")), "scroll:down");
    tablet.compositor.set_mouse_reversed(false);
    until_status("left_handed:false");
}

/// Plugs in the second screen and rearranges the two, or undoes that.
pub fn set_two_screens(tablet: &Tablet, are_two: bool) {
    if are_two {
        set_second_screen(true);
        tablet.until("screens=2");
        tablet.compositor.set_screens_rearranged(true);
        until_status("orientation:1");
    } else {
        tablet.compositor.set_screens_rearranged(false);
        set_second_screen(false);
        tablet.until("screens=1 screen=0,0,800,600");
    }
}

pub fn set_second_screen(is_plugged: bool) {
    std::fs::write("/sys/kernel/config/vkms/tablet/connectors/second/status", if is_plugged { "1" } else { "2" })
        .unwrap();
}

pub fn two_screens_scaled_and_turned(tablet: &mut Tablet) {
    let swipes = ["left", "right", "up", "down"]
        .map(|way| format!("gesture = 'swipe', fingers = 2, direction = '{way}', keys = '{}'", &way[..1]));
    let bindings: Vec<_> = swipes.iter().map(String::as_str).chain([CLICK_BINDING]).collect();
    tablet.configure("device = [{ match = 'any', output = 'eDP-1' }]", &bindings);
    set_two_screens(tablet, true);
    until_words("true", || (tablet.numbers("window")[0] >= tablet.numbers("screen")[0]).to_string());
    tablet.screenshot("turned");
    tablet.application.forget();
    // The picture's top is now at the panel's left. Further right, Plasma has its notice of the new screen.
    tablet.touch.play("wait 600; down 100,100 120,100; wait 50; move -40,0 in 300; up");
    tablet.application.wait_for("key:u");
    assert_click_lands_at(tablet, [1.0 - 150.0 / SIZE_MM[1], 100.0 / SIZE_MM[0]]);
    set_two_screens(tablet, false);
}
