//! Prints the gestures on a touchscreen or touchpad, such as `/dev/input/event5`. Reading one usually takes root.

use evdev::raw_stream::RawDevice;
use libgesture::{Contact, Detector, Event, Phase, Size, Surface, SurfaceId};
use mtdev_compat::{Axis, Capabilities, DeviceKind, Protocol, Touch, TouchDecoder, Touches, code};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut device = RawDevice::open(std::env::args().nth(1).ok_or("name a device, such as /dev/input/event5")?)?;
    let capabilities = describe(&device)?;
    let (mut decoder, mut detector) = (TouchDecoder::new(&capabilities)?, Detector::new(surface(&capabilities)));

    // A thread reads, so that this one can wake at the detector's deadlines too.
    let (sender, events) = mpsc::channel();
    std::thread::spawn(move || {
        while device.fetch_events().is_ok_and(|mut batch| batch.all(|event| sender.send(event).is_ok())) {}
    });
    let start = Instant::now();
    loop {
        let wait = detector.deadline().map_or(Duration::MAX, |deadline| deadline.saturating_sub(start.elapsed()));
        let event = match events.recv_timeout(wait) {
            Ok(event) => {
                Some(mtdev_compat::Event { kind: event.event_type().0, code: event.code(), value: event.value() })
            }
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        let now = start.elapsed();
        print(match event.map(|event| decoder.push(now, event)) {
            Some(Touches::Frame(touches, unplaced)) => detector.push(now, touches.iter().map(contact), unplaced),
            Some(Touches::Lost) => detector.cancel(),
            _ => detector.advance(now),
        });
    }
}

fn contact(touch: &Touch) -> Contact {
    Contact::measured(touch.id, touch.position_mm, touch.size_mm, touch.pressure, touch.is_palm)
}

fn print(events: &[Event]) {
    for event in events.iter().filter(|event| event.phase == Phase::Finish) {
        println!(
            "{}-finger {} at {:.0},{:.0} mm",
            event.fingers,
            event.kind.name(),
            event.centroid.x,
            event.centroid.y
        );
    }
}

fn describe(device: &RawDevice) -> std::io::Result<Capabilities> {
    let mut capabilities = Capabilities::default();
    for (axis, info) in device.get_absinfo()? {
        capabilities.set_axis(axis.0, Axis::new(info.minimum(), info.maximum(), info.resolution()));
    }
    device.supported_keys().into_iter().flatten().for_each(|key| capabilities.set_code(code::EV_KEY, key.0));
    device.properties().iter().for_each(|property| capabilities.set_property(property.0));
    Ok(capabilities)
}

fn surface(device: &Capabilities) -> Surface {
    let mut surface = Surface::touchscreen(SurfaceId(0), Size::new(device.size().width_mm, device.size().height_mm));
    surface.direct = device.kind() == Ok(DeviceKind::Touchscreen);
    surface.bounding_box_only = device.protocol() == Protocol::SemiMt;
    surface
}
