//! Our libraries beside libmtdev and libgrail.

use crate::work::{gesture, quickest};
use libgesture::{Contact, Frame, Point, Recogniser, Report, Size, Surface, SurfaceId, Thresholds};
use mtdev_compat::{Capabilities, Decoder, Encoder, Event, Step, code};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;
use test_kit::{Moment, Panel};

pub const SCREEN: Surface = Surface::touchscreen(SurfaceId(0), Size::new(800.0, 400.0));

pub fn compare() {
    println!("{:<40}{:>9}{:>9}{:>8}", "ns a frame", "ours", "peer", "ratio");
    let row = |work: String, measure: &dyn Fn() -> (f64, f64)| {
        // Taking turns spreads the machine's moods over both.
        let (ours, peer) = (0..25).map(|_| measure()).fold((f64::MAX, f64::MAX), |a, b| (a.0.min(b.0), a.1.min(b.1)));
        println!("{work:<40}{ours:>9.0}{peer:>9.0}{:>7.1}×", peer / ours);
    };
    for count in [2, 5, 10] {
        row(format!("protocol A to B, {count} contacts (libmtdev)"), &|| {
            (tracking(count, Order::Kept), mtdev(count, Order::Kept))
        });
    }
    for count in [2, 5, 10] {
        row(format!("the same shuffled, {count} contacts"), &|| {
            (tracking(count, Order::Shuffled), mtdev(count, Order::Shuffled))
        });
    }
    for count in [2, 5] {
        row(format!("gestures, {count} fingers (libgrail)"), &|| (recognition(&gesture(count), |_| {}), grail(count)));
    }
}

fn ask_peer(program: &str, input: &str) -> f64 {
    let mut peer = Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect(program);
    peer.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let answer = String::from_utf8(peer.wait_with_output().unwrap().stdout).unwrap();
    answer.trim().parse().unwrap_or_else(|_| panic!("{program}: {answer}"))
}

/// In which a device lists its contacts from frame to frame.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Kept,
    Shuffled,
}

fn protocol_a(count: usize, order: Order) -> (Capabilities, Vec<(Duration, Vec<Event>)>) {
    let mut panel = Panel::new("screen protocol-a 800x400");
    let mut frames = Vec::new();
    for mut moment in gesture(count) {
        if order == Order::Shuffled {
            moment
                .fingers
                .sort_by_key(|finger| BuildHasherDefault::<DefaultHasher>::new().hash_one((moment.ms, finger.id)));
        }
        frames.push((Duration::from_millis(moment.ms), panel.frame(&moment.fingers)));
    }
    (panel.capabilities(), frames)
}

pub fn tracking(count: usize, order: Order) -> f64 {
    let (device, frames) = protocol_a(count, order);

    let mut decoder = Decoder::new(&device).unwrap();
    let mut encoder = Encoder::new(&device);
    let mut out = Vec::new();
    quickest(frames.len(), |start| {
        let mut made = 0;
        for (time, events) in &frames {
            let time = start + *time;
            for &event in events {
                if decoder.push(time, event) == Step::Frame {
                    out.clear();
                    encoder.encode(decoder.frame().contacts, &mut out);
                    made += black_box(&out).len();
                }
            }
        }
        made
    })
}

fn mtdev(count: usize, order: Order) -> f64 {
    let (device, frames) = protocol_a(count, order);
    let axes = device.axes().filter(|(axis, _)| code::CONTACT_AXES.contains(axis));
    let axes: Vec<_> = axes.map(|(axis, range)| format!("{axis} {} ", range.max)).collect();
    let events = frames.iter().flat_map(|(_, events)| events);
    let events: String = events.map(|event| format!("{} {} {}\n", event.kind, event.code, event.value)).collect();
    ask_peer("peer-mtdev", &format!("{} {} {events}", axes.len(), axes.concat()))
}

pub fn recognition(moments: &[Moment], mut consume: impl FnMut(&[Report])) -> f64 {
    let contact = |finger: &test_kit::Finger| Contact::new(finger.id as u32, Point::new(finger.x, finger.y));
    let frames: Vec<(_, Vec<_>)> =
        moments.iter().map(|at| (Duration::from_millis(at.ms), at.fingers.iter().map(contact).collect())).collect();
    let mut recogniser = Recogniser::new(SCREEN, Thresholds::default());
    let mut reports = Vec::new();
    quickest(frames.len(), |start| {
        let mut made = 0;
        for (time, contacts) in &frames {
            reports.clear();
            recogniser.push(Frame::new(start + *time, contacts), &mut reports);
            consume(black_box(&reports));
            made += reports.len();
        }
        made
    })
}

fn grail(count: usize) -> f64 {
    let fingers = gesture(count).into_iter().flat_map(|moment| moment.fingers);
    let places: String = fingers.map(|finger| format!("{} {}\n", finger.x, finger.y)).collect();
    ask_peer("peer-grail", &format!("{count} {places}"))
}
