//! The lid and the hinge. While either says so, a built-in touchpad is out of reach, or lies on someone's lap.

use crate::Quirks;
use libgesture::SurfaceId;
use mtdev_compat::Event;
use protocol::device::{EV_SW, SW_LID, SW_TABLET_MODE};

#[derive(Default)]
pub struct Switches {
    /// Each with its device.
    on: Vec<(SurfaceId, u16)>,
    /// Those that are known to stick or to lie.
    distrusted: Vec<(SurfaceId, u16)>,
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

    pub fn distrust(&mut self, id: SurfaceId, quirks: Quirks) {
        self.distrusted.extend(quirks.has_false_lid.then_some((id, SW_LID)));
        self.distrusted.extend(quirks.has_false_tablet_switch.then_some((id, SW_TABLET_MODE)));
    }

    pub fn remove(&mut self, id: SurfaceId) {
        self.distrusted.retain(|&(device, _)| device != id);
        self.on.retain(|&(device, _)| device != id);
    }

    /// Whether they put a built-in touchpad with these quirks out of use.
    pub fn fold_away(&self, pad: Quirks) -> bool {
        let mut believed = self.on.iter().filter(|switch| !self.distrusted.contains(switch));
        believed.any(|&(_, code)| code == SW_LID || !pad.stays_on_as_tablet)
    }
}
