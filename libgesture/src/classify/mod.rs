//! Says what each contact is, and why. Nothing else decides what counts as a finger.
//!
//! `track` keeps each contact's history, `departed` that of those just gone, and `matching` finds which is which.
//! `palm`, `resting` and `ghost` each hold the rules for their classes, and `tip_tap` an exception. This file applies
//! them: as a contact lands, in every frame, and as time passes.

mod class;
mod corners;
mod departed;
mod ghost;
mod matching;
mod palm;
mod pressure;
mod resting;
mod tip_tap;
mod track;

pub use class::{Class, Reason, Veto};
pub(crate) use track::{SECOND_FRAME, Track};

use crate::{Contact, Frame, Surface, Thresholds};
use departed::Departed;
use ghost::Headcount;
use matching::Change;
use pressure::PressureScale;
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
        let goes_on = |(track, contact): (&Track, &Contact)| {
            track.id == contact.id && has_sane_position(contact) && !track.would_leap(contact.position, seconds)
        };
        let steady = (self.tracks.len(), self.unplaced) == (contacts.len(), unplaced)
            && self.tracks.iter().zip(contacts).all(goes_on);
        let too_heavy = self.pressure_scale.palm(scene);
        if steady {
            for (track, contact) in self.tracks.iter_mut().zip(contacts) {
                track.step(contact.position, false, scene.now);
                palm::measure(track, contact, too_heavy, scene);
            }
        } else {
            self.match_contacts(contacts, unplaced, seconds, scene);
            for (track, contact) in
                self.tracks.iter_mut().zip(contacts.iter().filter(|contact| has_sane_position(contact)))
            {
                palm::measure(track, contact, too_heavy, scene);
            }
            self.classify_arrivals(scene);
        }
        if let Some(veto) = frame.veto {
            self.veto(veto);
        }
        // Fingers that are all on their way are the common case, and no rule below can apply to them.
        let under_way = |track: &Track| track.is_finger() && track.has_gone(scene.thresholds.slop);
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
            self.reclassify(|track, all| resting::when_fingers_land(track, all, scene), Track::set_aside);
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
            new.proven = before.track.is_finger()
                && pause <= thresholds.landing
                && (before.track.proven || before.track.has_gone(thresholds.swipe));
            new.flickers = palm::flickers_after(before, scene);
            new.follows_tap = before.track.is_finger()
                && before.time.saturating_sub(before.track.landed) < thresholds.tap
                && (thresholds.dropout..=thresholds.double_tap).contains(&pause);
        }
        let rested_here = before
            .map(|before| before.track.reason)
            .filter(|reason| matches!(reason.class(), Class::RestingThumb | Class::Grip));
        (palm::is_fragment(new, before, &self.tracks, self.unplaced, scene).then_some(Reason::Fragment))
            .or(palm::is_on_rim(new, scene).then_some(Reason::OnRim))
            .or(rested_here)
            .or_else(|| resting::beside_busy_fingers(new, &self.tracks, scene))
    }

    fn classify_motion(&mut self, seconds: f32, scene: &Scene) {
        let may_join =
            |track: &Track| !track.is_finger() && !track.reason.is_final() && track.reason != Reason::TooBrief;
        for track in self.tracks.iter_mut().filter(|track| may_join(track)) {
            resting::drift(track, seconds, scene);
        }
        self.reclassify(
            |track, all| (may_join(track) && resting::joins_in(track, all, scene)).then_some(Reason::JoinedIn),
            |track, reason| track.reason = reason,
        );
        let unplaced = self.unplaced_fingers();
        self.reclassify(
            |track, all| resting::is_left_behind(track, all, unplaced, scene).then_some(Reason::RestsAtBottom),
            Track::set_aside,
        );
    }

    fn classify_by_time(&mut self, scene: &Scene) {
        for track in &mut self.tracks {
            if ghost::due(track, scene).is_some_and(|due| due <= scene.now) {
                track.reason = Reason::Ordinary;
            }
        }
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
        let due = |track| ghost::due(track, scene).or_else(|| Some(rest_due(track, &self.tracks)?.0));
        self.deadline = self.tracks.iter().filter_map(due).chain(self.headcount.deadline()).min();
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
