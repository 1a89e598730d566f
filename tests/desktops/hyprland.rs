//! Hyprland, with a config in either of its languages.

use crate::picture::Picture;
use crate::rig::{must, shell};
use crate::session::{log_in, set_environment, status, until, until_started, until_words, user};
use crate::tablet::{Compositor, Tablet};
use serde_json::Value;

const IN_LUA: &str = "hl.config({
    animations = { enabled = false }, xwayland = { enabled = false }, input = { kb_layout = 'us,de', follow_mouse = 0 },
    general = { gaps_in = 0, gaps_out = 0, border_size = 0 },
    decoration = { blur = { enabled = false }, shadow = { enabled = false } },
    misc = { disable_hyprland_logo = true, disable_watchdog_warning = true, disable_hyprland_guiutils_check = true,
        enable_anr_dialog = false, disable_splash_rendering = true },
})
hl.monitor({ output = '', mode = 'preferred', position = 'auto', scale = 1 })
hl.gesture({ fingers = 3, direction = 'horizontal', action = 'workspace' })";
const CONFIG_IN_WORDS: &str = "/tmp/hyprland.conf";
const IN_WORDS: &str =
    "animations:enabled = false\nxwayland:enabled = false\ninput:kb_layout = us,de\ninput:follow_mouse = 0
general:gaps_in = 0\ngeneral:gaps_out = 0\ngeneral:border_size = 0
decoration:blur:enabled = false\ndecoration:shadow:enabled = false
misc:disable_hyprland_logo = true\nmisc:disable_watchdog_warning = true\nmisc:disable_hyprland_guiutils_check = true
misc:disable_splash_rendering = true
misc:enable_anr_dialog = false\nmonitor = , preferred, auto, 1\ngesture = 3, horizontal, workspace\n";

pub struct Hyprland {
    pub is_lua: bool,
}

fn ask(question: &str) -> Value {
    let instance = std::fs::read_dir("/run/user/1000/hypr").unwrap().next().unwrap().unwrap().path();
    let mut socket = std::os::unix::net::UnixStream::connect(instance.join(".socket.sock")).unwrap();
    std::io::Write::write_all(&mut socket, format!("j/{question}").as_bytes()).unwrap();
    serde_json::from_reader(socket).unwrap()
}

impl Hyprland {
    fn dispatch(&self, words: &str, lua: &str) {
        user(&format!("hyprctl dispatch \"{}\"", if self.is_lua { format!("hl.dsp.{lua}") } else { words.to_owned() }));
    }
}

impl Compositor for Hyprland {
    fn name(&self) -> &'static str {
        if self.is_lua { "hyprland" } else { "hyprland_conf" }
    }

    fn process(&self) -> &'static str {
        "Hyprland"
    }

    fn start(&self) {
        let (path, config) = if self.is_lua { ("/tmp/hyprland.lua", IN_LUA) } else { (CONFIG_IN_WORDS, IN_WORDS) };
        std::fs::write(path, config).unwrap();
        set_environment("XDG_CURRENT_DESKTOP=Hyprland");
        log_in(&format!("Hyprland --config {path}"));
        until("ls /run/user/1000/hypr/*/.socket.sock /run/user/1000/wayland-1");
        let instance = must("ls /run/user/1000/hypr");
        set_environment(&format!(
            "XDG_CURRENT_DESKTOP=Hyprland WAYLAND_DISPLAY=wayland-1 HYPRLAND_INSTANCE_SIGNATURE={instance}"
        ));
        until_started("hyprctl monitors", crate::tablet::PANEL);
    }

    fn state(&self) -> String {
        // Hyprland does not tell of a slide until it has ended, but the empty workspace shows beside the application.
        let shown = Picture::take().map_or(0.0, |picture| picture.share_of_application());
        let (window, screen, clients) = (ask("activewindow"), ask("monitors")[0].take(), ask("clients"));
        let workspace = &screen["activeWorkspace"]["id"];
        let here = clients.as_array().into_iter().flatten().filter(|client| client["workspace"]["id"] == *workspace);
        format!(
            "app={} title={} window={},{},{},{} screen=0,0,{},{} workspace={workspace} windows={} filled={} fullscreen={} half={} \
             sliding={} locked={}",
            window["class"].as_str().unwrap_or_default(),
            window["title"].as_str().unwrap_or_default().replace(' ', "_"),
            window["at"][0],
            window["at"][1],
            window["size"][0],
            window["size"][1],
            screen["width"],
            screen["height"],
            here.count(),
            window["size"][0] == screen["width"],
            window["fullscreen"] == 2,
            if window["at"][0] == 0 { "left" } else { "right" },
            (0.02..0.98).contains(&shown),
            ask("locked")["locked"],
        )
    }

    /// It tiles.
    fn maximise(&self) {
        self.dispatch("settiled", "window.float({ action = 'off' })");
    }

    fn move_window(&self, [x, y]: [i32; 2]) {
        self.dispatch("setfloating", "window.float({ action = 'on' })");
        self.dispatch("resizeactive exact 400 300", "window.resize({ x = 400, y = 300 })");
        self.dispatch(&format!("moveactive exact {x} {y}"), &format!("window.move({{ x = {x}, y = {y} }})"));
    }

    fn set_layout(&self, index: usize) {
        user(&format!("hyprctl switchxkblayout all {index}"));
    }

    fn lacking_actions(&self) -> &'static [&'static str] {
        &["overview", "applications", "show-desktop", "minimise", "keyboard"]
    }

    fn cancels(&self) -> bool {
        false
    }

    fn tells_modifiers(&self) -> bool {
        self.is_lua
    }

    fn go_home(&self) {
        self.dispatch("workspace 1", "focus({ workspace = 1 })");
    }

    fn unlock(&self) {
        shell("pkill -USR1 --require-handler -x swaylock");
    }
}

/// libinput would take the three fingers on our swipe pad for a drag too.
pub fn its_three_finger_drag_makes_no_click_of_a_slide(tablet: &mut Tablet) {
    let reload_with = |line: &str| {
        std::fs::write(CONFIG_IN_WORDS, format!("{IN_WORDS}{line}")).unwrap();
        user("hyprctl reload");
    };
    let can_slide = || status()["desktop"]["pad_swipes"][0].is_array().to_string();
    reload_with("input:touchpad:drag_3fg = 1");
    until_words("false", can_slide);
    crate::following::workspaces_change_at_the_lift(tablet);
    assert!(!tablet.application.received().contains("pressed"));
    reload_with("");
    until_words("true", can_slide);
}
