//! The pipeline. It does no I/O and reads no clock.
//!
//! An [`Input`] goes in by [`Engine::handle`], and all that follows comes out through the [`Sink`]. On the way a frame
//! passes `decode`, `correct`, `map`, `classify`, libgesture's detector and `route`, and ends with a subscriber, the
//! `bindings` or the `twin`. `run` and `replay` both drive this, which is why a recording reproduces a live run.
//! Deadlines that pass before an event are served first, at their own times.
#![warn(clippy::unwrap_used, clippy::expect_used)]

#[cfg(any(test, feature = "auditor"))]
mod auditor;
mod bindings;
mod changes;
mod classify;
mod correct;
mod deadline;
mod decode;
mod device;
mod dispatch;
mod divert;
pub mod explain;
#[cfg(test)]
mod failing_open;
mod input;
#[cfg(test)]
mod invariants;
mod map;
mod route;
mod setup;
mod sink;
#[cfg(any(test, feature = "auditor"))]
pub mod transparency;
mod twin;
#[cfg(test)]
mod with_agent;

#[cfg(any(test, feature = "auditor"))]
pub use auditor::{Auditor, BUSY_BINDINGS};
pub use bindings::{Injection, NOTCH, SURVEY_PATIENCE, VirtualInput};
pub use changes::Changes;
pub use deadline::earlier;
pub use decode::Refusal;
pub use device::Device;
pub use divert::touchpad;
pub use input::Input;
pub use map::{FIRST_SEAT, Mapping, Place, Quirks};
pub use route::onlooker;
pub use setup::{Rules, Session, Setup, SubscriberNeeds};
pub use sink::{Fault, Fired, Raw, Sink, View};
pub use twin::{CANCEL_PATIENCE, touch_change};

use bindings::Bindings;
use classify::{Pens, Switches};
use config::{Becomes, Binding, Config, Withdraw};
use libgesture::SurfaceId;
use mtdev_compat::Capabilities;
use protocol::desktop::DeviceSwitch;
use route::Stack;
use std::sync::Arc;
use std::time::Duration;
use twin::{Claimable, Note, Twin, WithdrawalPolicy};

pub struct Engine {
    now: Duration,
    setup: Setup,
    devices: Vec<Device>,
    pens: Pens,
    switches: Switches,
    next_id: u32,
    stack: Stack,
    bindings: Bindings,
    /// Goes up whenever the need for virtual devices may have changed.
    revision: u64,
    /// While the desktop has no pointer of ours, touches that would become one stay as they are.
    has_pointers: bool,
}

impl Engine {
    pub fn new(config: Config) -> Self {
        let mut engine = Self {
            now: Duration::ZERO,
            setup: Setup::default(),
            devices: Vec::new(),
            pens: Pens::default(),
            switches: Switches::default(),
            next_id: 0,
            stack: Stack::new(Bindings::layer(), Twin::layer()),
            bindings: Bindings::default(),
            revision: 0,
            has_pointers: true,
        };
        engine.set_system_rules(Rules::new(config));
        engine
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    pub fn device(&self, id: SurfaceId) -> Option<&Device> {
        self.devices.get(self.index_of(id)?)
    }

    /// All that could fire, in any application.
    pub fn bindings(&self) -> &[Arc<Binding>] {
        self.bindings.table().all()
    }

    pub fn controls(&self) -> impl Iterator<Item = &str> {
        self.setup.config().bindings.iter().filter_map(|binding| binding.control())
    }

    /// Empty outside all modes.
    pub fn mode(&self) -> &str {
        self.bindings.mode()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The twin that a device should have, if any. One that the desktop cannot read by itself always needs one.
    pub fn wanted_twin(&self, id: SurfaceId, unreadable: bool) -> Option<Capabilities> {
        let (device, withdraw) = (self.device(id)?, self.setup.config().withdraw.unwrap_or_default());
        let is_off = self.setup.session().desktop.device_switches.get(&device.place().node) == Some(&DeviceSwitch::Off);
        let stands_aside =
            is_off || self.setup.is_suspended() || device.settings().ignore || withdraw == Withdraw::Never;
        let changes_touches = device.settings().correction.is_some()
            || self
                .setup
                .config()
                .touches
                .iter()
                .any(|rule| rule.becomes != Becomes::Touch && device.is_reached_by(rule));
        let needed =
            changes_touches || self.bindings.table().reaches(device) || self.stack.subscribed(id).next().is_some();
        (unreadable || needed && !stands_aside).then(|| twin::twin_capabilities(&device.description().capabilities))
    }

    /// Whether a rule could make this of the device's touches, in some mode and application.
    pub fn may_turn(&self, device: &Device, into: Becomes) -> bool {
        self.setup.config().touches.iter().any(|rule| rule.becomes == into && device.is_reached_by(rule))
    }

    /// Whether a rule goes by the place of the window that has the focus now.
    pub fn needs_focused_window(&self) -> bool {
        let app = self.setup.session().desktop.app.as_deref();
        self.setup.config().touches.iter().any(|rule| !rule.apps.is_empty() && rule.is_for_app(app))
    }

    /// When [`Input::Time`] is due.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let of_layers = earlier(self.stack.deadline(), self.bindings.deadline());
        self.devices.iter().fold(of_layers, |due, device| earlier(due, device.deadline()))
    }

    #[inline]
    fn index_of(&self, id: SurfaceId) -> Option<usize> {
        self.devices.iter().position(|device| device.id() == id)
    }

    fn apply_setup(&mut self) {
        for device in &mut self.devices {
            device.apply_setup(&self.setup, &self.switches, &mut self.stack);
        }
        self.bindings.select(self.setup.session());
        self.stack.set_observing_bindings(self.bindings.table().needs_onlooker().then(Bindings::observing_layer));
        self.apply_layers();
    }

    fn apply_layers(&mut self) {
        self.revision += 1;
        for index in 0..self.devices.len() {
            let policy = self.policy_for(&self.devices[index]);
            let (device, session) = (&mut self.devices[index], self.setup.session());
            device.apply_layers(policy, self.bindings.table().guards(device), &mut self.stack);
            let app = session.desktop.app.as_deref().filter(|_| !session.locked);
            device.set_touch_rules(self.setup.config().touches.iter().filter(|rule| {
                (self.has_pointers || !rule.becomes.uses_pointer())
                    && rule.is_for_app(app)
                    && rule.mode.as_ref().is_none_or(|mode| self.bindings.is_mode_active(&mode.name))
            }));
        }
    }

    fn apply_policies(&mut self) {
        for index in 0..self.devices.len() {
            let policy = self.policy_for(&self.devices[index]);
            self.devices[index].note_for_twin(Note::Policy(&policy), self.now);
        }
    }

    fn policy_for(&self, device: &Device) -> WithdrawalPolicy {
        let claims = self.bindings.current_claims(device).chain(self.stack.subscribed(device.id()));
        let claimable = claims.fold(Claimable::default(), Claimable::including);
        WithdrawalPolicy::new(device, &self.setup, claimable, self.bindings.table().longest_own_hold(device))
    }
}
