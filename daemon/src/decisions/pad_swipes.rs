//! The fingers on the swipe pad. They go after a gesture's progress, slowly enough that libinput does not accelerate them.

use config::Followed;
use engine::Engine;
use mtdev_compat::{Event, code};
use protocol::following::{FollowStep, PadSwipe};
use std::time::Duration;

pub const SIDE_MM: i32 = 300;
pub const UNITS_PER_MM: i32 = 40;
const FINGER_GAP_MM: f32 = 12.0;
const TICK: Duration = Duration::from_millis(8);
const LONGEST_STEP_MM: f32 = 1.0;
/// libinput takes this much travel to tell a swipe from a tap, and passes none of it on.
const LEAD_MM: f32 = 2.0;
const LONGEST_SLIDE_MM: f32 = 100.0;
/// Up to here all the fingers are on the pad.
const FURTHEST_MM: f32 = 110.0;
/// For three fingers and for four.
pub const COUNT_KEYS: [u16; 2] = [code::BTN_TOOL_TRIPLETAP, code::BTN_TOOL_QUADTAP];

/// How far a finger must go in this time for libinput to pass on `wanted_mm`. Below 6 mm/s it passes on only
/// (3 + speed) / 9 of the travel.
fn finger_travel(wanted_mm: f32, time: Duration) -> f32 {
    let seconds = time.as_secs_f32();
    let slow_speed = (2.25 + 9.0 * wanted_mm.abs() / seconds).sqrt() - 1.5;
    (slow_speed * seconds).max(wanted_mm.abs()).copysign(wanted_mm)
}

/// Distances are along the way forwards, from where the fingers landed.
struct Swipe {
    fingers: usize,
    forwards: [f32; 2],
    whole_mm: f32,
    /// Unknown until the gesture has moved, which is when the fingers land.
    lead_mm: Option<f32>,
    progress: f32,
    /// How much of the fingers' travel libinput has counted.
    at_mm: Option<f32>,
    fingers_mm: f32,
    is_ending: bool,
}

impl Swipe {
    fn new(PadSwipe { fingers, whole_mm }: PadSwipe) -> Option<Self> {
        let length = whole_mm[0].hypot(whole_mm[1]);
        (length.is_normal() && (3..=4).contains(&fingers)).then(|| Self {
            fingers: fingers.into(),
            forwards: whole_mm.map(|part| part / length),
            whole_mm: length.min(LONGEST_SLIDE_MM),
            lead_mm: None,
            progress: 0.0,
            at_mm: None,
            fingers_mm: 0.0,
            is_ending: false,
        })
    }

    fn goal_mm(&self) -> Option<f32> {
        Some(self.lead_mm? + self.progress * self.whole_mm)
    }

    fn has_more_to_do(&self) -> bool {
        self.is_ending || self.goal_mm() != self.at_mm
    }

    /// Adds the next frame's events. Returns false once the swipe is over.
    fn step(&mut self, first_id: i32, since_last: Duration, frame: &mut Vec<Event>) -> bool {
        let Some(goal) = self.goal_mm() else { return false };
        let (lands, lifts) = (self.at_mm.is_none(), self.at_mm == Some(goal));
        let before = self.at_mm.unwrap_or_default();
        let after = if lands { 0.0 } else { goal.clamp(before - LONGEST_STEP_MM, before + LONGEST_STEP_MM) };
        let at = (self.fingers_mm + finger_travel(after - before, since_last)).clamp(-FURTHEST_MM, FURTHEST_MM);
        (self.at_mm, self.fingers_mm) = (Some(after), at);
        for slot in 0..self.fingers as i32 {
            let beside = [slot as f32 * FINGER_GAP_MM, 0.0];
            let [x, y] = [0, 1].map(|axis| {
                ((SIDE_MM as f32 / 2.0 + at * self.forwards[axis] + beside[axis]) * UNITS_PER_MM as f32) as i32
            });
            frame.push(Event::abs(code::ABS_MT_SLOT, slot));
            frame.extend(
                (lands || lifts)
                    .then(|| Event::abs(code::ABS_MT_TRACKING_ID, if lands { first_id + slot } else { -1 })),
            );
            frame.extend([Event::abs(code::ABS_MT_POSITION_X, x), Event::abs(code::ABS_MT_POSITION_Y, y)]);
        }
        frame.extend([code::BTN_TOUCH, COUNT_KEYS[self.fingers - 3]].map(|key| Event::key(key, !lifts)));
        frame.push(Event::SYN_REPORT);
        !lifts
    }
}

