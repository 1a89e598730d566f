//! The running daemon beside lisgd and a bare forwarder. This part runs in the guest.
//!
//! The guest's clock counts instructions, a nanosecond each, and skips idle time.

use crate::rig::{Process, Reader, Touch, eventually, install_bus_policy, plug};
use crate::work::gesture;
use evdev::InputEvent;
use mtdev_compat::Event;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::thread::sleep;
use std::time::{Duration, Instant};
use test_kit::Panel;

pub const PANEL: &str = "screen 800x400";
/// Under the first binding the gesture is soon left to the desktop. The second has to follow it to the lift.
const CASES: [(&str, &str); 2] = [
    ("unbound", "bind = [{ gesture = 'swipe', fingers = 3, keys = 'f13' }]"),
    ("undecided", "bind = [{ gesture = 'flick', fingers = 2, keys = 'f13' }]"),
];
const FORWARDED: &str = "Forwarded";
pub const PAUSE: Duration = Duration::from_millis(4);
pub const SETTLING: Duration = Duration::from_secs(3);

pub fn compare(rounds: usize) {
    install_bus_policy();
    for (case, bindings) in CASES {
        println!("\n{:<40}{:>9}{:>9}{:>8}", format!("live, the gesture {case}"), "ours", "peer", "ratio");
        for _ in 0..rounds {
            compare_cost(bindings);
        }
        for _ in 0..rounds {
            compare_latency(bindings);
        }
    }
}

/// A two-finger gesture. Each frame lacks its `SYN_REPORT`, which sending adds.
pub fn frames() -> Vec<Vec<Event>> {
    let mut panel = Panel::new(PANEL);
    let open = |frame: Vec<Event>| frame.into_iter().filter(|event| !event.ends_frame()).collect();
    gesture(2).iter().map(|moment| open(panel.frame(&moment.fingers))).collect()
}

fn compare_cost(bindings: &str) {
    let mut touch = Touch::plug(PANEL);
    let name = Panel::new(PANEL).name;
    let node = eventually("the node", || evdev::enumerate().find(|(_, device)| device.name() == Some(&name))).0;
    let mut ours = Process::daemon(&format!("withdraw = 'never'\n{bindings}"));
    ours.wait_for("serving");
    let lisgd = Process::start(&format!("lisgd -d {} -w 1600 -h 800 -g '3,LR,*,*,R,true'", node.display()));
    let programs = [&ours, &lisgd];
    sleep(SETTLING);

    let frames = frames();
    let before = programs.map(Schedule::of);
    for frame in &frames {
        sleep(PAUSE);
        touch.send(frame);
    }
    sleep(Duration::from_secs(1));
    let after = programs.map(Schedule::of);
    sleep(Duration::from_secs(5));
    let rested = programs.map(Schedule::of);

    let cpu = [0, 1].map(|i| (after[i].running - before[i].running).as_nanos() as f64 / frames.len() as f64);
    row("CPU a frame, instructions (lisgd)", cpu);
    row("peak memory, kB (lisgd)", programs.map(|program| program.status("VmHWM") as f64));
    let [our_wake_ups, its_wake_ups] = [0, 1].map(|i| rested[i].turns - after[i].turns);
    println!("{:<40}{our_wake_ups:>9}{its_wake_ups:>9}", "wake-ups in 5 idle seconds (lisgd)");
}

pub fn row(what: &str, [ours, peer]: [f64; 2]) {
    println!("{what:<40}{ours:>9.0}{peer:>9.0}{:>7.2}×", ours / peer);
}

/// What the scheduler has given all of a process's threads.
#[derive(Default)]
pub struct Schedule {
    pub running: Duration,
    turns: u64,
}

impl Schedule {
    pub fn of(process: &Process) -> Self {
        let mut sum = Self::default();
        for thread in process.folder().join("task").read_dir().unwrap() {
            let text = std::fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap();
            let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
            sum.running += Duration::from_nanos(numbers[0]);
            sum.turns += numbers[2];
        }
        sum
    }
}

/// A device, and the copy of it that the program under test writes.
struct Lane {
    touch: Touch,
    copy: Reader,
    latencies: Vec<Duration>,
}

impl Lane {
    fn new(touch: Touch, mut copy: Reader) -> Self {
        // The grab keeps the daemon from reading the forwarder's copy.
        copy.device.grab().unwrap();
        fcntl(&copy.device, FcntlArg::F_SETFL(OFlag::empty())).unwrap();
        Self { touch, copy, latencies: Vec::new() }
    }

    fn time(&mut self, frame: &[Event]) {
        sleep(PAUSE);
        let started = Instant::now();
        self.touch.send(frame);
        assert!(self.copy.device.fetch_events().unwrap().count() > 1);
        self.latencies.push(started.elapsed());
    }

    fn instructions_at(&mut self, percentile: usize) -> f64 {
        self.latencies.sort();
        self.latencies[self.latencies.len() * percentile / 100].as_nanos() as f64
    }
}

fn compare_latency(bindings: &str) {
    let touch = Touch::plug(PANEL);
    let _forwarder = Process::start("gestured-bench forward");
    let bare = Lane::new(touch, Reader::named(FORWARDED));

    let mut panel = Panel::new(PANEL);
    panel.name = "Twinned".into();
    let touch = Touch::of(panel);
    let others = "device = [{ match = 'any', ignore = true }, { match = 'Twinned', ignore = false }]";
    let mut daemon = Process::daemon(&format!("withdraw = 'cancel'\n{bindings}\n{others}"));
    daemon.wait_for("grabbed");

    let mut lanes = [Lane::new(touch, Reader::twin()), bare];
    sleep(SETTLING);

    for frame in frames() {
        for lane in &mut lanes {
            lane.time(&frame);
        }
    }
    for (what, percentile) in [("median latency, instructions (forwarder)", 50), ("99th percentile (forwarder)", 99)] {
        row(what, lanes.each_mut().map(|lane| lane.instructions_at(percentile)));
    }
}

/// The least that any program which grabs and re-emits can do.
pub fn forward() {
    let panel = Panel::new(PANEL);
    let mut source = Reader::named(&panel.name).device;
    fcntl(&source, FcntlArg::F_SETFL(OFlag::empty())).unwrap();
    source.grab().unwrap();
    let copy = plug(FORWARDED, &panel.capabilities());
    let mut output = File::from(copy.as_fd().try_clone_to_owned().unwrap());
    let mut input = File::from(source.as_fd().try_clone_to_owned().unwrap());
    let mut buffer = [0; 64 * size_of::<InputEvent>()];
    while let Ok(length) = input.read(&mut buffer) {
        output.write_all(&buffer[..length]).unwrap();
    }
}
