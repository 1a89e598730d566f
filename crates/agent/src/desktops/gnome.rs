//! GNOME Shell, through our extension in `gnome-extension`. Without that it can only lock and show its overview.

use super::keymap::Keymap;
use super::{Desktop, Following, News, Reporter, current_desktop, is_wayland, panels};
use crate::session_bus::{Object, SessionBus};
use config::DesktopAction;
use config::desktop_state::{Cancelling, MouseSettings, Pointing};
use ipc::Request;
use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;
use zbus::OwnedVariant;

const UUID: &str = "integration@gestured";
const SHELL: Object = Object("org.gnome.Shell", "/org/gnome/Shell", "org.gnome.Shell");
const EXTENSIONS: Object = Object(SHELL.0, SHELL.1, "org.gnome.Shell.Extensions");
const EXTENSION: Object = Object(SHELL.0, "/org/gestured/Shell", "org.gestured.Shell1");
const SCREEN_SAVER: Object = Object(SHELL.0, "/org/gnome/ScreenSaver", "org.gnome.ScreenSaver");
const WITHOUT_EXTENSION: [DesktopAction; 2] = [DesktopAction::Overview, DesktopAction::Lock];
/// The Shell loads its extensions some time after the session has begun.
const ATTEMPTS: usize = 20;
const PAUSE: Duration = Duration::from_millis(500);

/// The extension's last report, or `None` while it is off.
static LAST_REPORT: Mutex<Option<Report>> = Mutex::new(None);

#[derive(Clone, Default, serde::Deserialize)]
#[serde(default)]
struct Report {
    app: String,
    x11: bool,
    window: Option<[i32; 4]>,
    window_scale: Option<f32>,
    held_places: Vec<[i32; 4]>,
    layout: String,
    locked: bool,
    can_lock: bool,
}

pub struct Gnome;

impl Desktop for Gnome {
    fn name(&self) -> &'static str {
        "GNOME"
    }

    /// Other desktops list GNOME after their own name. Only Ubuntu's and the classic session are the Shell.
    fn is_present(&self) -> bool {
        ["GNOME", "ubuntu:GNOME", "GNOME-Classic:GNOME", "pop:GNOME", "zorin:GNOME"].contains(&&*current_desktop())
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into()
    }

    fn join(&self, bus: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let settings_changes = bus.signals(&["interface='ca.desrt.dconf.Writer',member='Notify'"])?;
        report_settings(&reporter);
        match find_extension(bus) {
            Ok(json) => self.take_report(&json, &reporter)?,
            Err(advice) => {
                self.take_report("null", &reporter)?;
                tracing::warn!("{}; {}", advice.0, advice.1);
                reporter.send(News::Advice(Some(advice)));
            }
        }
        if is_wayland() {
            reporter.send(News::Mountings(panels::mountings()));
        }
        Ok(Box::new(move || {
            for change in settings_changes {
                let body = change.body();
                let (prefix, ..): (&str, Vec<&str>, &str) = body.deserialize().unwrap_or_default();
                if prefix.contains("/peripherals/") || "/org/gnome/desktop/".starts_with(prefix) {
                    report_settings(&reporter);
                }
            }
            Ok(())
        }))
    }

    fn take_report(&self, json: &str, reporter: &Reporter) -> anyhow::Result<()> {
        let report: Option<Report> = serde_json::from_str(json)?;
        let before = LAST_REPORT.lock().ok().and_then(|mut last| std::mem::replace(&mut *last, report.clone()));
        let on_wayland = report.is_some() && is_wayland();
        reporter.send(News::Cancelling(if on_wayland { Cancelling::OnRequest } else { Cancelling::Impossible }));
        reporter.send(News::Pointing(if on_wayland { Pointing::GuardedAfterRequest } else { Pointing::Guarded }));
        reporter.send(News::Advice(report.is_none().then(switched_off)));
        reporter.send(News::Locked(report.as_ref().is_some_and(|report| report.locked)));
        reporter.send(News::HeldPlaces(report.as_ref().map(|report| report.held_places.clone()).unwrap_or_default()));
        let Some(report) = report else {
            reporter.send(News::FocusUnknown);
            reporter.send(News::Keymap(Keymap(Vec::new())));
            reporter.send(News::Actions(WITHOUT_EXTENSION.into()));
            return Ok(());
        };
        if before.is_none_or(|before| before.layout != report.layout) {
            reporter.send(News::Keymap(Keymap::compile(&report.layout).unwrap_or(Keymap(Vec::new()))));
        }
        let offered = DesktopAction::ALL.into_iter().filter(|&action| action != DesktopAction::Lock || report.can_lock);
        for news in [
            News::Actions(offered.collect()),
            News::FocusIsX11(report.x11),
            News::Window(report.window),
            News::WindowScale(report.window_scale),
            News::Focus(report.app),
        ] {
            reporter.send(news);
        }
        Ok(())
    }

    fn obey(&self, bus: &SessionBus, request: Request) -> anyhow::Result<()> {
        let json = serde_json::to_string(&request)?;
        match request {
            Request::Perform(DesktopAction::Overview) => {
                bus.set_flag(SHELL, "OverviewActive", !bus.flag(SHELL, "OverviewActive")?)
            }
            Request::Perform(DesktopAction::Lock) => bus.call(SCREEN_SAVER, "Lock", &()),
            _ => bus.call(EXTENSION, "Obey", &json),
        }
    }
}

