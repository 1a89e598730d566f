//! The screen that the desktop has given to the touchscreen, with no word of it in the config.

use crate::pointers::set_two_screens;
use crate::rig::{Touch, must};
use crate::session::{until, until_status, until_words};
use crate::tablet::Tablet;

pub const USER_CONFIG: &str = "/home/first/.config/gestured/config.toml";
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

/// `Virtual-1` must be turned by a quarter counterclockwise, and `Virtual-2` upright. No guess is right for both.
pub fn assert_followed(touch: &mut Touch, map_to: impl Fn(&str)) {
    configure("", 11);
    for (output, wanted) in [("Virtual-2", "left"), ("Virtual-1", "up"), ("Virtual-2", "left")] {
        map_to(output);
        until_words(output, given_output);
        assert_eq!(direction(touch), wanted, "on {output}");
    }
    configure("device = [{ match = 'any', output = 'Virtual-1' }]", 12);
    assert_eq!(direction(touch), "up", "the config comes first");
}

fn given_output() -> String {
    let status = crate::session::status();
    let node = status["devices"][0]["node"].as_str().unwrap_or_default();
    status["desktop"]["touchscreen_outputs"][node].as_str().unwrap_or("none").to_owned()
}

/// GNOME names a screen by its EDID. The guest's second has none, so the choice is between the first and no screen.
pub fn on_gnome(tablet: &mut Tablet) {
    set_two_screens(tablet, true);
    configure("", 11);
    for (edid, output) in [("'no', 'such', 'screen'", "none"), ("'RHT', 'QEMU Monitor', '0x00000000'", "Virtual-1")] {
        crate::session::user(&format!(
            "gsettings set org.gnome.desktop.peripherals.touchscreen:/org/gnome/desktop/peripherals/touchscreens/1234:5678/ \
             output \"[{edid}]\""
        ));
        until_words(output, given_output);
    }
    assert_eq!(direction(&mut tablet.touch), "up");
    set_two_screens(tablet, false);
}

pub fn on_kwin(tablet: &mut Tablet) {
    let map_to = |output: &str| crate::kwin::set_on_devices("Touchscreen", &format!("outputName s {output}"));
    set_two_screens(tablet, true);
    assert_followed(&mut tablet.touch, map_to);
    map_to("Virtual-1");
    set_two_screens(tablet, false);
}
