//! A gesture that the desktop follows: how far it has got, and whether lifting now would complete it.

use super::lag::Lag;
use crate::Device;
use config::Followed;
use config::{GestureDirection, Trigger};
use libgesture::{Direction, Event, Kind, Mm, MmPerSecond, Transform, Vector, Ways};
use mtdev_compat::DeviceKind;
use protocol::desktop::DesktopState;
use protocol::following::Motion;
use std::time::Duration;

/// A whole slide on a touchpad, about as on the desktops' own swipes.
const WHOLE_ON_PAD: Mm = Mm(40.0);
const PIXELS_PER_MM_ON_PAD: f32 = 12.0;
/// A slide that has got this far completes, however slowly.
const FAR_ENOUGH: f32 = 0.25;
/// Fingers that lift this fast carry a slide through, or take it back if they are returning.
const FLICK: MmPerSecond = MmPerSecond(80.0);
/// A slide that ends with less than this share of its furthest progress was taken back.
const KEPT_AT_LIFT: f32 = 0.5;
/// The least progress from which a desktop tells which way a slide is to complete.
const TELLING_PROGRESS: f32 = 0.01;

/// How the fingers' motion becomes progress.
#[derive(Clone, Copy)]
enum Measure {
    /// Along this unit, with the length of a whole slide.
    Travel(Vector, Mm),
    /// Halving the spread is a whole slide.
    Closing,
}

impl Measure {
    /// A pinch counts along X, in halvings.
    fn total(self, event: &Event) -> Vector {
        match self {
            Self::Travel(..) => event.total.translation,
            Self::Closing => Vector::new(-event.total.scale.clamp(0.01, 100.0).log2(), 0.0),
        }
    }

    fn progress(self, total: Vector) -> f32 {
        match self {
            Self::Travel(forwards, whole) => total.dot(forwards) / whole.0,
            Self::Closing => total.x,
        }
    }

    /// How much further the fingers go, at most, before the picture has caught up: in mm, or in halvings.
    fn longest_catch_up(self) -> f32 {
        match self {
            Self::Travel(..) => 25.0,
            Self::Closing => 0.4,
        }
    }
}

pub struct Following {
    what: Followed,
    is_animated: bool,
    measure: Measure,
    to_pixels: Transform,
    lag: Lag,
    /// The sign of the progress at the start.
    first_way: f32,
    is_one_way: bool,
    /// Backwards and forwards.
    furthest: [f32; 2],
    shown: Motion,
}

impl Following {
    pub fn begin(
        what: Followed,
        trigger: &Trigger,
        event: &Event,
        device: &Device,
        desktop: &DesktopState,
        now: Duration,
    ) -> Self {
        let is_screen = device.kind() == DeviceKind::Touchscreen;
        let measure = measure(what, trigger, event, device, desktop);
        let start = measure.total(event);
        Self {
            what,
            is_animated: desktop.abilities.contains(&what.ability()),
            measure,
            to_pixels: match is_screen {
                true => device.mapping().to_desktop_pixels(),
                false => Transform::scaling(PIXELS_PER_MM_ON_PAD, PIXELS_PER_MM_ON_PAD),
            },
            lag: Lag::new(start, measure.longest_catch_up(), now),
            first_way: measure.progress(start).signum(),
            is_one_way: trigger.kind == Kind::Edge
                || trigger
                    .direction
                    .is_some_and(|way| !matches!(way, GestureDirection::Horizontal | GestureDirection::Vertical)),
            furthest: [0.0; 2],
            shown: Motion::default(),
        }
    }

    /// Otherwise it acts at the lift.
    pub fn is_shown(&self) -> bool {
        self.is_animated || self.what.fallback(true).is_none()
    }

    fn allowed(&self, progress: f32) -> f32 {
        if self.is_one_way && progress * self.first_way < 0.0 { 0.0 } else { progress }
    }

