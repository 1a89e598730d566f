//! A touchpad's button.

use super::Device;
use crate::twin::Note;
use libgesture::{Class, Point, Reason, Vector};
use mtdev_compat::{Contact, DeviceKind};
use std::time::Duration;

const LEFT_BUTTON: u8 = 1;

#[derive(Clone, Copy)]
pub struct Click {
    pub fingers: u8,
    pub at: Point,
}

impl Device {
    /// The press that the decoded frame begins, if there is one and fingers make it.
    #[inline]
    pub(crate) fn take_new_click(&mut self) -> Option<Click> {
        let is_clicked = self.decoding.readings().buttons & LEFT_BUTTON != 0;
        let was_clicked = std::mem::replace(&mut self.was_clicked, is_clicked);
        let counts = is_clicked && !was_clicked && self.kind == DeviceKind::Touchpad && !self.vetoes.has_standing();
        counts.then(|| self.click())?
    }

    #[cold]
    fn click(&self) -> Option<Click> {
        let frame = self.decoding.frame();
        let places_without = |left_out: &[Class]| -> Vec<_> {
            let counts = |contact: &&Contact| {
                let is_left_out =
                    self.reason_for(contact).map(Reason::class).is_some_and(|its| left_out.contains(&its));
                let is_dead = self.rule_for(contact).is_some_and(|rule| !rule.becomes.makes_gestures());
                !contact.is_hovering() && !is_left_out && !is_dead
            };
            frame.contacts.iter().filter(counts).map(|contact| self.mapping.place_of(contact)).collect()
        };
        // A thumb that rests counts only when it clicks alone.
        let fingers = places_without(&[Class::Palm, Class::Stuck, Class::RestingThumb]);
        let places = if fingers.is_empty() { places_without(&[Class::Palm]) } else { fingers };
        let first = *places.first()?;
        let offsets = places.iter().fold(Vector::default(), |sum, &place| sum + (place - first));
        Some(Click {
            fingers: u8::try_from(places.len()).ok()?.saturating_add(frame.unplaced_fingers),
            at: first + offsets * (places.len() as f32).recip(),
        })
    }

    /// Without the button its fingers would make a tap, so the desktop loses them too.
    pub(crate) fn hide_click(&mut self, now: Duration) {
        self.note_for_twin(Note::ClickTaken, now);
        self.sieve.hide(self.decoding.frame(), now);
    }
}
