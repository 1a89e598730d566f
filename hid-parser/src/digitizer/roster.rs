//! The fingers that are down, and the rules for those that the device forgets to lift.
//!
//! Windows requires certified devices to list every finger in every scan, so there a finger that is left out has
//! lifted. Older devices leave fingers out and come back to them. Linux keeps those, for ever if need be; we keep
//! them too, but mark them stale so that nothing acts on them.

use super::Finger;
use super::quirks::Quirks;
use crate::limits;
use std::time::Duration;

/// How long an older device may leave a finger out of scans that should list it.
const OMITTED: Duration = Duration::from_millis(100);
/// How long a device that repeats still fingers may be silent about one.
const UNREPEATED: Duration = Duration::from_millis(250);
/// Other devices send nothing for a still finger. Only a silence longer than any hold means that it is gone.
const FORGOTTEN: Duration = Duration::from_secs(10);
/// Unchanged reports of a finger, in a row, that show a device to repeat still fingers.
const REPEATS_AS_PROOF: u8 = 10;

#[derive(Clone, Copy, Debug)]
struct History {
    mentioned: Duration,
    in_this_scan: bool,
    omitted: bool,
    repeats: u8,
}

#[derive(Debug, Default)]
pub(super) struct Roster {
    certified: bool,
    quirks: Quirks,
    repeating: bool,
    /// In the open scan.
    lifts: usize,
    /// Changed by each report, while `published` changes only when a scan is complete.
    entries: Vec<(Finger, History)>,
    published: Vec<Finger>,
}

impl Roster {
    pub fn new(certified: bool, quirks: Quirks) -> Self {
        Self { certified, quirks, repeating: certified, ..Self::default() }
    }

    pub fn fingers(&self) -> &[Finger] {
        &self.published
    }

    pub fn open_scan(&mut self) {
        self.lifts = 0;
        for (_, history) in &mut self.entries {
            history.in_this_scan = false;
        }
    }

    pub fn mention(&mut self, time: Duration, finger: Finger) {
        let fresh = History { mentioned: time, in_this_scan: true, omitted: false, repeats: 0 };
        let room = self.entries.len() < limits::FINGERS;
        match self.entries.iter_mut().find(|(known, _)| known.id == finger.id && finger.id.is_some()) {
            Some((_, history)) if history.in_this_scan && self.certified => {}
            Some((known, history)) => {
                let repeats = if *known == finger { history.repeats.saturating_add(1) } else { 0 };
                *known = finger;
                *history = History { repeats, ..fresh };
                self.repeating |= repeats >= REPEATS_AS_PROOF;
            }
            None => self.entries.extend(room.then_some((finger, fresh))),
        }
    }

    /// Padding often looks like the lift of a finger that the same scan has already shown to be down.
    pub fn lift(&mut self, id: Option<i32>) {
        self.lifts += 1;
        self.entries.retain(|(finger, history)| finger.id != id || id.is_none() || history.in_this_scan);
    }

    pub fn knows(&self, id: Option<i32>) -> bool {
        self.entries.iter().any(|(finger, _)| finger.id == id)
    }

    /// `listed` is the number of entries in a scan that should list every finger.
    pub fn close_scan(&mut self, time: Duration, listed: Option<usize>) {
        let lifted = listed.is_some() && (self.certified || self.quirks.omission_is_lift);
        let down = self.entries.iter().filter(|(finger, _)| !finger.stale).count() + self.lifts;
        self.entries.retain_mut(|(finger, history)| {
            let listed_without_it = if history.in_this_scan { None } else { listed };
            match listed_without_it {
                // Some devices count all their fingers but list only those that moved.
                Some(listed) if listed >= down && !history.omitted => history.mentioned = time,
                Some(_) => history.omitted = true,
                None => {}
            }
            finger.stale |= history.omitted && self.quirks.place_is_id;
            history.in_this_scan || finger.id.is_some() && !lifted
        });
        self.published.clear();
        self.published.extend(self.entries.iter().map(|&(finger, _)| finger));
    }

    fn stale_at(&self, (finger, history): &(Finger, History)) -> Option<Duration> {
        let patience = match (history.omitted, self.repeating) {
            (true, _) => OMITTED,
            (false, true) => UNREPEATED,
            (false, false) => FORGOTTEN,
        };
        (!finger.stale).then(|| history.mentioned.saturating_add(patience))
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.entries.iter().filter_map(|entry| self.stale_at(entry)).min()
    }

    pub fn expire(&mut self, now: Duration) {
        // A certified device's fingers go together, though the reports of their last scan came one by one.
        let now = if self.certified { now.saturating_add(OMITTED) } else { now };
        while let Some(index) = self.entries.iter().position(|entry| self.stale_at(entry).is_some_and(|due| due <= now))
        {
            let id = self.entries[index].0.id;
            self.entries[index].0.stale = true;
            for finger in self.published.iter_mut().filter(|finger| finger.id == id) {
                finger.stale = true;
            }
        }
        if self.certified {
            self.entries.retain(|(finger, _)| !finger.stale);
            self.published.retain(|finger| !finger.stale);
        }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.published.clear();
    }
}
