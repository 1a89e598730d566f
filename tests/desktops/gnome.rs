//! GNOME Shell. Only the tests need its unsafe mode, in which it answers any question.

use crate::bus::SESSION;
use crate::pointers::{CLICK_BINDING, HOLD, RIGHT_CLICK, without_touches};
use crate::rig::must;
use crate::session::{in_session, log_in, set_environment, status_text, until, until_start_shows, until_status, user};
use crate::tablet::{Compositor, Tablet};
use crate::touches::{SWIPE_BINDING, TWO_LEFT};

const STATE: &str = include_str!("gnome_state.js");
/// The Shell has a lock screen only where a display manager answers.
const DISPLAY_MANAGER: &str = include_str!("display_manager.py");

pub fn evaluate(script: &str) -> String {
    let reply = SESSION.call(["org.gnome.Shell", "/org/gnome/Shell", "org.gnome.Shell"], "Eval", &script);
    let answer = reply.and_then(|reply| reply.body().deserialize::<(bool, String)>());
    answer.map_or_else(|error| error.to_string(), |(_, value)| value.replace(['"', '\\'], ""))
}

/// Waits until the daemon has been told to hold touches on the whole screen, or no longer to.
pub fn until_held_everywhere(is_held: bool) {
    crate::session::until_words(&is_held.to_string(), || status_text().contains("[[0,0,800,600]]").to_string());
}

pub struct Gnome;

impl Compositor for Gnome {
    fn name(&self) -> &'static str {
        "gnome"
    }

    fn process(&self) -> &'static str {
        "gnome-shell"
    }

    fn start(&self) {
        // Without a graphics processor, GTK would be slow to compile its shaders.
        set_environment("WAYLAND_DISPLAY=wayland-0 XDG_CURRENT_DESKTOP=GNOME GSK_RENDERER=cairo");
        let policy = "<busconfig><policy context='default'><allow own='org.gnome.DisplayManager'/><allow send_destination='org.gnome.DisplayManager'/></policy></busconfig>";
        std::fs::write("/usr/share/dbus-1/system.d/test.conf", policy).unwrap();
        std::fs::write("/tmp/display_manager.py", DISPLAY_MANAGER).unwrap();
        let settings = "[org.gnome.desktop.interface]\nenable-animations=false\n[org.gnome.desktop.session]\nidle-delay=0\n\
            [org.gnome.desktop.input-sources]\nsources=[('xkb','us'),('xkb','de')]\n[org.gnome.desktop.background]\npicture-options='none'\n\
            [org.gnome.shell]\nwelcome-dialog-last-shown-version='99'\n[org.gnome.mutter]\ncheck-alive-timeout=0\n\
            experimental-features=['scale-monitor-framebuffer']\n";
        std::fs::write("/usr/share/glib-2.0/schemas/99_test.gschema.override", settings).unwrap();
        must("glib-compile-schemas /usr/share/glib-2.0/schemas; systemctl reload dbus");
        must("systemd-run -q --unit gdm-stand-in python3 /tmp/display_manager.py");
        until("busctl status org.gnome.DisplayManager");
        log_in("gnome-shell --wayland --unsafe-mode");
        until_start_shows("started", || evaluate("Main.layoutManager._startingUp ? 'starting' : 'started'"));
        self.go_home();
    }

    fn state(&self) -> String {
        evaluate(STATE)
    }

    fn maximise(&self) {
        evaluate("global.display.focus_window.maximize(...Meta.Window.prototype.is_maximized ? [] : [3])");
    }

    fn move_window(&self, [x, y]: [i32; 2]) {
        evaluate("global.display.focus_window.unmaximize(...Meta.Window.prototype.is_maximized ? [] : [3])");
        crate::session::until_words("filled=false", || self.state());
        evaluate(&format!("global.display.focus_window.move_resize_frame(true, {x}, {y}, 400, 300)"));
    }

    fn set_layout(&self, index: usize) {
        evaluate(&format!("Main.panel.statusArea.keyboard._inputSourceManager.inputSources[{index}].activate(true)"));
    }

    fn set_pads_off_beside_a_mouse(&self, are_off: bool) {
        let mode = if are_off { "disabled-on-external-mouse" } else { "enabled" };
        user(&format!("gsettings set org.gnome.desktop.peripherals.touchpad send-events {mode}"));
    }

    fn set_mouse_reversed(&self, reversed: bool) {
        for key in ["left-handed", "natural-scroll"] {
            user(&format!("gsettings set org.gnome.desktop.peripherals.mouse {key} {reversed}"));
        }
    }

    fn set_screens_rearranged(&self, rearranged: bool) {
        user(match rearranged {
            true => {
                "gdctl set -L -M Virtual-1 --x 0 --y 0 -L -M eDP-1 --primary --mode 1920x1440@60.000 --scale 2 --transform 90 --right-of Virtual-1"
            }
            false => "gdctl set -L -M eDP-1 --primary -L -M Virtual-1 --right-of eDP-1",
        });
        // GNOME 50 leaves a window at its coordinates, which are now on the other screen. A new size that is still on
        // its way would undo the move.
        crate::picture::still_picture();
        evaluate("global.display.focus_window?.move_to_monitor(Main.layoutManager.primaryIndex)");
    }

    fn set_dark(&self, is_dark: bool) {
        let displays = "org.gnome.Mutter.DisplayConfig";
        let object = [displays, "/org/gnome/Mutter/DisplayConfig", "org.freedesktop.DBus.Properties"];
        let mode = zbus::Variant::from(if is_dark { 3 } else { 0 });
        SESSION.call(object, "Set", &(displays, "PowerSaveMode", mode)).unwrap();
    }

    fn unlock(&self) {
        evaluate("Main.screenShield.deactivate(false); Main.overview.hide()");
    }

    fn go_home(&self) {
        evaluate("Main.overview.hide(); global.workspace_manager.get_workspace_by_index(0).activate(0)");
    }

    fn has_touch_mode(&self) -> bool {
        true
    }

    fn x11_environment(&self) -> String {
        "DISPLAY=:0 XAUTHORITY=$(ls /run/user/1000/.mutter-Xwaylandauth.*)".to_owned()
    }
}

