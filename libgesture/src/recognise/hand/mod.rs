//! One hand from landing to lift: counts its fingers and measures their motion.
//!
//! Fingers never land or lift together. A *reading* is the hand taken as so many fingers: each further finger
//! starts a new one, and a lift changes it only if the other fingers stay. `reading` holds the gestures' rules.

mod borders;
mod context;
mod count;
mod reading;
mod timers;
mod tip_tap;

pub(super) use context::{Context, FirstTap};

use super::fingers::Finger;
use super::geometry::{Pose, Step, bounds};
use super::gestures::Gestures;
use super::trace::Trace;
use super::travel::Travel;
use crate::{HandId, Kinds, Outlook, Phase, Point, Reason, Rect, Report, Side, Velocity};
use count::Rise;
use std::time::Duration;
use timers::{Timer, Timers};
use tip_tap::TipTap;

/// How far from where it vanished a dropped finger may reappear, besides what its speed explains.
const RETURN_MM: f32 = 8.0;

/// What goes with a hand's fingers in one frame.
#[derive(Clone, Copy)]
pub(super) struct Company {
    /// Further fingers that have no position.
    pub unplaced: u8,
    /// One of its contacts has just turned out to be no finger.
    pub lost_one: bool,
    /// A further contact will join it unless that is a ghost.
    pub one_on_trial: bool,
}

#[derive(Debug)]
pub(super) struct Hand {
    outlook: Outlook,
    reported: Outlook,
    gestures: Gestures,
    travel: Travel,
    timers: Timers,
    /// The fingers' arrangement when their number last changed.
    pose: Pose,
    down: u8,
    unplaced: u8,
    one_on_trial: bool,
    rise: Option<Rise>,
    began: Duration,
    last_frame: Duration,
    /// The velocity when the first finger lifted, while some are missing.
    release: Option<Velocity>,
    first_tap: Option<FirstTap>,
    tip_tap: Option<TipTap>,
    has_tip_tapped: bool,
    edge: Option<Side>,
    trace: Trace,
}

impl Hand {
    pub fn new(first_tap: Option<FirstTap>, resting: bool, context: &mut Context) -> Self {
        let outlook = Outlook {
            time: context.now,
            hand: context.next_hand(),
            surface: context.surface.id,
            fingers: 0,
            counted: false,
            origin: Point::default(),
            possible: Kinds::USUAL,
            meaning: None,
            follows: first_tap.as_ref().map(|tap| tap.outlook.hand),
            resting,
            borders: [false; 4],
            near_borders: [false; 4],
        };
        let mut timers = Timers::default();
        timers.set(Timer::Counted, Some(context.after(context.thresholds.landing)));
        timers.set(Timer::TapOver, Some(context.after(context.thresholds.tap)));
        Self {
            outlook,
            reported: outlook,
            gestures: Gestures::new(),
            travel: Travel::new(),
            timers,
            pose: Pose::default(),
            down: 0,
            unplaced: 0,
            one_on_trial: false,
            rise: None,
            began: context.now,
            last_frame: context.now,
            release: None,
            first_tap,
            tip_tap: None,
            has_tip_tapped: false,
            edge: None,
            trace: std::mem::take(&mut context.spare_trace),
        }
    }

    pub fn id(&self) -> HandId {
        self.outlook.hand
    }

    pub fn is_over(&self) -> bool {
        self.outlook.is_over()
    }

    pub fn is_down(&self) -> bool {
        self.down > 0
    }

    pub fn is_landing(&self) -> bool {
        !self.outlook.counted
    }

    #[inline]
    pub fn is_resting(&self) -> bool {
        self.outlook.resting
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.timers.earliest()
    }

    /// For a hand with no finger down: how far a new contact is from it, if that could be its finger again.
    pub fn distance_if_returning(&self, position: Point, context: &Context) -> Option<f32> {
        let Rect { min, max } = self.travel.bounds;
        let distance =
            (position - Point::new(position.x.max(min.x).min(max.x), position.y.max(min.y).min(max.y))).length().0;
        let explained = self.travel.velocity.speed().0 * 2.0 * context.thresholds.dropout.as_secs_f32();
        // Fingers that the device renumbers all at once were never away.
        let span = if self.down > 0 { context.thresholds.hand_span.0 } else { RETURN_MM + explained };
        (distance <= span).then_some(distance)
    }

