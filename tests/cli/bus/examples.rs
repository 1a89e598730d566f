//! The programs in `examples/`.

use super::rig::*;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

fn first_lines(bus: &Bus, command: &mut Command, count: usize) -> Vec<String> {
    command.arg("session").env("DBUS_SESSION_BUS_ADDRESS", &bus.address).stdout(Stdio::piped());
    let mut example = Running(command.spawn().expect("a plain `cargo test` builds the examples"));
    let output = BufReader::new(example.0.stdout.take().unwrap());
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    (0..count).map_while(|_| lines.recv_timeout(std::time::Duration::from_secs(60)).ok()).collect()
}

#[test]
fn the_rust_client_prints_two_finger_drags() {
    let bus = Bus::new();
    let script = "down 9,9; move 20,0 in 100; up; wait 400; down 50,50 70,50; move 40,30 in 200; wait 200; up";
    let _server = bus.serve(script, "");
    let program = Path::new(env!("CARGO_BIN_EXE_gestured")).with_file_name("examples/follow_drags");
    assert_eq!(first_lines(&bus, &mut Command::new(program), 1), ["dragged 40 mm right and 30 mm down"]);
}

#[test]
fn each_photo_follows_its_own_gestures_and_takes_its_region_along() {
    let bus = Bus::new();
    let (_x_server, display) = x_server();
    let script = "down 200,200; move 0,-120 in 200; up; wait 400
        down 380,200 420,200; pinch 1.5 in 200; up; wait 400
        down 570,200 630,200; turn 30 in 200; up; wait 2000
        down 200,200; move 50,0 in 100; up; wait 400
        down 200,80; move -40,0 in 200; up; wait 600000; down 9,9; up";
    let _server = bus.serve(script, "");
    let mut photos = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/photos.py"));
    photos.env("DISPLAY", display).env("GDK_BACKEND", "x11").env("NO_AT_BRIDGE", "1");
    assert_eq!(
        first_lines(&bus, &mut photos, 4),
        [
            "photo 1: 200,80 mm, 160 mm wide, 0°",
            "photo 2: 400,200 mm, 240 mm wide, 0°",
            "photo 3: 600,200 mm, 160 mm wide, 30°",
            "photo 1: 160,80 mm, 160 mm wide, 0°"
        ]
    );
}

#[test]
fn the_routers_example_gives_each_swipe_one_owner() {
    let output = Command::new(Path::new(env!("CARGO_BIN_EXE_gestured")).with_file_name("examples/router")).output();
    let printed = output.expect("`cargo test --workspace` builds the examples").stdout;
    assert_eq!(printed, b"three fingers went to the shell, and two to the application\n");
}

#[test]
fn photos_works_in_a_window_and_says_when_there_is_no_daemon() {
    let bus = Bus::new();
    let (_x_server, display) = x_server();
    let photos = || {
        let mut photos = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/photos.py"));
        photos.env("DISPLAY", &display).env("GDK_BACKEND", "x11").env("NO_AT_BRIDGE", "1");
        photos
    };
    let alone = photos().arg("session").env("DBUS_SESSION_BUS_ADDRESS", &bus.address).output().unwrap();
    assert!(String::from_utf8_lossy(&alone.stderr).contains("systemctl start gestured"));
    // The first photo is at 200,250 in the window.
    let script = "wait 3000; down 50,62; move 0,-20 in 200; up; wait 400; down 150,112.5; move 10,-20 in 200; up; wait 600000; down 9,9; up";
    let _server = bus.serve_with("screen 800x400", script, "", " --app gestured-photos --window 400,200,800,500");
    assert_eq!(first_lines(&bus, &mut photos(), 1), ["photo 1: 240,170 px, 160 px wide, 0°"]);
}

#[test]
fn the_manuals_first_client_works() {
    let manual = include_str!("../../../docs/dbus.md");
    let client = manual.split("```python\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let bus = Bus::new();
    let _server = bus.serve("down 90,90 110,90 130,90; move -40,0 in 200; up; wait 600000; down 9,9; up", "");
    let mut python = Command::new("/usr/bin/python3");
    python.args(["-u", "-c", client]).env("DBUS_SYSTEM_BUS_ADDRESS", &bus.address);
    assert_eq!(first_lines(&bus, &mut python, 1), ["3 fingers swiped left"]);
}
