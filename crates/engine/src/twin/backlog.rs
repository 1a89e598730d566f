//! A device's frames that the desktop has not had yet, in their order.

use super::encoder::Overall;
use libgesture::HandId;
use mtdev_compat::{Contact, Event};
use std::collections::VecDeque;
use std::time::Duration;

/// A device that sends more than this while it waits is let through.
const MOST_FRAMES: usize = 1024;
/// Frames are replayed at twice their speed, within these pauses. All at once they would overflow the desktop's
/// buffer, and where the kernel restamps them libinput would discard them as jumps. The shortest is well under the
/// time between the frames of the quickest screen, or the backlog would never empty.
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Default)]
pub struct FrameHeader {
    pub time: Duration,
    pub overall: Overall,
    /// The hand that has the fingers without a position.
    pub hand_of_unplaced: Option<HandId>,
}

#[derive(Default)]
pub struct Backlog {
    /// Each with the number of its contacts and of its other events.
    frames: VecDeque<(FrameHeader, usize, usize)>,
    contacts: VecDeque<Contact>,
    other_events: VecDeque<Event>,
    next_turn: Duration,
}

impl Backlog {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn len(&self) -> usize {
        self.frames.len()
    }

    pub fn is_overfull(&self) -> bool {
        self.frames.len() >= MOST_FRAMES
    }

    pub fn push(&mut self, header: FrameHeader, contacts: impl Iterator<Item = Contact>, other_events: &[Event]) {
        let before = self.contacts.len();
        self.contacts.extend(contacts);
        self.other_events.extend(other_events);
        self.frames.push_back((header, self.contacts.len() - before, other_events.len()));
    }

    #[inline]
    pub fn oldest(&self) -> Option<(FrameHeader, impl Iterator<Item = &Contact> + Clone)> {
        self.frames.front().map(|&(header, count, _)| (header, self.contacts.range(..count)))
    }

    /// The time of the first frame that has another number of fingers than the oldest.
    pub fn next_change_of_count(&self) -> Option<Duration> {
        let mut counts =
            self.frames.iter().map(|(header, count, _)| (header.time, (count, header.overall.unplaced_fingers)));
        let (_, oldest) = counts.next()?;
        counts.find_map(|(time, count)| (count != oldest).then_some(time))
    }

    pub fn next_turn(&self) -> Duration {
        self.next_turn
    }

    /// Moves the oldest frame into the two lists.
    pub fn take_oldest(&mut self, contacts: &mut Vec<Contact>, other_events: &mut Vec<Event>) -> Option<FrameHeader> {
        let (header, contact_count, event_count) = self.frames.pop_front()?;
        contacts.extend(self.contacts.drain(..contact_count));
        other_events.extend(self.other_events.drain(..event_count));
        Some(header)
    }

    /// The desktop has just been sent the frame of this time.
    pub fn pause_after(&mut self, time: Duration, now: Duration) {
        if let Some((following, ..)) = self.frames.front() {
            self.next_turn =
                now.saturating_add((following.time.saturating_sub(time) / 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
        }
    }
}
