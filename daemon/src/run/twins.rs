//! The twins: virtual copies of grabbed devices, through which the desktop gets its touches.

use super::throttle::Throttle;
use crate::background::discard;
use crate::devices::{EvdevNode, Node, VirtualDevice};
use engine::Place;
use libgesture::SurfaceId;
use mtdev_compat::{Capabilities, Event};
use std::time::Duration;

pub struct Twin {
    pub original: SurfaceId,
    pub device: VirtualDevice,
    pub capabilities: Capabilities,
    /// The original's, when the twin took its udev settings.
    pub place: Place,
    /// Set while the original is grabbed. For one that is read through hidraw, these are the kernel's nodes for it.
    pub grab: Option<Vec<EvdevNode>>,
}

#[derive(Default)]
pub struct Twins {
    all: Vec<Twin>,
    complaints: Throttle,
}

impl Twins {
    #[inline]
    pub fn of(&mut self, original: SurfaceId) -> Option<&mut Twin> {
        self.all.iter_mut().find(|twin| twin.original == original)
    }

    pub fn add(&mut self, twin: Twin) {
        self.all.push(twin);
    }

    /// Gives the original back to the desktop. Returns whether it was grabbed.
    pub fn remove(&mut self, original: SurfaceId, node: &mut Node) -> bool {
        let Some(mut twin) = self.all.extract_if(.., |twin| twin.original == original).next() else { return false };
        let own = if let (Node::Evdev(node), Some(_)) = (node, &twin.grab) { Some(node) } else { None };
        for node in own.into_iter().chain(twin.grab.iter_mut().flatten()) {
            if let Some(error) = node.release().err().filter(|error| error.raw_os_error() != Some(nix::libc::ENODEV)) {
                self.complaints.warn(format_args!("the next touch may land at a stale place: {error}"));
            }
        }
        let was_grabbed = twin.grab.is_some();
        discard(twin);
        was_grabbed
    }

    #[inline]
    pub fn send(&mut self, time: Duration, original: SurfaceId, frame: &[Event]) {
        if let Some(Err(error)) = self.of(original).map(|twin| twin.device.send(time, frame)) {
            self.complaints.warn(format_args!("cannot write to a twin: {error}"));
        }
    }
}
