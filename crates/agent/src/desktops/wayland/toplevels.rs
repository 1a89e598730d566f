//! The windows, by wlroots' protocol for them. `cosmic` adds to the same list.

use super::cosmic::CosmicWindow;
use super::seat::Seat;
use super::{Globals, News, WaylandState, Window};
use config::DesktopAction::{self, *};
use config::WindowState;
use std::cell::RefCell;
use wayland_client::backend::ObjectId;
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle, event_created_child};
use wayland_protocols::ext::workspace::v1::client::ext_workspace_handle_v1::ExtWorkspaceHandleV1 as Workspace;
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_handle_v1::{
    Event, State as Flag, ZwlrForeignToplevelHandleV1 as Handle,
};
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_manager_v1::{
    self as manager, ZwlrForeignToplevelManagerV1 as Manager,
};

#[derive(Default)]
pub struct Toplevel {
    pub app: String,
    pub title: String,
    /// As both protocols send them, which number them alike.
    flags: Vec<u8>,
    wlroots: Option<Handle>,
    pub cosmic: Option<CosmicWindow>,
    pub workspaces: Vec<Workspace>,
}

impl Toplevel {
    fn has(&self, flag: Flag) -> bool {
        self.flags.as_chunks().0.contains(&(flag as u32).to_ne_bytes())
    }

    pub fn is_maximised(&self) -> bool {
        self.has(Flag::Maximized)
    }

    pub fn is_fullscreen(&self) -> bool {
        self.has(Flag::Fullscreen)
    }

    pub fn activate(&self, seat: &Seat) {
        if let (Some(handle), Some(seat)) = (&self.wlroots, &seat.proxy) {
            handle.activate(seat);
        }
    }

    pub fn perform(&self, action: DesktopAction) {
        let Some(handle) = &self.wlroots else { return };
        match action {
            CloseWindow => handle.close(),
            Minimise => handle.set_minimized(),
            Maximise if self.is_maximised() => handle.unset_maximized(),
            Maximise => handle.set_maximized(),
            Fullscreen if handle.version() < 2 => {}
            Fullscreen if self.is_fullscreen() => handle.unset_fullscreen(),
            Fullscreen => handle.set_fullscreen(None),
            _ => {}
        }
    }

    pub fn describe(&self) -> Window {
        let state = WindowState::of(self.is_fullscreen(), self.is_maximised());
        Window { app: self.app.clone(), title: self.title.clone(), state, ..Window::default() }
    }
}

#[derive(Default)]
pub struct Toplevels {
    are_told: bool,
    /// In the order of their opening.
    all: Vec<(ObjectId, Toplevel)>,
    focused: Option<ObjectId>,
    /// Those that were minimised to show the desktop, with the one that had the focus last.
    put_aside: RefCell<Vec<ObjectId>>,
}

impl Toplevels {
    pub fn bind(&mut self, globals: &Globals) {
        // The second version adds the state "fullscreen".
        self.are_told = globals.bind::<Manager>(1..=2).is_some();
    }

    pub fn are_told(&self) -> bool {
        self.are_told
    }

    pub fn entry(&mut self, id: &ObjectId) -> &mut Toplevel {
        let index = self.all.iter().position(|(known, _)| known == id).unwrap_or(self.all.len());
        if index == self.all.len() {
            self.all.push((id.clone(), Toplevel::default()));
        }
        &mut self.all[index].1
    }

    pub fn remove(&mut self, id: &ObjectId) -> Option<Toplevel> {
        self.all.extract_if(.., |(known, _)| known == id).next().map(|(_, window)| window)
    }

    pub fn focused(&self) -> Option<&Toplevel> {
        self.all.iter().find(|(id, _)| Some(id) == self.focused.as_ref()).map(|(_, window)| window)
    }

    pub fn toggle_desktop(&self, seat: &Seat) {
        let mut shown: Vec<_> = self.all.iter().filter(|(_, window)| !window.has(Flag::Minimized)).collect();
        shown.sort_by_key(|(id, _)| Some(id) == self.focused.as_ref());
        let put_aside = self.put_aside.replace(shown.iter().map(|(id, _)| id.clone()).collect());
        for (_, window) in &shown {
            window.perform(Minimise);
        }
        for wanted in put_aside.iter().filter(|_| shown.is_empty()) {
            for (_, window) in self.all.iter().filter(|(id, _)| id == wanted) {
                window.wlroots.iter().for_each(Handle::unset_minimized);
                window.activate(seat);
            }
        }
    }

    /// Of the focused window, on its workspace.
    pub fn neighbour(&self, step: isize) -> Option<&Toplevel> {
        let focused = self.focused()?;
        let here: Vec<_> = self
            .all
            .iter()
            .map(|(_, window)| window)
            .filter(|window| window.workspaces == focused.workspaces)
            .collect();
        let index = here.iter().position(|window| std::ptr::eq(*window, focused))?;
        here.get((index as isize + step).rem_euclid(here.len() as isize) as usize).copied()
    }
}

impl WaylandState {
    pub(super) fn set_flags(&mut self, id: &ObjectId, flags: Vec<u8>) {
        let window = self.toplevels.entry(id);
        window.flags = flags;
        if !window.has(Flag::Activated) {
            self.toplevels.focused.take_if(|focused| focused == id);
        } else if self.toplevels.focused.replace(id.clone()).is_none() {
            self.context.tell([News::SignOfUnlocking]);
        }
        self.tell_focus();
    }

    pub(super) fn tell_focus(&self) {
        if self.toplevels.are_told || self.cosmic.tells_windows() {
            self.context
                .tell([News::Focus(self.toplevels.focused().map(|window| window.app.clone()).unwrap_or_default())]);
        }
    }
}

impl Dispatch<Manager, ()> for WaylandState {
    fn event(state: &mut Self, _: &Manager, event: manager::Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        if let manager::Event::Toplevel { toplevel } = event {
            state.toplevels.entry(&toplevel.id()).wlroots = Some(toplevel.clone());
        }
    }

    event_created_child!(WaylandState, Manager, [manager::EVT_TOPLEVEL_OPCODE => (Handle, ())]);
}

impl Dispatch<Handle, ()> for WaylandState {
    fn event(state: &mut Self, handle: &Handle, event: Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        match event {
            Event::Title { title } => return state.toplevels.entry(&handle.id()).title = title,
            Event::State { state: flags } => return state.set_flags(&handle.id(), flags),
            Event::AppId { app_id } => state.toplevels.entry(&handle.id()).app = app_id,
            Event::Closed => {
                state.toplevels.remove(&handle.id());
                handle.destroy();
            }
            _ => return,
        }
        state.tell_focus();
    }
}
