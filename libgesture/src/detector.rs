//! The plain way from contacts to gestures.

use crate::{Contact, Event, Frame, Recogniser, Report, Router, Surface, TentativeBuffer, Thresholds, Veto};
use std::time::Duration;

/// Gives the gestures that were really made, each from its start.
///
/// A [`Router`] also needs every reading that is tried and dropped, and gets those by
/// [`push_for_router`](Self::push_for_router).
#[derive(Debug)]
pub struct Detector {
    recogniser: Recogniser,
    buffer: TentativeBuffer,
    contacts: Vec<Contact>,
    reports: Vec<Report>,
    events: Vec<Event>,
}

impl Detector {
    /// With the usual thresholds, for a surface on which nothing is down.
    pub fn new(surface: Surface) -> Self {
        Self {
            recogniser: Recogniser::new(surface, Thresholds::default()),
            buffer: TentativeBuffer::default(),
            contacts: Vec::new(),
            reports: Vec::new(),
            events: Vec::new(),
        }
    }

    /// For its thresholds, strokes and tip-taps.
    pub fn recogniser(&mut self) -> &mut Recogniser {
        &mut self.recogniser
    }

    /// The same, for asking what it makes of each contact.
    #[inline]
    pub fn findings(&self) -> &Recogniser {
        &self.recogniser
    }

    /// Those of the latest frame.
    #[inline]
    pub fn contacts(&self) -> &[Contact] {
        &self.contacts
    }

    /// Takes a frame as [`push`](Self::push) does, and appends all reports on it. A contact that lands gets its zone.
    #[inline]
    pub fn push_for_router(
        &mut self,
        time: Duration,
        contacts: impl IntoIterator<Item = Contact>,
        unplaced_fingers: u8,
        veto: Option<Veto>,
        router: &mut Router,
        reports: &mut Vec<Report>,
    ) {
        self.contacts.clear();
        for mut contact in contacts {
            if self.recogniser.reason_for(contact.id).is_none() {
                contact.zone = router.zone_at(self.recogniser.surface().id, contact.position);
            }
            self.contacts.push(contact);
        }
        self.recogniser.push(Frame { unplaced_fingers, veto, ..Frame::new(time, &self.contacts) }, reports);
    }

    /// Takes all that is on the surface now, and the number of further fingers that the device only counts.
    pub fn push(
        &mut self,
        time: Duration,
        contacts: impl IntoIterator<Item = Contact>,
        unplaced_fingers: u8,
    ) -> &[Event] {
        self.contacts.clear();
        self.contacts.extend(contacts);
        self.recogniser.push(Frame { unplaced_fingers, ..Frame::new(time, &self.contacts) }, &mut self.reports);
        self.confirmed()
    }

    /// When to call [`advance`](Self::advance) if no frame comes first. Taps, holds and lifts are known only then.
    pub fn deadline(&self) -> Option<Duration> {
        self.recogniser.deadline()
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Duration) -> &[Event] {
        self.recogniser.advance(now, &mut self.reports);
        self.confirmed()
    }

    /// Cancels every gesture, as when the device's events have been lost.
    pub fn cancel(&mut self) -> &[Event] {
        self.recogniser.cancel(&mut self.reports);
        self.confirmed()
    }

    fn confirmed(&mut self) -> &[Event] {
        self.events.clear();
        for event in self.reports.iter().filter_map(Report::gesture) {
            self.buffer.push(event, |event| self.events.push(*event));
        }
        self.reports.clear();
        &self.events
    }
}
