//! Feeds a recording's items to the engine.

use config::Plain;
use engine::{Engine, Input, Place, Refusal, Sink};
use libgesture::SurfaceId;
use mtdev_compat::NotTouch;
use recording::{Item, Recording, RecordingError};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Player {
    /// By the recording's own numbers.
    devices: BTreeMap<usize, SurfaceId>,
    is_dark: bool,
    any_touch_device: bool,
    refusals: Vec<String>,
}

impl Player {
    pub fn dark(is_dark: bool) -> Self {
        Self { is_dark, ..Self::default() }
    }

    pub fn feed(&mut self, item: Item, engine: &mut Engine, sink: &mut impl Sink) {
        if let Item::Device(number, _) | Item::HidDevice(number, _) = item
            && let Some(earlier) = self.devices.remove(&number)
        {
            engine.finish(sink);
            engine.handle(Input::Unplugged(earlier), sink);
        }
        match item {
            Item::Device(number, device) => {
                if device.capabilities.kind() == Err(NotTouch::Pen) {
                    self.devices.insert(number, engine.add_accessory((*device).clone(), Default::default()));
                }
                let (name, added) = (device.name.clone(), engine.add_device(*device, Place::default(), sink));
                self.added(number, &name, added, engine, sink);
            }
            Item::HidDevice(number, device) => {
                self.added(number, &device.name, engine.add_hid_device(&device, Place::default(), sink), engine, sink)
            }
            Item::Event(number, time, event) => {
                if let Some(&id) = self.devices.get(&number) {
                    engine.handle(Input::Event(id, time, event), sink);
                }
            }
            // The engine counts the reports that it skips.
            Item::Report(number, time, report) => {
                if let Some(&id) = self.devices.get(&number) {
                    engine.handle(Input::Report(id, time, &report), sink);
                }
            }
        }
    }

    fn added(
        &mut self,
        number: usize,
        name: &str,
        outcome: Result<SurfaceId, Refusal>,
        engine: &mut Engine,
        sink: &mut impl Sink,
    ) {
        match outcome {
            Ok(id) => {
                self.devices.insert(number, id);
                self.any_touch_device = true;
                engine.handle(Input::Dark(id, self.is_dark), sink);
                engine.handle(Input::Twin(id, engine.wanted_twin(id, false).as_ref()), sink);
            }
            Err(cause) if self.refusals.len() < 8 => {
                self.refusals.push(format!("\"{name}\" is not a touchscreen or touchpad: {cause}"));
            }
            Err(_) => {}
        }
    }

    /// Closes every gesture that has started, and says what was wrong with the recording.
    pub fn finish(
        self,
        damage: Option<RecordingError>,
        engine: &mut Engine,
        sink: &mut impl Sink,
    ) -> anyhow::Result<()> {
        engine.finish(sink);
        for device in engine.devices() {
            if let Some(skipped) = device.skipped_reports() {
                tracing::warn!("\"{}\": {skipped}", Plain(device.name()));
            }
        }
        match damage {
            Some(error) => Err(error.into()),
            None if self.any_touch_device => Ok(()),
            None => anyhow::bail!("{}", self.refusals.join("; ")),
        }
    }

    /// Plays as fast as it can, to the end or to the first damage.
    pub fn play(mut self, recording: Recording, engine: &mut Engine, sink: &mut impl Sink) -> anyhow::Result<()> {
        let mut damage = None;
        for item in recording {
            match item {
                Ok(item) => self.feed(item, engine, sink),
                Err(error) => damage = Some(error),
            }
            // Asked before the next item, for which a live source would wait.
            if sink.is_closed() {
                return Ok(());
            }
        }
        self.finish(damage, engine, sink)
    }
}
