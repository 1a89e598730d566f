//! The pipeline: device events in; gestures, injections and the twins' events out. It does no I/O and reads no clock.
//!
//! A frame passes through `decode`, `correct`, `map`, `classify`, `recognise` and `route`, and leaves through a subscriber,
//! `bindings` or `desktop`. `run` and `replay` both drive this, which is why a recording reproduces a live run.
//! Deadlines that pass before an event are served first, at their own times.
#![warn(clippy::unwrap_used, clippy::expect_used)]

#[cfg(any(test, feature = "auditor"))]
mod auditor;
mod bindings;
mod changes;
mod classify;
mod correct;
mod decode;
mod desktop;
mod device;
mod divert;
#[cfg(test)]
mod failing_open;
#[cfg(test)]
mod invariants;
mod map;
mod recognise;
mod route;
mod setup;
mod sink;
#[cfg(any(test, feature = "auditor"))]
pub mod transparency;
#[cfg(test)]
mod with_agent;

#[cfg(any(test, feature = "auditor"))]
pub use auditor::{Auditor, BUSY_BINDINGS};
pub use bindings::{Circumstances, HandFacts, Injection, NOTCH, SURVEY_PATIENCE, VirtualInput, ways};
pub use changes::Changes;
pub use decode::Refusal;
pub use desktop::{CANCEL_PATIENCE, touch_change};
pub use device::Device;
pub use divert::touchpad;
pub use map::{FIRST_SEAT, Mapping, Place, Quirks};
pub use route::onlooker;
pub use setup::{Rules, Session, Setup, SubscriberNeeds};
pub use sink::{Fired, Raw, Sink, View};

