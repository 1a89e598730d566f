//! A frame's touching contacts go to libgesture's detector, which classifies them and reports gestures to the stack.

use super::Device;
use crate::Sink;
use crate::route::Stack;
use libgesture::{Contact, Detector, Reason};
use mtdev_compat::Tool;
use std::time::Duration;

impl Device {
    #[inline]
    pub(super) fn recognise(&mut self, now: Duration, stack: &mut Stack) {
        let (decoded, readings, mapping) = (self.decoding.frame(), self.decoding.readings(), &self.mapping);
        let veto = self.vetoes.for_frame(now, decoded, readings, self.kind);
        let frame = self.sieve.for_gestures(decoded);
        let is_alone = frame.contacts.len() == 1 && frame.unplaced_fingers == 0;
        let in_millimetres = |contact: &mtdev_compat::Contact| {
            let mut touch = Contact::new(contact.id.0, mapping.place_of(contact));
            if mapping.size_tells_palms() {
                touch.size = mapping.contact_size(contact);
            }
            if mapping.pressure_tells_palms() {
                touch.pressure = mapping.pressure(contact, is_alone.then_some(readings.summary.pressure()));
            }
            touch.palm = !matches!(contact.tool(), Tool::Finger | Tool::Pen);
            touch
        };
        let touching = frame.contacts.iter().filter(|contact| frame.touching && !contact.is_hovering());
        let (router, reports) = stack.entrance();
        self.detector.push_for_router(now, touching.map(in_millimetres), frame.unplaced_fingers, veto, router, reports);
    }

    pub(crate) fn advance_recognition(&mut self, now: Duration, stack: &mut Stack, sink: &mut dyn Sink) {
        self.reasons_before.clear();
        self.reasons_before.extend(reasons(&self.detector));
        self.detector.recogniser().advance(now, stack.reports());
        if !reasons(&self.detector).eq(self.reasons_before.iter().copied()) {
            self.apply_classes(now, sink);
            sink.frame(now, self);
        }
    }
}

fn reasons(detector: &Detector) -> impl Iterator<Item = Option<Reason>> {
    detector.contacts().iter().map(|touch| detector.findings().reason_for(touch.id))
}
