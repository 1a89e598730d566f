//! Drives the stage with inputs in any order, even ones that no recogniser would give.

use super::withdrawal::{Wait, Withdrawal};
use super::*;
use mtdev_compat::{Decoder, Step, code};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::{BTreeMap, BTreeSet};
use test_kit::Panel;

const MOST_CONTACTS: usize = 5;

#[derive(Clone, Debug)]
enum Move {
    Land { hand: Option<u64>, is_bystander: bool },
    Shift(usize),
    Lift(usize),
    Regroup(usize, u64),
    Rule(u64, Routing),
    Claim(u64),
    Pen(bool),
    Cancelled,
    Policy(u8),
    Click,
    Pause(u64),
}

fn moves() -> impl Strategy<Value = Move> {
    let (hand, contact) = (0u64..4, 0..MOST_CONTACTS);
    let routings =
        [Routing::Contested, Routing::LeftToDesktop, Routing::ReadAs(1), Routing::ReadAs(3), Routing::Closed];
    prop_oneof![
        12 => (prop::option::weighted(0.9, hand.clone()), prop::bool::weighted(0.15))
            .prop_map(|(hand, is_bystander)| Move::Land { hand, is_bystander }),
        14 => contact.clone().prop_map(Move::Shift),
        10 => contact.clone().prop_map(Move::Lift),
        2 => (contact, hand.clone()).prop_map(|(contact, hand)| Move::Regroup(contact, hand)),
        6 => (hand.clone(), prop::sample::select(routings.to_vec())).prop_map(|(hand, routing)| Move::Rule(hand, routing)),
        3 => hand.prop_map(Move::Claim),
        1 => prop::bool::weighted(0.3).prop_map(Move::Pen),
        2 => Just(Move::Cancelled),
        2 => any::<u8>().prop_map(Move::Policy),
        1 => Just(Move::Click),
        6 => prop::sample::select(vec![30, 170, 200, 900]).prop_map(Move::Pause),
    ]
}

fn policy(is_pad: bool, choice: u8) -> WithdrawalPolicy {
    let recalls = if is_pad {
        [Recall::AsPalm, Recall::AfterTapTimeout, Recall::AfterTapTimeout]
    } else {
        [Recall::AsPalm, Recall::OnRequest, Recall::Never]
    };
    let has = |bit: u8| choice >> bit & 1 != 0;
    let kind = [Kind::Drag, Kind::Tap, Kind::TipTap, Kind::DoubleTap][usize::from(choice >> 6)];
    WithdrawalPolicy {
        withdraws: true,
        usual: Withdrawal {
            wait: if has(3) { Wait::WithItsHand } else { Wait::No },
            recall: recalls[usize::from(choice % 3)],
        },
        is_pad,
        swipes_with: (has(4) && !is_pad).then_some(3),
        uncancellable_places: None,
        held_places: None,
        gather: Duration::from_millis(80),
        gather_for_taps: Duration::from_millis(150),
        impatient_after: [2; 2],
        longest_hold: Duration::from_millis(750),
        longest_tap: Duration::from_millis(300),
        claimable: Claimable::default().including((kind.into(), if has(5) { 1..=2 } else { 2..=3 })),
    }
}

/// Each contact has an X of its own, by which it is known, and its path is its values of Y.
type Paths = BTreeMap<i32, Vec<i32>>;

struct Witness {
    decoder: Decoder,
    down: BTreeSet<i32>,
    paths: Paths,
    ends: BTreeMap<i32, usize>,
    keys_down: BTreeSet<u16>,
}

impl Sink for Witness {
    fn twin(&mut self, time: Duration, _: SurfaceId, frame: &[Event]) {
        for &event in frame {
            match (event.kind, event.value) {
                (code::EV_KEY, 0) => _ = self.keys_down.remove(&event.code),
                (code::EV_KEY, _) => _ = self.keys_down.insert(event.code),
                _ => {}
            }
            if self.decoder.push(time, event) == Step::Frame {
                let places: BTreeMap<_, _> = self
                    .decoder
                    .frame()
                    .contacts
                    .iter()
                    .map(|contact| (contact.position().x, contact.position().y))
                    .collect();
                for gone in self.down.iter().filter(|x| !places.contains_key(x)) {
                    *self.ends.entry(*gone).or_default() += 1;
                }
                self.down = places.keys().copied().collect();
                places.into_iter().for_each(|(x, y)| extend(&mut self.paths, x, y));
            }
        }
    }
}

fn extend(paths: &mut Paths, x: i32, y: i32) {
    let path = paths.entry(x).or_default();
    path.extend((path.last() != Some(&y)).then_some(y));
}

struct Run {
    twin: Twin,
    witness: Witness,
    now: Duration,
    contacts: Vec<Contact>,
    memberships: BTreeMap<u32, Membership>,
    sent: Paths,
    /// The hands that each contact has been in, by its X.
    hands: BTreeMap<i32, BTreeSet<u64>>,
    claimed: BTreeSet<u64>,
    /// Those that were down while a pen was near.
    beside_pen: BTreeSet<i32>,
    is_pen_near: bool,
}

impl Run {
    fn new(is_pad: bool, choice: u8) -> Self {
        let capabilities = twin_capabilities(&Panel::new(if is_pad { "pad" } else { "screen" }).capabilities());
        let decoder = Decoder::new(&capabilities).unwrap();
        Self {
            twin: Twin::new(SurfaceId(0), &capabilities, DeviceProtocol::Events, policy(is_pad, choice)),
            witness: Witness { decoder, down: [].into(), paths: [].into(), ends: [].into(), keys_down: [].into() },
            now: Duration::ZERO,
            contacts: Vec::new(),
            memberships: [].into(),
            sent: [].into(),
            hands: [].into(),
            claimed: [].into(),
            beside_pen: [].into(),
            is_pen_near: false,
        }
    }

