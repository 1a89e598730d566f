//! Whatever has stuck or stalled, the next touch reaches the desktop.

use crate::invariants::plug;
use crate::{BUSY_BINDINGS, Engine, Input, Session, Sink};
use config::{Ability, Config};
use libgesture::{Kinds, Layer, SurfaceId, Tier};
use mtdev_compat::{Decoder, Event, Step, Tool};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::desktop::{Cancelling, DesktopState};
use std::time::Duration;
use test_kit::{Moment, Panel, perform};

/// The test panel's units in a millimetre.
const UNITS: i32 = 20;

/// Follows the contacts that the desktop gets.
struct Desktop {
    decoder: Decoder,
    /// For each frame: when it was written, when it was sensed, and the places of its fingers in millimetres.
    frames: Vec<(Duration, Duration, Vec<[i32; 2]>)>,
    now: Duration,
}

impl Sink for Desktop {
    fn twin(&mut self, time: Duration, _: SurfaceId, frame: &[Event]) {
        for &event in frame {
            if self.decoder.push(time, event) == Step::Frame {
                let contacts = self.decoder.frame().contacts.iter();
                let place = |contact: &mtdev_compat::Contact| match contact.tool() {
                    Tool::Finger => [contact.position().x / UNITS, contact.position().y / UNITS],
                    _ => [-1, -1],
                };
                self.frames.push((self.now, time, contacts.map(place).collect()));
            }
        }
    }
}

struct Tablet {
    engine: Engine,
    screen: SurfaceId,
    panel: Panel,
    desktop: Desktop,
}

impl Tablet {
    fn new(config: &str, cancelling: Cancelling) -> Self {
        let (mut engine, panel) = (Engine::new(Config::parse(config).unwrap()), Panel::new("screen"));
        // This agent answers nothing.
        let desktop = DesktopState { cancelling, abilities: Ability::ALL.into(), ..DesktopState::default() }.into();
        let session = Session { agent: Some(1), desktop, ..Session::default() };
        engine.change(&mut (), |changes, ()| changes.set_session(session));
        let screen = plug(&mut engine, &panel);
        let decoder = Decoder::new(&engine.wanted_twin(screen, true).unwrap()).unwrap();
        Self { engine, screen, panel, desktop: Desktop { decoder, frames: Vec::new(), now: Duration::ZERO } }
    }

    fn wait_until(&mut self, time: Duration) {
        while let Some(due) = self.engine.deadline().filter(|&due| due <= time) {
            self.desktop.now = due.max(self.desktop.now);
            self.engine.handle(Input::Time(due), &mut self.desktop);
        }
        self.desktop.now = time;
    }

    fn play(&mut self, moments: &[Moment]) {
        for moment in moments {
            let time = Duration::from_millis(moment.ms);
            self.wait_until(time);
            for event in self.panel.frame(&moment.fingers) {
                self.engine.handle(Input::Event(self.screen, time, event), &mut self.desktop);
            }
        }
    }
}

#[test]
fn claimed_touches_stay_down_for_as_long_as_the_agent_awaits_their_cancel() {
    let mut tablet = Tablet::new("bind = [{ gesture = 'tap', fingers = 2, keys = 'a' }]", Cancelling::OnRequest);
    tablet.play(&perform("down 100,100 120,100; wait 80; up"));
    let fingers_down = |tablet: &Tablet| tablet.desktop.frames.last().unwrap().2.len();
    for second in 1..=60 {
        tablet.wait_until(Duration::from_secs(second));
        tablet.engine.handle(Input::Time(Duration::from_secs(second)), &mut tablet.desktop);
        tablet.engine.handle(Input::StillCancelling, &mut tablet.desktop);
    }
    tablet.wait_until(Duration::from_millis(62_999));
    assert_eq!(fingers_down(&tablet), 2);
    tablet.wait_until(Duration::from_secs(63));
    assert_eq!(fingers_down(&tablet), 0);
}

#[test]
fn without_a_virtual_pointer_a_touch_stays_a_touch() {
    for (has_pointers, frames) in [(true, 0), (false, 2)] {
        let mut tablet = Tablet::new("touch = [{ becomes = 'mouse' }]", Cancelling::AsPalm);
        tablet.engine.handle(Input::Pointers(has_pointers), &mut ());
        tablet.play(&perform("down 100,100; wait 80; up"));
        assert_eq!(tablet.desktop.frames.len(), frames);
    }
}

