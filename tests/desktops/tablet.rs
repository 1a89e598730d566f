//! A tablet with a desktop, the package, the agent and one application.

use crate::application::Application;
use crate::rig::{Process, Touch, must, shell};
use crate::session::{in_session, screenshot, until, until_status, until_words, user};
use std::time::Duration;

pub const SIZE_MM: [f32; 2] = [300.0, 200.0];
const NOTES: &str = "/tmp/fired";

/// A binding for the gesture that notes its own name.
pub fn noting(name: &str, gesture: &str) -> String {
    format!("{gesture}, name = '{name}', shell = 'echo $GESTURED_BINDING >>{NOTES}'")
}

pub trait Compositor {
    fn name(&self) -> &'static str;

    /// With the layouts US and German.
    fn start(&self);

    /// The compositor's own account of things, in words such as `workspace=1`.
    fn state(&self) -> String;

    fn maximise(&self);

    /// Makes the focused window an ordinary one of 400 × 300, with its frame's corner here.
    fn move_window(&self, corner: [i32; 2]);

    fn set_layout(&self, index: usize);

    /// Left-handed, with natural scrolling.
    fn set_mouse_reversed(&self, reversed: bool) {
        assert!(!reversed, "no step does that here");
    }

    /// Puts a second screen at the left, and turns the first by a quarter counterclockwise and doubles its scale.
    fn set_screens_rearranged(&self, rearranged: bool) {
        assert!(!rearranged, "no step does that here");
    }

    /// What it lacks of the desktop actions.
    fn lacking_actions(&self) -> &'static [&'static str] {
        &[]
    }

    /// Otherwise touches are held until it is known whose they are.
    fn cancels(&self) -> bool {
        true
    }

    fn tells_modifiers(&self) -> bool {
        true
    }

    fn unlock(&self);

    fn x11_environment(&self) -> String {
        "DISPLAY=:0".to_owned()
    }
}

pub struct Tablet {
    pub compositor: &'static dyn Compositor,
    pub touch: Touch,
    pub application: Application,
    /// How many configs there have been, which tells each from the last.
    configs: usize,
}

impl Tablet {
    pub fn start(compositor: &'static dyn Compositor) -> Self {
        let touch = Touch::plug("screen");
        // Its virtual pointer would end touch mode.
        shell("systemctl stop keyd");
        must("dpkg --install gestured.deb; rm -f /home/first/.config/gestured/config.toml");
        compositor.start();
        user(
            "systemctl --user import-environment WAYLAND_DISPLAY XDG_CURRENT_DESKTOP SWAYSOCK HYPRLAND_INSTANCE_SIGNATURE DISPLAY",
        );
        user("systemctl --user restart gestured-agent");
        until_status("knows_focus:true");
        // Fingers keep their pace however busy the desktop is.
        must(&format!("chrt --reset-on-fork --fifo --pid 10 {}", nix::unistd::gettid()));
        let mut tablet = Self { compositor, touch, application: Application::start(), configs: 0 };
        tablet.show_application();
        tablet
    }

    /// After a step that has stalled half way.
    pub fn start_afresh(&mut self) {
        self.touch.play("up");
        std::fs::write("/etc/gestured/config.toml", "").unwrap();
        shell("pkill -f '[g]estured-settings'; pkill -x xev; rm /home/first/.config/gestured/config.toml");
        self.compositor.set_mouse_reversed(false);
        self.compositor.set_layout(0);
        self.compositor.unlock();
        if self.compositor.state().contains("screens=2") {
            crate::pointers::set_two_screens(self, false);
        }
        self.restart_agent();
        self.application = Application::start();
        self.until("windows=1");
        self.show_application();
    }

    pub fn show_application(&mut self) {
        self.until("app=wev");
        self.compositor.maximise();
        self.until("filled=true");
    }

    #[track_caller]
    pub fn until(&self, words: &str) -> String {
        until_words(words, || self.compositor.state())
    }

