//! The second stage: from device units to millimetres on the surface as the user sees it: calibrated, then turned with the picture.

mod place;

pub use place::{FIRST_SEAT, Place};

use config::DeviceSettings;
use config::desktop_state::DesktopState;
use libgesture::{Mm, Point, Pressure, Size, Transform, Vector};
use mtdev_compat::code::{ABS_MT_PRESSURE, ABS_MT_TOUCH_MAJOR, ABS_PRESSURE};
use mtdev_compat::{Axis, Capabilities, Contact, DeviceKind, Position, Protocol};

/// A narrower pressure axis ends where fingers do, so its top is no sign of a palm.
const NARROWEST_PRESSURE_SPAN: f32 = 255.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapping {
    size: Size,
    size_is_guessed: bool,
    /// From millimetres to fractions of the whole desktop.
    to_desktop: Transform,
    to_mm: Transform,
    /// 0 where contact sizes have no known unit.
    mm_per_size_unit: f32,
    pressure_axis: Option<Axis>,
    /// Otherwise there is one pressure for all contacts.
    pressure_per_contact: bool,
}

impl Mapping {
    pub fn new(device: &Capabilities, settings: &DeviceSettings, place: &Place, desktop: &DesktopState) -> Self {
        let ((x, y), physical) = (device.position_axes().unwrap_or_default(), device.size());
        let stated_or_guessed = Size::new(physical.width_mm, physical.height_mm);
        let known_size = settings.size.or(physical.stated.then_some(stated_or_guessed));
        let named = settings.output.as_deref().or(place.output.as_deref());
        let output = desktop.output_for(named, known_size).filter(|_| device.kind() == Ok(DeviceKind::Touchscreen));
        let calibration = settings.calibration.or(place.calibration).unwrap_or_default();
        // A calibration may turn the panel against its screen.
        let screen_size = output.and_then(|output| desktop.size_under_touchscreen(output, named)).map(|screen| {
            let [width, height] = side_lengths(calibration.then(Transform::scaling(screen.width, screen.height)));
            Size::new(width, height)
        });
        let panel = known_size.or(screen_size).unwrap_or(stated_or_guessed);
        let orientation = settings.rotation.or(output.map(|output| output.orientation)).unwrap_or_default();
        let to_picture = calibration.then(orientation.transform());
        // The picture's sides are as long as the stretches of panel that they lie on.
        let to_panel = to_picture.inverse().unwrap_or_default().then(Transform::scaling(panel.width, panel.height));
        let [width, height] = side_lengths(to_panel);
        let to_fraction = Transform::translation(-Vector::new(x.min as f32, y.min as f32))
            .then(Transform::scaling(x.span().recip(), y.span().recip()));
        // Sizes should be in the units of X. Drivers that state no size often count sensor lines instead.
        let mm_per_size_unit = match device.axis(ABS_MT_TOUCH_MAJOR) {
            Some(major) if major.resolution > 0 && physical.stated => (major.resolution as f32).recip(),
            Some(major) if physical.stated || major.span() * 2.0 >= x.span() => panel.width / x.span(),
            _ => 0.0,
        };
        Self {
            size: Size::new(width, height),
            size_is_guessed: known_size.or(screen_size).is_none(),
            to_desktop: Transform::scaling(width.recip(), height.recip())
                .then(output.map(|output| desktop.placement(output)).unwrap_or_default()),
            to_mm: to_fraction.then(to_picture).then(Transform::scaling(width, height)),
            mm_per_size_unit,
            pressure_axis: device.axis(ABS_MT_PRESSURE).or(device.axis(ABS_PRESSURE)),
            pressure_per_contact: device.axis(ABS_MT_PRESSURE).is_some() && device.protocol() != Protocol::SemiMt,
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn size_is_guessed(&self) -> bool {
        self.size_is_guessed
    }

    /// Where a point of the surface is, in fractions of the whole desktop.
    pub fn on_desktop(&self, at: Point) -> [f32; 2] {
        let Point { x, y } = self.to_desktop.point(at);
        [x, y]
    }

    /// Whether a finger would be somewhere else under the other mapping.
    pub fn moves_fingers(&self, other: &Self) -> bool {
        self.to_mm != other.to_mm
    }

    /// Devices report a little beyond their axes. Anything more than a surface away is held at that distance.
    #[inline]
    pub fn point(&self, at: Position) -> Point {
        let point = self.to_mm.point(Point::new(at.x as f32, at.y as f32));
        let Size { width, height } = self.size;
        Point::new(point.x.max(-width).min(2.0 * width), point.y.max(-height).min(2.0 * height))
    }

    /// A length in the device's units along X and Y.
    pub fn units_in(&self, length: Mm) -> [u32; 2] {
        [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)]
            .map(|unit| (length.0 / self.to_mm.vector(unit).length().0) as u32)
    }

    /// `overall` is the device's one pressure, if this contact is all that it measures.
    #[inline]
    pub fn pressure(&self, contact: &Contact, overall: Option<i32>) -> Pressure {
        let value = if self.pressure_per_contact { Some(contact.get(ABS_MT_PRESSURE)) } else { overall };
        let fraction =
            |(value, axis): (i32, Axis)| (value as f32 - axis.min as f32) / axis.span().max(NARROWEST_PRESSURE_SPAN);
        Pressure(value.zip(self.pressure_axis).map_or(0.0, fraction))
    }

    #[inline]
    pub fn contact_size(&self, contact: &Contact) -> Mm {
        Mm(contact.get(ABS_MT_TOUCH_MAJOR) as f32 * self.mm_per_size_unit)
    }
}

/// How long the sides of the unit square become.
fn side_lengths(map: Transform) -> [f32; 2] {
    [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)].map(|side| map.vector(side).length().0.clamp(1.0, 100_000.0))
}
