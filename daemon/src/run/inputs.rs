//! Reads the open touch devices into the engine.

use super::live_sink::Pipeline;
use super::throttle::Throttle;
use super::wait::{Ready, Waiter};
use crate::devices::{self, Candidate, HidrawNode, Node, Screens};
use config::Plain;
use engine::{Device, Input};
use libgesture::SurfaceId;
use mtdev_compat::code;
use std::io;
use std::time::Duration;

/// Reads per device before a deadline is served, so that one that never pauses cannot hold up the others.
const MOST_READS: usize = 64;
const LONGEST_PAUSE_IN_MOTION: Duration = Duration::from_millis(100);

pub struct OpenDevice {
    pub id: SurfaceId,
    pub origin: Candidate,
    pub node: Node,
    /// The time of its latest event.
    last_active: Duration,
    /// The kernel has dropped events, and the rest of the broken frame is still to come.
    has_overflowed: bool,
    complaints: Throttle,
}

pub struct Inputs {
    open: Vec<OpenDevice>,
    waiter: Waiter,
    pub screens: Screens,
}

impl Inputs {
    pub fn new(waiter: Waiter) -> Self {
        Self { open: Vec::new(), waiter, screens: Screens::default() }
    }

    pub fn all(&mut self) -> &mut [OpenDevice] {
        &mut self.open
    }

    #[inline]
    pub fn wait(&self, timeout: Option<Duration>) -> io::Result<Option<Ready>> {
        Ok(self.waiter.wait(timeout)?)
    }

    pub fn adopt(&mut self, origin: Candidate, node: Node, pipeline: &mut Pipeline) -> io::Result<()> {
        let Pipeline { engine, sink } = pipeline;
        let id = match &node {
            Node::Evdev(node) if origin.is_accessory => {
                Ok(engine.add_accessory(node.description.clone(), origin.place.quirks))
            }
            Node::Evdev(node) => engine.add_device(node.description.clone(), origin.place.clone(), sink),
            Node::Hidraw(node) => engine.add_hid_device(&node.description, origin.place.clone(), sink),
        };
        let mut input = OpenDevice {
            id: id.map_err(io::Error::other)?,
            origin,
            node,
            last_active: Duration::ZERO,
            has_overflowed: false,
            complaints: Throttle::default(),
        };
        // Fingers may be down already, and slots hold values that the kernel will not repeat.
        if matches!(input.node, Node::Evdev(_)) {
            engine.handle(Input::EventsLost(input.id), sink);
        }
        let begun = self
            .waiter
            .watch(input.id, input.node.fd())
            .map_err(io::Error::from)
            .and_then(|()| input.resynchronise(pipeline));
        begun.inspect_err(|_| pipeline.engine.handle(Input::Unplugged(input.id), &mut pipeline.sink))?;
        if let Some(device) = pipeline.engine.device(input.id) {
            let (name, kind, size) = (Plain(device.name()), device.kind().name(), device.mapping().size());
            let node = input.origin.node.display();
            tracing::info!("added {kind} \"{name}\" ({node}, {:.0} × {:.0} mm)", size.width, size.height);
        } else {
            tracing::debug!("following the pen or switch \"{}\"", Plain(&input.origin.name));
        }
        self.open.push(input);
        Ok(())
    }

    /// Takes on udev's settings, which can change while a device is plugged in. Returns whether the device is open.
    pub fn update(&mut self, candidate: &Candidate, pipeline: &mut Pipeline) -> bool {
        let Some(input) = self.open.iter_mut().find(|input| input.origin.sysfs == candidate.sysfs) else {
            return false;
        };
        if input.origin.place != candidate.place {
            input.origin.place = candidate.place.clone();
            pipeline.engine.handle(Input::Moved(input.id, candidate.place.clone()), &mut pipeline.sink);
        }
        true
    }

    /// Returns the nodes of devices that we have switched out of their mouse mode.
    pub fn close_where(
        &mut self,
        is_unwanted: impl Fn(&Candidate) -> bool,
        pipeline: &mut Pipeline,
    ) -> Vec<HidrawNode> {
        let closed: Vec<_> = self.open.extract_if(.., |input| is_unwanted(&input.origin)).collect();
        closed
            .into_iter()
            .filter_map(|input| {
                self.waiter.unwatch(input.node.fd());
                input.close(pipeline)
            })
            .collect()
    }

