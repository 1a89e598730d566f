//! The seat, for its keyboard's layouts.

use super::super::keymap::Keymap;
use super::{Globals, News, WaylandState};
use std::os::unix::fs::FileExt;
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_seat::{self, WlSeat};
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle, WEnum};

const LARGEST_KEYMAP: u32 = 4 << 20;

#[derive(Default)]
pub struct Seat {
    pub proxy: Option<WlSeat>,
    keyboard: Option<WlKeyboard>,
}

impl Seat {
    pub fn bind(&mut self, globals: &Globals) {
        self.proxy = globals.bind(1..=3);
    }
}

impl Dispatch<WlSeat, ()> for WaylandState {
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
            state.seat.keyboard.get_or_insert_with(|| seat.get_keyboard(handle, ()));
        } else if let Some(keyboard) = state.seat.keyboard.take().filter(|keyboard| keyboard.version() >= 3) {
            keyboard.release();
        }
    }
}

impl Dispatch<WlKeyboard, ()> for WaylandState {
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
            state.context.tell([News::Keymap(keymap)]);
        }
    }
}
