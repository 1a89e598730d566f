//! Joins the libraries: device events in; gestures, injections and the twins' events out. No I/O and no clock.
//!
//! `run` and `replay` both drive this, which is why a recording reproduces a live run. Deadlines that pass before
//! an event are served first, at their own times.
//!
//! A frame goes through `device` to the recogniser, and its reports through `stack` to `bindings`,
//! subscribers and `desktop`. `setup` and `withdrawal` hold what changes between gestures.

#[cfg(any(test, fuzzing))]
mod auditor;
mod bindings;
mod desktop;
mod device;
mod escape;
mod hid;
mod injector;
#[cfg(test)]
mod invariants;
mod mapping;
mod pen;
mod setup;
mod sink;
mod stack;
mod withdrawal;

#[cfg(any(test, fuzzing))]
pub use auditor::{Auditor, BUSY_BINDINGS};
pub use bindings::{Circumstances, Facts, ways};
pub use device::{Device, FIRST_SEAT, Place};
pub use injector::{Injection, NOTCH, Outlet};
pub use setup::{Interest, Refusal, Session};
pub use sink::{Fired, Raw, Sink, View};

use crate::config::Config;
use bindings::Bindings;
use desktop::Desktop;
use device::Source;
use hid_parser::ReportError;
use libgesture::{Delivery, LayerId, ModeId, Report, Router, Strokes, SurfaceId};
use mtdev_compat::{Event, Step, code};
use pen::Pen;
use std::sync::Arc;
use std::time::Duration;

pub struct Engine {
    system_config: Config,
    /// The system's, with the active user's laid over it.
    config: Config,
    session: Session,
    suspended: bool,
    interest: Interest,
    strokes: Arc<Strokes>,
    /// The mode for which the bindings were last selected.
    mode: Option<ModeId>,
    /// Goes up whenever the need for twins may have changed.
    revision: u64,
    devices: Vec<Device>,
    pens: Vec<Pen>,
    next_id: u32,
    now: Duration,
    reports: Vec<Report>,
    router: Router,
    deliveries: Vec<Delivery>,
    bindings: Bindings,
    bindings_layer: LayerId,
    desktop_layer: LayerId,
}

impl Engine {
    pub fn new(config: Config) -> Self {
        let mut router = Router::default();
        let mut engine = Self {
            system_config: config,
            config: Config::default(),
            session: Session::default(),
            suspended: false,
            interest: Interest::default(),
            strokes: Arc::default(),
            mode: None,
            revision: 0,
            devices: Vec::new(),
            pens: Vec::new(),
            next_id: 0,
            now: Duration::ZERO,
            reports: Vec::new(),
            bindings_layer: router.add_layer(Bindings::layer()),
            desktop_layer: router.add_layer(Desktop::layer()),
            router,
            deliveries: Vec::new(),
            bindings: Bindings::default(),
        };
        engine.merge_configs();
        engine.resettle();
        engine
    }

    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    pub fn device(&self, id: SurfaceId) -> Option<&Device> {
        self.devices.get(self.index_of(id)?)
    }

    #[inline]
    fn index_of(&self, id: SurfaceId) -> Option<usize> {
        self.devices.iter().position(|device| device.id() == id)
    }

    /// After [`Step::Dropped`], the device's present state should follow as one frame.
    #[inline]
    pub fn push(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut impl Sink) -> Step {
        let Some(index) = self.index_of(id) else { return self.push_pen(id, time, event, sink) };
        sink.raw(time, id, Raw::Event(event));
        let step = self.devices[index].decode(time, event);
        match step {
            Step::Frame => {
                self.advance(time, sink);
                self.frame(index, sink);
            }
            Step::Dropped => {
                self.advance(time, sink);
                self.distrust(id, sink);
            }
            _ => {}
        }
        step
    }

    fn push_pen(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut impl Sink) -> Step {
        let Some(pen) = self.pens.iter_mut().find(|pen| pen.id == id) else { return Step::Pending };
        let was_near = pen.proximity.is_near();
        pen.proximity.note(event);
        if pen.proximity.is_near() != was_near {
            self.advance(time, sink);
            self.follow_pens(sink);
        }
        if (event.kind, event.code) == (code::EV_SYN, code::SYN_DROPPED) { Step::Dropped } else { Step::Pending }
    }

