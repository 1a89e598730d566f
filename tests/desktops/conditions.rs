//! Bindings that go by the held keys and by a window.

use crate::rig::{Process, must};
use crate::session::{until_words, user};
use crate::tablet::{Tablet, noting};
use crate::touches::TWO_LEFT;
use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, KeyCode, KeyEvent};
use std::io::Write;

const SWIPE: &str = "gesture = 'swipe', fingers = 2";
const SHOWN_TEXT: &str = "/tmp/shown-text";

struct Keyboard(VirtualDevice);

impl Keyboard {
    fn plug() -> Self {
        let keys: AttributeSet<_> = (1..128).map(KeyCode).collect();
        Self(VirtualDevice::builder().unwrap().name("Test Keyboard").with_keys(&keys).unwrap().build().unwrap())
    }

    fn set(&mut self, key: KeyCode, is_down: bool) {
        self.0.emit(&[*KeyEvent::new(key, is_down.into())]).unwrap();
    }
}

pub fn held_keys_choose_the_binding(tablet: &mut Tablet) {
    let mut keyboard = Keyboard::plug();
    let bindings = [
        noting("plain", SWIPE),
        noting("ctrl", &format!("{SWIPE}, modifiers = 'ctrl'")),
        format!("{SWIPE}, modifiers = 'shift', keys = 'shift+c'"),
    ];
    tablet.configure("", &bindings);
    assert_eq!(tablet.fired(TWO_LEFT), "plain");
    keyboard.set(KeyCode::KEY_LEFTCTRL, true);
    tablet.application.wait_for("key:Control_L");
    let with_ctrl = tablet.fired(TWO_LEFT);
    keyboard.set(KeyCode::KEY_LEFTCTRL, false);
    if !tablet.compositor.tells_modifiers() {
        for command in ["check", "doctor"] {
            assert!(user(&format!("gestured {command}")).contains("does not report which modifier keys are held"));
        }
        return assert_eq!(with_ctrl, "plain");
    }
    assert_eq!(with_ctrl, "ctrl");

    keyboard.set(KeyCode::KEY_LEFTSHIFT, true);
    tablet.application.wait_for("key:Shift_L");
    tablet.touch.play(&format!("wait 600; {TWO_LEFT}"));
    until_words("key:c", || tablet.application.received().to_lowercase());
    keyboard.set(KeyCode::KEY_X, true);
    keyboard.set(KeyCode::KEY_X, false);
    tablet.application.wait_for("key:X");
    keyboard.set(KeyCode::KEY_LEFTSHIFT, false);
    tablet.compositor.state();
    assert_eq!(tablet.fired(TWO_LEFT), "plain");
}

fn start_terminal(tablet: &Tablet, app: &str) -> Process {
    std::fs::write(SHOWN_TEXT, "").unwrap();
    tablet.start_program(&format!("foot --app-id={app} tail -f {SHOWN_TEXT}"), app)
}

fn set_title(title: &str) {
    write!(std::fs::File::options().append(true).open(SHOWN_TEXT).unwrap(), "\x1b]2;{title}\x07").unwrap();
}

pub fn titles_and_states_choose_the_binding(tablet: &mut Tablet) {
    let bindings = [
        noting("plain", SWIPE),
        noting("private", &format!("{SWIPE}, title = '* - Private Browsing'")),
        noting("fullscreen", &format!("{SWIPE}, state = 'fullscreen'")),
        "gesture = 'tap', fingers = 2, desktop = 'fullscreen'".to_owned(),
    ];
    // A touch that is shown would give the focus to the window under it.
    tablet.configure("withdraw = 'hold'", &bindings);
    let terminal = start_terminal(tablet, "foot");
    assert_eq!(tablet.fired(TWO_LEFT), "plain");
    for (title, wanted) in [("Hush-hush - private browsing", "private"), ("Hush-hush", "plain")] {
        set_title(title);
        tablet.until(&format!("title={}", title.replace(' ', "_")));
        assert_eq!(tablet.fired(TWO_LEFT), wanted);
    }
    for (state, wanted) in [("fullscreen=true", "fullscreen"), ("fullscreen=false", "plain")] {
        tablet.touch.play("wait 600; down 160,100 180,100; wait 120; up");
        tablet.until(state);
        assert_eq!(tablet.fired(TWO_LEFT), wanted);
    }
    assert!(
        !(must("journalctl -o cat -t gestured -t gestured-daemon") + &crate::session::status().to_string())
            .contains("ush-hush")
    );
    drop(terminal);
    tablet.until("windows=1 app=wev");
}

pub fn the_window_under_the_fingers_is_closed(tablet: &mut Tablet) {
    let bindings = [
        "gesture = 'tap', fingers = 2, window = 'under-fingers', desktop = 'close-window'".to_owned(),
        noting("left", &format!("{SWIPE}, window = 'under-fingers', app = 'left'")),
        noting("other", SWIPE),
        "gesture = 'tap', fingers = 3, desktop = 'show-desktop'".to_owned(),
    ];
    tablet.configure("withdraw = 'hold'", &bindings);
    let mut left = start_terminal(tablet, "left");
    tablet.move_window([0, 60]);
    let right = start_terminal(tablet, "right");
    tablet.move_window([400, 60]);
    assert_eq!(tablet.fired("down 220,70 240,70; wait 50; move 0,30 in 300; up"), "other");
    assert_eq!(tablet.fired("down 60,70 80,70; wait 50; move 0,30 in 300; up"), "left");
    if !tablet.compositor.lacking_actions().contains(&"show-desktop") {
        let toggle = "wait 600; down 60,70 80,70 100,70; wait 120; up";
        tablet.touch.play(toggle);
        tablet.until("desktop_shown=true");
        assert_eq!(tablet.fired("down 60,70 80,70; wait 50; move 0,30 in 300; up"), "other");
        tablet.touch.play(toggle);
        tablet.until("desktop_shown=false");
    }
    tablet.until("app=right windows=3");
    tablet.touch.play("wait 600; down 60,70 80,70; wait 120; up");
    tablet.until("app=right windows=2");
    left.wait_for_exit();
    drop(right);
    tablet.until("windows=1 app=wev");
}
