//! How claimed touches are kept from the desktop, on one device.

use crate::{Device, Setup};
use config::Withdraw;
use libgesture::Mm;
use mtdev_compat::{DeviceKind, Protocol};
use std::time::Duration;

const USUAL_GATHER: Duration = Duration::from_millis(80);
/// A held touch waits at least this much longer than a hold takes, so that the hold can claim it.
const HOLD_MARGIN: Duration = Duration::from_millis(50);
/// A finger that has moved this far on a touchpad is pointing, and waits for no other.
const POINTING: Mm = Mm(1.5);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WithdrawalPolicy {
    /// Touches wait until nothing can claim them. Otherwise they are shown at once, and cancelled when claimed.
    pub holds: bool,
    /// Whether a touch that is ended by marking it as a palm reaches applications as a cancel.
    pub cancels_work: bool,
    /// How long to wait for another finger, when more fingers could be claimed than are down.
    pub gather: Duration,
    /// Movement along X or Y, in device units, that ends that wait: a pointer must not lag.
    pub impatient_after: [u32; 2],
    pub longest_hold: Duration,
    pub most_claimable_fingers: u8,
}

impl WithdrawalPolicy {
    pub fn new(device: &Device, setup: &Setup, most_claimable_fingers: u8) -> Self {
        let thresholds = &device.settings().thresholds;
        let cancels = match setup.config().withdraw.unwrap_or_default() {
            _ if device.description().capabilities.protocol() == Protocol::SingleTouch => false,
            Withdraw::Auto => setup.session().desktop.passes_cancels,
            withdraw => withdraw == Withdraw::Cancel,
        };
        let touchpad = device.kind() == DeviceKind::Touchpad;
        Self {
            holds: !cancels,
            // On a touchpad libinput itself drops the touch, whatever the compositor.
            cancels_work: cancels || touchpad,
            gather: setup.config().gather.unwrap_or(USUAL_GATHER),
            impatient_after: if touchpad { device.mapping().units_in(POINTING) } else { [u32::MAX; 2] },
            longest_hold: thresholds.hold_on(&device.surface()).max(thresholds.tap + thresholds.double_tap)
                + HOLD_MARGIN,
            most_claimable_fingers,
        }
    }
}
