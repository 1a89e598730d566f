//! An open device, of either kind.

use super::{EvdevNode, HidrawNode};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

#[allow(clippy::large_enum_variant, reason = "there are only a few, and they never move")]
pub enum Node {
    Evdev(EvdevNode),
    Hidraw(HidrawNode),
}

impl Node {
    pub fn fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Evdev(node) => node.as_fd(),
            Self::Hidraw(node) => node.as_fd(),
        }
    }

    /// A device that is read through hidraw is grabbed through the kernel's nodes for it instead.
    pub fn set_grabbed(&mut self, grabbed: bool) -> io::Result<()> {
        if let Self::Evdev(node) = self { node.set_grabbed(grabbed) } else { Ok(()) }
    }

    pub fn has_input(&self) -> bool {
        poll(&mut [PollFd::new(self.fd(), PollFlags::POLLIN)], PollTimeout::ZERO) != Ok(0)
    }
}
