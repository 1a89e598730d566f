//! Which hand each classified contact is in.

use crate::classify::Track;
use crate::{Class, HandId, Point, Reason};
use std::time::Duration;

/// What a contact's class allows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Standing {
    Counted,
    /// It may be a ghost. It goes with the hand that it would join, but adds nothing to it.
    OnTrial,
    /// Only its place speaks against it, so it may have a resting hand to itself.
    Resting,
    Excluded,
    /// It has only just landed.
    None,
}

impl Standing {
    #[inline]
    fn of(track: &Track) -> Self {
        match track.reason.class() {
            Class::Finger => Self::Counted,
            Class::Ghost if track.reason != Reason::Flickers => Self::OnTrial,
            _ if track.reason.is_by_place() => Self::Resting,
            _ => Self::Excluded,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Seat {
    Wanted,
    In(HandId),
    Beside(HandId),
    /// It was in this hand until this frame, and has turned out to be no finger of it.
    Leaving(HandId),
    None,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Finger {
    pub track: Track,
    pub standing: Standing,
    /// The standing by which it has its seat.
    pub seated_as: Standing,
    pub seat: Seat,
}

impl Finger {
    /// Its old and new position, unless it is new or has leapt.
    #[inline]
    pub fn movement(&self) -> Option<(Point, Point)> {
        Some((self.track.previous?, self.track.position))
    }

    pub fn landed(&self) -> Duration {
        self.track.landed
    }
}

#[derive(Debug, Default)]
pub(super) struct Fingers {
    now: Vec<Finger>,
    before: Vec<Finger>,
}

impl Fingers {
    /// Returns whether any contact needs another seat.
    #[inline]
    pub fn update(&mut self, tracks: &[Track]) -> bool {
        let is_settled = |(finger, track): (&Finger, &Track)| {
            (finger.track.serial, finger.track.reason) == (track.serial, track.reason)
                && finger.standing == finger.seated_as
                && !matches!(finger.seat, Seat::Leaving(_))
        };
        if self.now.len() != tracks.len() || !self.now.iter().zip(tracks).all(is_settled) {
            return self.take_changes(tracks);
        }
        for (finger, track) in self.now.iter_mut().zip(tracks) {
            finger.track = *track;
        }
        false
    }

    #[cold]
    fn take_changes(&mut self, tracks: &[Track]) -> bool {
        std::mem::swap(&mut self.now, &mut self.before);
        self.now.clear();
        let mut unsettled = false;
        for (index, track) in tracks.iter().enumerate() {
            let same = |finger: &&Finger| finger.track.serial == track.serial;
            let known = self.before.get(index).filter(same).or_else(|| self.before.iter().find(same));
            let (seated_as, seat) = match known {
                Some(Finger { seated_as: Standing::OnTrial, seat: Seat::Leaving(hand), .. }) => {
                    (Standing::OnTrial, Seat::Beside(*hand))
                }
                Some(Finger { seated_as, seat: Seat::Leaving(_), .. }) => (*seated_as, Seat::None),
                Some(finger) => (finger.seated_as, finger.seat),
                None => (Standing::None, Seat::None),
            };
            let standing = Standing::of(track);
            unsettled |= standing != seated_as;
            self.now.push(Finger { track: *track, standing, seated_as, seat });
        }
        unsettled
    }

    #[inline]
    pub fn of(&self, hand: HandId) -> impl Iterator<Item = &Finger> + Clone {
        self.now.iter().filter(move |finger| finger.seat == Seat::In(hand))
    }

    #[inline]
    pub fn any_in(&self, seat: Seat) -> bool {
        self.now.iter().any(|finger| finger.seat == seat)
    }

    /// A stray has had its chance, and holds nothing up.
    #[inline]
    pub fn has_newcomer_beside(&self, hand: HandId) -> bool {
        self.now.iter().any(|finger| finger.seat == Seat::Beside(hand) && finger.track.reason == Reason::TooBrief)
    }

    pub fn hand_of(&self, contact: u32) -> Option<HandId> {
        let finger = self.now.iter().find(|finger| finger.track.id == contact)?;
        match finger.seat {
            Seat::In(hand) | Seat::Beside(hand) => Some(hand),
            Seat::Leaving(hand) if finger.standing == Standing::OnTrial => Some(hand),
            _ => None,
        }
    }

    /// Leftmost first, so that the hands do not depend on the order in which contacts are listed.
    pub fn leftmost(&self, wanted: impl Fn(&Finger) -> bool) -> Option<(usize, Finger)> {
        let candidates = self.now.iter().copied().enumerate().filter(|(_, finger)| wanted(finger));
        candidates.min_by(|(_, one), (_, other)| {
            let (one, other) = (one.track.position, other.track.position);
            one.x.total_cmp(&other.x).then(one.y.total_cmp(&other.y))
        })
    }

    pub fn seat(&mut self, index: usize, seat: Seat) {
        let finger = &mut self.now[index];
        (finger.seat, finger.seated_as) = (seat, finger.standing);
    }

    pub fn move_all(&mut self, from: Seat, to: Seat) {
        for finger in self.now.iter_mut().filter(|finger| finger.seat == from) {
            finger.seat = to;
        }
    }

    pub fn unseat_all(&mut self) {
        for finger in &mut self.now {
            finger.seat = Seat::None;
        }
    }
}
