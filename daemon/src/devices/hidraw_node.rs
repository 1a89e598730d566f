//! An open `/dev/hidraw*`.

use super::ioctl::{self, Feature};
use nix::libc::O_NONBLOCK;
use protocol::device::HidDescription;
use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

pub struct HidrawNode {
    file: File,
    pub description: HidDescription,
    buffer: Vec<u8>,
}

impl HidrawNode {
    pub fn open(node: &Path, description: HidDescription) -> io::Result<Self> {
        let file = File::options().read(true).write(true).custom_flags(O_NONBLOCK).open(node)?;
        Ok(Self { file, description, buffer: vec![0; hid_parser::limits::REPORT_BYTES + 1] })
    }

    /// Asks for the number of contacts and switches to multitouch. A device may refuse any of it and still work,
    /// and may take seconds not to answer.
    pub fn wake(&mut self) {
        let Some(digitizer) = self.description.digitizer() else { return };
        let features = digitizer.features();
        let reply = features.maximum_contacts_request().and_then(|request| self.exchange(Feature::Get, request));
        self.description.most_contacts = reply.and_then(|reply| features.maximum_contacts(&reply));
        if let Some(request) = features.certificate_request() {
            self.exchange(Feature::Get, request);
        }
        for report in features.multitouch_mode() {
            self.exchange(Feature::Set, report);
        }
    }

    /// For a device that the kernel can only use as a mouse.
    pub fn restore_mouse_mode(&self) {
        if let Some(report) = self.description.digitizer().and_then(|digitizer| digitizer.features().mouse_mode()) {
            self.exchange(Feature::Set, report);
        }
    }

    fn exchange(&self, way: Feature, mut report: Vec<u8>) -> Option<Vec<u8>> {
        let length = ioctl::feature(self.as_fd(), way, &mut report)
            .inspect_err(|error| tracing::debug!("the device refused feature report {}: {error}", report[0]));
        report.truncate(length.ok()?);
        Some(report)
    }

    /// The next report, if one is waiting.
    pub fn read(&mut self) -> io::Result<Option<&[u8]>> {
        match rustix::io::read(&self.file, &mut self.buffer[..]) {
            Ok(length) => Ok(Some(&self.buffer[..length])),
            Err(Errno::AGAIN | Errno::INTR) => Ok(None),
            // That is how hidraw says that the device has gone.
            Err(Errno::IO) => Err(Errno::NODEV.into()),
            Err(error) => Err(error.into()),
        }
    }
}

impl AsFd for HidrawNode {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}
