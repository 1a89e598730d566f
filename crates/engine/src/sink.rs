//! The way out: all that the engine gives.

use super::{Changes, Device, Injection, VirtualInput};
use config::{Binding, Effect, TouchRule};
use libgesture::{ControlEvent, Delivery, Event, LayerId, Point, RegionTree, SurfaceId};
use protocol::following::{FollowStep, Preview};
use protocol::survey::{SeenWindow, SurveyRequest};
use std::time::Duration;

pub struct Fired<'a> {
    pub binding: &'a Binding,
    /// `None` for a change of mode, and when something that lasts begins, such as scrolling.
    pub effect: Option<&'a Effect>,
    /// The gesture's latest event.
    pub event: &'a Event,
    pub device: &'a Device,
    /// The window under the fingers, if the binding means that and not the focused one.
    pub window: Option<&'a SeenWindow>,
}

/// What a device sent.
#[derive(Clone, Copy)]
pub enum Raw<'a> {
    Event(mtdev_compat::Event),
    Report(&'a [u8]),
}

/// Something that a device has sent, and that is skipped.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("driver fault: slot {0} does not exist")]
    NoSuchSlot(i32),
    #[error("device fault: {0}")]
    Report(hid_parser::ReportError),
}

/// What a delivery refers to.
pub struct View<'a> {
    pub devices: &'a [Device],
    pub regions: &'a RegionTree,
    pub bindings: LayerId,
}

impl View<'_> {
    pub fn device(&self, id: SurfaceId) -> Option<&Device> {
        self.devices.iter().find(|device| device.id() == id)
    }

    pub fn stroke_name(&self, event: &Event) -> Option<&str> {
        self.device(event.surface)?.strokes().name(event.stroke?)
    }
}

/// Each method is told the engine's present time.
pub trait Sink {
    /// Whether nobody is listening any more.
    fn is_closed(&self) -> bool {
        false
    }

    fn raw(&mut self, _time: Duration, _device: SurfaceId, _raw: Raw<'_>) {}

    fn fault(&mut self, _device: &Device, _fault: Fault) {}

    /// A device has come, gone or moved.
    fn devices_changed(&mut self, _changes: &mut Changes<'_>) {}

    /// The device has a new frame of contacts, or time has changed the class of one.
    fn frame(&mut self, _now: Duration, _device: &Device) {}

    /// Something for a layer that was added from outside, or any layer's claim of a hand.
    fn delivery(&mut self, _now: Duration, _delivery: &Delivery, _view: &View<'_>) {}

    /// The desktop's answer is to come as [`Input::Surveyed`](crate::Input::Surveyed).
    fn ask(&mut self, _now: Duration, _question: SurveyRequest) {}

    /// A question has gone unanswered for too long.
    fn survey_overdue(&mut self, _now: Duration) {}

    fn fired(&mut self, _now: Duration, _fired: Fired<'_>) {}

    /// A step of the gesture that the desktop is to follow.
    fn follow(&mut self, _now: Duration, _step: FollowStep) {}

    /// `None` takes it away.
    fn preview(&mut self, _now: Duration, _preview: Option<Preview>) {}

    fn inject(&mut self, _now: Duration, _input: VirtualInput, _injection: Injection) {}

    /// One whole frame for a device's twin. A frame that was kept back has the time at which it was sensed.
    fn twin(&mut self, _time: Duration, _device: SurfaceId, _frame: &[mtdev_compat::Event]) {}

    /// One whole frame for the virtual touchpad of this screen.
    fn touchpad(&mut self, _time: Duration, _screen: SurfaceId, _frame: &[mtdev_compat::Event]) {}

    /// A `[[touch]]` rule has decided on the contact with this id, which landed there.
    fn ruled(&mut self, _now: Duration, _device: &Device, _contact: (u32, Point), _rule: &TouchRule) {}

    /// The desktop is to be asked to cancel the touches that it has, or that is over. Meanwhile keys would get lost.
    fn cancelling(&mut self, _now: Duration, _under_way: bool) {}

    fn control(&mut self, _now: Duration, _name: &str, _event: ControlEvent) {}

    /// The name is empty outside all modes.
    fn mode(&mut self, _now: Duration, _name: &str) {}

    fn suspended(&mut self, _now: Duration, _suspended: bool) {}
}

/// For changes whose results nobody needs.
impl Sink for () {}
