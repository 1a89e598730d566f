//! What must hold for the twin and the virtual keys, whatever happens.

use super::*;
use mtdev_compat::{Event, code};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::desktop::{Cancelling, DesktopState};
use protocol::device::Description;
use test_kit::{Panel, perform};

const MOVES: [&str; 14] = [
    "rest 3,77",
    "rest 40,75; wait 350",
    "wake",
    "blob 60,60",
    "down 30,30",
    "down 50,30 70,40",
    "down 700,70",
    "move 9,0 in 50",
    "move -14,3 in 200",
    "pinch 1.5 in 90",
    "wait 700",
    "up",
    "up; wait 90",
    "up 1; wait 20",
];

const TOUCH_RULES: [&str; 10] = [
    "{ device = 'any', area = [0, 0, 0.4, 0.6], becomes = 'nothing' }",
    "{ device = 'any', beyond_fingers = 1, becomes = 'gesture-only' }",
    "{ device = 'any', beyond_fingers = 2, becomes = 'nothing' }",
    "{ device = 'any', shorter_than_ms = 45, becomes = 'nothing' }",
    "{ shorter_than_ms = 120, becomes = 'mouse' }",
    "{ device = 'any', class = ['palm', 'grip', 'stuck', 'resting-thumb'], becomes = 'nothing' }",
    "{ area = [0, 0, 0.08, 1], becomes = 'touch' }",
    "{ area = [0, 0, 0.1, 1], becomes = 'touchpad' }",
    "{ becomes = 'mouse' }",
    "{ becomes = 'wake' }",
];

fn config(choice: u8, touch_rules: &[&str]) -> Config {
    let withdraw = ["auto", "cancel"][usize::from(choice % 2)];
    Config::parse(&format!(
        "withdraw = '{withdraw}'\ntouch = [{}]\n{}",
        touch_rules[usize::from(choice % 3).min(touch_rules.len())..].join(","),
        if choice < 5 { BUSY_BINDINGS } else { "bind = [{ gesture = 'tap', keys = 'a' }]" }
    ))
    .unwrap()
}

fn set_desktop(engine: &mut Engine, desktop: DesktopState) {
    engine
        .change(&mut (), |changes, ()| changes.set_session(Session { desktop: desktop.into(), ..Session::default() }));
}

pub fn plug(engine: &mut Engine, panel: &Panel) -> SurfaceId {
    let id = engine
        .add_device(
            Description { ids: panel.ids, capabilities: panel.capabilities(), ..Description::default() },
            Place::default(),
            &mut (),
        )
        .unwrap();
    engine.handle(Input::Twin(id, engine.wanted_twin(id, true).as_ref()), &mut ());
    id
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1200, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Default::default() })]
    #[test]
    fn every_touch_ends_and_every_key_is_released(
        words in prop::sample::select(&["screen 800x200", "screen protocol-a 800x200", "pad", "pad semi-mt", "pad two-slots", "pad alps", "pad bluetooth"][..]),
        steps in prop::collection::vec(prop::sample::select(&MOVES[..]), 1..14),
        upsets in prop::collection::btree_map(0usize..120, 0u8..13, 0..5),
        touch_rules in prop::collection::vec(prop::sample::select(&TOUCH_RULES[..]), 0..4),
        is_dark in prop::bool::weighted(0.2),
    ) {
        let config = |choice| config(choice, &touch_rules);
        let (mut panel, mut engine, mut auditor) = (Panel::new(words), Engine::new(config(0)), Auditor::default());
        let mut id = plug(&mut engine, &panel);
        engine.handle(Input::Dark(id, is_dark), &mut ());
        for (index, moment) in perform(&(steps.join(";") + ";wake;up")).iter().enumerate() {
            match upsets.get(&index) {
                Some(&choice @ 0..7) => engine.change(&mut auditor, |changes, _| drop(changes.set_system_rules(Rules::new(config(choice))))),
                Some(7) => engine.handle(Input::Suspended(!engine.setup.is_suspended()), &mut auditor),
                Some(8) => engine.handle(Input::EventsLost(id), &mut auditor),
                Some(&choice @ 9..12) => engine.change(&mut auditor, |changes, _| {
                    let cancelling = [Cancelling::OnRequest, Cancelling::OnRequest, Cancelling::AsPalm][usize::from(choice - 9)];
                    let keyboard = (index % 2 == 0).then_some([150, 100, 3000, 700].into());
                    changes.set_session(Session { desktop: DesktopState { cancelling, keyboard, ..Default::default() }.into(), ..Session::default() });
                    changes.submit(Input::TouchesCancelled);
                }),
                Some(_) => {
                    engine.handle(Input::Unplugged(id), &mut auditor);
                    prop_assert!(auditor.holds_no_touch() && auditor.holds_no_key());
                    panel = Panel::new(words);
                    id = plug(&mut engine, &panel);
                }
                None => {}
            }
            for event in panel.frame(&moment.fingers[..moment.fingers.len().min(5)]) {
                engine.handle(Input::Event(id, Duration::from_millis(moment.ms), event), &mut auditor);
            }
        }
        engine.handle(Input::Time(Duration::from_secs(100)), &mut auditor);
        prop_assert!(auditor.holds_no_touch() && auditor.holds_no_key() && engine.deadline().is_none() && engine.devices()[0].is_idle());
    }
}

