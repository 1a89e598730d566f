//! Gestures where sway turns a touch into the pointer's button, which a cancel releases.

use crate::rig::plug_mouse;
use crate::session::{until_status, until_words, user};
use crate::tablet::Tablet;

const POINTER_ONLY: &str = include_str!("pointer_only.py");
const FIRED: &str = "/tmp/fired-on-sway";

fn configure(tablet: &mut Tablet, settings: &str) {
    let bindings = ["gesture = 'edge', edge = 'top'", "gesture = 'hold'"];
    let bindings = bindings.map(|gesture| format!("{gesture}, shell = 'echo >>{FIRED}'"));
    tablet.configure(settings, &bindings.each_ref().map(String::as_str));
}

fn make_gesture(tablet: &mut Tablet, script: &str) {
    _ = std::fs::remove_file(FIRED);
    tablet.touch.play(&format!("wait 600; {script}"));
    until_words("true", || std::fs::exists(FIRED).unwrap().to_string());
}

pub fn title_bars_are_not_clicked(tablet: &mut Tablet) {
    configure(tablet, "");
    let terminal = tablet.start_program("foot sleep infinity", "foot");
    for layout in ["tabbed", "stacking"] {
        user(&format!("swaymsg '[app_id=foot] focus; layout {layout}'"));
        tablet.until("app=foot");
        let bars_end = tablet.numbers("window")[1];
        // A script's change of the layout is seen at the next touch.
        tablet.touch.play("down 150,120; wait 60; up");
        until_status(&format!("held_places:[[0 {bars_end}]]"));
        make_gesture(tablet, "down 60,1; move 0,40 in 300; up");
        assert!(tablet.compositor.state().contains("app=foot"), "the gesture has chosen the other window's tab");
        tablet.touch.play("wait 600; down 60,4; wait 60; up");
        tablet.until("app=wev");
    }
    user("swaymsg layout splith");
    drop(terminal);
    tablet.until("windows=1 app=wev");
}

/// sway does not report which applications take no touches, so this one has the name of one that is known for it.
pub fn an_application_without_touch_is_not_clicked(tablet: &mut Tablet) {
    configure(tablet, "");
    // The seat offers a pointer only while it has one.
    let _mouse = plug_mouse();
    until_words("true", || user("swaymsg -t get_inputs").contains("Test Mouse").to_string());
    std::fs::write("/tmp/pointer_only.py", POINTER_ONLY).unwrap();
    let mut application = tablet.start_program("python3 /tmp/pointer_only.py", "kitty");
    until_status("uncancellable_places:[[400");
    make_gesture(tablet, "down 220,100; wait 1200; up");
    tablet.compositor.state();
    assert_eq!(application.output(), "");
    tablet.touch.play("wait 600; down 220,100; wait 60; up");
    assert_eq!(application.wait_for("release"), "press\nrelease");
    drop(application);
    tablet.until("windows=1 app=wev");
}