    /// A screen that a touch has woken can be woken again only once it has been seen lit.
    pub fn look_at_dark_screens(&mut self, pipeline: &mut Pipeline) {
        for input in &self.open {
            if pipeline.engine.device(input.id).is_some_and(Device::is_dark) {
                look_at_screen(input.id, &mut self.screens, pipeline);
            }
        }
    }

    pub fn read_all(&mut self, pipeline: &mut Pipeline) {
        for index in (0..self.open.len()).rev() {
            let id = self.open[index].id;
            (0..MOST_READS).take_while(|_| self.read(id, pipeline)).for_each(drop);
        }
    }

    /// Returns whether there was anything to read.
    pub fn read(&mut self, id: SurfaceId, pipeline: &mut Pipeline) -> bool {
        let Some(index) = self.open.iter().position(|input| input.id == id) else { return false };
        self.open[index].read(&mut self.screens, pipeline).unwrap_or_else(|error| {
            if error.raw_os_error() != Some(nix::libc::ENODEV) {
                tracing::warn!("cannot read {}: {error}", self.open[index].origin.node.display());
            }
            self.open.remove(index).close(pipeline);
            false
        })
    }
}

impl OpenDevice {
    /// Returns the node of a device that we have switched out of its mouse mode.
    fn close(mut self, pipeline: &mut Pipeline) -> Option<HidrawNode> {
        pipeline.engine.handle(Input::Unplugged(self.id), &mut pipeline.sink);
        pipeline.sink.twins.remove(self.id, &mut self.node);
        if !self.origin.is_accessory {
            tracing::info!("removed \"{}\"", Plain(&self.origin.name));
        }
        match self.node {
            Node::Hidraw(node) if !self.origin.multitouch => Some(node),
            _ => None,
        }
    }

    fn read(&mut self, screens: &mut Screens, pipeline: &mut Pipeline) -> io::Result<bool> {
        let Self { id, origin, node, last_active, has_overflowed, complaints } = self;
        // A screen does not go dark under moving fingers, so most frames need no look.
        let mut begin_frame = |time: Duration, pipeline: &mut Pipeline| {
            let has_paused = time.saturating_sub(*last_active) > LONGEST_PAUSE_IN_MOTION;
            *last_active = time;
            if has_paused || pipeline.engine.device(*id).is_some_and(Device::is_dark) {
                look_at_screen(*id, screens, pipeline);
            }
        };
        let events = match node {
            Node::Evdev(node) => node.read()?,
            Node::Hidraw(node) => {
                let Some(report) = node.read()? else { return Ok(false) };
                let now = devices::now();
                begin_frame(now, pipeline);
                pipeline.engine.handle(Input::Report(*id, now, report), &mut pipeline.sink);
                return Ok(true);
            }
        };
        let (has_read, mut needs_snapshot) = (events.len() > 0, false);
        for (time, event) in events {
            *has_overflowed |= (event.kind, event.code) == (code::EV_SYN, code::SYN_DROPPED);
            if event.ends_frame() {
                begin_frame(time, pipeline);
                needs_snapshot = *has_overflowed;
            }
            pipeline.engine.handle(Input::Event(*id, time, event), &mut pipeline.sink);
            if needs_snapshot {
                break;
            }
        }
        if needs_snapshot {
            *has_overflowed = false;
            complaints
                .warn(format_args!("{}: we read too slowly and the kernel dropped events", origin.node.display()));
            self.resynchronise(pipeline)?;
        }
        Ok(has_read)
    }

    fn resynchronise(&mut self, pipeline: &mut Pipeline) -> io::Result<()> {
        let Self { id, node: Node::Evdev(node), .. } = self else { return Ok(()) };
        let now = devices::now();
        for event in node.snapshot()? {
            pipeline.engine.handle(Input::Event(*id, now, event), &mut pipeline.sink);
        }
        Ok(())
    }
}

#[cold]
fn look_at_screen(id: SurfaceId, screens: &mut Screens, Pipeline { engine, sink }: &mut Pipeline) {
    if let Some(device) = engine.device(id) {
        engine.handle(Input::Dark(id, screens.is_dark(device.mapping().screen())), sink);
    }
}
