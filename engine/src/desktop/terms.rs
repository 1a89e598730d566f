//! How a contact can be taken back from the desktop, and so whether it has to wait before it is shown.
//!
//! Each oddity of a device, a desktop or a place on the screen is a row of [`WithdrawalPolicy::terms`], and nothing
//! else in this stage knows of it.

use super::WithdrawalPolicy;

/// How a contact that the desktop has is ended when it is claimed. The cleanest way comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recall {
    /// It is marked as a palm, which libinput cancels.
    AsPalm,
    /// It stands still until the agent has had the compositor cancel it.
    OnRequest,
    /// It can only lift, which may click.
    Never,
}

/// Whether a contact is kept from the desktop while its hand could be claimed. The shortest wait comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wait {
    No,
    /// Unless the desktop has fingers of its hand already. Alone, those would make a tap when they are taken back.
    WithItsHand,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    pub wait: Wait,
    pub recall: Recall,
}

/// The circumstances in which a contact has joined its hand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Landing {
    pub is_on_keyboard: bool,
    pub is_in_held_place: bool,
    /// Those of its hand, itself included.
    pub fingers: usize,
}

impl WithdrawalPolicy {
    pub fn terms(&self, landing: Landing) -> Terms {
        const HELD_FOR_GOOD: Terms = Terms { wait: Wait::Always, recall: Recall::Never };
        match self.usual {
            _ if !self.withdraws => self.usual,
            // An on-screen keyboard overlooks a cancel, and repeats the key for ever.
            _ if landing.is_on_keyboard => HELD_FOR_GOOD,
            // The finger may be tapping beside those that the desktop has.
            Terms { recall: Recall::Never, .. } if self.claimable.has_tip_taps_of(landing.fingers) => HELD_FOR_GOOD,
            // A panel's menu would open as the finger lands.
            usual if landing.is_in_held_place => Terms { wait: Wait::Always, ..usual },
            usual => usual,
        }
    }
}
