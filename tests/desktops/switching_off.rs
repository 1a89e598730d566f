//! A dark screen, and a touchscreen that the desktop has switched off. Each has a control in which nothing is grabbed.

use crate::picture::Picture;
use crate::rig::must;
use crate::session::{until_status, until_words, user};
use crate::tablet::{Tablet, noting};
use crate::touches::TWO_LEFT;

const LEFT: &str = "gesture = 'swipe', fingers = 2, direction = 'left'";
const DOWN: &str = "gesture = 'swipe', fingers = 2, direction = 'down'";
const TWO_DOWN: &str = "down 160,60 180,60; wait 50; move 0,40 in 300; up";
const TAP: &str = "wait 300; down 150,100; wait 60; up";

pub fn set_dark(tablet: &Tablet, is_dark: bool) {
    tablet.compositor.set_dark(is_dark);
    until_words(if is_dark { "Off" } else { "On" }, || {
        std::fs::read_to_string("/sys/class/drm/card0-eDP-1/dpms").unwrap()
    });
    if !is_dark {
        test_kit::eventually("a picture", Picture::take);
    }
}

/// How many touches the application gets of a swipe while `switch` has things off.
fn touches_while_off(tablet: &mut Tablet, switch: fn(&Tablet, bool), is_grabbed: bool) -> usize {
    switch(tablet, true);
    tablet.touch.play(&format!("wait 1000; {TWO_LEFT}; wait 500"));
    let count = tablet.application.received().matches("down").count();
    switch(tablet, false);
    tablet.touch.play("wait 1000");
    until_status(&format!("grabbed:{is_grabbed}"));
    tablet.settle();
    count
}

fn assert_holds_for_the_pair(tablet: &mut Tablet, switch: fn(&Tablet, bool)) {
    let control = touches_while_off(tablet, switch, false);
    tablet.configure("", &[noting("left", LEFT), noting("down", DOWN)]);
    crate::tablet::forget_fired();
    assert_eq!(touches_while_off(tablet, switch, true), control);
    assert_eq!(crate::tablet::fired_so_far(), "");
    assert_eq!(tablet.fired(TWO_DOWN), "down");
}

pub fn nothing_fires_on_a_dark_screen(tablet: &mut Tablet) {
    assert_holds_for_the_pair(tablet, set_dark);
}

pub fn nothing_fires_on_a_touchscreen_that_is_off(tablet: &mut Tablet) {
    assert_holds_for_the_pair(tablet, |tablet, is_off| tablet.compositor.set_touchscreen_off(is_off));
}

pub fn touch_outlasts_a_turn_in_the_dark(tablet: &mut Tablet) {
    let rounds = |tablet: &mut Tablet, count: usize, is_grabbed: bool| {
        for transform in ["180", "normal"].into_iter().cycle().take(count) {
            set_dark(tablet, true);
            user(&format!("gdctl set -L -M eDP-1 --primary --transform {transform}"));
            set_dark(tablet, false);
            // A device that stays off is never opened again.
            tablet.settle();
            until_status(&format!("grabbed:{is_grabbed} device_switches:"));
            tablet.settle();
            tablet.touch.play(TAP);
            tablet.application.wait_for("down up");
        }
    };
    rounds(tablet, 2, false);
    tablet.configure("", &[noting("left", LEFT)]);
    rounds(tablet, 20, true);
    assert_eq!(tablet.fired(TWO_LEFT), "left");
}

/// The event node of the test's own device whose name has this word.
pub fn original_node(word: &str) -> String {
    let names = format!("grep -l {word} /sys/class/input/event*/device/name");
    must(&format!("{names} | sed s/name$/phys/ | xargs grep -L gestured | cut -d/ -f5")).trim().to_owned()
}
