//! The part of a binding that goes on for as long as the fingers move.

use super::Output;
use super::drag::PacedDrag;
use super::follower::Follower;
use super::following::Following;
use super::lag::Lag;
use super::progress::Progress;
use super::running::EffectContext;
use crate::VirtualInput;
use config::{Action, Follow, Trigger};
use libgesture::{Coast, Event, Inertia, Mm, MmPerSecond, Point, Vector};
use protocol::following::FollowStep;
use std::time::Duration;

/// Fingers that lift more slowly than this have put the content where they want it.
pub const SLOWEST_THROW: MmPerSecond = MmPerSecond(50.0);
/// How much further the fingers go, at most, before scrolling has caught up with them.
const SCROLL_CATCH_UP: Mm = Mm(20.0);

pub enum Continuous {
    /// A control's state outlasts its hands, so that is not kept here.
    None,
    Scroll(Scroll),
    PadDrag(PadDrag),
    /// The pointer is put under the fingers.
    ScreenDrag,
    Desktop(Following),
}

pub struct Scroll {
    wheel: Follower,
    lag: Lag,
    glide: Duration,
}

pub struct PadDrag {
    pointer: Follower,
    paced: PacedDrag,
    is_like_pointer: bool,
    has_edge_motion: bool,
}

impl Continuous {
    /// `travel` is what the fingers have done before the gesture was recognised.
    pub fn begin(
        (trigger, action): (&Trigger, &Action),
        input: VirtualInput,
        event: &Event,
        travel: Vector,
        context: &EffectContext,
    ) -> Self {
        let (device, now) = (context.device, context.now);
        match action.follow {
            None | Some(Follow::Control { .. }) => Self::None,
            Some(Follow::Scroll { notch, glide }) => Self::Scroll(Scroll {
                wheel: Follower::wheel_along(notch, trigger.direction, input, device),
                lag: Lag::new(travel, SCROLL_CATCH_UP.0, now),
                glide,
            }),
            Some(Follow::Drag { pixels_per_mm, like_pointer, edge_motion, .. }) if input == VirtualInput::Mouse => {
                let paced = PacedDrag::begin(travel, event, now);
                Self::PadDrag(PadDrag {
                    pointer: Follower::pointer(pixels_per_mm),
                    paced: if like_pointer { paced.after_button() } else { paced },
                    is_like_pointer: like_pointer,
                    has_edge_motion: edge_motion,
                })
            }
            Some(Follow::Drag { .. }) => Self::ScreenDrag,
            Some(Follow::Desktop(what)) => {
                Self::Desktop(Following::begin(what, trigger, event, device, &context.shared.desktop, now))
            }
        }
    }

    pub fn update(&mut self, event: &Event, travel: Vector, context: &mut EffectContext) {
        match self {
            Self::None => {}
            Self::Scroll(scroll) => scroll.show(travel, context),
            Self::PadDrag(drag) => {
                drag.paced.take(travel, context.now);
                if drag.has_edge_motion {
                    drag.paced.watch_edges(event, context.device.mapping().size());
                }
                drag.advance(context);
            }
            Self::ScreenDrag => context.move_to(event.centroid - (event.total.translation - travel)),
            Self::Desktop(following) => {
                let motion = following.follow(event, context.now);
                if following.is_shown() {
                    context.sink.follow(context.now, FollowStep::Update(motion));
                }
            }
        }
    }

    /// When the next step is due of something that is behind the fingers.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        match self {
            Self::None | Self::ScreenDrag => None,
            Self::Scroll(scroll) => scroll.lag.deadline(),
            Self::PadDrag(drag) => drag.paced.deadline(),
            Self::Desktop(following) => following.deadline(),
        }
    }

    pub fn advance(&mut self, context: &mut EffectContext) {
        if self.deadline().is_none_or(|due| due > context.now) {
            return;
        }
        match self {
            Self::None | Self::ScreenDrag => {}
            Self::Scroll(scroll) => scroll.show(scroll.lag.total(), context),
            Self::PadDrag(drag) => drag.advance(context),
            Self::Desktop(following) => {
                context.sink.follow(context.now, FollowStep::Update(following.catch_up(context.now)));
            }
        }
    }

    /// The steps of a drag on a touchpad.
    pub fn paced(&mut self) -> Option<&mut PacedDrag> {
        if let Self::PadDrag(drag) = self { Some(&mut drag.paced) } else { None }
    }

    /// Shows at once what is still behind the fingers. After a cancel, only a drag does.
    pub fn catch_up(&mut self, is_completed: bool, context: &mut EffectContext) {
        match self {
            Self::PadDrag(drag) => {
                let rest = drag.paced.take_rest();
                drag.move_pointer(rest, context);
                context.shared.outputs.push_back(Output::Dragged(context.device.id(), None));
            }
            Self::Scroll(scroll) if is_completed => {
                scroll.lag.end();
                scroll.show(scroll.lag.total(), context);
            }
            Self::Desktop(following) if is_completed => {
                if let Some(motion) = following.rest_of_motion(context.now) {
                    context.sink.follow(context.now, FollowStep::Update(motion));
                }
            }
            Self::None | Self::ScreenDrag | Self::Scroll(_) | Self::Desktop(_) => {}
        }
    }

    /// The coasting, if the fingers have thrown a scroll.
    pub fn into_coasting(self, event: &Event, progress: &Progress, now: Duration) -> Option<(Coast, Follower)> {
        let Self::Scroll(Scroll { wheel, glide, .. }) = self else { return None };
        if glide.is_zero() || event.velocity.speed() < SLOWEST_THROW {
            return None;
        }
        let mut inertia = Inertia::default();
        inertia.glide = glide;
        let from = Point::default() + progress.along_axis(event.total.translation);
        Some((inertia.release(now, from, progress.along_axis(event.velocity.translation)), wheel))
    }
}

impl Scroll {
    fn show(&mut self, travel: Vector, context: &mut EffectContext) {
        self.wheel.follow(self.lag.shown(travel, context.now), context.now, context.sink);
    }
}

impl PadDrag {
    fn advance(&mut self, context: &mut EffectContext) {
        while let Some(step) = self.paced.next_step(context.now) {
            self.move_pointer(step, context);
        }
    }

    fn move_pointer(&mut self, step: Vector, context: &mut EffectContext) {
        if self.is_like_pointer && context.device.has_twin() {
            context.shared.outputs.push_back(Output::Dragged(context.device.id(), Some(step)));
        } else {
            self.pointer.step(step, context.now, context.sink);
        }
    }
}
