//! Which numbers of fingers could be claimed on a device, and when.

use libgesture::{Kind, Kinds};
use std::ops::RangeInclusive;

/// What bindings and subscribers could claim on a device.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Claimable {
    pub most_fingers: u8,
    /// Bit n − 1 is set if a gesture of n fingers could still be claimed after they have lifted.
    after_lift: u128,
    /// The same for a tip-tap of n fingers.
    tip_taps: u128,
    most_tapping_fingers: u8,
}

impl Claimable {
    pub fn including(self, (kinds, fingers): (Kinds, RangeInclusive<u8>)) -> Self {
        const DECIDED_AT_LIFT: [Kind; 6] =
            [Kind::Tap, Kind::TipTap, Kind::DoubleTap, Kind::TapHold, Kind::Flick, Kind::Stroke];
        let from = |count: u8| u128::MAX.checked_shl(count.into()).unwrap_or(0);
        let counts = from(fingers.start().saturating_sub(1)) & !from(*fingers.end());
        let at_lift = DECIDED_AT_LIFT.iter().any(|&kind| kinds.contains(kind));
        let taps = kinds.contains(Kind::Tap) || kinds.contains(Kind::DoubleTap);
        Self {
            most_fingers: self.most_fingers.max(*fingers.end()),
            most_tapping_fingers: self.most_tapping_fingers.max(if taps { *fingers.end() } else { 0 }),
            after_lift: self.after_lift | if at_lift { counts } else { 0 },
            tip_taps: self.tip_taps | if kinds.contains(Kind::TipTap) { counts } else { 0 },
        }
    }

    pub fn is_after_lift_of(self, fingers: usize) -> bool {
        has_count(self.after_lift, fingers)
    }

    pub fn has_taps_of_more_than(self, fingers: usize) -> bool {
        usize::from(self.most_tapping_fingers) > fingers
    }

    pub fn has_tip_taps_of(self, fingers: usize) -> bool {
        has_count(self.tip_taps, fingers)
    }
}

fn has_count(counts: u128, fingers: usize) -> bool {
    (1..=128).contains(&fingers) && counts >> (fingers - 1) & 1 != 0
}
