//! Says what each contact is, and why. Nothing else decides what counts as a finger.
//!
//! `track` keeps each contact's history, `departed` that of those just gone, and `matching` finds which is which.
//! `palm`, `resting`, `stale` and `ghost` each hold the rules for their classes, and `tip_tap` an exception. `wild`,
//! `size` and `pressure` say how far the device is believed. This file applies them: as a contact lands, in every
//! frame, and as time passes.

mod class;
mod corners;
mod departed;
mod ghost;
mod matching;
mod palm;
mod pressure;
mod resting;
mod size;
mod stale;
mod tip_tap;
mod track;
mod wild;

pub use class::{Class, Reason, Veto};
pub(crate) use track::{MOVING_IN_TIME, SECOND_FRAME, Track};

use crate::{Contact, Frame, Surface, Thresholds};
use departed::Departed;
use ghost::Headcount;
use matching::Change;
use pressure::PressureScale;
use size::SizeRecord;
use std::time::Duration;

/// No surface is this large, and the bound keeps every square finite.
const FARTHEST_MM: f32 = 1e6;

/// What every rule needs to know besides the contacts.
pub(crate) struct Scene<'a> {
    pub now: Duration,
    pub surface: &'a Surface,
    pub thresholds: &'a Thresholds,
    /// The numbers of fingers whose tip-taps are wanted.
    pub tip_taps: &'a [u8],
}

