//! What any Wayland compositor may tell: the focus, the outputs and the keyboard's layouts.

mod lock;

use super::keymap::Keymap;
use super::{Desktop, Following, News, Reporter, current_desktop, is_wayland};
use crate::session_bus::SessionBus;
use config::desktop_state::{Orientation, Output};
use std::collections::{BTreeMap, HashMap};
use std::os::unix::fs::FileExt;
use wayland_client::backend::ObjectId;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::{self, WlSeat};
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle, WEnum, delegate_noop, event_created_child};
use wayland_protocols::xdg::xdg_output::zv1::client::zxdg_output_manager_v1::ZxdgOutputManagerV1 as OutputManager;
use wayland_protocols::xdg::xdg_output::zv1::client::zxdg_output_v1::{self as logical, ZxdgOutputV1 as LogicalOutput};
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_handle_v1::{
    self as window, ZwlrForeignToplevelHandleV1 as Window,
};
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_manager_v1::{
    self as windows, ZwlrForeignToplevelManagerV1 as Windows,
};

const LARGEST_KEYMAP: u32 = 4 << 20;

pub struct Wayland;

struct State {
    reporter: Reporter,
    output_manager: Option<OutputManager>,
    /// By the registry's name for them.
    outputs: BTreeMap<u32, Output>,
    keyboard: Option<WlKeyboard>,
    apps: HashMap<ObjectId, String>,
    focused: Option<ObjectId>,
}

impl Desktop for Wayland {
    fn name(&self) -> &'static str {
        "Wayland"
    }

    fn is_present(&self) -> bool {
        is_wayland()
    }

    fn is_needed_for_lock(&self) -> bool {
        true
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let (globals, mut queue) = registry_queue_init::<State>(&Connection::connect_to_env()?)?;
        let handle = queue.handle();
        let desktop = Some(current_desktop()).filter(|name| !name.is_empty()).unwrap_or("unknown".into());
        reporter.send(News::Name(format!("Wayland ({desktop})")));
        lock::follow(&globals, &handle);
        if globals.bind::<Windows, _, _>(&handle, 1..=1, ()).is_ok() {
            reporter.send(News::Focus(String::new()));
        }
        let mut state = State {
            reporter,
            output_manager: globals.bind(&handle, 1..=2, ()).ok(),
            outputs: BTreeMap::new(),
            keyboard: None,
            apps: HashMap::new(),
            focused: None,
        };
        let _seat = globals.bind::<WlSeat, _, _>(&handle, 1..=3, ());
        for global in globals.contents().clone_list() {
            state.add_global(globals.registry(), global.name, &global.interface, global.version, &handle);
        }
        queue.roundtrip(&mut state)?;
        Ok(Box::new(move || {
            while queue.blocking_dispatch(&mut state).is_ok() {}
            state.reporter.send(News::SessionEnded);
            Ok(())
        }))
    }
}

impl State {
    fn add_global(
        &mut self,
        registry: &WlRegistry,
        name: u32,
        interface: &str,
        version: u32,
        handle: &QueueHandle<State>,
    ) {
        if interface == WlOutput::interface().name && self.outputs.insert(name, Output::default()).is_none() {
            let output: WlOutput = registry.bind(name, version.min(4), handle, name);
            if let Some(manager) = &self.output_manager {
                _ = manager.get_xdg_output(&output, handle, name);
            }
        }
    }

    fn change_output(&mut self, name: u32, change: impl FnOnce(&mut Output)) {
        if let Some(output) = self.outputs.get_mut(&name) {
            change(output);
        }
        self.reporter.send(News::Outputs(self.outputs.values().cloned().collect()));
    }
}

delegate_noop!(State: OutputManager);

impl Dispatch<WlRegistry, GlobalListContents> for State {
    fn event(
        state: &mut Self,
        registry: &WlRegistry,
        event: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        handle: &QueueHandle<Self>,
    ) {
        match event {
            wl_registry::Event::Global { name, interface, version } => {
                state.add_global(registry, name, &interface, version, handle);
            }
            wl_registry::Event::GlobalRemove { name } => {
                state.outputs.remove(&name);
                state.change_output(name, |_| {});
            }
            _ => {}
        }
    }
}

impl Dispatch<WlOutput, u32> for State {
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

impl Dispatch<LogicalOutput, u32> for State {
    fn event(
        state: &mut Self,
        _: &LogicalOutput,
        event: logical::Event,
        name: &u32,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        state.change_output(*name, |output| match event {
            logical::Event::LogicalPosition { x, y } => (output.place[0], output.place[1]) = (x, y),
            logical::Event::LogicalSize { width, height } => (output.place[2], output.place[3]) = (width, height),
            logical::Event::Name { name } => output.name = name,
            _ => {}
        });
    }
}

impl Dispatch<WlSeat, ()> for State {
    fn event(
        state: &mut Self,
        seat: &WlSeat,
        event: wl_seat::Event,
        (): &(),
        _: &Connection,
        handle: &QueueHandle<Self>,
    ) {
        let wl_seat::Event::Capabilities { capabilities: WEnum::Value(capabilities) } = event else { return };
        // On a tablet the first keyboard is the daemon's, which comes after we have told it of our bindings.
        if capabilities.contains(wl_seat::Capability::Keyboard) {
            state.keyboard.get_or_insert_with(|| seat.get_keyboard(handle, ()));
        } else if let Some(keyboard) = state.keyboard.take().filter(|keyboard| keyboard.version() >= 3) {
            keyboard.release();
        }
    }
}

impl Dispatch<WlKeyboard, ()> for State {
    fn event(
        state: &mut Self,
        _: &WlKeyboard,
        event: wl_keyboard::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let wl_keyboard::Event::Keymap { fd, size, .. } = event else { return };
        let mut text = vec![0; size.min(LARGEST_KEYMAP) as usize];
        // The descriptor is shared with other clients, so its position must not move.
        if std::fs::File::from(fd).read_exact_at(&mut text, 0).is_ok()
            && let Some(keymap) = text
                .split(|&byte| byte == 0)
                .next()
                .and_then(|text| Keymap::parse(String::from_utf8_lossy(text).into_owned()))
        {
            state.reporter.send(News::Keymap(keymap));
        }
    }
}

impl Dispatch<Windows, ()> for State {
    fn event(_: &mut Self, _: &Windows, _: windows::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {}

    event_created_child!(State, Windows, [windows::EVT_TOPLEVEL_OPCODE => (Window, ())]);
}

impl Dispatch<Window, ()> for State {
    fn event(state: &mut Self, window: &Window, event: window::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        let State { apps, focused, reporter, .. } = state;
        let activated = (window::State::Activated as u32).to_ne_bytes();
        match event {
            window::Event::AppId { app_id } => _ = apps.insert(window.id(), app_id),
            window::Event::State { state: flags } if flags.as_chunks().0.contains(&activated) => {
                if focused.replace(window.id()).is_none() {
                    reporter.send(News::SignOfUnlocking);
                }
            }
            window::Event::State { .. } => _ = focused.take_if(|focused| *focused == window.id()),
            window::Event::Closed => {
                apps.remove(&window.id());
                window.destroy();
            }
            _ => return,
        }
        let app = focused.as_ref().and_then(|focused| apps.get(focused)).cloned();
        reporter.send(News::Focus(app.unwrap_or_default()));
    }
}
