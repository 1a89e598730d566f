//! The way out that needs no keyboard: a finger in each top corner for three seconds suspends or resumes us.

use libgesture::{Contact, Size};
use std::time::Duration;

/// A corner's side, as a fraction of the surface.
const CORNER: f32 = 0.15;
const BOTH_CORNERS: Duration = Duration::from_secs(3);
/// Devices that report one position get one corner, for long enough not to be a grip.
const ONE_CORNER: Duration = Duration::from_secs(8);

#[derive(Default)]
pub struct Escape {
    in_position: bool,
    due: Option<Duration>,
}

impl Escape {
    #[inline]
    pub fn follow(&mut self, now: Duration, contacts: &[Contact], size: Size, single_touch: bool) {
        let in_corner = |contact: &Contact| {
            let at = contact.position;
            (at.y < CORNER * size.height && at.x.min(size.width - at.x) < CORNER * size.width)
                .then_some(at.x < size.width / 2.0)
        };
        let wait = match contacts {
            [one] if single_touch => in_corner(one).map(|_| ONE_CORNER),
            [one, other] => in_corner(one).zip(in_corner(other)).filter(|(a, b)| a != b).map(|_| BOTH_CORNERS),
            _ => None,
        };
        if std::mem::replace(&mut self.in_position, wait.is_some()) != wait.is_some() {
            self.due = wait.map(|wait| now.saturating_add(wait));
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.due
    }

    /// True once for each time that the gesture is made.
    pub fn is_made(&mut self, now: Duration) -> bool {
        self.due.take_if(|due| *due <= now).is_some()
    }
}
