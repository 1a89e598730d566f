//! The lid and the hinge. While either says so, a built-in touchpad is out of reach, or lies on someone's lap.

use description::{EV_SW, SW_LID, SW_TABLET_MODE};
use libgesture::SurfaceId;
use mtdev_compat::Event;

#[derive(Default)]
pub struct Switches {
    /// Each with its device.
    on: Vec<(SurfaceId, u16)>,
}

impl Switches {
    /// Returns whether the event was a switch's.
    pub fn push(&mut self, id: SurfaceId, event: Event) -> bool {
        let is_ours = event.kind == EV_SW && [SW_LID, SW_TABLET_MODE].contains(&event.code);
        if is_ours {
            self.on.retain(|&switch| switch != (id, event.code));
            self.on.extend((event.value != 0).then_some((id, event.code)));
        }
        is_ours
    }

    pub fn remove(&mut self, id: SurfaceId) {
        self.on.retain(|&(device, _)| device != id);
    }

    pub fn is_folded_away(&self) -> bool {
        !self.on.is_empty()
    }
}
