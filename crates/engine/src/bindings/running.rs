//! Carries out one binding, from recognition to the end of its gesture.

use super::continuous::Continuous;
use super::dial::Dial;
use super::follower::Follower;
use super::injector::{Injector, Presser};
use super::modes::NamedModes;
use super::progress::Progress;
use super::{HandFacts, Output, slider};
use crate::{Device, Fired, Injection, Sink, VirtualInput};
use config::{Action, Binding, Effect, Follow, GestureDirection, Job, Stride, When, WhichWindow};
use libgesture::{Coast, Control, Direction, Event, Feed, Kind, Phase, Point, Side, SurfaceId};
use mtdev_compat::DeviceKind;
use protocol::desktop::DesktopState;
use protocol::following::FollowStep;
use protocol::survey::{SeenWindow, Survey};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// A gesture that ends with less than this share of its furthest progress was taken back.
pub const KEPT_AT_LIFT: f32 = 0.5;
/// Firings for one frame, however far the fingers leapt.
const MOST_REPEATS: usize = 32;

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
    pub outputs: VecDeque<Output>,
}

/// Where a running binding's effects go.
pub struct EffectContext<'a> {
    pub shared: &'a mut Shared,
    pub device: &'a Device,
    pub sink: &'a mut dyn Sink,
    pub now: Duration,
}

