//! The desktop actions on X11, judged by what a real window manager reports.

use super::agent::{start_agent_in, wait_for_status};
use super::rig::*;
use serde_json::json;
use std::process::{Command, Stdio};
use test_kit::wait_until;

const FOCUSED: &str = "xprop -id $(xprop -root _NET_ACTIVE_WINDOW | awk '{ print $5 }')";
const PLACE: &str = "xwininfo -name two | tr -s ' \n' ' '";
/// Each action, a question to the window manager, and a part of its answer.
const STORY: [(&str, &str, &str); 16] = [
    ("next-workspace", "xprop -root _NET_CURRENT_DESKTOP", "= 1"),
    ("previous-workspace", FOCUSED, "\"Two\""),
    ("move-to-next-workspace", FOCUSED, "_NET_WM_DESKTOP(CARDINAL) = 1"),
    ("move-to-previous-workspace", FOCUSED, "_NET_WM_DESKTOP(CARDINAL) = 0"),
    ("next-window", FOCUSED, "\"One\""),
    ("previous-window", FOCUSED, "\"Two\""),
    ("fullscreen", FOCUSED, "_NET_WM_STATE(ATOM) = _NET_WM_STATE_FULLSCREEN"),
    ("fullscreen", FOCUSED, "_NET_WM_STATE(ATOM) = \n"),
    ("maximise", FOCUSED, "_NET_WM_STATE_MAXIMIZED_HORZ"),
    ("tile-right", PLACE, "Absolute upper-left X: 641 "),
    ("tile-left", PLACE, "Absolute upper-left X: 1 "),
    ("show-desktop", "xprop -root _NET_SHOWING_DESKTOP", "= 1"),
    ("show-desktop", FOCUSED, "\"Two\""),
    ("minimise", FOCUSED, "\"One\""),
    ("close-window", "xprop -name one 2>&1", "No window"),
    ("next-window", FOCUSED, "\"Two\""),
];

#[test]
fn each_action_does_its_job() {
    let ((_x_server, display), bus) = (x_server(), Bus::new());
    let shell = |line: &str| {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .env("DISPLAY", &display)
            .env("HOME", bus.folder.0.path())
            .current_dir(&bus.folder.0)
            .stderr(Stdio::null());
        command
    };
    let until = |question: &str, answer: &str| {
        wait_until(answer, || String::from_utf8_lossy(&shell(question).output().unwrap().stdout).contains(answer));
    };
    let _manager = Running(shell("exec openbox --startup 'touch managing'").spawn().unwrap());
    until("ls", "managing");
    let _windows = [("One", "one"), ("Two", "two")].map(|(class, title)| {
        let window = Running(shell(&format!("exec xterm -class {class} -T {title} -e sleep 600")).spawn().unwrap());
        until(FOCUSED, class);
        window
    });
    let _agent = start_agent_in(&bus, "", &[("DISPLAY", &display)]);
    for (action, question, answer) in STORY {
        let mut daemon =
            bus.serve("down 100,100; wait 50; up", &format!("bind = [{{ gesture = 'tap', desktop = '{action}' }}]"));
        let peer = bus.peer();
        wait_for_status(&peer, "/desktop/name", json!("X11"));
        peer.subscribe("swipe", &[]);
        daemon.0.wait().unwrap();
        until(question, answer);
    }
}
