//! Grabs devices and stands twins in for them, by the steps of `grab_steps`.

use super::inputs::{Inputs, OpenDevice};
use super::live_sink::Pipeline;
use super::throttle::Throttle;
use super::twins::Twin;
use crate::background::{Background, discard};
use crate::decisions::grab_steps::{Stage, Step, WantedTwin, next_step};
use crate::devices::{self, EvdevNode, VirtualDevice};
use config::Plain;
use engine::{Device, Input, Place};
use libgesture::SurfaceId;
use protocol::device::Description;
use std::io;

#[derive(PartialEq)]
enum Progress {
    Settled,
    AwaitsLift,
}

/// A twin that a thread has made, which takes the kernel a while.
pub type Made = (SurfaceId, anyhow::Result<Twin>);

pub struct Grabs {
    /// The engine's revision when all was last in order.
    settled_at: Option<u64>,
    devices_changed: bool,
    /// Devices on which the next step waits for the fingers to lift.
    awaiting_lift: Vec<SurfaceId>,
    /// Devices whose grab is not tried again until the config is reloaded.
    failures: Vec<SurfaceId>,
    /// Devices whose twins are being made.
    awaiting_twins: Vec<SurfaceId>,
    maker: Background<Made>,
    complaints: Throttle,
}

impl Grabs {
    /// The maker's outcomes must be passed to [`take_twin`](Self::take_twin).
    pub fn new(maker: Background<Made>) -> Self {
        Self {
            settled_at: None,
            devices_changed: true,
            awaiting_lift: Vec::new(),
            failures: Vec::new(),
            awaiting_twins: Vec::new(),
            maker,
            complaints: Throttle::default(),
        }
    }

    pub fn take_twin(&mut self, (id, twin): Made, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        self.awaiting_twins.retain(|&awaiting| awaiting != id);
        self.settled_at = None;
        match (inputs.all().iter_mut().find(|input| input.id == id), twin) {
            (Some(_), Ok(twin)) => pipeline.sink.twins.add(twin),
            (Some(input), Err(error)) => self.give_up(input, &error, pipeline),
            (None, twin) => discard(twin),
        }
    }

    pub fn look_again(&mut self) {
        self.devices_changed = true;
        self.settled_at = None;
    }

    pub fn forget_failures(&mut self) {
        self.failures.clear();
    }

    /// Brings the virtual devices in line with what the engine wants, as far as the fingers allow.
    #[inline]
    pub fn tend(&mut self, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        let has_lifted = |&id: &SurfaceId| pipeline.engine.device(id).is_none_or(Device::is_idle);
        let revision = Some(pipeline.engine.revision());
        if self.settled_at != revision || self.awaiting_lift.iter().any(has_lifted) {
            self.settled_at = revision;
            self.tend_all(inputs, pipeline);
        }
    }

    #[cold]
    fn tend_all(&mut self, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        let devices_changed = std::mem::take(&mut self.devices_changed);
        if let Err(error) = pipeline.provide_virtual_inputs(devices_changed) {
            self.complaints.warn(format_args!("{error:#}"));
        }
        self.failures.retain(|&id| pipeline.engine.device(id).is_some());
        self.awaiting_lift.clear();
        for input in inputs.all() {
            match self.tend_one(input, pipeline) {
                Ok(Progress::Settled) => {}
                Ok(Progress::AwaitsLift) => self.awaiting_lift.push(input.id),
                Err(error) => self.give_up(input, &error, pipeline),
            }
        }
    }

    fn give_up(&mut self, input: &mut OpenDevice, error: &anyhow::Error, Pipeline { engine, sink }: &mut Pipeline) {
        sink.twins.remove(input.id, &mut input.node);
        self.failures.push(input.id);
        engine.handle(
            Input::Moved(
                input.id,
                Place { grabbed_elsewhere: error.is::<GrabbedElsewhere>(), ..input.origin.place.clone() },
            ),
            sink,
        );
        tracing::warn!("gestures on \"{}\" will reach applications too: {error:#}", Plain(&input.origin.name));
    }

