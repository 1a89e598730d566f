//! Gestures that begin on an on-screen keyboard, whose keys repeat for as long as it believes that they are down.

use crate::gnome::evaluate;
use crate::picture::still_picture;
use crate::rig::Process;
use crate::session::{in_session, until_start_shows, until_status, until_words, user};
use crate::tablet::Tablet;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::time::Duration;

const TYPED: &str = "/tmp/typed-on-screen";
const TOGGLE: &str = "wait 1000; down 40,60 60,60; wait 120; up";

fn typed() -> String {
    std::fs::read_to_string(TYPED).unwrap_or_default()
}

fn start_terminal(tablet: &mut Tablet) -> Process {
    tablet.configure(
        "",
        &[
            "gesture = 'swipe', fingers = 2, keys = '7'",
            "gesture = 'hold', keys = '8'",
            "gesture = 'tap', fingers = 2, desktop = 'keyboard'",
        ],
    );
    let terminal = tablet.start_program(&format!("foot sh -c 'stty raw; cat >{TYPED}'"), "foot");
    tablet.compositor.maximise();
    tablet.until("filled=true");
    terminal
}

/// `key` is the place of one that repeats, in millimetres.
fn assert_gestures_leave_no_key_down(tablet: &mut Tablet, key: [u32; 2]) {
    let ([x, y], beside) = (key, key[0] - 20);
    tablet.screenshot("typing");
    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 80; up"));
    until_words("true", || (!typed().is_empty()).to_string());
    for (script, bound) in [
        (format!("down {x},{y}; wait 30; down {beside},{y}; wait 50; move 0,-40 in 300; up"), '7'),
        (format!("down {x},{y}; wait 1200; up"), '8'),
    ] {
        tablet.touch.play(&format!("wait 600; {script}"));
        until_words("true", || typed().contains(bound).to_string());
        let after_gesture = typed();
        // A key that is down would begin to repeat within this time.
        std::thread::sleep(Duration::from_millis(1500));
        assert_eq!(typed(), after_gesture);
    }
}

fn end(tablet: &Tablet, terminal: Process) {
    until_status("keyboard:null");
    drop(terminal);
    tablet.until("windows=1 app=wev");
}

#[track_caller]
fn toggle(tablet: &mut Tablet, outcome: &str) {
    tablet.touch.play(TOGGLE);
    tablet.until(outcome);
}

fn until_gnome_knows_the_text_field() {
    until_words("true", || evaluate("`field ${Boolean(Main.inputMethod.currentFocus)}`"));
}

pub fn gnomes_own_keeps_no_key_down(tablet: &mut Tablet) {
    let terminal = start_terminal(tablet);
    until_gnome_knows_the_text_field();
    if !tablet.compositor.state().contains("keyboard=true") {
        toggle(tablet, "keyboard=true");
    }
    assert_gestures_leave_no_key_down(tablet, [241, 156]);
    assert_eq!(typed().trim_start_matches('\x7f'), "78", "a gesture has pressed the key under it");
    toggle(tablet, "keyboard=false");
    // A cancel takes the focus from the text field, and a busy application is late in asking for it back.
    for outcome in ["keyboard=true", "keyboard=false"] {
        until_gnome_knows_the_text_field();
        terminal.signal(Signal::SIGSTOP);
        toggle(tablet, outcome);
        std::thread::sleep(Duration::from_secs(1));
        terminal.signal(Signal::SIGCONT);
        assert!(tablet.compositor.state().contains(outcome));
    }
    end(tablet, terminal);
}

/// KWin 6.7 brings the keyboard back whenever the window grows. Here it has time to show, and so to shrink the window again.
fn hide_with_a_slow_agent(tablet: &mut Tablet, terminal: &Process) {
    const TURN: Duration = Duration::from_millis(350);
    let agent = Pid::from_raw(user("systemctl --user show -P MainPID gestured-agent").trim().parse().unwrap());
    still_picture();
    terminal.signal(Signal::SIGSTOP);
    toggle(tablet, "keyboard=false");
    for _ in 0..5 {
        kill(agent, Signal::SIGSTOP).unwrap();
        terminal.signal(Signal::SIGCONT);
        std::thread::sleep(TURN);
        terminal.signal(Signal::SIGSTOP);
        kill(agent, Signal::SIGCONT).unwrap();
        std::thread::sleep(TURN);
    }
    terminal.signal(Signal::SIGCONT);
    still_picture();
    tablet.until("keyboard=false");
}

pub fn plasmas_own_keeps_no_key_down(tablet: &mut Tablet) {
    // KWin 6.3 shows the keyboard only if the last input before the text field came was a touch.
    tablet.received("down 150,60; wait 60; up", "up");
    let terminal = start_terminal(tablet);
    // KWin shows the keyboard for a text field that is touched, and a gesture that came just after that would hide it.
    tablet.touch.play("wait 300; down 150,60; wait 60; up");
    until_start_shows("keyboard=true", || tablet.compositor.state());
    hide_with_a_slow_agent(tablet, &terminal);
    toggle(tablet, "keyboard=true");
    assert_gestures_leave_no_key_down(tablet, [280, 154]);
    toggle(tablet, "keyboard=false");
    end(tablet, terminal);
}

pub fn wvkbd_keeps_no_key_down(tablet: &mut Tablet) {
    let terminal = start_terminal(tablet);
    let keyboard = Process::start(&in_session("wvkbd-mobintl -L 200"));
    until_status("keyboard:[0");
    assert_gestures_leave_no_key_down(tablet, [160, 160]);
    drop(keyboard);
    end(tablet, terminal);
}
