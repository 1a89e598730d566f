//! Carries out one binding, from recognition to the end of its gesture, and of any coasting after that.

use super::HandFacts;
use super::dial::Dial;
use super::drag::PacedDrag;
use super::follower::Follower;
use super::following::Following;
use super::injector::{Injector, Presser};
use super::lag::Lag;
use super::modes::NamedModes;
use super::progress::Progress;
use super::slider;
use crate::{Device, Fired, Injection, Sink, VirtualInput};
use config::{Action, Binding, Effect, Follow, GestureDirection, Job, Stride, When, WhichWindow};
use libgesture::{
    Coast, Control, Direction, Event, Feed, Inertia, Kind, Mm, MmPerSecond, Phase, Point, Side, SurfaceId, Vector,
};
use mtdev_compat::DeviceKind;
use protocol::desktop::DesktopState;
use protocol::following::FollowStep;
use protocol::survey::{SeenWindow, Survey};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// A gesture that ends with less than this share of its furthest progress was taken back.
pub const KEPT_AT_LIFT: f32 = 0.5;
/// Firings for one frame, however far the fingers leapt.
const MOST_REPEATS: usize = 32;
/// Fingers that lift more slowly than this have put the content where they want it.
pub const SLOWEST_THROW: MmPerSecond = MmPerSecond(50.0);
/// How much further the fingers go, at most, before scrolling has caught up with them.
const SCROLL_CATCH_UP: Mm = Mm(20.0);

/// What running bindings share.
#[derive(Default)]
pub struct Shared {
    pub injector: Injector,
    pub modes: NamedModes,
    pub desktop: Rc<DesktopState>,
    /// The desktop follows one gesture at a time.
    is_following: bool,
    /// Each with its total at the last repeat.
    controls: BTreeMap<Arc<str>, (Control, f32)>,
    /// For the desktop: steps of the finger that stands in for a drag, or `None` for its lift.
    pub stand_in_steps: Vec<(SurfaceId, Option<Vector>)>,
}

/// Where a running binding's effects go.
pub struct EffectContext<'a> {
    pub shared: &'a mut Shared,
    pub device: &'a Device,
    pub sink: &'a mut dyn Sink,
    pub now: Duration,
}

impl EffectContext<'_> {
    fn move_to(&mut self, at: Point) {
        self.sink.inject(self.now, VirtualInput::Absolute, Injection::MoveTo(self.device.mapping().on_desktop(at)));
    }
}

pub struct Running {
    binding: Arc<Binding>,
    presser: Presser,
    /// In the direction that counts as forwards.
    progress: Progress,
    /// The progress at the last repeat.
    anchor: f32,
    furthest: f32,
    follower: Option<Follower>,
    scroll_lag: Option<Lag>,
    /// Of a circle, whose turning counts as the gesture's rotation.
    dial: Option<Dial>,
    /// Of a slider.
    border: Option<Side>,
    /// Of a drag on a touchpad.
    paced: Option<PacedDrag>,
    surface: SurfaceId,
    survey: Option<Rc<Survey>>,
    following: Option<Following>,
    /// Of a binding with a preview.
    would_fire: Option<bool>,
}