    fn follow_pens(&mut self, sink: &mut impl Sink) {
        for index in 0..self.devices.len() {
            let near =
                self.pens.iter().any(|pen| pen.proximity.is_near() && pen.is_on(&self.devices[index], &self.devices));
            self.devices[index].set_pen_near(near, &mut self.reports);
        }
        self.dispatch(sink);
    }

    /// Cancels a device's gestures because events were missed. The fingers of its next frame start nothing.
    pub fn distrust(&mut self, id: SurfaceId, sink: &mut impl Sink) {
        if let Some(index) = self.index_of(id) {
            self.devices[index].distrust(&mut self.reports);
            self.dispatch(sink);
        }
    }

    /// Takes all of a device's fingers as lifted, and its pen as gone, until it says otherwise.
    pub fn forget_fingers(&mut self, id: SurfaceId, sink: &mut impl Sink) {
        let lost = Event { code: code::SYN_DROPPED, ..Event::SYN_REPORT };
        for event in [
            lost,
            Event::SYN_REPORT,
            Event::key(code::BTN_TOOL_PEN, false),
            Event::key(code::BTN_TOOL_RUBBER, false),
            Event::SYN_REPORT,
        ] {
            self.push(id, self.now, event, sink);
        }
    }

    pub fn push_report(
        &mut self,
        id: SurfaceId,
        time: Duration,
        report: &[u8],
        sink: &mut impl Sink,
    ) -> Result<(), ReportError> {
        self.advance(time, sink);
        sink.raw(time, id, Raw::Report(report));
        if let Some(index) = self.index_of(id)
            && self.devices[index].decode_report(self.now, report)?
        {
            self.frame(index, sink);
        }
        Ok(())
    }

    fn frame(&mut self, index: usize, sink: &mut impl Sink) {
        let device = &mut self.devices[index];
        device.recognise(self.now, self.suspended, &mut self.router, &mut self.reports);
        device.forward(self.now, sink);
        sink.frame(self.now, device);
        self.dispatch(sink);
    }

    /// When to call [`advance`](Self::advance) if no event comes first.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.devices
            .iter()
            .filter_map(Device::deadline)
            .chain(self.router.deadline())
            .chain(self.bindings.deadline())
            .min()
    }

    pub fn advance(&mut self, now: Duration, sink: &mut impl Sink) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.now = self.now.max(due);
            self.bindings.advance(self.now, sink);
            self.router.advance(self.now, &mut self.deliveries);
            self.dispatch(sink);
            for device in &mut self.devices {
                if device.advance(self.now, &mut self.reports) {
                    sink.frame(self.now, device);
                }
            }
            self.dispatch(sink);
            for index in 0..self.devices.len() {
                if let Source::Hid(source) = &mut self.devices[index].source
                    && source.advance(self.now)
                {
                    self.frame(index, sink);
                }
                if self.devices[index].escape.is_made(self.now) {
                    self.set_suspended(!self.suspended, sink);
                }
            }
        }
        self.now = self.now.max(now);
        self.router.advance(self.now, &mut self.deliveries);
    }

    /// Cancels the gestures of fingers that are still down.
    pub fn end_input(&mut self, sink: &mut impl Sink) {
        for device in self.devices.iter_mut().filter(|device| device.is_touched()) {
            device.recogniser.cancel(&mut self.reports);
            device.escape = Default::default();
        }
        self.dispatch(sink);
        for index in 0..self.devices.len() {
            self.lift_hid_fingers(index, sink);
        }
    }

    fn lift_hid_fingers(&mut self, index: usize, sink: &mut impl Sink) {
        if let Source::Hid(source) = &mut self.devices[index].source {
            source.lift_all(self.now);
            self.frame(index, sink);
        }
    }

    /// Ends the input, and lets everything else run its course.
    pub fn finish(&mut self, sink: &mut impl Sink) {
        self.end_input(sink);
        while let Some(due) = self.deadline() {
            self.advance(due, sink);
        }
    }
}
