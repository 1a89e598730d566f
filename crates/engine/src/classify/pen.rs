//! Pens. While one is in range, what touches its screen is the hand that holds it.
//!
//! libinput keeps such touches from applications, but only those of the original device. For a twin that is our job,
//! and the figures here are the ones that it goes by.

use crate::decode::{PEN_SILENCE, Proximity};
use libgesture::{Point, Rect, SurfaceId};
use mtdev_compat::{DeviceKind, Event, code};
use protocol::device::Description;
use std::time::Duration;

/// How much a pen's area and its screen's may differ.
const SIZE_TOLERANCE: f32 = 0.1;
/// The hand under a leaning pen, in millimetres from the tip: on the other side, on the side it leans to, above, below.
const HAND: [f32; 4] = [20.0, 180.0, 100.0, 150.0];
/// The hand lifts a little after the pen.
const HAND_LINGERS: Duration = Duration::from_millis(90);
/// A pen that has never said that it left keeps touches from the desktop only for this long after it falls silent.
const SILENCE: Duration = Duration::from_millis(50);
const ABS_TILT_X: u16 = 0x1a;

/// Where touches are the hand that holds a pen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PenHand {
    /// In fractions of the panel. A pen that does not lean could have its hand anywhere.
    pub area: Option<Rect>,
    pub until: Duration,
}

struct Pen {
    id: SurfaceId,
    description: Description,
    proximity: Proximity,
    /// X, Y and the tilt along X.
    axes: [i32; 3],
    touches: bool,
    says_when_it_leaves: bool,
    was_near: bool,
    last_heard: Duration,
    hand: Option<PenHand>,
}

impl Pen {
    /// Nothing links a pen to its screen but their likeness: the same ids, then the same size, then the same maker.
    fn likeness(&self, screen: &Description) -> (bool, bool, bool) {
        let (pen, surface) = (self.description.capabilities.size(), screen.capabilities.size());
        let near = |a: f32, b: f32| (a - b).abs() <= b * SIZE_TOLERANCE;
        let (ours, theirs) = (self.description.ids, screen.ids);
        (
            ours[1..3] == theirs[1..3],
            pen.stated && near(pen.width_mm, surface.width_mm) && near(pen.height_mm, surface.height_mm),
            ours[1] == theirs[1],
        )
    }

    /// A drawing tablet is on no screen, but may be a touchpad too.
    fn is_on<'a>(&self, surface: Surface, all: impl Iterator<Item = Surface<'a>>) -> bool {
        let is_tablet = self.description.capabilities.properties().any(|property| property == code::INPUT_PROP_POINTER);
        let fit = |(kind, description): Surface| {
            let likeness @ (.., same_maker) = self.likeness(description);
            (if is_tablet { kind == DeviceKind::Touchpad && same_maker } else { kind == DeviceKind::Touchscreen })
                .then_some(likeness)
        };
        fit(surface).is_some() && all.filter_map(fit).max() == fit(surface)
    }

    fn hand_area(&self) -> Option<Rect> {
        let capabilities = &self.description.capabilities;
        let ([x, y, tilt], size) = (self.axes, capabilities.size());
        if !size.stated {
            return None;
        }
        let tilt_axis = capabilities.axis(ABS_TILT_X)?;
        let upright = if tilt_axis.min < 0 { 0 } else { tilt_axis.min.midpoint(tilt_axis.max) };
        let fraction =
            |code, value: i32| capabilities.axis(code).map(|axis| (value as f32 - axis.min as f32) / axis.span());
        let (x, y) = (fraction(code::ABS_X, x)?, fraction(code::ABS_Y, y)?);
        let [away, towards, above, below] = HAND;
        let (left, right) = if tilt > upright { (away, towards) } else { (towards, away) };
        (tilt != upright).then(|| Rect {
            min: Point::new(x - left / size.width_mm, y - above / size.height_mm),
            max: Point::new(x + right / size.width_mm, y + below / size.height_mm),
        })
    }

    /// Returns whether that has changed anything for its screen.
    fn end_frame(&mut self, now: Duration) -> bool {
        let is_near = self.proximity.is_near();
        let was_near = std::mem::replace(&mut self.was_near, is_near);
        self.last_heard = now;
        self.says_when_it_leaves |= was_near && !is_near;
        let until = match is_near {
            true if self.says_when_it_leaves || self.touches => now.saturating_add(PEN_SILENCE),
            true => now.saturating_add(SILENCE + HAND_LINGERS),
            false if was_near => now.saturating_add(HAND_LINGERS),
            false => return false,
        };
        let area = if is_near { self.hand_area() } else { self.hand.and_then(|hand| hand.area) };
        self.hand = Some(PenHand { area, until });
        true
    }
}

type Surface<'a> = (DeviceKind, &'a Description);

#[derive(Default)]
pub struct Pens(Vec<Pen>);

impl Pens {
    pub fn add(&mut self, id: SurfaceId, description: Description) {
        let proximity = Proximity::default();
        self.0.push(Pen {
            id,
            description,
            proximity,
            axes: [0; 3],
            touches: false,
            says_when_it_leaves: false,
            was_near: false,
            last_heard: Duration::ZERO,
            hand: None,
        });
    }

    pub fn remove(&mut self, id: SurfaceId) {
        self.0.retain(|pen| pen.id != id);
    }

    /// Returns whether a pen has ended a frame that matters to its screen.
    pub fn push(&mut self, id: SurfaceId, time: Duration, event: Event) -> bool {
        let Some(pen) = self.0.iter_mut().find(|pen| pen.id == id) else { return false };
        match (event.kind, event.code) {
            (code::EV_ABS, code::ABS_X) => pen.axes[0] = event.value,
            (code::EV_ABS, code::ABS_Y) => pen.axes[1] = event.value,
            (code::EV_ABS, ABS_TILT_X) => pen.axes[2] = event.value,
            (code::EV_KEY, code::BTN_TOUCH) => pen.touches = event.value != 0,
            _ => pen.proximity.note(event),
        }
        event.ends_frame() && pen.end_frame(time)
    }

    /// Until when a pen is in range of the surface, and the hand that is there longest.
    pub fn on<'a>(
        &self,
        surface: Surface,
        all: impl Iterator<Item = Surface<'a>> + Clone,
    ) -> (Duration, Option<PenHand>) {
        let pens = || self.0.iter().filter(|pen| pen.hand.is_some() && pen.is_on(surface, all.clone()));
        let near_until = pens().filter(|pen| pen.was_near).map(|pen| pen.last_heard.saturating_add(PEN_SILENCE)).max();
        (near_until.unwrap_or_default(), pens().filter_map(|pen| pen.hand).max_by_key(|hand| hand.until))
    }
}
