//! Each protocol, written as the events that its drivers send.

use mtdev_compat::code::*;
use mtdev_compat::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::time::Duration;

fn device(axes: &[u16], keys: &[u16], properties: &[u16]) -> Capabilities {
    let mut device = Capabilities::default();
    for &code in axes {
        device.set_axis(code, if code == ABS_MT_SLOT { Axis::new(0, 1, 0) } else { Axis::new(0, 3000, 10) });
    }
    for &key in keys {
        device.set_code(EV_KEY, key);
    }
    for &property in properties {
        device.set_property(property);
    }
    device
}

const A: &[u16] = &[ABS_MT_POSITION_X, ABS_MT_POSITION_Y];
const B: &[u16] = &[ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_MT_SLOT, ABS_MT_TRACKING_ID];

/// Plays words such as `x=5`, with `|` after a packet and `;` after a frame. Gives each frame as `id@x,y`.
fn play(device: &Capabilities, script: &str) -> Vec<String> {
    let mut decoder = Decoder::new(device).unwrap();
    let mut frames = Vec::new();
    for word in script.split_whitespace() {
        let (name, value) = word.split_once('=').map_or((word, 0), |(name, value)| (name, value.parse().unwrap()));
        let (kind, code) = match name {
            ";" => (EV_SYN, SYN_REPORT),
            "|" => (EV_SYN, SYN_MT_REPORT),
            "dropped" => (EV_SYN, SYN_DROPPED),
            "touch" => (EV_KEY, BTN_TOUCH),
            "triple" => (EV_KEY, BTN_TOOL_TRIPLETAP),
            "click" => (EV_KEY, BTN_LEFT),
            "X" => (EV_ABS, ABS_X),
            "Y" => (EV_ABS, ABS_Y),
            "x" => (EV_ABS, ABS_MT_POSITION_X),
            "y" => (EV_ABS, ABS_MT_POSITION_Y),
            "id" => (EV_ABS, ABS_MT_TRACKING_ID),
            "blob" => (EV_ABS, ABS_MT_BLOB_ID),
            "slot" => (EV_ABS, ABS_MT_SLOT),
            "major" => (EV_ABS, ABS_MT_TOUCH_MAJOR),
            "width" => (EV_ABS, ABS_MT_WIDTH_MAJOR),
            "pressure" => (EV_ABS, ABS_MT_PRESSURE),
            _ => panic!("unknown word {word}"),
        };
        if decoder.push(Duration::from_millis(frames.len() as u64 * 10), Event { kind, code, value }) == Step::Frame {
            let frame = decoder.frame();
            let placed = frame.contacts.iter().map(|c| format!("{}@{},{}", c.id.0, c.position().x, c.position().y));
            frames.push(placed.chain((0..frame.unplaced_fingers).map(|_| "?".into())).collect::<Vec<_>>().join(" "));
        }
    }
    frames
}

#[test]
fn slots_keep_their_values_between_contacts() {
    assert_eq!(play(&device(B, &[], &[]), "id=7 x=1 y=2 ; id=-1 ; id=8 x=3 ; id=9 ;"), ["0@1,2", "", "1@3,2", "2@3,2"]);
}

#[test]
fn a_slot_out_of_range_disturbs_no_other() {
    assert_eq!(play(&device(B, &[], &[]), "id=1 x=1 y=1 ; slot=9 id=2 x=5 ; slot=-1 id=-1 ;"), ["0@1,1"; 3]);
}

#[test]
fn duplicate_tracking_ids_are_two_contacts() {
    assert_eq!(play(&device(B, &[], &[]), "id=1 x=1 y=1 slot=1 id=1 x=2 y=2 ;"), ["0@1,1 1@2,2"]);
    assert_eq!(play(&device(A, &[], &[]), "id=1 x=1 y=1 | id=1 x=900 y=2 | ;"), ["0@1,1 1@900,2"]);
}

