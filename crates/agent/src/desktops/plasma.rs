//! Plasma 5.27 and 6, through KWin's D-Bus objects and our script in `kwin.js`.

use super::keymap::ActiveLayout;
use super::touchscreens::{self, Screen};
use super::{Desktop, Following, News, Reporter, current_desktop, is_wayland};
use crate::session_bus::{Object, SessionBus};
use anyhow::Context;
use config::DesktopAction::{self, *};
use config::desktop_state::{Cancelling, MouseSettings, Pointing};
use ipc::Request;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::collections::HashMap;
use std::path::PathBuf;
use zbus::OwnedVariant;

const KWIN: &str = "org.kde.KWin";
const SCRIPTING: Object = Object(KWIN, "/Scripting", "org.kde.kwin.Scripting");
const SHORTCUTS: Object = Object("org.kde.kglobalaccel", "/component/kwin", "org.kde.kglobalaccel.Component");
const LAYOUTS: Object = Object("org.kde.keyboard", "/Layouts", "org.kde.KeyboardLayouts");
const KEYBOARD: Object = Object(KWIN, "/VirtualKeyboard", "org.kde.kwin.VirtualKeyboard");
const SCREEN_SAVER: Object = Object("org.freedesktop.ScreenSaver", "/ScreenSaver", "org.freedesktop.ScreenSaver");
const PLASMA_SHELL: Object = Object("org.kde.plasmashell", "/PlasmaShell", "org.kde.PlasmaShell");
const DEVICES: &str = "/org/kde/KWin/InputDevice";
const SCRIPT_NAME: &str = "gestured";

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Report {
    app: String,
    x11: bool,
    window: Option<[i32; 4]>,
    keyboard: Option<[i32; 4]>,
}

/// KWin's name for an action. It works whatever keys the user has given it, or none.
fn shortcut(action: DesktopAction) -> Option<&'static str> {
    Some(match action {
        NextWorkspace => "Switch to Next Desktop",
        PreviousWorkspace => "Switch to Previous Desktop",
        MoveToNextWorkspace => "Window to Next Desktop",
        MoveToPreviousWorkspace => "Window to Previous Desktop",
        Overview => "Overview",
        ShowDesktop => "Show Desktop",
        NextWindow => "Walk Through Windows",
        PreviousWindow => "Walk Through Windows (Reverse)",
        CloseWindow => "Window Close",
        Maximise => "Window Maximize",
        Minimise => "Window Minimize",
        Fullscreen => "Window Fullscreen",
        TileLeft => "Window Quick Tile Left",
        TileRight => "Window Quick Tile Right",
        Applications | Keyboard | Lock => return None,
    })
}

pub struct Plasma;

impl Desktop for Plasma {
    fn name(&self) -> &'static str {
        "Plasma"
    }

    fn is_present(&self) -> bool {
        current_desktop().split(':').any(|name| name == "KDE")
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into()
    }

    fn join(&self, bus: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let signals = bus.signals(&[
            &format!("interface='{}'", LAYOUTS.2),
            &format!("interface='{}',member='ActiveChanged'", SCREEN_SAVER.2),
            &format!("sender='{KWIN}',path_namespace='{DEVICES}'"),
            &format!("interface='{}',member='availableChanged'", KEYBOARD.2),
            &format!("sender='{}',member='NameOwnerChanged',arg0='{}'", ipc::DRIVER, PLASMA_SHELL.0),
        ])?;
        // A udev tag keeps KWin from counting our pointers.
        reporter.send(News::Pointing(Pointing::Plain));
        load_script(bus)?;
        for report in [report_actions, report_layout, report_lock, report_devices] {
            report(bus, &reporter);
        }
        let context = (bus.clone(), reporter.clone());
        std::thread::Builder::new().spawn(move || follow_device_settings(&context.0, &context.1))?;
        let bus = bus.clone();
        Ok(Box::new(move || {
            for signal in signals {
                match signal.header().interface().map_or("", |name| name.as_str()) {
                    name if name == LAYOUTS.2 => report_layout(&bus, &reporter),
                    name if name == SCREEN_SAVER.2 => report_lock(&bus, &reporter),
                    name if name == KEYBOARD.2 || name == ipc::DRIVER => report_actions(&bus, &reporter),
                    _ => report_devices(&bus, &reporter),
                }
            }
            Ok(())
        }))
    }

    /// Touches are cancelled only once the script can tell which windows are X11's.
    fn take_report(&self, json: &str, reporter: &Reporter) -> anyhow::Result<()> {
        let Report { app, x11, window, keyboard } = serde_json::from_str(json)?;
        let cancelling = if is_wayland() { Cancelling::AsPalm } else { Cancelling::Impossible };
        for news in [
            News::FocusIsX11(x11),
            News::ScreenKeyboard(keyboard),
            News::SwipesWith(3),
            News::Cancelling(cancelling),
            News::Window(window),
            News::Focus(app),
        ] {
            reporter.send(news);
        }
        Ok(())
    }

    fn obey(&self, bus: &SessionBus, request: Request) -> anyhow::Result<()> {
        match request {
            Request::Perform(Applications) => bus.call(PLASMA_SHELL, "activateLauncherMenu", &()),
            Request::Perform(Keyboard) if bus.flag(KEYBOARD, "visible")? => bus.set_flag(KEYBOARD, "active", false),
            Request::Perform(Keyboard) => bus.call(KEYBOARD, "forceActivate", &()),
            Request::Perform(Lock) => bus.call(SCREEN_SAVER, "Lock", &()),
            Request::Perform(action) => bus.call(SHORTCUTS, "invokeShortcut", &shortcut(action).unwrap_or_default()),
            _ => Ok(()),
        }
    }
}

