//! What the compositor has announced.

use super::WaylandState;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use wayland_client::protocol::wl_registry::{Event, WlRegistry};
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle};

pub struct Globals {
    pub registry: WlRegistry,
    pub handle: QueueHandle<WaylandState>,
    /// Each interface and its version, by the registry's name for it.
    announced: BTreeMap<u32, (String, u32)>,
}

impl Globals {
    pub fn new(connection: &Connection, handle: QueueHandle<WaylandState>) -> Self {
        Self { registry: connection.display().get_registry(&handle, ()), handle, announced: BTreeMap::new() }
    }

    /// Their names and versions.
    pub fn all<Global: Proxy>(&self) -> impl Iterator<Item = (u32, u32)> {
        let alike = self.announced.iter().filter(|(_, (interface, _))| interface == Global::interface().name);
        alike.map(|(&name, &(_, version))| (name, version))
    }

    pub fn bind<Global: Proxy + 'static>(&self, versions: RangeInclusive<u32>) -> Option<Global>
    where
        WaylandState: Dispatch<Global, ()>,
    {
        let (name, version) = self.all::<Global>().find(|(_, version)| version >= versions.start())?;
        Some(self.registry.bind(name, version.min(*versions.end()), &self.handle, ()))
    }
}

impl Dispatch<WlRegistry, ()> for WaylandState {
    fn event(state: &mut Self, _: &WlRegistry, event: Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        match event {
            Event::Global { name, interface, version } => {
                _ = state.globals.announced.insert(name, (interface, version))
            }
            Event::GlobalRemove { name } => _ = state.globals.announced.remove(&name),
            _ => {}
        }
        state.update_outputs();
    }
}