/// Counts what leaves, without allocating.
#[derive(Default)]
struct Tally(usize);

impl Sink for Tally {
    fn twin(&mut self, _: Duration, _: SurfaceId, _: &[Event]) {
        self.0 += 1;
    }

    fn inject(&mut self, _: Duration, _: VirtualInput, _: Injection) {
        self.0 += 1;
    }
}

#[test]
fn no_frame_of_a_gesture_under_way_allocates() {
    let hands = ["30,30", "30,30 50,30", "30,30 50,30 70,40", "30,30 50,30 70,40 90,40"];
    for (words, choice) in [("screen 800x200", 0), ("screen 800x200", 1), ("screen protocol-a 800x200", 0)] {
        for (hand, motion) in hands.iter().flat_map(|hand| ["move 600,0", "turn 80"].map(|motion| (hand, motion))) {
            let mut panel = Panel::new(words);
            let mut engine = Engine::new(config(choice, &[]));
            let mut tally = Tally::default();
            let id = plug(&mut engine, &panel);
            engine.change(&mut tally, |changes, _| changes.add_layer(onlooker(false)));
            let moments = perform(&format!("down {hand}; move 0,30 in 100; {motion} in 6000"));
            let frames: Vec<_> = moments.iter().map(|moment| (moment.ms, panel.frame(&moment.fingers))).collect();
            let mut play = |frames: &[(u64, Vec<Event>)]| {
                for (ms, frame) in frames {
                    for &event in frame {
                        engine.handle(Input::Event(id, Duration::from_millis(*ms), event), &mut tally);
                    }
                }
            };
            play(&frames[..200]);
            assert_eq!(allocation_counter::measure(|| play(&frames[200..])).count_total, 0, "{words} {hand} {motion}");
            assert!(tally.0 > 0);
        }
    }
}

