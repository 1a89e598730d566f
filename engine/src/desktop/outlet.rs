//! The contacts as the desktop has them. Nothing else writes to the twin, so each that lands here ends here, once.

use super::find;
use super::terms::Recall;
use super::twin::{Overall, Twin};
use crate::Sink;
use libgesture::SurfaceId;
use mtdev_compat::{Capabilities, Contact, ContactId, Event, Tool, code};
use std::time::Duration;

/// How long a desktop may take to cancel touches on request. After that they end as ordinary lifts.
pub const CANCEL_PATIENCE: Duration = Duration::from_secs(1);

pub struct Outlet {
    surface: SurfaceId,
    twin: Twin,
    visible: Vec<Contact>,
    overall: Overall,
    /// The time of the last frame that was written.
    time: Duration,
    /// The visible contacts that stand still until the desktop has cancelled them, or at most until this time.
    parting: Vec<(ContactId, Duration)>,
    /// Kept only so that a frame allocates nothing.
    output: Vec<Event>,
}

impl Outlet {
    pub fn new(surface: SurfaceId, twin: &Capabilities) -> Self {
        Self {
            surface,
            twin: Twin::new(twin),
            visible: Vec::new(),
            overall: Overall::default(),
            time: Duration::ZERO,
            parting: Vec::new(),
            output: Vec::new(),
        }
    }

    #[inline]
    pub fn visible(&self) -> &[Contact] {
        &self.visible
    }

    #[inline]
    pub fn overall(&self) -> Overall {
        self.overall
    }

    pub fn is_parting(&self, contact: &Contact) -> bool {
        self.parting.iter().any(|&(id, _)| id == contact.id)
    }

    /// Shows these contacts beside the parting ones, and empties both lists. Returns whether the desktop had news.
    #[inline]
    pub fn show(
        &mut self,
        time: Duration,
        (contacts, overall): (&mut Vec<Contact>, Overall),
        other_events: &mut Vec<Event>,
        sink: &mut dyn Sink,
    ) -> bool {
        contacts.retain(|contact| !self.is_parting(contact));
        contacts.extend(self.parting.iter().filter_map(|&(id, _)| find(&self.visible, id)));
        std::mem::swap(&mut self.visible, contacts);
        contacts.clear();
        self.overall = overall;
        self.write(time, other_events, sink)
    }

    #[inline]
    fn write(&mut self, time: Duration, other_events: &mut Vec<Event>, sink: &mut dyn Sink) -> bool {
        let overall = Overall { touching: self.overall.touching || !self.parting.is_empty(), ..self.overall };
        self.output.clear();
        self.twin.write(&self.visible, overall, &mut self.output);
        // The device's own clock, alone, would only tell the desktop about frames that it did not get.
        let has_news = !self.output.is_empty() || other_events.iter().any(|event| event.kind != code::EV_MSC);
        self.output.append(other_events);
        if has_news {
            self.output.push(Event::SYN_REPORT);
            self.time = self.time.max(time);
            sink.twin(self.time, self.surface, &self.output);
        }
        has_news
    }

    /// The fingers without a position are gone from the next frame that is written.
    pub fn drop_unplaced_fingers(&mut self) {
        self.overall.unplaced_fingers = 0;
    }

    pub fn take_back(&mut self, is_taken: impl Fn(&Contact) -> bool, how: Recall, now: Duration, sink: &mut dyn Sink) {
        let before = self.parting.len();
        let until = if how == Recall::OnRequest { now.saturating_add(CANCEL_PATIENCE) } else { now };
        for contact in self.visible.iter_mut().filter(|contact| is_taken(contact)) {
            if self.parting.iter().all(|&(id, _)| id != contact.id) {
                self.parting.push((contact.id, until));
                if how == Recall::AsPalm && self.twin.has_palms() {
                    contact.set(code::ABS_MT_TOOL_TYPE, Tool::Palm as i32);
                }
            }
        }
        match how {
            Recall::OnRequest if self.parting.len() > before => return sink.cancelling(now, true),
            Recall::AsPalm => _ = self.write(now, &mut Vec::new(), sink),
            Recall::OnRequest | Recall::Never => {}
        }
        self.lift_parting(now, sink);
    }

    fn lift_parting(&mut self, now: Duration, sink: &mut dyn Sink) {
        for (id, _) in self.parting.extract_if(.., |&mut (_, until)| until <= now) {
            self.visible.retain(|contact| contact.id != id);
        }
        self.write(now, &mut Vec::new(), sink);
    }

    pub fn stop_awaiting_cancel(&mut self) {
        self.parting.iter_mut().for_each(|(_, until)| *until = Duration::ZERO);
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.parting.iter().map(|&(_, until)| until).min()
    }

    #[inline]
    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        if self.deadline().is_some_and(|due| due <= now) {
            self.lift_parting(now, sink);
            sink.cancelling(now, false);
        }
    }

    pub fn lift_all(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.parting.clear();
        self.show(now, (&mut Vec::new(), Overall::default()), &mut Vec::new(), sink);
    }
}