    fn pass(&mut self, span: Duration) {
        let until = self.now + span;
        while let Some(due) = self.twin.deadline().filter(|&due| due <= until) {
            self.now = self.now.max(due);
            self.twin.handle(TwinInput::TimePassed, self.now, &mut self.witness);
            assert_ne!(self.twin.deadline(), Some(due), "a deadline that is served goes away");
        }
        self.now = until;
    }

    fn send_frame(&mut self) {
        let (frame, count) = (Frame::new(&self.contacts), self.contacts.len());
        let summary = Summary { touch: count > 0, count_keys: (1 << count) >> 1, axes: [0; 4] };
        self.twin.handle(TwinInput::Sensed(frame, summary), self.now, &mut self.witness);
        self.twin.handle(TwinInput::Recognised(frame, &|id| self.memberships[&id.0]), self.now, &mut self.witness);
        for contact in &self.contacts {
            let (place, hand) = (contact.position(), self.memberships[&contact.id.0].hand);
            extend(&mut self.sent, place.x, place.y);
            self.hands.entry(place.x).or_default().extend(hand.map(|hand| hand.0));
        }
    }

    fn make(&mut self, step: &Move) {
        self.pass(Duration::from_millis(7));
        let (now, count) = (self.now, self.contacts.len());
        match *step {
            Move::Land { hand, is_bystander } if count < MOST_CONTACTS => {
                let mut contact = Contact::default();
                contact.id = ContactId(self.memberships.len() as u32);
                contact.set(code::ABS_MT_POSITION_X, contact.id.0 as i32);
                self.memberships.insert(contact.id.0, Membership { hand: hand.map(HandId), is_bystander });
                self.contacts.push(contact);
                self.send_frame();
            }
            Move::Shift(index) if count > 0 => {
                let contact = &mut self.contacts[index % count];
                contact.set(code::ABS_MT_POSITION_Y, contact.position().y + 1);
                self.send_frame();
            }
            Move::Lift(index) if count > 0 => {
                self.contacts.remove(index % count);
                self.send_frame();
            }
            Move::Regroup(index, hand) if count > 0 => {
                self.memberships.insert(
                    self.contacts[index % count].id.0,
                    Membership { hand: Some(HandId(hand)), is_bystander: false },
                );
                self.send_frame();
            }
            Move::Land { .. } | Move::Shift(_) | Move::Lift(_) | Move::Regroup(..) => {}
            Move::Rule(hand, routing) => self.twin.note(Note::Routed(HandId(hand), routing), now),
            Move::Claim(hand) => {
                self.claimed.insert(hand);
                self.twin.handle(
                    TwinInput::Claimed(HandId(hand), &|id| self.memberships[&id.0]),
                    now,
                    &mut self.witness,
                );
            }
            Move::Pen(is_near) => {
                self.is_pen_near = is_near;
                let hand = is_near.then_some(PenHand { area: None, until: Duration::MAX });
                self.twin.handle(TwinInput::Pen(hand, Frame::new(&self.contacts)), now, &mut self.witness);
            }
            Move::Cancelled => self.twin.note(Note::Cancelled, now),
            Move::Policy(choice) => {
                self.twin.note(Note::Policy(&policy(self.twin.policy.is_pad, choice)), now);
            }
            Move::Click => {
                for down in [true, false] {
                    self.twin.note(Note::Event(Event::key(code::BTN_LEFT, down)), now);
                    self.send_frame();
                }
            }
            Move::Pause(ms) => self.pass(Duration::from_millis(ms)),
        }
        if self.is_pen_near {
            self.beside_pen.extend(self.contacts.iter().map(|contact| contact.position().x));
        }
        self.twin.handle(TwinInput::TimePassed, self.now, &mut self.witness);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(22), failure_persistence: None, ..Default::default() })]
    #[test]
    fn each_contact_that_began_ends_once_and_each_unclaimed_one_arrives_whole(
        is_pad: bool,
        choice: u8,
        is_unplugged in prop::bool::weighted(0.1),
        steps in prop::collection::vec(moves(), 1..50),
    ) {
        let mut run = Run::new(is_pad, choice);
        steps.iter().for_each(|step| run.make(step));
        if is_unplugged {
            run.twin.handle(TwinInput::Unplugged, run.now, &mut run.witness);
            // The kernel releases it when the twin goes.
            run.witness.keys_down.remove(&code::BTN_LEFT);
        } else {
            (0..MOST_CONTACTS).for_each(|_| run.make(&Move::Lift(0)));
            run.pass(Duration::from_secs(60));
            prop_assert!(run.twin.is_idle() && run.twin.deadline().is_none());
            for (x, path) in &run.sent {
                if run.hands[x].is_disjoint(&run.claimed) && !run.beside_pen.contains(x) {
                    prop_assert_eq!(run.witness.paths.get(x), Some(path), "contact {}", x);
                }
            }
        }
        prop_assert!(run.witness.down.is_empty() && run.witness.keys_down.is_empty());
        prop_assert!(run.witness.paths.keys().all(|x| run.witness.ends.get(x) == Some(&1)), "{:?}", run.witness.ends);
    }
}
