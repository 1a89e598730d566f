//! One hand's touches on their way to the desktop.

use super::twin::Overall;
use libgesture::HandId;
use mtdev_compat::Contact;
use std::collections::VecDeque;
use std::time::Duration;

/// Frames that one hand may have waiting. A device that sends more than this is let through.
const MOST_FRAMES: usize = 1024;
/// Kept frames are replayed at twice their speed, within these pauses. All at once they would overflow the
/// desktop's buffer, and where the kernel restamps them libinput would discard them as jumps.
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// Something may still claim the hand.
    Held,
    /// Its kept frames are being replayed, the next at this time.
    CatchingUp(Duration),
    Shown,
    /// It has been shown, but its lift is kept back since this time: a lift cannot be taken back, and would click.
    Lifting(Duration),
    /// It is claimed, and stands still on the desktop until that has cancelled it, or at most until this time.
    Cancelling(Duration),
    Claimed,
}

pub struct Group {
    pub hand: HandId,
    pub fate: Fate,
    /// The desktop is the hand's owner for now.
    pub owned: bool,
    /// It is held only so that it does not overtake an earlier hand's lift.
    pub queued: bool,
    /// Its lifts need not wait any more.
    pub may_lift: bool,
    /// The router will say no more about it.
    pub closed: bool,
    pub first_landing: Duration,
    pub last_landing: Duration,
    pub most_fingers: usize,
    /// Its contacts in the device's latest frame.
    pub actual: Vec<Contact>,
    /// Its contacts as the desktop has them.
    pub shown: Vec<Contact>,
    pub overall: Overall,
    frames: VecDeque<(Duration, usize, Overall)>,
    kept: VecDeque<Contact>,
    /// How many of `actual` are thumbs or palms.
    pub bystanders: usize,
    last_bystanders: usize,
    last_count: usize,
}

impl Group {
    /// A `spare` lends its buffers.
    pub fn new(hand: HandId, fate: Fate, now: Duration, spare: Option<Self>) -> Self {
        let (actual, shown, frames, kept) =
            spare.map(|spare| (spare.actual, spare.shown, spare.frames, spare.kept)).unwrap_or_default();
        let overall = Overall::default();
        Self {
            hand,
            fate,
            owned: false,
            queued: false,
            may_lift: false,
            closed: false,
            first_landing: now,
            last_landing: now,
            most_fingers: 0,
            actual,
            shown,
            overall,
            frames,
            kept,
            bystanders: 0,
            last_bystanders: 0,
            last_count: 0,
        }
    }

    /// Takes the frame that is now in `actual`.
    #[inline]
    pub fn follow(&mut self, now: Duration, overall: Overall, lift_waits: bool) {
        let count = self.actual.len();
        if std::mem::replace(&mut self.last_count, count) == 0 && count == 0 {
            return;
        }
        let fingers = count - self.bystanders + usize::from(overall.unplaced_fingers);
        if std::mem::replace(&mut self.last_bystanders, self.bystanders) < self.bystanders {
            self.most_fingers = fingers;
        } else if fingers > self.most_fingers {
            self.most_fingers = fingers;
            self.last_landing = now;
        }
        if lift_waits && self.fate == Fate::Shown && self.lacks_shown_contact(self.actual.iter()) {
            self.fate = Fate::Lifting(now);
        }
        match self.fate {
            Fate::Shown => {
                self.shown.clone_from(&self.actual);
                self.overall = overall;
            }
            Fate::Held | Fate::CatchingUp(_) | Fate::Lifting(_) => {
                self.frames.push_back((now, count, overall));
                self.kept.extend(&self.actual);
            }
            Fate::Cancelling(_) | Fate::Claimed => {}
        }
    }

    fn lacks_shown_contact<'a>(&self, frame: impl Iterator<Item = &'a Contact> + Clone) -> bool {
        self.shown.iter().any(|shown| frame.clone().all(|contact| contact.id != shown.id))
    }

    pub fn lifts_next(&self) -> bool {
        self.frames.front().is_some_and(|&(_, count, _)| self.lacks_shown_contact(self.kept.range(..count)))
    }

    /// Whether it has frames that the desktop may yet get.
    pub fn is_kept_back(&self) -> bool {
        matches!(self.fate, Fate::Held | Fate::CatchingUp(_) | Fate::Lifting(_))
    }

    pub fn has_moved(&self, [x, y]: [u32; 2]) -> bool {
        let first = self
            .kept
            .front()
            .and_then(|first| Some((first.position(), self.actual.iter().find(|now| now.id == first.id)?.position())));
        first.is_some_and(|(then, now)| now.x.abs_diff(then.x) > x || now.y.abs_diff(then.y) > y)
    }

    pub fn is_overfull(&self) -> bool {
        self.frames.len() >= MOST_FRAMES
    }

    /// Shows the oldest kept frame and returns its time. After the last, the hand is shown live.
    pub fn show_next(&mut self, now: Duration) -> Option<Duration> {
        self.fate = Fate::Shown;
        let (time, count, overall) = self.frames.pop_front()?;
        if let Some((following, ..)) = self.frames.front() {
            self.fate = Fate::CatchingUp(
                now.saturating_add((following.saturating_sub(time) / 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)),
            );
        }
        self.shown.clear();
        self.shown.extend(self.kept.drain(..count));
        self.overall = overall;
        Some(time)
    }

    pub fn drop_kept(&mut self) {
        self.frames.clear();
        self.kept.clear();
    }

    pub fn is_spent(&self) -> bool {
        self.closed && self.actual.is_empty() && self.shown.is_empty() && self.frames.is_empty()
    }
}