fn switched_off() -> (String, String) {
    let cost = "our Shell extension is switched off, so touches wait, the focus is unknown and most desktop actions do nothing";
    (cost.to_owned(), format!("gnome-extensions enable {UUID}"))
}

/// It exists once the extension has been enabled. From then on that is the user's choice.
fn marker() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(given.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("gestured/extension-was-enabled"))
}

/// The extension's first report, or else what is amiss and its fix.
fn find_extension(bus: &SessionBus) -> Result<String, (String, String)> {
    const DISABLED: [f64; 2] = [2.0, 6.0];
    let mut is_new = marker().is_some_and(|marker| !marker.exists());
    let mut just_enabled = false;
    let mut advice = Default::default();
    for _ in 0..ATTEMPTS {
        let info: HashMap<String, OwnedVariant> = bus.call(EXTENSIONS, "GetExtensionInfo", &UUID).unwrap_or_default();
        let state = info.get("state").and_then(|state| f64::try_from(state).ok());
        let is_enabled =
            info.get("enabled").is_some_and(|enabled| bool::try_from(enabled).is_ok_and(|enabled| enabled));
        if is_new && state.is_some() && bus.call(EXTENSIONS, "EnableExtension", &UUID).unwrap_or(false) {
            (is_new, just_enabled) = (false, true);
            let saved = marker().map(|marker| {
                marker.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(marker, ""))
            });
            saved
                .transpose()
                .inspect_err(|error| tracing::warn!("cannot note that the extension was enabled: {error}"))
                .ok();
        }
        if let Ok(report) = bus.call(EXTENSION, "GetReport", &()) {
            return Ok(report);
        }
        advice = match state {
            None => (
                "GNOME Shell has not loaded our extension".into(),
                "install the package if you have not, and log in anew".into(),
            ),
            Some(state) if DISABLED.contains(&state) && !just_enabled && !is_enabled => return Err(switched_off()),
            Some(state) if DISABLED.contains(&state) => switched_off(),
            Some(_) => (
                "our Shell extension does not run".into(),
                format!("log in anew; `gnome-extensions info {UUID}` says why"),
            ),
        };
        std::thread::sleep(PAUSE);
    }
    Err(advice)
}

fn report_settings(reporter: &Reporter) {
    let listed = Command::new("gsettings").args(["list-recursively", "org.gnome.desktop.peripherals"]).output();
    let settings = listed.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    let has = |setting: &str| {
        settings.lines().any(|line| line.strip_prefix("org.gnome.desktop.peripherals.") == Some(setting))
    };
    reporter.send(News::Mouse(MouseSettings {
        left_handed: has("mouse left-handed true"),
        natural_scroll: has("mouse natural-scroll true"),
    }));
    reporter.send(News::TouchpadsOff(has("touchpad send-events 'disabled'")));
}
