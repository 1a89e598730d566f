//! The stage between decoding and everything else: contacts are moved by the device's `correction`, and the
//! `[[touch]]` rules say which of them gestures and the desktop get.
//!
//! While no contact is changed, the decoded frame itself goes on.

mod fate;
mod matrix;
mod waking;

pub use matrix::Correction;

use crate::map::Mapping;
use config::{Becomes, TouchRule, area};
use fate::Fate;
use libgesture::{Class, Mm};
use mtdev_compat::{Contact, ContactId, Frame};
use std::sync::Arc;
use std::time::Duration;
use waking::Waking;

/// A contact that stays within this distance lies still.
const TREMOR: Mm = Mm(3.0);

/// What the other stages have to be told.
#[derive(Clone)]
pub enum Outcome {
    /// A rule has decided on a contact.
    Ruled(Contact, Arc<TouchRule>),
    /// The desktop may have this contact, and has to give it up.
    Hidden(ContactId),
    Diverted(ContactId, Becomes),
    Woke,
}

#[derive(Default)]
pub struct Sieve {
    /// Those for this device, the present mode and the focused application.
    rules: Vec<Arc<TouchRule>>,
    correction: Option<Correction>,
    slop: [u32; 2],
    fates: Vec<Fate>,
    waking: Waking,
    /// Kept, because it is asked for several times a frame.
    deadline: Option<Duration>,
    outcomes: Vec<Outcome>,
    /// Whether the three lists stand in for the decoded frame.
    is_changed: bool,
    corrected: Vec<Contact>,
    for_gestures: Vec<Contact>,
    for_desktop: Vec<Contact>,
}

/// What a contact lands in.
pub struct Scene<'a> {
    pub mapping: &'a Mapping,
    pub is_dark: bool,
    /// Whether a contact was down before there were rules. It stays as it is.
    pub is_known: &'a dyn Fn(ContactId) -> bool,
}

impl Sieve {
    pub fn set_rules(&mut self, rules: impl Iterator<Item = Arc<TouchRule>>, mapping: &Mapping) {
        self.rules.clear();
        self.rules.extend(rules);
        self.slop = mapping.units_in(TREMOR);
    }

    pub fn set_correction(&mut self, correction: Option<Correction>) {
        self.correction = correction;
    }

    pub fn note_light(&mut self) {
        self.waking.note_light();
        self.renew_deadline();
    }

    #[inline]
    pub fn is_needed(&self) -> bool {
        !self.rules.is_empty() || self.correction.is_some() || !self.fates.is_empty() || self.is_changed
    }

    #[inline]
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    fn fate(&self, id: ContactId) -> Option<&Fate> {
        self.fates.iter().find(|fate| fate.landing.id == id)
    }

    pub fn rule_for(&self, id: ContactId) -> Option<&Arc<TouchRule>> {
        self.fate(id)?.rule()
    }

    pub fn was_palm(&self, id: ContactId) -> bool {
        self.fate(id).is_some_and(Fate::is_palm)
    }

    /// Every contact, in its corrected place.
    #[inline]
    pub fn corrected<'a>(&'a self, decoded: Frame<'a>) -> Frame<'a> {
        self.part(decoded, &self.corrected)
    }

    #[inline]
    pub fn for_gestures<'a>(&'a self, decoded: Frame<'a>) -> Frame<'a> {
        self.part(decoded, &self.for_gestures)
    }

    #[inline]
    pub fn for_desktop<'a>(&'a self, decoded: Frame<'a>) -> Frame<'a> {
        self.part(decoded, &self.for_desktop)
    }

    #[inline]
    fn part<'a>(&self, decoded: Frame<'a>, contacts: &'a [Contact]) -> Frame<'a> {
        if !self.is_changed {
            return decoded;
        }
        let mut frame = Frame::new(contacts);
        frame.touching &= decoded.touching || decoded.contacts.is_empty();
        frame.unplaced_fingers = if contacts.is_empty() { 0 } else { decoded.unplaced_fingers };
        frame
    }

    #[inline]
    pub fn next_outcome(&mut self) -> Option<Outcome> {
        (!self.outcomes.is_empty()).then(|| self.outcomes.remove(0))
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.deadline
    }

    fn renew_deadline(&mut self) {
        self.deadline = self.fates.iter().filter_map(Fate::deadline).chain(self.waking.deadline()).min();
    }

    /// Returns whether the frame has to be sifted again, because a contact's wait is over.
    pub fn advance(&mut self, now: Duration) -> bool {
        self.waking.advance(now);
        self.renew_deadline();
        self.fates.iter().filter_map(Fate::deadline).any(|due| due <= now)
    }

    /// Returns true if this has made the frame in which contacts that waited land, which the present one must follow.
    #[inline]
    pub fn sift(&mut self, now: Duration, decoded: Frame, scene: &Scene) -> bool {
        self.corrected.clear();
        self.corrected.extend_from_slice(decoded.contacts);
        if let Some(correction) = self.correction {
            self.corrected.iter_mut().for_each(|contact| correction.apply(contact));
        }
        self.update_known(now);
        for index in 0..self.corrected.len() {
            let contact = self.corrected[index];
            if !contact.is_hovering() && self.fate(contact.id).is_none() {
                self.land(contact, now, scene);
            }
        }
        self.renew_deadline();
        let owes_landing = self.fates.iter().any(|fate| fate.owes_landing);
        self.is_changed = self.correction.is_some()
            || owes_landing
            || self.fates.iter().any(|fate| fate.becomes() != Some(Becomes::Touch));
        if self.is_changed {
            self.sort_contacts();
        }
        owes_landing
    }

