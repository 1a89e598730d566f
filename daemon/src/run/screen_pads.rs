//! The virtual touchpads that touchscreens become. Each is there for as long as a rule could use it.

use super::throttle::Throttle;
use crate::background::discard;
use crate::devices::VirtualDevice;
use config::Becomes;
use engine::Engine;
use evdev::BusType;
use libgesture::SurfaceId;
use mtdev_compat::Event;
use protocol::device::Description;
use std::time::Duration;

#[derive(Default)]
pub struct ScreenPads {
    pads: Vec<(SurfaceId, VirtualDevice)>,
    complaints: Throttle,
}

impl ScreenPads {
    /// A touchpad is a pointer to the desktop, so none is made before pointers are safe.
    pub fn provide(&mut self, engine: &Engine, are_pointers_safe: bool) -> anyhow::Result<()> {
        let screens = engine.devices().iter().filter(|screen| engine.may_turn(screen, Becomes::Touchpad));
        let wanted: Vec<_> = screens.map(|screen| screen.id()).collect();
        self.pads.extract_if(.., |(screen, _)| !wanted.contains(screen)).for_each(discard);
        for screen in wanted {
            if are_pointers_safe && self.pads.iter().all(|(known, _)| *known != screen) {
                let (ids, capabilities) = ([BusType::BUS_VIRTUAL.0, 0, 0, 1], engine::touchpad::capabilities());
                let description = Description { name: "gestured touchpad".into(), ids, capabilities };
                self.pads.push((screen, VirtualDevice::create(&description, "touchpad")?));
            }
        }
        Ok(())
    }

    pub fn send(&mut self, time: Duration, screen: SurfaceId, frame: &[Event]) {
        let pad = self.pads.iter_mut().find(|(known, _)| *known == screen);
        if let Some(Err(error)) = pad.map(|(_, pad)| pad.send(time, frame)) {
            self.complaints.warn(format_args!("cannot write to a virtual touchpad: {error}"));
        }
    }
}