use bindings::{Answer, Bindings};
use classify::{Pens, Switches};
use config::{Becomes, Binding, Config, Withdraw};
use desktop::{Claimable, Desktop, Input, Ruling, WithdrawalPolicy};
use hid_parser::ReportError;
use libgesture::{Delivery, HandId, SurfaceId};
use mtdev_compat::{Capabilities, Event, Step, code};
use protocol::desktop::DeviceSwitch;
use protocol::survey::Survey;
use route::{Recipient, Stack};
use std::sync::Arc;
use std::time::Duration;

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
    /// Answers that have come within a change.
    surveys: Vec<Survey>,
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
            stack: Stack::new(Bindings::layer(), Desktop::layer()),
            bindings: Bindings::default(),
            revision: 0,
            has_pointers: true,
            surveys: Vec::new(),
        };
        engine.change(&mut (), |changes, ()| changes.set_system_rules(Rules::new(config)));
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
        (unreadable || needed && !stands_aside).then(|| desktop::twin_capabilities(&device.description().capabilities))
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

    /// After [`Step::Dropped`], the device's present state should follow as one frame.
    #[inline]
    pub fn push(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut impl Sink) -> Step {
        sink.raw(time, id, Raw::Event(event));
        self.follow_event(id, time, event, sink)
    }

    fn follow_event(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut dyn Sink) -> Step {
        let Some(index) = self.index_of(id) else { return self.follow_accessory(id, time, event, sink) };
        // What was due before this frame must still find the device as it was then.
        if event.ends_frame() {
            self.advance(time, sink);
        }
        let step = self.devices[index].decode(time, event);
        match step {
            Step::Frame => self.follow_frame(index, sink),
            Step::Dropped => {
                self.advance(time, sink);
                self.distrust(id, sink);
            }
            _ => {}
        }
        step
    }

    pub fn push_report(
        &mut self,
        id: SurfaceId,
        time: Duration,
        report: &[u8],
        sink: &mut dyn Sink,
    ) -> Result<(), ReportError> {
        self.advance(time, sink);
        sink.raw(time, id, Raw::Report(report));
        if let Some(index) = self.index_of(id)
            && self.devices[index].decode_report(self.now, report)?
        {
            self.follow_frame(index, sink);
        }
        Ok(())
    }

    #[inline]
    fn follow_frame(&mut self, index: usize, sink: &mut dyn Sink) {
        let device = &mut self.devices[index];
        for hand in self.bindings.spent_hands() {
            if device.has_landing() {
                device.close_hand(hand);
            }
        }
        if let Some(click) = device.take_new_click() {
            let is_taken = self.bindings.click(click, device, self.now, sink);
            if is_taken {
                device.hide_click(self.now);
            }
        }
        device.follow_frame(self.now, &mut self.stack, sink);
        self.dispatch(sink);
    }

    /// Cancels a device's gestures because events were missed. The fingers of its next frame start nothing.
    pub fn distrust(&mut self, id: SurfaceId, sink: &mut dyn Sink) {
        if let Some(index) = self.index_of(id) {
            self.devices[index].note_lost_events(&mut self.stack);
            self.dispatch(sink);
        }
    }

    /// Takes all of a device's fingers as lifted, and its pen as gone, until it says otherwise.
    pub fn forget_fingers(&mut self, id: SurfaceId, sink: &mut impl Sink) {
        let lost = Event { code: code::SYN_DROPPED, ..Event::SYN_REPORT };
        let [tip, eraser] = [code::BTN_TOOL_PEN, code::BTN_TOOL_RUBBER].map(|tool| Event::key(tool, false));
        for event in [lost, Event::SYN_REPORT, tip, eraser, Event::SYN_REPORT] {
            self.push(id, self.now, event, sink);
        }
    }

    /// When to call [`advance`](Self::advance) if no event comes first.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.devices
            .iter()
            .filter_map(Device::deadline)
            .chain(self.stack.deadline())
            .chain(self.bindings.deadline())
            .min()
    }

    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.now = self.now.max(due);
            while let Some(nothing) = self.bindings.overdue_survey(self.now) {
                sink.survey_overdue(self.now);
                self.take_survey(nothing, sink);
            }
            self.bindings.advance(self.now, &self.devices, sink);
            let answer = self.bindings.end_own_hold(self.now, &self.devices, sink);
            self.pass_on(answer, sink);
            self.stack.advance(self.now);
            self.dispatch(sink);
            for device in &mut self.devices {
                device.advance_recognition(self.now, &mut self.stack, sink);
            }
            self.dispatch(sink);
            for index in 0..self.devices.len() {
                self.devices[index].advance_decoding(self.now, &mut self.stack, sink);
                self.dispatch(sink);
                if self.devices[index].is_escape_made(self.now) {
                    self.set_suspended(!self.setup.is_suspended(), sink);
                }
            }
        }
        self.now = self.now.max(now);
        self.stack.advance(self.now);
    }

    fn take_survey(&mut self, survey: Survey, sink: &mut dyn Sink) {
        let answer = self.bindings.take_survey(survey, &self.devices, self.now, sink);
        self.pass_on(answer, sink);
        self.dispatch(sink);
    }

    /// Cancels the gestures of fingers that are still down.
    pub fn end_input(&mut self, sink: &mut dyn Sink) {
        for device in &mut self.devices {
            device.give_up_fingers(&mut self.stack);
        }
        self.dispatch(sink);
        for index in 0..self.devices.len() {
            self.devices[index].end_decoding(self.now, &mut self.stack, sink);
            self.dispatch(sink);
        }
    }

    /// Ends the input, and lets everything else run its course.
    pub fn finish(&mut self, sink: &mut dyn Sink) {
        self.end_input(sink);
        while let Some(due) = self.deadline() {
            self.advance(due, sink);
        }
    }

    #[inline]
    fn index_of(&self, id: SurfaceId) -> Option<usize> {
        self.devices.iter().position(|device| device.id() == id)
    }

    fn follow_accessory(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut dyn Sink) -> Step {
        if self.switches.push(id, event) {
            self.advance(time, sink);
            self.apply_setup();
            self.dispatch(sink);
        } else if self.pens.push(id, time, event) {
            self.advance(time, sink);
            self.follow_pens(sink);
        }
        if (event.kind, event.code) == (code::EV_SYN, code::SYN_DROPPED) { Step::Dropped } else { Step::Pending }
    }

    fn follow_pens(&mut self, sink: &mut dyn Sink) {
        for index in 0..self.devices.len() {
            let surfaces = self.devices.iter().map(|device| (device.kind(), device.description()));
            let pens = self.pens.on((self.devices[index].kind(), self.devices[index].description()), surfaces);
            self.devices[index].follow_pens(pens, self.now, &mut self.stack, sink);
        }
        self.dispatch(sink);
    }

    /// Carries what waits in the stack to its layers, and their answers back.
    fn dispatch(&mut self, sink: &mut dyn Sink) {
        while self.stack.advance_to_next_delivery() {
            self.deliver(sink);
        }
        for (surface, step) in self.bindings.take_stand_in_steps() {
            if let Some(device) = self.devices.iter_mut().find(|device| device.id() == surface) {
                let step = step.map(|step| device.mapping().in_units(step));
                device.tell_desktop(Input::Dragged(step), self.now, sink);
            }
        }
        if let Some(mode) = self.bindings.take_change_of_mode() {
            sink.mode(self.now, mode);
            self.bindings.select(self.setup.session());
            self.apply_layers();
        }
        self.bindings.show_preview(&self.devices, self.now, sink);
        if self.bindings.take_change_of_claims() {
            self.apply_policies();
        }
        self.devices.iter_mut().for_each(|device| device.tell_desktop(Input::TimePassed, self.now, sink));
    }

    #[inline]
    fn deliver(&mut self, sink: &mut dyn Sink) {
        let (recipient, delivery) = self.stack.delivery();
        let bindings = self.stack.bindings_layer();
        match (recipient, delivery) {
            (Recipient::Desktop, _) => {
                if let Some((hand, ruling)) = Ruling::of(delivery) {
                    self.tell_desktops(hand, ruling, sink);
                }
                return;
            }
            // The desktop lets go first, so that a binding's click does not land on top of a touch.
            (_, Delivery::Claimed { .. }) => {
                for hand in self.stack.claimed_hands() {
                    self.devices.iter_mut().for_each(|device| device.withdraw(hand, self.now, sink));
                }
            }
            _ => {}
        }
        if recipient == Recipient::Subscriber || matches!(delivery, Delivery::Claimed { .. }) {
            sink.delivery(
                self.now,
                delivery,
                &View { devices: &self.devices, regions: self.stack.regions(), bindings },
            );
        }
        if recipient == Recipient::Subscriber {
            return;
        }
        let answer =
            self.bindings.take((delivery, recipient == Recipient::ObservingBindings), &self.devices, self.now, sink);
        self.pass_on(answer, sink);
    }

    #[inline]
    fn pass_on(&mut self, answer: Option<Answer>, sink: &mut dyn Sink) {
        let bindings = self.stack.bindings_layer();
        // A hand that a higher layer has taken meanwhile needs no answer.
        match answer {
            Some(Answer::Accept(hand)) => _ = self.stack.answer(bindings, hand, true),
            Some(Answer::Reject(hand)) => _ = self.stack.answer(bindings, hand, false),
            Some(Answer::LetThrough(hand)) => self.tell_desktops(hand, Ruling::LeftToDesktop, sink),
            None => {}
        }
    }

    #[inline]
    fn tell_desktops(&mut self, hand: HandId, ruling: Ruling, sink: &mut dyn Sink) {
        self.devices.iter_mut().for_each(|device| device.tell_desktop(Input::Routed(hand, ruling), self.now, sink));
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
            self.devices[index].tell_desktop(Input::Policy(&policy), self.now, &mut ());
        }
    }

    fn policy_for(&self, device: &Device) -> WithdrawalPolicy {
        let claims = self.bindings.current_claims(device).chain(self.stack.subscribed(device.id()));
        let claimable = claims.fold(Claimable::default(), Claimable::including);
        WithdrawalPolicy::new(device, &self.setup, claimable, self.bindings.table().longest_own_hold(device))
    }
}
