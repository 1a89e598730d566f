//! Makes a mouse's clicks, scrolling and selections of fingers.

use super::Finger;
use crate::bindings::{Follower, SLOWEST_THROW};
use crate::map::Mapping;
use crate::{Injection, NOTCH, Sink, VirtualInput};
use config::keys::KeyCode;
use libgesture::{Coast, Direction, Inertia, Mm, Point, Thresholds, Vector, Ways};
use std::time::Duration;

/// About three lines of text, which is what most applications scroll for a notch.
const TRAVEL_OF_A_NOTCH: Mm = Mm(10.0);
const SCALE_OF_A_NOTCH: f32 = 1.15;
/// A second tap this near the first is meant for the same place.
const SAME_PLACE: Mm = Mm(8.0);
/// Toolkits allow a double click 400 ms.
const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// The speed at the lift is that of about so long before it.
const RECENT: Duration = Duration::from_millis(50);

/// The fingers' middle, and their distance from it.
#[derive(Clone, Copy)]
struct Pose {
    middle: Point,
    radius: Mm,
}

impl Pose {
    fn of(fingers: &[Finger]) -> Option<Self> {
        let (&(_, first), &(_, last)) = fingers.first().zip(fingers.last())?;
        let half = (last - first) * 0.5;
        Some(Self { middle: first + half, radius: half.length() })
    }
}

struct Scroll {
    wheel: Follower,
    axis: Vector,
    travel: Vector,
    velocity: Vector,
}

enum State {
    Idle,
    /// The fingers have not moved yet. Once one has lifted, the others only have to follow.
    Pressing {
        start: Pose,
        since: Duration,
        most_fingers: usize,
    },
    Scrolling(Scroll),
    Selecting,
    /// The radius is that of the last notch.
    Zooming(Mm),
    /// Nothing more happens until all have lifted.
    Over,
}

pub struct Mouse {
    pub thresholds: Thresholds,
    state: State,
    /// The frame before: its time, its number of fingers and their pose.
    last: Option<(Duration, usize, Pose)>,
    last_click: Option<(Duration, Point)>,
    coasting: Option<(Coast, Follower)>,
}

/// Where the mouse's events go.
struct Pointer<'a> {
    now: Duration,
    sink: &'a mut dyn Sink,
}

impl Pointer<'_> {
    fn send(&mut self, injection: Injection) {
        self.sink.inject(self.now, VirtualInput::Absolute, injection);
    }

    fn move_to(&mut self, at: Point, mapping: &Mapping) {
        self.send(Injection::MoveTo(mapping.on_desktop(at)));
    }

    fn click(&mut self, button: KeyCode) {
        self.send(Injection::Key(button, true));
        self.send(Injection::Key(button, false));
    }
}

impl Mouse {
    pub fn new(thresholds: Thresholds) -> Self {
        Self { thresholds, state: State::Idle, last: None, last_click: None, coasting: None }
    }

    pub fn update(&mut self, now: Duration, fingers: &[Finger], mapping: &Mapping, sink: &mut dyn Sink) {
        let mut pointer = Pointer { now, sink };
        let (count, pose) = (fingers.len(), Pose::of(fingers));
        let last = std::mem::replace(&mut self.last, pose.map(|pose| (now, count, pose)));
        match (pose, last) {
            (None, None) => {}
            (None, Some((time, ..))) => self.lift(now.saturating_sub(time), mapping, &mut pointer),
            (Some(start), None) => {
                // A finger that stops the coasting does not click.
                let was_fast =
                    self.coasting.take().is_some_and(|(coast, _)| coast.velocity().length().0 >= SLOWEST_THROW.0);
                self.state = match count {
                    1 if was_fast => scrolling(Vector::default()),
                    1 | 2 => State::Pressing { start, since: now, most_fingers: count },
                    _ => State::Over,
                };
            }
            (Some(pose), Some((time, before, last))) if before == count => {
                self.travel((last, pose, count), now.saturating_sub(time), mapping, &mut pointer);
            }
            (Some(pose), Some(_)) => self.recount(pose, count, &mut pointer),
        }
    }

    fn recount(&mut self, pose: Pose, count: usize, pointer: &mut Pointer) {
        match &mut self.state {
            State::Pressing { start, since, most_fingers } if count == 2 => {
                (*start, *since, *most_fingers) = (pose, pointer.now, count);
            }
            State::Pressing { .. } | State::Scrolling(_) if count <= 2 => {}
            _ => self.cancel(pointer.now, pointer.sink),
        }
    }

