//! KWin's word on the modifier keys. It goes on telling for as long as its object lives, which is why that is short.

use super::{Globals, WaylandState};
use config::Modifiers;
use wayland_client::{Connection, Dispatch, QueueHandle};
use wayland_protocols_plasma::keystate::client::org_kde_kwin_keystate::{self as keystate, Key, OrgKdeKwinKeystate};

/// Earlier ones know only the locks.
const VERSION: u32 = 5;
const KEYS: [(Key, Modifiers); 4] = [
    (Key::Control, Modifiers::CTRL),
    (Key::Alt, Modifiers::ALT),
    (Key::Shift, Modifiers::SHIFT),
    (Key::Meta, Modifiers::SUPER),
];

/// The last answer, and the objects that have been asked.
#[derive(Default)]
pub struct HeldKeys([bool; KEYS.len()], Vec<OrgKdeKwinKeystate>);

pub fn are_told(globals: &Globals) -> bool {
    globals.all::<OrgKdeKwinKeystate>().any(|(_, version)| version >= VERSION)
}

impl HeldKeys {
    pub fn ask(&mut self, globals: &Globals) {
        self.1.extend(globals.bind(VERSION..=VERSION).inspect(OrgKdeKwinKeystate::fetchStates));
    }

    /// Once for each question, when its answer has come.
    pub fn modifiers(&mut self) -> Modifiers {
        self.1.drain(..self.1.len().min(1)).for_each(|asked| asked.destroy());
        KEYS.iter().zip(self.0).filter(|(_, is_held)| *is_held).map(|((_, modifier), _)| *modifier).collect()
    }
}

impl Dispatch<OrgKdeKwinKeystate, ()> for WaylandState {
    fn event(
        state: &mut Self,
        _: &OrgKdeKwinKeystate,
        event: keystate::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let keystate::Event::StateChanged { key, state: position } = event
            && let Some(index) = KEYS.iter().position(|(known, _)| *known as u32 == key)
        {
            state.held_keys.0[index] = position != keystate::State::Unlocked as u32;
        }
    }
}