    #[inline]
    pub fn follow<'a>(
        &mut self,
        fingers: impl Iterator<Item = &'a Finger> + Clone,
        Company { unplaced, lost_one, one_on_trial }: Company,
        context: &mut Context,
        out: &mut Vec<Report>,
    ) {
        self.one_on_trial = one_on_trial;
        let positions = fingers.clone().map(|finger| finger.track.position);
        let (placed, any_moved) = fingers.clone().fold((0u8, false), |(count, moved), Finger { track, .. }| {
            (count.saturating_add(1), moved || track.previous != Some(track.position))
        });
        let down = placed.saturating_add(unplaced);
        let recounted = down != self.down;
        let seconds = context.now.saturating_sub(self.last_frame).as_secs_f32();
        if !recounted && !any_moved && !lost_one {
            return;
        }
        self.last_frame = context.now;
        if down < self.outlook.fingers && self.release.is_none() {
            self.travel.pause(seconds);
            self.release = Some(self.travel.velocity);
        }

        // Where contacts only stand for the fingers, they leap whenever the number of fingers changes.
        let stand_ins = context.surface.bounding_box_only || unplaced > 0 || self.unplaced > 0;
        let step = if recounted && stand_ins { None } else { measure(fingers.clone(), context) };
        if let Some(step) = step {
            self.travel.add(step, step.fingers.saturating_add(unplaced) >= self.outlook.fingers, seconds);
        }
        (self.down, self.unplaced) = (down, unplaced);
        if (recounted || self.suspects_a_ghost()) && placed > 0 {
            self.pose = Pose::of(positions.clone());
        }

        if lost_one && placed == 0 {
            return self.cancel(context, out);
        }
        let more = down > self.outlook.fingers && placed > 0;
        if self.outlook.near_borders != [false; 4] {
            self.note_first_steps(fingers.clone(), context, out);
        }
        if lost_one {
            self.rise = None;
        } else if more {
            self.note_rise(context);
        } else if recounted {
            self.note_fall_or_return(context);
        }
        if more || lost_one {
            self.end_reading(lost_one, context, out);
            self.note_borders(fingers.clone(), context);
        }
        let moved = step.unwrap_or(Step::NONE).motion.translation;
        let carried = Rect { min: self.travel.bounds.min + moved, max: self.travel.bounds.max + moved };
        self.travel.bounds = bounds(positions).filter(|_| down >= self.outlook.fingers || lost_one).unwrap_or(carried);
        if recounted {
            self.watch_lifts(fingers.clone(), lost_one, context);
        }
        if recounted && !more {
            self.follow_tip_tap(fingers.clone(), context, out);
        }
        if more || lost_one {
            self.look_for_tip_tap(fingers.clone(), context);
            self.begin_reading(fingers.clone().any(|finger| finger.track.reason == Reason::JoinedIn), context, out);
        } else if down > 0 {
            self.progress(context, out);
        }
    }

    fn watch_lifts<'a>(&mut self, remaining: impl Iterator<Item = &'a Finger>, lost_one: bool, context: &Context) {
        self.timers.set(Timer::Gone, (self.down == 0).then(|| context.after(context.thresholds.dropout)));
        if self.down >= self.outlook.fingers || lost_one {
            self.release = None;
            self.timers.set(Timer::Fewer, None);
        } else if self.timers.get(Timer::Fewer).is_none() {
            // A tap keeps its full count however raggedly it lifts.
            let ragged = Some(context.after(context.thresholds.landing)).max(self.timers.get(Timer::TapOver));
            self.timers.set(Timer::Fewer, self.typing_ends(remaining, context).or(ragged));
        }
    }

    pub fn wake(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        while !self.is_over()
            && let Some(timer) = self.timers.take_due(context.now)
        {
            match timer {
                Timer::Gone => self.lifted(context, out),
                Timer::Arrived => {
                    self.settle_borders(context, out);
                    self.announce(context, out);
                }
                Timer::Counted => self.counted(context, out),
                Timer::TapOver => self.tap_over(context, out),
                Timer::Held => self.held(context, out),
                Timer::TipTapped => self.decide_tip_tap(context, out),
                Timer::Fewer => self.continue_with_fewer(context, out),
            }
        }
    }

    pub fn cancel(&mut self, context: &mut Context, out: &mut Vec<Report>) {
        self.gestures.report(Kinds::ALL, Phase::Cancel, &self.state(context), out);
        self.rule_out(Kinds::ALL, context, out);
        context.spare_trace = std::mem::take(&mut self.trace);
        self.announce(context, out);
    }
}

#[inline]
fn measure<'a>(fingers: impl Iterator<Item = &'a Finger> + Clone, context: &Context) -> Option<Step> {
    let mut step = Step::between(fingers.filter_map(Finger::movement))?;
    if context.surface.bounding_box_only {
        step.motion.rotation.0 = 0.0;
    }
    Some(step)
}
