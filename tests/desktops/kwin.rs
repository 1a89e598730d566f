//! KWin, with Plasma's shell for its launcher.

use crate::bus::{Object, SESSION};
use crate::pointers::set_second_screen;
use crate::rig::{await_rest, must, shell};
use crate::session::{in_session, log_in, set_environment, until_start_shows, until_started, until_words, user};
use crate::tablet::{Compositor, Tablet, noting};

const STATE: &str = include_str!("kwin_state.js");
const SETTINGS: [(&str, &str); 4] = [
    ("kscreenlockerrc", "[Daemon]\nAutolock=false\n"),
    (
        "kwinrc",
        "[Desktops]\nNumber=2\nRows=1\n[Wayland]\nInputMethod=/usr/share/applications/com.github.maliit.keyboard.desktop\n[Windows]\nKillPingTimeout=600000\n",
    ),
    ("kxkbrc", "[Layout]\nUse=true\nLayoutList=us,de\n"),
    ("kdeglobals", "[KDE]\nAnimationDurationFactor=0\n"),
];

fn bus(arguments: &str) -> String {
    shell(&in_session(&format!("busctl --user --timeout=100 {arguments}"))).1
}

fn run_script(name: &str, text: &str) {
    const SCRIPTING: Object = ["org.kde.KWin", "/Scripting", "org.kde.kwin.Scripting"];
    let path = format!("/tmp/{name}.js");
    std::fs::write(&path, text).unwrap();
    SESSION.call(SCRIPTING, "unloadScript", &name).unwrap();
    test_kit::wait_until("the last script's end", || {
        !SESSION.call(SCRIPTING, "isScriptLoaded", &name).unwrap().body().deserialize::<bool>().unwrap()
    });
    SESSION.call(SCRIPTING, "loadScript", &(path, name)).unwrap();
    SESSION.call(SCRIPTING, "start", &()).unwrap();
}

fn active_effects() -> Vec<String> {
    SESSION.property(["org.kde.KWin", "/Effects", "org.kde.kwin.Effects"], "activeEffects").unwrap()
}

fn nodes_named(pattern: &str) -> Vec<String> {
    must(&format!("grep -lE '{pattern}' /sys/class/input/event*/device/name | cut -d/ -f5"))
        .lines()
        .map(Into::into)
        .collect()
}

pub fn set_on_node(node: &str, setting: &str) {
    bus(&format!("set-property org.kde.KWin /org/kde/KWin/InputDevice/{node} org.kde.KWin.InputDevice {setting}"));
}

fn set_on_devices(name_pattern: &str, setting: &str) {
    nodes_named(name_pattern).iter().for_each(|node| set_on_node(node, setting));
}

pub fn flags_of_devices(name_pattern: &str, setting: &str) -> Vec<bool> {
    let flag = |node: &String| {
        let path = format!("/org/kde/KWin/InputDevice/{node}");
        SESSION.property(["org.kde.KWin", &path, "org.kde.KWin.InputDevice"], setting).unwrap()
    };
    nodes_named(name_pattern).iter().map(flag).collect()
}

/// kscreen-doctor gives KWin 300 ms to list its screens, and never ends if KWin was busy for longer.
fn set_screens(arguments: &str) {
    await_rest();
    user(&format!("kscreen-doctor {arguments}"));
}

pub struct KWin;

