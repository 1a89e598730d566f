//! What X11 tells of windows, and of the room for them.

use super::super::{Which, Window as Described};
use super::Display;
use config::WindowState;
use protocol::PixelRect;
use protocol::survey::Spot;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt as _, MapState, Window};

const ALL_WORKSPACES: u32 = u32::MAX;

impl Display {
    pub(super) fn find(&self, which: Which) -> anyhow::Result<Option<Described>> {
        let window = match which {
            Which::Focused => self.focused_window(),
            Which::Under(spot) => self.window_at(self.point_of(spot)?),
            Which::Id(id) => id.parse().ok(),
        };
        Ok(window.filter(|&window| self.is_applications(window)).and_then(|window| self.describe(window)))
    }

    pub(super) fn point_of(&self, spot: Spot) -> anyhow::Result<[i32; 2]> {
        let Spot::At(at) = spot else {
            let pointer = self.connection.query_pointer(self.root)?.reply()?;
            return Ok([pointer.root_x.into(), pointer.root_y.into()]);
        };
        Ok(at)
    }

    /// Closing the desktop's own background would log the user out.
    pub(super) fn is_applications(&self, window: Window) -> bool {
        let of_desktop = [self.atoms._NET_WM_WINDOW_TYPE_DESKTOP, self.atoms._NET_WM_WINDOW_TYPE_DOCK];
        !self.numbers(window, self.atoms._NET_WM_WINDOW_TYPE).iter().any(|kind| of_desktop.contains(kind))
    }

