//! A tablet with a desktop, the package, the agent and one application.

use crate::application::Application;
use crate::picture::{Picture, still_picture};
use crate::rig::{Process, Touch, shell};
use crate::session::{self, in_session, until, until_status, until_words, user};

pub const SIZE_MM: [f32; 2] = [300.0, 200.0];
pub const PANEL: &str = "eDP-1";
pub const SECOND_SCREEN: &str = "Virtual-1";
pub const SYSTEM_CONFIG: &str = "/etc/gestured/config.toml";
pub const USER_CONFIG: &str = "/home/first/.config/gestured/config.toml";
const NOTES: &str = "/tmp/fired";

/// A binding for the gesture that notes its own name.
pub fn noting(name: &str, gesture: &str) -> String {
    format!("{gesture}, name = '{name}', shell = 'echo $GESTURED_BINDING >>{NOTES}'")
}

pub fn forget_fired() {
    _ = std::fs::remove_file(NOTES);
}

pub fn fired_so_far() -> String {
    std::fs::read_to_string(NOTES).unwrap_or_default().trim().to_owned()
}

pub trait Compositor: Sync {
    fn name(&self) -> &'static str;

    /// The name of the process that reads the devices.
    fn process(&self) -> &'static str {
        self.name()
    }

    /// With the layouts US and German.
    fn start(&self);

    /// The compositor's own account of things, in words such as `workspace=1`.
    fn state(&self) -> String;

    fn maximise(&self) {}

    /// Makes the focused window an ordinary one of 400 × 300, with its frame's corner here.
    fn move_window(&self, _corner: [i32; 2]) {
        panic!("no step does that here");
    }

    fn set_layout(&self, index: usize) {
        assert_eq!(index, 0, "no step does that here");
    }

    fn set_dark(&self, _is_dark: bool) {
        panic!("no step does that here");
    }

    /// As a user would who knows nothing of the twin.
    fn set_touchscreen_off(&self, _is_off: bool) {
        panic!("no step does that here");
    }

    fn set_pads_off_beside_a_mouse(&self, _are_off: bool) {
        panic!("no step does that here");
    }

    /// For a compositor that has few of the desktop actions.
    fn offered_actions(&self) -> &'static [&'static str] {
        &[]
    }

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

    /// Whether it rotates the screen and shows its keyboard only as long as there is no mouse.
    fn has_touch_mode(&self) -> bool {
        false
    }

    fn tells_modifiers(&self) -> bool {
        true
    }

    fn unlock(&self) {}

    /// Leaves the overview and the like, and goes to the first workspace.
    fn go_home(&self) {}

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
    has_failed: bool,
}

impl Tablet {
    pub fn start(compositor: &'static dyn Compositor) -> Self {
        let mut touch = Touch::plug("screen");
        touch.awaits_rest = true;
        session::install("gestured");
        compositor.start();
        user(
            "systemctl --user import-environment WAYLAND_DISPLAY XDG_CURRENT_DESKTOP SWAYSOCK HYPRLAND_INSTANCE_SIGNATURE DISPLAY",
        );
        user("systemctl --user restart gestured-agent");
        until_words("true", || {
            session::status()["desktop"].as_object().is_some_and(|told| told["pointing"] != "Undecided").to_string()
        });
        session::take_priority();
        Self { compositor, touch, application: Application::start(), configs: 0, has_failed: false }
    }

    /// Leaves the application alone on the screen, with nothing bound.
    pub fn prepare_step(&mut self) {
        if self.has_failed {
            self.clear_up_failure();
        }
        std::fs::write(SYSTEM_CONFIG, "").unwrap();
        _ = std::fs::remove_file(USER_CONFIG);
        until_status("bindings:0 grabbed:false");
        if self.compositor.cancels() {
            until_words("false", || session::status_text().contains("Impossible").to_string());
        }
        // A desktop may give the focus to nothing when a screen or a window has gone.
        if !self.until("windows=1").contains("app=wev") {
            self.touch.play("down 150,100; wait 60; up");
        }
        self.show_application();
        self.application.forget();
    }

    fn clear_up_failure(&mut self) {
        self.has_failed = false;
        self.touch.play("wake; up");
        shell("pkill -f '[g]estured-settings'; pkill -x xev; pkill -CONT -u first");
        self.compositor.set_mouse_reversed(false);
        self.compositor.set_layout(0);
        if Picture::take().is_none() {
            self.compositor.set_dark(false);
        }
        if self.compositor.state().contains("locked=true") {
            self.compositor.unlock();
        }
        if self.compositor.state().contains("screens=2") {
            crate::pointers::set_two_screens(self, false);
        }
        self.compositor.go_home();
        self.restart_agent();
        self.restart_application();
    }

    pub fn restart_application(&mut self) {
        self.application.stop();
        self.until("windows=0");
        self.application = Application::start();
    }

    pub fn show_application(&mut self) {
        if !self.until("app=wev").contains("filled=true") {
            self.compositor.maximise();
            self.until("filled=true");
        }
    }

    #[track_caller]
    pub fn assert_touch_mode(&self) {
        if self.compositor.has_touch_mode() {
            self.until("touch_mode=true");
        }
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
        std::fs::write(USER_CONFIG, format!("{settings}\nbind = [{tables}]")).unwrap();
        until_status(&format!("bindings:{count} grabbed:true"));
        self.settle();
    }

    /// Waits until the desktop has all the devices that there are now.
    pub fn settle(&mut self) {
        session::until_devices_are_read_by(self.compositor.process());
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
        forget_fired();
        self.touch.play(&format!("wait 600; {script}"));
        test_kit::eventually("a binding", || Some(fired_so_far()).filter(|names| !names.is_empty()))
    }

    /// Makes the focused window an ordinary one of 400 × 300, and waits until it is there.
    pub fn move_window(&self, corner: [i32; 2]) {
        // A change of its size that is still on its way would undo this one.
        still_picture();
        self.compositor.move_window(corner);
        until_words("true", || {
            let place = self.numbers("window");
            format!("{} {place:?}", (place[0] - corner[0] as f32).abs() < 10.0 && (place[2] - 400.0).abs() < 20.0)
        });
    }

    /// Waits until the picture is still, and keeps it.
    pub fn screenshot(&self, name: &str) -> Picture {
        let picture = still_picture();
        picture.save(&format!("{}-{name}", self.compositor.name()));
        picture
    }

    pub fn restart_agent(&self) {
        user("systemctl --user restart gestured-agent");
        until(&in_session("gestured doctor"));
    }

    pub fn note_failure(&mut self, step: &str) {
        self.has_failed = true;
        if let Some(picture) = Picture::take() {
            picture.save(&format!("{}-failed-{}", self.compositor.name(), step.replace("::", "-")));
        }
        session::print_logs();
    }
}
