//! Focus, outputs and keyboard layout on X11.

use super::{Desktop, Following, News, Reporter, is_set};
use config::desktop_state::{Orientation, Output};
use config::keys::Layout;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::randr::{ConnectionExt as _, NotifyMask, Rotation};
use x11rb::protocol::xkb::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, Window};
use x11rb::rust_connection::RustConnection;
use xkbcommon::xkb::Keysym;

type Result<T> = std::result::Result<T, ReplyError>;

struct Display {
    connection: RustConnection,
    root: Window,
    active_window: Atom,
}

pub struct X11;

impl Desktop for X11 {
    fn name(&self) -> &'static str {
        "X11"
    }

    fn is_present(&self) -> bool {
        is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY")
    }

    fn join(&self, reporter: Reporter) -> anyhow::Result<Following> {
        let display = Display::open()?;
        let focus = |display: &Display| News::Focus(display.app().unwrap_or_default());
        let outputs = |display: &Display| News::Outputs(display.outputs().unwrap_or_default());
        let layout = |display: &Display| News::Layout(display.layout().unwrap_or_default());
        for news in [News::Name("X11".into()), focus(&display), outputs(&display), layout(&display)] {
            reporter.send(news);
        }
        Ok(Box::new(move || {
            while let Ok(event) = display.connection.wait_for_event() {
                reporter.send(match event {
                    Event::PropertyNotify(change) if change.atom == display.active_window => focus(&display),
                    Event::RandrScreenChangeNotify(_) | Event::RandrNotify(_) => outputs(&display),
                    Event::MappingNotify(_)
                    | Event::XkbNewKeyboardNotify(_)
                    | Event::XkbMapNotify(_)
                    | Event::XkbStateNotify(_) => layout(&display),
                    _ => continue,
                });
            }
            reporter.send(News::SessionEnded);
            Ok(())
        }))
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
        let active_window = connection.intern_atom(false, b"_NET_ACTIVE_WINDOW")?.reply()?.atom;
        connection
            .change_window_attributes(root, &ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE))?;
        // Either extension may be missing, and then there is only less to know.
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
        Ok(Self { connection, root, active_window })
    }

    /// The class of the active window, which may have closed meanwhile.
    fn app(&self) -> Option<String> {
        let property = |window, name: Atom| {
            self.connection.get_property(false, window, name, AtomEnum::ANY, 0, 256).ok()?.reply().ok()
        };
        let window =
            property(self.root, self.active_window)?.value32()?.next().filter(|&window| window != x11rb::NONE)?;
        let names = property(window, AtomEnum::WM_CLASS.into())?.value;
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