    pub fn follow(&mut self, event: &Event, now: Duration) -> Motion {
        let total = self.measure.total(event);
        let progress = self.measure.progress(total);
        let furthest = &mut self.furthest[usize::from(progress > 0.0)];
        *furthest = furthest.max(progress.abs().min(1.0));
        self.show(total, now)
    }

    /// When the picture moves on although the fingers do not.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.lag.deadline().filter(|_| self.is_shown())
    }

    pub fn catch_up(&mut self, now: Duration) -> Motion {
        self.show(self.lag.total(), now)
    }

    /// Where a window ends up, if the picture still lags as the fingers lift. A slide is completed by the desktop.
    pub fn rest_of_motion(&mut self, now: Duration) -> Option<Motion> {
        self.deadline().filter(|_| self.what.fallback(true).is_none())?;
        self.lag.end();
        Some(self.catch_up(now))
    }

    fn show(&mut self, total: Vector, now: Duration) -> Motion {
        let shown = self.lag.shown(total, now);
        let (shift, scale) = match self.measure {
            Measure::Travel(..) => (self.to_pixels.vector(shown), 1.0),
            Measure::Closing => (Vector::default(), (-shown.x).exp2()),
        };
        self.shown = Motion {
            progress: self.allowed(self.measure.progress(shown)).clamp(-1.0, 1.0),
            shift: [shift.x, shift.y],
            scale,
        };
        self.shown
    }

    /// A slide completes the way that it is shown, so a picture that still lags on the other side must be moved over.
    pub fn turn_towards(&self, is_forwards: bool) -> Option<Motion> {
        let progress = if is_forwards { TELLING_PROGRESS } else { -TELLING_PROGRESS };
        (self.shown.progress / progress < 1.0).then_some(Motion { progress, ..self.shown })
    }

    /// Whether it would go forwards or backwards if the fingers lifted now. `None` is neither.
    pub fn outcome(&self, event: &Event) -> Option<bool> {
        let progress = self.allowed(self.measure.progress(self.measure.total(event)));
        let speed = progress.signum()
            * match self.measure {
                Measure::Travel(forwards, _) => event.velocity.translation.dot(forwards),
                Measure::Closing => -2.0 * event.radius.0 * event.velocity.growth,
            };
        let is_kept = progress != 0.0 && progress.abs() >= KEPT_AT_LIFT * self.furthest[usize::from(progress > 0.0)];
        // Where nothing shows how far it has got, it counts as any swipe does that fires at the lift.
        let is_meant = progress.signum() == self.first_way && (speed >= FLICK.0 || !self.is_animated);
        (is_kept && speed > -FLICK.0 && (progress.abs() >= FAR_ENOUGH || is_meant)).then_some(progress > 0.0)
    }

    pub fn what(&self) -> Followed {
        self.what
    }
}

/// The picture stays under the fingers, so the next workspace and the overview come by going left or up.
fn measure(what: Followed, trigger: &Trigger, event: &Event, device: &Device, desktop: &DesktopState) -> Measure {
    if trigger.kind == Kind::Pinch {
        return Measure::Closing;
    }
    let heading = Direction::of(event.total.translation, Ways::Four);
    let (size, is_sideways) = (device.mapping().size(), matches!(heading, Direction::Left | Direction::Right));
    let forwards = match (what, trigger.kind) {
        (Followed::Overview, Kind::Edge) => heading,
        _ if is_sideways => Direction::Left,
        _ => Direction::Up,
    };
    if device.kind() == DeviceKind::Touchscreen {
        return Measure::Travel(forwards.unit(), Mm(if is_sideways { size.width } else { size.height }));
    }
    let is_reversed = what == Followed::Workspaces && (desktop.reverses_swipes || !device.settings().natural_scroll);
    Measure::Travel(forwards.unit() * if is_reversed { -1.0 } else { 1.0 }, WHOLE_ON_PAD)
}
