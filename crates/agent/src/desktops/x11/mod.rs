//! X11: the focus by EWMH, the outputs by RandR, and the layout by XKB.

mod actions;
mod touch_matrices;

use super::keymap::Keymap;
use super::{Desktop, Following, News, Reporter, is_set};
use crate::session_bus::SessionBus;
use config::DesktopAction;
use config::desktop_state::{MouseSettings, Orientation, Output, Pointing};
use config::keys::Layout;
use ipc::Request;
use touch_matrices::TouchMatrices;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::randr::{ConnectionExt as _, NotifyMask, Rotation};
use x11rb::protocol::xinput::{self, ConnectionExt as _};
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, GetPropertyReply, Mapping, Window,
};
use x11rb::rust_connection::RustConnection;
use xkbcommon::xkb::Keysym;

type Result<T> = std::result::Result<T, ReplyError>;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        _NET_ACTIVE_WINDOW,
        _NET_CLIENT_LIST,
        _NET_CLOSE_WINDOW,
        _NET_CURRENT_DESKTOP,
        _NET_FRAME_EXTENTS,
        _NET_MOVERESIZE_WINDOW,
        _NET_NUMBER_OF_DESKTOPS,
        _NET_SHOWING_DESKTOP,
        _NET_WM_DESKTOP,
        _NET_WM_STATE,
        _NET_WM_STATE_FULLSCREEN,
        _NET_WM_STATE_MAXIMIZED_HORZ,
        _NET_WM_STATE_MAXIMIZED_VERT,
        _NET_WORKAREA,
        WM_CHANGE_STATE,
        FLOAT,
        DEVICE_NODE: b"Device Node",
        MATRIX: b"Coordinate Transformation Matrix",
        LEFT_HANDED: b"libinput Left Handed Enabled",
        NATURAL_SCROLL: b"libinput Natural Scrolling Enabled",
    }
}

struct Display {
    connection: RustConnection,
    root: Window,
    atoms: Atoms,
}

pub struct X11;

impl Desktop for X11 {
    fn name(&self) -> &'static str {
        "X11"
    }

    fn is_present(&self) -> bool {
        is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")
    }

    fn actions(&self) -> Vec<DesktopAction> {
        actions::OFFERED.into()
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let display = Display::open()?;
        display.select_events()?;
        let send = move |news| reporter.send(news);
        let outputs = |display: &Display| News::Outputs(display.outputs().unwrap_or_default());
        let layout =
            |display: &Display| News::Keymap(Keymap(vec![(String::new(), display.layout().unwrap_or_default())]));
        let mouse = |display: &Display| News::Mouse(display.mouse_settings().unwrap_or_default());
        let focus = |display: &Display| {
            [News::Window(display.follow_focused_window()), News::Focus(display.app().unwrap_or_default())]
        };
        let mut matrices = TouchMatrices::default();
        let mut touchscreens =
            move |display: &Display| News::Touchscreens(matrices.follow(display).unwrap_or_default());
        let first = [
            News::Name("X11".into()),
            News::Pointing(Pointing::Plain),
            outputs(&display),
            layout(&display),
            mouse(&display),
            touchscreens(&display),
        ];
        first.into_iter().chain(focus(&display)).for_each(&send);
        Ok(Box::new(move || {
            while let Ok(event) = display.connection.wait_for_event() {
                match event {
                    Event::PropertyNotify(change) if change.atom == display.atoms._NET_ACTIVE_WINDOW => {
                        focus(&display).into_iter().for_each(&send)
                    }
                    Event::ConfigureNotify(_) => send(News::Window(display.follow_focused_window())),
                    Event::RandrScreenChangeNotify(_) | Event::RandrNotify(_) => {
                        [outputs(&display), touchscreens(&display)].into_iter().for_each(&send)
                    }
                    Event::XinputHierarchy(_) | Event::XinputProperty(_) => {
                        [mouse(&display), touchscreens(&display)].into_iter().for_each(&send)
                    }
                    Event::MappingNotify(change) if change.request == Mapping::POINTER => send(mouse(&display)),
                    Event::MappingNotify(_)
                    | Event::XkbNewKeyboardNotify(_)
                    | Event::XkbMapNotify(_)
                    | Event::XkbStateNotify(_) => send(layout(&display)),
                    _ => {}
                }
            }
            send(News::SessionEnded);
            Ok(())
        }))
    }

    fn obey(&self, _: &SessionBus, request: Request) -> anyhow::Result<()> {
        let Request::Perform(action) = request else { return Ok(()) };
        Display::open()?.perform(action)
    }
}

