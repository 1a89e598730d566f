//! Desktop actions as EWMH's requests to the window manager.

use super::Display;
use anyhow::Context;
use config::DesktopAction::{self, *};
use protocol::PixelRect;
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
/// X and Y are given, for the frame's top left corner.
const CORNER: u32 = 1 | 0b11 << 8 | FROM_PAGER << 12;
const SIZE: u32 = 0b11 << 10;

/// MATE's panel listens for this on the root window.
pub fn open_mates_menu() -> anyhow::Result<()> {
    let Display { connection, root, atoms } = Display::open()?;
    let message =
        ClientMessageEvent::new(32, root, atoms._MATE_PANEL_ACTION, [atoms._MATE_PANEL_ACTION_MAIN_MENU, 0, 0, 0, 0]);
    Ok(connection.send_event(false, root, EventMask::STRUCTURE_NOTIFY, message)?.check()?)
}

impl Display {
    fn request(&self, window: Window, kind: Atom, values: &[u32]) -> anyhow::Result<()> {
        let data: [u32; 5] = std::array::from_fn(|index| values.get(index).copied().unwrap_or(0));
        let mask = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        Ok(self
            .connection
            .send_event(false, self.root, mask, ClientMessageEvent::new(32, window, kind, data))?
            .check()?)
    }

    fn change_maximising(&self, window: Window, change: u32) -> anyhow::Result<()> {
        let both_ways =
            [change, self.atoms._NET_WM_STATE_MAXIMIZED_HORZ, self.atoms._NET_WM_STATE_MAXIMIZED_VERT, FROM_PAGER];
        self.request(window, self.atoms._NET_WM_STATE, &both_ways)
    }

    pub(super) fn unmaximise(&self, window: Window) -> anyhow::Result<()> {
        self.change_maximising(window, REMOVE)
    }

    /// The place is that of its frame.
    pub(super) fn place(
        &self,
        window: Window,
        PixelRect { x, y, width, height }: PixelRect,
        resizes: bool,
    ) -> anyhow::Result<()> {
        let [left, right, top, bottom] = self.borders(window);
        let [x, y, width, height] =
            [x, y, (width - left - right).max(1), (height - top - bottom).max(1)].map(i32::cast_unsigned);
        self.request(
            window,
            self.atoms._NET_MOVERESIZE_WINDOW,
            &[if resizes { CORNER | SIZE } else { CORNER }, x, y, width, height],
        )
    }

    pub(super) fn perform(&self, action: DesktopAction, window: Option<Window>) -> anyhow::Result<()> {
        let atoms = &self.atoms;
        let of_root = |name| self.numbers(self.root, name).first().copied().unwrap_or(0);
        let current = of_root(atoms._NET_CURRENT_DESKTOP);
        let neighbour = match action {
            NextWorkspace | MoveToNextWorkspace => {
                current.saturating_add(1).min(of_root(atoms._NET_NUMBER_OF_DESKTOPS).saturating_sub(1))
            }
            _ => current.saturating_sub(1),
        };
        match (action, window) {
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
            (Maximise, Some(window)) => self.change_maximising(window, TOGGLE),
            (Minimise, Some(window)) => self.request(window, atoms.WM_CHANGE_STATE, &[ICONIC]),
            (Fullscreen, Some(window)) => {
                self.request(window, atoms._NET_WM_STATE, &[TOGGLE, atoms._NET_WM_STATE_FULLSCREEN, 0, FROM_PAGER])
            }
            (TileLeft | TileRight, Some(window)) => {
                let PixelRect { x, y, width, height } = self.room_for(window).context("the window has closed")?;
                self.unmaximise(window)?;
                self.place(
                    window,
                    PixelRect::new(if action == TileRight { x + width / 2 } else { x }, y, width / 2, height),
                    true,
                )
            }
            _ => Ok(()),
        }
    }
}
