//! How claimed touches are kept from the desktop, on one device.

use crate::map::KeyboardArea;
use crate::{Device, Setup};
use config::Withdraw;
use config::desktop_state::Cancelling;
use libgesture::{Kind, Kinds, Mm};
use mtdev_compat::{DeviceKind, Protocol};
use std::ops::RangeInclusive;
use std::time::Duration;

const USUAL_GATHER: Duration = Duration::from_millis(80);
/// A held touch waits at least this much longer than a hold takes, so that the hold can claim it.
const HOLD_MARGIN: Duration = Duration::from_millis(50);
/// A finger that has moved this far on a touchpad is pointing, and waits for no other.
const POINTING: Mm = Mm(1.5);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WithdrawalPolicy {
    /// Otherwise the twin is there only because the desktop cannot read the device itself.
    pub withdraws: bool,
    /// Touches wait until nothing can claim them. Otherwise they are shown at once, and cancelled when claimed.
    pub holds: bool,
    /// How a touch that has been shown is taken back.
    pub cancelling: Cancelling,
    /// Touches that land here are held in any case, and are never cancelled.
    pub keyboard: Option<KeyboardArea>,
    /// How long to wait for another finger, when more fingers could be claimed than are down.
    pub gather: Duration,
    /// Movement along X or Y, in device units, that ends that wait: a pointer must not lag.
    pub impatient_after: [u32; 2],
    pub longest_hold: Duration,
    pub longest_tap: Duration,
    pub claimable: Claimable,
}

/// What bindings and subscribers could claim on a device.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Claimable {
    pub most_fingers: u8,
    /// Bit n − 1 is set if a gesture of n fingers could still be claimed after they have lifted.
    after_lift: u128,
    /// The same for a tip-tap of n fingers.
    tip_taps: u128,
}

impl Claimable {
    pub fn including(self, (kinds, fingers): (Kinds, RangeInclusive<u8>)) -> Self {
        const DECIDED_AT_LIFT: [Kind; 6] =
            [Kind::Tap, Kind::TipTap, Kind::DoubleTap, Kind::TapHold, Kind::Flick, Kind::Stroke];
        let from = |count: u8| u128::MAX.checked_shl(count.into()).unwrap_or(0);
        let counts = from(fingers.start().saturating_sub(1)) & !from(*fingers.end());
        let at_lift = DECIDED_AT_LIFT.iter().any(|&kind| kinds.contains(kind));
        Self {
            most_fingers: self.most_fingers.max(*fingers.end()),
            after_lift: self.after_lift | if at_lift { counts } else { 0 },
            tip_taps: self.tip_taps | if kinds.contains(Kind::TipTap) { counts } else { 0 },
        }
    }

    pub fn is_after_lift_of(self, fingers: usize) -> bool {
        has_count(self.after_lift, fingers)
    }

    pub fn has_tip_taps_of(self, fingers: usize) -> bool {
        has_count(self.tip_taps, fingers)
    }
}

fn has_count(counts: u128, fingers: usize) -> bool {
    (1..=128).contains(&fingers) && counts >> (fingers - 1) & 1 != 0
}

impl WithdrawalPolicy {
    pub fn new(device: &Device, setup: &Setup, claimable: Claimable) -> Self {
        let thresholds = &device.settings().thresholds;
        let touchpad = device.kind() == DeviceKind::Touchpad;
        let (withdraw, of_desktop) = (setup.config().withdraw.unwrap_or_default(), setup.session().desktop.cancelling);
        let single_touch = device.description().capabilities.protocol() == Protocol::SingleTouch;
        let cancelling = match (withdraw, of_desktop) {
            (Withdraw::Never, _) => Cancelling::Impossible,
            // On a touchpad libinput itself drops the touch, whatever the compositor.
            _ if touchpad && !single_touch => Cancelling::AsPalm,
            (Withdraw::Hold, _) => Cancelling::Impossible,
            (_, Cancelling::OnRequest) if !touchpad => Cancelling::OnRequest,
            _ if single_touch => Cancelling::Impossible,
            (Withdraw::Cancel, _) => Cancelling::AsPalm,
            _ => of_desktop,
        };
        let may_show =
            withdraw == Withdraw::Cancel || withdraw == Withdraw::Auto && of_desktop != Cancelling::Impossible;
        Self {
            withdraws: withdraw != Withdraw::Never,
            holds: withdraw != Withdraw::Never && (!may_show || cancelling == Cancelling::Impossible),
            cancelling,
            keyboard: device.mapping().keyboard().filter(|_| cancelling != Cancelling::Impossible),
            gather: setup.config().gather.unwrap_or(USUAL_GATHER),
            impatient_after: if touchpad { device.mapping().units_in(POINTING) } else { [u32::MAX; 2] },
            longest_hold: thresholds.hold_on(&device.surface()).max(thresholds.tap + thresholds.double_tap)
                + HOLD_MARGIN,
            longest_tap: thresholds.tap,
            claimable,
        }
    }
}
