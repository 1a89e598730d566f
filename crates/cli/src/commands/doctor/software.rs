//! The configs, the bus, the service, the agent and the desktop.

use super::Findings;
use config::{Config, Withdraw, files};
use ipc::{Bus, Client, ClientError, Trouble};
use protocol::Status;
use protocol::desktop::Cancelling;
use std::path::{Path, PathBuf};
use std::time::Duration;

const UNIT_FOLDERS: [&str; 3] = ["/usr/lib/systemd/system", "/usr/local/lib/systemd/system", "/etc/systemd/system"];

/// The daemon runs, and tells us nothing. Whatever else we found would be guesswork.
pub(super) struct Refused;

impl Findings {
    /// Returns what can be made of them together.
    pub(super) fn configs(&mut self, named: Option<PathBuf>) -> Config {
        let mut all = Config::default();
        let paths = named.map_or_else(files::existing_paths, |path| vec![path]);
        if paths.is_empty() {
            self.note(Trouble::Config, "there is none", "`gestured settings` or `gestured setup` makes one");
        }
        for path in paths {
            match files::load(&path).map_err(anyhow::Error::from) {
                Ok(config) => {
                    self.fine("config", &format!("{}: {} bindings", path.display(), config.bindings.len()));
                    for warning in &files::warnings(&config, &path) {
                        self.note_on_line(
                            warning.line,
                            Trouble::Config,
                            &warning.in_file(&path).to_string(),
                            "change or remove that binding",
                        );
                    }
                    if config.paused {
                        let fix = "switch them on in the settings, or take paused = true out of the config";
                        self.note(Trouble::Paused, &format!("{} has all gestures paused", path.display()), fix);
                    }
                    all = all.under(&config);
                }
                Err(error) => self.fail(
                    Trouble::Config,
                    &format!("{error:#}"),
                    "correct it and save; `gestured check` tells when it is right",
                ),
            }
        }
        all
    }

    /// `None` if no daemon runs.
    pub(super) fn service(&mut self, bus: &Bus) -> Result<Option<Status>, Refused> {
        let client = Client::connect(bus, Duration::ZERO);
        match &client {
            Err(error) if !matches!(error, ClientError::NoDaemon) => self.fail(
                Trouble::NoBus,
                &format!("{error:#}"),
                "start D-Bus (sudo systemctl start dbus); system bindings work without it",
            ),
            _ => self.fine("bus", "connected"),
        }
        let Ok(mut client) = client else {
            let installed = UNIT_FOLDERS.iter().any(|folder| Path::new(folder).join("gestured.service").exists());
            let fix = if installed {
                &format!("{}; if it stops again, journalctl -u gestured says why", first_run::START_SERVICE)
            } else {
                "install the service (sudo make install), or start `sudo gestured run`"
            };
            self.fail(Trouble::NoDaemon, "the daemon is not running, or is not on this bus", fix);
            return Ok(None);
        };
        let status = match client.status() {
            Ok(status) => status,
            Err(refusal) => {
                *self = Self::default();
                self.fail(
                    Trouble::Refused,
                    &refusal.to_string(),
                    "run this in your session at the machine itself, or as root",
                );
                return Err(Refused);
            }
        };
        match status {
            Status { suspended: true, .. } => self.fail(
                Trouble::Suspended,
                "suspended by the escape gesture",
                "hold a finger in each top corner for three seconds, or sudo systemctl reload gestured",
            ),
            Status { bindings: 0, .. } => {
                self.note(
                    Trouble::NoBindings,
                    "running, with no bindings",
                    "add some with `gestured settings`, or in the config",
                );
            }
            Status { bindings, .. } => self.fine("service", &format!("running, with {bindings} bindings")),
        }
        if let Some(cause) = &status.touchegg_failure {
            let fix = "sudo systemctl disable --now touchegg, or take touchegg = true out of the config";
            self.fail(Trouble::Touchegg, &format!("cannot serve Touchégg's clients: {cause}"), fix);
        }
        Ok(Some(status))
    }

    pub(super) fn agent(&mut self, status: &Status, config: &Config) {
        let Some(desktop) = &status.desktop else {
            let needed = status.has_jobs || files::user_path().is_ok_and(|path| path.exists());
            let fix = "systemctl --user start gestured-agent, or start `gestured agent` with your desktop";
            let finding = "not running, so there are no personal bindings or commands, and focus, rotation and layout are unknown";
            return if needed {
                self.fail(Trouble::NoAgent, finding, fix)
            } else {
                self.note(Trouble::NoAgent, finding, fix)
            };
        };
        self.fine("agent", "running");
        if status.seen_desktop().is_none() {
            return self.note(
                Trouble::NoDesktop,
                "the agent sees none",
                "start the agent where WAYLAND_DISPLAY or DISPLAY is set",
            );
        }
        let how = if desktop.cancelling.works() { "cancels touches" } else { "needs touches held back" };
        self.fine(
            "desktop",
            &format!(
                "{}, which {how}; the focus is on \"{}\"",
                desktop.name,
                desktop.app.as_deref().unwrap_or_default()
            ),
        );
        for device in status.devices.iter().filter(|device| device.grabbed) {
            self.device = Some(device.name.clone());
            let finding =
                format!("there are two devices named \"{}\": the original, and the twin that counts", device.name);
            if desktop.name.starts_with("X11") {
                self.note(
                    Trouble::TwoNames,
                    &finding,
                    "give xinput the id of either one from `xinput list`; the agent copies a setting to the other",
                );
            } else if desktop.name.contains("Hyprland") {
                self.note(
                    Trouble::TwoNames,
                    &finding,
                    "repeat its `device` section for the name that ends in -1, as `hyprctl devices` lists it",
                );
            }
        }
        self.device = None;
        for (finding, fix) in &desktop.advice {
            self.note(Trouble::Desktop, finding, fix);
        }
        for warning in config.warnings_on(&desktop.name, &desktop.actions, &desktop.abilities) {
            self.note_on_line(
                warning.line,
                Trouble::Desktop,
                &warning.cause,
                "change the binding so that it does not need that",
            );
        }
        if !desktop.knows_focus && desktop.advice.is_empty() {
            self.note(
                Trouble::NoFocus,
                "it does not report which application has the focus",
                "have a script call org.gestured.Agent1.SetFocusedApplication",
            );
        }
        if config.withdraw == Some(Withdraw::Cancel) && desktop.cancelling == Cancelling::Impossible {
            self.note(
                Trouble::StuckTouches,
                "withdraw = \"cancel\" may leave touches stuck in applications here",
                "use withdraw = \"auto\"",
            );
        }
    }
}