impl Compositor for KWin {
    fn name(&self) -> &'static str {
        "kwin"
    }

    fn process(&self) -> &'static str {
        "kwin_wayland"
    }

    fn start(&self) {
        set_environment(
            "WAYLAND_DISPLAY=wayland-0 XDG_CURRENT_DESKTOP=KDE XDG_MENU_PREFIX=plasma- QT_QUICK_BACKEND=software QT_FORCE_STDERR_LOGGING=1 KWIN_COMPOSE=O2 KWIN_EFFECTS_FORCE_ANIMATIONS=1",
        );
        user("mkdir -p /home/first/.config");
        for (name, text) in SETTINGS {
            let has_maliit = std::fs::exists("/usr/bin/maliit-keyboard").unwrap();
            let text = if has_maliit { text } else { &text.replace("com.github.maliit", "org.kde.plasma") };
            std::fs::write(format!("/etc/xdg/{name}"), text).unwrap();
        }
        log_in("env -u QT_QUICK_BACKEND kwin_wayland --drm --xwayland --socket wayland-0");
        until_started("busctl --user introspect org.kde.kglobalaccel /component/kwin", ".invokeShortcut");
        // The shell's services need the display.
        user("systemctl --user import-environment WAYLAND_DISPLAY XDG_SESSION_TYPE");
        user("sh -c 'setsid -f plasmashell --no-respawn >/dev/null 2>&1'");
        until_started(
            "busctl --user call org.kde.plasmashell /PlasmaShell org.kde.PlasmaShell evaluateScript s 'print(panels().length)'",
            "\"1\"",
        );
        // Plasma 6.7 shows its panel only after the wallpaper, and the guest has no pictures.
        bus(
            r#"call org.kde.plasmashell /PlasmaShell org.kde.PlasmaShell evaluateScript s 'desktops().forEach(desktop => desktop.wallpaperPlugin = "org.kde.color")'"#,
        );
        until_start_shows("panels=1", || self.state());
    }

    fn state(&self) -> String {
        let answers = || {
            std::fs::read_to_string("/tmp/compositor.log")
                .unwrap()
                .lines()
                .filter_map(|line| Some(line.split_once("STATE ")?.1.to_owned()))
                .collect::<Vec<_>>()
        };
        let before = answers().len();
        run_script("state", STATE);
        let own = test_kit::eventually("KWin's state", || answers().split_off(before).pop());
        let flag = |path, interface, name| SESSION.property::<bool>(["org.kde.KWin", path, interface], name).unwrap();
        let saver = ["org.freedesktop.ScreenSaver", "/ScreenSaver", "org.freedesktop.ScreenSaver"];
        let effects = active_effects();
        format!(
            "{own} touch_mode={} keyboard={} desktop_shown={} overview={} sliding={} locked={}",
            flag("/org/kde/KWin", "org.kde.KWin.TabletModeManager", "tabletMode"),
            flag("/VirtualKeyboard", "org.kde.kwin.VirtualKeyboard", "visible"),
            flag("/KWin", "org.kde.KWin", "showingDesktop"),
            effects.iter().any(|effect| effect == "overview"),
            effects.iter().any(|effect| effect == "slide"),
            SESSION.call(saver, "GetActive", &()).unwrap().body().deserialize::<bool>().unwrap(),
        )
    }

    fn maximise(&self) {
        run_script("maximise", "for (const on of [false, true]) workspace.activeWindow.setMaximize(on, on);");
    }

    fn move_window(&self, [x, y]: [i32; 2]) {
        // KWin places a window by itself while the on-screen keyboard shows for it.
        bus("set-property org.kde.KWin /VirtualKeyboard org.kde.kwin.VirtualKeyboard active b false");
        until_words("keyboard=false", || self.state());
        run_script("move", "workspace.activeWindow.setMaximize(false, false);");
        until_words("filled=false", || self.state());
        run_script(
            "move",
            &format!("workspace.activeWindow.frameGeometry = {{x: {x}, y: {y}, width: 400, height: 300}};"),
        );
    }

    fn set_layout(&self, index: usize) {
        bus(&format!("call org.kde.keyboard /Layouts org.kde.KeyboardLayouts setLayout u {index}"));
    }

    fn set_pads_off_beside_a_mouse(&self, are_off: bool) {
        set_on_devices("GlidePoint", &format!("disableEventsOnExternalMouse b {are_off}"));
    }

    fn set_mouse_reversed(&self, reversed: bool) {
        for property in ["leftHanded", "naturalScroll"] {
            set_on_devices("gestured (mouse|absolute)", &format!("{property} b {reversed}"));
        }
    }

    fn set_screens_rearranged(&self, rearranged: bool) {
        set_on_devices("Touchscreen", "outputName s eDP-1");
        set_screens(match rearranged {
            true => {
                "output.Virtual-1.position.0,0 output.eDP-1.position.800,0 output.eDP-1.scale.2 output.eDP-1.rotation.left"
            }
            false => {
                "output.eDP-1.position.0,0 output.eDP-1.scale.1 output.eDP-1.rotation.none output.Virtual-1.position.800,0"
            }
        });
    }

    fn set_dark(&self, is_dark: bool) {
        set_screens(if is_dark { "--dpms off" } else { "--dpms on" });
    }

    fn set_touchscreen_off(&self, is_off: bool) {
        set_on_node(&crate::switching_off::original_node("Touchscreen"), &format!("enabled b {}", !is_off));
    }

    fn unlock(&self) {
        // KWin's greeter heeds this only once it has the focus, under KWin's own name.
        until_start_shows("app=kwin_wayland", || self.state());
        must("loginctl unlock-sessions");
        until_words("locked=false", || self.state());
    }

    fn go_home(&self) {
        run_script("home", "workspace.currentDesktop = workspace.desktops[0];");
        if self.state().contains("overview=true") {
            bus("call org.kde.kglobalaccel /component/kwin org.kde.kglobalaccel.Component invokeShortcut s Overview");
        }
    }

    fn has_touch_mode(&self) -> bool {
        true
    }
}

fn until_no_effect_is_active() {
    until_words("[]", || format!("{:?}", active_effects()));
}

