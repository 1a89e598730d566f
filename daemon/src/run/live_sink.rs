//! The live end of the engine's results.

use super::injections::Injections;
use super::screen_pads::ScreenPads;
use super::swipe_pad::SwipePad;
use super::throttle::Throttle;
use super::twins::Twins;
use crate::service::Service;
use config::{Plain, TouchRule};
use engine::{
    Changes, Device, Engine, Fault, Fired, Injection, Input, Raw, SURVEY_PATIENCE, Sink, View, VirtualInput, earlier,
};
use libgesture::{ControlEvent, Delivery, Point, SurfaceId};
use mtdev_compat::Event;
use protocol::Request;
use protocol::following::{FollowStep, Preview};
use protocol::survey::SurveyRequest;
use std::time::Duration;

/// The engine, and where its results go.
pub struct Pipeline {
    pub engine: Engine,
    pub sink: LiveSink,
}

impl Pipeline {
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let of_devices = earlier(self.sink.injections.queue.deadline(), self.sink.swipe_pad.deadline());
        earlier(earlier(self.engine.deadline(), self.sink.service.deadline()), of_devices)
    }

    pub fn advance(&mut self, now: Duration) {
        self.engine.handle(Input::Time(now), &mut self.sink);
        self.sink.service.advance(now);
        if self.sink.service.has_claims_to_settle(now) {
            self.engine.change(&mut self.sink, |changes, sink| sink.service.settle_claims(now, changes));
        }
        self.sink.injections.advance(now);
        self.sink.swipe_pad.advance();
    }

    pub fn provide_virtual_inputs(&mut self, devices_changed: bool) -> anyhow::Result<()> {
        let swipe_pad = self.sink.swipe_pad.provide(&self.engine);
        let injections = self.sink.injections.provide(&self.engine, devices_changed, &mut self.sink.service);
        let screen_pads = self.sink.screen_pads.provide(&self.engine, self.sink.injections.has_pointers());
        self.engine.handle(Input::Pointers(self.sink.injections.has_pointers() && screen_pads.is_ok()), &mut self.sink);
        self.sink.logs_bindings = self.engine.setup().config().logs_bindings == Some(true);
        injections.and(swipe_pad).and(screen_pads)
    }
}

pub struct LiveSink {
    pub service: Service,
    pub injections: Injections,
    pub twins: Twins,
    swipe_pad: SwipePad,
    screen_pads: ScreenPads,
    logs_bindings: bool,
    complaints: Throttle,
}

impl LiveSink {
    pub fn new(service: Service) -> Self {
        Self {
            service,
            injections: Injections::default(),
            twins: Twins::default(),
            swipe_pad: SwipePad::default(),
            screen_pads: ScreenPads::default(),
            logs_bindings: false,
            complaints: Throttle::default(),
        }
    }
}

impl Sink for LiveSink {
    fn devices_changed(&mut self, changes: &mut Changes<'_>) {
        self.service.devices_changed(changes);
    }

    #[inline]
    fn raw(&mut self, time: Duration, device: SurfaceId, raw: Raw<'_>) {
        self.service.raw(time, device, raw);
    }

    fn fault(&mut self, device: &Device, fault: Fault) {
        self.complaints.warn(format_args!("{}: {fault}", device.place().node));
    }

    fn frame(&mut self, now: Duration, device: &Device) {
        self.service.frame(now, device);
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        self.service.delivery(now, delivery, view);
    }

    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        match self.logs_bindings {
            true => tracing::info!("fired \"{}\"", Plain(&fired.binding.name)),
            false => tracing::debug!("fired \"{}\"", Plain(&fired.binding.name)),
        }
        self.service.fired(now, fired);
    }

    fn ask(&mut self, now: Duration, question: SurveyRequest) {
        self.service.ask(now, question);
    }

    fn follow(&mut self, now: Duration, step: FollowStep) {
        let step = step.unless_late(protocol::is_late(now, crate::devices::now()));
        if !self.swipe_pad.take(&step) {
            self.service.follow(now, step);
        }
    }

    fn preview(&mut self, now: Duration, preview: Option<Preview>) {
        self.service.preview(now, preview);
    }

    fn survey_overdue(&mut self, _: Duration) {
        tracing::warn!("desktop fault: it did not tell the held keys or the window within {SURVEY_PATIENCE:?}");
    }

    fn inject(&mut self, now: Duration, input: VirtualInput, injection: Injection) {
        self.injections.push(now, input, injection);
    }

    fn cancelling(&mut self, now: Duration, under_way: bool) {
        self.injections.queue.hold_for_cancel(now, under_way);
        if under_way {
            self.service.request(Request::CancelTouches);
        }
    }

    fn twin(&mut self, time: Duration, device: SurfaceId, frame: &[Event]) {
        self.twins.send(time, device, frame);
    }

    fn touchpad(&mut self, time: Duration, screen: SurfaceId, frame: &[Event]) {
        self.screen_pads.send(time, screen, frame);
    }

    fn ruled(&mut self, now: Duration, device: &Device, contact: (u32, Point), rule: &TouchRule) {
        self.service.ruled(now, device, contact, rule);
    }

    fn control(&mut self, now: Duration, name: &str, event: ControlEvent) {
        self.service.control(now, name, event);
    }

    fn mode(&mut self, now: Duration, name: &str) {
        tracing::debug!("mode: \"{}\"", Plain(name));
        self.service.mode(now, name);
    }

    fn suspended(&mut self, now: Duration, suspended: bool) {
        self.service.suspended(now, suspended);
        match suspended {
            true => tracing::warn!("suspended by the escape gesture; make it again, or reload, to resume"),
            false => tracing::info!("resumed"),
        }
    }
}
