//! The kernel's devices: finding them, reading them and creating virtual ones.

mod discover;
mod evdev_node;
mod hidraw_node;
mod input_event;
mod ioctl;
mod node;
mod quirks;
mod screens;
mod uinput;

pub use discover::{Candidate, Monitor, hid_description, is_disabled, is_multitouch, is_touch_only, is_wanted, scan};
pub use evdev_node::EvdevNode;
pub use hidraw_node::HidrawNode;
pub use node::Node;
pub use screens::Screens;
pub use uinput::{PHYS_PREFIX, VirtualDevice, exclude_other_daemons};

use nix::time::{ClockId, clock_gettime};
use std::io;
use std::path::Path;
use std::time::Duration;

/// The clock that events are stamped with.
pub fn now() -> Duration {
    clock_gettime(ClockId::CLOCK_MONOTONIC).map(Duration::from).unwrap_or_default()
}

/// Says what to do about a device node that cannot be opened.
pub fn cannot_open(node: &Path, error: io::Error) -> anyhow::Error {
    let absent = error.kind() == io::ErrorKind::NotFound || error.raw_os_error() == Some(nix::libc::ENODEV);
    let advice = match error.kind() {
        io::ErrorKind::PermissionDenied => {
            "; run this as root, or install the service, whose udev rules grant access (sudo make install)"
        }
        _ if absent && node.ends_with("uinput") => "; load the kernel module (sudo modprobe uinput)",
        _ => "",
    };
    anyhow::anyhow!("cannot open {}: {error}{advice}", node.display())
}
