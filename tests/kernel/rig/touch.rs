//! A real kernel touch device, made through uinput and moved by script.

use evdev::uinput::VirtualDevice;
use evdev::{AbsInfo, AbsoluteAxisCode, AttributeSet, BusType, InputEvent, InputId, KeyCode, PropType, UinputAbsSetup};
use mtdev_compat::{Capabilities, Event, code};
use std::time::{Duration, Instant};
use test_kit::{Panel, perform};

pub struct Touch {
    panel: Panel,
    device: VirtualDevice,
    /// All the steps so far, and how many moments they made.
    script: (String, usize),
    /// A script that begins with a pause, while no finger is down, waits for the guest to be at rest too.
    pub awaits_rest: bool,
}

pub fn plug(name: &str, capabilities: &Capabilities) -> VirtualDevice {
    plug_with_ids(name, Panel::new("screen").ids, capabilities)
}

pub fn plug_with_ids(
    name: &str,
    [bus, vendor, product, version]: [u16; 4],
    capabilities: &Capabilities,
) -> VirtualDevice {
    let keys: AttributeSet<_> = capabilities.codes(code::EV_KEY).map(KeyCode).collect();
    let properties: AttributeSet<_> = capabilities.properties().map(PropType).collect();
    let mut builder =
        VirtualDevice::builder().unwrap().name(name).input_id(InputId::new(BusType(bus), vendor, product, version));
    for (code, axis) in capabilities.axes() {
        let info = AbsInfo::new(0, axis.min, axis.max, axis.fuzz, 0, axis.resolution);
        builder = builder.with_absolute_axis(&UinputAbsSetup::new(AbsoluteAxisCode(code), info)).unwrap();
    }
    builder.with_keys(&keys).unwrap().with_properties(&properties).unwrap().build().unwrap()
}

pub fn plug_mouse() -> VirtualDevice {
    let axes: AttributeSet<_> = [evdev::RelativeAxisCode::REL_X, evdev::RelativeAxisCode::REL_Y].into_iter().collect();
    let buttons: AttributeSet<_> = [KeyCode::BTN_LEFT].into_iter().collect();
    let builder = VirtualDevice::builder().unwrap().name("Test Mouse");
    builder.with_relative_axes(&axes).unwrap().with_keys(&buttons).unwrap().build().unwrap()
}

pub fn plug_switch(switch: evdev::SwitchCode, keys: &[KeyCode]) -> VirtualDevice {
    let builder = VirtualDevice::builder()
        .unwrap()
        .name("Test Switch")
        .with_switches(&[switch].into_iter().collect::<AttributeSet<_>>());
    builder.unwrap().with_keys(&keys.iter().copied().collect::<AttributeSet<_>>()).unwrap().build().unwrap()
}

impl Touch {
    pub fn plug(words: &str) -> Self {
        Self::of(Panel::new(words))
    }

    pub fn of(panel: Panel) -> Self {
        let device = plug_with_ids(&panel.name, panel.ids, &panel.capabilities());
        Self { device, panel, script: Default::default(), awaits_rest: false }
    }

    /// Carries on from where the last script left the fingers.
    pub fn play(&mut self, script: &str) {
        self.play_paced(script, true);
    }

    pub fn play_at_once(&mut self, script: &str) {
        self.play_paced(script, false);
    }

    fn play_paced(&mut self, script: &str, paced: bool) {
        self.script.0 += &format!(";{script}");
        let moments = perform(&self.script.0);
        let last_played = self.script.1.checked_sub(1).map(|last| &moments[last]);
        if self.awaits_rest && script.starts_with("wait") && last_played.is_none_or(|last| last.fingers.is_empty()) {
            // A desktop that is busy with the last action would stall, and the daemon drops what is a second late.
            super::await_rest();
        }
        let (started, first_ms) = (Instant::now(), last_played.map_or(0, |last| last.ms));
        for moment in &moments[std::mem::replace(&mut self.script.1, moments.len())..] {
            if paced {
                std::thread::sleep(Duration::from_millis(moment.ms - first_ms).saturating_sub(started.elapsed()));
            }
            let frame = self.panel.events(moment);
            self.send(&frame[..frame.len() - 1]);
        }
    }

    /// Sends the events and a `SYN_REPORT`.
    pub fn send(&mut self, events: &[Event]) {
        self.device
            .emit(&events.iter().map(|event| InputEvent::new(event.kind, event.code, event.value)).collect::<Vec<_>>())
            .unwrap();
    }
}
