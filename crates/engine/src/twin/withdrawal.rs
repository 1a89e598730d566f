//! How a contact can be taken back from the desktop, and so whether it has to wait before it is shown.
//!
//! Each oddity of a device, a desktop or a place on the screen is a row of [`WithdrawalPolicy::withdrawal`], and nothing
//! else in this stage knows of it.

use super::WithdrawalPolicy;

/// How a contact that the desktop has is ended when it is claimed. The cleanest way comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recall {
    /// It is marked as a palm, which libinput cancels.
    AsPalm,
    /// It stands still until the agent has had the compositor cancel it.
    OnRequest,
    /// It stands still on its touchpad until its lift is too late for a tap. libinput would overlook a palm mark.
    AfterTapTimeout,
    /// It can only lift, which may click.
    Never,
}

/// Whether a contact is kept from the desktop while its hand could be claimed. The shortest wait comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wait {
    No,
    /// For as long as libinput could take it for a tap, which it does not if the lift alone has to wait.
    WhileStill,
    /// Unless the desktop has fingers of its hand already. Alone, those would make a tap when they are taken back.
    WithItsHand,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Withdrawal {
    pub wait: Wait,
    pub recall: Recall,
}

/// The circumstances in which a contact has joined its hand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Landing {
    pub is_in_uncancellable_place: bool,
    pub is_in_held_place: bool,
    /// Those of its hand, itself included.
    pub fingers: usize,
    /// Those on the whole device, itself included.
    pub touches: usize,
    pub joins_shown_hand: bool,
}

impl WithdrawalPolicy {
    pub fn withdrawal(&self, landing: Landing) -> Withdrawal {
        const HELD_FOR_GOOD: Withdrawal = Withdrawal { wait: Wait::Always, recall: Recall::Never };
        let would_be_shown = self.usual.wait == Wait::No || landing.joins_shown_hand;
        match self.usual {
            _ if !self.withdraws => self.usual,
            // An on-screen keyboard overlooks a cancel, and repeats the key for ever. Xwayland makes a click of it.
            _ if landing.is_in_uncancellable_place => HELD_FOR_GOOD,
            // The desktop's own swipe overlooks a cancel too, and would stay half way.
            _ if self.swipes_with.is_some_and(|fingers| landing.touches >= fingers.into()) => HELD_FOR_GOOD,
            Withdrawal { recall, .. }
                if self.is_pad && would_be_shown && self.claimable.is_after_lift_of(landing.fingers) =>
            {
                Withdrawal { wait: Wait::WhileStill, recall }
            }
            // The finger may be tapping beside those that the desktop has.
            Withdrawal { recall: Recall::Never, .. } if self.claimable.has_tip_taps_of(landing.fingers) => {
                HELD_FOR_GOOD
            }
            // A panel's menu would open as the finger lands.
            usual if landing.is_in_held_place => Withdrawal { wait: Wait::Always, ..usual },
            usual => usual,
        }
    }
}