impl Running {
    pub fn begin(
        binding: Arc<Binding>,
        facts: &HandFacts,
        event: &Event,
        survey: Option<&Rc<Survey>>,
        context: &mut EffectContext,
    ) -> Option<Self> {
        let action = binding.action.as_ref()?;
        let device = context.device;
        let following = action
            .followed()
            .map(|what| Following::begin(what, &binding.trigger, event, device, &context.shared.desktop, context.now));
        let is_shown = following.as_ref().is_some_and(Following::is_shown);
        if is_shown && std::mem::replace(&mut context.shared.is_following, true) {
            return None;
        }
        let virtual_input = match (action.uses_pointer(), device.kind()) {
            (false, _) => VirtualInput::Keyboard,
            (true, DeviceKind::Touchscreen) => VirtualInput::Absolute,
            (true, _) => VirtualInput::Mouse,
        };
        let follower = action
            .follow
            .as_ref()
            .and_then(|follow| Follower::new(follow, binding.trigger.direction, virtual_input, device));
        let held_by_user = binding.trigger.conditions.modifiers.unwrap_or_default();
        let presser =
            Presser { hand: Some(event.hand), input: virtual_input, for_user: binding.from_user, held_by_user };
        let progress = Progress::begin(feed(&binding, action, facts, event), action.tracking, event);
        let is_paced = virtual_input == VirtualInput::Mouse && matches!(action.follow, Some(Follow::Drag { .. }));
        let paced =
            is_paced.then(|| PacedDrag::begin(progress.along_axis(event.total.translation), event, context.now));
        let is_like_pointer = matches!(action.follow, Some(Follow::Drag { like_pointer: true, .. }));
        let scroll_lag = matches!(action.follow, Some(Follow::Scroll { .. }))
            .then(|| Lag::new(progress.along_axis(event.total.translation), SCROLL_CATCH_UP.0, context.now));
        let mut running = Self {
            scroll_lag,
            dial: (binding.trigger.kind == Kind::Circle).then(|| facts.dial.zeroed()),
            border: slider::border_of(&binding, event.total.translation),
            paced: if is_like_pointer { paced.map(PacedDrag::after_button) } else { paced },
            surface: event.surface,
            progress,
            binding: binding.clone(),
            presser,
            anchor: 0.0,
            furthest: if binding.goes_by_whole_travel() { facts.furthest.0 } else { 0.0 },
            follower,
            survey: survey.cloned(),
            following,
            would_fire: None,
        };
        if action.follow.is_some() && (is_shown || running.following.is_none())
            || action.held.is_some() && action.effect.is_none()
            || action.blocks
        {
            context
                .sink
                .fired(context.now, Fired { binding: &binding, effect: None, event, device, window: running.window() });
        }
        if let (true, Some(what)) = (is_shown, action.followed()) {
            let (spot, window) = (device.spot(event.origin()), running.window().map(|window| window.id.clone()));
            context.sink.follow(context.now, FollowStep::Begin { what, spot, window });
        }
        if virtual_input == VirtualInput::Absolute {
            context.move_to(if action.follow.is_some() { event.origin() } else { event.centroid });
        }
        if let Some(chord) = &action.held {
            context.shared.injector.hold_chord(chord, presser, context.now, context.sink);
        }
        if let Some(Follow::Drag { button, .. }) = action.follow {
            context.shared.injector.hold(button.code, presser, context.now, context.sink);
        }
        if action.when == When::Recognised || action.tracking.steps_towards.is_some() {
            running.fire(action, &action.effect, event, context);
        }
        running.update(event, context);
        Some(running)
    }

    pub fn binding(&self) -> &Arc<Binding> {
        &self.binding
    }

    /// The pointer stays where it has got to.
    pub fn stop_pointer(&mut self) {
        self.paced = None;
    }

    /// Whether it has fired, and has nothing to hold, repeat or follow.
    pub fn is_spent(&self) -> bool {
        let is_single =
            |action: &Action| action.when == When::Recognised && action.held.is_none() && action.follow.is_none();
        self.binding.action.as_ref().is_some_and(is_single)
    }

    #[inline]
    pub fn has_left_its_border(&self, event: &Event, device: &Device) -> bool {
        self.border.is_some_and(|side| slider::has_left(side, event, device))
    }

    /// The one under the fingers, if the binding means that.
    fn window(&self) -> Option<&SeenWindow> {
        match self.binding.trigger.conditions.window {
            WhichWindow::Focused => None,
            WhichWindow::UnderFingers => self.survey.as_ref()?.under_fingers.as_ref(),
        }
    }

    /// Goes on with other fingers, whose travel counts from nothing.
    pub fn resume(&mut self, event: &Event, context: &mut EffectContext) {
        self.paced.iter_mut().for_each(PacedDrag::restart);
        self.progress.restart();
        self.anchor = 0.0;
        self.update(event, context);
    }

    fn fire(&self, action: &Action, effect: &Option<Effect>, event: &Event, context: &mut EffectContext) {
        if effect.is_some() || action.mode_change.is_some() {
            context.sink.fired(
                context.now,
                Fired {
                    binding: &self.binding,
                    effect: effect.as_ref(),
                    event,
                    device: context.device,
                    window: self.window(),
                },
            );
        }
        if let Some(effect) = effect {
            context.shared.injector.perform(effect, self.presser, context.now, context.sink);
        }
        if let Some(change) = &action.mode_change {
            context.shared.modes.change(change, self.binding.trigger.mode.as_ref(), context.now);
        }
    }