impl Display {
    fn open() -> anyhow::Result<Self> {
        let (connection, screen) = RustConnection::connect(None)?;
        let root = connection
            .setup()
            .roots
            .get(screen)
            .ok_or_else(|| anyhow::anyhow!("the display has no screen {screen}"))?
            .root;
        let atoms = Atoms::new(&connection)?.reply()?;
        Ok(Self { connection, root, atoms })
    }

    fn select_events(&self) -> Result<()> {
        let (connection, root) = (&self.connection, self.root);
        connection
            .change_window_attributes(root, &ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE))?;
        // Any extension may be missing, and then there is only less to know.
        if connection.randr_query_version(1, 3).is_ok_and(|version| version.reply().is_ok()) {
            connection.randr_select_input(root, NotifyMask::SCREEN_CHANGE | NotifyMask::CRTC_CHANGE)?;
        }
        if connection.xkb_use_extension(1, 0).is_ok_and(|version| version.reply().is_ok()) {
            let group = xkb::SelectEventsAuxStateNotify {
                affect_state: xkb::StatePart::GROUP_STATE,
                state_details: xkb::StatePart::GROUP_STATE,
            };
            let whole = xkb::EventType::NEW_KEYBOARD_NOTIFY | xkb::EventType::MAP_NOTIFY;
            let symbols = xkb::MapPart::KEY_SYMS;
            connection.xkb_select_events(
                xkb::ID::USE_CORE_KBD.into(),
                0u8.into(),
                whole,
                symbols,
                symbols,
                &xkb::SelectEventsAux::new().state_notify(group),
            )?;
        }
        if connection.xinput_xi_query_version(2, 0).is_ok_and(|version| version.reply().is_ok()) {
            let mask = vec![xinput::XIEventMask::HIERARCHY | xinput::XIEventMask::PROPERTY];
            connection
                .xinput_xi_select_events(root, &[xinput::EventMask { deviceid: xinput::Device::ALL.into(), mask }])?;
        }
        Ok(())
    }

    /// Nothing, if the window has closed meanwhile.
    fn property(&self, window: Window, name: Atom) -> Option<GetPropertyReply> {
        self.connection.get_property(false, window, name, AtomEnum::ANY, 0, 4096).ok()?.reply().ok()
    }

    fn numbers(&self, window: Window, name: Atom) -> Vec<u32> {
        self.property(window, name).and_then(|property| Some(property.value32()?.collect())).unwrap_or_default()
    }

    fn focused_window(&self) -> Option<Window> {
        self.numbers(self.root, self.atoms._NET_ACTIVE_WINDOW).first().copied().filter(|&window| window != x11rb::NONE)
    }

    /// Returns its place, and asks to be told when that changes.
    fn follow_focused_window(&self) -> Option<[i32; 4]> {
        let window = self.focused_window()?;
        self.connection
            .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY))
            .ok()?;
        let size = self.connection.get_geometry(window).ok()?.reply().ok()?;
        let corner = self.connection.translate_coordinates(window, self.root, 0, 0).ok()?.reply().ok()?;
        Some([corner.dst_x.into(), corner.dst_y.into(), size.width.into(), size.height.into()])
    }

    /// Buttons can be swapped for all pointers, and again for each.
    fn mouse_settings(&self) -> Result<MouseSettings> {
        let map = self.connection.get_pointer_mapping()?.reply()?.map;
        let devices = self.connection.xinput_xi_query_device(xinput::Device::ALL)?.reply()?.infos;
        let ours_have = |setting| {
            devices.iter().filter(|device| device.name.starts_with(b"gestured ")).any(|device| {
                let reply = self
                    .connection
                    .xinput_xi_get_property(device.deviceid, false, setting, 0, 0, 1)
                    .ok()
                    .and_then(|cookie| cookie.reply().ok());
                reply.is_some_and(|reply| reply.items.as_data8().is_some_and(|data| data[..] == [1]))
            })
        };
        Ok(MouseSettings {
            left_handed: (map.first() == Some(&3)) != ours_have(self.atoms.LEFT_HANDED),
            natural_scroll: (map.get(3) == Some(&5)) != ours_have(self.atoms.NATURAL_SCROLL),
        })
    }

    /// The class of the focused window.
    fn app(&self) -> Option<String> {
        let names = self.property(self.focused_window()?, AtomEnum::WM_CLASS.into())?.value;
        names
            .split(|&byte| byte == 0)
            .rfind(|name| !name.is_empty())
            .map(|class| String::from_utf8_lossy(class).into_owned())
    }

    fn outputs(&self) -> Result<Vec<Output>> {
        let resources = self.connection.randr_get_screen_resources_current(self.root)?.reply()?;
        let mut outputs = Vec::new();
        for &output in &resources.outputs {
            let info = self.connection.randr_get_output_info(output, resources.config_timestamp)?.reply()?;
            if info.crtc != x11rb::NONE {
                let crtc = self.connection.randr_get_crtc_info(info.crtc, resources.config_timestamp)?.reply()?;
                outputs.push(Output {
                    name: String::from_utf8_lossy(&info.name).into_owned(),
                    orientation: orientation(crtc.rotation),
                    size_mm: [info.mm_width as i32, info.mm_height as i32],
                    place: [crtc.x.into(), crtc.y.into(), crtc.width.into(), crtc.height.into()],
                });
            }
        }
        Ok(outputs)
    }

    fn layout(&self) -> Result<Layout> {
        let first = self.connection.setup().min_keycode;
        let last = self.connection.setup().max_keycode;
        let map = self.connection.get_keyboard_mapping(first, last.saturating_sub(first).saturating_add(1))?.reply()?;
        let state =
            self.connection.xkb_get_state(xkb::ID::USE_CORE_KBD.into()).ok().and_then(|state| state.reply().ok());
        // The core map lists two levels of the first group, two of the second, and then the first's others.
        let columns: &[usize] =
            if state.is_some_and(|state| state.group == xkb::Group::M2) { &[2, 3] } else { &[0, 1, 4, 5] };
        let rows: Vec<_> = map.keysyms.chunks(usize::from(map.keysyms_per_keycode).max(1)).collect();
        Ok(Layout::from_xkb(|key, level| {
            rows.get(usize::from(key.checked_sub(first)?))?
                .get(*columns.get(usize::from(level))?)
                .and_then(|&symbol| Keysym::new(symbol).key_char())
        }))
    }
}

/// RandR's turns are counterclockwise too. A reflection of Y is one of X and half a turn.
fn orientation(rotation: Rotation) -> Orientation {
    let turns = (u16::from(rotation) & 0xf).max(1).trailing_zeros() as u8;
    let [x, y] = [Rotation::REFLECT_X, Rotation::REFLECT_Y].map(|axis| rotation.contains(axis));
    Orientation((turns + 2 * u8::from(y)) % 4 + 4 * u8::from(x != y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn randr_rotations_give_the_matrices_that_xinput_needs() {
        let matrix = |rotation| orientation(rotation).transform().0;
        assert_eq!(matrix(Rotation::ROTATE90), [0.0, -1.0, 1.0, 1.0, 0.0, 0.0]);
        assert_eq!(matrix(Rotation::ROTATE270), [0.0, 1.0, 0.0, -1.0, 0.0, 1.0]);
        assert_eq!(matrix(Rotation::ROTATE0 | Rotation::REFLECT_Y), [1.0, 0.0, 0.0, 0.0, -1.0, 1.0]);
    }
}