#[test]
fn a_device_gone_mad_does_not_disturb_another() {
    let outcome = |mad: bool| {
        let mut panel = Panel::new("screen");
        let mut engine = Engine::new(config(0, &[]));
        let sane = plug(&mut engine, &panel);
        let other = plug(&mut engine, &panel);
        let mut tally = Tally::default();
        engine.handle(Input::Twin(other, None), &mut ());
        for moment in perform("down 30,30 50,30; move 42,0 in 300; up") {
            let time = Duration::from_millis(moment.ms + 5000);
            for event in panel.frame(&moment.fingers) {
                engine.handle(Input::Event(sane, time, event), &mut tally);
            }
            let nonsense = [
                Event::abs(code::ABS_MT_SLOT, 999),
                Event::abs(code::ABS_MT_TRACKING_ID, 1),
                Event { code: code::SYN_DROPPED, ..Event::SYN_REPORT },
                Event::SYN_REPORT,
            ];
            if mad {
                nonsense.iter().for_each(|&event| engine.handle(Input::Event(other, time / 2, event), &mut tally));
            }
        }
        tally.0
    };
    assert!(outcome(false) > 0 && outcome(true) == outcome(false));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Default::default() })]
    #[test]
    fn where_no_binding_fires_the_desktop_gets_what_the_device_sent(
        words in prop::sample::select(&["screen 800x200 pressure", "pad pressure", "pad semi-mt", "pad two-slots", "pad alps", "pad bluetooth"][..]),
        withdraw in prop::sample::select(&["hold", "cancel"][..]),
        keyboard in prop::option::of(Just([150, 100, 3000, 700])),
        steps in prop::collection::vec(prop::sample::select([&MOVES[..], &["palm 100,20", "press; wait 30; release"]].concat()), 1..14),
    ) {
        let config = format!("withdraw = '{withdraw}'\n{}", transparency::UNMATCHED_BINDINGS);
        let (mut panel, mut engine) = (Panel::new(words), Engine::new(Config::parse(&config).unwrap()));
        set_desktop(&mut engine, DesktopState { keyboard: keyboard.map(Into::into), ..Default::default() });
        let id = plug(&mut engine, &panel);
        let mut comparison = transparency::Comparison::new(&mut engine, id).unwrap();
        for moment in perform(&(steps.join(";") + ";wake;up")) {
            let button = if panel.direct { None } else { moment.button.map(|down| Event::key(code::BTN_LEFT, down)) };
            for event in button.into_iter().chain(panel.frame(&moment.fingers[..moment.fingers.len().min(5)])) {
                comparison.push(&mut engine, Duration::from_millis(moment.ms), event);
            }
        }
        prop_assert_eq!(comparison.finish(&mut engine), []);
    }
}

/// The landings, cancels and lifts on the twin.
#[derive(Default)]
struct Touches(Vec<&'static str>);

impl Sink for Touches {
    fn twin(&mut self, _: Duration, _: SurfaceId, frame: &[Event]) {
        self.0.extend(frame.iter().filter_map(touch_change));
    }
}

#[test]
fn a_touch_on_a_screen_keyboard_is_never_cancelled() {
    let seen = |script: &str| {
        let config = Config::parse("bind = [{ gesture = 'swipe', fingers = 2, keys = 'a' }]").unwrap();
        let (mut panel, mut engine, mut touches) = (Panel::new("screen"), Engine::new(config), Touches::default());
        // The keyboard begins 120 mm from the top.
        let keyboard = Some([0, 480, 1200, 320].into());
        set_desktop(&mut engine, DesktopState { cancelling: Cancelling::AsPalm, keyboard, ..Default::default() });
        let id = plug(&mut engine, &panel);
        for moment in perform(script) {
            for event in panel.frame(&moment.fingers) {
                engine.handle(Input::Event(id, Duration::from_millis(moment.ms), event), &mut touches);
            }
        }
        touches.0.join(" ")
    };
    let swipe = "move -40,0 in 300; up; wait 100";
    for (script, expected) in [
        ("down 150,100".to_owned(), "down"),
        (format!("down 150,100 170,100; {swipe}"), "down down cancel cancel up up"),
        (format!("down 150,150 170,150; {swipe}"), ""),
        (format!("down 150,110; wait 30; down 160,130; {swipe}"), "down cancel up"),
        (format!("down 150,150 170,150; move -1,0 in 1000; {swipe}"), "down down up up"),
        ("down 150,150; wait 50; up; wait 100; down 50,20".to_owned(), "down up down"),
    ] {
        assert_eq!(seen(&script), expected, "{script}");
    }
}