#[derive(Default)]
pub struct PadSwipes {
    ways: Vec<(Followed, PadSwipe)>,
    /// The one under way, and at most one that waits for that to end.
    swipes: Vec<Swipe>,
    /// Whether the gesture that is being followed is the last of those.
    is_following: bool,
    last_written: Duration,
    first_id: i32,
    frame: Vec<Event>,
}

impl PadSwipes {
    /// Takes the desktop's ways of sliding, if a binding follows any of them.
    pub fn suit(&mut self, engine: &Engine) {
        self.ways.clone_from(&engine.setup().session().desktop.pad_swipes);
        let mut followed = engine.bindings().iter().filter_map(|binding| binding.action.as_ref()?.followed());
        if !followed.any(|what| self.ways.iter().any(|(known, _)| *known == what)) {
            self.ways.clear();
        }
    }

    /// The pad exists only while a binding needs it, and until its last swipe has ended.
    pub fn needs_pad(&self) -> bool {
        !self.ways.is_empty() || !self.swipes.is_empty()
    }

    /// Returns false if the step is not for the pad.
    pub fn take(&mut self, step: &FollowStep) -> bool {
        if let FollowStep::Begin { what, .. } = step {
            let swipe = self.ways.iter().find(|(known, _)| known == what).and_then(|&(_, way)| Swipe::new(way));
            self.is_following = swipe.is_some();
            self.swipes.truncate(1);
            self.swipes.extend(swipe);
        }
        let (true, Some(swipe)) = (self.is_following, self.swipes.last_mut()) else { return false };
        match *step {
            FollowStep::Update(motion) if motion.progress != 0.0 || swipe.lead_mm.is_some() => {
                swipe.lead_mm.get_or_insert(LEAD_MM.copysign(motion.progress));
                swipe.progress = motion.progress;
            }
            // Each desktop has its own rule for where a swipe ends, so the fingers leave no doubt.
            FollowStep::End { completes } => {
                (swipe.progress, swipe.is_ending) = (if completes { swipe.progress.signum() } else { 0.0 }, true);
            }
            _ => {}
        }
        true
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.swipes.first()?.has_more_to_do().then(|| self.last_written + TICK)
    }

    /// The next frame, if it is due.
    pub fn next_frame(&mut self, now: Duration) -> Option<&[Event]> {
        self.deadline().filter(|&due| due <= now)?;
        self.frame.clear();
        let goes_on = self.swipes[0].step(self.first_id, now - self.last_written, &mut self.frame);
        self.last_written = now;
        if !goes_on {
            self.swipes.remove(0);
            self.first_id = (self.first_id + 4) % 0x8000;
        }
        Some(&self.frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_fingers_go_further_by_what_libinput_withholds() {
        let travel = |wanted_mm| finger_travel(wanted_mm, Duration::from_secs(1));
        assert_eq!([0.0, 2.0, -2.0, 6.0, 50.0].map(travel), [0.0, 3.0, -3.0, 6.0, 50.0]);
    }

    /// The first finger's travel along X in each frame, in millimetres, of a slide that ends half way.
    fn travel(completes: bool) -> Vec<f32> {
        let way = (Followed::Workspaces, PadSwipe { fingers: 3, whole_mm: [-20.0, 0.0] });
        let mut swipes = PadSwipes { ways: vec![way], ..PadSwipes::default() };
        let begin =
            FollowStep::Begin { what: Followed::Workspaces, spot: protocol::survey::Spot::Pointer, window: None };
        let half_way = FollowStep::Update(protocol::following::Motion { progress: 0.5, ..Default::default() });
        let mut places = Vec::new();
        for step in [begin, half_way, FollowStep::End { completes }] {
            assert!(swipes.take(&step));
            while let Some(frame) = swipes.deadline().and_then(|due| swipes.next_frame(due)) {
                let x = frame.iter().find(|event| event.code == code::ABS_MT_POSITION_X).unwrap().value;
                places.push(x as f32 / UNITS_PER_MM as f32 - SIDE_MM as f32 / 2.0);
            }
        }
        assert!(swipes.swipes.is_empty());
        places
    }

    #[test]
    fn the_fingers_never_leap_and_leave_no_doubt_where_the_slide_ends() {
        for (completes, end) in [(true, -22.0), (false, -2.0)] {
            let places = travel(completes);
            assert!(places.contains(&-12.0) && places.last() == Some(&end), "{places:?}");
            assert!(places.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= LONGEST_STEP_MM), "{places:?}");
        }
    }
}