    fn travel(
        &mut self,
        (last, pose, count): (Pose, Pose, usize),
        elapsed: Duration,
        mapping: &Mapping,
        pointer: &mut Pointer,
    ) {
        match &mut self.state {
            &mut State::Pressing { start, since, most_fingers } if count == most_fingers => {
                let (moved, spread) = (pose.middle - start.middle, (pose.radius.0 - start.radius.0).abs());
                if moved.length().0.max(spread) <= self.thresholds.slop.0 {
                    return;
                }
                pointer.move_to(start.middle, mapping);
                // With one finger still, the middle moves just as far as the radius grows.
                self.state = if spread > moved.length().0 * 0.7 {
                    pointer.send(Injection::Key(KeyCode::KEY_LEFTCTRL, true));
                    State::Zooming(start.radius)
                } else if count == 1 && pointer.now.saturating_sub(since) >= self.thresholds.hold {
                    pointer.send(Injection::Key(KeyCode::BTN_LEFT, true));
                    pointer.move_to(pose.middle, mapping);
                    State::Selecting
                } else {
                    scrolling(Direction::of(moved, Ways::Four).unit())
                };
            }
            State::Scrolling(scroll) => scroll.step(pose.middle - last.middle, elapsed, pointer),
            State::Selecting if pose.middle != last.middle => pointer.move_to(pose.middle, mapping),
            State::Zooming(radius) => {
                let notches = (pose.radius.0.max(1.0) / radius.0.max(1.0)).log(SCALE_OF_A_NOTCH).trunc() as i32;
                if notches != 0 {
                    radius.0 = radius.0.max(1.0) * SCALE_OF_A_NOTCH.powi(notches);
                    pointer.send(Injection::Wheel([0, notches * NOTCH]));
                }
            }
            State::Idle | State::Pressing { .. } | State::Selecting | State::Over => {}
        }
    }

    fn lift(&mut self, pause: Duration, mapping: &Mapping, pointer: &mut Pointer) {
        let now = pointer.now;
        match self.state {
            State::Pressing { start, since, most_fingers: 1 } if now.saturating_sub(since) < self.thresholds.hold => {
                let is_first = |&(time, at): &(Duration, Point)| {
                    since.saturating_sub(time) <= DOUBLE_CLICK && (at - start.middle).length() <= SAME_PLACE
                };
                let first = self.last_click.filter(is_first).map(|(_, at)| at);
                // Even a move by nothing would end the double click for some toolkits.
                if first.is_none() {
                    pointer.move_to(start.middle, mapping);
                }
                pointer.click(KeyCode::BTN_LEFT);
                self.last_click = Some((now, first.unwrap_or(start.middle)));
            }
            State::Pressing { start, .. } => {
                pointer.move_to(start.middle, mapping);
                pointer.click(KeyCode::BTN_RIGHT);
                self.last_click = None;
            }
            State::Scrolling(Scroll { wheel, travel, velocity, .. }) => {
                let is_thrown = pause <= RECENT && velocity.length().0 >= SLOWEST_THROW.0;
                self.coasting =
                    is_thrown.then(|| (Inertia::default().release(now, Point::default() + travel, velocity), wheel));
                self.last_click = None;
            }
            _ => self.cancel(now, pointer.sink),
        }
        self.state = State::Idle;
    }

    /// Releases what is held. The fingers that are down do nothing more.
    pub fn cancel(&mut self, now: Duration, sink: &mut dyn Sink) {
        let before = std::mem::replace(&mut self.state, State::Over);
        let held = match before {
            State::Selecting => Some(KeyCode::BTN_LEFT),
            State::Zooming(_) => Some(KeyCode::KEY_LEFTCTRL),
            _ => None,
        };
        held.into_iter().for_each(|key| Pointer { now, sink }.send(Injection::Key(key, false)));
        self.last_click = None;
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.coasting.as_ref()?.0.deadline()
    }

    pub fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        if self.deadline().is_some_and(|due| due <= now)
            && let Some((coast, wheel)) = &mut self.coasting
        {
            coast.advance(now);
            wheel.follow(coast.position() - Point::default(), now, sink);
        }
    }
}

/// Without an axis, it takes that of the first motion.
fn scrolling(axis: Vector) -> State {
    let still = Vector::default();
    State::Scrolling(Scroll { wheel: Follower::wheel(TRAVEL_OF_A_NOTCH), axis, travel: still, velocity: still })
}

impl Scroll {
    fn step(&mut self, motion: Vector, elapsed: Duration, pointer: &mut Pointer) {
        if self.axis == Vector::default() && motion != Vector::default() {
            self.axis = Direction::of(motion, Ways::Four).unit();
        }
        let step = self.axis * motion.dot(self.axis);
        self.travel += step;
        let window = elapsed.max(RECENT).as_secs_f32();
        self.velocity = self.velocity * (1.0 - elapsed.as_secs_f32() / window) + step * window.recip();
        self.wheel.follow(self.travel, pointer.now, pointer.sink);
    }
}