impl EffectContext<'_> {
    pub fn move_to(&mut self, at: Point) {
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
    continuous: Continuous,
    /// Of a circle, whose turning counts as the gesture's rotation.
    dial: Option<Dial>,
    /// Of a slider.
    border: Option<Side>,
    surface: SurfaceId,
    survey: Option<Rc<Survey>>,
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
        let (trigger, action) = (&binding.trigger, binding.action.as_ref()?);
        let input = match (action.uses_pointer(), context.device.kind()) {
            (false, _) => VirtualInput::Keyboard,
            (true, DeviceKind::Touchscreen) => VirtualInput::Absolute,
            (true, _) => VirtualInput::Mouse,
        };
        let progress = Progress::begin(feed(&binding, action, facts, event), action.tracking, event);
        let travel = progress.along_axis(event.total.translation);
        let continuous = Continuous::begin((trigger, action), input, event, travel, context);
        if matches!(&continuous, Continuous::Desktop(following) if following.is_shown()) {
            if context.shared.is_following {
                return None;
            }
            context.shared.is_following = true;
        }
        let held_by_user = trigger.conditions.modifiers.unwrap_or_default();
        let mut running = Self {
            binding: binding.clone(),
            presser: Presser { hand: Some(event.hand), input, for_user: binding.from_user, held_by_user },
            progress,
            anchor: 0.0,
            furthest: if binding.goes_by_whole_travel() { facts.furthest.0 } else { 0.0 },
            continuous,
            dial: (trigger.kind == Kind::Circle).then(|| facts.dial.zeroed()),
            border: slider::border_of(&binding, event.total.translation),
            surface: event.surface,
            survey: survey.cloned(),
            would_fire: None,
        };
        running.announce(action, event, context);
        running.press(action, event, context);
        running.update(event, context);
        Some(running)
    }

    /// What lasts is reported as it begins.
    fn announce(&self, action: &Action, event: &Event, context: &mut EffectContext) {
        let lasts = action.follow.is_some() || action.held.is_some() && action.effect.is_none() || action.blocks;
        match &self.continuous {
            Continuous::Desktop(following) if following.is_shown() => {
                self.report(None, event, context);
                let (spot, window) = (context.device.spot(event.origin()), self.window().map(|seen| seen.id.clone()));
                context.sink.follow(context.now, FollowStep::Begin { what: following.what(), spot, window });
            }
            Continuous::Desktop(_) if action.held.is_none() => {}
            _ if lasts => self.report(None, event, context),
            _ => {}
        }
    }

    fn press(&self, action: &Action, event: &Event, context: &mut EffectContext) {
        if self.presser.input == VirtualInput::Absolute {
            context.move_to(if action.follow.is_some() { event.origin() } else { event.centroid });
        }
        if let Some(chord) = &action.held {
            context.shared.injector.hold_chord(chord, self.presser, context.now, context.sink);
        }
        if let Some(Follow::Drag { button, .. }) = action.follow {
            context.shared.injector.hold(button.code, self.presser, context.now, context.sink);
        }
        if action.when == When::Recognised || action.tracking.steps_towards.is_some() {
            self.fire(action, &action.effect, event, context);
        }
    }

    pub fn binding(&self) -> &Arc<Binding> {
        &self.binding
    }

    pub fn surface(&self) -> SurfaceId {
        self.surface
    }

    /// The pointer stays where it has got to.
    pub fn stop_pointer(&mut self) {
        if let Some(paced) = self.continuous.paced() {
            paced.take_rest();
        }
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
        if let Some(paced) = self.continuous.paced() {
            paced.restart();
        }
        self.progress.restart();
        self.anchor = 0.0;
        self.update(event, context);
    }

    fn report(&self, effect: Option<&Effect>, event: &Event, context: &mut EffectContext) {
        let fired = Fired { binding: &self.binding, effect, event, device: context.device, window: self.window() };
        context.sink.fired(context.now, fired);
    }

    fn fire(&self, action: &Action, effect: &Option<Effect>, event: &Event, context: &mut EffectContext) {
        if effect.is_some() || action.mode_change.is_some() {
            self.report(effect.as_ref(), event, context);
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
            dial.update(event.total.translation);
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
                let steps = strides(stride, self.progress.update(event), &mut self.anchor);
                self.repeat(action, steps, event, context);
            }
        }
        self.continuous.update(event, self.progress.along_axis(event.total.translation), context);
        self.would_fire = match &self.continuous {
            Continuous::Desktop(following) => (!following.is_shown()).then(|| following.outcome(event).is_some()),
            _ => action.preview.then(|| self.is_kept(event, context.device)),
        };
        if let Some(Follow::Control { name, .. }) = &action.follow {
            self.feed_control(name, action, event, context);
        }
    }

    fn feed_control(&self, name: &Arc<str>, action: &Action, event: &Event, context: &mut EffectContext) {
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

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.continuous.deadline()
    }

    pub fn advance(&mut self, context: &mut EffectContext) {
        self.continuous.advance(context);
    }

    /// The fingers have lifted, or been taken for something else. Returns whether the pointer is still behind them.
    pub fn let_go(&mut self) -> bool {
        let Some(paced) = self.continuous.paced() else { return false };
        paced.leave_edges();
        paced.deadline().is_some()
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

    fn stop_following(&self, event: &Event, context: &mut EffectContext) {
        let Continuous::Desktop(following) = &self.continuous else { return };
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

    /// Returns the coasting, if the fingers threw a scroll.
    pub fn end(mut self, event: &Event, context: &mut EffectContext) -> Option<(Coast, Follower)> {
        let is_completed = event.phase != Phase::Cancel;
        self.continuous.catch_up(is_completed, context);
        let action = self.binding.action.as_ref()?;
        if action.when == When::Lift && is_completed && self.is_kept(event, context.device) {
            self.fire(action, &action.effect, event, context);
        }
        self.stop_following(event, context);
        context.shared.injector.release_all_of(self.presser.hand, context.now, context.sink);
        if let Some(Follow::Control { name, .. }) = &action.follow {
            let last_step = context.shared.controls.get_mut(name)?.0.release(event.hand, is_completed)?;
            context.sink.control(context.now, name, last_step);
        }
        // Without its modifier, the rest of a Ctrl-scroll would do something else.
        if !is_completed || action.held.is_some() {
            return None;
        }
        self.continuous.into_coasting(event, &self.progress, context.now)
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
