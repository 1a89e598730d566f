//! Touches that come one finger at a time.

use libgesture::{Contact, Detector, Event, Kind, Phase, Point, Size, Surface, SurfaceId, Touches};
use std::time::Duration;
use test_kit::perform;

const PIXELS_PER_MM: f32 = 4.0;

/// The fingers of a frame come 100 µs apart, as when a program stamps them itself.
fn from_single_events(script: &str) -> Vec<Event> {
    let (mut touches, mut events) = (Touches::new([2400.0, 1400.0], PIXELS_PER_MM), Vec::new());
    let mut before: Vec<test_kit::Finger> = Vec::new();
    for moment in perform(script) {
        let mut times = (0..).map(|index| Duration::from_micros(moment.ms * 1000 + index * 100));
        for finger in before.iter().filter(|old| moment.fingers.iter().all(|new| new.id != old.id)) {
            events.extend_from_slice(touches.lift(times.next().unwrap(), finger.id as u64));
        }
        for finger in moment.fingers.iter().filter(|finger| !before.contains(finger)) {
            let pixel = [finger.x, finger.y].map(|mm| mm * PIXELS_PER_MM);
            events.extend_from_slice(touches.touch(times.next().unwrap(), finger.id as u64, pixel));
        }
        before = moment.fingers;
    }
    while let Some(deadline) = touches.deadline() {
        events.extend_from_slice(touches.advance(deadline));
    }
    events
}

fn from_frames(script: &str) -> Vec<Event> {
    let mut detector = Detector::new(Surface::touchscreen(SurfaceId(0), Size::new(600.0, 350.0)));
    let mut events = Vec::new();
    for moment in perform(script) {
        let contacts =
            moment.fingers.iter().map(|finger| Contact::new(finger.id as u32, Point::new(finger.x, finger.y)));
        events.extend_from_slice(detector.push(Duration::from_millis(moment.ms), contacts, 0));
    }
    while let Some(deadline) = detector.deadline() {
        events.extend_from_slice(detector.advance(deadline));
    }
    events
}

fn started(events: &[Event]) -> Vec<(Kind, u8)> {
    let starts = events.iter().filter(|event| event.phase == Phase::Start && event.kind != Kind::Touch);
    starts.map(|event| (event.kind, event.fingers)).collect()
}

#[test]
fn single_events_give_the_gestures_of_whole_frames() {
    for script in [
        "down 100,100 115,100; wait 200; move 0,200 in 150; up",
        "down 100,100; wait 20; down 120,100 140,100; wait 60; up 1; wait 10; up",
        "down 200,200 260,200; turn 60 in 400; up",
        "down 200,200; wait 60; up; wait 100; down 201,200; wait 60; up; wait 900; down 90,90; wait 900; up",
    ] {
        let expected = started(&from_frames(script));
        assert!(!expected.is_empty());
        assert_eq!(started(&from_single_events(script)), expected, "{script}");
    }
}

#[test]
fn two_hands_on_a_large_window_pinch() {
    let gestures = started(&from_single_events("down 100,170; wait 40; down 500,170; pinch 0.6 in 500; up"));
    assert!(gestures.contains(&(Kind::Pinch, 2)) && gestures.iter().all(|&(_, fingers)| fingers == 2), "{gestures:?}");
}
