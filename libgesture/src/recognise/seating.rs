//! Sorts contacts into hands as they land, and again when their class changes.

use super::fingers::{Finger, Fingers, Seat, Standing};
use super::hand::{Context, FirstTap, Hand};
use crate::classify::Track;
use crate::{HandId, Point, Report};

pub(super) struct Seating<'a> {
    pub fingers: &'a mut Fingers,
    pub hands: &'a mut Vec<Hand>,
    pub context: &'a mut Context,
    pub out: &'a mut Vec<Report>,
}

impl Seating<'_> {
    pub fn settle(&mut self) {
        // Those that give up a seat go first, so that no new finger joins the hand of a thumb.
        let changed = |finger: &Finger| finger.standing != finger.seated_as;
        while let Some((index, finger)) = (self.fingers)
            .leftmost(|finger| changed(finger) && finger.standing != Standing::Counted)
            .or_else(|| self.fingers.leftmost(changed))
        {
            let seat = self.after_change(&finger);
            self.fingers.seat(index, seat);
        }
        while let Some((index, finger)) = self.fingers.leftmost(|finger| finger.seat == Seat::Wanted) {
            let seat = match finger.standing {
                Standing::Counted => Seat::In(self.hand_for(&finger.track)),
                Standing::OnTrial => self.nearest_hand(&finger.track).map_or(Seat::None, Seat::Beside),
                Standing::Resting => Seat::In(self.add_hand(None, true)),
                Standing::Excluded | Standing::None => {
                    self.returning_to(&finger.track).map_or(Seat::None, Seat::Leaving)
                }
            };
            self.fingers.seat(index, seat);
        }
    }

    fn after_change(&mut self, finger: &Finger) -> Seat {
        let Seat::In(id) = finger.seat else { return Seat::Wanted };
        let Some(index) = self.hands.iter().position(|hand| hand.id() == id) else { return Seat::Wanted };
        match finger.standing {
            Standing::Resting if self.fingers.of(id).all(|other| other.standing == Standing::Resting) => {
                self.hands[index].rest(self.context, self.out);
                Seat::In(id)
            }
            Standing::Counted if self.fingers.of(id).count() == 1 && self.nearest_hand(&finger.track).is_none() => {
                self.hands[index].stop_resting(self.context, self.out);
                Seat::In(id)
            }
            Standing::Counted => {
                self.hands.remove(index).cancel(self.context, self.out);
                self.fingers.move_all(Seat::In(id), Seat::None);
                Seat::Wanted
            }
            Standing::OnTrial | Standing::Resting | Standing::Excluded | Standing::None => Seat::Leaving(id),
        }
    }

    fn add_hand(&mut self, first_tap: Option<FirstTap>, resting: bool) -> HandId {
        let hand = Hand::new(first_tap, resting, self.context);
        let id = hand.id();
        self.hands.push(hand);
        id
    }

    fn hand_for(&mut self, finger: &Track) -> HandId {
        let Some(nearest) = self.nearest_hand(finger) else {
            let first_tap = self.take_first_tap(finger.position);
            return self.add_hand(first_tap, false);
        };
        // The thumb and little finger of a wide hand may land first. A finger between them shows them to be one.
        while let Some(index) = (self.hands.iter())
            .position(|other| other.id() != nearest && other.is_landing() && self.distance(other, finger).is_some())
        {
            let mut other = self.hands.remove(index);
            other.cancel(self.context, self.out);
            self.fingers.move_all(Seat::In(other.id()), Seat::In(nearest));
        }
        nearest
    }

    /// The hand that a contact would be continuing after a dropout, which shows what that hand really was.
    fn returning_to(&self, contact: &Track) -> Option<HandId> {
        let is_away =
            |hand: &&Hand| !hand.is_down() && hand.distance_if_returning(contact.position, self.context).is_some();
        if contact.came_from.is_none() { self.hands.iter().find(is_away).map(Hand::id) } else { None }
    }

    fn nearest_hand(&self, finger: &Track) -> Option<HandId> {
        let reachable = self.hands.iter().filter_map(|hand| Some((self.distance(hand, finger)?, hand.id())));
        reachable.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, hand)| hand)
    }

    /// How far a finger is from a hand, if it could belong to it.
    fn distance(&self, hand: &Hand, finger: &Track) -> Option<f32> {
        let members = self.fingers.of(hand.id()).map(|member| &member.track);
        let nearest = members.clone().map(|member| (member.position - finger.position).length().0).reduce(f32::min);
        match nearest {
            _ if hand.is_resting() => None,
            Some(_) if !hand.is_landing() && members.clone().all(|member| member.zone != finger.zone) => None,
            Some(distance) => {
                (!self.context.surface.direct || distance <= self.context.thresholds.hand_span.0).then_some(distance)
            }
            None if self.fingers.any_in(Seat::Leaving(hand.id())) => None,
            None => hand.distance_if_returning(finger.position, self.context),
        }
    }

    fn take_first_tap(&mut self, position: Point) -> Option<FirstTap> {
        let Context { surface, thresholds, first_taps, .. } = &mut *self.context;
        let near =
            |tap: &FirstTap| (tap.outlook.origin - position).length().0 <= tap.reach.0 + thresholds.double_tap_reach.0;
        let index = first_taps.iter().position(|tap| !surface.direct || near(tap))?;
        Some(first_taps.remove(index))
    }
}
