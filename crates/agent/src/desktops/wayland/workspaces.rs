//! Workspaces by the common protocol for them, which COSMIC and other young compositors have.

use super::{Globals, WaylandState};
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::{Connection, Dispatch, QueueHandle, event_created_child};
use wayland_protocols::ext::workspace::v1::client::ext_workspace_group_handle_v1::{
    self as group, ExtWorkspaceGroupHandleV1 as Group,
};
use wayland_protocols::ext::workspace::v1::client::ext_workspace_handle_v1::{
    self as workspace, ExtWorkspaceHandleV1 as Handle,
};
use wayland_protocols::ext::workspace::v1::client::ext_workspace_manager_v1::{
    self as manager, ExtWorkspaceManagerV1 as Manager,
};

struct Workspace {
    handle: Handle,
    group: Option<Group>,
    coordinates: Vec<u32>,
    is_active: bool,
}

#[derive(Default)]
pub struct Workspaces {
    manager: Option<Manager>,
    all: Vec<Workspace>,
    outputs: Vec<(Group, WlOutput)>,
}

impl Workspaces {
    pub fn bind(&mut self, globals: &Globals) {
        self.manager = globals.bind(1..=1);
    }

    pub fn are_told(&self) -> bool {
        self.manager.is_some()
    }

    /// With its screen. Each screen has an active workspace, and the focused window's tells which is meant.
    pub fn neighbour(&self, of_focused: Option<&Handle>, step: isize) -> Option<(&Handle, Option<&WlOutput>)> {
        let mut active = self.all.iter().filter(|workspace| workspace.is_active);
        let current = active.clone().find(|workspace| Some(&workspace.handle) == of_focused).or(active.next())?;
        let mut row: Vec<_> = self.all.iter().filter(|workspace| workspace.group == current.group).collect();
        row.sort_by_key(|workspace| &workspace.coordinates);
        let index = row.iter().position(|workspace| workspace.handle == current.handle)?.checked_add_signed(step)?;
        let output = self.outputs.iter().find(|(group, _)| Some(group) == current.group.as_ref());
        Some((&row.get(index)?.handle, output.map(|(_, output)| output)))
    }

    pub fn activate(&self, workspace: &Handle) {
        workspace.activate();
        self.manager.iter().for_each(Manager::commit);
    }

    fn change(&mut self, handle: &Handle, change: impl FnOnce(&mut Workspace)) {
        if let Some(workspace) = self.all.iter_mut().find(|workspace| workspace.handle == *handle) {
            change(workspace);
        }
    }
}

impl Dispatch<Manager, ()> for WaylandState {
    fn event(state: &mut Self, _: &Manager, event: manager::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        if let manager::Event::Workspace { workspace: handle } = event {
            state.workspaces.all.push(Workspace { handle, group: None, coordinates: Vec::new(), is_active: false });
        }
    }

    event_created_child!(WaylandState, Manager, [
        manager::EVT_WORKSPACE_GROUP_OPCODE => (Group, ()),
        manager::EVT_WORKSPACE_OPCODE => (Handle, ()),
    ]);
}

impl Dispatch<Group, ()> for WaylandState {
    fn event(state: &mut Self, group: &Group, event: group::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        let workspaces = &mut state.workspaces;
        match event {
            group::Event::WorkspaceEnter { workspace } => {
                workspaces.change(&workspace, |known| known.group = Some(group.clone()))
            }
            group::Event::WorkspaceLeave { workspace } => {
                workspaces.change(&workspace, |known| _ = known.group.take_if(|its| its == group))
            }
            group::Event::OutputEnter { output } => workspaces.outputs.push((group.clone(), output)),
            group::Event::OutputLeave { output } => workspaces.outputs.retain(|(of, on)| (of, on) != (group, &output)),
            group::Event::Removed => {
                workspaces.outputs.retain(|(of, _)| of != group);
                group.destroy();
            }
            _ => {}
        }
    }
}

impl Dispatch<Handle, ()> for WaylandState {
    fn event(
        state: &mut Self,
        handle: &Handle,
        event: workspace::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        match event {
            workspace::Event::Coordinates { coordinates } => state.workspaces.change(handle, |known| {
                known.coordinates =
                    coordinates.as_chunks().0.iter().rev().map(|&bytes| u32::from_ne_bytes(bytes)).collect();
            }),
            workspace::Event::State { state: flags } => state.workspaces.change(handle, |known| {
                known.is_active = u32::from(flags) & workspace::State::Active.bits() != 0;
            }),
            workspace::Event::Removed => {
                state.workspaces.all.retain(|known| known.handle != *handle);
                handle.destroy();
            }
            _ => {}
        }
    }
}
