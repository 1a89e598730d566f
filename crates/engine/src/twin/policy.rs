//! How claimed touches are kept from the desktop, on one device.

use super::Claimable;
use super::withdrawal::{Recall, Wait, Withdrawal};
use crate::map::Places;
use crate::{Device, Setup};
use config::Withdraw;
use libgesture::Mm;
use mtdev_compat::{DeviceKind, Protocol};
use protocol::desktop::Cancelling;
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
    pub usual: Withdrawal,
    pub is_pad: bool,
    /// The number of touches that start a swipe of the desktop's own which cannot be cancelled.
    pub swipes_with: Option<u8>,
    /// Touches that land here are held in any case, and are never cancelled.
    pub uncancellable_places: Option<Places>,
    /// Touches that land here are held, although they could be cancelled.
    pub held_places: Option<Places>,
    /// How long to wait for another finger, when more fingers could be claimed than are down.
    pub gather: Duration,
    /// The same for still fingers that could become a bound tap, which is lost once one of them has been shown.
    pub gather_for_taps: Duration,
    /// The movement along X or Y, in device units, that is no tap. On a touchpad it ends a wait: a pointer must not lag.
    pub impatient_after: [u32; 2],
    pub longest_hold: Duration,
    pub longest_tap: Duration,
    pub claimable: Claimable,
}

impl WithdrawalPolicy {
    /// `own_hold` is the longest that a binding asks for.
    pub fn new(device: &Device, setup: &Setup, claimable: Claimable, own_hold: Duration) -> Self {
        let (thresholds, desktop) = (&device.settings().thresholds, &setup.session().desktop);
        let is_pad = device.kind() == DeviceKind::Touchpad;
        let withdraw = setup.config().withdraw.unwrap_or_default();
        let recall = match withdraw {
            Withdraw::Never => Recall::Never,
            _ if is_pad => recall_on_pad(device),
            _ => recall_on_screen(device, withdraw, desktop.cancelling),
        };
        let cancels_on_screen = !is_pad && recall != Recall::Never;
        Self {
            withdraws: withdraw != Withdraw::Never,
            usual: Withdrawal { wait: usual_wait(withdraw, desktop.cancelling, recall), recall },
            is_pad,
            swipes_with: if cancels_on_screen { desktop.swipes_with } else { None },
            uncancellable_places: cancels_on_screen.then(|| device.mapping().uncancellable_places()),
            held_places: (cancels_on_screen && withdraw == Withdraw::Auto).then(|| device.mapping().held_places()),
            gather: setup.config().gather.unwrap_or(USUAL_GATHER),
            gather_for_taps: setup.config().gather.unwrap_or(match recall {
                Recall::Never => thresholds.landing.max(USUAL_GATHER),
                _ => USUAL_GATHER,
            }),
            impatient_after: device.mapping().units_in(POINTING),
            longest_hold: thresholds
                .hold_on(&device.surface())
                .max(own_hold)
                .max(thresholds.tap + thresholds.double_tap)
                + HOLD_MARGIN,
            longest_tap: thresholds.tap,
            claimable,
        }
    }
}

/// libinput itself drops a palm, whatever the compositor, but only on a built-in pad whose slots it believes.
fn recall_on_pad(device: &Device) -> Recall {
    let has_true_slots = matches!(device.description().capabilities.protocol(), Protocol::A | Protocol::B);
    let heeds_palms = has_true_slots && device.is_built_in() && !device.place().quirks.has_false_palms;
    if heeds_palms { Recall::AsPalm } else { Recall::AfterTapTimeout }
}

fn recall_on_screen(device: &Device, withdraw: Withdraw, of_desktop: Cancelling) -> Recall {
    let has_palms = device.description().capabilities.protocol() != Protocol::SingleTouch;
    match (withdraw, of_desktop) {
        (Withdraw::Hold, _) | (_, Cancelling::Harmful) => Recall::Never,
        (_, Cancelling::OnRequest) => Recall::OnRequest,
        (Withdraw::Cancel, _) | (_, Cancelling::AsPalm) if has_palms => Recall::AsPalm,
        _ => Recall::Never,
    }
}

fn usual_wait(withdraw: Withdraw, of_desktop: Cancelling, recall: Recall) -> Wait {
    match (withdraw, of_desktop, recall) {
        (Withdraw::Never, ..) => Wait::No,
        (.., Recall::AfterTapTimeout | Recall::Never)
        | (Withdraw::Hold, ..)
        | (Withdraw::Auto, Cancelling::Impossible | Cancelling::Harmful, _) => Wait::WithItsHand,
        _ => Wait::No,
    }
}
