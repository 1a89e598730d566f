//! Passes a device's own events on to `gestured record`, which cannot read a device that we have grabbed.

use super::outbox::Outbox;
use super::withheld::WithheldValues;
use engine::{Device, Raw};
use ipc::INTERNAL;
use libgesture::SurfaceId;
use mtdev_compat::{Event, code};
use recording::{Tape, evemu_header, hid_header};
use std::time::Duration;

pub struct Recorder {
    device: SurfaceId,
    tape: Tape,
    withheld: WithheldValues,
    /// Frames were kept from the client, and what it has of the device's state is out of date.
    interrupted: bool,
}

impl Recorder {
    /// Returns the recording's header too.
    pub fn new(device: &Device) -> (Self, String) {
        let header = device.hid().map_or_else(|| evemu_header(device.description()), hid_header);
        let (withheld, state) = WithheldValues::new(&device.restate());
        (Self { device: device.id(), tape: Tape::new(state), withheld, interrupted: false }, header)
    }

    pub fn record(&mut self, time: Duration, device: SurfaceId, raw: Raw, may_see: bool, outbox: &mut Outbox) {
        if device != self.device {
            return;
        }
        let is_kept_back = !may_see || !outbox.has_room();
        if let Raw::Event(event) = raw {
            self.withheld.note(event, is_kept_back);
            if event.ends_frame() && is_kept_back {
                self.withheld.forget_new_touches();
            }
        }
        if is_kept_back {
            self.interrupted = true;
            return;
        }
        let lines = match raw {
            Raw::Report(report) => Some(self.tape.report(time, report)),
            Raw::Event(event) => {
                if self.interrupted {
                    self.interrupted = false;
                    self.tape.event(time, Event { code: code::SYN_DROPPED, ..Event::SYN_REPORT });
                }
                if event.ends_frame() {
                    self.withheld
                        .take_those_of_new_touches()
                        .into_iter()
                        .for_each(|value| _ = self.tape.event(time, value));
                }
                self.tape.event(time, event)
            }
        };
        if let Some(lines) = lines {
            outbox.signal_on(INTERNAL, "Recorded", move || lines);
        }
    }
}
