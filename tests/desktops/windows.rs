//! A subscriber for one application, whose window moves and loses the focus.

use crate::rig::Process;
use crate::session::{in_session, until_status, until_words};
use crate::tablet::{SIZE_MM, Tablet};

/// Takes two-finger taps, and watches the taps of one finger.
const SUBSCRIBER: &str = include_str!("subscriber.py");

/// The place on the touchscreen, in millimetres, of a pixel of the focused window.
fn over_pixel(tablet: &Tablet, pixel: [f32; 2]) -> [f32; 2] {
    let (screen, window) = (tablet.numbers("screen"), tablet.numbers("window"));
    [0, 1].map(|axis| (window[axis] + pixel[axis] - screen[axis]) / screen[axis + 2] * SIZE_MM[axis])
}

fn taps(subscriber: &Process) -> Vec<Vec<f32>> {
    let lines = subscriber.output();
    lines
        .lines()
        .filter_map(|line| line.strip_prefix("tap "))
        .map(|tap| tap.split(' ').flat_map(str::parse).collect())
        .collect()
}

#[track_caller]
fn assert_agrees(tablet: &mut Tablet, subscriber: &Process) {
    assert_agrees_at(over_pixel(tablet, [150.0, 120.0]), tablet, subscriber);
}

#[track_caller]
fn assert_agrees_at([x, y]: [f32; 2], tablet: &mut Tablet, subscriber: &Process) {
    let before = taps(subscriber).len();
    tablet.application.forget();
    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 80; up"));
    tablet.application.wait_for("down up");
    until_words(&(before + 1).to_string(), || taps(subscriber).len().to_string());
    let (theirs, ours) = (tablet.application.place_of("down").unwrap(), &taps(subscriber)[before]);
    assert!((0..2).all(|axis| (theirs[axis] - ours[axis + 1]).abs() < 1.5), "{theirs:?} {ours:?}");
}

fn subscribe(tablet: &mut Tablet) -> Process {
    std::fs::write("/tmp/subscriber.py", SUBSCRIBER).unwrap();
    let mut subscriber = Process::start(&in_session("python3 -u /tmp/subscriber.py"));
    subscriber.wait_for("subscribed");
    tablet.configure("", &[""; 0]);
    subscriber
}

/// This assumes nothing of how the picture lies on the panel, so it is also the step for a panel mounted sideways.
pub fn a_full_windows_pixels_agree(tablet: &mut Tablet) {
    let subscriber = subscribe(tablet);
    for place in [[90.0, 70.0], [220.0, 90.0]] {
        assert_agrees_at(place, tablet, &subscriber);
    }
}

pub fn a_subscriber_follows_its_window(tablet: &mut Tablet) {
    let subscriber = subscribe(tablet);
    for corner in [[20, 60], [110, 90]] {
        tablet.move_window(corner);
        assert_agrees(tablet, &subscriber);
    }

    let ([x, y], before) = (over_pixel(tablet, [150.0, 120.0]), taps(&subscriber).len());
    tablet.application.forget();
    tablet.touch.play(&format!("wait 600; down {x},{y} {},{y}; wait 200; up", x + 20.0));
    tablet.application.wait_for("cancel");
    until_words(&(before + 1).to_string(), || taps(&subscriber).len().to_string());
    assert!(!tablet.application.received().contains("up"), "{}", tablet.application.received());

    let other = tablet.start_program("foot --maximized sleep infinity", "foot");
    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 80; up; wait 1000"));
    drop(other);
    until_status("app:wev");
    assert_agrees(tablet, &subscriber);
    assert_eq!(taps(&subscriber).len(), before + 2);
    tablet.show_application();
}
