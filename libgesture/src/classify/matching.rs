//! Which earlier track a contact continues. Its id usually tells, but devices mix ids up as contacts come and go.

use super::departed::Departed;
use super::track::{Track, is_within};
use super::{Class, Scene, resting};
use crate::{Contact, Mm};

/// Fingers nearer to each other than this can come as one contact.
const MERGING: Mm = Mm(20.0);
/// A new contact this near to where another has leapt from is that one, under a new id.
const SAME_SPOT: Mm = Mm(5.0);

/// From one frame to the next.
pub(super) struct Change<'a> {
    pub earlier: &'a [Track],
    pub contacts: &'a [Contact],
    pub departed: &'a Departed,
    /// The device counts more or fewer contacts than before.
    pub recounted: bool,
    pub seconds: f32,
    pub scene: &'a Scene<'a>,
}

impl Change<'_> {
    /// The track that this contact continues, brought up to date, unless it is among the `taken`.
    pub fn continued(&self, contact: &Contact, taken: &[Track]) -> Option<Track> {
        let mut track = *match self.earlier.iter().find(|track| track.id == contact.id) {
            Some(track) => (!self.has_lost_its_id(track, contact)).then_some(track),
            None => self.earlier.iter().find(|track| {
                self.is_renamed_as(track, contact) && taken.iter().all(|other| other.serial != track.serial)
            }),
        }?;
        let beside = |place| is_within(place, track.position, MERGING);
        let merges = self.gone().any(|gone| gone.is_finger() && beside(gone.position) && !gone.is_young(self.scene));
        let parts_or_merges =
            self.landed().any(|new| beside(new.position)) || self.gone().any(|gone| beside(gone.position));
        let leapt = track.would_leap(contact.position, self.seconds)
            || parts_or_merges && track.would_leap_on_parting(contact.position);
        track.id = contact.id;
        track.merged |= merges;
        track.step(contact.position, leapt, self.scene.now);
        Some(track)
    }

    fn landed(&self) -> impl Iterator<Item = &Contact> {
        self.contacts.iter().filter(|contact| self.earlier.iter().all(|track| track.id != contact.id))
    }

    fn gone(&self) -> impl Iterator<Item = &Track> {
        self.earlier.iter().filter(|track| self.contacts.iter().all(|contact| contact.id != track.id))
    }

    /// Whether a track's id has leapt away, and left this new contact in its place.
    fn is_renamed_as(&self, track: &Track, new: &Contact) -> bool {
        let leaps = |contact: &Contact| contact.id == track.id && track.would_leap(contact.position, self.seconds);
        is_within(new.position, track.position, SAME_SPOT) && self.contacts.iter().any(leaps)
    }

    /// Whether the contact with a track's id is something else: it has leapt, from or to a thumb or palm.
    fn has_lost_its_id(&self, track: &Track, contact: &Contact) -> bool {
        let onto_no_finger = || {
            self.departed.latest_at(contact.position, self.scene.now).is_some_and(|before| !before.track.is_finger())
        };
        let was_resting = || self.earlier.len() == 1 && resting::has_lain_on_pad(track, self.scene);
        // The corners of a box leap about for as long as a palm is on the pad.
        let telling = self.recounted || !self.scene.surface.bounding_box_only;
        let crosses_classes =
            || track.reason.class() != Class::Ignored && (!track.is_finger() || was_resting() || onto_no_finger());
        track.would_leap(contact.position, self.seconds)
            && (self.landed().any(|new| self.is_renamed_as(track, new)) || telling && crosses_classes())
    }
}