pub fn its_own_swipe_never_stays_half_way(tablet: &mut Tablet) {
    const THREE: &str = "down 200,100; wait 20; down 220,100; wait 20; down 240,100; wait 30";
    tablet.configure(
        "",
        &[
            "gesture = 'swipe', fingers = 3, direction = 'down', keys = 'a'",
            "gesture = 'tap', fingers = 3, keys = 'b'",
            "gesture = 'pinch', fingers = 3, keys = 'c'",
            "gesture = 'swipe', fingers = 4, direction = 'left', keys = 'd'",
        ],
    );
    for (script, key) in [
        (format!("{THREE}; move -6,40 in 300; up"), "key:a"),
        (format!("{THREE}; move -1,0 in 60; up"), "key:b"),
        ("down 180,100 220,70 260,100; pinch 0.4 in 300; up".to_owned(), "key:c"),
        (format!("{THREE}; down 260,100; move -60,0 in 300; up"), "key:d"),
        (format!("{THREE}; wait 120; down 260,100; move -60,0 in 300; up"), "key:d"),
    ] {
        tablet.received(&script, key);
        until_no_effect_is_active();
        tablet.until("workspace=1 overview=false");
    }
    for (from, by, workspace) in [(200, -150, 2), (40, 150, 1)] {
        let [second, third] = [from + 20, from + 40];
        tablet.touch.play(&format!("wait 600; down {from},100 {second},100 {third},100; move {by},0 in 500; up"));
        tablet.until(&format!("workspace={workspace}"));
        until_no_effect_is_active();
    }
    tablet.until("app=wev");
}

pub fn a_swipe_from_a_title_bar_loses_no_tap(tablet: &mut Tablet) {
    let terminal = tablet.start_program("foot sleep infinity", "foot");
    for is_bound in [false, true] {
        tablet.move_window([50, 100]);
        if is_bound {
            tablet.configure("", &[noting("down", "gesture = 'swipe', fingers = 2, direction = 'down'")]);
        }
        let (y, before) = (110.0 / 600.0 * crate::tablet::SIZE_MM[1], tablet.numbers("window"));
        if is_bound {
            let swipe = format!("down 70,{y}; wait 30; down 90,{y}; wait 50; move 0,40 in 300; up");
            assert_eq!(tablet.fired(&swipe), "down");
            assert_eq!(tablet.numbers("window"), before);
        } else {
            // This shows that the place is the title bar. KWin loses a tap by itself after two fingers there.
            tablet.touch.play(&format!("wait 600; down 70,{y}; wait 50; move 0,40 in 300; up"));
            until_words("true", || (tablet.numbers("window") != before).to_string());
        }
        tablet.application.forget();
        tablet.touch.play("wait 600; down 270,100; wait 60; up");
        tablet.application.wait_for("down up");
        run_script(
            "raise",
            "workspace.activeWindow = workspace.windowList().find(window => window.resourceClass === 'foot');",
        );
        tablet.until("app=foot");
    }
    drop(terminal);
    tablet.until("windows=1 app=wev");
}

/// Plasma's desktop has a long press of its own, which opens its edit mode.
pub fn a_bound_hold_on_the_desktop_opens_nothing(tablet: &mut Tablet) {
    const SHELL: &str = "org.kde.plasmashell /PlasmaShell org.kde.PlasmaShell editMode";
    const HOLD: &str = "down 240,150; wait 2000; up";
    let edit_mode = || bus(&format!("get-property {SHELL}"));
    tablet.move_window([10, 60]);
    tablet.touch.play(&format!("wait 600; {HOLD}"));
    until_words("true", edit_mode);
    bus(&format!("set-property {SHELL} b false"));
    tablet.until("desktop_shown=false");

    tablet.configure("", &[noting("hold", "gesture = 'hold'")]);
    assert_eq!(tablet.fired(HOLD), "hold");
    tablet.application.forget();
    tablet.touch.play("wait 600; down 70,70; wait 60; up");
    tablet.application.wait_for("down up");
    assert_eq!(edit_mode().trim(), "b false");
}

/// From Plasma 6.7 on, the panel may show another desktop than the screen with the focus.
pub fn each_screen_has_its_own_desktop(tablet: &mut Tablet) {
    const SWIPE: &str = "gesture = 'swipe', fingers = 2";
    const TO_SECOND_SCREEN: &str = "
        const [window, desktop] = [workspace.activeWindow, workspace.desktops[1]];
        const screen = workspace.screens.find(output => output.name !== 'eDP-1');
        workspace.sendClientToScreen(window, screen);
        window.desktops = [desktop];
        workspace.setCurrentDesktopForScreen(desktop, screen);
        workspace.activeWindow = window;";
    let set_apart = |are_apart: bool| {
        user(&format!("kwriteconfig6 --file kwinrc --group Windows --key PerOutputVirtualDesktops {are_apart}"));
        run_script("apart", &format!("options.perOutputVirtualDesktops = {are_apart};"));
    };
    let bindings = [noting("wev", &format!("{SWIPE}, window = 'under-fingers', app = 'wev'")), noting("other", SWIPE)];
    // A touch that is shown would give the focus back to the panel.
    tablet.configure("withdraw = 'hold'", &bindings);
    set_apart(true);
    set_second_screen(true);
    tablet.until("screens=2");
    let terminal = tablet.start_program("foot sleep infinity", "foot");
    run_script("away", TO_SECOND_SCREEN);
    tablet.until("workspace=2 app=foot");
    assert_eq!(tablet.fired("down 60,70 80,70; wait 50; move 0,30 in 300; up"), "wev");

    drop(terminal);
    set_apart(false);
    set_second_screen(false);
    tablet.until("screens=1 screen=0,0,800,600");
    tablet.compositor.go_home();
    tablet.until("workspace=1 windows=1");
}