    #[inline]
    fn update_known(&mut self, now: Duration) {
        let was_waking = self.fates.iter().any(|fate| fate.is_waking);
        for index in 0..self.fates.len() {
            let fate = &mut self.fates[index];
            match self.corrected.iter().find(|contact| contact.id == fate.landing.id) {
                Some(contact) => fate.note_motion(contact, self.slop, now),
                None => fate.is_down = false,
            }
            if fate.becomes().is_none() {
                fate.decide(now);
                self.announce(index, now);
            }
        }
        self.fates.retain(|fate| fate.is_down || fate.owes_landing);
        if was_waking && !self.fates.iter().any(|fate| fate.is_waking) {
            self.waking.note_last_lift(now);
        }
    }

    #[cold]
    fn land(&mut self, contact: Contact, now: Duration, scene: &Scene) {
        let at = scene.mapping.place_of(&contact);
        let exists = |fate: &&Fate| fate.is_down && fate.becomes().is_none_or(Becomes::makes_gestures);
        // What has stuck must not use up the fingers, or the screen would be dead.
        let fingers = self.fates.iter().filter(exists).filter(|fate| !fate.may_have_stuck(now)).count();
        let with_stuck = self.fates.iter().filter(exists).count();
        let holds = |rule: &TouchRule, fingers: usize| {
            let is_dark = match rule.becomes {
                Becomes::Wake => scene.is_dark && self.waking.is_armed() || self.waking.swallows(now),
                _ => scene.is_dark,
            };
            area::contains(rule.area, scene.mapping.size(), at)
                && (rule.apps.is_empty() || scene.mapping.window().is_none_or(|window| window.contains(at)))
                && rule.beyond_fingers.is_none_or(|limit| fingers >= limit)
                && (is_dark || !rule.needs_dark_screen)
        };
        let rules = if (scene.is_known)(contact.id) { &[][..] } else { &self.rules };
        let fate = Fate::new(contact, rules.iter().filter(|rule| holds(rule, fingers)).cloned().collect(), now);
        let evaded = rules.iter().find(|rule| holds(rule, with_stuck)).filter(|rule| !holds(rule, fingers)).cloned();
        // The limit still holds, because the newcomer takes the place of those that lie still.
        if let Some(limit) = evaded.filter(|rule| !rule.becomes.reaches_desktop()) {
            self.restrict(limit.becomes, Some(&limit), |fate| fate.may_have_stuck(now));
        }
        self.fates.push(fate);
        self.announce(self.fates.len() - 1, now);
    }

    fn announce(&mut self, index: usize, now: Duration) {
        let fate = &mut self.fates[index];
        let Some(rule) = fate.rule().cloned() else { return };
        match rule.becomes {
            Becomes::Mouse | Becomes::Touchpad => self.outcomes.push(Outcome::Diverted(fate.landing.id, rule.becomes)),
            Becomes::Wake => {
                if !self.waking.swallows(now) {
                    self.waking.begin(now);
                    self.outcomes.push(Outcome::Woke);
                }
                fate.is_waking = self.waking.takes_fingers(now);
            }
            Becomes::Touch | Becomes::Nothing | Becomes::GestureOnly => {}
        }
        self.outcomes.push(Outcome::Ruled(fate.landing, rule));
    }

    fn restrict(&mut self, becomes: Becomes, rule: Option<&Arc<TouchRule>>, is_meant: impl Fn(&Fate) -> bool) {
        for fate in self.fates.iter_mut().filter(|fate| is_meant(fate)) {
            if fate.restrict(becomes, rule.cloned()) {
                self.outcomes.push(Outcome::Hidden(fate.landing.id));
                self.outcomes.extend(rule.map(|rule| Outcome::Ruled(fate.landing, rule.clone())));
            }
        }
    }

    fn sort_contacts(&mut self) {
        let (mut for_gestures, mut for_desktop) =
            (std::mem::take(&mut self.for_gestures), std::mem::take(&mut self.for_desktop));
        for_gestures.clear();
        for_desktop.clear();
        let owed = self.fates.iter().filter(|fate| fate.owes_landing).map(|fate| &fate.landing);
        let is_owed = |contact: &&Contact| self.fate(contact.id).is_some_and(|fate| fate.owes_landing);
        for contact in self.corrected.iter().filter(|contact| !is_owed(contact)).chain(owed) {
            let becomes = self.fate(contact.id).map_or(Some(Becomes::Touch), Fate::becomes);
            for_gestures.extend(becomes.is_some_and(Becomes::makes_gestures).then_some(contact));
            for_desktop.extend(becomes.is_some_and(Becomes::reaches_desktop).then_some(contact));
        }
        (self.for_gestures, self.for_desktop) = (for_gestures, for_desktop);
        self.fates.iter_mut().for_each(|fate| fate.owes_landing = false);
    }

    /// Applies the rules about classes, once recognition has told them.
    #[inline]
    pub fn apply_classes(&mut self, class_of: impl Fn(ContactId) -> Option<Class>) {
        for fate in &mut self.fates {
            if fate.apply_class(class_of(fate.landing.id)) {
                self.outcomes.push(Outcome::Hidden(fate.landing.id));
                self.outcomes.extend(fate.rule().map(|rule| Outcome::Ruled(fate.landing, rule.clone())));
            }
        }
        if !self.outcomes.is_empty() {
            self.is_changed = true;
            self.sort_contacts();
        }
    }

    /// Keeps all that is down from the desktop until it lifts.
    pub fn hide(&mut self, decoded: Frame, now: Duration) {
        for contact in decoded.contacts {
            if self.fate(contact.id).is_none() {
                self.fates.push(Fate::new(*contact, Vec::new(), now));
            }
        }
        self.restrict(Becomes::GestureOnly, None, |_| true);
    }
}
