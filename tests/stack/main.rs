//! The engine, the daemon's decisions and the agent's together, while one process or another stalls.

mod machine;

use config::keys::KeyCode;
use daemon::decisions::seats::SeatEvent;
use machine::{Machine, Process, SESSION};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::LATEST_ACTION;

const JOB: &str = "name = 'job', gesture = 'swipe', fingers = 3, command = ['true']";
const KEY: &str = "gesture = 'tap', fingers = 2, keys = 'a'";
const SLIDE: &str = "gesture = 'swipe', fingers = 4, follow = 'workspaces'";
const A: KeyCode = KeyCode(30);

const TAP: &str = "wait 500; down 220,150; wait 60; up";
const TAP_OF_TWO: &str = "wait 500; down 100,100 120,100; wait 80; up";
const SWIPE_OF_THREE: &str = "wait 500; down 100,100 120,100 140,100; move 40,0 in 200; up";
const SWIPE_OF_FOUR: &str = "wait 500; down 180,100 200,100 220,100 240,100; move -150,0 in 400; up";

#[test]
fn swipes_that_are_tried_while_the_agent_stalls_do_not_run_later() {
    let mut machine = Machine::with(&[JOB]);
    machine.stall(Process::Agent, 4000);
    (0..3).for_each(|_| machine.play(SWIPE_OF_THREE));
    machine.wait(3000);
    assert_eq!(machine.desktop().jobs, []);
    machine.play(SWIPE_OF_THREE);
    assert_eq!(machine.desktop().jobs.len(), 1);
}

#[test]
fn a_bound_tap_stays_down_until_a_stalled_desktop_has_cancelled_it() {
    for (stall_ms, presses) in [(1200, 1), (10_000, 0)] {
        let mut machine = Machine::with(&[KEY]);
        machine.stall(Process::Desktop, stall_ms);
        machine.play(TAP_OF_TWO);
        machine.wait(stall_ms - 600);
        assert!(!machine.desktop().touches.holds_no_touch(), "a lift would click");
        assert!(!machine.desktop().keys.contains(&(A, true)), "no application has the keyboard");
        machine.wait(200);
        let desktop = machine.desktop();
        assert!(desktop.cancels == 2 && desktop.touches.holds_no_touch());
        assert_eq!(desktop.keys.iter().filter(|&&key| key == (A, true)).count(), presses);
    }
}

#[test]
fn a_desktop_that_was_slow_to_cancel_is_asked_again_when_it_has_had_time_to_read_the_touches() {
    for (answer_ms, is_slow) in [(190, false), (210, true)] {
        let mut machine = Machine::with(&[KEY]);
        machine.stall(Process::Desktop, 1000);
        machine.play(TAP_OF_TWO);
        // A tap is claimed, and the cancel asked for, 30 ms after the lift.
        machine.wait(30);
        machine.stall(Process::Desktop, answer_ms);
        machine.wait(answer_ms + 90);
        assert_eq!((machine.desktop().cancels, machine.desktop().touches.holds_no_touch()), (1, !is_slow));
        machine.wait(20);
        assert_eq!(machine.desktop().cancels, 1 + usize::from(is_slow));
        assert!(machine.desktop().touches.holds_no_touch());
    }
}

#[test]
fn touches_do_not_wait_for_ever_for_an_agent_that_hangs() {
    let mut machine = Machine::with(&[KEY]);
    machine.stall(Process::Agent, 60_000);
    machine.play(TAP_OF_TWO);
    machine.wait(engine::CANCEL_PATIENCE.as_millis() as u64 + 100);
    assert!(machine.desktop().touches.holds_no_touch());
    machine.play(TAP);
    machine.wait(200);
    assert_eq!(machine.desktop().landings, 3);
}

#[test]
fn a_key_that_waits_is_not_typed_into_a_lock_screen() {
    for (locks, keys) in [(false, vec![(A, true), (A, false)]), (true, vec![(A, false)])] {
        let mut machine = Machine::with(&[KEY]);
        machine.stall(Process::Desktop, 1000);
        machine.play(TAP_OF_TWO);
        machine.wait(100);
        if locks {
            machine.hear_from_logind(SeatEvent::Lock(SESSION.into()));
        }
        machine.wait(2000);
        assert_eq!(machine.desktop().keys, keys);
    }
}

#[test]
fn no_job_runs_behind_a_lock_whoever_hears_of_it_first() {
    let mut machine = Machine::with(&[JOB]);
    machine.agent_sees_lock = true;
    machine.play(SWIPE_OF_THREE);
    machine.agent_sees_lock = false;
    machine.hear_from_logind(SeatEvent::Lock(SESSION.into()));
    machine.play(SWIPE_OF_THREE);
    assert_eq!(machine.desktop().jobs, []);
    machine.hear_from_logind(SeatEvent::Unlock(SESSION.into()));
    machine.play(SWIPE_OF_THREE);
    assert_eq!(machine.desktop().jobs.len(), 1);
}

#[test]
fn a_slide_completes_on_the_swipe_pad_unless_it_is_late() {
    for (stall_ms, completes) in [(0, true), (3000, false)] {
        let mut machine = Machine::with(&[SLIDE]);
        machine.stall(Process::Daemon, stall_ms);
        machine.play(SWIPE_OF_FOUR);
        machine.wait(5000);
        let travel = machine.desktop().swipe_pad_x.unwrap_or_default().abs();
        assert!(if completes { travel >= 40.0 } else { travel < 5.0 }, "{travel} mm after {stall_ms} ms");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]
    #[test]
    fn whatever_has_stalled_nothing_stays_down_or_runs_late_and_the_next_tap_arrives(
        rounds in prop::collection::vec((
            prop::sample::select(&[Process::Daemon, Process::Agent, Process::Desktop][..]),
            0u64..5000,
            prop::sample::select(&[TAP, TAP_OF_TWO, SWIPE_OF_THREE, SWIPE_OF_FOUR][..]),
        ), 1..6),
    ) {
        let mut machine = Machine::with(&[JOB, KEY, SLIDE]);
        for (process, stall_ms, script) in rounds {
            machine.stall(process, stall_ms);
            machine.play(script);
        }
        machine.wait(6000);
        let (landings, cancels) = (machine.desktop().landings, machine.desktop().cancels);
        machine.play(TAP);
        machine.wait(200);
        let desktop = machine.desktop();
        prop_assert_eq!((desktop.landings, desktop.cancels), (landings + 1, cancels));
        prop_assert!(desktop.touches.holds_no_touch() && desktop.keys.last().is_none_or(|&(_, down)| !down));
        prop_assert!(desktop.jobs.iter().all(|(_, age)| *age <= LATEST_ACTION));
    }
}
