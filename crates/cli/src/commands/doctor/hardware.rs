//! uinput and the touch devices: whether they exist, who may open them, their sizes and their grabs.

use super::Findings;
use config::Config;
use daemon::devices::{self, Candidate, EvdevNode, HidrawNode};
use engine::Engine;
use ipc::Trouble;
use protocol::{DeviceStatus, Status};
use std::io;
use std::path::Path;

const GRANT_ACCESS: &str = "install the service and its udev rules (sudo make install), or run as root";

impl Findings {
    pub(super) fn uinput(&mut self, daemon_runs: bool) {
        let opened = std::fs::File::options().write(true).open("/dev/uinput").map_err(|error| error.kind());
        match opened {
            Err(io::ErrorKind::PermissionDenied) if daemon_runs && Path::new("/sys/class/misc/uinput").exists() => {
                self.fine("uinput", "present");
            }
            Err(io::ErrorKind::PermissionDenied) if !daemon_runs => {
                self.fail(Trouble::NoUinput, "no permission to open /dev/uinput", GRANT_ACCESS);
            }
            Err(_) => {
                self.fail(Trouble::NoUinput, "/dev/uinput is missing, so no key can be sent", "sudo modprobe uinput")
            }
            Ok(_) => self.fine("uinput", "present"),
        }
    }

    pub(super) fn devices(&mut self, config: &Config, status: Option<&Status>) {
        let mut candidates = devices::scan(config).unwrap_or_default();
        candidates.retain(|candidate| !candidate.is_accessory);
        if candidates.is_empty() {
            self.fail(
                Trouble::NoDevice,
                "no touch device found",
                "plug one in; if it is plugged in, `sudo dmesg` shows whether the kernel has a driver for it",
            );
        } else if !Path::new("/run/udev/control").exists() {
            self.note(
                Trouble::NoUdev,
                "udev is not running, so devices that are plugged in later are missed",
                "start systemd-udevd",
            );
        }
        for candidate in &candidates {
            self.device = Some(candidate.name.clone());
            let title = format!("\"{}\" ({})", candidate.name, candidate.node.display());
            let found =
                match status.map(|status| status.devices.iter().find(|device| device.node == candidate.place.node)) {
                    Some(Some(known)) => {
                        Ok(DeviceStatus { busy: known.busy || !known.grabbed && is_busy(candidate), ..known.clone() })
                    }
                    Some(None) => Err((
                        "the daemon has no permission to open it, or you may not see it".to_owned(),
                        "sudo udevadm trigger; a node that is a keyboard too is never given to the service",
                    )),
                    None => inspect(candidate, config).map_err(|error| match error.kind() {
                        io::ErrorKind::PermissionDenied => ("no permission to open it".to_owned(), GRANT_ACCESS),
                        _ => (error.to_string(), "unplug it and plug it in again"),
                    }),
                };
            match found {
                Ok(device) => self.device(&title, &device),
                Err((cause, fix)) => self.fail(Trouble::NoAccess, &format!("{title}: {cause}"), fix),
            }
        }
        self.device = None;
    }

    fn device(&mut self, title: &str, device: &DeviceStatus) {
        let [width, height] = device.size_mm;
        if device.busy {
            return self.fail(
                Trouble::Busy,
                &format!("{title} is grabbed by another program"),
                &format!(
                    "`sudo fuser -v {}` lists the suspects; stop it, then sudo systemctl reload gestured",
                    device.node
                ),
            );
        }
        self.fine(
            "device",
            &format!(
                "{title}: {}, {width:.0} × {height:.0} mm{}{}",
                device.kind,
                if device.grabbed { ", grabbed by us" } else { "" },
                if device.is_ignored { ", ignored" } else { "" }
            ),
        );
        if device.size_is_guessed {
            self.note(
                Trouble::GuessedSize,
                "that size is a guess, so distances are off",
                "measure it, and give its size in the settings, or as size_mm = [width, height] under [[device]]",
            );
        }
    }
}

/// Only someone who may open the node can tell.
fn is_busy(candidate: &Candidate) -> bool {
    candidate.hid.is_none() && EvdevNode::open(&candidate.node).is_ok_and(|mut node| node.is_grabbed_elsewhere())
}

fn inspect(candidate: &Candidate, config: &Config) -> io::Result<DeviceStatus> {
    let mut engine = Engine::new(config.clone());
    let place = candidate.place.clone();
    let added = match &candidate.hid {
        Some(hid) => {
            engine.add_hid_device(&HidrawNode::open(&candidate.node, hid.clone())?.description, place, &mut ())
        }
        None => engine.add_device(EvdevNode::open(&candidate.node)?.description, place, &mut ()),
    };
    let device = engine.device(added.map_err(io::Error::other)?).ok_or(io::ErrorKind::NotFound)?;
    Ok(DeviceStatus { busy: is_busy(candidate), ..daemon::service::device_status(device) })
}
