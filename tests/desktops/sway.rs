//! sway.

use crate::rig::shell;
use crate::session::{in_session, log_in, set_environment, until, user};
use crate::tablet::{Compositor, PANEL};
use serde_json::Value;

const CONFIG: &str = "default_border none\nswaybg_command -\ninput type:keyboard xkb_layout us,de\ninput type:touch map_to_output eDP-1\n";

fn command(line: &str) {
    user(&format!("swaymsg '{line}'"));
}

fn children(node: &Value) -> impl Iterator<Item = &Value> {
    ["nodes", "floating_nodes"].into_iter().flat_map(|key| node[key].as_array().into_iter().flatten())
}

fn descendants(node: &Value) -> Vec<&Value> {
    children(node).flat_map(descendants).chain([node]).collect()
}

pub struct Sway;

impl Compositor for Sway {
    fn name(&self) -> &'static str {
        "sway"
    }

    fn start(&self) {
        std::fs::write("/tmp/sway", CONFIG).unwrap();
        set_environment("XDG_CURRENT_DESKTOP=sway SWAYSOCK=/run/user/1000/sway WLR_RENDERER=pixman");
        log_in("sway -c /tmp/sway");
        set_environment("XDG_CURRENT_DESKTOP=sway SWAYSOCK=/run/user/1000/sway WAYLAND_DISPLAY=wayland-1");
        until(&in_session("swaymsg -t get_version"));
    }

    /// A window that is tiled fills its place.
    fn state(&self) -> String {
        let tree: Value = serde_json::from_str(&user("swaymsg -t get_tree")).unwrap();
        let output = children(&tree).find(|output| output["name"] == PANEL).unwrap();
        let workspace = children(output).find(|workspace| workspace["name"] == output["current_workspace"]).unwrap();
        let windows: Vec<_> = descendants(workspace).into_iter().filter(|node| node["pid"].is_number()).collect();
        let window = windows.iter().copied().find(|window| window["focused"] == true).unwrap_or(&Value::Null);
        let (place, screen) = (&window["rect"], &output["rect"]);
        let side = if place["x"] == screen["x"] { "left" } else { "right" };
        format!(
            "app={} title={} window={},{},{},{} screen={},{},{},{} screens={} workspace={} windows={} filled={} fullscreen={} half={side} locked={}",
            window["app_id"].as_str().unwrap_or_default(),
            window["name"].as_str().unwrap_or_default().replace(' ', "_"),
            place["x"],
            place["y"],
            place["width"],
            place["height"],
            screen["x"],
            screen["y"],
            screen["width"],
            screen["height"],
            children(&tree).count() - 1,
            workspace["num"],
            windows.len(),
            window["type"] == "con",
            window["fullscreen_mode"] == 1,
            shell("pgrep -x swaylock").0,
        )
    }

    /// It tiles.
    fn maximise(&self) {
        command("floating disable");
    }

    fn move_window(&self, [x, y]: [i32; 2]) {
        command(&format!("floating enable; resize set 400 300; move absolute position {x} {y}"));
    }

    fn set_layout(&self, index: usize) {
        command(&format!("input type:keyboard xkb_switch_layout {index}"));
    }

    fn set_pads_off_beside_a_mouse(&self, are_off: bool) {
        let mode = if are_off { "disabled_on_external_mouse" } else { "enabled" };
        command(&format!("input type:touchpad events {mode}"));
    }

    fn set_mouse_reversed(&self, reversed: bool) {
        command(&format!("input type:pointer left_handed {reversed}; input type:pointer natural_scroll {reversed}"));
    }

    /// sway's degrees are clockwise.
    fn set_screens_rearranged(&self, rearranged: bool) {
        command(match rearranged {
            true => "output Virtual-1 position 0 0; output eDP-1 position 2000 100 scale 2 transform 270",
            false => "output eDP-1 position 0 0 scale 1 transform 0; output Virtual-1 position 800 0",
        });
    }

    fn lacking_actions(&self) -> &'static [&'static str] {
        &["overview", "applications", "show-desktop", "maximise", "keyboard"]
    }

    fn tells_modifiers(&self) -> bool {
        false
    }

    fn set_dark(&self, is_dark: bool) {
        command(&format!("output eDP-1 power {}", if is_dark { "off" } else { "on" }));
    }

    fn set_touchscreen_off(&self, is_off: bool) {
        command(&format!("input type:touch events {}", if is_off { "disabled" } else { "enabled" }));
    }

    fn go_home(&self) {
        command("workspace 1; layout splith");
    }

    /// The signal would kill swaylock's helper, and swaylock would then end without unlocking.
    fn unlock(&self) {
        shell("pkill -USR1 --require-handler -x swaylock");
    }
}