/// They keep the contacts within 60 mm of 150,100.
const MOVES: [&str; 12] = [
    "down 150,100",
    "down 130,95 170,105",
    "blob 150,125",
    "move 12,0 in 60; move -12,0 in 200",
    "move 0,-15 in 150; wait 40; move 0,15 in 90",
    "pinch 1.4 in 90 about 150,100; pinch 0.714 in 200 about 150,100",
    "turn 40 in 200 about 150,100",
    "down 175,100; wait 60; up 1",
    "wait 200",
    "wait 700",
    "up 1; wait 20",
    "up; wait 90",
];

const MORE_BINDINGS: &str = "bind = [
    { gesture = 'hold', button = 'right' },
    { gesture = 'tap', fingers = '2-5', keys = 'a' },
    { gesture = 'swipe', fingers = '2-5', modifiers = 'ctrl', follow = 'workspaces' },
    { gesture = 'pinch', fingers = '2-6', when = 'lift', desktop = 'close-window' },
    { gesture = 'drag', fingers = 1, drag = 'left' },
]";

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(33), failure_persistence: None, ..Default::default() })]
    #[test]
    fn a_plain_tap_beside_whatever_has_stuck_reaches_the_desktop_whole(
        bindings in prop::sample::select(&[BUSY_BINDINGS, MORE_BINDINGS][..]),
        cancelling in prop::sample::select(&[Cancelling::Impossible, Cancelling::AsPalm, Cancelling::OnRequest][..]),
        has_silent_subscriber: bool,
        steps in prop::collection::vec(prop::sample::select(&MOVES[..]), 1..10),
        pause_ms in 3100u64..9000,
        away in prop::sample::select(&[[30, 0], [-35, 5], [0, 40], [60, -50]][..]),
    ) {
        let mut tablet = Tablet::new(bindings, cancelling);
        if has_silent_subscriber {
            tablet.engine.change(&mut (), |changes, ()| changes.add_layer(Layer::new(Tier::System, Kinds::USUAL)));
        }
        let history = steps.join(";");
        let moments = perform(&history);
        prop_assume!(moments.iter().all(|moment| moment.fingers.len() <= 8));
        let stuck = moments.last().map(|moment| moment.fingers.clone()).unwrap_or_default();
        let beside = stuck.last().map_or([150, 100], |finger| [finger.x as i32, finger.y as i32]);
        let tap @ [x, y] = [beside[0] + away[0], beside[1] + away[1]];
        prop_assume!(stuck.iter().all(|finger| (finger.x - x as f32).hypot(finger.y - y as f32) >= 25.0));

        let moments = perform(&format!("{history}; wait {pause_ms}; down {x},{y}; wait 70; up 1"));
        let (before, tapping) = moments.split_at(moments.len() - 2);
        tablet.play(before);
        tablet.wait_until(Duration::from_millis(tapping[0].ms));
        let others = tablet.desktop.frames.last().map(|(.., places)| places.clone()).unwrap_or_default();
        tablet.desktop.frames.clear();
        tablet.play(tapping);
        tablet.wait_until(Duration::from_millis(tapping[1].ms + 1500));
        let mut seen: Vec<_> = tablet.desktop.frames.into_iter().map(|(.., mut places)| {
            places.retain(|place| !others.contains(place));
            places
        }).skip_while(Vec::is_empty).collect();
        // The stuck contacts may end meanwhile, in frames of their own.
        seen.dedup();
        prop_assert_eq!(seen, [vec![tap], vec![]]);
    }
}

#[test]
fn at_1000_hz_a_held_touch_catches_up_while_it_still_moves() {
    let mut tablet = Tablet::new("bind = [{ gesture = 'hold', button = 'right' }]", Cancelling::Impossible);
    let finger = perform("down 20,100")[0].fingers[0];
    // It trembles for half a second, which keeps it waiting, and then moves for two.
    let x_at = |ms: u64| if ms < 500 { 20.0 + (ms % 2) as f32 / 10.0 } else { 20.0 + (ms - 500) as f32 / 10.0 };
    let moment = |ms| Moment { ms, fingers: vec![test_kit::Finger { x: x_at(ms), ..finger }], button: None };
    tablet.play(&(0..2500).map(moment).collect::<Vec<_>>());
    let lags: Vec<_> = tablet.desktop.frames.iter().map(|(written, sensed, _)| *written - *sensed).collect();
    assert!(lags[0] >= Duration::from_millis(500), "{:?}", lags[0]);
    assert!(lags.len() >= 2490 && lags[1200..].iter().all(Duration::is_zero), "{:?}", lags.last());
}
