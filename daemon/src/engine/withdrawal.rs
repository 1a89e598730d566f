//! Which devices need a twin, and how claimed touches are kept from it.

use super::desktop::{Desktop, Policy, twin_capabilities};
use super::{Device, Engine};
use crate::config::Withdraw;
use libgesture::{Mm, SurfaceId, Tier, Treatment};
use mtdev_compat::{Capabilities, DeviceKind, Protocol};
use std::time::Duration;

const USUAL_GATHER: Duration = Duration::from_millis(80);
/// A held touch waits at least this much longer than a hold takes, so that the hold can claim it.
const HOLD_MARGIN: Duration = Duration::from_millis(50);

/// A finger that has moved this far on a touchpad is pointing, and waits for no other.
const POINTING: Mm = Mm(1.5);

impl Engine {
    fn most_subscribed_fingers(&self, device: &Device) -> u8 {
        let subscribers = self
            .router
            .layers()
            .map(|(_, layer)| layer)
            .filter(|layer| matches!(layer.tier, Tier::System | Tier::Application));
        subscribers
            .filter(|layer| layer.treatment == Treatment::Take && !layer.kinds.is_empty() && layer.is_on(device.id()))
            .map(|layer| *layer.fingers.end())
            .max()
            .unwrap_or(0)
    }

    fn withdraw(&self) -> Withdraw {
        self.config.withdraw.unwrap_or_default()
    }

    pub(super) fn policy(&self, device: &Device) -> Policy {
        let thresholds = &device.settings.thresholds;
        let cancels = match self.withdraw() {
            _ if device.description.capabilities.protocol() == Protocol::SingleTouch => false,
            Withdraw::Auto => self.session.desktop.passes_cancels,
            withdraw => withdraw == Withdraw::Cancel,
        };
        let touchpad = device.kind == DeviceKind::Touchpad;
        Policy {
            holds: !cancels,
            // On a touchpad libinput itself drops the touch, whatever the compositor.
            cancels_work: cancels || touchpad,
            gather: self.config.gather.unwrap_or(USUAL_GATHER),
            impatient_after: if touchpad { device.mapping.units_in(POINTING) } else { [u32::MAX; 2] },
            longest_hold: thresholds.hold_on(&device.surface()).max(thresholds.tap + thresholds.double_tap)
                + HOLD_MARGIN,
            most_claimable_fingers: self.bindings.table.most_fingers(device).max(self.most_subscribed_fingers(device)),
        }
    }

    /// The twin that a device should have, if any. One that the desktop cannot read by itself always needs one.
    pub fn wanted_twin(&self, id: SurfaceId, unreadable: bool) -> Option<Capabilities> {
        let device = self
            .device(id)
            .filter(|device| !self.suspended && !device.settings.ignore && self.withdraw() != Withdraw::Never)?;
        let needed = unreadable || self.bindings.table.reaches(device) || self.most_subscribed_fingers(device) > 0;
        needed.then(|| twin_capabilities(&device.description.capabilities, self.withdraw() != Withdraw::Hold))
    }

    /// Starts or stops passing touches on. Call it only while the device [is idle](Device::is_idle).
    pub fn set_twin(&mut self, id: SurfaceId, twin: Option<&Capabilities>) {
        if let Some(index) = self.index_of(id) {
            let policy = self.policy(&self.devices[index]);
            self.devices[index].desktop = twin.map(|twin| Desktop::new(id, twin, policy));
        }
    }
}
