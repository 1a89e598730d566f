//! The twins: virtual copies of grabbed devices, through which the desktop gets its touches.

use super::throttle::Throttle;
use crate::devices::{EvdevNode, VirtualDevice};
use libgesture::SurfaceId;
use mtdev_compat::{Capabilities, Event};
use std::time::Duration;

pub struct Twin {
    pub original: SurfaceId,
    pub device: VirtualDevice,
    pub capabilities: Capabilities,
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

    pub fn remove(&mut self, original: SurfaceId) -> Option<Twin> {
        self.all.extract_if(.., |twin| twin.original == original).next()
    }

    #[inline]
    pub fn send(&mut self, time: Duration, original: SurfaceId, frame: &[Event]) {
        if let Some(Err(error)) = self.of(original).map(|twin| twin.device.send(time, frame)) {
            self.complaints.warn(format_args!("cannot write to a twin: {error}"));
        }
    }
}
