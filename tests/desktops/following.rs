//! Gestures that the desktop follows, judged half way and afterwards by its own account.

use crate::picture::{still_picture, until_difference};
use crate::rig::must;
use crate::session::{until_status, until_words, user};
use crate::tablet::{SIZE_MM, Tablet, noting};

const WORKSPACES: &str = "gesture = 'swipe', fingers = 2, direction = 'horizontal', follow = 'workspaces'";
const OVERVIEW: &str = "gesture = 'swipe', fingers = 2, direction = 'vertical', follow = 'overview'";
const HALF_WAY: &str = "wait 600; down 230,100 250,100; wait 50; move -135,0 in 900";

fn configure(tablet: &mut Tablet) {
    tablet.configure("", &[WORKSPACES, OVERVIEW]);
    tablet.until("workspace=1 sliding=false");
}

pub fn workspaces_slide(tablet: &mut Tablet) {
    configure(tablet);
    let at_rest = still_picture();
    tablet.touch.play(HALF_WAY);
    tablet.until("sliding=true workspace=1");
    until_difference(&at_rest, 100_000..);
    if tablet.compositor.name() == "gnome" {
        until_words("true", || ((tablet.numbers("slide")[0] - 135.0 / SIZE_MM[0]).abs() < 0.02).to_string());
    }
    tablet.screenshot("half-way");
    let state = tablet.compositor.state();
    assert!(state.contains("sliding=true"), "{state}");
    tablet.touch.play("move 135,0 in 900; wait 200; up");
    tablet.until("sliding=false workspace=1");
    tablet.touch.play(&format!("{HALF_WAY}; wait 300; up"));
    tablet.until("sliding=false workspace=2");
    // A flick need not go far.
    tablet.touch.play("wait 600; down 100,100 120,100; wait 50; move 40,0 in 150; up");
    tablet.until("sliding=false workspace=1 app=wev");
    tablet.assert_touch_mode();
}

pub fn the_overview_slides(tablet: &mut Tablet) {
    configure(tablet);
    let half_up = "wait 600; down 140,150 160,150; wait 50; move 0,-90 in 900";
    tablet.touch.play(half_up);
    tablet.until("overview=true");
    tablet.screenshot("overview-half-way");
    tablet.touch.play("move 0,90 in 900; wait 200; up");
    tablet.until("overview=false");
    tablet.touch.play(&format!("{half_up}; wait 300; up"));
    still_picture();
    tablet.until("overview=true");
    tablet.touch.play("wait 600; down 140,50 160,50; wait 50; move 0,90 in 900; wait 300; up");
    tablet.until("overview=false app=wev");
    tablet.assert_touch_mode();
}

pub fn nothing_stays_half_way(tablet: &mut Tablet) {
    for death in ["pkill -KILL -f '^[^ ]*gestured agent'", "pkill -KILL -x gestured-daemon"] {
        configure(tablet);
        // A desktop whose touchpad vanishes ends the slide as at a lift, so this one is too short and slow to count.
        tablet.touch.play("wait 600; down 230,100 250,100; wait 50; move -40,0 in 600; move -2,0 in 900");
        tablet.until("sliding=true");
        must(death);
        tablet.until("sliding=false workspace=1");
        tablet.touch.play("up");
        until_status("knows_focus:true grabbed:true");
        tablet.settle();
        assert_eq!(tablet.received("down 60,100; wait 80; up", "up"), "down up");
    }
}

/// Where there is no animation to drive.
pub fn workspaces_change_at_the_lift(tablet: &mut Tablet) {
    tablet.configure("", &[WORKSPACES]);
    assert!(user("gestured check").contains("acts at the lift"));
    tablet.touch.play(&format!("{HALF_WAY}; move 135,0 in 900; wait 200; up; {HALF_WAY}; wait 300"));
    tablet.until("workspace=1");
    tablet.touch.play("up");
    tablet.until("workspace=2");
    tablet.touch.play("wait 600; down 100,100 120,100; wait 50; move 40,0 in 300; up");
    tablet.until("workspace=1 app=wev");
}

pub fn a_window_moves_and_grows(tablet: &mut Tablet) {
    let bindings = [
        "gesture = 'drag', fingers = 2, follow = 'window', window = 'under-fingers'",
        "gesture = 'pinch', fingers = 2, follow = 'window-size'",
    ];
    tablet.configure("", &bindings);
    let near = |tablet: &Tablet, index: usize, wanted: f32, within: f32| {
        until_words("true", || {
            let place = tablet.numbers("window");
            format!("{} {wanted} {place:?}", (place[index] - wanted).abs() <= within)
        });
    };
    tablet.move_window([100, 100]);
    let before = tablet.numbers("window");
    tablet.touch.play("wait 600; down 90,80 110,80; wait 50; move 50,0 in 900; wait 200; up");
    near(tablet, 0, before[0] + 50.0 / SIZE_MM[0] * tablet.numbers("screen")[2], 3.0);
    near(tablet, 1, before[1], 3.0);
    tablet.touch.play("wait 600; down 130,80 190,80; wait 50; pinch 1.5 in 900; wait 200; up");
    near(tablet, 2, before[2] * 1.5, 30.0);

    // A maximised or tiled window comes loose.
    tablet.move_window([100, 100]);
    tablet.show_application();
    let top = tablet.numbers("window")[1];
    tablet.touch.play("wait 600; down 140,40 160,40; wait 50; move 0,40 in 900; wait 200; up");
    until_words("true", || (tablet.numbers("window")[1] > top + 100.0).to_string());
    tablet.show_application();
}

pub fn a_preview_shows_what_the_lift_will_do(tablet: &mut Tablet) {
    let binding =
        noting("<b>Close & go", "gesture = 'swipe', fingers = 2, direction = 'down', when = 'lift', preview = true");
    tablet.configure("", &[binding]);
    let without = still_picture();
    tablet.touch.play("wait 600; down 140,60 160,60; wait 50; move 0,60 in 400");
    until_difference(&without, 3_000..60_000);
    let ready = tablet.screenshot("preview");
    tablet.touch.play("move 0,-45 in 400");
    until_difference(&ready, 100..);
    tablet.screenshot("preview-taken-back");
    assert_eq!(tablet.fired("move 0,45 in 400; up"), "<b>Close & go");
    until_difference(&without, ..1_000);
    tablet.until("app=wev");
}
