//! The second stage: from device units to millimetres on the surface as the user sees it: calibrated, then turned with the picture.

mod place;
mod places;

pub use place::{FIRST_SEAT, Place, Quirks};
pub use places::Places;

use config::DeviceSettings;
use libgesture::{Mm, Point, Pressure, Size, Transform, Vector, Window};
use mtdev_compat::{Capabilities, Contact, ContactScale, DeviceKind, Position};
use protocol::PixelRect;
use protocol::desktop::{DesktopState, TouchTurning};

/// Where no screen is known, as under `replay`.
const STAND_IN_PIXELS_PER_MM: f32 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    size: Size,
    size_is_guessed: bool,
    /// From millimetres to fractions of the whole desktop.
    to_desktop: Transform,
    to_picture: Transform,
    to_mm: Transform,
    middle: Position,
    screen: Option<String>,
    window: Option<Window>,
    to_desktop_pixels: Transform,
    uncancellable_places: Places,
    held_places: Places,
    contact_scale: ContactScale,
    size_tells_palms: bool,
    pressure_tells_palms: bool,
}

impl Mapping {
    pub fn new(device: &Capabilities, settings: &DeviceSettings, place: &Place, desktop: &DesktopState) -> Self {
        let ((x, y), physical) = (device.position_axes().unwrap_or_default(), device.size());
        let stated_or_guessed = Size::new(physical.width_mm, physical.height_mm);
        let known_size = settings.size.or(physical.stated.then_some(stated_or_guessed));
        let named = settings.output.as_deref().or(desktop.output_given_to(&place.node)).or(place.output.as_deref());
        let is_screen = device.kind() == Ok(DeviceKind::Touchscreen);
        let output = if is_screen { desktop.output_for(named, known_size) } else { None };
        let calibration = settings.calibration.or(place.calibration).unwrap_or_default();
        let calibration = match output.filter(|_| settings.rotation.is_none()) {
            Some(output) => without_screens_turn(calibration, output.orientation.transform(), desktop.touch_turning),
            None => calibration,
        };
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
        let to_desktop_pixels = match output.map(|output| sides(output.place)) {
            Some([left, top, across, down]) if across > 0.0 && down > 0.0 => {
                Transform([across / width, 0.0, left, 0.0, down / height, top])
            }
            _ => Transform::scaling(STAND_IN_PIXELS_PER_MM, STAND_IN_PIXELS_PER_MM),
        };
        let window = if is_screen { desktop.window } else { None };
        let uncancellable: Vec<_> = desktop.keyboard.iter().chain(&desktop.uncancellable_places).copied().collect();
        let to_mm = to_fraction.then(to_picture).then(Transform::scaling(width, height));
        let contact_scale = ContactScale::new(device, panel.width);
        Self {
            size: Size::new(width, height),
            size_is_guessed: known_size.or(screen_size).is_none(),
            to_desktop: Transform::scaling(width.recip(), height.recip())
                .then(output.map(|output| desktop.placement(output)).unwrap_or_default()),
            to_picture,
            to_mm,
            middle: Position { x: x.min.midpoint(x.max), y: y.min.midpoint(y.max) },
            screen: output.map(|output| output.name.clone()).filter(|name| !name.is_empty()),
            window: window.map(|place| window_at(place, desktop.window_scale, to_desktop_pixels)),
            to_desktop_pixels,
            uncancellable_places: Places::new(&uncancellable, to_mm.then(to_desktop_pixels)),
            held_places: Places::new(&desktop.held_places, to_mm.then(to_desktop_pixels)),
            contact_scale,
            // A limit that the user has set holds on any device.
            size_tells_palms: contact_scale.size_tells_palms() || !settings.thresholds.doubts_sizes(),
            pressure_tells_palms: contact_scale.pressure_tells_palms() || settings.thresholds.palm_pressure.is_some(),
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn size_is_guessed(&self) -> bool {
        self.size_is_guessed
    }

    /// The name of the screen that a touchscreen covers, if the agent knows it.
    pub fn screen(&self) -> Option<&str> {
        self.screen.as_deref()
    }

    /// From fractions of the panel to fractions of the picture.
    pub fn to_picture(&self) -> Transform {
        self.to_picture
    }

    /// The focused window, on a touchscreen.
    pub fn window(&self) -> Option<Window> {
        self.window
    }

    /// From millimetres to the desktop's own units.
    pub fn to_desktop_pixels(&self) -> Transform {
        self.to_desktop_pixels
    }

    /// Where a cancel would be overlooked, or taken for a lift.
    pub fn uncancellable_places(&self) -> Places {
        self.uncancellable_places
    }

    /// Where the desktop acts on a touch as it lands.
    pub fn held_places(&self) -> Places {
        self.held_places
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

    /// An axis that the device has not given is taken as the middle, which no rule about places minds.
    #[inline]
    pub fn place_of(&self, contact: &Contact) -> Point {
        let (at, [has_x, has_y]) = (contact.position(), contact.has_position());
        self.point(Position {
            x: if has_x { at.x } else { self.middle.x },
            y: if has_y { at.y } else { self.middle.y },
        })
    }

    /// A movement in the device's units.
    pub fn in_units(&self, movement: Vector) -> Vector {
        self.to_mm.inverse().unwrap_or_default().vector(movement)
    }

    /// A length in the device's units along X and Y.
    pub fn units_in(&self, length: Mm) -> [u32; 2] {
        [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)]
            .map(|unit| (length.0 / self.to_mm.vector(unit).length().0) as u32)
    }

    #[inline]
    pub fn size_tells_palms(&self) -> bool {
        self.size_tells_palms
    }

    #[inline]
    pub fn pressure_tells_palms(&self) -> bool {
        self.pressure_tells_palms
    }

    /// `overall` is the device's one pressure, if this contact is all that it measures.
    #[inline]
    pub fn pressure(&self, contact: &Contact, overall: Option<i32>) -> Pressure {
        Pressure(self.contact_scale.pressure(contact, overall))
    }

    #[inline]
    pub fn contact_size(&self, contact: &Contact) -> Mm {
        Mm(self.contact_scale.size_mm(contact))
    }
}

/// Where the desktop does not turn touches with the screen, the calibration includes that turn.
fn without_screens_turn(calibration: Transform, turn: Transform, turning: TouchTurning) -> Transform {
    let without = calibration.then(turn.inverse().unwrap_or_default());
    let Transform([across, _, _, _, down, _]) = without;
    let is_left_upright = across > 0.5 && down > 0.5;
    match turning {
        TouchTurning::Never => without,
        TouchTurning::IfMapped if is_left_upright => without,
        TouchTurning::IfMapped | TouchTurning::Always => calibration,
    }
}

fn window_at(place: PixelRect, scale: Option<f32>, to_desktop_pixels: Transform) -> Window {
    let [left, top, width, height] = sides(place);
    let shrink = scale.filter(|scale| (0.1..=100.0).contains(scale)).map_or(1.0, f32::recip);
    let from_corner = to_desktop_pixels.then(Transform::translation(-Vector::new(left, top)));
    Window::new(from_corner.then(Transform::scaling(shrink, shrink)), [width * shrink, height * shrink])
}

fn sides(place: PixelRect) -> [f32; 4] {
    [place.x, place.y, place.width, place.height].map(|number| number as f32)
}

/// How long the sides of the unit square become.
fn side_lengths(map: Transform) -> [f32; 2] {
    [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)].map(|side| map.vector(side).length().0.clamp(1.0, 100_000.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use config::Orientation;
    use protocol::desktop::Output;

    #[test]
    fn a_panel_is_turned_as_often_as_the_desktop_and_udev_turn_it() {
        for (touch_turning, by_udev, by_config, in_all) in [
            (TouchTurning::Always, 0, None, 1),
            (TouchTurning::Always, 1, None, 2),
            (TouchTurning::IfMapped, 0, None, 1),
            (TouchTurning::IfMapped, 1, None, 1),
            (TouchTurning::IfMapped, 3, None, 0),
            (TouchTurning::Never, 0, None, 0),
            (TouchTurning::Never, 2, None, 2),
            (TouchTurning::Never, 1, Some(1), 2),
        ] {
            let outputs = vec![Output { orientation: Orientation(1), ..Output::default() }];
            let desktop = DesktopState { outputs, touch_turning, ..DesktopState::default() };
            let place = Place { calibration: Some(Orientation(by_udev).transform()), ..Place::default() };
            let settings = DeviceSettings { rotation: by_config.map(Orientation), ..DeviceSettings::default() };
            let mapping = Mapping::new(&test_kit::Panel::new("screen").capabilities(), &settings, &place, &desktop);
            assert_eq!(mapping.to_picture(), Orientation(in_all).transform(), "{touch_turning:?} {by_udev}");
        }
    }
}
