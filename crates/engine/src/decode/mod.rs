//! The first stage: a device's events or HID reports become frames of tracked contacts, in the device's own units.

mod hid;
mod proximity;
mod summary;

pub use hid::Skipped;
pub use proximity::{PEN_SILENCE, Proximity};
pub use summary::Summary;

use hid::HidSource;
use hid_parser::ReportError;
use mtdev_compat::{Capabilities, Decoder, Event, Frame, NotTouch, Step, code};
use protocol::device::{Description, HidDescription};
use proximity::OwnPen;
use std::time::Duration;

const MOUSE_BUTTONS: std::ops::Range<u16> = code::BTN_LEFT..code::BTN_LEFT + 8;
/// `BTN_0` to `BTN_2`.
const TRACKPOINT_BUTTONS: std::ops::Range<u16> = 0x100..0x103;

/// Why a device is not taken on.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error(transparent)]
    NotTouch(#[from] NotTouch),
    #[error("its HID descriptor has no fingers")]
    NoFingers,
}

/// What a device says besides its contacts.
#[derive(Clone, Copy, Default)]
pub struct Readings {
    pub summary: Summary,
    /// Bit n is the nth mouse button.
    pub buttons: u8,
    /// The same for the buttons of a trackpoint, which some touchpads carry.
    trackpoint_buttons: u8,
    pub own_pen: OwnPen,
}

impl Readings {
    pub fn has_button_down(&self) -> bool {
        self.buttons | self.trackpoint_buttons != 0
    }

    #[inline]
    fn note(&mut self, time: Duration, event: Event) {
        if event.kind == code::EV_ABS && event.code >= code::ABS_MT_SLOT {
            return;
        }
        self.own_pen.note(time, event);
        self.summary.note(event);
        if event.kind == code::EV_KEY {
            self.note_button(event);
        }
    }

    #[cold]
    fn note_button(&mut self, event: Event) {
        for (codes, bits) in [(MOUSE_BUTTONS, &mut self.buttons), (TRACKPOINT_BUTTONS, &mut self.trackpoint_buttons)] {
            if codes.contains(&event.code) {
                let bit = event.code - codes.start;
                *bits = *bits & !(1 << bit) | u8::from(event.value != 0) << bit;
            }
        }
    }
}

enum Reader {
    Evdev(Decoder),
    Hid(Box<HidSource>),
}

pub struct Decoding {
    reader: Reader,
    /// Those of the latest whole frame. A deadline may fall within the next, and must not see half of that.
    readings: Readings,
    open_readings: Readings,
}

impl Decoding {
    pub fn of_events(device: &Capabilities) -> Result<Self, Refusal> {
        Ok(Self::with(Reader::Evdev(Decoder::new(device)?)))
    }

    /// Returns the device that the kernel would make of the reports too.
    pub fn of_reports(device: &HidDescription) -> Result<(Self, Description), Refusal> {
        let (source, description) = HidSource::new(device).ok_or(Refusal::NoFingers)?;
        Ok((Self::with(Reader::Hid(Box::new(source))), description))
    }

    fn with(reader: Reader) -> Self {
        Self { reader, readings: Readings::default(), open_readings: Readings::default() }
    }

    #[inline]
    pub fn frame(&self) -> Frame<'_> {
        match &self.reader {
            Reader::Evdev(decoder) => decoder.frame(),
            Reader::Hid(source) => source.frame(),
        }
    }

    pub fn readings(&self) -> Readings {
        self.readings
    }

    #[inline]
    fn hid_source(&self) -> Option<&HidSource> {
        if let Reader::Hid(source) = &self.reader { Some(source) } else { None }
    }

    pub fn hid(&self) -> Option<&HidDescription> {
        self.hid_source().map(|source| &source.description)
    }

    pub fn skipped_reports(&self) -> Option<Skipped> {
        self.hid_source().map(|source| source.skipped).filter(|&skipped| skipped != Skipped::default())
    }

    pub fn restate(&self) -> Vec<Event> {
        if let Reader::Evdev(decoder) = &self.reader { decoder.restate() } else { Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, time: Duration, event: Event) -> Step {
        self.open_readings.note(time, event);
        let Reader::Evdev(decoder) = &mut self.reader else { return Step::Pending };
        let step = decoder.push(time, event);
        match step {
            Step::Frame => self.readings = self.open_readings,
            Step::Dropped => {
                self.open_readings.summary.forget_fingers();
                self.readings = self.open_readings;
            }
            _ => {}
        }
        step
    }

    /// Returns whether there is a new frame. `on_button` gets the event that the kernel would send for a click.
    pub fn push_report(
        &mut self,
        time: Duration,
        report: &[u8],
        mut on_button: impl FnMut(Event),
    ) -> Result<bool, ReportError> {
        let Reader::Hid(source) = &mut self.reader else { return Ok(false) };
        if !source.push(time, report)? {
            return Ok(false);
        }
        let buttons = source.buttons();
        let changed = buttons ^ std::mem::replace(&mut self.readings.buttons, buttons);
        for (bit, button) in MOUSE_BUTTONS.enumerate().filter(|(bit, _)| changed >> bit & 1 != 0) {
            on_button(Event::key(button, buttons >> bit & 1 != 0));
        }
        Ok(true)
    }

    /// When the fingers of a HID device that has fallen silent count as lifted.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.hid_source()?.deadline()
    }

    /// Returns whether there is a new frame.
    pub fn advance(&mut self, now: Duration) -> bool {
        if let Reader::Hid(source) = &mut self.reader { source.advance(now) } else { false }
    }

    /// Lifts a HID device's fingers. Returns whether there is a new frame.
    pub fn end(&mut self, now: Duration) -> bool {
        let Reader::Hid(source) = &mut self.reader else { return false };
        source.lift_all(now);
        true
    }
}
