//! X11: the focus by EWMH, the outputs by RandR, and the layout by XKB.
//!
//! Its replies are waited for on the spot. While the server gives none, no other part of that desktop works either.

mod actions;
mod devices;
mod preview;
mod windows;

pub use actions::open_mates_menu;

use super::back_end::{self, BackEnd, Context, Order, Which};
use super::environment::is_set;
use super::keymap::Keymap;
use super::{News, indicator};
use crate::desktops::fact;
use crate::event_loop::Readable;
use async_trait::async_trait;
use config::Orientation;
use config::keys::Layout;
use config::{Ability, DesktopAction, Modifiers};
use devices::Devices;
use protocol::PixelRect;
use protocol::desktop::{MouseSettings, Output, Pointing};
use std::cell::{Cell, OnceCell};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::randr::{ConnectionExt as _, NotifyMask, Rotation};
use x11rb::protocol::xinput::{self, ConnectionExt as _};
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, GetPropertyReply, KeyButMask, Mapping,
    Window,
};
use x11rb::rust_connection::RustConnection;
use xkbcommon::xkb::Keysym;

type Result<T> = std::result::Result<T, ReplyError>;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        _NET_ACTIVE_WINDOW,
        _NET_CLIENT_LIST,
        _NET_CLIENT_LIST_STACKING,
        _NET_CLOSE_WINDOW,
        _NET_CURRENT_DESKTOP,
        _NET_FRAME_EXTENTS,
        _NET_MOVERESIZE_WINDOW,
        _NET_NUMBER_OF_DESKTOPS,
        _NET_SHOWING_DESKTOP,
        _NET_WM_DESKTOP,
        _NET_WM_NAME,
        _NET_WM_STRUT,
        _NET_WM_STRUT_PARTIAL,
        _NET_WM_WINDOW_TYPE,
        _NET_WM_WINDOW_TYPE_DESKTOP,
        _NET_WM_WINDOW_TYPE_DOCK,
        _MATE_PANEL_ACTION,
        _MATE_PANEL_ACTION_MAIN_MENU,
        _NET_WM_STATE,
        _NET_WM_STATE_FULLSCREEN,
        _NET_WM_STATE_HIDDEN,
        _NET_WM_STATE_MAXIMIZED_HORZ,
        _NET_WM_STATE_MAXIMIZED_VERT,
        WM_CHANGE_STATE,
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

#[derive(Default)]
pub struct X11 {
    /// For questions and orders. On the connection for events, waiting for a reply would swallow some.
    display: OnceCell<Display>,
    preview: Cell<Option<Window>>,
}

impl X11 {
    fn display(&self) -> anyhow::Result<&Display> {
        match self.display.get() {
            Some(display) => Ok(display),
            None => Display::open().map(|display| self.display.get_or_init(|| display)),
        }
    }
}

#[async_trait(?Send)]
impl BackEnd for X11 {
    fn name(&self) -> &'static str {
        "X11"
    }

    fn is_present(&self) -> bool {
        is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")
    }

    fn actions(&self) -> Vec<DesktopAction> {
        actions::OFFERED.into()
    }

    fn abilities(&self) -> Vec<Ability> {
        Ability::ALL
            .into_iter()
            .filter(|ability| !matches!(ability, Ability::SlideWorkspaces | Ability::SlideOverview))
            .collect()
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let display = Display::open()?;
        display.select_events()?;
        let events = Readable::new(display.connection.stream())?;
        let outputs = || fact!(outputs = display.outputs().unwrap_or_default());
        let layout = || News::Keymap(Keymap(vec![(String::new(), display.layout().unwrap_or_default())]));
        let mouse = || fact!(mouse = display.mouse_settings().unwrap_or_default());
        let window = || News::Window(display.watch_focused_window());
        let focus = || News::Focus(display.focused_window().and_then(|window| display.app(window)).unwrap_or_default());
        let mut devices = Devices::default();
        let mut devices = || devices.look(&display).into_iter().flatten();
        context.tell([
            fact!(name = "X11".into()),
            fact!(pointing = Some(Pointing::Plain)),
            fact!(abilities = self.abilities()),
        ]);
        context.tell(devices().chain([outputs(), layout(), mouse(), window(), focus(), News::Joined]));
        while let Ok(event) = display.connection.flush().and_then(|()| display.connection.poll_for_event()) {
            match event {
                None => events.wait().await?,
                Some(Event::PropertyNotify(change)) if change.atom == display.atoms._NET_ACTIVE_WINDOW => {
                    context.tell([window(), focus()])
                }
                Some(Event::ConfigureNotify(_)) => context.tell([window()]),
                Some(Event::RandrScreenChangeNotify(_) | Event::RandrNotify(_)) => {
                    context.tell(devices().chain([outputs()]))
                }
                Some(Event::XinputHierarchy(_) | Event::XinputProperty(_)) => context.tell(devices().chain([mouse()])),
                Some(Event::MappingNotify(change)) if change.request == Mapping::POINTER => context.tell([mouse()]),
                Some(
                    Event::MappingNotify(_)
                    | Event::XkbNewKeyboardNotify(_)
                    | Event::XkbMapNotify(_)
                    | Event::XkbStateNotify(_),
                ) => {
                    context.tell([layout()]);
                }
                Some(_) => {}
            }
            futures_lite::future::yield_now().await;
        }
        context.tell([News::SessionEnded]);
        Ok(())
    }

    async fn obey(&self, _: &Context, order: Order) -> anyhow::Result<()> {
        let display = self.display()?;
        // Everyone is sent some events, which would pile up.
        while display.connection.poll_for_event()?.is_some() {}
        match order {
            Order::Perform(action) => {
                display.perform(action, display.focused_window().filter(|&window| display.is_applications(window)))
            }
            Order::PerformOn { action, window } => display.perform(action, Some(window.parse()?)),
            Order::Loosen(window) => display.unmaximise(window.parse()?),
            Order::Place { window, place, resizes } => display.place(window.parse()?, place, resizes),
            Order::Preview(preview) => {
                let shown = match preview {
                    Some(preview) => {
                        Some(display.show(&indicator::draw(&preview, display.scale()).await, preview.spot)?)
                    }
                    None => None,
                };
                self.preview
                    .replace(shown)
                    .map_or(Ok(()), |earlier| Ok(display.connection.destroy_window(earlier)?.check()?))
            }
            _ => Ok(()),
        }
    }

    async fn window(&self, _: &Context, which: Which) -> anyhow::Result<Option<back_end::Window>> {
        self.display()?.find(which)
    }

    async fn modifiers(&self, _: &Context) -> anyhow::Result<Modifiers> {
        let display = self.display()?;
        let held = display.connection.query_pointer(display.root)?.reply()?.mask;
        let masks = [
            (KeyButMask::CONTROL, Modifiers::CTRL),
            (KeyButMask::MOD1, Modifiers::ALT),
            (KeyButMask::SHIFT, Modifiers::SHIFT),
            (KeyButMask::MOD4, Modifiers::SUPER),
        ];
        Ok(masks.into_iter().filter(|(mask, _)| held.contains(*mask)).map(|(_, modifier)| modifier).collect())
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
    fn watch_focused_window(&self) -> Option<PixelRect> {
        let window = self.focused_window()?;
        self.connection
            .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(EventMask::STRUCTURE_NOTIFY))
            .ok()?;
        self.content(window)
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
                    place: PixelRect::new(crtc.x.into(), crtc.y.into(), crtc.width.into(), crtc.height.into()),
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
