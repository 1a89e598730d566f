//! Gives anonymous contacts lasting ids, by matching each frame to the one before.
//!
//! It does not extrapolate: real panels update their contacts so unevenly that guessing makes more wrong links.

use crate::assignment::{Point, UNPAIRED, assign, least_gap, squared_distance};
use crate::code::ABS_MT_TRACKING_ID;
use crate::{Capabilities, Contact, ContactId, MAX_CONTACTS};
use std::time::Duration;

/// How far a finger can move in one frame, however short: reports that arrive in a burst were sensed far apart.
const GATE_MM: f32 = 35.0;
/// The gate widens at the speed of a fast finger.
const GATE_MM_PER_MICROSECOND: f32 = 1.5e-3;
/// Past this pause the finger was at rest, so the gate grows no further.
const LONGEST_STEP: Duration = Duration::from_millis(60);

#[derive(Clone, Copy, Debug)]
struct Track {
    id: ContactId,
    slot: u32,
    device_id: i32,
}

/// Tracks the contacts of one device.
#[derive(Debug)]
pub struct Tracker {
    mm_per_unit: [f32; 2],
    time: Duration,
    next_id: ContactId,
    contacts: Vec<Contact>,
    points: Vec<Point>,
    previous: Vec<Track>,
    previous_points: Vec<Point>,
    pairs: Vec<u8>,
    /// No two of `points` are closer than this many millimetres. Zero if that is not known.
    gap: f32,
}

impl Tracker {
    /// A tracker for contacts in this device's units.
    pub fn new(device: &Capabilities) -> Self {
        Self {
            mm_per_unit: device.mm_per_unit(),
            time: Duration::ZERO,
            next_id: ContactId(0),
            contacts: Vec::new(),
            points: Vec::new(),
            previous: Vec::new(),
            previous_points: Vec::new(),
            pairs: Vec::new(),
            gap: 0.0,
        }
    }

    /// The latest frame's contacts, in the order given, with their ids.
    pub fn contacts(&self) -> &[Contact] {
        &self.contacts
    }

    /// Takes a frame of contacts that have no ids.
    pub fn track(&mut self, time: Duration, contacts: &[Contact]) {
        if self.match_in_order(contacts) {
            self.time = time;
            return;
        }
        let step = time.saturating_sub(self.time).min(LONGEST_STEP).subsec_micros();
        self.begin(time, contacts);
        assign(&self.previous_points, &self.points, GATE_MM + GATE_MM_PER_MICROSECOND * step as f32, &mut self.pairs);
        self.link();
        if self.pairs.iter().enumerate().all(|(index, &pair)| index == usize::from(pair)) {
            self.gap = least_gap(&self.points);
        }
    }

    /// Most frames list the same fingers in the same order. If each has moved less than half the gap, it is still
    /// nearest to itself, and nothing need be searched.
    #[inline]
    fn match_in_order(&mut self, contacts: &[Contact]) -> bool {
        if contacts.len() != self.points.len() || self.gap <= 0.0 {
            return false;
        }
        let reach = (self.gap / 2.0).min(GATE_MM);
        let mm_per_unit = self.mm_per_unit;
        let (mut first_move, mut strain) = (None, 0f32);
        for (contact, old) in contacts.iter().zip(&self.points) {
            let new = in_mm(contact, mm_per_unit);
            if squared_distance(new, *old) >= reach * reach {
                return false;
            }
            // What all the fingers do together brings none of them closer.
            let moved = [new[0] - old[0], new[1] - old[1]];
            let against_first = squared_distance(moved, *first_move.get_or_insert(moved));
            strain = if against_first > strain { against_first } else { strain };
        }
        self.gap -= 2.0 * strain.sqrt();
        for ((contact, kept), point) in contacts.iter().zip(&mut self.contacts).zip(&mut self.points) {
            kept.values = contact.values;
            *point = in_mm(contact, mm_per_unit);
        }
        true
    }

    /// Takes a frame of contacts whose `ABS_MT_TRACKING_ID` the device has set. If it repeats an id within the
    /// frame, positions decide instead.
    pub fn match_by_ids(&mut self, time: Duration, contacts: &[Contact]) {
        let contacts = &contacts[..contacts.len().min(MAX_CONTACTS)];
        let id = |contact: &Contact| contact.get(ABS_MT_TRACKING_ID);
        if (1..contacts.len()).any(|i| contacts[..i].iter().any(|earlier| id(earlier) == id(&contacts[i]))) {
            return self.track(time, contacts);
        }
        self.begin(time, contacts);
        let partner = |contact| self.previous.iter().position(|track| track.device_id == id(contact));
        self.pairs.clear();
        self.pairs.extend(contacts.iter().map(|contact| partner(contact).map_or(UNPAIRED, |index| index as u8)));
        self.link();
    }

    #[inline]
    fn begin(&mut self, time: Duration, contacts: &[Contact]) {
        (self.time, self.gap) = (time, 0.0);
        self.previous.clear();
        self.previous.extend(self.contacts.iter().map(|old| Track {
            id: old.id,
            slot: old.slot,
            device_id: old.get(ABS_MT_TRACKING_ID),
        }));
        self.contacts.clear();
        self.contacts.extend_from_slice(&contacts[..contacts.len().min(MAX_CONTACTS)]);
        std::mem::swap(&mut self.points, &mut self.previous_points);

        self.points.clear();
        self.points.extend(self.contacts.iter().map(|contact| in_mm(contact, self.mm_per_unit)));
    }

    #[inline]
    fn link(&mut self) {
        let mut used_slots = None;
        for (contact, &pair) in self.contacts.iter_mut().zip(&self.pairs) {
            (contact.id, contact.slot) = match self.previous.get(usize::from(pair)) {
                Some(old) => (old.id, old.slot),
                None => {
                    let used = used_slots
                        .get_or_insert_with(|| self.previous.iter().fold(0u128, |used, old| used | 1 << old.slot));
                    let slot = used.trailing_ones().min(MAX_CONTACTS as u32 - 1);
                    *used |= 1 << slot;
                    (self.next_id.take(), slot)
                }
            };
        }
    }
}

#[inline]
fn in_mm(contact: &Contact, [per_x, per_y]: [f32; 2]) -> Point {
    [contact.position().x as f32 * per_x, contact.position().y as f32 * per_y]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]
        #[test]
        fn the_short_cut_changes_nothing(steps in prop::collection::vec(prop::array::uniform8(-400..400), 1..40)) {
            let [mut quick, mut thorough] = [(); 2].map(|()| Tracker { mm_per_unit: [0.013; 2], ..Tracker::new(&Capabilities::default()) });
            let mut at = [0, 0, 1500, 0, 0, 1500, 1500, 1500];
            for step in steps {
                at = std::array::from_fn(|i| at[i] + step[i]);
                let contacts = [0, 2, 4, 6].map(|i| Contact::new(ContactId(0), Position { x: at[i], y: at[i + 1] }));
                thorough.gap = 0.0;
                [&mut quick, &mut thorough].into_iter().for_each(|tracker| tracker.track(Duration::ZERO, &contacts));
                prop_assert_eq!(quick.contacts(), thorough.contacts());
            }
        }
    }
}
