//! An open `/dev/input/event*`.
//!
//! `RawDevice`, because `evdev::Device` hides `SYN_DROPPED` and does not restore slots.

use super::input_event::{self, EVENT_SIZE};
use super::ioctl;
use evdev::raw_stream::RawDevice;
use mtdev_compat::{Axis, Capabilities, Event, code};
use nix::libc::O_NONBLOCK;
use protocol::device::{Description, EV_SW};
use rustix::io::Errno;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Events per read: several frames of ten fingers.
const BATCH: usize = 256;

pub struct EvdevNode {
    device: RawDevice,
    path: PathBuf,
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
        for switch in device.supported_switches().into_iter().flatten() {
            capabilities.set_code(EV_SW, switch.0);
        }
        for property in device.properties() {
            capabilities.set_property(property.0);
        }
        let id = device.input_id();
        let ids = [id.bus_type().0, id.vendor(), id.product(), id.version()];
        let description = Description { name: device.name().unwrap_or_default().to_owned(), ids, capabilities };
        Ok(Self { device, path: node.to_owned(), description, buffer: Box::new([0; _]) })
    }

    pub fn set_grabbed(&mut self, grabbed: bool) -> io::Result<()> {
        if grabbed { self.device.grab() } else { self.device.ungrab() }
    }

    /// Ends a grab under which the device was used.
    pub fn release(&mut self) -> io::Result<()> {
        self.device.ungrab()?;
        self.restate_to_readers()
    }

    /// The kernel sends no value that it has sent before, even if only the holder of a grab got it. So each value of
    /// each empty slot is changed and changed back, which leaves every reader knowing it, and which slot is selected.
    pub fn restate_to_readers(&self) -> io::Result<()> {
        let capabilities = &self.description.capabilities;
        let there_and_back = |code, value: i32| {
            let other = capabilities
                .axis(code)
                .map(|axis| if value > axis.min.midpoint(axis.max) { axis.min } else { axis.max });
            // libinput would act on a palm.
            let other = if code == code::ABS_MT_TOOL_TYPE { i32::from(value == 0) } else { other.unwrap_or(0) };
            [Event::abs(code, other), Event::abs(code, value)]
        };
        let plain: Vec<_> = self.device.get_absinfo()?.map(|(axis, info)| (axis.0, info.value())).collect();
        let mut frames = Vec::new();
        if let Some(slots) = capabilities.slots() {
            let selected =
                plain.iter().find(|(code, _)| *code == code::ABS_MT_SLOT).map_or(0, |&(_, slot)| slot as usize);
            let ids = ioctl::slot_values(self.as_fd(), code::ABS_MT_TRACKING_ID, slots)?;
            let axes =
                plain.iter().filter(|(code, _)| code::CONTACT_AXES.contains(code) && *code != code::ABS_MT_TRACKING_ID);
            let columns = axes
                .map(|&(code, _)| Ok((code, ioctl::slot_values(self.as_fd(), code, slots)?)))
                .collect::<io::Result<Vec<_>>>()?;
            for slot in (1..=slots).map(|step| (selected + step) % slots).filter(|&slot| ids[slot] < 0) {
                frames.push(Event::abs(code::ABS_MT_SLOT, slot as i32));
                frames.extend(columns.iter().flat_map(|(code, values)| there_and_back(*code, values[slot])));
            }
            frames.push(Event::abs(code::ABS_MT_SLOT, selected as i32));
        }
        if self.device.get_key_state()?.iter().next().is_none() {
            frames.extend(
                plain
                    .iter()
                    .filter(|(code, _)| *code <= code::ABS_Y)
                    .flat_map(|&(code, value)| there_and_back(code, value)),
            );
        }
        frames.push(Event::SYN_REPORT);
        let mut records = Vec::new();
        input_event::encode_frames(Duration::ZERO, &frames, &mut records);
        File::options().write(true).open(&self.path)?.write_all(records.as_flattened())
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
        let on = self.device.get_switch_state()?;
        events.extend(capabilities.codes(EV_SW).map(|code| Event {
            kind: EV_SW,
            code,
            value: on.contains(evdev::SwitchCode(code)).into(),
        }));
        events.push(Event::SYN_REPORT);
        Ok(events)
    }
}

impl AsFd for EvdevNode {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.device.as_fd()
    }
}
