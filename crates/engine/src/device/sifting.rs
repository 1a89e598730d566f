//! What `[[touch]]` rules and a `correction` add to a frame's way through a device.

use super::Device;
use crate::correct::{Outcome, Scene};
use crate::twin::{Note, TwinInput};
use crate::{FIRST_SEAT, Injection, Sink, VirtualInput};
use config::keys::KeyCode;
use config::{Becomes, TouchRule};
use libgesture::{Contact, Reason};
use mtdev_compat::{ContactId, Tool};
use std::sync::Arc;
use std::time::Duration;

impl Device {
    /// Whether the rule could hold here, in some mode and application.
    pub fn is_reached_by(&self, rule: &TouchRule) -> bool {
        // The user and the virtual devices are the first seat's.
        let needs_first_seat = rule.from_user || rule.becomes.uses_pointer() || rule.becomes == Becomes::Wake;
        rule.is_for_device(self.name(), self.kind)
            && !self.settings.ignore
            && (self.place.seat == FIRST_SEAT || !needs_first_seat)
    }

    /// Those that are in force. A device that is off or suspended has none.
    pub(crate) fn set_touch_rules<'a>(&mut self, rules: impl Iterator<Item = &'a Arc<TouchRule>>) {
        let own: Vec<_> =
            rules.filter(|rule| !self.vetoes.has_standing() && self.is_reached_by(rule)).cloned().collect();
        self.sieve.set_rules(own.into_iter(), &self.mapping);
    }

    /// Returns true if the sieve has made a frame that comes before the decoded one.
    pub(super) fn sift(&mut self, now: Duration, sink: &mut dyn Sink) -> bool {
        let is_known = |id: ContactId| self.detector.findings().reason_for(id.0).is_some();
        let scene = Scene { mapping: &self.mapping, is_dark: self.vetoes.is_dark, is_known: &is_known };
        let is_behind = self.sieve.sift(now, self.decoding.frame(), &scene);
        self.pass_on_outcomes(now, sink);
        is_behind
    }

    /// The way out sees every contact, whatever has become of it.
    #[inline]
    pub(super) fn update_escape(&mut self, now: Duration) {
        self.all_touching.clear();
        if self.sieve.is_changed() {
            let frame = self.sieve.corrected(self.decoding.frame());
            for contact in frame.contacts.iter().filter(|contact| frame.touching && !contact.is_hovering()) {
                let mut touch = Contact::new(contact.id.0, self.mapping.place_of(contact));
                let is_large = self.mapping.contact_size(contact) >= self.settings.thresholds.palm;
                touch.palm = contact.tool() == Tool::Palm || is_large && self.mapping.size_tells_palms();
                self.all_touching.push(touch);
            }
        }
        let touching = if self.sieve.is_changed() { &self.all_touching } else { self.detector.contacts() };
        self.escape.update(now, touching, self.mapping.size(), self.single_touch);
    }

    #[inline]
    pub(super) fn apply_classes(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.sieve.apply_classes(|id| self.detector.findings().reason_for(id.0).map(Reason::class));
        self.pass_on_outcomes(now, sink);
    }

    #[inline]
    fn pass_on_outcomes(&mut self, now: Duration, sink: &mut dyn Sink) {
        self.note_for_twin(Note::Altered(self.sieve.is_changed()), now);
        while let Some(outcome) = self.sieve.next_outcome() {
            match outcome {
                Outcome::Ruled(contact, rule) => {
                    sink.ruled(now, self, (contact.id.0, self.mapping.place_of(&contact)), &rule)
                }
                Outcome::Hidden(id) => self.tell_twin(TwinInput::Hidden(id), now, sink),
                Outcome::Diverted(id, becomes) => {
                    if let Some(twin) = &mut self.twin {
                        twin.note(Note::Diverted(id, becomes, &self.mapping, &self.settings.thresholds), now);
                    }
                }
                Outcome::Woke => {
                    for is_down in [true, false] {
                        sink.inject(now, VirtualInput::Keyboard, Injection::Key(KeyCode::KEY_WAKEUP, is_down));
                    }
                }
            }
        }
    }
}
