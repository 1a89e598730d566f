//! Gestures that the desktop follows, judged half way and afterwards by its own account.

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
    tablet.touch.play(HALF_WAY);
    tablet.until("sliding=true workspace=1");
    if tablet.compositor.name() == "gnome" {
        until_words("true", || ((tablet.numbers("slide")[0] - 135.0 / SIZE_MM[0]).abs() < 0.02).to_string());
    }
    tablet.screenshot("half-way");
    let state = tablet.compositor.state();
    assert!(state.contains("sliding=true"), "{state}");
    tablet.touch.play("move 135,0 in 900; wait 200; up; wait 3000");
    tablet.until("sliding=false workspace=1");
    tablet.touch.play(&format!("{HALF_WAY}; wait 300; up"));
    tablet.until("sliding=false workspace=2");
    // A flick need not go far.
    tablet.touch.play("wait 1500; down 100,100 120,100; wait 50; move 40,0 in 150; up");
    tablet.until("sliding=false workspace=1 touch_mode=true app=wev");
}

pub fn the_overview_slides(tablet: &mut Tablet) {
    configure(tablet);
    let half_up = "wait 1500; down 140,150 160,150; wait 50; move 0,-90 in 900";
    tablet.touch.play(half_up);
    tablet.until("overview=true");
    tablet.screenshot("overview-half-way");
    tablet.touch.play("move 0,90 in 900; wait 200; up");
    tablet.until("overview=false");
    tablet.touch.play(&format!("{half_up}; wait 300; up; wait 3000"));
    tablet.until("overview=true");
    tablet.touch.play("wait 1500; down 140,50 160,50; wait 50; move 0,90 in 900; wait 300; up");
    tablet.until("overview=false touch_mode=true app=wev");
}

pub fn nothing_stays_half_way(tablet: &mut Tablet) {
    for death in ["pkill -KILL -f '^[^ ]*gestured agent'", "pkill -KILL -x gestured-daemon"] {
        configure(tablet);
        tablet.touch.play(HALF_WAY);
        tablet.until("sliding=true");
        must(death);
        // A desktop whose touchpad vanishes decides for itself where the slide ends.
        tablet.until("sliding=false");
        tablet.touch.play("wait 2000");
        let has_slid = tablet.until("sliding=false").contains("workspace=2");
        tablet.touch.play("up");
        assert!(!has_slid || death.contains("daemon"));
        until_status("knows_focus:true grabbed:true");
        until_words("workspace=1", || {
            if has_slid {
                tablet.touch.play("wait 3000; down 50,100 70,100; wait 50; move 135,0 in 900; up; wait 3000");
            }
            tablet.compositor.state()
        });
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
    // An emulated desktop is slow to tell which window is under the fingers.
    tablet
        .touch
        .play("wait 600; down 90,80 110,80; wait 50; move 10,0 in 200; wait 1500; move 40,0 in 700; wait 200; up");
    near(tablet, 0, before[0] + 50.0 / SIZE_MM[0] * tablet.numbers("screen")[2], 3.0);
    near(tablet, 1, before[1], 3.0);
    tablet.touch.play("wait 600; down 130,80 190,80; wait 50; pinch 1.5 in 900; wait 200; up");
    near(tablet, 2, before[2] * 1.5, 30.0);

    // A maximised or tiled window comes loose.
    tablet.move_window([100, 100]);
    tablet.show_application();
    let top = tablet.numbers("window")[1];
    tablet.touch.play("wait 600; down 140,40 160,40; wait 50; move 0,40 in 900; wait 1500; up");
    until_words("true", || (tablet.numbers("window")[1] > top + 100.0).to_string());
    tablet.show_application();
}

pub fn a_preview_shows_what_the_lift_will_do(tablet: &mut Tablet) {
    let binding =
        noting("<b>Close & go", "gesture = 'swipe', fingers = 2, direction = 'down', when = 'lift', preview = true");
    tablet.configure("", &[binding]);
    let has_account = tablet.compositor.state().contains("previews=");
    let until_shown = |tablet: &Tablet, count: u8| {
        tablet.until(&if has_account { format!("previews={count} app=wev") } else { "app=wev".to_owned() });
    };
    tablet.touch.play("wait 600; down 140,60 160,60; wait 50; move 0,60 in 400");
    until_shown(tablet, 1);
    tablet.screenshot("preview");
    tablet.touch.play("move 0,-45 in 400");
    tablet.screenshot("preview-taken-back");
    assert_eq!(tablet.fired("move 0,45 in 400; up"), "<b>Close & go");
    until_shown(tablet, 0);
}
