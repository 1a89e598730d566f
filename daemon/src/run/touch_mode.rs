//! Keeps a tablet's desktop in touch mode while our pointers exist.
//!
//! A desktop that sees a pointer stops rotating the screen and showing its keyboard, unless a tablet-mode switch is on.
//! libinput silences a built-in keyboard, which may carry the volume keys, while the first switch that it saw is on.
//! So there are two: the first stays off, and the desktop goes by the second.

use crate::devices::{self, VirtualDevice};
use crate::service::Service;
use evdev::BusType;
use mtdev_compat::{Capabilities, Event};
use protocol::desktop::{DesktopState, Pointing};
use protocol::device::{Description, EV_SW, SW_TABLET_MODE};
use std::time::Duration;

#[derive(Default)]
pub struct TouchModeGuard {
    switches: Option<TouchModeSwitches>,
    /// Whether the agent has been asked to steady touch mode.
    has_asked: bool,
    /// Unknown until it matters, because finding out is slow.
    is_touch_only: Option<bool>,
}

impl TouchModeGuard {
    pub fn forget_devices(&mut self) {
        self.is_touch_only = None;
    }

    /// Whether a pointer of ours would end touch mode.
    pub fn is_at_risk(&mut self, desktop: &DesktopState) -> bool {
        desktop.pointing != Some(Pointing::Plain) && *self.is_touch_only.get_or_insert_with(devices::is_touch_only)
    }

    /// Takes the next step, which may be to have the agent steady the desktop. Returns whether pointers are safe.
    pub fn raise(&mut self, desktop: &DesktopState, service: &mut Service) -> anyhow::Result<bool> {
        if self.switches.is_none() && desktop.pointing == Some(Pointing::GuardedAfterRequest) {
            if !self.has_asked {
                self.has_asked = true;
                service.steady_touch_mode();
            }
            if service.is_steadying_touch_mode() {
                return Ok(false);
            }
        }
        let switches = self.switches.take().map_or_else(TouchModeSwitches::new, Ok)?;
        self.switches.insert(switches).complete()
    }

    pub fn lower(&mut self) {
        (self.switches, self.has_asked) = (None, false);
    }
}

struct TouchModeSwitches {
    off: VirtualDevice,
    on: Option<VirtualDevice>,
}

impl TouchModeSwitches {
    fn new() -> anyhow::Result<Self> {
        Ok(Self { off: switch("idle switch")?, on: None })
    }

    /// Takes the next step that udev allows, and returns whether both switches are there.
    fn complete(&mut self) -> anyhow::Result<bool> {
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
