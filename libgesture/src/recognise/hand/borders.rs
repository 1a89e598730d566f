//! The borders that a hand came in from.
//!
//! A hurried finger crosses the border between two frames, and is first seen beyond it. Only its second frame tells it
//! from one that starts there from rest, so until then the question stays open.

use super::{Context, Hand, Timer};
use crate::classify::SECOND_FRAME;
use crate::recognise::fingers::Finger;
use crate::{Kind, Mm, Point, Reason, Report};

/// How far in a hurried finger may first be seen, and at most what share of the surface that is.
const HURRIED_REACH: Mm = Mm(30.0);
const HURRIED_SHARE: f32 = 0.25;

/// In the order of [`Side`](crate::Side).
fn distances(at: Point, context: &Context) -> [f32; 4] {
    let size = context.surface.size;
    [at.x, at.y, size.width - at.x, size.height - at.y]
}

impl Hand {
    /// For the fingers of a new reading.
    pub(super) fn note_borders<'a>(&mut self, fingers: impl Iterator<Item = &'a Finger>, context: &Context) {
        let size = context.surface.size;
        let reaches = [size.width, size.height].map(|length| HURRIED_REACH.0.min(length * HURRIED_SHARE));
        for Finger { track, .. } in fingers {
            let start = if track.reason == Reason::JoinedIn { track.origin } else { track.position };
            for (side, distance) in distances(start, context).into_iter().enumerate() {
                self.outlook.borders[side] |= distance <= context.thresholds.edge.0;
                self.outlook.near_borders[side] |= track.came_from.is_none() && distance <= reaches[side % 2];
            }
        }
        if self.outlook.near_borders != [false; 4] {
            self.timers.set(Timer::Arrived, Some(context.after(SECOND_FRAME)));
        }
    }

    /// For a frame in which the question is open.
    pub(super) fn note_first_steps<'a>(
        &mut self,
        fingers: impl Iterator<Item = &'a Finger>,
        context: &Context,
        out: &mut Vec<Report>,
    ) {
        let mut all_known = true;
        for Finger { track, .. } in fingers {
            all_known &= track.came_from.is_some();
            for (side, distance) in track.came_from.iter().flat_map(|&at| distances(at, context)).enumerate() {
                self.outlook.borders[side] |= self.outlook.near_borders[side] && distance <= 0.0;
            }
        }
        if all_known {
            self.settle_borders(context, out);
        }
    }

    pub(super) fn settle_borders(&mut self, context: &Context, out: &mut Vec<Report>) {
        self.timers.set(Timer::Arrived, None);
        self.outlook.near_borders = [false; 4];
        if self.outlook.borders == [false; 4] {
            self.rule_out(Kind::Edge.into(), context, out);
        }
    }
}
