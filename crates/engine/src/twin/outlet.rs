//! The contacts as the desktop has them. Nothing else writes to the twin, so each that lands here ends here, once.

use super::encoder::{Overall, TwinEncoder};
use super::find;
use super::stand_in::StandIn;
use super::withdrawal::Recall;
use crate::Sink;
use crate::decode::Summary;
use crate::divert::Diversions;
use crate::map::Mapping;
use config::Becomes;
use libgesture::{SurfaceId, Thresholds};
use mtdev_compat::{Contact, ContactId, Event, Tool, code};
use std::time::Duration;

/// How long the agent may be silent about a cancel. After that the touches end as ordinary lifts.
pub const CANCEL_PATIENCE: Duration = Duration::from_secs(3);

/// A visible contact that has been taken back, and stands still until it may lift.
struct Parting {
    id: ContactId,
    how: Recall,
    until: Duration,
}

pub struct Outlet {
    surface: SurfaceId,
    encoder: TwinEncoder,
    visible: Vec<Contact>,
    overall: Overall,
    /// The time of the last frame that was written.
    time: Duration,
    parting: Vec<Parting>,
    /// With the summary that goes with it. It is shown beside the visible contacts.
    stand_in: Option<(Contact, Summary)>,
    /// Present once a contact has been diverted.
    diversions: Option<Box<Diversions>>,
    // These are kept only so that a frame allocates nothing.
    undiverted: Vec<Contact>,
    output: Vec<Event>,
}

