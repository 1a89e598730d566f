//! What an application gets of touches and keys.

use crate::rig::Process;
use crate::session::{in_session, status, until_status, until_words, user};
use crate::tablet::{SYSTEM_CONFIG, Tablet, noting};
use std::time::{Duration, Instant};

pub const TWO_LEFT: &str = "down 160,100 180,100; wait 50; move -40,0 in 300; up";
pub const SWIPE_BINDING: &str = "gesture = 'swipe', fingers = 2, direction = 'left', keys = 'a'";

/// Every touch that began has been cancelled, and the key came after that.
#[track_caller]
fn assert_taken_back(tablet: &mut Tablet, script: &str, key: &str) {
    let received = tablet.received(script, key);
    if !tablet.compositor.cancels() {
        return assert_eq!(received, key);
    }
    let (before, after) = received.split_once("cancel").unwrap_or_else(|| panic!("no cancel in `{received}`"));
    assert!(before.split_whitespace().all(|word| word == "down"), "{received}");
    assert_eq!(after.replace("cancel", "").trim(), key, "{received}");
}

pub fn bound_gestures_leave_no_touch_down(tablet: &mut Tablet) {
    tablet.configure(
        "",
        &[
            SWIPE_BINDING,
            "gesture = 'edge', edge = 'right', keys = 'b'",
            "gesture = 'hold', keys = 'c'",
            "gesture = 'tap', fingers = 2, keys = 'd'",
            "gesture = 'double-tap', area = [0, 0, 0.4, 1], keys = 'e'",
        ],
    );
    tablet.screenshot("application");
    // weston gives a new keyboard to no window until one is touched.
    assert_eq!(tablet.received("down 60,100; wait 80; up", "up"), "down up");
    for (script, key) in [
        (TWO_LEFT, "key:a"),
        ("down 298,100; move -40,0 in 300; up", "key:b"),
        ("down 150,100; wait 1200; up", "key:c"),
        ("down 160,100 180,100; wait 120; up", "key:d"),
        ("down 60,100; wait 80; up; wait 100; down 61,100; wait 80; up", "key:e"),
    ] {
        assert_taken_back(tablet, script, key);
    }
    assert_eq!(tablet.received("down 60,100; wait 80; up", "up"), "down up");
}

/// The median time from a landing until the application has it.
fn delay_of_landings(tablet: &mut Tablet) -> Duration {
    let mut delays = [(); 9].map(|()| {
        tablet.application.forget();
        tablet.touch.play("wait 400; down 150,100");
        let landed = Instant::now();
        while !tablet.application.received().contains("down") {
            assert!(landed.elapsed() < Duration::from_secs(5), "the touch does not arrive");
            std::thread::sleep(Duration::from_millis(2));
        }
        let delay = landed.elapsed();
        tablet.touch.play("up");
        tablet.application.wait_for("up");
        delay
    });
    delays.sort();
    delays[delays.len() / 2]
}

/// The shortest wait of a held touch is 80 ms. The control is the same desktop with nothing bound, and so no grab.
pub fn plain_touches_do_not_wait(tablet: &mut Tablet) {
    tablet.settle();
    let without = delay_of_landings(tablet);
    tablet.configure("thresholds.hold_ms = 10000", &["gesture = 'hold', keys = 'c'", SWIPE_BINDING]);
    let with = delay_of_landings(tablet);
    println!("        {with:.1?} to the application, and {without:.1?} without the twin");
    assert!(with < without + Duration::from_millis(25));
}

pub fn bindings_follow_the_focus_and_the_layout(tablet: &mut Tablet) {
    tablet.configure(
        "",
        &[
            "gesture = 'swipe', fingers = 2, direction = 'left', app = 'wev', keys = 'z'",
            "gesture = 'swipe', fingers = 2, direction = 'left', app = 'foot', keys = 'q'",
        ],
    );
    assert_taken_back(tablet, TWO_LEFT, "key:z");
    tablet.compositor.set_layout(1);
    until_status("z:[21");
    assert_taken_back(tablet, TWO_LEFT, "key:z");
    tablet.compositor.set_layout(0);
    until_status("z:[44");

    let mut other = tablet.start_program("foot sh -c 'stty raw; head -c 1 >/tmp/typed'", "foot");
    tablet.touch.play("wait 600; down 200,100 205,115; wait 50; move -40,0 in 300; up");
    until_words("q", || std::fs::read_to_string("/tmp/typed").unwrap_or_default());
    other.wait_for_exit();
    until_status("app:wev");
}

/// Xwayland would end a cancelled touch as if it were a click.
pub fn touches_are_held_for_x11(tablet: &mut Tablet) {
    tablet.configure("", &[noting("hold", "gesture = 'hold'")]);
    let mut xev = Process::start(&in_session(&format!("{} stdbuf -oL xev", tablet.compositor.x11_environment())));
    tablet.until("windows=2");
    tablet.move_window([10, 60]);
    // It is the window under the finger that counts, and not the focused one. A terminal would raise the keyboard.
    let focused = Process::start(&in_session("wev"));
    tablet.until("windows=3 app=wev");
    tablet.move_window([390, 60]);
    until_words("true", || {
        let places: Vec<[i32; 4]> = serde_json::from_value(status()["desktop"]["uncancellable_places"].take()).unwrap();
        places.iter().any(|&[x, _, width, height]| x < 50 && width > 300 && height > 200).to_string()
    });
    assert_eq!(tablet.fired("down 70,70; wait 1200; up"), "hold");
    tablet.touch.play("wait 600; down 70,70; wait 60; up");
    xev.wait_for("ButtonRelease");
    tablet.application.forget();
    assert_eq!(tablet.fired("down 150,160; wait 1200; up"), "hold");
    tablet.application.wait_for("down cancel");
    assert_eq!(xev.output().matches("ButtonPress").count(), 1);
    drop((xev, focused));
    tablet.until("windows=1 app=wev");
}

pub fn killing_the_agent_leaves_no_touch_down(tablet: &mut Tablet) {
    // The system's binding outlasts the agent, so the touch that was shown is still claimed.
    std::fs::write(SYSTEM_CONFIG, format!("bind = [{{ {SWIPE_BINDING} }}]")).unwrap();
    until_status("grabbed:true");
    tablet.settle();
    tablet.touch.play("wait 600; down 160,100 180,100; move -1,0 in 50");
    tablet.application.wait_for("down");
    user("sh -c 'systemctl --user kill --signal=KILL gestured-agent; systemctl --user stop gestured-agent'");
    until_status("desktop:null");
    // GNOME's extension cancels them as the agent goes. Elsewhere they can only lift.
    let ending = if tablet.compositor.name() == "gnome" { "cancel" } else { "up" };
    let received =
        tablet.received("move -40,0 in 300; up", ending).replace("key:a", "").replace("cancel cancel", "cancel");
    assert_eq!(received.replace("up up", "up").split_whitespace().collect::<Vec<_>>(), ["down", "down", ending]);
    assert_eq!(tablet.received(TWO_LEFT, "key:a"), "key:a");
    std::fs::write(SYSTEM_CONFIG, "").unwrap();
    tablet.restart_agent();
}