    /// A number or several from the compositor's state.
    pub fn numbers(&self, key: &str) -> Vec<f32> {
        let state = self.compositor.state();
        let value = state.split_whitespace().find_map(|word| word.strip_prefix(key)?.strip_prefix('=')).unwrap();
        value.split(',').map(|number| number.parse().unwrap()).collect()
    }

    /// Saves the user's config, and waits until touches reach the application under it.
    pub fn configure(&mut self, settings: &str, bindings: &[impl AsRef<str>]) {
        self.configs += 1;
        let count = 20 + self.configs;
        let padding = std::iter::repeat("gesture = 'rotate', fingers = 9, keys = 'f13'");
        let tables: String = bindings
            .iter()
            .map(AsRef::as_ref)
            .chain(padding)
            .take(count)
            .map(|binding| format!("{{ {binding} }},\n"))
            .collect();
        std::fs::write("/home/first/.config/gestured/config.toml", format!("{settings}\nbind = [{tables}]")).unwrap();
        until_status(&format!("bindings:{count} grabbed:true"));
        self.settle();
    }

    /// Taps until the application gets a tap, since the desktop takes a while to open new devices.
    pub fn settle(&mut self) {
        must("udevadm settle");
        self.application.forget();
        until_words("up", || {
            self.touch.play("wait 500; down 150,120; wait 60; up");
            std::thread::sleep(Duration::from_secs(2));
            self.application.received()
        });
        self.compositor.state();
        self.application.forget();
    }

    /// Plays, waits for the `last` events, and returns all that the application got before a later, plain drag.
    #[track_caller]
    pub fn received(&mut self, script: &str, last: &str) -> String {
        self.touch.play(&format!("wait 600; {script}"));
        self.application.wait_for(last);
        let downs = |received: &str| received.matches("down").count();
        let before = downs(&self.application.received());
        self.touch.play("wait 600; down 200,130; move 0,20 in 200; up");
        let received = until_words("ended", || {
            let received = self.application.received();
            match received.strip_suffix("down up") {
                Some(rest) if downs(&received) > before => format!("{rest} ended"),
                _ => received,
            }
        });
        self.application.forget();
        received.trim_end_matches("ended").trim().to_owned()
    }

    pub fn start_program(&self, line: &str, app: &str) -> Process {
        let program = Process::start(&in_session(line));
        self.until(&format!("app={app}"));
        until_status(&format!("app:{app}"));
        program
    }

    /// Plays, and returns the name that the next binding to fire has noted by [`noting`].
    #[track_caller]
    pub fn fired(&mut self, script: &str) -> String {
        _ = std::fs::remove_file(NOTES);
        self.touch.play(&format!("wait 600; {script}"));
        until(&format!("test -s {NOTES}"));
        std::fs::read_to_string(NOTES).unwrap().trim().to_owned()
    }

    /// Makes the focused window an ordinary one of 400 × 300, and waits until it is there.
    pub fn move_window(&self, corner: [i32; 2]) {
        until_words("true", || {
            self.compositor.move_window(corner);
            ((self.numbers("window")[0] - corner[0] as f32).abs() < 10.0).to_string()
        });
    }

    pub fn screenshot(&self, name: &str) {
        // The picture lags behind the state that the compositor reports.
        std::thread::sleep(Duration::from_secs(4));
        screenshot(&format!("{}-{name}", self.compositor.name()));
    }

    pub fn restart_agent(&self) {
        user("systemctl --user restart gestured-agent");
        until(&in_session("gestured doctor"));
    }

    pub fn tell_of_failure(&self) {
        self.screenshot(&format!("failure-{}", self.configs));
        let logs = "journalctl -n 8 -o cat -t gestured -t gestured-daemon; tail -n 8 /tmp/compositor.log";
        println!("{}\n{}", shell(logs).1, crate::session::status());
    }
}
