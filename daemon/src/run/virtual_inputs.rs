//! The virtual keyboard and pointers.
//!
//! They exist before the first gesture, because a desktop takes a moment to open a new device. The pointers exist
//! only while a binding needs them.

use super::throttle::Throttle;
use super::touch_mode::TouchModeGuard;
use crate::devices::VirtualDevice;
use crate::service::Service;
use config::keys::{KeyCode, keyboard_codes};
use config::{Becomes, Button};
use engine::{Engine, Injection, NOTCH, VirtualInput};
use evdev::{BusType, RelativeAxisCode as Rel};
use mtdev_compat::{Axis, Capabilities, Event, code};
use protocol::desktop::{MouseSettings, Pointing};
use protocol::device::Description;
use std::time::Duration;

const ABSOLUTE_MAX: i32 = 32767;
/// For X and Y: the high-resolution axis, and the one that counts whole notches for older readers.
const WHEELS: [(Rel, Rel); 2] = [(Rel::REL_HWHEEL_HI_RES, Rel::REL_HWHEEL), (Rel::REL_WHEEL_HI_RES, Rel::REL_WHEEL)];

#[derive(Default)]
pub struct VirtualInputs {
    /// By [`VirtualInput`].
    devices: [Option<VirtualDevice>; 3],
    touch_mode: TouchModeGuard,
    mouse_settings: MouseSettings,
    /// Whether the left and the right button were last pressed as each other.
    swapped: [bool; 2],
    part_notches: [i32; 2],
    position: [i32; 2],
    frame: Vec<Event>,
    complaints: Throttle,
}

impl VirtualInputs {
    pub fn provide(&mut self, engine: &Engine, devices_changed: bool, service: &mut Service) -> anyhow::Result<()> {
        let (bindings, session) = (engine.bindings(), engine.setup().session());
        self.mouse_settings = session.desktop.mouse;
        if devices_changed {
            self.touch_mode.forget_devices();
        }
        let has_pointers = self.has(VirtualInput::Mouse);
        let touches = &engine.setup().config().touches;
        let has_use_for_pointers = bindings.iter().any(|binding| binding.uses_pointer())
            || touches.iter().any(|rule| rule.becomes.uses_pointer());
        let has_use_for_keys = !bindings.is_empty() || touches.iter().any(|rule| rule.becomes == Becomes::Wake);
        let wants_pointers =
            has_use_for_pointers && (has_pointers || session.desktop.pointing != Some(Pointing::Undecided));
        let needs_guard = wants_pointers && self.touch_mode.is_at_risk(&session.desktop);
        let pointers = if needs_guard {
            self.touch_mode.raise(&session.desktop, service)? || has_pointers
        } else {
            wants_pointers
        };

        self.keep(VirtualInput::Keyboard, "keyboard", has_use_for_keys || self.has(VirtualInput::Keyboard))?;
        self.keep(VirtualInput::Mouse, "mouse", pointers)?;
        self.keep(VirtualInput::Absolute, "absolute pointer", pointers)?;
        if !needs_guard {
            self.touch_mode.lower();
        }
        Ok(())
    }

    pub fn has(&self, input: VirtualInput) -> bool {
        self.devices[input as usize].is_some()
    }

    fn keep(&mut self, input: VirtualInput, role: &str, is_wanted: bool) -> anyhow::Result<()> {
        if !is_wanted {
            self.devices[input as usize] = None;
        } else if !self.has(input) {
            let ids = [BusType::BUS_VIRTUAL.0, 0, 0, 1];
            let description = Description { name: format!("gestured {role}"), ids, capabilities: capabilities(input) };
            self.devices[input as usize] = Some(VirtualDevice::create(&description, role)?);
        }
        Ok(())
    }

    /// The button to send so that the desktop's settings make the wanted one of it. A release matches its press.
    fn button_for(&mut self, wanted: KeyCode, down: bool) -> KeyCode {
        let pair = [KeyCode::BTN_LEFT, KeyCode::BTN_RIGHT];
        let Some(side) = pair.iter().position(|&button| button == wanted) else { return wanted };
        if down {
            self.swapped[side] = self.mouse_settings.left_handed;
        }
        pair[side ^ usize::from(self.swapped[side])]
    }

    pub fn inject(&mut self, input: VirtualInput, injection: Injection) {
        self.frame.clear();
        match injection {
            Injection::Key(key, down) => {
                let key = self.button_for(key, down);
                self.frame.push(Event::key(key.0, down));
            }
            Injection::MoveTo(fractions) => {
                let [x, y] = fractions.map(|fraction| (fraction.clamp(0.0, 1.0) * ABSOLUTE_MAX as f32).round() as i32);
                // The kernel drops a repeated position, though a real mouse may have moved the pointer since.
                self.position = [if self.position == [x, y] { x ^ 1 } else { x }, y];
                self.frame.extend([Event::abs(code::ABS_X, self.position[0]), Event::abs(code::ABS_Y, y)]);
            }
            Injection::MoveBy([x, y]) => self.frame.extend([relative(Rel::REL_X, x), relative(Rel::REL_Y, y)]),
            Injection::Wheel(amounts) => {
                let amounts = amounts
                    .map(|amount| if self.mouse_settings.natural_scroll { amount.saturating_neg() } else { amount });
                for ((amount, part), (fine, whole)) in amounts.into_iter().zip(&mut self.part_notches).zip(WHEELS) {
                    let total = part.saturating_add(amount);
                    self.frame.extend([relative(fine, amount), relative(whole, total / NOTCH)]);
                    *part = total % NOTCH;
                }
            }
        }
        self.frame.push(Event::SYN_REPORT);
        if let Some(Err(error)) =
            self.devices[input as usize].as_mut().map(|device| device.send(Duration::ZERO, &self.frame))
        {
            self.complaints.warn(format_args!("cannot write to uinput: {error}"));
        }
    }
}

fn relative(axis: Rel, value: i32) -> Event {
    Event { kind: code::EV_REL, code: axis.0, value }
}

fn capabilities(input: VirtualInput) -> Capabilities {
    let mut capabilities = Capabilities::default();
    for key in keyboard_codes() {
        capabilities.set_code(code::EV_KEY, key.0);
    }
    if input != VirtualInput::Keyboard {
        for button in &Button::ALL {
            capabilities.set_code(code::EV_KEY, button.code.0);
        }
        for axis in WHEELS.iter().flat_map(|&(fine, whole)| [fine, whole]) {
            capabilities.set_code(code::EV_REL, axis.0);
        }
    }
    match input {
        VirtualInput::Keyboard => {}
        VirtualInput::Mouse => {
            for axis in &[Rel::REL_X, Rel::REL_Y] {
                capabilities.set_code(code::EV_REL, axis.0);
            }
        }
        VirtualInput::Absolute => {
            for &axis in &[code::ABS_X, code::ABS_Y] {
                capabilities.set_axis(axis, Axis::new(0, ABSOLUTE_MAX, 0));
            }
        }
    }
    capabilities
}
