//! The screen that the desktop has given to the touchscreen, with no word of it in the config.

use crate::pointers::{set_second_screen, set_two_screens};
use crate::rig::{Touch, UdevRules, must};
use crate::session::{in_session, status, until, until_status, until_words, user};
use crate::tablet::{PANEL, SECOND_SCREEN, Tablet, USER_CONFIG};

const DIRECTION: &str = "/home/first/direction";
const BINDING: &str = "gesture = 'swipe', fingers = 2, shell = 'echo $GESTURED_DIRECTION >/home/first/direction'";

/// The direction that the daemon sees in a swipe to the panel's left.
fn direction(touch: &mut Touch) -> String {
    std::fs::remove_file(DIRECTION).ok();
    touch.play("wait 600; down 160,100 180,100; wait 50; move -40,0 in 300; up");
    until(&format!("test -s {DIRECTION}"));
    must(&format!("cat {DIRECTION}")).trim().to_owned()
}

fn configure(settings: &str, count: usize) {
    let padding = "{ gesture = 'rotate', fingers = 9, keys = 'f13' },".repeat(count - 1);
    std::fs::write(USER_CONFIG, format!("{settings}\nbind = [{{ {BINDING} }}, {padding}]")).unwrap();
    until_status(&format!("bindings:{count} grabbed:true"));
}

/// The panel must be turned by a quarter counterclockwise, and the second screen upright. No guess is right for both.
fn assert_followed(touch: &mut Touch, map_to: impl Fn(&str)) {
    configure("", 11);
    for (output, wanted) in [(SECOND_SCREEN, "left"), (PANEL, "up"), (SECOND_SCREEN, "left")] {
        map_to(output);
        until_words(output, given_output);
        assert_eq!(direction(touch), wanted, "on {output}");
    }
    configure("device = [{ match = 'any', output = 'eDP-1' }]", 12);
    assert_eq!(direction(touch), "up", "the config comes first");
}

fn given_output() -> String {
    let status = status();
    let node = status["devices"][0]["node"].as_str().unwrap_or_default();
    status["desktop"]["touchscreen_outputs"][node].as_str().unwrap_or("none").to_owned()
}

/// GNOME names a screen by its EDID, which the guest's lack. So this is the choice that it makes by itself.
pub fn gnomes_is_followed(tablet: &mut Tablet) {
    set_two_screens(tablet, true);
    configure("", 11);
    until_words(PANEL, given_output);
    assert_eq!(direction(&mut tablet.touch), "up");
    set_two_screens(tablet, false);
}

pub fn kwins_is_followed(tablet: &mut Tablet) {
    let map_to = |output: &str| {
        crate::kwin::set_on_node(&crate::switching_off::original_node("Touchscreen"), &format!("outputName s {output}"))
    };
    set_two_screens(tablet, true);
    assert_followed(&mut tablet.touch, map_to);
    map_to(PANEL);
    set_two_screens(tablet, false);
}

pub fn xorgs_is_followed(tablet: &mut Tablet) {
    tablet.configure("", &[BINDING]);
    set_second_screen(true);
    until(&in_session("xrandr | grep -q 'Virtual-1 connected'"));
    user("xrandr --output Virtual-1 --mode 640x480 --pos 0x0 --output eDP-1 --pos 640x0 --rotate left");
    until_status("orientation:1");
    // A user's script knows nothing of the twin, which is what the desktop reads.
    let [original, twin] = crate::xorg::device_ids("Touchscreen");
    let matrix = |id: &str| user(&format!("xinput list-props {id} | grep 'Coordinate Transformation Matrix'"));
    assert_followed(&mut tablet.touch, |output| {
        user(&format!("xinput map-to-output {original} {output}"));
        until_words("true", || (matrix(&twin) == matrix(&original)).to_string());
    });
    user("xrandr --output Virtual-1 --off --output eDP-1 --pos 0x0 --rotate normal");
    set_second_screen(false);
    user(&format!("xinput map-to-output {original} {PANEL}"));
    until_words("0", || status()["desktop"]["outputs"][0]["orientation"].to_string());
}

/// labwc turns only a mapped touchscreen with its screen, and cage none. So people turn theirs by udev's matrix.
pub fn a_panel_that_udev_turns_is_not_turned_twice(tablet: &mut Tablet) {
    let _rules = UdevRules::new(r#"ATTRS{name}=="Turned Panel", ENV{LIBINPUT_CALIBRATION_MATRIX}="0 -1 1 1 0 0""#);
    user(&format!("wlr-randr --output {PANEL} --transform 90"));
    until_status("orientation:1");
    configure("", 11);
    let mapped = (tablet.compositor.name() == "labwc").then_some("Mapped Panel");
    for name in mapped.into_iter().chain(["Turned Panel"]) {
        let mut panel = test_kit::Panel::new("screen");
        panel.name = name.to_owned();
        let mut touch = Touch::of(panel);
        touch.awaits_rest = true;
        until_words("true", || status()["devices"][1]["grabbed"].to_string());
        tablet.settle();
        let [right, left] = [200, 100].map(|x| {
            tablet.application.forget();
            touch.play(&format!("wait 600; down {x},100; wait 60; up"));
            tablet.application.wait_for("down up");
            tablet.application.place_of("down").unwrap()
        });
        assert!(left[1] < right[1] - 100.0, "{name}: to the desktop, the panel's left is not up");
        assert_eq!(direction(&mut touch), "up", "{name}");
        drop(touch);
        until_words("null", || status()["devices"][1].to_string());
    }
    user(&format!("wlr-randr --output {PANEL} --transform normal"));
    until_status("orientation:0");
}
