//! Touches that become a mouse or a touchpad, and a panel that is calibrated.

use crate::picture::still_picture;
use crate::rig::Process;
use crate::session::{in_session, install, until, until_start_shows, until_status, until_words};
use crate::tablet::{SIZE_MM, Tablet, USER_CONFIG};

const LEFT_CLICK: &str = "pressed:left released:left";
const NOTHING_BOUND: [&str; 0] = [];

fn configure_with_pointer(tablet: &mut Tablet, rule: &str, device: &str) {
    tablet.configure(&format!("touch = [{{ {rule} }}]"), &NOTHING_BOUND);
    until(&format!("grep -q 'gestured {device}' /proc/bus/input/devices"));
    tablet.settle();
}

#[track_caller]
fn assert_arrives(tablet: &mut Tablet, script: &str, expected: &str) {
    tablet.touch.play(&format!("wait 600; {script}"));
    until_words("true", || {
        let received = tablet.application.received();
        let mut words: Vec<_> = received.split(' ').collect();
        words.dedup();
        format!("{} {words:?}", words.join(" ") == expected)
    });
    tablet.application.forget();
}

pub fn an_application_gets_a_mouse(tablet: &mut Tablet) {
    configure_with_pointer(tablet, "app = 'wev', becomes = 'mouse'", "absolute");
    assert_arrives(tablet, "down 100,100; wait 60; up", LEFT_CLICK);
    assert_arrives(
        tablet,
        "down 150,100; wait 60; up; wait 120; down 153,102; wait 60; up",
        &[LEFT_CLICK; 2].join(" "),
    );
    assert_arrives(tablet, "down 150,120; wait 900; up", "pressed:right released:right");
    assert_arrives(tablet, "down 150,140; move 0,-50 in 400; wait 200; up; wait 300", "scroll:down");
    tablet.touch.play("wait 600; down 100,100; wait 900; move 75,0 in 300; wait 100; up");
    tablet.application.wait_for(LEFT_CLICK);
    let end = tablet.application.place_of("pointer").unwrap();
    assert!((end[0] - 175.0 / SIZE_MM[0] * 800.0).abs() < 4.0, "{end:?}");
    tablet.assert_touch_mode();
}

pub fn the_window_beside_it_gets_touches(tablet: &mut Tablet) {
    configure_with_pointer(tablet, "app = 'foot', becomes = 'mouse'", "absolute");
    let terminal = tablet.start_program("foot sleep infinity", "foot");
    tablet.move_window([50, 100]);
    until_words("true", || {
        (crate::session::status()["desktop"]["window"][2].as_i64().unwrap_or(800) < 450).to_string()
    });
    assert_arrives(tablet, "down 270,60; wait 60; up", "down up");
    drop(terminal);
    tablet.until("windows=1 app=wev");
}

pub fn the_screen_as_a_touchpad_slides_the_workspace(tablet: &mut Tablet) {
    configure_with_pointer(tablet, "becomes = 'touchpad'", "touchpad");
    for (from, by, workspace) in [(200, -90, 2), (60, 90, 1)] {
        let [second, third] = [from + 20, from + 40];
        tablet.touch.play(&format!("wait 600; down {from},100 {second},100 {third},100; move {by},0 in 500; up"));
        tablet.until(&format!("workspace={workspace}"));
    }
    tablet.assert_touch_mode();
}

/// Taps this fraction of the screen on a panel whose axes are swapped and 5% off.
fn tap_on_faulty_panel(tablet: &mut Tablet, [x, y]: [f32; 2]) {
    let [x, y] = [(y * 0.95 + 0.04) * SIZE_MM[0], x * 1.05 * SIZE_MM[1]];
    tablet.touch.play(&format!("wait 700; down {x},{y}; wait 60; up"));
}

pub fn a_swapped_panel_is_calibrated(tablet: &mut Tablet) {
    const PLACES: [[f32; 2]; 3] = [[0.1, 0.2], [0.9, 0.4], [0.45, 0.85]];
    let received_at = |tablet: &mut Tablet| {
        tablet.application.wait_for("down up");
        let place = tablet.application.place_of("down").unwrap();
        tablet.application.forget();
        place
    };
    let on_sound_panel = PLACES.map(|[x, y]| {
        tablet.touch.play(&format!("wait 700; down {},{}; wait 60; up", x * SIZE_MM[0], y * SIZE_MM[1]));
        received_at(tablet)
    });
    install("gestured-settings");
    // The second time, a correction is in force already.
    for _ in 0..2 {
        let calibration = Process::start(&in_session("env GSK_RENDERER=cairo gestured calibrate"));
        let shows_target = || still_picture().has_accent_near([120, 90]).to_string();
        until_start_shows("true", shows_target);
        for target in [[0.15, 0.15], [0.85, 0.15], [0.85, 0.85], [0.15, 0.85], [0.5, 0.5]] {
            tap_on_faulty_panel(tablet, target);
        }
        until(&format!("grep -q correction {USER_CONFIG}"));
        until_status("grabbed:true");
        tablet.settle();
        tap_on_faulty_panel(tablet, [0.3, 0.6]);
        until_words("false", || still_picture().has_accent_near([240, 360]).to_string());
        drop(calibration);
        tablet.until("windows=1 app=wev");
    }
    tablet.settle();
    for (place, expected) in PLACES.into_iter().zip(on_sound_panel) {
        tap_on_faulty_panel(tablet, place);
        let got = received_at(tablet);
        assert!((got[0] - expected[0]).hypot(got[1] - expected[1]) <= 2.0, "{got:?}, not {expected:?}");
    }
}