impl Outlet {
    pub fn new(surface: SurfaceId, encoder: TwinEncoder) -> Self {
        Self {
            surface,
            encoder,
            visible: Vec::new(),
            overall: Overall::default(),
            time: Duration::ZERO,
            parting: Vec::new(),
            stand_in: None,
            diversions: None,
            undiverted: Vec::new(),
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

    pub fn divert(&mut self, id: ContactId, becomes: Becomes, mapping: &Mapping, thresholds: Thresholds) {
        let new = || Box::new(Diversions::new(self.surface, mapping, thresholds));
        self.diversions.get_or_insert_with(new).add(id, becomes, mapping, thresholds);
    }

    #[inline]
    pub fn is_diverted(&self, id: ContactId) -> bool {
        self.diversions.as_ref().is_some_and(|diversions| diversions.has(id))
    }

    /// Call it while no frame waits, with the contacts that are to come.
    #[inline]
    pub fn forget_diverted(&mut self, coming: &[Contact]) {
        if let Some(diversions) = &mut self.diversions {
            diversions.retain(|id| find(coming, id).or(find(&self.visible, id)).is_some());
        }
    }

    pub fn is_parting(&self, contact: &Contact) -> bool {
        self.parting.iter().any(|parting| parting.id == contact.id)
    }

    /// Until when a touchpad must not change at all, since a finger that came or went would make a tap.
    #[inline]
    pub fn frozen_until(&self) -> Option<Duration> {
        self.parting.iter().filter(|parting| parting.how == Recall::AfterTapTimeout).map(|parting| parting.until).max()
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
        contacts.extend(self.parting.iter().filter_map(|parting| find(&self.visible, parting.id)));
        if contacts.len() > self.encoder.slots() {
            self.await_cancel_until(time);
        }
        std::mem::swap(&mut self.visible, contacts);
        contacts.clear();
        self.overall = overall;
        self.write(time, other_events, sink)
    }

    #[inline]
    fn write(&mut self, time: Duration, other_events: &mut Vec<Event>, sink: &mut dyn Sink) -> bool {
        let overall = match self.parting[..] {
            [] => self.overall,
            _ => Overall { touching: true, is_whole: false, ..self.overall },
        };
        self.output.clear();
        if let Some((contact, summary)) = self.stand_in {
            self.visible.push(contact);
            self.encoder.write(
                &self.visible,
                Overall { touching: true, is_whole: false, summary, ..overall },
                &mut self.output,
            );
            self.visible.pop();
        } else if let Some(diversions) = &mut self.diversions {
            self.time = self.time.max(time);
            diversions.show(self.time, &self.visible, sink);
            self.undiverted.clear();
            self.undiverted.extend(self.visible.iter().filter(|contact| !diversions.has(contact.id)));
            self.encoder.write(&self.undiverted, overall, &mut self.output);
        } else {
            self.encoder.write(&self.visible, overall, &mut self.output);
        }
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

    pub fn show_stand_in(&mut self, stand_in: &StandIn, now: Duration, sink: &mut dyn Sink) {
        self.stand_in = stand_in.is_down().then(|| (stand_in.contact(), stand_in.summary()));
        self.write(now, &mut Vec::new(), sink);
    }

    /// The fingers without a position are gone from the next frame that is written. Returns whether there were any.
    pub fn drop_unplaced_fingers(&mut self) -> bool {
        std::mem::take(&mut self.overall.unplaced_fingers) > 0
    }

    /// The contacts lift at `until` at the latest.
    pub fn take_back(
        &mut self,
        is_taken: impl Fn(&Contact) -> bool,
        (how, until): (Recall, Duration),
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        self.cancel_diverted(&is_taken, now, sink);
        let before = self.parting.len();
        for contact in self.visible.iter_mut().filter(|contact| is_taken(contact)) {
            if self.parting.iter().all(|parting| parting.id != contact.id) {
                self.parting.push(Parting { id: contact.id, how, until });
                if how == Recall::AsPalm && self.encoder.has_palms() {
                    contact.set(code::ABS_MT_TOOL_TYPE, Tool::Palm as i32);
                }
            }
        }
        self.overall.is_whole = false;
        match how {
            Recall::OnRequest if self.parting.len() > before => sink.cancelling(now, true),
            Recall::AfterTapTimeout if self.frozen_until() > Some(now) => {}
            Recall::AsPalm => {
                self.write(now, &mut Vec::new(), sink);
                self.lift_parting(now, sink);
            }
            Recall::OnRequest | Recall::AfterTapTimeout | Recall::Never => self.lift_parting(now, sink),
        }
    }

    /// The compositor knows nothing of these, so they need not wait for it.
    fn cancel_diverted(&mut self, is_taken: impl Fn(&Contact) -> bool, now: Duration, sink: &mut dyn Sink) {
        let Some(diversions) = &mut self.diversions else { return };
        self.visible.retain(|contact| {
            let ends = diversions.has(contact.id) && is_taken(contact);
            if ends {
                diversions.cancel(contact.id, now, sink);
            }
            !ends
        });
        diversions.show(now.max(self.time), &self.visible, sink);
    }

    fn lift_parting(&mut self, now: Duration, sink: &mut dyn Sink) {
        let mut was_requested = false;
        for parting in self.parting.extract_if(.., |parting| parting.until <= now) {
            self.visible.retain(|contact| contact.id != parting.id);
            self.overall.is_whole = false;
            was_requested |= parting.how == Recall::OnRequest;
        }
        self.write(now, &mut Vec::new(), sink);
        if was_requested {
            sink.cancelling(now, false);
        }
    }

    pub fn await_cancel_until(&mut self, until: Duration) {
        for parting in self.parting.iter_mut().filter(|parting| parting.how == Recall::OnRequest) {
            parting.until = until;
        }
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let of_parting = self.parting.iter().map(|parting| parting.until).min();
        let Some(diversions) = &self.diversions else { return of_parting };
        crate::earlier(of_parting, diversions.deadline())
    }

    #[inline]
    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        if self.deadline().is_some_and(|due| due <= now) {
            self.diversions.iter_mut().for_each(|diversions| diversions.advance(now, sink));
            if !self.parting.is_empty() {
                self.lift_parting(now, sink);
            }
        }
    }

    pub fn lift_all(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.cancel_diverted(|_| true, now, sink);
        self.parting.clear();
        self.stand_in = None;
        self.show(now, (&mut Vec::new(), Overall::default()), &mut Vec::new(), sink);
    }
}
