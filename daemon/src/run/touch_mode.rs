//! Keeps a tablet's desktop in touch mode while our pointers exist.
//!
//! A desktop that sees a pointer stops rotating the screen and showing its keyboard, unless a tablet-mode switch is on.
//! libinput silences a built-in keyboard, which may carry the volume keys, while the first switch that it saw is on.
//! So there are two: the first stays off, and the desktop goes by the second.

use crate::devices::VirtualDevice;
use description::{Description, EV_SW, SW_TABLET_MODE};
use evdev::BusType;
use mtdev_compat::{Capabilities, Event};
use std::time::Duration;

pub struct TouchModeSwitches {
    off: VirtualDevice,
    on: Option<VirtualDevice>,
}

impl TouchModeSwitches {
    pub fn new() -> anyhow::Result<Self> {
        Ok(Self { off: switch("idle switch")?, on: None })
    }

    /// Takes the next step that udev allows, and returns whether both switches are there.
    pub fn complete(&mut self) -> anyhow::Result<bool> {
        if self.on.is_none() && self.off.is_announced() {
            let mut on = switch("tablet switch")?;
            on.send(Duration::ZERO, &[Event { kind: EV_SW, code: SW_TABLET_MODE, value: 1 }, Event::SYN_REPORT])?;
            // As text, input10 comes before input9.
            if on.sysfs() < self.off.sysfs() {
                self.off = switch("idle switch")?;
            } else {
                self.on = Some(on);
            }
        }
        Ok(self.on.as_ref().is_some_and(VirtualDevice::is_announced))
    }
}

fn switch(role: &str) -> anyhow::Result<VirtualDevice> {
    let mut capabilities = Capabilities::default();
    capabilities.set_code(EV_SW, SW_TABLET_MODE);
    VirtualDevice::create(
        &Description { name: format!("gestured {role}"), ids: [BusType::BUS_VIRTUAL.0, 0, 0, 1], capabilities },
        role,
    )
}
