//! Events to what touches the surface, in millimetres.

use crate::code::{ABS_MT_PRESSURE, ABS_MT_TOUCH_MAJOR, ABS_PRESSURE, EV_ABS, INPUT_PROP_PRESSUREPAD};
use crate::{Axis, Capabilities, Contact, Decoder, DeviceKind, Event, NotTouch, Protocol, Step, Tool};
use std::time::Duration;

/// A narrower pressure axis ends where fingers do, so its top is no sign of a palm.
const NARROWEST_PRESSURE_SPAN: f32 = 255.0;

/// What a device's numbers for a contact's size and pressure mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContactScale {
    /// 0 where sizes have no known unit.
    mm_per_size_unit: f32,
    /// The surface's size is a guess, and so are the contacts' sizes.
    guesses_sizes: bool,
    pressure_axis: Option<Axis>,
    /// Otherwise pressure grows with the touching area.
    measures_force: bool,
    /// Otherwise there is one pressure for all contacts.
    pressure_per_contact: bool,
}

impl ContactScale {
    /// For a device whose surface is this wide.
    pub fn new(device: &Capabilities, width_mm: f32) -> Self {
        let ((x, _), is_stated) = (device.position_axes().unwrap_or_default(), device.size().stated);
        // Sizes should be in the units of X. Drivers that state no size often count sensor lines instead.
        let mm_per_size_unit = match device.axis(ABS_MT_TOUCH_MAJOR) {
            Some(major) if major.resolution > 0 && is_stated => (major.resolution as f32).recip(),
            Some(major) if is_stated || major.span() * 2.0 >= x.span() => width_mm / x.span(),
            _ => 0.0,
        };
        let pressure_axis = device.axis(ABS_MT_PRESSURE).or(device.axis(ABS_PRESSURE));
        Self {
            mm_per_size_unit,
            guesses_sizes: !is_stated && device.kind() == Ok(DeviceKind::Touchscreen),
            pressure_axis,
            measures_force: pressure_axis.is_some_and(|axis| axis.resolution > 0)
                || device.properties().any(|property| property == INPUT_PROP_PRESSUREPAD),
            pressure_per_contact: device.axis(ABS_MT_PRESSURE).is_some() && device.protocol() != Protocol::SemiMt,
        }
    }

    /// Whether a wide contact is a sign of a palm. On a screen that states no size, the unit is only a guess.
    #[inline]
    pub fn size_tells_palms(&self) -> bool {
        !self.guesses_sizes
    }

    /// Whether a heavy contact is a sign of a palm. Where pressure is force, it is just a firm finger.
    #[inline]
    pub fn pressure_tells_palms(&self) -> bool {
        !self.measures_force
    }

    /// The longer axis of the touching area, or 0 if unknown.
    #[inline]
    pub fn size_mm(&self, contact: &Contact) -> f32 {
        contact.get(ABS_MT_TOUCH_MAJOR) as f32 * self.mm_per_size_unit
    }

    /// From 0 to 1, and 0 if unknown. `overall` is the device's `ABS_PRESSURE`, if this contact is all that it measures.
    #[inline]
    pub fn pressure(&self, contact: &Contact, overall: Option<i32>) -> f32 {
        let value = if self.pressure_per_contact { Some(contact.get(ABS_MT_PRESSURE)) } else { overall };
        let fraction =
            |(value, axis): (i32, Axis)| (value as f32 - axis.min as f32) / axis.span().max(NARROWEST_PRESSURE_SPAN);
        value.zip(self.pressure_axis).map_or(0.0, fraction)
    }
}

/// Something that touches the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Touch {
    /// The same from landing to lift.
    pub id: u32,
    /// X and Y from the top left corner.
    pub position_mm: [f32; 2],
    /// 0 if unknown.
    pub size_mm: f32,
    /// From 0 to 1, and 0 if unknown or if the device measures force.
    pub pressure: f32,
    /// The device says that it is no finger.
    pub is_palm: bool,
}

/// What an event has completed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Touches<'a> {
    /// Nothing yet.
    Pending,
    /// All that touches now, and the number of further fingers that the device only counts.
    Frame(&'a [Touch], u8),
    /// Events were lost, so whatever the fingers were doing is void.
    Lost,
}

/// A [`Decoder`] that gives millimetres, and leaves out fingers that only hover.
#[derive(Debug)]
pub struct TouchDecoder {
    decoder: Decoder,
    /// For X and Y: the axis, and the surface's length along it.
    sides: [(Axis, f32); 2],
    scale: ContactScale,
    overall_pressure: i32,
    touches: Vec<Touch>,
}

impl TouchDecoder {
    /// For a touchscreen or touchpad on which nothing is down. A size that it does not state is guessed.
    pub fn new(device: &Capabilities) -> Result<Self, NotTouch> {
        let ((x, y), size) = (device.position_axes().unwrap_or_default(), device.size());
        Ok(Self {
            decoder: Decoder::new(device)?,
            sides: [(x, size.width_mm), (y, size.height_mm)],
            scale: ContactScale::new(device, size.width_mm),
            overall_pressure: 0,
            touches: Vec::new(),
        })
    }

    /// Takes the device's next event.
    pub fn push(&mut self, time: Duration, event: Event) -> Touches<'_> {
        if (event.kind, event.code) == (EV_ABS, ABS_PRESSURE) {
            self.overall_pressure = event.value;
        }
        match self.decoder.push(time, event) {
            Step::Frame => {}
            Step::Dropped => return Touches::Lost,
            _ => return Touches::Pending,
        }
        let frame = self.decoder.frame();
        let overall = (frame.contacts.len() == 1 && frame.unplaced_fingers == 0).then_some(self.overall_pressure);
        let in_mm = |value: i32, (axis, length): (Axis, f32)| (value as f32 - axis.min as f32) / axis.span() * length;
        let touch = |contact: &Contact| Touch {
            id: contact.id.0,
            position_mm: [in_mm(contact.position().x, self.sides[0]), in_mm(contact.position().y, self.sides[1])],
            size_mm: if self.scale.size_tells_palms() { self.scale.size_mm(contact) } else { 0.0 },
            pressure: if self.scale.pressure_tells_palms() { self.scale.pressure(contact, overall) } else { 0.0 },
            is_palm: !matches!(contact.tool(), Tool::Finger | Tool::Pen),
        };
        self.touches.clear();
        self.touches
            .extend(frame.contacts.iter().filter(|contact| frame.touching && !contact.is_hovering()).map(touch));
        Touches::Frame(&self.touches, frame.unplaced_fingers)
    }
}
