//! The way out that needs no keyboard: a finger in each top corner for three seconds suspends or resumes us.
//!
//! It is needed most when the device misbehaves, so nothing else on the surface matters to it.

use libgesture::{Contact, Size};
use std::time::Duration;

/// A corner's side, as a fraction of the surface.
const CORNER: f32 = 0.15;
const BOTH_CORNERS: Duration = Duration::from_secs(3);
/// Devices that report one position get one corner, for long enough not to be a grip.
const ONE_CORNER: Duration = Duration::from_secs(8);
/// What has lain in a corner this long before the other finger came is stuck there, or holds the tablet.
const TOGETHER: Duration = Duration::from_secs(2);
/// A finger that is back within this time has only been lost by the device.
const LOST_FRAMES: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
enum Corner {
    Left,
    Right,
}

struct Holder {
    id: u32,
    corner: Corner,
    since: Duration,
    gone_since: Option<Duration>,
    /// It has been a palm, or has made the gesture already.
    is_barred: bool,
}

#[derive(Default)]
pub struct Escape {
    holders: Vec<Holder>,
    due: Option<Duration>,
}

#[inline]
fn corner_of(contact: &Contact, size: Size) -> Option<Corner> {
    let at = contact.position;
    let is_in_corner = at.y < CORNER * size.height && at.x.min(size.width - at.x) < CORNER * size.width;
    is_in_corner.then_some(if at.x < size.width / 2.0 { Corner::Left } else { Corner::Right })
}

impl Escape {
    #[inline]
    pub fn update(&mut self, now: Duration, contacts: &[Contact], size: Size, single_touch: bool) {
        if self.holders.is_empty() && contacts.iter().all(|contact| corner_of(contact, size).is_none()) {
            return;
        }
        self.holders.retain(|holder| holder.gone_since.is_none_or(|gone| now.saturating_sub(gone) <= LOST_FRAMES));
        let in_corners = || contacts.iter().filter_map(|contact| Some((contact.id, corner_of(contact, size)?)));
        for holder in &mut self.holders {
            let is_there = in_corners().any(|place| place == (holder.id, holder.corner));
            holder.gone_since = if is_there { None } else { holder.gone_since.or(Some(now)) };
        }
        for (id, corner) in in_corners() {
            self.note(id, corner, now);
        }
        self.due = self.earliest_end(single_touch);
    }

    fn note(&mut self, id: u32, corner: Corner, now: Duration) {
        if self.holders.iter().any(|holder| holder.id == id && holder.gone_since.is_none()) {
            return;
        }
        match self.holders.iter_mut().find(|holder| holder.corner == corner && holder.gone_since.is_some()) {
            Some(lost) => (lost.id, lost.gone_since) = (id, None),
            None => self.holders.push(Holder { id, corner, since: now, gone_since: None, is_barred: false }),
        }
    }

    fn earliest_end(&self, single_touch: bool) -> Option<Duration> {
        let holding = || self.holders.iter().filter(|holder| holder.gone_since.is_none() && !holder.is_barred);
        if single_touch {
            return holding().map(|holder| holder.since.saturating_add(ONE_CORNER)).min();
        }
        let pairs = holding().flat_map(|one| holding().map(move |other| (one, other)));
        pairs
            .filter(|(one, other)| one.corner != other.corner && one.since.abs_diff(other.since) <= TOGETHER)
            .map(|(one, other)| one.since.max(other.since).saturating_add(BOTH_CORNERS))
            .min()
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.due
    }

    /// True once for each time that the gesture is made.
    pub fn is_made(&mut self, now: Duration, single_touch: bool, is_palm: impl Fn(u32) -> bool) -> bool {
        if self.due.is_none_or(|due| due > now) {
            return false;
        }
        for holder in &mut self.holders {
            holder.is_barred |= is_palm(holder.id);
        }
        let is_made = self.earliest_end(single_touch).is_some_and(|due| due <= now);
        for holder in &mut self.holders {
            holder.is_barred |= is_made;
        }
        self.due = self.earliest_end(single_touch);
        is_made
    }
}
