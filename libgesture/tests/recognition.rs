//! The geometry of the atomic gestures, and what must hold for any input.

use libgesture::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::HashMap;
use std::time::Duration;

type Frames = Vec<(u64, Vec<Contact>)>;

fn reports(frames: &Frames) -> Vec<Report> {
    reports_on(Surface::touchscreen(SurfaceId(0), Size::new(800.0, 400.0)), frames)
}

fn reports_on(surface: Surface, frames: &Frames) -> Vec<Report> {
    let mut recogniser = Recogniser::new(surface, Thresholds::default());
    let mut reports = Vec::new();
    for (ms, contacts) in frames {
        recogniser.push(Frame::new(Duration::from_millis(*ms), contacts), &mut reports);
    }
    recogniser.push(Frame::new(Duration::from_millis(frames.last().unwrap().0 + 10), &[]), &mut reports);
    while let Some(deadline) = recogniser.deadline() {
        recogniser.advance(deadline, &mut reports);
    }
    reports
}

fn confirmed(frames: &Frames) -> Vec<Event> {
    let mut buffer = TentativeBuffer::default();
    let mut events = Vec::new();
    for event in reports(frames).iter().filter_map(Report::gesture) {
        buffer.push(event, |event| events.push(*event));
    }
    events
}

fn of_kind(frames: &Frames, kind: Kind) -> Vec<Event> {
    confirmed(frames).into_iter().filter(|event| event.kind == kind).collect()
}

/// Half a second in which the fingers go where `map` takes them, given the progress from 0 to 1.
fn moving(fingers: &[(f32, f32)], map: impl Fn(f32) -> Transform) -> Frames {
    let frame = |step| {
        (0..)
            .zip(fingers)
            .map(|(id, &(x, y))| Contact::new(id, map(step as f32 / 50.0).point(Point::new(x, y))))
            .collect()
    };
    (0..=50).map(|step| (step * 10, frame(step))).collect()
}

fn rightwards(progress: f32) -> Transform {
    Transform::translation(Vector::new(50.0 * progress, 0.0))
}

fn about(x: f32, y: f32, map: Transform) -> Transform {
    Transform::translation(Vector::new(-x, -y)).then(map).then(Transform::translation(Vector::new(x, y)))
}

const THREE: &[(f32, f32)] = &[(100.0, 100.0), (120.0, 90.0), (140.0, 110.0)];

#[test]
fn a_turn_reports_its_angle_and_pivot_and_is_no_pinch() {
    let frames = moving(THREE, |progress| about(100.0, 100.0, Transform::rotation(Radians(progress))));
    let last = of_kind(&frames, Kind::Rotate).pop().unwrap();
    assert!((last.total.rotation.0 - 1.0).abs() < 1e-3);
    assert!((last.pivot().unwrap() - Point::new(100.0, 100.0)).length() < Mm(0.05));
    assert_eq!(last.meaning, Some(Meaning::Clockwise));
    assert_eq!(of_kind(&frames, Kind::Pinch), []);
}

#[test]
fn one_motion_is_a_drag_a_pinch_and_a_rotation_at_once() {
    let frames = moving(THREE, |p| {
        about(120.0, 100.0, Transform::rotation(Radians(p)).then(Transform::scaling(1.0 + p, 1.0 + p)))
            .then(rightwards(p))
    });
    for kind in [Kind::Touch, Kind::Drag, Kind::Pinch, Kind::Rotate] {
        let sum = of_kind(&frames, kind).iter().fold(Motion::NONE, |sum, event| sum.then(event.delta));
        assert!(
            (sum.translation.x - 50.0).abs() < 0.01
                && (sum.scale - 2.0).abs() < 0.01
                && (sum.rotation.0 - 1.0).abs() < 0.01,
            "{sum:?}"
        );
    }
}

#[test]
fn a_finger_that_drops_out_makes_nothing_jump() {
    let mut frames = moving(THREE, rightwards);
    frames[30].1.remove(0);
    for (_, contacts) in &mut frames[31..] {
        contacts[0].id = 9;
    }
    let drag = of_kind(&frames, Kind::Drag);
    assert!(drag.iter().all(|event| event.id == drag[0].id && event.fingers == 3));
    for pair in drag.windows(2) {
        assert!((pair[1].centroid - pair[0].centroid).length() < Mm(1.5));
        assert!((pair[1].bounds.min - pair[0].bounds.min).length() < Mm(1.5));
        assert!((pair[1].radius.0 - pair[0].radius.0).abs() < 0.01);
    }
}

#[test]
fn a_late_finger_leaves_only_the_larger_reading_from_its_beginning() {
    let mut frames = moving(THREE, rightwards);
    for (_, contacts) in &mut frames[..11] {
        contacts.truncate(2);
    }
    assert!(confirmed(&frames).iter().all(|event| event.fingers == 3 && !event.tentative));
    assert_eq!(of_kind(&frames, Kind::Touch)[0].time, Duration::from_millis(110));
    let lost = |event: &Event| {
        event.fingers == 2 && event.kind == Kind::Drag && event.phase == Phase::Cancel && event.tentative
    };
    assert!(reports(&frames).iter().filter_map(Report::gesture).any(lost));
}