    fn tend_one(&mut self, input: &mut OpenDevice, pipeline: &mut Pipeline) -> anyhow::Result<Progress> {
        let Pipeline { engine, sink } = pipeline;
        let (Some(device), false) = (engine.device(input.id), self.awaiting_twins.contains(&input.id)) else {
            return Ok(Progress::Settled);
        };
        let unreadable = input.origin.hid.is_some() && !input.origin.multitouch;
        let wanted = if self.failures.contains(&input.id) { None } else { engine.wanted_twin(input.id, unreadable) };
        let twin = sink.twins.of(input.id);
        let fits = match (&twin, &wanted) {
            (_, None) => WantedTwin::None,
            (Some(twin), Some(wanted)) if twin.capabilities == *wanted && twin.place == input.origin.place => {
                WantedTwin::This
            }
            _ => WantedTwin::Another,
        };
        let stage = match twin {
            None => Stage::NoTwin,
            Some(twin) if twin.grab.is_some() => Stage::Grabbed,
            Some(twin) if twin.device.is_announced() => Stage::Announced,
            Some(_) => Stage::Unannounced,
        };
        match next_step(stage, fits, device.is_idle()) {
            Step::Nothing => Ok(Progress::Settled),
            Step::AwaitLift => Ok(Progress::AwaitsLift),
            Step::Grab => grab(input, pipeline),
            Step::MakeTwin => {
                let capabilities = wanted.unwrap_or_default();
                let description = Description { capabilities: capabilities.clone(), ..device.description().clone() };
                let (original, role, place) = (input.id, role(input), input.origin.place.clone());
                let twin = move |device| Twin { original, device, capabilities, place, grab: None };
                self.maker.run(move || (original, VirtualDevice::create(&description, &role).map(twin)))?;
                self.awaiting_twins.push(original);
                Ok(Progress::Settled)
            }
            Step::RemoveTwin => {
                engine.handle(Input::Twin(input.id, None), sink);
                if sink.twins.remove(input.id, &mut input.node) {
                    tracing::info!("released \"{}\"", Plain(&input.origin.name));
                }
                self.tend_one(input, pipeline)
            }
        }
    }
}

/// The last part of a twin's `phys`: the node whose udev settings it takes.
fn role(input: &OpenDevice) -> String {
    let node = input.origin.shadowed.first().unwrap_or(&input.origin.node);
    node.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn grab(input: &mut OpenDevice, Pipeline { engine, sink }: &mut Pipeline) -> anyhow::Result<Progress> {
    let Some(twin) = sink.twins.of(input.id) else { return Ok(Progress::Settled) };
    let open = |path: &std::path::PathBuf| {
        let mut node = EvdevNode::open(path).map_err(|error| devices::cannot_open(path, error))?;
        node.set_grabbed(true).map(|()| node).map_err(cannot_grab)
    };
    let shadows = input.origin.shadowed.iter().map(open).collect::<anyhow::Result<Vec<_>>>()?;
    input.node.set_grabbed(true).map_err(cannot_grab)?;
    // A finger that landed just before the grab has reached the desktop, which must see its lift too.
    if input.node.has_input() {
        input.node.set_grabbed(false)?;
        return Ok(Progress::AwaitsLift);
    }
    twin.grab = Some(shadows);
    let capabilities = twin.capabilities.clone();
    engine.handle(Input::Twin(input.id, Some(&capabilities)), sink);
    engine.handle(Input::Moved(input.id, input.origin.place.clone()), sink);
    tracing::info!("grabbed \"{}\"", Plain(&input.origin.name));
    Ok(Progress::Settled)
}

#[derive(Debug, thiserror::Error)]
#[error("another program has grabbed it")]
struct GrabbedElsewhere;

fn cannot_grab(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::ResourceBusy {
        GrabbedElsewhere.into()
    } else {
        anyhow::anyhow!("cannot grab it: {error}")
    }
}
