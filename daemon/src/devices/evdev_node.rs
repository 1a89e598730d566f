//! An open `/dev/input/event*`.
//!
//! `RawDevice`, because `evdev::Device` hides `SYN_DROPPED` and does not restore slots.

use super::input_event::{self, EVENT_SIZE};
use super::ioctl;
use description::Description;
use evdev::raw_stream::RawDevice;
use mtdev_compat::{Axis, Capabilities, Event, code};
use nix::libc::O_NONBLOCK;
use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

/// Events per read: several frames of ten fingers.
const BATCH: usize = 256;

pub struct EvdevNode {
    device: RawDevice,
    pub description: Description,
    buffer: Box<[u8; BATCH * EVENT_SIZE]>,
}

impl EvdevNode {
    pub fn open(node: &Path) -> io::Result<Self> {
        let device = RawDevice::from_fd(File::options().read(true).custom_flags(O_NONBLOCK).open(node)?.into())?;
        ioctl::use_monotonic_clock(device.as_fd())?;
        let mut capabilities = Capabilities::default();
        for (axis, info) in device.get_absinfo()? {
            capabilities
                .set_axis(axis.0, Axis::new(info.minimum(), info.maximum(), info.resolution()).with_fuzz(info.fuzz()));
        }
        for key in device.supported_keys().into_iter().flatten() {
            capabilities.set_code(code::EV_KEY, key.0);
        }
        for axis in device.supported_relative_axes().into_iter().flatten() {
            capabilities.set_code(code::EV_REL, axis.0);
        }
        for misc in device.misc_properties().into_iter().flatten() {
            capabilities.set_code(code::EV_MSC, misc.0);
        }
        for property in device.properties() {
            capabilities.set_property(property.0);
        }
        let id = device.input_id();
        let ids = [id.bus_type().0, id.vendor(), id.product(), id.version()];
        let description = Description { name: device.name().unwrap_or_default().to_owned(), ids, capabilities };
        Ok(Self { device, description, buffer: Box::new([0; _]) })
    }

    pub fn set_grabbed(&mut self, grabbed: bool) -> io::Result<()> {
        if grabbed { self.device.grab() } else { self.device.ungrab() }
    }

    /// Tries a grab and gives it back at once. With a finger down that could swallow the lift, so then it says no.
    pub fn is_grabbed_elsewhere(&mut self) -> bool {
        let untouched = self.device.get_key_state().is_ok_and(|down| down.iter().next().is_none());
        untouched
            && self
                .device
                .grab()
                .and_then(|()| self.device.ungrab())
                .is_err_and(|error| error.kind() == io::ErrorKind::ResourceBusy)
    }

    /// One read's events, which may end in mid-frame. Empty if none are waiting.
    pub fn read(&mut self) -> io::Result<impl ExactSizeIterator<Item = (Duration, Event)>> {
        let length = match rustix::io::read(&self.device, &mut self.buffer[..]) {
            Err(Errno::AGAIN | Errno::INTR) => 0,
            outcome => outcome?,
        };
        Ok(self.buffer[..length].as_chunks().0.iter().map(input_event::decode))
    }

    /// Discards the waiting events, which are older, and returns the device's present state as one frame.
    /// Protocol A keeps no state, so for it that is the keys alone.
    pub fn snapshot(&mut self) -> io::Result<Vec<Event>> {
        const MOST_READS: usize = 256;
        for _ in 0..MOST_READS {
            if self.read()?.len() < BATCH {
                break;
            }
        }
        let capabilities = &self.description.capabilities;
        let mut events = Vec::new();
        let slots = capabilities.slots().unwrap_or(0);
        let axes =
            capabilities.axes().map(|(code, _)| code).filter(|code| code::CONTACT_AXES.contains(code) && slots > 0);
        let columns = axes
            .map(|axis| Ok((axis, ioctl::slot_values(self.as_fd(), axis, slots)?)))
            .collect::<io::Result<Vec<_>>>()?;
        for slot in 0..slots {
            events.push(Event::abs(code::ABS_MT_SLOT, slot as i32));
            events.extend(columns.iter().map(|(axis, values)| Event::abs(*axis, values[slot])));
        }
        // These include the selected slot, which the kernel will not repeat.
        let plain = self.device.get_absinfo()?.filter(|(axis, _)| !code::CONTACT_AXES.contains(&axis.0));
        events.extend(plain.map(|(axis, info)| Event::abs(axis.0, info.value())));
        let down = self.device.get_key_state()?;
        events.extend(capabilities.codes(code::EV_KEY).map(|key| Event::key(key, down.contains(evdev::KeyCode(key)))));
        events.push(Event::SYN_REPORT);
        Ok(events)
    }
}

impl AsFd for EvdevNode {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }
}
