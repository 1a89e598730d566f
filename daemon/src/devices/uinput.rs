//! Virtual input devices. Closing one makes the kernel release its keys.
//!
//! The `evdev` crate's builder cannot set `phys`, which is how we know our own devices, and writes a frame twice.

use super::input_event::{self, EVENT_SIZE};
use super::ioctl::{self, Bits};
use anyhow::Context;
use mtdev_compat::{Event, code};
use nix::libc::{input_absinfo, input_id, uinput_abs_setup, uinput_setup};
use protocol::device::{Description, EV_SW};
use std::ffi::CString;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const PHYS_PREFIX: &str = "gestured";
const NODE: &str = "/dev/uinput";

pub struct VirtualDevice {
    file: File,
    sysfs: PathBuf,
    records: Vec<[u8; EVENT_SIZE]>,
}

impl VirtualDevice {
    /// The device's `phys` is `gestured/` and then `role`.
    pub fn create(description: &Description, role: &str) -> anyhow::Result<Self> {
        Self::with_phys(description, &format!("{PHYS_PREFIX}/{role}"))
    }

    /// One that the daemon takes for a real device.
    pub fn create_foreign(description: &Description) -> anyhow::Result<Self> {
        Self::with_phys(description, "played")
    }

    fn with_phys(description: &Description, phys: &str) -> anyhow::Result<Self> {
        let file = File::options().write(true).open(NODE).map_err(|error| super::cannot_open(NODE.as_ref(), error))?;
        declare(&file, description, phys)
            .with_context(|| format!("cannot create the virtual device \"{}\"", description.name))?;
        let sysfs = Path::new("/sys/devices/virtual/input").join(ioctl::system_name(file.as_fd())?);
        Ok(Self { file, sysfs, records: Vec::new() })
    }

    /// Desktops that start later open devices in the order of these paths.
    pub fn sysfs(&self) -> &Path {
        &self.sysfs
    }

    /// Whether udev has told the desktop about the device.
    pub fn is_announced(&self) -> bool {
        let mut nodes = self
            .sysfs
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("event"));
        nodes.any(|node| udev::Device::from_syspath(&node.path()).is_ok_and(|node| super::discover::is_ready(&node)))
    }

    /// Sends whole frames in one system call. The kernel stamps them if `time` is zero, or if it is too old to take ours.
    pub fn send(&mut self, time: Duration, events: &[Event]) -> io::Result<()> {
        self.records.clear();
        input_event::encode_frames(time, events, &mut self.records);
        // uinput takes all of a write or none.
        rustix::io::retry_on_intr(|| rustix::io::write(&self.file, self.records.as_flattened()))?;
        Ok(())
    }
}

/// Takes a lock that lasts as long as the file. Only those who may inject can take it, unlike a name or a socket.
/// Without uinput there is nothing to lock, and nothing that two daemons could do twice.
pub fn exclude_other_daemons() -> anyhow::Result<Option<File>> {
    let file = match File::options().write(true).open(NODE) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Err(super::cannot_open(NODE.as_ref(), error));
        }
        file => file.ok(),
    };
    let taken = file.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)));
    anyhow::ensure!(!taken, "another gestured is already running; stop it first (sudo systemctl stop gestured)");
    Ok(file)
}

fn declare(file: &File, Description { name, ids, capabilities }: &Description, phys: &str) -> io::Result<()> {
    let fd = file.as_fd();
    for (kind, bits) in [
        (code::EV_KEY, Bits::Keys),
        (code::EV_REL, Bits::RelativeAxes),
        (code::EV_MSC, Bits::Miscellany),
        (EV_SW, Bits::Switches),
    ] {
        if capabilities.codes(kind).next().is_some() {
            ioctl::set_bit(fd, Bits::EventTypes, kind)?;
        }
        capabilities.codes(kind).try_for_each(|code| ioctl::set_bit(fd, bits, code))?;
    }
    for (code, axis) in capabilities.axes() {
        ioctl::set_bit(fd, Bits::EventTypes, code::EV_ABS)?;
        let absinfo = input_absinfo {
            value: 0,
            minimum: axis.min,
            maximum: axis.max.max(axis.min),
            fuzz: axis.fuzz,
            flat: 0,
            resolution: axis.resolution,
        };
        ioctl::set_axis(fd, &uinput_abs_setup { code, absinfo })?;
    }
    capabilities.properties().try_for_each(|property| ioctl::set_bit(fd, Bits::Properties, property))?;
    let [bustype, vendor, product, version] = *ids;
    let mut setup =
        uinput_setup { id: input_id { bustype, vendor, product, version }, name: [0; _], ff_effects_max: 0 };
    let room = setup.name.len() - 1;
    let name = if name.is_empty() { "unnamed" } else { name };
    for (to, byte) in setup.name.iter_mut().zip(name.bytes().take(room)) {
        *to = byte as _;
    }
    ioctl::create(fd, &CString::new(phys)?, &setup)
}
