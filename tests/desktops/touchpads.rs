//! A touchpad's settings, changed while the desktop reads its twin.

use crate::rig::{Touch, await_rest, plug_mouse};
use crate::session::{until_status, until_words, user};
use crate::switching_off::original_node;
use crate::tablet::{Tablet, fired_so_far, forget_fired, noting};
use evdev::{RelativeAxisCode, RelativeAxisEvent};

const BINDING: &str = "gesture = 'swipe', fingers = 4, direction = 'left', keys = 'a'";

fn plug_grabbed_pad(tablet: &mut Tablet) -> Touch {
    let mut pad = Touch::plug("pad");
    pad.awaits_rest = true;
    tablet.configure("", &[BINDING]);
    until_words("2", || crate::session::status_text().matches("\"grabbed\":true").count().to_string());
    tablet.settle();
    pad
}

pub fn plasmas_settings_reach_the_twin(tablet: &mut Tablet) {
    let mut pad = plug_grabbed_pad(tablet);
    let original = original_node("Touchpad");
    for (is_on, wanted) in [(true, "pressed:left released:left scroll:up"), (false, "scroll:down")] {
        for setting in ["tapToClick", "naturalScroll"] {
            crate::kwin::set_on_node(&original, &format!("{setting} b {is_on}"));
            until_words("true", || {
                crate::kwin::flags_of_devices("Touchpad", setting).iter().all(|&its| its == is_on).to_string()
            });
        }
        tablet.application.forget();
        pad.play("wait 300; down 50,30; wait 50; up; wait 600; down 50,20 67,22; move 0,20 in 300; wait 200; up");
        tablet.application.wait_for(wanted);
        assert!(tablet.application.received().starts_with(wanted), "{}", tablet.application.received());
    }
    drop(pad);
    until_status("grabbed:true");
}

pub fn xorgs_settings_reach_the_twin(tablet: &mut Tablet) {
    let mut pad = plug_grabbed_pad(tablet);
    let [original, twin] = crate::xorg::device_ids("Touchpad");
    user(&format!("xinput set-prop {original} 'libinput Tapping Enabled' 1"));
    until_words("1", || user(&format!("xinput list-props {twin} | grep 'Tapping Enabled ('")));
    // After its screens have changed, the server puts the pointer in a corner at a pad's first event, even without us.
    pad.play("wait 300; down 50,30; move 10,0 in 200; wait 300; up");
    pad.play("wait 300");
    user("xdotool mousemove 300 300");
    pad.play("wait 300; down 50,30; wait 50; up");
    tablet.application.wait_for("down up");
}

pub fn nothing_fires_while_a_mouse_keeps_it_off(tablet: &mut Tablet) {
    let until_grabbed = |is_grabbed: bool| {
        until_words(&is_grabbed.to_string(), || crate::session::status()["devices"][1]["grabbed"].to_string());
    };
    let swipe =
        |way: &str| noting(way, &format!("gesture = 'swipe', fingers = 2, device = 'touchpad', direction = '{way}'"));
    let mut pad = Touch::plug("pad alps");
    pad.awaits_rest = true;
    let mut mouse = plug_mouse();
    tablet.configure("", &[swipe("left"), swipe("down")]);
    until_grabbed(true);
    tablet.settle();
    forget_fired();

    tablet.compositor.set_pads_off_beside_a_mouse(true);
    await_rest();
    // Newer libinput counts a mouse only once it has moved.
    mouse.emit(&[*RelativeAxisEvent::new(RelativeAxisCode::REL_X, 5)]).unwrap();
    until_grabbed(false);
    pad.play("wait 600; down 60,30 77,32; move -35,0 in 300; up");
    drop(mouse);
    until_grabbed(true);
    tablet.settle();
    pad.play("wait 600; down 50,20 67,22; move 0,35 in 300; up");
    until_words("down", fired_so_far);
    assert_eq!(fired_so_far(), "down");
    tablet.compositor.set_pads_off_beside_a_mouse(false);
}
