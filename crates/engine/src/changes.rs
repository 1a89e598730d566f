//! Changes of who takes part: rules, subscribers and devices.
//!
//! Those that are made for the service's clients go through [`Engine::change`], which then delivers what they cause.

use crate::decode::{Decoding, Refusal};
use crate::{Device, Engine, Input, Place, Quirks, Rules, Session, Sink, SubscriberNeeds};
use libgesture::{ClaimError, HandId, Layer, LayerId, RegionTree, SurfaceId};
use mtdev_compat::Capabilities;
use protocol::device::{Description, HidDescription};

pub struct Changes<'a> {
    engine: &'a mut Engine,
    inputs: Vec<Input<'static>>,
}

impl std::ops::Deref for Changes<'_> {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        self.engine
    }
}

impl Changes<'_> {
    /// Gestures under way finish under the old bindings.
    /// The old rules are returned, because dropping many takes a while too.
    pub fn set_system_rules(&mut self, rules: Rules) -> Rules {
        self.engine.set_system_rules(rules)
    }

    pub fn set_session(&mut self, session: Session) {
        let before = self.engine.setup.session();
        let is_other_user = (before.agent, before.locked) != (session.agent, session.locked);
        let is_other_desktop = before.desktop != session.desktop;
        let has_other_rules = self.engine.setup.set_session(session);
        if is_other_user {
            self.engine.abandon_gestures();
        }
        if has_other_rules {
            self.engine.bindings.set_rules(&self.engine.setup);
        }
        if is_other_user || has_other_rules || is_other_desktop {
            self.engine.apply_setup();
        }
    }

    pub fn set_subscriber_needs(&mut self, needs: SubscriberNeeds) {
        if needs != *self.engine.setup.needs() {
            self.engine.setup.set_needs(needs);
            self.engine.bindings.list_useful(&self.engine.setup);
            self.engine.apply_setup();
        }
    }

    /// Something that the virtual devices have waited for has come.
    pub fn review_virtual_devices(&mut self) {
        self.engine.revision += 1;
    }

    /// It is handled when the change is over.
    pub fn submit(&mut self, input: Input<'static>) {
        self.inputs.push(input);
    }

    /// Returns false if there is no such mode.
    pub fn set_mode(&mut self, name: &str) -> bool {
        self.engine.bindings.set_mode(name, self.engine.now)
    }

    pub fn add_layer(&mut self, layer: Layer) -> LayerId {
        let id = self.engine.stack.add_layer(layer);
        self.engine.apply_layers();
        id
    }

    pub fn remove_layer(&mut self, id: LayerId) {
        self.engine.stack.remove_layer(id);
        self.engine.apply_layers();
    }

    pub fn set_layer_surfaces(&mut self, id: LayerId, surfaces: Vec<SurfaceId>) {
        if self.engine.stack.set_layer_surfaces(id, surfaces) {
            self.engine.apply_layers();
        }
    }

    pub fn answer(&mut self, layer: LayerId, hand: HandId, accept: bool) -> Result<(), ClaimError> {
        self.engine.stack.answer(layer, hand, accept)
    }

    pub fn regions(&mut self) -> &mut RegionTree {
        self.engine.stack.regions_mut()
    }
}

impl Engine {
    pub fn change<S: Sink, T>(&mut self, sink: &mut S, change: impl FnOnce(&mut Changes, &mut S) -> T) -> T {
        let mut changes = Changes { engine: self, inputs: Vec::new() };
        let outcome = change(&mut changes, sink);
        let inputs = changes.inputs;
        self.dispatch(sink);
        for input in inputs {
            self.handle(input, sink);
        }
        outcome
    }

    pub(crate) fn set_system_rules(&mut self, rules: Rules) -> Rules {
        let old = self.setup.set_system(rules);
        self.bindings.set_rules(&self.setup);
        self.apply_setup();
        old
    }

    pub fn add_device(
        &mut self,
        description: Description,
        place: Place,
        sink: &mut dyn Sink,
    ) -> Result<SurfaceId, Refusal> {
        self.add(Decoding::of_events(&description.capabilities)?, description, place, sink)
    }

    pub fn add_hid_device(
        &mut self,
        device: &HidDescription,
        place: Place,
        sink: &mut dyn Sink,
    ) -> Result<SurfaceId, Refusal> {
        let (decoding, description) = Decoding::of_reports(device)?;
        self.add(decoding, description, place, sink)
    }

    /// A pen, or a switch.
    pub fn add_accessory(&mut self, description: Description, quirks: Quirks) -> SurfaceId {
        let id = self.new_id();
        self.pens.add(id, description);
        self.switches.distrust(id, quirks);
        id
    }

    fn new_id(&mut self) -> SurfaceId {
        self.next_id = self.next_id.wrapping_add(1);
        SurfaceId(self.next_id.wrapping_sub(1))
    }

    fn add(
        &mut self,
        decoding: Decoding,
        description: Description,
        place: Place,
        sink: &mut dyn Sink,
    ) -> Result<SurfaceId, Refusal> {
        let id = self.new_id();
        self.devices.push(Device::new(id, decoding, description, place)?);
        self.announce_devices(sink);
        Ok(id)
    }

    pub(crate) fn set_place(&mut self, id: SurfaceId, place: Place, sink: &mut dyn Sink) {
        if let Some(index) = self.index_of(id).filter(|&index| *self.devices[index].place() != place) {
            self.devices[index].set_place(place);
            self.announce_devices(sink);
        }
    }

    pub(crate) fn remove_device(&mut self, id: SurfaceId, sink: &mut dyn Sink) {
        if let Some(index) = self.index_of(id) {
            self.devices[index].unplug(self.now, &mut self.stack, sink);
            self.dispatch(sink);
            self.stack.remove_surface(id);
            self.dispatch(sink);
            self.bindings.forget_device(&self.devices[index], self.now, sink);
            self.devices.remove(index);
            self.announce_devices(sink);
        }
        self.pens.remove(id);
        self.switches.remove(id);
        self.apply_setup();
        self.update_pens(sink);
    }

    fn announce_devices(&mut self, sink: &mut dyn Sink) {
        self.apply_setup();
        sink.devices_changed(&mut Changes { engine: self, inputs: Vec::new() });
        self.dispatch(sink);
    }

    pub(crate) fn set_twin(&mut self, id: SurfaceId, twin: Option<&Capabilities>) {
        if let Some(index) = self.index_of(id) {
            let policy = self.policy_for(&self.devices[index]);
            self.devices[index].set_twin(twin, policy);
        }
    }

    pub(crate) fn set_has_pointers(&mut self, has_pointers: bool) {
        if self.has_pointers != has_pointers {
            self.has_pointers = has_pointers;
            self.apply_layers();
        }
    }

    pub(crate) fn set_dark(&mut self, id: SurfaceId, is_dark: bool) {
        if let Some(index) = self.index_of(id) {
            self.devices[index].set_dark(is_dark);
        }
    }

    pub(crate) fn set_suspended(&mut self, suspended: bool, sink: &mut dyn Sink) {
        if self.setup.is_suspended() != suspended {
            self.setup.set_suspended(suspended);
            self.abandon_gestures();
            self.dispatch(sink);
            self.apply_setup();
            sink.suspended(self.now, suspended);
        }
    }

    fn abandon_gestures(&mut self) {
        self.bindings.abandon();
        for device in &mut self.devices {
            device.cancel_gestures(&mut self.stack);
        }
    }
}