#[test]
fn the_filter_hides_jitter_at_rest_and_keeps_up_at_speed() {
    let shaking = moving(&THREE[..1], |p| Transform::translation(Vector::new(0.4 * ((p * 50.0).round() % 2.0), 0.0)));
    let updates = of_kind(&shaking, Kind::Touch).into_iter().filter(|event| event.phase == Phase::Update);
    assert!(updates.map(|event| event.delta.translation.x.abs()).fold(0.0, f32::max) < 0.2);
    let drag = of_kind(&moving(&THREE[..1], |p| rightwards(4.0 * p)), Kind::Drag);
    let last_update = drag[drag.len() - 2];
    assert!(200.0 - last_update.total.translation.x < 1.0 && (last_update.velocity.speed().0 - 400.0).abs() < 1.0);
}

#[test]
fn hands_far_apart_make_two_gestures() {
    let frames = moving(&[(100.0, 100.0), (120.0, 100.0), (600.0, 100.0)], rightwards);
    let starts = of_kind(&frames, Kind::Swipe).into_iter().filter(|event| event.phase == Phase::Start);
    assert_eq!(starts.map(|event| event.fingers).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn palms_start_nothing_even_if_they_grow_first() {
    let mut frames = moving(&THREE[..1], rightwards);
    for (_, contacts) in &mut frames[3..9] {
        contacts[0].size = Mm(40.0);
    }
    assert_eq!(confirmed(&frames), []);
    let mut frames = moving(THREE, rightwards);
    for (_, contacts) in &mut frames[3..] {
        contacts[2].palm = true;
    }
    assert_eq!(of_kind(&frames, Kind::Swipe)[0].fingers, 2);
}

/// Fingers that come, go, wander and sometimes turn into palms.
fn wandering() -> impl Strategy<Value = Frames> {
    let finger = (0u8..30, -16i8..=16, -16i8..=16);
    let frame = (prop_oneof![9 => 0u64..25, 1 => 0u64..500], prop::array::uniform5(finger));
    (prop::collection::vec(frame, 1..120), 0u8..4, 1usize..=5).prop_map(|(steps, pace, fingers)| {
        let mut state = [(100.0, 100.0), (131.0, 83.0), (162.0, 120.0), (300.0, 4.0), (420.0, 100.0)]
            .map(|(x, y)| (false, Point::new(x, y)));
        let mut now = 0;
        let frames = steps.into_iter().map(|(wait, changes)| {
            now += wait;
            let contacts =
                (0..).zip(&mut state).zip(changes).take(fingers).filter_map(|((id, (down, at)), (luck, x, y))| {
                    *down ^= luck < 3;
                    *at = *at + Vector::new(f32::from(x) + 3.0, f32::from(y)) * (f32::from(pace) / 16.0);
                    let mut contact = Contact::new(id, *at);
                    contact.palm = luck == 29 && x == 0;
                    down.then_some(contact)
                });
            (now, contacts.collect())
        });
        frames.collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_start_is_closed_once_within_its_hands_life(frames in wandering(), direct: bool, semi_mt: bool, small: bool) {
        // On the small surface, some of the fingers are where thumbs rest and palms brush.
        let size = if small { Size::new(163.0, 104.0) } else { Size::new(800.0, 400.0) };
        let mut surface = Surface::touchscreen(SurfaceId(0), size);
        (surface.direct, surface.bounding_box_only) = (direct, semi_mt && !direct);
        let (mut gestures, mut hands) = (HashMap::new(), HashMap::new());
        for report in reports_on(surface, &frames) {
            match report {
                Report::Outlook(outlook) => prop_assert_ne!(hands.insert(outlook.hand, outlook.is_over()), Some(true)),
                Report::Gesture(event) => {
                    prop_assert_eq!(hands.get(&event.hand), Some(&false));
                    prop_assert!(event.centroid.is_finite() && event.total.scale.is_finite());
                    prop_assert!(!(event.tentative && event.phase == Phase::Finish));
                    let before = gestures.insert(event.id, event.phase.is_last());
                    prop_assert_eq!(before, (event.phase != Phase::Start).then_some(false));
                }
                _ => {}
            }
        }
        prop_assert!(gestures.values().chain(hands.values()).all(|&closed| closed));
    }

    #[test]
    fn contact_order_does_not_matter(frames in wandering()) {
        let mut shuffled = frames.clone();
        for (index, (_, contacts)) in shuffled.iter_mut().enumerate() {
            contacts.sort_by_key(|contact| (contact.id + 1) * (index as u32 % 6 + 1) % 7);
        }
        let (plain, other) = (confirmed(&frames), confirmed(&shuffled));
        prop_assert_eq!(plain.len(), other.len());
        for (a, b) in plain.iter().zip(&other) {
            prop_assert_eq!((a.time, a.id, a.kind, a.phase, a.fingers), (b.time, b.id, b.kind, b.phase, b.fingers));
            prop_assert!((a.centroid - b.centroid).length() < Mm(0.01));
        }
    }
}
