//! COSMIC's windows: the common list of them, with its own protocols for their states and for acting on them.

use super::seat::Seat;
use super::toplevels::Toplevel;
use super::{Globals, WaylandState};
use config::DesktopAction::{self, *};
use protocol::zcosmic_toplevel_handle_v1 as window;
pub use protocol::zcosmic_toplevel_handle_v1::ZcosmicToplevelHandleV1 as CosmicWindow;
use protocol::zcosmic_toplevel_info_v1::ZcosmicToplevelInfoV1 as Info;
use protocol::zcosmic_toplevel_manager_v1::{self as manager, ZcosmicToplevelManagerV1 as Manager};
use wayland_client::backend::ObjectId;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle, delegate_noop, event_created_child};
use wayland_protocols::ext::foreign_toplevel_list::v1::client::ext_foreign_toplevel_handle_v1::{
    self as listed, ExtForeignToplevelHandleV1 as Listed,
};
use wayland_protocols::ext::foreign_toplevel_list::v1::client::ext_foreign_toplevel_list_v1::{
    self as list, ExtForeignToplevelListV1 as List,
};
use wayland_protocols::ext::workspace::v1::client::ext_workspace_handle_v1::ExtWorkspaceHandleV1 as Workspace;

#[allow(clippy::all, clippy::unwrap_used, unsafe_code, reason = "wayland-scanner writes it")]
mod protocol {
    use interfaces::*;
    use wayland_client;
    use wayland_client::protocol::{wl_output, wl_seat, wl_surface};
    use wayland_protocols::ext::foreign_toplevel_list::v1::client::ext_foreign_toplevel_handle_v1;
    use wayland_protocols::ext::workspace::v1::client::ext_workspace_handle_v1;

    mod interfaces {
        use wayland_client::protocol::__interfaces::*;
        use wayland_protocols::ext::foreign_toplevel_list::v1::client::__interfaces::*;
        use wayland_protocols::ext::workspace::v1::client::__interfaces::*;

        wayland_scanner::generate_interfaces!("src/desktops/wayland/cosmic.xml");
    }
    wayland_scanner::generate_client_code!("src/desktops/wayland/cosmic.xml");
}

/// The protocol's number for what the action needs.
pub fn capability(action: DesktopAction) -> Option<u32> {
    Some(match action {
        CloseWindow => 1,
        NextWindow | PreviousWindow => 2,
        Maximise => 3,
        Minimise => 4,
        Fullscreen => 5,
        MoveToNextWorkspace | MoveToPreviousWorkspace => 8,
        _ => return None,
    })
}

#[derive(Default)]
pub struct Cosmic {
    info: Option<Info>,
    manager: Option<Manager>,
    capabilities: Vec<u32>,
}

impl Cosmic {
    pub fn bind(&mut self, globals: &Globals) {
        self.info = globals.bind(2..=3);
        if self.info.is_some() && globals.bind::<List>(1..=1).is_some() {
            self.manager = globals.bind(1..=4);
        }
    }

    pub fn tells_windows(&self) -> bool {
        self.info.is_some()
    }

    /// The list of capabilities is not complete in every release, so it counts only as a sign that we may ask.
    pub fn offers(&self, action: DesktopAction) -> bool {
        let can_move = self.manager.as_ref().is_some_and(|manager| manager.version() >= 4);
        !self.capabilities.is_empty() && capability(action).is_some_and(|number| number != 8 || can_move)
    }

    pub fn perform(&self, action: DesktopAction, window: &Toplevel) {
        let (Some(manager), Some(handle)) = (&self.manager, &window.cosmic) else { return };
        match action {
            CloseWindow => manager.close(handle),
            Minimise => manager.set_minimized(handle),
            Maximise if window.is_maximised() => manager.unset_maximized(handle),
            Maximise => manager.set_maximized(handle),
            Fullscreen if window.is_fullscreen() => manager.unset_fullscreen(handle),
            Fullscreen => manager.set_fullscreen(handle, None),
            _ => {}
        }
    }

    pub fn activate(&self, window: &Toplevel, seat: &Seat) {
        if let (Some(manager), Some(handle), Some(seat)) = (&self.manager, &window.cosmic, &seat.proxy) {
            manager.activate(handle, seat);
        }
    }

    pub fn move_to(&self, window: &Toplevel, workspace: &Workspace, output: &WlOutput) {
        if let (Some(manager), Some(handle)) = (&self.manager, &window.cosmic) {
            manager.move_to_ext_workspace(handle, workspace, output);
        }
    }
}

delegate_noop!(WaylandState: ignore Info);

impl Dispatch<Manager, ()> for WaylandState {
    fn event(state: &mut Self, _: &Manager, event: manager::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        let manager::Event::Capabilities { capabilities } = event;
        state.cosmic.capabilities = capabilities.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes)).collect();
        state.tell_offer();
    }
}

impl Dispatch<List, ()> for WaylandState {
    fn event(state: &mut Self, _: &List, event: list::Event, (): &(), _: &Connection, handle: &QueueHandle<Self>) {
        if let (list::Event::Toplevel { toplevel }, Some(info)) = (event, &state.cosmic.info) {
            state.toplevels.entry(&toplevel.id()).cosmic =
                Some(info.get_cosmic_toplevel(&toplevel, handle, toplevel.id()));
        }
    }

    event_created_child!(WaylandState, List, [list::EVT_TOPLEVEL_OPCODE => (Listed, ())]);
}

impl Dispatch<Listed, ()> for WaylandState {
    fn event(state: &mut Self, listed: &Listed, event: listed::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        match event {
            listed::Event::Title { title } => return state.toplevels.entry(&listed.id()).title = title,
            listed::Event::AppId { app_id } => state.toplevels.entry(&listed.id()).app = app_id,
            listed::Event::Closed => {
                state
                    .toplevels
                    .remove(&listed.id())
                    .and_then(|window| window.cosmic)
                    .iter()
                    .for_each(CosmicWindow::destroy);
                listed.destroy();
            }
            _ => return,
        }
        state.tell_focus();
    }
}

impl Dispatch<CosmicWindow, ObjectId> for WaylandState {
    fn event(
        state: &mut Self,
        handle: &CosmicWindow,
        event: window::Event,
        listed: &ObjectId,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        match event {
            _ if !handle.is_alive() => {}
            window::Event::State { flags } => state.set_flags(listed, flags),
            window::Event::ExtWorkspaceEnter { workspace } => state.toplevels.entry(listed).workspaces.push(workspace),
            window::Event::ExtWorkspaceLeave { workspace } => {
                state.toplevels.entry(listed).workspaces.retain(|other| *other != workspace)
            }
            _ => {}
        }
    }
}