fn set_extension(verb: &str) {
    user(&format!(
        "busctl --user call org.gnome.Shell /org/gnome/Shell org.gnome.Shell.Extensions {verb}Extension s integration@gestured"
    ));
}

pub fn without_the_extension(tablet: &mut Tablet) {
    tablet.configure("thresholds.hold_ms = 900", &[SWIPE_BINDING, CLICK_BINDING]);
    tablet.touch.play("wait 600; down 160,100 180,100; move -1,0 in 50");
    tablet.application.wait_for("down");
    set_extension("Disable");
    until_status("cancelling:Impossible");
    assert_eq!(without_touches(&tablet.received("move -40,0 in 300; up", "cancel key:a")), "key:a");
    assert_eq!(tablet.received(TWO_LEFT, "key:a"), "key:a");

    // A new agent leaves it off. Clicks and touch mode do not depend on it.
    Gnome.set_mouse_reversed(true);
    tablet.restart_agent();
    until(&in_session("gestured doctor | grep -q 'gnome-extensions enable'"));
    until("grep -q 'gestured mouse' /proc/bus/input/devices");
    until_status("grabbed:true");
    tablet.settle();
    assert_eq!(without_touches(&tablet.received(HOLD, RIGHT_CLICK)), RIGHT_CLICK);
    tablet.assert_touch_mode();
    Gnome.set_mouse_reversed(false);
    set_extension("Enable");
    until_status("cancelling:OnRequest");
}

/// Those are its main thread and the one for D-Bus, and not the one for input.
fn schedule_answering_threads(policy: &str) {
    let threads = must("grep -slE '^(gnome-shell|gdbus)$' /proc/$(pgrep -ox gnome-shell)/task/*/comm | cut -d/ -f5");
    for thread in threads.lines() {
        must(&format!("chrt {policy} {thread}"));
    }
}

pub fn a_stalled_shell_makes_no_click(tablet: &mut Tablet) {
    let tap_while_stalled = |tablet: &mut Tablet, last: &str| {
        must("pkill -STOP -x gnome-shell");
        // Which thread wakes first is chance, and the worst case is that the Shell answers before it reads the touches.
        schedule_answering_threads("--reset-on-fork --fifo --pid 1");
        tablet.touch.play("down 160,100 180,100; wait 100; up");
        // This is past the daemon's own patience.
        std::thread::sleep(std::time::Duration::from_secs(5));
        must("pkill -CONT -x gnome-shell");
        tablet.application.wait_for("down");
        schedule_answering_threads("--other --pid 0");
        tablet.received("wait 0", last)
    };
    tablet.settle();
    assert_eq!(tap_while_stalled(tablet, "up"), "down down up up");
    tablet.configure("", &["gesture = 'tap', fingers = 2, desktop = 'close-window'"]);
    assert_eq!(without_touches(&tap_while_stalled(tablet, "cancel")), "");
    // The action is stale by now.
    tablet.until("windows=1 app=wev");
}

/// As a Shell does that is newer than the extension.
pub fn a_refused_extension_is_explained(tablet: &mut Tablet) {
    const METADATA: &str = "/usr/share/gnome-shell/extensions/integration@gestured/metadata.json";
    let reload =
        || evaluate("Main.extensionManager.reloadExtension(Main.extensionManager.lookup('integration@gestured'))");
    must(&format!("sed -i.before 's/\"shell-version.*/\"shell-version\": [\"45\"],/' {METADATA}"));
    reload();
    until_status("cancelling:Impossible");
    tablet.restart_agent();
    until(&in_session("gestured doctor | grep -q 'refuses our extension, which does not list that version'"));
    must(&format!("mv {METADATA}.before {METADATA}"));
    reload();
    until_status("cancelling:OnRequest");
}