impl Scene<'_> {
    fn may_be_one_hand(&self, one: &Track, other: &Track) -> bool {
        !self.surface.direct || one.is_near(other, self.thresholds.hand_span)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Classifier {
    tracks: Vec<Track>,
    /// The tracks of the frame before, while contacts come or go.
    earlier: Vec<Track>,
    next_serial: u32,
    departed: Departed,
    pressure_scale: PressureScale,
    size_record: SizeRecord,
    /// Room for a frame's contacts without a wild step.
    believed: Vec<Contact>,
    headcount: Headcount,
    /// As the device counts them.
    unplaced: u8,
    /// Those of them that are thumbs or palms, whose slots the device has given to fingers.
    unplaced_resting: u8,
    last_frame: Duration,
    last_lift: Duration,
    deadline: Option<Duration>,
}

impl Classifier {
    #[inline]
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The fingers that count but have no position.
    #[inline]
    pub fn unplaced_fingers(&self) -> u8 {
        if self.tracks.is_empty() { 0 } else { self.headcount.unplaced() }
    }

    /// When a class may change without a frame.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.deadline
    }

    #[inline]
    pub fn push(&mut self, frame: Frame<'_>, scene: &Scene) {
        let mut both_corners = None;
        let (contacts, unplaced) = match scene.surface.bounding_box_only {
            true => corners::untangle(frame, &self.tracks, &mut both_corners, scene),
            false => (frame.contacts, frame.unplaced_fingers),
        };
        let seconds = scene.now.saturating_sub(std::mem::replace(&mut self.last_frame, scene.now)).as_secs_f32();
        let mut believed = std::mem::take(&mut self.believed);
        let contacts = match unplaced == self.unplaced && !scene.surface.bounding_box_only {
            true => wild::tame(contacts, &mut self.tracks, &mut believed, (seconds, scene)),
            false => contacts,
        };
        let goes_on = |(track, contact): (&Track, &Contact)| {
            track.id == contact.id
                && has_sane_position(contact)
                && !track.would_leap(contact.position, seconds)
                && SizeRecord::due(track, scene).is_none()
        };
        let steady = (self.tracks.len(), self.unplaced) == (contacts.len(), unplaced)
            && self.tracks.iter().zip(contacts).all(goes_on);
        self.pressure_scale.note(contacts);
        let too_heavy = self.pressure_scale.palm(scene);
        if steady {
            for (track, contact) in self.tracks.iter_mut().zip(contacts) {
                track.step(contact.position, false, scene.now);
                palm::measure(track, contact, too_heavy);
                self.size_record.measure(track, contact, scene);
            }
        } else {
            self.match_contacts(contacts, unplaced, seconds, scene);
            for (track, contact) in
                self.tracks.iter_mut().zip(contacts.iter().filter(|contact| has_sane_position(contact)))
            {
                palm::measure(track, contact, too_heavy);
                self.size_record.measure(track, contact, scene);
            }
            self.classify_by_size(scene);
            self.classify_arrivals(scene);
        }
        self.believed = believed;
        if let Some(veto) = frame.veto {
            self.veto(veto);
        }
        // Fingers that are all on their way are the common case, and no rule below can apply to them.
        let under_way = |track: &Track| {
            track.is_finger() && track.has_gone(scene.thresholds.slop) && SizeRecord::due(track, scene).is_none()
        };
        if !steady || self.deadline.is_some() || !self.tracks.iter().all(under_way) {
            self.classify_motion(seconds, scene);
            self.classify_by_time(scene);
        }
    }

    /// Lets time pass without a frame.
    pub fn advance(&mut self, scene: &Scene) {
        for track in &mut self.tracks {
            track.previous = Some(track.position);
        }
        self.classify_by_time(scene);
    }

    /// No contact that is down now counts any more.
    pub fn veto(&mut self, veto: Veto) {
        for track in &mut self.tracks {
            if !track.reason.is_final() || track.reason == Reason::Vetoed(Veto::Cancelled) {
                track.reason = Reason::Vetoed(veto);
            }
        }
    }

    /// These contacts' gesture is over.
    pub fn spend(&mut self, is_spent: impl Fn(&Track) -> bool) {
        for track in self.tracks.iter_mut().filter(|track| is_spent(track)) {
            track.is_spent = true;
        }
    }

    /// These contacts have anchored a tip-tap, so they are not stuck, however still they lie.
    pub fn stir(&mut self, is_anchor: impl Fn(&Track) -> bool, now: Duration) {
        for track in self.tracks.iter_mut().filter(|track| is_anchor(track)) {
            track.stir(now);
        }
    }

    /// Carries the tracks over to a frame in which contacts have come, gone, leapt or changed their order.
    fn match_contacts(&mut self, contacts: &[Contact], unplaced: u8, seconds: f32, scene: &Scene) {
        std::mem::swap(&mut self.tracks, &mut self.earlier);
        let count_before = self.earlier.len() + usize::from(std::mem::replace(&mut self.unplaced, unplaced));
        let count = contacts.len() + usize::from(unplaced);
        let change = Change {
            earlier: &self.earlier,
            contacts,
            departed: &self.departed,
            recounted: count != count_before,
            seconds,
            scene,
        };
        self.tracks.clear();
        for contact in contacts.iter().filter(|contact| has_sane_position(contact)) {
            let mut track = change.continued(contact, &self.tracks).unwrap_or_else(|| {
                self.next_serial = self.next_serial.wrapping_add(1);
                Track::new(self.next_serial, contact, scene.now)
            });
            track.solitary &= count == 1;
            self.tracks.push(track);
        }
        for gone in self.earlier.iter().filter(|track| self.tracks.iter().all(|now| now.serial != track.serial)) {
            self.pressure_scale.learn_from(gone, scene);
            self.size_record.learn_from(gone, scene);
            let lost_its_id = contacts.iter().any(|contact| contact.id == gone.id);
            let mut departing = *gone;
            if lost_its_id && gone.is_finger() && resting::has_lain_on_pad(gone, scene) {
                departing.reason = Reason::RestedBeforeFingers;
            }
            self.departed.add(departing, scene.now);
            if gone.is_finger() {
                self.last_lift = scene.now;
            } else if count >= count_before {
                self.unplaced_resting = self.unplaced_resting.saturating_add(1);
            }
        }
    }

    fn classify_arrivals(&mut self, scene: &Scene) {
        for index in 0..self.tracks.len() {
            let mut new = self.tracks[index];
            if new.arriving && new.is_finger() {
                new.reason = self.first_impression(&mut new, scene).unwrap_or(Reason::Ordinary);
                new.may_tip_tap =
                    new.is_finger() && self.unplaced == 0 && tip_tap::begins_with(&new, &self.tracks, scene);
                self.unplaced_resting = self.unplaced_resting.saturating_sub((!new.is_finger()).into());
                self.tracks[index] = new;
            }
        }
        self.unplaced_resting = self.unplaced_resting.min(self.unplaced);
        self.reclassify(
            |track, all| resting::lands_with_fingers(track, all, scene).then_some(Reason::Ordinary),
            |track, reason| (track.reason, track.arriving) = (reason, true),
        );
        if self.tracks.iter().any(|track| track.arriving && track.is_finger() && !track.may_tip_tap) {
            self.reclassify(|track, all| stale::when_fingers_land(track, all, scene), Track::set_aside);
            self.reclassify(
                |track, all| palm::is_piece_of_heel(track, all, scene).then_some(Reason::Fragment),
                Track::set_aside,
            );
        }
    }

    /// What speaks against a contact as it lands.
    fn first_impression(&self, new: &mut Track, scene: &Scene) -> Option<Reason> {
        let before = self.departed.latest_at(new.position, scene.now);
        if let Some(before) = before {
            let thresholds = scene.thresholds;
            let pause = scene.now.saturating_sub(before.time);
            if before.track.reason.is_final()
                && before.is_dropout(scene)
                && before.track.reason != Reason::Vetoed(Veto::Cancelled)
            {
                return Some(before.track.reason);
            }
            // Optical screens lose a moving finger every few millimetres.
            let travel = if scene.surface.direct { thresholds.drag } else { thresholds.swipe };
            new.proven = before.track.is_finger()
                && pause <= thresholds.landing
                && (before.track.proven || before.track.has_gone(travel));
            new.flickers = palm::flickers_after(before, new, scene);
            if before.is_dropout(scene) {
                new.resume(&before.track);
            }
            new.follows_tap = before.track.is_finger()
                && before.time.saturating_sub(before.track.landed) < thresholds.tap
                && (thresholds.dropout..=thresholds.double_tap).contains(&pause);
        }
        let rested_here = before
            .map(|before| before.track.reason)
            .filter(|reason| matches!(reason.class(), Class::RestingThumb | Class::Grip | Class::Stuck));
        (palm::is_fragment(new, before, &self.tracks, self.unplaced, scene).then_some(Reason::Fragment))
            .or(palm::by_flicker(new, scene))
            .or(palm::is_on_rim(new, scene).then_some(Reason::OnRim))
            .or(rested_here)
            .or_else(|| resting::beside_busy_fingers(new, &self.tracks, scene))
    }

    fn classify_motion(&mut self, seconds: f32, scene: &Scene) {
        let may_join = |track: &Track| track.reason.may_join_in();
        for track in self.tracks.iter_mut().filter(|track| may_join(track)) {
            resting::drift(track, seconds, scene);
        }
        self.reclassify(
            |track, all| (may_join(track) && resting::joins_in(track, all, scene)).then_some(Reason::JoinedIn),
            Track::rejoin,
        );
        let unplaced = self.unplaced_fingers();
        self.reclassify(|track, all| resting::left_behind(track, all, unplaced, scene), Track::set_aside);
    }

    fn classify_by_size(&mut self, scene: &Scene) {
        let is_due = |track: &&mut Track| SizeRecord::due(track, scene).is_some_and(|due| due <= scene.now);
        for track in self.tracks.iter_mut().filter(is_due) {
            track.was_large = true;
            if !track.reason.is_final() {
                track.reason = Reason::TooLarge;
            }
        }
    }

    fn classify_by_time(&mut self, scene: &Scene) {
        self.classify_by_size(scene);
        self.reclassify(|track, all| ghost::verdict(track, all, scene), |track, reason| track.reason = reason);
        let last_lift = self.last_lift;
        let rest_due = |track: &Track, all: &[Track]| resting::due(track, all, last_lift, scene);
        self.reclassify(
            |track, all| rest_due(track, all).filter(|&(due, _)| due <= scene.now).map(|(_, reason)| reason),
            Track::set_aside,
        );
        self.headcount.count(&mut self.tracks, self.unplaced - self.unplaced_resting, scene);
        for track in &mut self.tracks {
            track.arriving = false;
        }
        let due = |track| ghost::due(track, &self.tracks, scene).or_else(|| Some(rest_due(track, &self.tracks)?.0));
        let by_size = self.tracks.iter().filter_map(|track| SizeRecord::due(track, scene));
        self.deadline = self.tracks.iter().filter_map(due).chain(by_size).chain(self.headcount.deadline()).min();
    }

    /// Judges every track as they all were before, so that their order does not matter.
    #[inline]
    fn reclassify(&mut self, rule: impl Fn(&Track, &[Track]) -> Option<Reason>, apply: impl Fn(&mut Track, Reason)) {
        if self.tracks.iter().any(|track| rule(track, &self.tracks).is_some()) {
            self.earlier.clone_from(&self.tracks);
            for track in &mut self.tracks {
                if let Some(reason) = rule(track, &self.earlier) {
                    apply(track, reason);
                }
            }
        }
    }
}

#[inline]
fn has_sane_position(contact: &Contact) -> bool {
    contact.position.x.abs() < FARTHEST_MM && contact.position.y.abs() < FARTHEST_MM
}
