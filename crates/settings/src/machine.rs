//! The daemon's state and `doctor`'s findings, kept fresh by a thread so that the window never waits for them.

use config::DesktopAction;
use ipc::{Bus, Client, Finding, Level, Trouble};
use libgesture::Transform;
use mtdev_compat::DeviceKind;
use protocol::desktop::Output;
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

const PAUSE: Duration = Duration::from_secs(2);
/// The time that the daemon needs to take a saved config.
const AFTER_SAVING: Duration = Duration::from_millis(500);

#[derive(Clone, Default, PartialEq)]
pub struct Device {
    pub name: String,
    pub kind: Option<DeviceKind>,
    pub size_mm: [f32; 2],
    pub size_is_guessed: bool,
    pub is_ignored_by_default: bool,
    pub most_fingers: Option<u8>,
    pub correction: Transform,
    /// From fractions of the panel to those of the picture.
    pub to_picture: Transform,
}

impl Device {
    pub fn for_first_run(&self) -> Option<first_run::Device> {
        Some(first_run::Device { kind: self.kind?, size_mm: self.size_mm, most_fingers: self.most_fingers })
    }
}

#[derive(Clone, PartialEq)]
pub struct Desktop {
    pub name: String,
    pub actions: Vec<DesktopAction>,
    pub abilities: Vec<config::Ability>,
    pub outputs: Vec<Output>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Daemon {
    pub devices: Vec<Device>,
    has_agent: bool,
    desktop: Option<Desktop>,
    is_suspended: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Machine {
    /// `None` until the first look is over.
    pub daemon: Option<Result<Daemon, String>>,
    /// What is amiss, the worst first. What is about a config's line is left out, because the pages find that anew.
    pub problems: Vec<Finding>,
}

impl Machine {
    pub fn running(&self) -> Option<&Daemon> {
        self.daemon.as_ref()?.as_ref().ok()
    }

    pub fn devices(&self) -> &[Device] {
        self.running().map_or(&[], |daemon| &daemon.devices)
    }

    pub fn touchscreens(&self) -> impl Iterator<Item = &Device> {
        self.devices().iter().filter(|device| device.kind == Some(DeviceKind::Touchscreen))
    }

    pub fn desktop(&self) -> Option<&Desktop> {
        self.running()?.desktop.as_ref()
    }

    pub fn lacks_agent(&self) -> bool {
        self.running().is_some_and(|daemon| !daemon.has_agent)
    }
}

pub struct Watcher(Sender<()>);

impl Watcher {
    pub fn start(bus: Bus, config: &Path) -> (Self, async_channel::Receiver<Machine>) {
        let ((asker, requests), (teller, news)) = (channel(), async_channel::unbounded());
        let config = config.to_owned();
        gtk::gio::spawn_blocking(move || watch(&bus, &config, &requests, &teller));
        (Self(asker), news)
    }

    pub fn look_again(&self) {
        _ = self.0.send(());
    }
}

fn watch(bus: &Bus, config: &Path, requests: &Receiver<()>, teller: &async_channel::Sender<Machine>) {
    let (mut client, mut known, mut is_asked) = (None, Machine::default(), true);
    loop {
        let daemon = Some(ask_daemon(&mut client, bus));
        if is_asked || daemon != known.daemon {
            let fresh = Machine { daemon, problems: ask_doctor(bus, config) };
            if fresh != known && teller.send_blocking(fresh.clone()).is_err() {
                return;
            }
            known = fresh;
        }
        is_asked = match requests.recv_timeout(PAUSE) {
            Ok(()) => true,
            Err(RecvTimeoutError::Timeout) => false,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        while is_asked && requests.recv_timeout(AFTER_SAVING).is_ok() {}
    }
}

fn ask_daemon(kept: &mut Option<Client>, bus: &Bus) -> Result<Daemon, String> {
    let mut client =
        kept.take().map_or_else(|| Client::connect(bus, Duration::ZERO), Ok).map_err(|error| error.to_string())?;
    let status = client.status().map_err(|error| error.to_string())?;
    *kept = Some(client);
    let device = |device: protocol::DeviceStatus| Device {
        kind: device.device_kind(),
        most_fingers: device.most_fingers,
        correction: device.correction.map(Transform).unwrap_or_default(),
        to_picture: Transform(device.to_picture),
        name: device.name,
        size_mm: device.size_mm,
        size_is_guessed: device.size_is_guessed,
        is_ignored_by_default: device.is_ignored_by_default,
    };
    Ok(Daemon {
        has_agent: status.desktop.is_some(),
        desktop: status.seen_desktop().cloned().map(|told| Desktop {
            name: told.name,
            actions: told.actions,
            abilities: told.abilities,
            outputs: told.outputs,
        }),
        devices: status.devices.into_iter().map(device).collect(),
        is_suspended: status.suspended,
    })
}

pub fn doctor(bus: &Bus, config: &Path) -> std::process::Command {
    let mut doctor = first_run::program("gestured");
    doctor.args(["doctor", "--bus", bus.word()]);
    if config::files::user_path().ok().as_deref() != Some(config) {
        doctor.arg("--config").arg(config);
    }
    doctor
}

fn ask_doctor(bus: &Bus, config: &Path) -> Vec<Finding> {
    let report = match doctor(bus, config).arg("--json").output() {
        Ok(output) => output.stdout,
        Err(error) => {
            let (finding, fix) =
                (format!("the gestured command cannot be run: {error}"), Some("install the package gestured".into()));
            return vec![Finding {
                level: Level::Fail,
                subject: "service".into(),
                trouble: Some(Trouble::NoDaemon),
                finding,
                fix,
                device: None,
                line: None,
            }];
        }
    };
    // That there is no config, or an empty or broken one, is plain from the window.
    let is_shown_anyway = |finding: &Finding| match finding.subject.as_str() {
        "config" => finding.level == Level::Note || finding.finding.contains(&*config.to_string_lossy()),
        "service" => finding.level == Level::Note,
        _ => finding.line.is_some(),
    };
    let findings = serde_json::Deserializer::from_slice(&report).into_iter::<Finding>().map_while(Result::ok);
    let mut problems: Vec<_> =
        findings.filter(|finding| finding.level != Level::Ok && !is_shown_anyway(finding)).collect();
    problems.sort_by_key(|finding| (finding.level != Level::Fail, finding.subject != "service"));
    problems
}
