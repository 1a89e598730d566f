//! What a touchpad says of all its fingers together. libinput counts and follows fingers by it where slots do not do.

use mtdev_compat::Event;
use mtdev_compat::code::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Summary {
    pub touch: bool,
    /// Bit n is the key for n + 1 fingers.
    pub count_keys: u8,
    /// The values of [`Self::AXES`].
    pub axes: [i32; 4],
}

impl Summary {
    pub const AXES: [u16; 4] = [ABS_X, ABS_Y, ABS_PRESSURE, ABS_TOOL_WIDTH];

    #[inline]
    pub fn note(&mut self, event: Event) {
        match (event.kind, event.code) {
            (EV_ABS, ABS_MT_SLOT..) => {}
            (EV_ABS, code) => {
                if let Some(index) = Self::AXES.iter().position(|&axis| axis == code) {
                    self.axes[index] = event.value;
                }
            }
            (EV_KEY, BTN_TOUCH) => self.touch = event.value != 0,
            (EV_KEY, code) => {
                if let Some(bit) = FINGER_COUNT_KEYS.iter().position(|&key| key == code) {
                    self.count_keys = self.count_keys & !(1 << bit) | u8::from(event.value != 0) << bit;
                }
            }
            _ => {}
        }
    }

    pub fn pressure(&self) -> i32 {
        self.axes[2]
    }

    pub fn has_fingers(&self) -> bool {
        self.touch || self.count_keys != 0
    }

    pub fn forget_fingers(&mut self) {
        (self.touch, self.count_keys) = (false, 0);
    }
}
