//! Carries keys and pointer events from their queue to the virtual devices.

use super::throttle::Throttle;
use super::virtual_inputs::VirtualInputs;
use crate::decisions::injection_queue::{InjectionQueue, Turn};
use crate::devices;
use crate::service::Service;
use engine::{Engine, Injection, VirtualInput};
use protocol::LATEST_ACTION;
use std::time::Duration;

#[derive(Default)]
pub struct Injections {
    devices: VirtualInputs,
    pub queue: InjectionQueue,
    complaints: Throttle,
}

impl Injections {
    /// Follows the engine's bindings and session. `devices_changed` says that udev has had news.
    pub fn provide(&mut self, engine: &Engine, devices_changed: bool, service: &mut Service) -> anyhow::Result<()> {
        self.queue.set_session(engine.setup().session());
        self.devices.provide(engine, devices_changed, service)
    }

    pub fn has_pointers(&self) -> bool {
        self.devices.has(VirtualInput::Mouse)
    }

    pub fn push(&mut self, fired_at: Duration, input: VirtualInput, injection: Injection) {
        self.queue.push(fired_at, input, injection);
        // The engine's time is behind while it catches up with old frames.
        self.advance(devices::now());
    }

    pub fn advance(&mut self, now: Duration) {
        while let Some(turn) = self.queue.next(now) {
            match turn {
                Turn::Send(input, injection) => self.devices.inject(input, injection),
                Turn::DroppedAsLate => {
                    self.complaints.warn(format_args!("dropped keys or clicks that were over {LATEST_ACTION:?} late"));
                }
            }
        }
    }
}
