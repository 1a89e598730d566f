//! What becomes of one contact.

use config::{Becomes, TouchRule};
use libgesture::Class;
use mtdev_compat::Contact;
use std::sync::Arc;
use std::time::Duration;

/// A contact that has not moved for this long may have stuck.
const LONG_STILL: Duration = Duration::from_secs(3);

pub struct Fate {
    /// As it landed.
    pub landing: Contact,
    landed: Duration,
    /// The rules that may yet decide, in their order.
    candidates: Vec<Arc<TouchRule>>,
    /// `None` while the contact waits to show how long it stays.
    becomes: Option<Becomes>,
    rule: Option<Arc<TouchRule>>,
    class: Option<Class>,
    /// It has waited, so its landing is yet to be shown.
    pub owes_landing: bool,
    pub is_down: bool,
    /// It is of the hand that has woken the screen.
    pub is_waking: bool,
    /// Where it has been since when.
    resting_place: (Contact, Duration),
}

impl Fate {
    /// The `candidates` are the rules whose conditions hold, as far as the landing tells.
    pub fn new(landing: Contact, candidates: Vec<Arc<TouchRule>>, now: Duration) -> Self {
        let mut fate = Self {
            landing,
            landed: now,
            candidates,
            becomes: None,
            rule: None,
            class: None,
            owes_landing: false,
            is_down: true,
            is_waking: false,
            resting_place: (landing, now),
        };
        fate.decide(now);
        fate.owes_landing = false;
        fate
    }

    #[inline]
    pub fn becomes(&self) -> Option<Becomes> {
        self.becomes
    }

    pub fn rule(&self) -> Option<&Arc<TouchRule>> {
        self.rule.as_ref()
    }

    pub fn is_palm(&self) -> bool {
        self.class == Some(Class::Palm)
    }

    /// When it has stayed too long for the rule that it waits for.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let waited_for = || self.candidates.iter().find_map(|rule| rule.shorter_than);
        self.becomes.is_none().then(waited_for)?.map(|limit| self.landed.saturating_add(limit))
    }

    /// Rules about classes are passed over until the class is known, so that no finger waits for them.
    pub fn decide(&mut self, now: Duration) {
        let age = now.saturating_sub(self.landed);
        self.candidates.retain(|rule| rule.shorter_than.is_none_or(|limit| age < limit));
        let first = self.candidates.iter().position(|rule| rule.classes.is_empty());
        let rule = first.map(|index| self.candidates[index].clone());
        if self.is_down && rule.as_ref().is_some_and(|rule| rule.shorter_than.is_some()) {
            return;
        }
        self.candidates.truncate(first.unwrap_or(usize::MAX));
        self.becomes = Some(rule.as_ref().map_or(Becomes::Touch, |rule| rule.becomes));
        (self.rule, self.owes_landing) = (rule, true);
    }

    /// Returns whether the desktop has to give the contact up.
    #[inline]
    pub fn apply_class(&mut self, class: Option<Class>) -> bool {
        let Some(class) = class.filter(|&class| self.class != Some(class)) else { return false };
        self.class = Some(class);
        let Some(rule) = self.candidates.iter().find(|rule| rule.classes.contains(&class)).cloned() else {
            return false;
        };
        self.candidates.clear();
        !rule.becomes.reaches_desktop() && self.restrict(rule.becomes, Some(rule))
    }

    /// Returns whether the desktop has to give the contact up.
    pub fn restrict(&mut self, becomes: Becomes, rule: Option<Arc<TouchRule>>) -> bool {
        let Some(before) = self.becomes.filter(|before| before.makes_gestures()) else { return false };
        (self.becomes, self.rule) = (Some(becomes), rule);
        before.reaches_desktop()
    }

    /// `slop` is in the device's units along X and Y.
    #[inline]
    pub fn note_motion(&mut self, contact: &Contact, slop: [u32; 2], now: Duration) {
        let (at, before) = (contact.position(), self.resting_place.0.position());
        if at.x.abs_diff(before.x) > slop[0] || at.y.abs_diff(before.y) > slop[1] {
            self.resting_place = (*contact, now);
        }
    }

    pub fn may_have_stuck(&self, now: Duration) -> bool {
        now.saturating_sub(self.resting_place.1) >= LONG_STILL
    }
}