    pub fn update(&mut self, event: &Event, context: &mut EffectContext) {
        let binding = self.binding.clone();
        let Some(action) = &binding.action else { return };
        let dialled = self.dial.as_mut().map(|dial| {
            let mut dialled = *event;
            dial.follow(event.total.translation);
            dialled.total.rotation = dial.turned();
            dialled
        });
        let event = dialled.as_ref().unwrap_or(event);
        if binding.trigger.mode.is_some() || action.mode_change.is_some() {
            context.shared.modes.keep_alive(context.now);
        }
        match action.when {
            When::Recognised | When::Every(Stride::Value(_)) => {}
            When::Lift => self.furthest = self.furthest.max(self.progress.feed().value(event)),
            When::Every(stride) => {
                let steps = strides(stride, self.progress.follow(event), &mut self.anchor);
                self.repeat(action, steps, event, context);
            }
        }
        if let Some(following) = &mut self.following {
            let motion = following.follow(event, context.now);
            match following.is_shown() {
                true => context.sink.follow(context.now, FollowStep::Update(motion)),
                false => self.would_fire = Some(following.outcome(event).is_some()),
            }
        } else if action.preview {
            self.would_fire = Some(self.is_kept(event, context.device));
        }
        let travel = self.progress.along_axis(event.total.translation);
        if let Some(paced) = &mut self.paced {
            paced.take(travel, context.now);
            if let Some(Follow::Drag { edge_motion: true, .. }) = action.follow {
                paced.watch_edges(event, context.device.mapping().size());
            }
            return self.advance(context);
        }
        match (&mut self.follower, &action.follow) {
            (Some(follower), _) => {
                let shown = self.scroll_lag.as_mut().map_or(travel, |lag| lag.shown(travel, context.now));
                follower.follow(shown, context.now, context.sink);
            }
            (None, Some(Follow::Drag { .. })) => context.move_to(event.centroid - (event.total.translation - travel)),
            (None, Some(Follow::Control { name, .. })) => {
                let (control, anchor) = context.shared.controls.entry(name.clone()).or_default();
                let step = control.push(self.progress.feed(), event);
                if step.phase == Phase::Start {
                    *anchor = 0.0;
                }
                context.sink.control(context.now, name, step);
                if let When::Every(stride) = action.when {
                    let steps = strides(stride, step.total, anchor);
                    self.repeat(action, steps, event, context);
                }
            }
            (None, _) => {}
        }
    }

    pub fn surface(&self) -> SurfaceId {
        self.surface
    }

    /// When the next step is due of something that is behind the fingers.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let scroll = || self.scroll_lag.as_ref()?.deadline();
        self.next_pointer_step().or_else(scroll).or_else(|| self.following.as_ref()?.deadline())
    }

    #[inline]
    pub fn next_pointer_step(&self) -> Option<Duration> {
        self.paced.as_ref()?.deadline()
    }

    fn scroll_on(&mut self, context: &mut EffectContext) {
        if let (Some(lag), Some(follower)) = (&mut self.scroll_lag, &mut self.follower) {
            follower.follow(lag.shown(lag.total(), context.now), context.now, context.sink);
        }
    }

    pub fn advance(&mut self, context: &mut EffectContext) {
        if self.deadline().is_none_or(|due| due > context.now) {
            return;
        }
        self.scroll_on(context);
        if let Some(following) = &mut self.following {
            context.sink.follow(context.now, FollowStep::Update(following.catch_up(context.now)));
        }
        while let Some(step) = self.paced.as_mut().and_then(|paced| paced.next_step(context.now)) {
            self.move_pointer(step, context);
        }
    }

    /// The fingers have lifted, or been taken for something else.
    pub fn let_go(&mut self) {
        self.paced.iter_mut().for_each(PacedDrag::leave_edges);
    }

    fn move_pointer(&mut self, step: Vector, context: &mut EffectContext) {
        let follow = self.binding.action.as_ref().and_then(|action| action.follow.as_ref());
        if matches!(follow, Some(Follow::Drag { like_pointer: true, .. })) && context.device.has_twin() {
            context.shared.stand_in_steps.push((self.surface, Some(step)));
        } else if let Some(follower) = &mut self.follower {
            follower.step(step, context.now, context.sink);
        }
    }

    fn repeat(&self, action: &Action, steps: f32, event: &Event, context: &mut EffectContext) {
        for _ in 0..MOST_REPEATS.min(steps.abs() as usize) {
            self.fire(action, if steps > 0.0 { &action.effect } else { &action.opposite }, event, context);
        }
    }

    pub fn would_fire(&self) -> Option<bool> {
        self.would_fire
    }

    /// Whether the fingers have not taken the gesture back.
    fn is_kept(&self, event: &Event, device: &Device) -> bool {
        match self.binding.trigger.kind {
            Kind::Hold | Kind::TapHold => {
                event.total.translation.length().0 < 2.0 * device.settings().thresholds.slop.0
            }
            Kind::Tap | Kind::DoubleTap | Kind::TipTap | Kind::Stroke | Kind::Circle => true,
            _ if !self.binding.trigger.path.is_empty() => true,
            _ if self.binding.goes_by_whole_travel() => {
                event.total.translation.length().0 >= self.furthest * KEPT_AT_LIFT
            }
            _ => self.progress.feed().value(event) >= self.furthest * KEPT_AT_LIFT,
        }
    }

    fn stop_following(&self, following: &Following, event: &Event, context: &mut EffectContext) {
        let outcome = if event.phase == Phase::Cancel { None } else { following.outcome(event) };
        if following.is_shown() {
            context.shared.is_following = false;
            if let Some(motion) = outcome.and_then(|is_forwards| following.turn_towards(is_forwards)) {
                context.sink.follow(context.now, FollowStep::Update(motion));
            }
            context.sink.follow(context.now, FollowStep::End { completes: outcome.is_some() });
        } else if let Some(action) = outcome.and_then(|is_forwards| following.what().fallback(is_forwards)) {
            let effect = Some(&Effect::Job(Job::Desktop(action)));
            context.sink.fired(
                context.now,
                Fired { binding: &self.binding, effect, event, device: context.device, window: None },
            );
        }
    }

    fn make_up_lag(&mut self, context: &mut EffectContext) {
        if let Some(lag) = &mut self.scroll_lag {
            lag.end();
        }
        self.scroll_on(context);
        if let Some(motion) = self.following.as_mut().and_then(|following| following.rest_of_motion(context.now)) {
            context.sink.follow(context.now, FollowStep::Update(motion));
        }
    }

    /// Returns the coasting, if the fingers threw a scroll.
    pub fn end(mut self, event: &Event, context: &mut EffectContext) -> Option<(Coast, Follower)> {
        if let Some(rest) = self.paced.as_mut().map(PacedDrag::take_rest) {
            self.move_pointer(rest, context);
            context.shared.stand_in_steps.push((self.surface, None));
        }
        let completed = event.phase != Phase::Cancel;
        if completed {
            self.make_up_lag(context);
        }
        let action = self.binding.action.as_ref()?;
        if action.when == When::Lift && completed && self.is_kept(event, context.device) {
            self.fire(action, &action.effect, event, context);
        }
        self.following.iter().for_each(|following| self.stop_following(following, event, context));
        context.shared.injector.release_all_of(self.presser.hand, context.now, context.sink);
        match action.follow.as_ref()? {
            Follow::Control { name, .. } => context.sink.control(
                context.now,
                name,
                context.shared.controls.get_mut(name)?.0.release(event.hand, completed)?,
            ),
            // Without its modifier, the rest of a Ctrl-scroll would do something else.
            &Follow::Scroll { glide, .. }
                if completed
                    && action.held.is_none()
                    && !glide.is_zero()
                    && event.velocity.speed() >= SLOWEST_THROW =>
            {
                let mut inertia = Inertia::default();
                inertia.glide = glide;
                return Some((
                    inertia.release(
                        context.now,
                        Point::default() + self.progress.along_axis(event.total.translation),
                        self.progress.along_axis(event.velocity.translation),
                    ),
                    self.follower?,
                ));
            }
            Follow::Scroll { .. } | Follow::Drag { .. } | Follow::Desktop(_) => {}
        }
        None
    }
}

