//! Turns effects into key, button and wheel events, and counts what is held so that two hands can share a key.

use crate::Sink;
use config::Effect;
use config::keys::{Chord, KeyCode, Layout};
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

/// The hand that holds a key, or none for a key that is only struck.
type Holder = Option<HandId>;

#[derive(Default)]
pub struct Injector {
    layout: Layout,
    /// In the order pressed, once for each holder.
    held: Vec<(Holder, VirtualInput, KeyCode)>,
}

impl Injector {
    pub fn set_layout(&mut self, layout: &Layout) {
        self.layout.clone_from(layout);
    }

    fn is_down(&self, virtual_input: VirtualInput, code: KeyCode) -> bool {
        self.held.iter().any(|&(_, on, held)| (on, held) == (virtual_input, code))
    }

    pub fn hold(
        &mut self,
        code: KeyCode,
        holder: impl Into<Holder>,
        virtual_input: VirtualInput,
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        if !self.is_down(virtual_input, code) {
            sink.inject(now, virtual_input, Injection::Key(code, true));
        }
        self.held.push((holder.into(), virtual_input, code));
    }

    pub fn hold_chord(
        &mut self,
        chord: &Chord,
        holder: impl Into<Holder> + Copy,
        virtual_input: VirtualInput,
        now: Duration,
        sink: &mut dyn Sink,
    ) {
        for &key in &chord.keys {
            for code in self.layout.codes(key) {
                self.hold(code, holder, virtual_input, now, sink);
            }
        }
    }

    pub fn release_all_of(&mut self, holder: impl Into<Holder> + Copy, now: Duration, sink: &mut dyn Sink) {
        while let Some(index) = self.held.iter().rposition(|held| held.0 == holder.into()) {
            let (_, virtual_input, code) = self.held.remove(index);
            if !self.is_down(virtual_input, code) {
                sink.inject(now, virtual_input, Injection::Key(code, false));
            }
        }
    }

    pub fn perform(&mut self, effect: &Effect, virtual_input: VirtualInput, now: Duration, sink: &mut dyn Sink) {
        match effect {
            Effect::Keys(chords) => {
                for chord in chords {
                    self.hold_chord(chord, None, virtual_input, now, sink);
                    self.release_all_of(None, now, sink);
                }
            }
            // The agent is told of these when they fire.
            Effect::Job(_) => {}
            Effect::Click(button) => {
                self.hold(button.code, None, virtual_input, now, sink);
                self.release_all_of(None, now, sink);
            }
            Effect::Wheel(direction) => {
                let way = direction.unit();
                sink.inject(now, virtual_input, Injection::Wheel([way.x as i32 * NOTCH, -way.y as i32 * NOTCH]));
            }
        }
    }
}
