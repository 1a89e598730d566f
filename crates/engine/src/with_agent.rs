//! Gestures for which an agent has to be asked or outputs, when that is slow or goes away.

use crate::invariants::plug;
use crate::{Engine, Fired, Input, SURVEY_PATIENCE, Session, Sink};
use config::{Ability, Config, Modifiers};
use libgesture::SurfaceId;
use protocol::desktop::DesktopState;
use protocol::following::{FollowStep, Motion};
use protocol::survey::{Survey, SurveyRequest};
use std::time::Duration;
use test_kit::{Panel, perform};

#[derive(Default)]
struct Outputs {
    questions: Vec<SurveyRequest>,
    fired: Vec<String>,
    steps: Vec<FollowStep>,
}

impl Sink for Outputs {
    fn ask(&mut self, _: Duration, question: SurveyRequest) {
        self.questions.push(question);
    }

    fn fired(&mut self, _: Duration, fired: Fired<'_>) {
        self.fired.push(fired.binding.name.clone());
    }

    fn follow(&mut self, _: Duration, step: FollowStep) {
        self.steps.push(step);
    }
}

struct Rig {
    engine: Engine,
    screen: SurfaceId,
    outputs: Outputs,
}

impl Rig {
    fn playing(bindings: &str, script: &str) -> Self {
        Self::playing_with_focus(bindings, script, |_| None)
    }

    /// `app_at` names the focused application at each millisecond.
    fn playing_with_focus(bindings: &str, script: &str, app_at: impl Fn(u64) -> Option<&'static str>) -> Self {
        let (mut engine, mut panel) =
            (Engine::new(Config::parse(&format!("bind = [{bindings}]")).unwrap()), Panel::new("screen"));
        let (screen, mut outputs) = (plug(&mut engine, &panel), Outputs::default());
        for moment in perform(script) {
            let app = app_at(moment.ms).map(Into::into);
            let desktop = DesktopState { abilities: Ability::ALL.into(), app, ..DesktopState::default() }.into();
            engine.change(&mut outputs, |changes, _| {
                changes.set_session(Session { agent: Some(1), desktop, ..Session::default() })
            });
            for event in panel.frame(&moment.fingers) {
                engine.handle(Input::Event(screen, Duration::from_millis(moment.ms), event), &mut outputs);
            }
        }
        Self { engine, screen, outputs }
    }

    fn wait(&mut self, pause: Duration) {
        self.engine.handle(Input::Time(self.engine.now + pause), &mut self.outputs);
    }

    fn answer(&mut self, held: Modifiers) {
        let survey = Survey {
            number: self.outputs.questions.last().unwrap().number,
            modifiers: Some(held),
            ..Survey::default()
        };
        self.engine.handle(Input::Surveyed(survey), &mut self.outputs);
    }

    fn motions(&self) -> Vec<Motion> {
        self.outputs
            .steps
            .iter()
            .filter_map(|step| if let FollowStep::Update(motion) = step { Some(*motion) } else { None })
            .collect()
    }
}

fn rivals(gesture: &str) -> String {
    format!(
        "{{ name = 'plain', gesture = '{gesture}', fingers = 2, keys = 'a' }},
        {{ name = 'ctrl', gesture = '{gesture}', fingers = 2, modifiers = 'ctrl', keys = 'b' }}"
    )
}

const GESTURES: [(&str, &str); 3] = [
    ("tap", "down 100,100 120,100; wait 60; up"),
    ("swipe", "down 100,100 120,100; move 40,0 in 200; up"),
    ("swipe", "down 100,100 120,100; move 40,0 in 200"),
];

#[test]
fn a_late_answer_still_chooses_the_binding() {
    for (gesture, script) in GESTURES {
        for (held, wanted) in [(Modifiers::CTRL, "ctrl"), (Modifiers::NONE, "plain")] {
            let mut rig = Rig::playing(&rivals(gesture), script);
            rig.wait(Duration::from_millis(600));
            assert!(rig.outputs.fired.is_empty(), "{script}");
            rig.answer(held);
            assert_eq!(rig.outputs.fired, [wanted], "{script}");
        }
    }
}

#[test]
fn without_an_answer_only_the_plain_binding_fires() {
    for (gesture, script) in GESTURES {
        let mut rig = Rig::playing(&rivals(gesture), script);
        rig.wait(SURVEY_PATIENCE);
        rig.answer(Modifiers::CTRL);
        assert_eq!(rig.outputs.fired, ["plain"], "{script}");
    }
}

#[test]
fn nothing_is_asked_that_no_binding_needs() {
    let questions = |binding| Rig::playing(binding, GESTURES[0].1).outputs.questions;
    assert_eq!(questions("{ gesture = 'tap', fingers = 2, keys = 'a' }"), []);
    assert_eq!(questions("{ gesture = 'tap', fingers = 2, device = 'touchpad', modifiers = 'alt', keys = 'a' }"), []);
    let asked = questions("{ gesture = 'tap', fingers = 2, title = 'A*', keys = 'a' }").remove(0);
    assert_eq!((asked.modifiers, asked.focused, asked.under_fingers, &*asked.titles[0]), (false, true, None, "a*"));
}

