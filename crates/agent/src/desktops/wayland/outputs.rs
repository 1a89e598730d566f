//! The screens.

use super::{Globals, WaylandState};
use crate::desktops::fact;
use config::Orientation;
use protocol::desktop::Output;
use protocol::survey::Spot;
use std::collections::BTreeMap;
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};
use wayland_protocols::xdg::xdg_output::zv1::client::zxdg_output_manager_v1::ZxdgOutputManagerV1 as OutputManager;
use wayland_protocols::xdg::xdg_output::zv1::client::zxdg_output_v1::{self as logical, ZxdgOutputV1 as LogicalOutput};

#[derive(Default)]
pub struct Outputs {
    is_bound: bool,
    manager: Option<OutputManager>,
    /// By the registry's name for them.
    all: BTreeMap<u32, (WlOutput, Output)>,
}

impl Outputs {
    pub fn bind(&mut self, globals: &Globals) {
        (self.is_bound, self.manager) = (true, globals.bind(1..=2));
    }

    /// `None` leaves the choice to the compositor.
    pub fn at(&self, spot: Spot) -> Option<&WlOutput> {
        let Spot::At(at) = spot else { return None };
        self.all.values().find(|(_, output)| output.place.contains(at)).map(|(proxy, _)| proxy)
    }
}

impl WaylandState {
    /// After the registry has changed.
    pub(super) fn update_outputs(&mut self) {
        let Self { outputs, globals, layers, .. } = self;
        if !outputs.is_bound {
            return;
        }
        let announced: BTreeMap<_, _> = globals.all::<WlOutput>().collect();
        outputs.all.retain(|name, _| announced.contains_key(name));
        for (name, version) in announced {
            outputs.all.entry(name).or_insert_with(|| {
                let output: WlOutput = globals.registry.bind(name, version.min(4), &globals.handle, name);
                outputs.manager.iter().for_each(|manager| _ = manager.get_xdg_output(&output, &globals.handle, name));
                layers.watch_bars(&output, &globals.handle);
                (output, Output::default())
            });
        }
        self.tell_outputs();
    }

    fn change_output(&mut self, name: u32, change: impl FnOnce(&mut Output)) {
        if let Some((_, output)) = self.outputs.all.get_mut(&name) {
            change(output);
        }
        self.tell_outputs();
    }

    fn tell_outputs(&self) {
        self.context.tell([fact!(outputs = self.outputs.all.values().map(|(_, output)| output.clone()).collect())]);
    }
}

delegate_noop!(WaylandState: OutputManager);

impl Dispatch<WlOutput, u32> for WaylandState {
    fn event(
        state: &mut Self,
        _: &WlOutput,
        event: wl_output::Event,
        name: &u32,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        state.change_output(*name, |output| match event {
            wl_output::Event::Geometry { physical_width, physical_height, transform, .. } => {
                output.size_mm = [physical_width, physical_height];
                output.orientation = Orientation(u32::from(transform) as u8);
            }
            wl_output::Event::Name { name } => output.name = name,
            _ => {}
        });
    }
}

impl Dispatch<LogicalOutput, u32> for WaylandState {
    fn event(
        state: &mut Self,
        _: &LogicalOutput,
        event: logical::Event,
        name: &u32,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        state.change_output(*name, |output| match event {
            logical::Event::LogicalPosition { x, y } => (output.place.x, output.place.y) = (x, y),
            logical::Event::LogicalSize { width, height } => {
                (output.place.width, output.place.height) = (width, height)
            }
            logical::Event::Name { name } => output.name = name,
            _ => {}
        });
    }
}