/// The whole strides from `anchor` to `progress`, negative if backwards. `anchor` moves on by them.
fn strides(stride: Stride, progress: f32, anchor: &mut f32) -> f32 {
    let length = match stride {
        Stride::Distance(distance) => distance.0,
        Stride::Scale(factor) => factor.ln(),
        Stride::Angle(angle) => angle.0,
        Stride::Value(value) => value,
    };
    let steps = ((progress - *anchor) / length).trunc();
    *anchor += steps * length;
    steps
}

/// A binding that serves both ways has rightwards, upwards, outwards and clockwise as forwards.
fn feed(binding: &Binding, action: &Action, facts: &HandFacts, event: &Event) -> Feed {
    let gain = if let Some(Follow::Control { gain, .. }) = action.follow { Some(gain) } else { None };
    let trigger = &binding.trigger;
    let two_way = action.opposite.is_some() || gain.is_some();
    if let Some(direction) = action.tracking.steps_towards {
        return Feed::Travel(direction.unit());
    }
    let feed = match (trigger.direction, facts.way(trigger.kind)) {
        (Some(GestureDirection::Horizontal), _) if two_way => Feed::Travel(Direction::Right.unit()),
        (Some(GestureDirection::Vertical), _) if two_way => Feed::Travel(Direction::Up.unit()),
        (_, Some(GestureDirection::Towards(direction))) => Feed::Travel(direction.unit()),
        (None, Some(GestureDirection::In)) if two_way => Feed::Scale(1.0),
        (None, Some(GestureDirection::Counterclockwise)) if two_way => Feed::Rotation(1.0),
        (_, Some(way @ (GestureDirection::In | GestureDirection::Out))) => {
            Feed::Scale(if way == GestureDirection::In { -1.0 } else { 1.0 })
        }
        (_, Some(way)) => Feed::Rotation(if way == GestureDirection::Counterclockwise { -1.0 } else { 1.0 }),
        (_, None) if trigger.kind == Kind::Drag => {
            Feed::Travel(Direction::of(event.total.translation, facts.ways).unit())
        }
        (_, None) => Feed::Travel(Direction::Right.unit()),
    };
    feed.times(gain.unwrap_or(1.0))
}
