//! Presents a HID digitizer as the protocol B device that the kernel would make of it.

use hid_parser::{Digitizer, Extent, Finger, ReportError, Shape};
use mtdev_compat::code::*;
use mtdev_compat::{Axis, Capabilities, Contact, ContactId, Frame, MAX_CONTACTS, Position, Tool, Tracker};
use protocol::device::{Description, HidDescription};
use std::fmt;
use std::time::Duration;

/// For devices that do not say how many fingers they follow.
const USUAL_CONTACTS: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Skipped {
    short: u64,
    long: u64,
    unknown: u64,
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "skipped {} short, {} long and {} unknown reports", self.short, self.long, self.unknown)
    }
}

pub struct HidSource {
    pub description: HidDescription,
    digitizer: Digitizer,
    tracker: Tracker,
    untracked: Vec<Contact>,
    pub skipped: Skipped,
}

impl HidSource {
    pub fn new(device: &HidDescription) -> Option<(Self, Description)> {
        let digitizer = device.digitizer()?;
        let capabilities = capabilities(digitizer.shape(), device.most_contacts);
        let source = Self {
            description: device.clone(),
            digitizer,
            tracker: Tracker::new(&capabilities),
            untracked: Vec::new(),
            skipped: Skipped::default(),
        };
        Some((source, Description { name: device.name.clone(), ids: device.ids, capabilities }))
    }

    pub fn frame(&self) -> Frame<'_> {
        Frame::new(self.tracker.contacts())
    }

    pub fn buttons(&self) -> u8 {
        self.digitizer.scan().buttons
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.digitizer.deadline()
    }

    /// Returns whether there is a new frame.
    pub fn push(&mut self, time: Duration, report: &[u8]) -> Result<bool, ReportError> {
        let complete = self.digitizer.push(time, report).map(|scan| scan.is_some());
        match complete {
            Ok(true) => self.track(time),
            Ok(false) => {}
            Err(ReportError::Short) => self.skipped.short += 1,
            Err(ReportError::Long) => self.skipped.long += 1,
            Err(_) => self.skipped.unknown += 1,
        }
        complete
    }

    /// Returns whether there is a new frame.
    pub fn advance(&mut self, now: Duration) -> bool {
        let lifted = self.digitizer.advance(now).is_some();
        if lifted {
            self.track(now);
        }
        lifted
    }

    pub fn lift_all(&mut self, now: Duration) {
        self.digitizer.reset();
        self.track(now);
    }

    fn track(&mut self, time: Duration) {
        let shape = self.digitizer.shape();
        self.untracked.clear();
        self.untracked.extend(self.digitizer.scan().fingers.iter().map(|finger| contact(finger, shape)));
        if shape.has_contact_ids {
            self.tracker.match_by_ids(time, &self.untracked);
        } else {
            self.tracker.track(time, &self.untracked);
        }
    }
}

fn contact(finger: &Finger, shape: &Shape) -> Contact {
    let mut contact = Contact::new(ContactId(0), Position { x: finger.x, y: finger.y });
    // Azimuth runs counterclockwise through a whole turn, and orientation clockwise to either side.
    let orientation = shape.azimuth.map_or(i32::from(finger.width > finger.height), |turn| match finger.azimuth {
        azimuth if azimuth > turn.max / 2 => turn.max.saturating_sub(azimuth),
        azimuth => azimuth.saturating_neg(),
    });
    for (code, value) in [
        (ABS_MT_TRACKING_ID, finger.id.unwrap_or(0)),
        (ABS_MT_TOUCH_MAJOR, finger.width.max(finger.height)),
        (ABS_MT_TOUCH_MINOR, finger.width.min(finger.height)),
        (ABS_MT_ORIENTATION, orientation),
        (ABS_MT_PRESSURE, finger.pressure),
        // A stale finger is listed, as the kernel lists it, but like a hovering one it touches nothing.
        (ABS_MT_DISTANCE, (finger.hovering || finger.stale).into()),
        (ABS_MT_TOOL_TYPE, if finger.palm { Tool::Palm } else { Tool::Finger } as i32),
    ] {
        contact.set(code, value);
    }
    contact
}

fn capabilities(shape: &Shape, most_contacts: Option<usize>) -> Capabilities {
    let axis = |Extent { min, max, length_mm, .. }| {
        Axis::new(min, max, length_mm.map_or(0, |mm| (Axis::new(min, max, 0).span() / mm).round() as i32))
    };
    let up_to = |max| Some(Axis::new(0, max, 0));
    let slots = most_contacts.unwrap_or(USUAL_CONTACTS).max(shape.fingers_per_report).min(MAX_CONTACTS);
    let quarter_turn = shape.azimuth.map(|turn| Axis::new(-(turn.max / 4), turn.max / 4, 0));
    let mut device = Capabilities::default();
    for (code, range) in [
        (ABS_X, Some(axis(shape.x))),
        (ABS_Y, Some(axis(shape.y))),
        (ABS_MT_POSITION_X, Some(axis(shape.x))),
        (ABS_MT_POSITION_Y, Some(axis(shape.y))),
        (ABS_MT_SLOT, up_to(slots as i32 - 1)),
        (ABS_MT_TRACKING_ID, up_to(0xffff)),
        (ABS_MT_TOOL_TYPE, up_to(Tool::Palm as i32)),
        (ABS_MT_TOUCH_MAJOR, shape.width.map(axis)),
        (ABS_MT_TOUCH_MINOR, shape.height.map(axis)),
        (ABS_MT_ORIENTATION, quarter_turn.or(shape.height.and(up_to(1)))),
        (ABS_MT_PRESSURE, shape.pressure.map(|pressure| Axis::new(pressure.min, pressure.max, 0))),
    ] {
        if let Some(range) = range {
            device.set_axis(code, range);
        }
    }
    if let Some((width, height)) = shape.x.length_mm.zip(shape.y.length_mm) {
        device.set_size(width, height);
    }
    device.set_code(EV_KEY, BTN_TOUCH);
    device.set_property(if shape.touchpad { INPUT_PROP_POINTER } else { INPUT_PROP_DIRECT });
    if shape.touchpad {
        let buttons = (0..8).filter(|number| shape.buttons >> number & 1 != 0).map(|number| BTN_LEFT + number);
        for key in buttons.chain(FINGER_COUNT_KEYS) {
            device.set_code(EV_KEY, key);
        }
    }
    if shape.touchpad && shape.buttons == 1 {
        device.set_property(INPUT_PROP_BUTTONPAD);
    }
    device
}
