//! How claimed touches are kept from the desktop, on one device.

use super::Claimable;
use super::terms::{Recall, Terms, Wait};
use crate::map::{HeldPlaces, KeyboardArea};
use crate::{Device, Setup};
use config::Withdraw;
use config::desktop_state::Cancelling;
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
    /// Otherwise the twin is there only because the desktop cannot read the device itself.
    pub withdraws: bool,
    /// For a contact that is no exception.
    pub usual: Terms,
    /// Touches that land here are held in any case, and are never cancelled.
    pub keyboard: Option<KeyboardArea>,
    /// Touches that land here are held, although they could be cancelled.
    pub held_places: Option<HeldPlaces>,
    /// How long to wait for another finger, when more fingers could be claimed than are down.
    pub gather: Duration,
    /// Movement along X or Y, in device units, that ends that wait: a pointer must not lag.
    pub impatient_after: [u32; 2],
    pub longest_hold: Duration,
    pub longest_tap: Duration,
    pub claimable: Claimable,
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
        let holds = withdraw != Withdraw::Never && (!may_show || cancelling == Cancelling::Impossible);
        let recall = match cancelling {
            Cancelling::AsPalm => Recall::AsPalm,
            Cancelling::OnRequest => Recall::OnRequest,
            Cancelling::Impossible => Recall::Never,
        };
        Self {
            withdraws: withdraw != Withdraw::Never,
            usual: Terms { wait: if holds { Wait::WithItsHand } else { Wait::No }, recall },
            keyboard: device.mapping().keyboard().filter(|_| cancelling != Cancelling::Impossible),
            held_places: (withdraw == Withdraw::Auto && !holds && !touchpad).then(|| device.mapping().held_places()),
            gather: setup.config().gather.unwrap_or(USUAL_GATHER),
            impatient_after: if touchpad { device.mapping().units_in(POINTING) } else { [u32::MAX; 2] },
            longest_hold: thresholds.hold_on(&device.surface()).max(thresholds.tap + thresholds.double_tap)
                + HOLD_MARGIN,
            longest_tap: thresholds.tap,
            claimable,
        }
    }
}
