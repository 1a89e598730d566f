//! Gestures on GNOME while an input method composes text.

use crate::gnome::{evaluate, until_held_everywhere};
use crate::rig::{Process, plug};
use crate::session::{in_session, until, until_status, until_words};
use crate::tablet::Tablet;
use evdev::uinput::VirtualDevice;
use evdev::{InputEvent, KeyCode};
use mtdev_compat::{Capabilities, code};

const TYPED: &str = "/tmp/composed";
const LANDING: &str = "wait 600; down 160,50 180,50; wait 50";
const SWIPE: &str = "move -40,0 in 300; up";

fn plug_keyboard() -> VirtualDevice {
    let mut capabilities = Capabilities::default();
    (KeyCode::KEY_ESC.0..=KeyCode::KEY_SPACE.0).for_each(|key| capabilities.set_code(code::EV_KEY, key));
    plug("Test Keyboard", &capabilities)
}

fn press(keyboard: &mut VirtualDevice, chord: &[KeyCode]) {
    for (key, value) in chord.iter().map(|key| (key, 1)).chain(chord.iter().rev().map(|key| (key, 0))) {
        keyboard.emit(&[InputEvent::new(code::EV_KEY, key.0, value)]).unwrap();
    }
}

/// Begins an é by its number, which a space completes.
fn compose(keyboard: &mut VirtualDevice) {
    press(keyboard, &[KeyCode::KEY_LEFTCTRL, KeyCode::KEY_LEFTSHIFT, KeyCode::KEY_U]);
    press(keyboard, &[KeyCode::KEY_E]);
    press(keyboard, &[KeyCode::KEY_9]);
    until_words("ue9", || evaluate("Main.inputMethod._preeditStr"));
}

#[track_caller]
fn assert_typed(expected: &str) {
    let typed = || std::fs::read_to_string(TYPED).unwrap_or_default();
    until_words("true", || (typed().chars().count() >= expected.chars().count()).to_string());
    assert_eq!(typed(), expected);
}

pub fn text_outlasts_a_gesture(tablet: &mut Tablet) {
    _ = std::fs::remove_file(TYPED);
    let mut keyboard = plug_keyboard();
    let _input_method = Process::start(&in_session("ibus-daemon --panel disable --emoji-extension disable"));
    let binding = "gesture = 'swipe', fingers = 2, direction = 'left', keys = 'space'";
    tablet.configure("thresholds.hold_ms = 10000", &[binding]);
    let terminal = tablet.start_program(&format!("foot --maximized sh -c 'stty raw; cat >{TYPED}'"), "foot");
    until(&in_session("ibus engine"));
    until_words("ready", || evaluate("Main.inputMethod._context && Main.inputMethod.currentFocus && 'ready'"));

    // Mutter would end the composing as the fingers land.
    compose(&mut keyboard);
    until_held_everywhere(true);
    tablet.touch.play(&format!("{LANDING}; {SWIPE}"));
    assert_typed("é");

    // The application has these fingers already, and the grab that cancels them would end it.
    until_held_everywhere(false);
    tablet.touch.play(&format!("{LANDING}; move -1,0 in 300"));
    compose(&mut keyboard);
    tablet.touch.play(SWIPE);
    assert_typed("éé");

    drop(terminal);
    tablet.until("windows=1 app=wev keyboard=false");
    until_status("app:wev");
}
