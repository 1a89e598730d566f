//! Wild frames: a still contact is put millimetres away for one frame, and then is back.
//!
//! So the first sudden step of a contact that could be tapping or holding is left out until the next frame bears it out.

use super::Scene;
use super::track::{Track, is_within};
use crate::{Contact, Mm};

const SUDDEN: Mm = Mm(3.0);
/// A finger whose last step was longer is gathering speed.
const JITTER: Mm = Mm(2.0);

/// The contacts as they are believed. `believed` is room for them.
#[inline]
pub(super) fn tame<'a>(
    contacts: &'a [Contact],
    tracks: &mut [Track],
    believed: &'a mut Vec<Contact>,
    (seconds, scene): (f32, &Scene),
) -> &'a [Contact] {
    if tracks.iter().all(|track| track.has_gone(scene.thresholds.slop)) {
        return contacts;
    }
    let contact_of = |track: &Track| contacts.iter().find(|contact| contact.id == track.id);
    let sudden_step = |track: &Track| contact_of(track).filter(|contact| is_sudden(track, contact, scene));
    // Several that set off at once are a hand. Where contacts come and go, devices mix them up.
    let may_be_wild = tracks.iter().filter_map(sudden_step).count() == 1
        && tracks.len() == contacts.len()
        && tracks.iter().all(|track| contact_of(track).is_some());
    believed.clear();
    for track in tracks {
        match (track.wild_position.take(), sudden_step(track)) {
            (Some(step), Some(_)) if !track.would_leap(step, seconds) => track.note_run_up(step),
            (None, Some(wild)) if may_be_wild => {
                track.wild_position = Some(wild.position);
                let in_place = Contact { position: track.position, ..*wild };
                believed.extend(contacts.iter().map(|&contact| if contact.id == wild.id { in_place } else { contact }));
            }
            _ => {}
        }
    }
    if believed.is_empty() { contacts } else { believed }
}

fn is_sudden(track: &Track, contact: &Contact, scene: &Scene) -> bool {
    // What skids on a touchpad as it lands is mostly a palm, and must not become a tap.
    let has_settled = scene.surface.direct || scene.now.saturating_sub(track.landed) > scene.thresholds.landing;
    has_settled
        && !track.has_gone(scene.thresholds.slop)
        && track.has_crept(JITTER)
        && !is_within(contact.position, track.position, SUDDEN)
}
