//! Desktop actions as EWMH's requests to the window manager.

use super::Display;
use anyhow::Context;
use config::DesktopAction::{self, *};
use x11rb::protocol::xproto::{Atom, ClientMessageEvent, ConnectionExt as _, EventMask, Window};

pub const OFFERED: [DesktopAction; 13] = [
    NextWorkspace,
    PreviousWorkspace,
    MoveToNextWorkspace,
    MoveToPreviousWorkspace,
    ShowDesktop,
    NextWindow,
    PreviousWindow,
    CloseWindow,
    Maximise,
    Minimise,
    Fullscreen,
    TileLeft,
    TileRight,
];
/// Window managers obey a pager where they would refuse an application.
const FROM_PAGER: u32 = 2;
const REMOVE: u32 = 0;
const TOGGLE: u32 = 2;
const ICONIC: u32 = 3;
/// All of X, Y, width and height are given, for the frame's top left corner.
const WHOLE_PLACE: u32 = 1 | 0xf << 8 | FROM_PAGER << 12;

impl Display {
    fn request(&self, window: Window, kind: Atom, values: &[u32]) -> anyhow::Result<()> {
        let data: [u32; 5] = std::array::from_fn(|index| values.get(index).copied().unwrap_or(0));
        let mask = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        Ok(self
            .connection
            .send_event(false, self.root, mask, ClientMessageEvent::new(32, window, kind, data))?
            .check()?)
    }

    pub(super) fn perform(&self, action: DesktopAction) -> anyhow::Result<()> {
        let atoms = &self.atoms;
        let of_root = |name| self.numbers(self.root, name).first().copied().unwrap_or(0);
        let current = of_root(atoms._NET_CURRENT_DESKTOP);
        let neighbour = match action {
            NextWorkspace | MoveToNextWorkspace => {
                current.saturating_add(1).min(of_root(atoms._NET_NUMBER_OF_DESKTOPS).saturating_sub(1))
            }
            _ => current.saturating_sub(1),
        };
        let maximised =
            |change| [change, atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT, FROM_PAGER];
        match (action, self.focused_window()) {
            (NextWorkspace | PreviousWorkspace, _) => self.request(self.root, atoms._NET_CURRENT_DESKTOP, &[neighbour]),
            (ShowDesktop, _) => self.request(
                self.root,
                atoms._NET_SHOWING_DESKTOP,
                &[u32::from(of_root(atoms._NET_SHOWING_DESKTOP) == 0)],
            ),
            (NextWindow | PreviousWindow, focused) => {
                let mut windows = self.numbers(self.root, atoms._NET_CLIENT_LIST);
                windows.retain(|&window| self.numbers(window, atoms._NET_WM_DESKTOP) == [current]);
                if action == PreviousWindow {
                    windows.reverse();
                }
                let next = windows.iter().skip_while(|&&window| Some(window) != focused).nth(1).or(windows.first());
                next.map_or(Ok(()), |&window| self.request(window, atoms._NET_ACTIVE_WINDOW, &[FROM_PAGER]))
            }
            (MoveToNextWorkspace | MoveToPreviousWorkspace, Some(window)) => {
                self.request(window, atoms._NET_WM_DESKTOP, &[neighbour, FROM_PAGER])?;
                self.request(self.root, atoms._NET_CURRENT_DESKTOP, &[neighbour])?;
                self.request(window, atoms._NET_ACTIVE_WINDOW, &[FROM_PAGER])
            }
            (CloseWindow, Some(window)) => self.request(window, atoms._NET_CLOSE_WINDOW, &[0, FROM_PAGER]),
            (Maximise, Some(window)) => self.request(window, atoms._NET_WM_STATE, &maximised(TOGGLE)),
            (Minimise, Some(window)) => self.request(window, atoms.WM_CHANGE_STATE, &[ICONIC]),
            (Fullscreen, Some(window)) => {
                self.request(window, atoms._NET_WM_STATE, &[TOGGLE, atoms._NET_WM_STATE_FULLSCREEN, 0, FROM_PAGER])
            }
            (TileLeft | TileRight, Some(window)) => {
                let areas = self.numbers(self.root, atoms._NET_WORKAREA);
                let &[x, y, width, height] =
                    areas.as_chunks().0.get(current as usize).context("there is no work area")?;
                let [left, right, top, bottom] =
                    self.numbers(window, atoms._NET_FRAME_EXTENTS).try_into().unwrap_or([0; 4]);
                let x = x.saturating_add(if action == TileRight { width / 2 } else { 0 });
                let inner = |outer: u32, one, other| outer.saturating_sub(one).saturating_sub(other);
                self.request(window, atoms._NET_WM_STATE, &maximised(REMOVE))?;
                self.request(
                    window,
                    atoms._NET_MOVERESIZE_WINDOW,
                    &[WHOLE_PLACE, x, y, inner(width / 2, left, right), inner(height, top, bottom)],
                )
            }
            _ => Ok(()),
        }
    }
}
