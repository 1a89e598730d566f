//! Who sees touches, as users come, lock their screens and go.

use super::*;
use crate::service::access::Identity;

const ANNA: u32 = 61_001;
const BEN: u32 = 61_002;
const GREETER: u32 = 61_003;

fn path_of(uid: u32) -> String {
    format!("/session/{uid}")
}

fn bring_to_front(seats: &mut Seats, seat: &str, uid: u32) {
    seats.take(SeatEvent::Seat { seat: seat.into(), has_sessions: true, has_one_in_front: true }, Duration::ZERO);
    let session = SessionInFront { uid, path: path_of(uid), is_greeter: uid == GREETER, is_locked: false };
    seats.take(SeatEvent::InFront(seat.into(), Some(session)), Duration::ZERO);
}

fn with_anna_in_front() -> Seats {
    let mut seats = Seats::default();
    bring_to_front(&mut seats, "seat0", ANNA);
    seats
}

fn who_sees(seats: &Seats, seat: &str) -> Vec<u32> {
    [ANNA, BEN, GREETER].into_iter().filter(|&uid| Identity::of_user(uid).may_see(seat, seats)).collect()
}

#[test]
fn each_seats_touches_are_for_the_user_in_front_there() {
    let mut seats = with_anna_in_front();
    bring_to_front(&mut seats, "seat1", BEN);
    assert_eq!((who_sees(&seats, "seat0"), who_sees(&seats, "seat1")), (vec![ANNA], vec![BEN]));
    seats.take(SeatEvent::Listed(vec!["seat0".into()]), Duration::ZERO);
    assert_eq!((who_sees(&seats, "seat0"), who_sees(&seats, "seat1")), (vec![ANNA], vec![]));
}

#[test]
fn a_switch_closes_the_seat_before_the_next_user_is_known() {
    let mut seats = with_anna_in_front();
    seats.take(SeatEvent::LeftFront(path_of(ANNA)), Duration::ZERO);
    assert!(who_sees(&seats, "seat0").is_empty() && seats.is_locked("seat0"));
    bring_to_front(&mut seats, "seat0", BEN);
    assert_eq!(who_sees(&seats, "seat0"), [BEN]);
}

#[test]
fn a_seat_with_no_session_is_a_kiosk_and_a_login_screen_is_locked() {
    let mut seats = Seats::default();
    for has_sessions in [false, true] {
        seats.take(SeatEvent::Seat { seat: "seat0".into(), has_sessions, has_one_in_front: false }, Duration::ZERO);
        assert_eq!(seats.is_locked("seat0"), has_sessions);
    }
    bring_to_front(&mut seats, "seat0", GREETER);
    assert!(who_sees(&seats, "seat0").is_empty() && seats.is_locked("seat0"));
}

#[test]
fn an_order_to_lock_holds_until_the_locker_has_come_and_gone() {
    let mut seats = with_anna_in_front();
    seats.take(SeatEvent::Lock(path_of(ANNA)), Duration::ZERO);
    for (says_locked, is_locked) in [(false, true), (true, true), (false, false)] {
        seats.take_agents_word(ANNA, Some(says_locked), true);
        assert_eq!((seats.is_locked("seat0"), who_sees(&seats, "seat0").is_empty()), (is_locked, is_locked));
    }
}

#[test]
fn a_sign_of_unlocking_counts_only_once_the_locker_has_had_its_time() {
    for (ms, is_locked) in [(11_999, true), (12_000, false)] {
        let mut seats = with_anna_in_front();
        seats.take(SeatEvent::Lock(path_of(ANNA)), Duration::from_secs(10));
        seats.take_sign_of_unlocking(BEN, Duration::from_secs(60));
        seats.take_sign_of_unlocking(ANNA, Duration::from_millis(ms));
        assert_eq!(seats.is_locked("seat0"), is_locked, "{ms}");
    }
}

#[test]
fn a_lock_that_an_agent_told_of_outlasts_it_until_logind_unlocks() {
    let mut seats = with_anna_in_front();
    seats.take_agents_word(ANNA, Some(true), true);
    seats.take_agents_word(ANNA, None, true);
    seats.take(SeatEvent::LogindIsUnhelpful, Duration::ZERO);
    assert!(seats.is_locked("seat0"));
    seats.take(SeatEvent::Unlock(path_of(ANNA)), Duration::ZERO);
    assert_eq!(who_sees(&seats, "seat0"), [ANNA]);
}

#[test]
fn a_locker_that_only_sends_the_seat_to_the_greeter_has_locked() {
    for (can_tell_unlocking, is_locked) in [(false, true), (true, false)] {
        let mut seats = with_anna_in_front();
        seats.take_agents_word(ANNA, None, can_tell_unlocking);
        bring_to_front(&mut seats, "seat0", GREETER);
        bring_to_front(&mut seats, "seat0", ANNA);
        assert_eq!(seats.is_locked("seat0"), is_locked);
    }
}
