//! Turns effects into key, button and wheel events, and counts what is held so that two hands can share a key.

use crate::Sink;
use config::keys::{Chord, KeyCode, Layout};
use config::{Effect, Modifiers};
use libgesture::HandId;
use std::time::Duration;

/// The high-resolution wheel's units in one notch.
pub const NOTCH: i32 = 120;

/// The virtual device to use. All of one binding's events use the same, because desktops keep no order between
/// devices, and a modifier has to be down before its click.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VirtualInput {
    Keyboard,
    Mouse,
    /// A pointer that can be put at a place on the screen.
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Injection {
    /// A key or button goes down or up.
    Key(KeyCode, bool),
    /// In fractions of the whole desktop.
    MoveTo([f32; 2]),
    /// In pixels, before the desktop's acceleration.
    MoveBy([i32; 2]),
    /// In [`NOTCH`]ths, rightwards and upwards as the kernel counts them.
    Wheel([i32; 2]),
}

/// Who presses a key, and on what.
#[derive(Clone, Copy)]
pub struct Presser {
    /// None for a key that is only struck.
    pub hand: Option<HandId>,
    pub input: VirtualInput,
    pub for_user: bool,
    /// Our release of one of these would end it for the user too, on some desktops.
    pub held_by_user: Modifiers,
}

#[derive(Default)]
pub struct Injector {
    layout: Layout,
    /// In the order pressed, once for each presser.
    held: Vec<(Presser, KeyCode)>,
}

impl Injector {
    pub fn set_layout(&mut self, layout: &Layout) {
        self.layout.clone_from(layout);
    }

    pub fn held_modifiers(&self) -> Modifiers {
        self.held.iter().map(|&(_, code)| Modifiers::of_key(code)).collect()
    }

    fn held_on(&self, input: VirtualInput) -> impl Iterator<Item = &(Presser, KeyCode)> + Clone {
        self.held.iter().filter(move |(presser, _)| presser.input == input)
    }

    fn is_down(&self, input: VirtualInput, code: KeyCode) -> bool {
        self.held_on(input).any(|&(_, held)| held == code)
    }

    /// Two bindings together, or a layout, could make a SysRq command that no one binding spells out.
    fn makes_users_sysrq_command(&self, presser: Presser, code: KeyCode) -> bool {
        let is_part = |code: KeyCode| code.is_alt() || code == KeyCode::KEY_SYSRQ;
        let mut parts = self.held_on(presser.input).filter(|&&(_, held)| is_part(held));
        !is_part(code)
            && self.is_down(presser.input, KeyCode::KEY_SYSRQ)
            && parts.clone().any(|(_, held)| held.is_alt())
            && (presser.for_user || parts.any(|(other, _)| other.for_user))
    }

    pub fn hold(&mut self, code: KeyCode, presser: Presser, now: Duration, sink: &mut dyn Sink) {
        if self.makes_users_sysrq_command(presser, code) || presser.held_by_user.overlaps(Modifiers::of_key(code)) {
            return;
        }
        if !self.is_down(presser.input, code) {
            sink.inject(now, presser.input, Injection::Key(code, true));
        }
        self.held.push((presser, code));
    }

    pub fn hold_chord(&mut self, chord: &Chord, presser: Presser, now: Duration, sink: &mut dyn Sink) {
        for &key in &chord.keys {
            for code in self.layout.codes(key) {
                self.hold(code, presser, now, sink);
            }
        }
    }

    pub fn release_all_of(&mut self, hand: Option<HandId>, now: Duration, sink: &mut dyn Sink) {
        while let Some(index) = self.held.iter().rposition(|(presser, _)| presser.hand == hand) {
            let (Presser { input, .. }, code) = self.held.remove(index);
            if !self.is_down(input, code) {
                sink.inject(now, input, Injection::Key(code, false));
            }
        }
    }

    pub fn perform(&mut self, effect: &Effect, presser: Presser, now: Duration, sink: &mut dyn Sink) {
        let presser = Presser { hand: None, ..presser };
        match effect {
            Effect::Keys(chords) => {
                for chord in chords {
                    self.hold_chord(chord, presser, now, sink);
                    self.release_all_of(None, now, sink);
                }
            }
            // The agent is told of these when they fire.
            Effect::Job(_) => {}
            Effect::Click(button, count) => {
                for _ in 0..*count {
                    self.hold(button.code, presser, now, sink);
                    self.release_all_of(None, now, sink);
                }
            }
            Effect::Wheel(direction) => {
                let way = direction.unit();
                sink.inject(now, presser.input, Injection::Wheel([way.x as i32 * NOTCH, -way.y as i32 * NOTCH]));
            }
        }
    }
}