    /// Mutter and Cinnamon's fork of it keep minimised windows, and those of other workspaces, mapped.
    fn is_shown(&self, window: Window) -> bool {
        let (own, current) = (
            self.numbers(window, self.atoms._NET_WM_DESKTOP),
            self.numbers(self.root, self.atoms._NET_CURRENT_DESKTOP),
        );
        let is_elsewhere =
            own.first().zip(current.first()).is_some_and(|(own, current)| ![*current, ALL_WORKSPACES].contains(own));
        if is_elsewhere || self.numbers(window, self.atoms._NET_WM_STATE).contains(&self.atoms._NET_WM_STATE_HIDDEN) {
            return false;
        }
        let attributes = self.connection.get_window_attributes(window).ok().and_then(|cookie| cookie.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    fn window_at(&self, at: [i32; 2]) -> Option<Window> {
        let mut from_top = self.numbers(self.root, self.atoms._NET_CLIENT_LIST_STACKING).into_iter().rev();
        from_top.find(|&window| self.frame(window).is_some_and(|frame| frame.contains(at)) && self.is_shown(window))
    }

    fn describe(&self, window: Window) -> Option<Described> {
        let (atoms, states) = (&self.atoms, self.numbers(window, self.atoms._NET_WM_STATE));
        let is_maximised = [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT]
            .iter()
            .all(|way| states.contains(way));
        let name = |atom| self.property(window, atom).map(|name| name.value).filter(|name| !name.is_empty());
        let title = name(atoms._NET_WM_NAME).or_else(|| name(AtomEnum::WM_NAME.into())).unwrap_or_default();
        Some(Described {
            id: window.to_string(),
            app: self.app(window).unwrap_or_default(),
            title: String::from_utf8(title)
                .unwrap_or_else(|latin| latin.into_bytes().into_iter().map(char::from).collect()),
            state: WindowState::of(states.contains(&atoms._NET_WM_STATE_FULLSCREEN), is_maximised),
            is_tiled: false,
            place: self.frame(window)?,
        })
    }

    /// Its class.
    pub(super) fn app(&self, window: Window) -> Option<String> {
        let names = self.property(window, AtomEnum::WM_CLASS.into())?.value;
        names
            .split(|&byte| byte == 0)
            .rfind(|name| !name.is_empty())
            .map(|class| String::from_utf8_lossy(class).into_owned())
    }

    pub(super) fn content(&self, window: Window) -> Option<PixelRect> {
        let size = self.connection.get_geometry(window).ok()?.reply().ok()?;
        let corner = self.connection.translate_coordinates(window, self.root, 0, 0).ok()?.reply().ok()?;
        Some(PixelRect::new(corner.dst_x.into(), corner.dst_y.into(), size.width.into(), size.height.into()))
    }

    /// Left, right, top and bottom.
    pub(super) fn borders(&self, window: Window) -> [i32; 4] {
        let borders: [u32; 4] = self.numbers(window, self.atoms._NET_FRAME_EXTENTS).try_into().unwrap_or_default();
        borders.map(pixels)
    }

    pub(super) fn frame(&self, window: Window) -> Option<PixelRect> {
        let (PixelRect { x, y, width, height }, [left, right, top, bottom]) =
            (self.content(window)?, self.borders(window));
        Some(PixelRect::new(x - left, y - top, width + left + right, height + top + bottom))
    }

    /// The monitor with this point, or else all of them together.
    pub(super) fn monitor_at(&self, at: [i32; 2]) -> Option<PixelRect> {
        let mut monitors = self.outputs().unwrap_or_default().into_iter().map(|output| output.place);
        monitors.find(|&place| place.contains(at)).or_else(|| self.content(self.root))
    }

    /// What panels leave of the window's monitor. `_NET_WORKAREA` would span all monitors.
    pub(super) fn room_for(&self, window: Window) -> Option<PixelRect> {
        let (PixelRect { x, y, width, height }, whole) = (self.frame(window)?, self.content(self.root)?);
        let monitor = self.monitor_at([x + width / 2, y + height / 2])?;
        let struts = self.numbers(self.root, self.atoms._NET_CLIENT_LIST).into_iter().map(|panel| {
            let partial = self.numbers(panel, self.atoms._NET_WM_STRUT_PARTIAL);
            if partial.is_empty() { self.numbers(panel, self.atoms._NET_WM_STRUT) } else { partial }
        });
        Some(struts.flat_map(|strut| reserved(&strut, whole)).fold(monitor, largest_beside))
    }
}

fn pixels(number: u32) -> i32 {
    number.min(i16::MAX as u32) as i32
}

/// A strut has four depths from the borders of the whole desktop, and may say from where to where each reaches.
fn reserved(strut: &[u32], PixelRect { width, height, .. }: PixelRect) -> [PixelRect; 4] {
    let number = |index: usize, usual| strut.get(index).copied().map_or(usual, pixels);
    std::array::from_fn(|side| {
        let (depth, from) = (number(side, 0), number(4 + 2 * side, 0));
        let length = number(5 + 2 * side, i16::MAX.into()) + 1 - from;
        [
            [0, from, depth, length],
            [width - depth, from, depth, length],
            [from, 0, length, depth],
            [from, height - depth, length, depth],
        ][side]
            .into()
    })
}

fn largest_beside(room: PixelRect, panel: PixelRect) -> PixelRect {
    // The pieces beside a panel are only as high as that is.
    let widen = |piece: PixelRect| {
        if piece.width == room.width { piece } else { PixelRect { y: room.y, height: room.height, ..piece } }
    };
    let pieces = room.without(panel).into_iter().map(widen);
    pieces.max_by_key(|piece| i64::from(piece.width) * i64::from(piece.height)).unwrap_or(room)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panel_takes_room_only_from_its_own_monitor() {
        let (whole, monitors) = ([0, 0, 3000, 1000], [[0, 0, 1000, 1000], [1000, 0, 2000, 1000]]);
        let rooms = |strut: &[u32]| -> [[i32; 4]; 2] {
            monitors
                .map(|monitor| reserved(strut, whole.into()).into_iter().fold(monitor.into(), largest_beside).into())
        };
        assert_eq!(rooms(&[0, 0, 30, 0, 0, 0, 0, 0, 1000, 2999, 0, 0]), [monitors[0], [1000, 30, 2000, 970]]);
        assert_eq!(rooms(&[50, 0, 0, 0, 200, 700, 0, 0, 0, 0, 0, 0]), [[50, 0, 950, 1000], monitors[1]]);
        assert_eq!(rooms(&[0, 0, 0, 40]), [[0, 0, 1000, 960], [1000, 0, 2000, 960]]);
        assert_eq!(rooms(&[]), monitors);
    }
}
