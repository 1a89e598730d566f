//! A virtual touchpad, for desktops that slide their workspaces for a swipe on one and for nothing else.
//!
//! Its fingers go after the gesture's progress, slowly enough that libinput does not accelerate them. If the daemon
//! dies, the device goes, and the desktop ends the swipe by itself.

use super::throttle::Throttle;
use crate::devices::{self, VirtualDevice};
use config::following::{FollowStep, Followed, PadSwipe};
use device_description::Description;
use engine::Engine;
use evdev::BusType;
use mtdev_compat::{Axis, Capabilities, Event, code};
use std::time::Duration;

const SIDE_MM: i32 = 300;
const UNITS_PER_MM: i32 = 40;
const FINGER_GAP_MM: f32 = 12.0;
const TICK: Duration = Duration::from_millis(8);
const LONGEST_STEP_MM: f32 = 1.0;
/// libinput takes this much travel to tell a swipe from a tap, and passes none of it on.
const LEAD_MM: f32 = 2.0;
const LONGEST_SLIDE_MM: f32 = 100.0;
/// Up to here all the fingers are on the pad.
const FURTHEST_MM: f32 = 110.0;
/// For three fingers and for four.
const COUNT_KEYS: [u16; 2] = [code::BTN_TOOL_TRIPLETAP, code::BTN_TOOL_QUADTAP];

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
pub struct SwipePad {
    device: Option<VirtualDevice>,
    ways: Vec<(Followed, PadSwipe)>,
    /// The one under way, and at most one that waits for that to end.
    swipes: Vec<Swipe>,
    /// Whether the gesture that is being followed is the last of those.
    is_following: bool,
    last_written: Duration,
    first_id: i32,
    frame: Vec<Event>,
    complaints: Throttle,
}

impl SwipePad {
    /// The device exists only while a binding needs it, and until its last swipe has ended.
    pub fn provide(&mut self, engine: &Engine) -> anyhow::Result<()> {
        self.ways.clone_from(&engine.setup().session().desktop.pad_swipes);
        let mut followed = engine.bindings().iter().filter_map(|binding| binding.action.as_ref()?.followed());
        if !followed.any(|what| self.ways.iter().any(|(known, _)| *known == what)) {
            self.ways.clear();
            self.drop_unwanted_device();
        } else if self.device.is_none() {
            self.device = Some(VirtualDevice::create(&description(), "swipes")?);
        }
        Ok(())
    }

    fn drop_unwanted_device(&mut self) {
        if self.ways.is_empty() && self.swipes.is_empty() {
            self.device = None;
        }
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
        self.advance();
        true
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.swipes.first()?.has_more_to_do().then(|| self.last_written + TICK)
    }

    /// This goes by the real time, because the engine's runs fast while old frames are caught up with, and libinput
    /// discards steps that come too soon as jumps.
    pub fn advance(&mut self) {
        let Some(now) = self.deadline().and_then(|due| Some(devices::now()).filter(|now| due <= *now)) else { return };
        let since_last = now - self.last_written;
        self.frame.clear();
        let goes_on = self.swipes[0].step(self.first_id, since_last, &mut self.frame);
        if let Some(Err(error)) = self.device.as_mut().map(|device| device.send(Duration::ZERO, &self.frame)) {
            self.complaints.warn(format_args!("cannot write to uinput: {error}"));
        }
        self.last_written = devices::now();
        if !goes_on {
            self.swipes.remove(0);
            self.first_id = (self.first_id + 4) % 0x8000;
            self.drop_unwanted_device();
        }
    }
}

fn description() -> Description {
    let mut capabilities = Capabilities::default();
    for axis in [code::ABS_X, code::ABS_Y, code::ABS_MT_POSITION_X, code::ABS_MT_POSITION_Y] {
        capabilities.set_axis(axis, Axis::new(0, SIDE_MM * UNITS_PER_MM, UNITS_PER_MM));
    }
    capabilities.set_axis(code::ABS_MT_SLOT, Axis::new(0, 4, 0));
    capabilities.set_axis(code::ABS_MT_TRACKING_ID, Axis::new(0, 0xffff, 0));
    let keys = [code::BTN_LEFT, code::BTN_TOUCH, code::BTN_TOOL_FINGER, code::BTN_TOOL_DOUBLETAP];
    keys.into_iter().chain(COUNT_KEYS).for_each(|key| capabilities.set_code(code::EV_KEY, key));
    [code::INPUT_PROP_POINTER, code::INPUT_PROP_BUTTONPAD]
        .into_iter()
        .for_each(|property| capabilities.set_property(property));
    Description { name: "gestured swipes".into(), ids: [BusType::BUS_VIRTUAL.0, 0, 0, 1], capabilities }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_fingers_go_further_by_what_libinput_withholds() {
        let travel = |wanted_mm| finger_travel(wanted_mm, Duration::from_secs(1));
        assert_eq!([0.0, 2.0, -2.0, 6.0, 50.0].map(travel), [0.0, 3.0, -3.0, 6.0, 50.0]);
    }
}