#[test]
fn the_packets_of_a_blob_are_one_contact() {
    let triangle_and_dot = "blob=1 x=10 y=10 | blob=1 x=50 y=10 | blob=1 x=10 y=90 | blob=2 x=900 y=5 | ;";
    assert_eq!(play(&device(A, &[], &[]), triangle_and_dot), ["0@30,50 1@900,5"]);
    for no_blob in [
        "blob=0 x=1 y=1 | blob=0 x=50 y=5 | ;",
        "blob=7 id=1 x=1 y=1 | blob=7 id=2 x=50 y=5 | ;",
        "blob=7 x=1 y=1 | blob=7 x=150 y=5 | ;",
        "blob=1 x=9 y=9 | blob=1 x=19 y=9 | ; | ; x=1 y=1 | x=50 y=5 | ;",
    ] {
        assert_eq!(play(&device(A, &[], &[]), no_blob).last().unwrap().matches('@').count(), 2, "{no_blob}");
    }
}

#[test]
fn after_lost_events_only_restated_contacts_remain() {
    let script = "id=1 x=1 y=1 slot=1 id=2 x=2 y=2 ; dropped x=99 ; slot=1 id=2 x=3 ;";
    assert_eq!(play(&device(B, &[], &[]), script), ["0@1,1 1@2,2", "1@3,2"]);
}

#[test]
fn a_pad_counts_more_fingers_than_it_has_slots() {
    let script = "id=1 x=1 y=1 slot=1 id=2 x=2 y=2 triple=1 ;";
    assert_eq!(play(&device(B, &[BTN_TOOL_FINGER], &[INPUT_PROP_POINTER]), script), ["0@1,1 1@2,2 ?"]);
}

#[test]
fn a_screen_with_slots_is_touched_whatever_its_touch_key_says() {
    let is_touched = |keys: &[u16]| {
        let mut capabilities = device(B, keys, &[]);
        capabilities.set_axis(ABS_MT_SLOT, Axis::new(0, 9, 0));
        capabilities.set_axis(ABS_MT_TRACKING_ID, Axis::new(0, 9, 0));
        let mut decoder = Decoder::new(&capabilities).unwrap();
        let [press, release] = [true, false].map(|down| Event::key(BTN_TOUCH, down));
        for event in [Event::abs(ABS_MT_TRACKING_ID, 1), press, Event::SYN_REPORT, release, Event::SYN_REPORT] {
            decoder.push(Duration::ZERO, event);
        }
        decoder.frame().touching
    };
    assert_eq!([is_touched(&[BTN_TOUCH]), is_touched(&[BTN_TOUCH, BTN_TOOL_FINGER])], [true, false]);
}

#[test]
fn single_touch_follows_the_touch_key() {
    let pad = device(&[ABS_X, ABS_Y], &[BTN_TOUCH, BTN_TOOL_FINGER], &[]);
    assert_eq!(
        play(&pad, "touch=1 X=4 Y=5 ; triple=1 ; touch=0 triple=0 ; touch=1 ;"),
        ["0@4,5", "0@4,5 ? ?", "", "1@4,5"]
    );
}

#[test]
fn anonymous_contacts_keep_their_ids_in_any_order() {
    let frames = play(&device(A, &[], &[]), "x=100 y=0 | x=500 y=0 | ; x=510 y=0 | x=110 y=0 | ; | ;");
    assert_eq!(frames, ["0@100,0 1@500,0", "1@510,0 0@110,0", ""]);
}

#[test]
fn a_lift_here_and_a_landing_there_is_no_jump() {
    assert_eq!(play(&device(A, &[], &[]), "x=100 y=0 | ; x=2000 y=0 | ;"), ["0@100,0", "1@2000,0"]);
}

#[test]
fn the_devices_own_ids_beat_positions() {
    let frames = play(&device(A, &[], &[]), "id=4 x=1 y=0 | id=5 x=90 y=0 | ; id=5 x=1 y=0 | id=4 x=90 y=0 | ;");
    assert_eq!(frames[1], "1@1,0 0@90,0");
}

#[test]
fn android_lifts_with_a_zero() {
    for axis in ["major", "width", "pressure"] {
        let script = format!("x=1 y=1 {axis}=0 | ; x=1 y=1 {axis}=9 | ; x=1 y=1 {axis}=0 | ;");
        assert_eq!(play(&device(A, &[], &[]), &script), ["", "0@1,1", ""], "{axis}");
    }
}

