//! Reads the open touch devices into the engine.

use super::live_sink::Pipeline;
use super::throttle::Throttle;
use super::wait::{Ready, Waiter};
use crate::devices::{self, Candidate, HidrawNode, Node, Screens};
use config::Plain;
use engine::Engine;
use libgesture::SurfaceId;
use mtdev_compat::Step;
use std::io;
use std::time::Duration;

/// Reads per device before a deadline is served, so that one that never pauses cannot hold up the others.
const MOST_READS: usize = 64;
const LONGEST_PAUSE_IN_MOTION: Duration = Duration::from_millis(100);

pub struct Input {
    pub id: SurfaceId,
    pub origin: Candidate,
    pub node: Node,
    /// The time of its latest event.
    last_active: Duration,
    complaints: Throttle,
}

pub struct Inputs {
    open: Vec<Input>,
    waiter: Waiter,
    pub screens: Screens,
}

impl Inputs {
    pub fn new(waiter: Waiter) -> Self {
        Self { open: Vec::new(), waiter, screens: Screens::default() }
    }

    pub fn all(&mut self) -> &mut [Input] {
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
        let mut input = Input {
            id: id.map_err(io::Error::other)?,
            origin,
            node,
            last_active: Duration::ZERO,
            complaints: Throttle::default(),
        };
        // Fingers may be down already, and slots hold values that the kernel will not repeat.
        if matches!(input.node, Node::Evdev(_)) {
            engine.distrust(input.id, sink);
        }
        let begun = self
            .waiter
            .watch(input.id, input.node.fd())
            .map_err(io::Error::from)
            .and_then(|()| input.resynchronise(pipeline));
        begun.inspect_err(|_| pipeline.engine.remove_device(input.id, &mut pipeline.sink))?;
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
            pipeline.engine.set_place(input.id, candidate.place.clone(), &mut pipeline.sink);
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
    pub fn look_at_dark_screens(&mut self, engine: &mut Engine) {
        for input in &self.open {
            if let Some(device) = engine.device(input.id).filter(|device| device.is_dark()) {
                engine.set_dark(input.id, self.screens.is_dark(device.mapping().screen()));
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

impl Input {
    /// Returns the node of a device that we have switched out of its mouse mode.
    fn close(mut self, pipeline: &mut Pipeline) -> Option<HidrawNode> {
        pipeline.engine.remove_device(self.id, &mut pipeline.sink);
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
        let Self { id, origin, node, last_active, complaints } = self;
        let path = origin.node.display();
        // A screen does not go dark under moving fingers, so most frames need no look.
        let mut look_at_screen = |time: Duration, engine: &mut Engine| {
            let has_paused = time.saturating_sub(*last_active) > LONGEST_PAUSE_IN_MOTION;
            *last_active = time;
            if let Some(device) = engine.device(*id).filter(|device| has_paused || device.is_dark()) {
                engine.set_dark(*id, screens.is_dark(device.mapping().screen()));
            }
        };
        let mut events = match node {
            Node::Evdev(node) => node.read()?,
            Node::Hidraw(node) => {
                let Some(report) = node.read()? else { return Ok(false) };
                let now = devices::now();
                look_at_screen(now, &mut pipeline.engine);
                if let Err(error) = pipeline.engine.push_report(*id, now, report, &mut pipeline.sink) {
                    complaints.warn(format_args!("{path}: device fault: {error}"));
                }
                return Ok(true);
            }
        };
        let any = events.len() > 0;
        let dropped = events.any(|(time, event)| {
            if event.ends_frame() {
                look_at_screen(time, &mut pipeline.engine);
            }
            let step = pipeline.engine.push(*id, time, event, &mut pipeline.sink);
            if step == Step::BadSlot {
                complaints.warn(format_args!("{path}: driver fault: slot {} does not exist", event.value));
            }
            step == Step::Dropped
        });
        drop(events);
        if dropped {
            complaints.warn(format_args!("{path}: we read too slowly and the kernel dropped events"));
            self.resynchronise(pipeline)?;
        }
        Ok(any)
    }

    fn resynchronise(&mut self, pipeline: &mut Pipeline) -> io::Result<()> {
        let Self { id, node: Node::Evdev(node), .. } = self else { return Ok(()) };
        let now = devices::now();
        for event in node.snapshot()? {
            pipeline.engine.push(*id, now, event, &mut pipeline.sink);
        }
        Ok(())
    }
}
