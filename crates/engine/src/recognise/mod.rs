//! The fourth stage: a frame's touching contacts go to libgesture, which classifies them and reports gestures.

use crate::decode::Readings;
use crate::map::Mapping;
use libgesture::{
    Contact, Frame, HandId, Reason, Recogniser, Report, Router, Size, Strokes, Surface, Thresholds, Veto,
};
use mtdev_compat::Tool;
use std::sync::Arc;
use std::time::Duration;

pub struct Recognition {
    recogniser: Recogniser,
    /// The latest frame's contacts that touch, in millimetres.
    touching: Vec<Contact>,
    /// Kept only so that `advance` allocates nothing.
    reasons_before: Vec<Option<Reason>>,
}

impl Recognition {
    pub fn new(surface: Surface) -> Self {
        Self {
            recogniser: Recogniser::new(surface, Thresholds::default()),
            touching: Vec::new(),
            reasons_before: Vec::new(),
        }
    }

    #[inline]
    pub fn recogniser(&self) -> &Recogniser {
        &self.recogniser
    }

    #[inline]
    pub fn touching(&self) -> &[Contact] {
        &self.touching
    }

    /// Cancels the gestures under way, whose fingers would leap.
    pub fn set_size(&mut self, size: Size, reports: &mut Vec<Report>) {
        let mut surface = self.recogniser.surface();
        surface.size = size;
        self.recogniser.set_surface(surface, reports);
    }

    pub fn set_thresholds(&mut self, thresholds: Thresholds) {
        self.recogniser.set_thresholds(thresholds);
    }

    pub fn set_strokes(&mut self, strokes: Arc<Strokes>, loops: bool) {
        self.recogniser.set_strokes(strokes, loops);
    }

    pub fn set_tip_taps(&mut self, fingers: impl IntoIterator<Item = u8>) {
        self.recogniser.set_tip_taps(fingers);
    }

    pub fn set_most_fingers(&mut self, fingers: u8) {
        self.recogniser.set_most_fingers(fingers);
    }

    pub fn close_hand(&mut self, hand: HandId) {
        self.recogniser.close_hand(hand);
    }

    pub fn cancel(&mut self, reports: &mut Vec<Report>) {
        self.recogniser.cancel(reports);
    }

    #[inline]
    pub fn push(
        &mut self,
        now: Duration,
        (frame, readings): (mtdev_compat::Frame, Readings),
        mapping: &Mapping,
        veto: Option<Veto>,
        (router, reports): (&mut Router, &mut Vec<Report>),
    ) {
        let alone = frame.contacts.len() == 1 && frame.unplaced_fingers == 0;
        self.touching.clear();
        for contact in frame.contacts.iter().filter(|contact| frame.touching && !contact.is_hovering()) {
            let mut touch = Contact::new(contact.id.0, mapping.place_of(contact));
            if mapping.size_tells_palms() {
                touch.size = mapping.contact_size(contact);
            }
            if mapping.pressure_tells_palms() {
                touch.pressure = mapping.pressure(contact, alone.then_some(readings.summary.pressure()));
            }
            touch.palm = !matches!(contact.tool(), Tool::Finger | Tool::Pen);
            if self.recogniser.reason_for(touch.id).is_none() {
                touch.zone = router.zone_at(self.recogniser.surface().id, touch.position);
            }
            self.touching.push(touch);
        }
        let mut touches = Frame::new(now, &self.touching);
        (touches.unplaced_fingers, touches.veto) = (frame.unplaced_fingers, veto);
        self.recogniser.push(touches, reports);
    }

    /// Returns whether the time has changed a contact's class.
    pub fn advance(&mut self, now: Duration, reports: &mut Vec<Report>) -> bool {
        self.reasons_before.clear();
        self.reasons_before.extend(self.touching.iter().map(|touch| self.recogniser.reason_for(touch.id)));
        self.recogniser.advance(now, reports);
        !self.touching.iter().map(|touch| self.recogniser.reason_for(touch.id)).eq(self.reasons_before.iter().copied())
    }
}