#[test]
fn an_axis_that_is_always_zero_lifts_nothing() {
    assert_eq!(play(&device(A, &[], &[]), "x=1 y=1 major=5 pressure=0 | ;"), ["0@1,1"]);
    assert_eq!(play(&device(A, &[], &[]), "x=1 y=1 pressure=0 | touch=1 ;"), ["0@1,1"]);
}

#[test]
fn a_button_alone_lifts_nothing() {
    assert_eq!(play(&device(A, &[], &[]), "x=1 y=1 | touch=1 ; click=1 ; touch=0 ;"), ["0@1,1", "0@1,1", ""]);
}

#[test]
fn a_hundred_contacts_are_followed() {
    let frame = |shift| {
        (0..100).map(|i| format!("x={} y={} | ", i % 10 * 200 + shift, i / 10 * 200)).collect::<String>() + "; "
    };
    let frames = play(&device(A, &[], &[]), &(frame(0) + &frame(20)));
    assert!(frames[1].starts_with("0@20,0 1@220,0") && frames[1].ends_with("99@1820,1800"));
}

#[test]
fn devices_are_told_apart_without_properties() {
    assert_eq!(device(A, &[BTN_TOUCH], &[]).kind(), Ok(DeviceKind::Touchscreen));
    assert_eq!(device(B, &[BTN_TOOL_FINGER], &[]).kind(), Ok(DeviceKind::Touchpad));
    assert_eq!(device(B, &[BTN_TOOL_FINGER], &[]).protocol(), Protocol::SemiMt);
    assert_eq!(device(&[ABS_X, ABS_Y], &[BTN_TOUCH, BTN_TOOL_PEN], &[]).kind(), Err(NotTouch::Pen));
    assert_eq!(device(&[ABS_X, ABS_Y], &[BTN_LEFT], &[]).kind(), Err(NotTouch::NoTouch));
    assert_eq!(device(&[], &[30], &[]).kind(), Err(NotTouch::NoPosition));
}

#[test]
fn an_absurd_size_is_replaced() {
    let mut screen = device(A, &[], &[]);
    assert!(matches!(screen.size(), PhysicalSize { width_mm: 300.0, height_mm: 300.0, stated: true, .. }));
    for &code in A {
        screen.set_axis(code, Axis::new(0, 32767, 1));
    }
    let size = screen.size();
    assert_eq!((size.width_mm, size.height_mm, size.stated), (250.0, 156.25, false));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]
    #[test]
    fn encoded_frames_decode_to_the_same_contacts(
        frames in prop::collection::vec(prop::collection::btree_map(0u32..8, prop::array::uniform5(0..3000), 0..6), 1..20)
    ) {
        const CARRIED: [u16; 5] = [ABS_MT_POSITION_X, ABS_MT_POSITION_Y, ABS_MT_PRESSURE, ABS_MT_ORIENTATION, ABS_MT_TOOL_TYPE];
        let mut screen = device(&CARRIED, &[], &[]);
        screen.set_axis(ABS_MT_SLOT, Axis::new(0, 5, 0));
        let (mut encoder, mut decoder) = (Encoder::new(&screen), Decoder::new(&screen).unwrap());
        for frame in frames {
            let contacts: Vec<_> = frame.iter().map(|(&id, values)| {
                let mut contact = Contact::new(ContactId(id), Position::default());
                CARRIED.iter().zip(values).for_each(|(&code, &value)| contact.set(code, value));
                contact
            }).collect();
            let mut events = Vec::new();
            encoder.encode(&contacts, &mut events);
            for event in events.into_iter().chain([Event::SYN_REPORT]) {
                decoder.push(Duration::ZERO, event);
            }
            let mut decoded: Vec<_> = decoder.frame().contacts.iter().map(|c| CARRIED.map(|code| c.get(code))).collect();
            let mut sent: Vec<_> = frame.into_values().collect();
            decoded.sort_unstable();
            sent.sort_unstable();
            prop_assert_eq!(decoded, sent);
        }
    }
}
