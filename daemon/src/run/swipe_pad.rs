//! A virtual touchpad, for desktops that slide their workspaces for a swipe on one and for nothing else.
//!
//! If the daemon dies, the device goes, and the desktop ends the swipe by itself.

use super::throttle::Throttle;
use crate::decisions::pad_swipes::{COUNT_KEYS, PadSwipes, SIDE_MM, UNITS_PER_MM};
use crate::devices::{self, VirtualDevice};
use engine::Engine;
use evdev::BusType;
use mtdev_compat::{Axis, Capabilities, code};
use protocol::device::Description;
use protocol::following::FollowStep;
use std::time::Duration;

#[derive(Default)]
pub struct SwipePad {
    device: Option<VirtualDevice>,
    swipes: PadSwipes,
    complaints: Throttle,
}

impl SwipePad {
    pub fn provide(&mut self, engine: &Engine) -> anyhow::Result<()> {
        self.swipes.suit(engine);
        if self.swipes.needs_pad() && self.device.is_none() {
            self.device = Some(VirtualDevice::create(&description(), "swipes")?);
        }
        self.drop_unwanted_device();
        Ok(())
    }

    fn drop_unwanted_device(&mut self) {
        if !self.swipes.needs_pad() {
            self.device = None;
        }
    }

    /// Returns false if the step is not for the pad.
    pub fn take(&mut self, step: &FollowStep) -> bool {
        let is_taken = self.swipes.take(step);
        self.advance();
        is_taken
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.swipes.deadline()
    }

    /// This goes by the real time, because the engine's runs fast while old frames are caught up with, and libinput
    /// discards steps that come too soon as jumps.
    pub fn advance(&mut self) {
        if let (Some(frame), Some(device)) = (self.swipes.next_frame(devices::now()), &mut self.device)
            && let Err(error) = device.send(Duration::ZERO, frame)
        {
            self.complaints.warn(format_args!("cannot write to uinput: {error}"));
        }
        self.drop_unwanted_device();
    }
}

fn description() -> Description {
    let mut capabilities = Capabilities::default();
    for axis in [code::ABS_X, code::ABS_Y, code::ABS_MT_POSITION_X, code::ABS_MT_POSITION_Y] {
        capabilities.set_axis(axis, Axis::new(0, SIDE_MM * UNITS_PER_MM, UNITS_PER_MM));
    }
    capabilities.set_axis(code::ABS_MT_SLOT, Axis::new(0, 4, 0));
    capabilities.set_axis(code::ABS_MT_TRACKING_ID, Axis::new(0, 0xffff, 0));
    let keys = [code::BTN_LEFT, code::BTN_TOUCH, code::BTN_TOOL_FINGER, code::BTN_TOOL_DOUBLETAP];
    keys.into_iter().chain(COUNT_KEYS).for_each(|key| capabilities.set_code(code::EV_KEY, key));
    [code::INPUT_PROP_POINTER, code::INPUT_PROP_BUTTONPAD]
        .into_iter()
        .for_each(|property| capabilities.set_property(property));
    Description { name: "gestured swipes".into(), ids: [BusType::BUS_VIRTUAL.0, 0, 0, 1], capabilities }
}
