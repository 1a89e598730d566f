//! What the service spends on real subscribers, on a private bus.

use crate::work::gesture;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use test_kit::Panel;

const FRAMES: usize = 200;
/// The bus and the subscribers share our cores, and have to keep up.
const SLOWING: u64 = 10;
/// Time for all the subscribers to join.
const LEAD_MS: u64 = 3000;

/// Nanoseconds of CPU a frame in `replay --serve`, whose subscribers each observe every kind of gesture.
pub fn serving(subscribers: usize) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let mut moments = gesture(2);
    moments.truncate(FRAMES);
    for moment in &mut moments {
        moment.ms = LEAD_MS + moment.ms * SLOWING;
    }
    moments.insert(0, test_kit::Moment { ms: 0, fingers: Vec::new(), button: None });
    std::fs::write(folder.path().join("touch"), Panel::new("screen 800x400").evemu(&moments)).unwrap();

    let mut bus = Command::new("dbus-daemon")
        .args(["--session", "--print-address"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let address = BufReader::new(bus.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let start = |line: &str, output: &str| {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(["--bus", &address]).current_dir(&folder).stderr(Stdio::null());
        command.stdout(File::create(folder.path().join(output)).unwrap()).spawn().unwrap()
    };
    let mut server = start("time -o usage -f %U/%S gestured replay touch --config /dev/null --serve", "log");
    let monitors: Vec<_> =
        (0..subscribers).map(|number| start("gestured monitor --json", &number.to_string())).collect();
    assert!(server.wait().unwrap().success());
    for mut process in monitors.into_iter().chain([bus]) {
        process.kill().and_then(|()| process.wait()).unwrap();
    }

    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    for number in 0..subscribers {
        let updates = read(&number.to_string()).matches(r#""kind":"touch","phase":"update""#).count();
        assert!(updates >= FRAMES - 5, "a subscriber got only {updates} frames");
    }
    read("usage").trim().split('/').map(|seconds| seconds.parse::<f64>().unwrap()).sum::<f64>() * 1e9 / FRAMES as f64
}
