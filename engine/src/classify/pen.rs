//! Pens. While one is in range, what touches its screen is the hand that holds it.

use crate::decode::Proximity;
use description::Description;
use libgesture::SurfaceId;
use mtdev_compat::{Event, code};

/// How much a pen's area and its screen's may differ.
const SIZE_TOLERANCE: f32 = 0.1;

struct Pen {
    id: SurfaceId,
    description: Description,
    proximity: Proximity,
}

impl Pen {
    /// Nothing links a pen to its screen but their likeness: the same ids, then the same size, then the same maker.
    fn likeness(&self, screen: &Description) -> (bool, bool, bool) {
        let (pen, surface) = (self.description.capabilities.size(), screen.capabilities.size());
        let near = |a: f32, b: f32| (a - b).abs() <= b * SIZE_TOLERANCE;
        let (ours, theirs) = (self.description.ids, screen.ids);
        (
            ours[1..3] == theirs[1..3],
            pen.stated && near(pen.width_mm, surface.width_mm) && near(pen.height_mm, surface.height_mm),
            ours[1] == theirs[1],
        )
    }

    /// A drawing tablet is on no screen.
    fn is_direct(&self) -> bool {
        !self.description.capabilities.properties().any(|property| property == code::INPUT_PROP_POINTER)
    }
}

#[derive(Default)]
pub struct Pens(Vec<Pen>);

impl Pens {
    pub fn add(&mut self, id: SurfaceId, description: Description) {
        self.0.push(Pen { id, description, proximity: Proximity::default() });
    }

    pub fn remove(&mut self, id: SurfaceId) {
        self.0.retain(|pen| pen.id != id);
    }

    /// Returns whether the pen has come into range or left it, or `None` if there is no such pen.
    pub fn push(&mut self, id: SurfaceId, event: Event) -> Option<bool> {
        let proximity = &mut self.0.iter_mut().find(|pen| pen.id == id)?.proximity;
        let was_near = proximity.is_near();
        proximity.note(event);
        Some(proximity.is_near() != was_near)
    }

    pub fn is_one_near<'a>(
        &self,
        screen: &Description,
        screens: impl Iterator<Item = &'a Description> + Clone,
    ) -> bool {
        let mut near = self.0.iter().filter(|pen| pen.proximity.is_near() && pen.is_direct());
        near.any(|pen| screens.clone().map(|other| pen.likeness(other)).max() == Some(pen.likeness(screen)))
    }
}