#[test]
fn keys_that_we_hold_ourselves_do_not_count() {
    let bindings = format!("{}, {{ name = 'ours', gesture = 'hold', hold_keys = 'ctrl' }}", rivals("tap"));
    let mut rig = Rig::playing(
        &bindings,
        "down 30,100; wait 2000; down 250,100 270,100; wait 60; up 2; up 1; wait 100; move 0.1,0 in 20",
    );
    rig.wait(Duration::from_millis(400));
    rig.answer(Modifiers::CTRL);
    assert_eq!(rig.outputs.fired, ["ours", "plain"]);
}

#[test]
fn a_touch_that_moves_the_focus_sends_nothing_that_was_meant_for_the_application_before() {
    let bindings = "{ name = 'own', gesture = 'swipe', fingers = 2, app = 'browser', keys = 'a' },
        { name = 'general', gesture = 'swipe', fingers = 2, keys = 'b' },
        { gesture = 'swipe', fingers = 2, app = 'game', off = true }";
    let script = "down 100,100 120,100; wait 200; move 40,0 in 200; up";
    let landing = perform(script)[0].ms;
    for (then, fired) in [("browser", &["own"][..]), ("editor", &["general"]), ("game", &[])] {
        let rig =
            Rig::playing_with_focus(bindings, script, |ms| Some(if ms < landing + 150 { "browser" } else { then }));
        assert_eq!(rig.outputs.fired, fired, "{then}");
    }
}

const SLIDE: &str = "{ gesture = 'swipe', fingers = 2, follow = 'workspaces' }";
const HALF_WAY: &str = "down 230,100 250,100; move -150,0 in 1000";

#[test]
fn a_slide_begins_without_a_leap_and_ends_under_the_fingers() {
    let progress: Vec<_> = Rig::playing(SLIDE, HALF_WAY).motions().iter().map(|motion| motion.progress).collect();
    assert_eq!(progress[0], 0.0);
    // The fingers go 0.005 a frame, and the picture catches up at less than twice their pace.
    assert!(progress.windows(2).all(|pair| (0.0..0.01).contains(&(pair[1] - pair[0]))), "{progress:?}");
    assert!((progress.last().unwrap() - 0.5).abs() < 0.005);
}

#[test]
fn a_slide_that_begins_only_at_the_lift_still_goes_its_way() {
    for (by, sign) in [(-90, 1.0), (90, -1.0)] {
        let binding = "{ gesture = 'swipe', fingers = 2, modifiers = 'ctrl', follow = 'workspaces' }";
        let mut rig = Rig::playing(binding, &format!("down 130,100 150,100; move {by},0 in 200; up"));
        rig.wait(Duration::from_millis(600));
        rig.answer(Modifiers::CTRL);
        assert_eq!(rig.outputs.steps.last(), Some(&FollowStep::End { completes: true }));
        assert!(rig.motions().last().unwrap().progress * sign > 0.0, "{:?}", rig.outputs.steps);
    }
}

#[test]
fn a_window_goes_as_far_as_the_fingers_and_grows_as_they_spread() {
    let last = |binding, script: &str| *Rig::playing(binding, script).motions().last().unwrap();
    let dragged =
        last("{ gesture = 'drag', fingers = 2, follow = 'window' }", "down 100,100 120,100; move 50,0 in 500");
    assert!((dragged.shift[0] - 4.0 * 50.0).abs() < 4.0 && dragged.shift[1].abs() < 1.0, "{dragged:?}");
    for (scale, milliseconds) in [(2.0, 500), (2.5, 500), (2.5, 1500), (0.4, 300), (1.6, 400)] {
        let script = format!("down 100,100 150,100; pinch {scale} in {milliseconds}");
        let pinched = last("{ gesture = 'pinch', follow = 'window-size' }", &script);
        assert!((pinched.scale / scale - 1.0).abs() < 0.01, "{script}: {pinched:?}");
    }
}

#[test]
fn a_quick_pinch_catches_up_after_the_fingers_have_stopped_or_lifted() {
    for ending in ["", "; up"] {
        let script = format!("down 100,100 150,100; pinch 2 in 160{ending}");
        let mut rig = Rig::playing("{ gesture = 'pinch', follow = 'window-size' }", &script);
        rig.wait(Duration::from_millis(220));
        let scales: Vec<_> = rig.motions().iter().map(|motion| motion.scale).collect();
        assert!(scales[0] == 1.0 && (scales.last().unwrap() - 2.0).abs() < 0.01, "{script}: {scales:?}");
    }
}

#[test]
fn a_lock_or_the_end_of_the_agent_or_the_device_takes_a_slide_back() {
    fn change_session(rig: &mut Rig, change: fn(Session) -> Session) {
        rig.engine
            .change(&mut rig.outputs, |changes, _| changes.set_session(change(changes.setup().session().clone())));
    }
    let endings: [fn(&mut Rig); 4] = [
        |rig| change_session(rig, |session| Session { locked: true, ..session }),
        |rig| change_session(rig, |_| Session::default()),
        |rig| rig.engine.handle(Input::Unplugged(rig.screen), &mut rig.outputs),
        |rig| rig.engine.handle(Input::Suspended(true), &mut rig.outputs),
    ];
    for end in endings {
        let mut rig = Rig::playing(SLIDE, HALF_WAY);
        end(&mut rig);
        assert_eq!(rig.outputs.steps.last(), Some(&FollowStep::End { completes: false }));
    }
}
