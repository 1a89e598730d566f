//! The borders that a hand came in from.
//!
//! A hurried finger crosses the border between two frames, and is first seen beyond it. Only its second frame tells it
//! from one that starts there from rest, so until then the question stays open.

use super::Context;
use crate::recognise::fingers::Finger;
use crate::{Mm, Outlook, Point, Reason};

/// How far in a hurried finger may first be seen, and at most what share of the surface that is.
const HURRIED_REACH: Mm = Mm(30.0);
const HURRIED_SHARE: f32 = 0.25;

/// Each in the order of [`Side`](crate::Side).
#[derive(Clone, Copy)]
pub(super) struct Borders {
    pub landed_at: [bool; 4],
    /// Those for which the question is open.
    pub near: [bool; 4],
}

fn distances(at: Point, context: &Context) -> [f32; 4] {
    let size = context.surface.size;
    [at.x, at.y, size.width - at.x, size.height - at.y]
}

impl Borders {
    #[inline]
    pub fn of(outlook: &Outlook) -> Self {
        Self { landed_at: outlook.borders, near: outlook.near_borders }
    }

    #[inline]
    pub fn are_open(self) -> bool {
        self.near != [false; 4]
    }

    /// With those of the fingers of a new reading.
    pub fn after_landing<'a>(mut self, fingers: impl Iterator<Item = &'a Finger>, context: &Context) -> Self {
        let size = context.surface.size;
        let reaches = [size.width, size.height].map(|length| HURRIED_REACH.0.min(length * HURRIED_SHARE));
        for Finger { track, .. } in fingers {
            let start = if track.reason == Reason::JoinedIn { track.origin } else { track.position };
            for (side, distance) in distances(start, context).into_iter().enumerate() {
                self.landed_at[side] |= distance <= context.thresholds.edge.0;
                self.near[side] |= track.came_from.is_none() && distance <= reaches[side % 2];
            }
        }
        self
    }

    /// With those that the fingers' first steps lead back to.
    pub fn after_first_steps<'a>(mut self, fingers: impl Iterator<Item = &'a Finger>, context: &Context) -> Self {
        for came_from in fingers.filter_map(|finger| finger.track.came_from) {
            for (side, distance) in distances(came_from, context).into_iter().enumerate() {
                self.landed_at[side] |= self.near[side] && distance <= 0.0;
            }
        }
        self
    }
}