fn load_script(bus: &SessionBus) -> anyhow::Result<()> {
    let path = PathBuf::from(std::env::var_os("XDG_RUNTIME_DIR").context("XDG_RUNTIME_DIR is not set")?)
        .join("gestured-kwin.js");
    std::fs::write(&path, include_str!("kwin.js")).with_context(|| format!("cannot write {}", path.display()))?;
    // An earlier agent's script is still there, and goes only when KWin's loop next turns.
    bus.call::<bool>(SCRIPTING, "unloadScript", &SCRIPT_NAME)?;
    let load =
        |_| bus.call(SCRIPTING, "loadScript", &(path.to_string_lossy(), SCRIPT_NAME)).ok().filter(|&id: &i32| id >= 0);
    (0..10).find_map(load).context("KWin does not load our script")?;
    bus.call(SCRIPTING, "start", &())
}

fn report_actions(bus: &SessionBus, reporter: &Reporter) {
    let shortcuts: Vec<String> = bus.call(SHORTCUTS, "shortcutNames", &()).unwrap_or_default();
    let is_offered = |action: &DesktopAction| match (action, shortcut(*action)) {
        (_, Some(name)) => shortcuts.iter().any(|known| known == name),
        (Applications, _) => bus.has_name(PLASMA_SHELL.0),
        (Keyboard, _) => bus.flag(KEYBOARD, "available").unwrap_or(false),
        _ => bus.has_name(SCREEN_SAVER.0),
    };
    reporter.send(News::Actions(DesktopAction::ALL.into_iter().filter(is_offered).collect()));
}

fn report_layout(bus: &SessionBus, reporter: &Reporter) {
    // With one layout there is no such object, and on X11 the server tells.
    if is_wayland() {
        reporter.send(News::ActiveLayout(ActiveLayout::Index(
            bus.call::<u32>(LAYOUTS, "getLayout", &()).unwrap_or(0) as usize
        )));
    }
}

fn report_lock(bus: &SessionBus, reporter: &Reporter) {
    if let Ok(locked) = bus.call(SCREEN_SAVER, "GetActive", &()) {
        reporter.send(News::Locked(locked));
    }
}

/// KWin announces no change of a device's settings, but saves each at once.
fn follow_device_settings(bus: &SessionBus, reporter: &Reporter) -> anyhow::Result<()> {
    let user_config = config::files::user_path()?;
    let inotify = Inotify::init(InitFlags::IN_CLOEXEC)?;
    inotify.add_watch(
        user_config.ancestors().nth(2).unwrap_or(&user_config),
        AddWatchFlags::IN_MOVED_TO | AddWatchFlags::IN_CLOSE_WRITE,
    )?;
    loop {
        if inotify.read_events()?.iter().any(|change| change.name.as_ref().is_some_and(|name| name == "kcminputrc")) {
            // It saves a setting before it applies it.
            std::thread::sleep(std::time::Duration::from_millis(200));
            report_devices(bus, reporter);
        }
    }
}

fn report_devices(bus: &SessionBus, reporter: &Reporter) {
    type Properties = HashMap<String, OwnedVariant>;
    let properties = |path: &str, interface: &str| -> Properties {
        bus.call(Object(KWIN, path, "org.freedesktop.DBus.Properties"), "GetAll", &interface).unwrap_or_default()
    };
    let names = properties(DEVICES, "org.kde.KWin.InputDeviceManager").remove("devicesSysNames");
    let Some(names) = names.and_then(|names| Vec::<String>::try_from(names).ok()) else { return };
    let devices: Vec<_> =
        names.iter().map(|name| properties(&format!("{DEVICES}/{name}"), "org.kde.KWin.InputDevice")).collect();
    let is = |device: &Properties, key: &str| {
        device.get(key).is_some_and(|value| bool::try_from(value).is_ok_and(|flag| flag))
    };
    let is_ours = |device: &&Properties| {
        device
            .get("name")
            .and_then(|name| <&str>::try_from(name).ok())
            .is_some_and(|name| name.starts_with("gestured "))
    };
    let ours_have = |key| devices.iter().filter(is_ours).any(|device| is(device, key));
    reporter.send(News::Mouse(MouseSettings {
        left_handed: ours_have("leftHanded"),
        natural_scroll: ours_have("naturalScroll"),
    }));
    let screen = |(name, device): (&String, &Properties)| {
        let output = <&str>::try_from(device.get("outputName")?).ok()?;
        (is(device, "touch") && !output.is_empty())
            .then(|| (format!("/dev/input/{name}"), Screen::Named(output.into())))
    };
    reporter.send(News::Touchscreens(touchscreens::by_daemons_node(names.iter().zip(&devices).filter_map(screen))));
    let touchpads = || devices.iter().filter(|device| is(device, "touchpad"));
    reporter.send(News::TouchpadsOff(touchpads().count() > 0 && touchpads().all(|device| !is(device, "enabled"))));
}
