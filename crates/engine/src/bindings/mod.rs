//! The sixth stage: the user's bindings, as one layer of the stack.
//!
//! `table` lists the candidates for a hand, `matcher` chooses at most one by asking `judge`, and accepts the hand; it
//! rejects as soon as nothing can fire. `running` acts, but only once the router says that the hand is ours.

mod clicks;
mod continuous;
mod dial;
mod drag;
mod facts;
mod follower;
mod following;
mod grace;
mod injector;
mod judge;
mod lag;
mod legs;
mod matcher;
mod modes;
mod onset;
mod previews;
mod progress;
mod running;
mod series;
mod slider;
mod state;
mod surveys;
mod table;

pub use continuous::SLOWEST_THROW;
pub use facts::HandFacts;
pub use follower::Follower;
pub use injector::{Injection, NOTCH, VirtualInput};
pub use judge::{Lack, Verdict, judge};
pub use matcher::ways;
pub use surveys::SURVEY_PATIENCE;

use super::{Device, Session, Setup, Sink, earlier};
use config::{Action, Binding};
use grace::Grace;
use libgesture::{
    Coast, Delivery, Event, HandId, Kind, Kinds, Layer, Outlook, Phase, Point, SurfaceId, Tier, Treatment, Vector, Ways,
};
use matcher::BindingMatcher;
use modes::NamedModes;
use running::{EffectContext, Running, Shared};
use series::RecentTaps;
use state::{MatchEvent, MatchState};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use surveys::Surveys;
use table::BindingTable;

pub enum Answer {
    Accept(HandId),
    Reject(HandId),
    /// A binding may still claim the hand, but that is too unlikely to keep the desktop waiting.
    LetThrough(HandId),
}

/// What the bindings have for the other stages.
pub enum Output {
    /// A step of the finger that stands in for a drag, or `None` for its lift.
    Dragged(SurfaceId, Option<Vector>),
    ModeChanged,
    /// A survey has ruled bindings out for a hand, or that hand has gone.
    ClaimsChanged,
}

#[derive(Default)]
pub struct Bindings {
    /// A hand that is down keeps the bindings that it landed with, unless the focus moves.
    table: BindingTable,
    shared: Shared,
    surveys: Surveys,
    preview: Option<previews::Shown>,
    matchers: Vec<BindingMatcher>,
    coasting: Option<(Coast, Follower)>,
    grace: Option<Grace>,
    /// A drag whose fingers have lifted while the pointer was behind, with their last event.
    catching_up: Option<(Running, Event)>,
    recent_taps: RecentTaps,
    spare_lists: Vec<Vec<Arc<Binding>>>,
}

impl Bindings {
    pub fn layer() -> Layer {
        let mut layer = Layer::new(Tier::Bindings, Kinds::ALL);
        layer.tentative = true;
        layer.outlooks = true;
        layer.patience = None;
        layer.resting = true;
        // The touch's events carry all the motion. The other kinds matter only by starting and ending.
        layer.updates = Kind::Touch.into();
        layer
    }

    /// The layer through which we see the hands that we do not take.
    pub fn observing_layer() -> Layer {
        let mut layer = Self::layer();
        (layer.tier, layer.treatment, layer.priority) = (Tier::System, Treatment::Observe, i32::MAX);
        layer
    }

    pub fn is_mode_active(&self, name: &str) -> bool {
        self.shared.modes.is_active(name)
    }

    pub fn table(&self) -> &BindingTable {
        &self.table
    }

    pub fn set_rules(&mut self, setup: &Setup) {
        self.shared.modes.declare(&setup.config().modes);
        self.list_useful(setup);
    }

    pub fn list_useful(&mut self, setup: &Setup) {
        self.table = BindingTable::new(setup.bindings_by_precedence(), &setup.needs().controls);
    }

    /// Chooses the bindings for the session's application and lock state, and for the present mode.
    pub fn select(&mut self, session: &Session) {
        self.shared.injector.set_layout(&session.desktop.layout);
        let desktop = &session.desktop;
        let has_other_focus = self.shared.desktop.app != desktop.app;
        self.shared.desktop = desktop.clone();
        let can_be_asked = session.agent.is_some() && !session.locked && !desktop.abilities.is_empty();
        self.surveys.standing = (!can_be_asked).then(|| Rc::new(desktop.standing_survey.clone().unwrap_or_default()));
        self.table.select(session.desktop.app.as_deref(), session.locked, &self.shared.modes);
        // A touch can move the focus, and keys that were meant for one application must not reach another.
        for matcher in self
            .matchers
            .iter_mut()
            .filter(|matcher| has_other_focus && matches!(matcher.state(), MatchState::Deciding))
        {
            self.table.keep_current(&mut matcher.candidates);
        }
    }

    pub fn current_claims(&self, device: &Device) -> impl Iterator<Item = (Kinds, RangeInclusive<u8>)> {
        self.table.current_claims(device, |binding| self.is_ruled_out_on(device.id(), &binding.trigger))
    }

    /// Call it until there is nothing more, after anything has happened to the bindings.
    #[inline]
    pub fn poll(&mut self) -> Option<Output> {
        self.shared.outputs.pop_front().or_else(|| self.shared.modes.poll())
    }

    pub fn mode(&self) -> &str {
        self.shared.modes.current()
    }

    /// Returns false if there is no such mode.
    pub fn set_mode(&mut self, name: &str, now: Duration) -> bool {
        self.shared.modes.enter(name, now)
    }

    /// No hand that is down now, or has just tapped, fires anything more, and no mode, drag or coasting goes on.
    pub fn abandon(&mut self) {
        self.matchers.iter_mut().for_each(BindingMatcher::abandon);
        self.coasting = None;
        if let Some(grace) = &mut self.grace {
            grace.until = Duration::ZERO;
        }
        if let Some((drag, _)) = &mut self.catching_up {
            drag.stop_pointer();
        }
        self.shared.modes.enter("", Duration::ZERO);
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let mut due = earlier(self.shared.modes.deadline(), self.end_of_own_hold().map(|(_, due)| due));
        for matcher in &self.matchers {
            due = earlier(due, matcher.survey.deadline());
            due = earlier(due, matcher.state().running().and_then(Running::deadline));
        }
        if let Some((coast, _)) = &self.coasting {
            due = earlier(due, coast.deadline());
        }
        if let Some(grace) = &self.grace {
            due = earlier(due, earlier(self.end_of_grace(), grace.drag.deadline()));
        }
        if let Some((drag, _)) = &self.catching_up {
            due = earlier(due, Some(drag.deadline().unwrap_or_default()));
        }
        due
    }

    /// The matcher whose hold ends first, and when.
    #[inline]
    fn end_of_own_hold(&self) -> Option<(usize, Duration)> {
        if !self.table.has_own_holds() {
            return None;
        }
        let ends = self.matchers.iter().enumerate().filter_map(|(index, matcher)| Some((index, matcher.deadline()?)));
        ends.min_by_key(|&(_, due)| due)
    }

    /// Decides on one hand whose hold is over, if there is one.
    pub fn end_own_hold(&mut self, now: Duration, devices: &[Device], sink: &mut dyn Sink) -> Option<Answer> {
        let (index, _) = self.end_of_own_hold().filter(|&(_, due)| due <= now)?;
        let matcher = &mut self.matchers[index];
        matcher.facts.now = now;
        let device = devices.iter().find(|device| device.id() == matcher.facts.outlook.surface)?;
        let answer = matcher.decide(device);
        self.begin_if_ours(index, device, now, sink);
        answer
    }

    fn advance_drags(&mut self, now: Duration, devices: &[Device], sink: &mut dyn Sink) {
        let under_fingers = self.matchers.iter_mut().filter_map(BindingMatcher::running_mut);
        let lifted =
            self.grace.iter_mut().map(|grace| &mut grace.drag).chain(self.catching_up.iter_mut().map(|(drag, _)| drag));
        for running in under_fingers.chain(lifted) {
            if let Some(device) = devices.iter().find(|device| device.id() == running.surface()) {
                running.advance(&mut EffectContext { shared: &mut self.shared, device, sink, now });
            }
        }
        if self.catching_up.as_ref().is_some_and(|(drag, _)| drag.deadline().is_none()) {
            devices.iter().for_each(|device| self.stop_catching_up(device, now, sink));
        }
    }

    fn stop_catching_up(&mut self, device: &Device, now: Duration, sink: &mut dyn Sink) {
        if let Some((drag, finish)) = self.catching_up.take_if(|(drag, _)| drag.surface() == device.id()) {
            drag.end(&finish, &mut EffectContext { shared: &mut self.shared, device, sink, now });
        }
    }

    /// Ends a drag that waits for fingers on a device that is going away.
    pub fn forget_device(&mut self, device: &Device, now: Duration, sink: &mut dyn Sink) {
        self.stop_catching_up(device, now, sink);
        if self.grace.as_ref().is_some_and(|grace| grace.finish.surface == device.id()) {
            self.end_grace(device, now, sink);
        }
    }

    pub fn advance(&mut self, now: Duration, devices: &[Device], sink: &mut dyn Sink) {
        if self.end_of_grace().is_some_and(|until| until <= now) {
            let surface = self.grace.as_ref().map(|grace| grace.finish.surface);
            if let Some(device) = devices.iter().find(|device| Some(device.id()) == surface) {
                self.end_grace(device, now, sink);
            }
        }
        self.advance_drags(now, devices, sink);
        self.shared.modes.advance(now);
        if let Some((coast, follower)) =
            self.coasting.as_mut().filter(|(coast, _)| coast.deadline().is_some_and(|due| due <= now))
        {
            coast.advance(now);
            follower.follow(coast.position() - Point::default(), now, sink);
        }
        self.coasting.take_if(|(coast, _)| coast.deadline().is_none());
    }

    /// The hands that we have taken and have no more use for.
    #[inline]
    pub fn spent_hands(&self) -> impl Iterator<Item = HandId> {
        let is_spent = |matcher: &&BindingMatcher| match matcher.state() {
            MatchState::Running(running) => running.is_spent(),
            MatchState::Done => self.grace.is_none(),
            MatchState::Rejected => true,
            MatchState::Deciding | MatchState::Chosen(_) | MatchState::InGrace => false,
        };
        self.matchers
            .iter()
            .filter(|matcher| matcher.claimed && !matcher.observes)
            .filter(is_spent)
            .map(|matcher| matcher.facts.outlook.hand)
    }

    fn find(&self, hand: HandId, observes: bool) -> Option<usize> {
        self.matchers.iter().position(|matcher| (matcher.facts.outlook.hand, matcher.observes) == (hand, observes))
    }

    #[inline]
    pub fn take(
        &mut self,
        (delivery, observes): (&Delivery, bool),
        devices: &[Device],
        now: Duration,
        sink: &mut dyn Sink,
    ) -> Option<Answer> {
        let device = |surface| devices.iter().find(|device| device.id() == surface);
        let (index, device, answer) = match delivery {
            Delivery::Gesture { event, .. } => {
                if observes && !event.tentative && matches!(event.kind, Kind::Tap | Kind::DoubleTap) {
                    self.recent_taps.note(event);
                }
                let index = self.find(event.hand, observes)?;
                let device = device(event.surface)?;
                if self.matchers[index].has_paths {
                    self.matchers[index].facts.note_path(event, device);
                }
                if event.tentative {
                    return None;
                }
                (index, device, self.event(index, event, device, now, sink))
            }
            Delivery::Outlook { outlook, .. } => {
                let device = device(outlook.surface)?;
                if !observes && self.find(outlook.hand, observes).is_none() {
                    self.stop_catching_up(device, now, sink);
                }
                let index = self.outlook((outlook, observes), device, now, sink);
                (index, device, self.matchers[index].decide(device))
            }
            Delivery::Claimed { hand, surface, .. } if !observes => {
                let index = self.find(*hand, observes)?;
                self.matchers[index].claim();
                (index, device(*surface)?, None)
            }
            Delivery::Closed { hand, .. } => {
                let BindingMatcher { candidates: mut list, survey, .. } =
                    self.matchers.remove(self.find(*hand, observes)?);
                self.shared.outputs.extend(survey.answer().map(|_| Output::ClaimsChanged));
                list.clear();
                self.spare_lists.push(list);
                return None;
            }
            _ => return None,
        };
        self.begin_if_ours(index, device, now, sink);
        answer
    }

    fn outlook(
        &mut self,
        (outlook, observes): (&Outlook, bool),
        device: &Device,
        now: Duration,
        sink: &mut dyn Sink,
    ) -> usize {
        let index = self.find(outlook.hand, observes).unwrap_or(self.matchers.len());
        let is_new = index == self.matchers.len();
        if is_new {
            self.coasting = None;
            self.matchers.push(BindingMatcher::new(
                HandFacts::new(*outlook, device.mapping().size(), Ways::Four),
                self.spare_lists.pop().unwrap_or_default(),
                observes,
            ));
        }
        let matcher = &mut self.matchers[index];
        let before = &matcher.facts.outlook;
        let recounted = before.fingers != outlook.fingers || before.resting != outlook.resting && !matcher.claimed;
        if matches!(matcher.state(), MatchState::Rejected)
            || recounted
                && matches!(matcher.state(), MatchState::Deciding | MatchState::Chosen(_) | MatchState::InGrace)
        {
            let size = device.mapping().size();
            let candidates = self.table.candidates(device, outlook.fingers, observes);
            matcher.begin(
                *outlook,
                size,
                candidates.filter(|binding| self.recent_taps.lead_up_to(&binding.trigger, outlook, size)),
            );
            if !observes
                && !outlook.resting
                && self.grace.as_ref().is_some_and(|grace| grace.finish.surface == outlook.surface)
            {
                matcher.take(MatchEvent::LandedInGrace);
            }
            if is_new || recounted {
                self.ask_about(index, device, now, sink);
            } else {
                matcher.drop_candidates_ruled_out();
            }
        }
        self.matchers[index].facts.outlook = *outlook;
        index
    }

    #[inline]
    fn event(
        &mut self,
        index: usize,
        event: &Event,
        device: &Device,
        now: Duration,
        sink: &mut dyn Sink,
    ) -> Option<Answer> {
        let matcher = &mut self.matchers[index];
        match matcher.state() {
            MatchState::Deciding | MatchState::Chosen(_) => {
                matcher.facts.note(event);
                if !matcher.observes {
                    matcher.facts.note_delivery(event, device);
                }
                return matcher.decide(device);
            }
            MatchState::InGrace => return self.take_event_in_grace(index, event, device, now, sink),
            MatchState::Done if event.kind == Kind::Touch && !event.phase.is_last() => {
                if let Some(Grace { mut drag, .. }) = self.grace.take_if(|grace| grace.finish.hand == event.hand) {
                    drag.resume(event, &mut EffectContext { shared: &mut self.shared, device, sink, now });
                    matcher.take(MatchEvent::Began(drag));
                }
            }
            // A further finger cancels all but the touch and the drag, and a drag with grace outlasts that.
            MatchState::Running(running)
                if event.kind == Kind::Touch || event.phase == Phase::Cancel && grace_of(running).is_none() =>
            {
                let has_left_border = running.has_left_its_border(event, device);
                if event.phase != Phase::Cancel && !has_left_border {
                    let mut context = EffectContext { shared: &mut self.shared, device, sink, now };
                    matcher.running_mut()?.update(event, &mut context);
                }
                if event.phase.is_last() || has_left_border {
                    let running = matcher.finish()?;
                    self.end(running, event, device, now, sink);
                }
            }
            _ => {}
        }
        None
    }

    #[inline]
    fn begin_if_ours(&mut self, index: usize, device: &Device, now: Duration, sink: &mut dyn Sink) {
        let matcher = &mut self.matchers[index];
        let (true, MatchState::Chosen(binding), Some(event)) = (matcher.claimed, matcher.state(), &matcher.facts.event)
        else {
            return;
        };
        if !binding.trigger.earlier_taps.is_empty() {
            self.recent_taps.forget();
        }
        let mut context = EffectContext { shared: &mut self.shared, device, sink, now };
        let goes_on =
            |grace: &mut Grace| Arc::ptr_eq(grace.drag.binding(), binding) && grace.finish.surface == event.surface;
        let running = match self.grace.take_if(goes_on) {
            Some(Grace { mut drag, .. }) => {
                drag.resume(event, &mut context);
                Some(drag)
            }
            None => Running::begin(binding.clone(), &matcher.facts, event, matcher.survey.answer(), &mut context),
        };
        let event = *event;
        matcher.take(MatchEvent::Finished);
        match running {
            Some(running) if matcher.facts.lifted => self.end(running, &event, device, now, sink),
            Some(running) => matcher.take(MatchEvent::Began(running)),
            None => {}
        }
    }

    fn end(&mut self, mut running: Running, event: &Event, device: &Device, now: Duration, sink: &mut dyn Sink) {
        let has_steps_left = running.let_go();
        let is_behind = has_steps_left && event.phase != Phase::Cancel && self.catching_up.is_none();
        let may_wait = event.phase != Phase::Cancel && self.grace.is_none();
        match grace_of(&running) {
            Some(grace) if may_wait => {
                self.grace = Some(Grace { drag: running, finish: *event, until: now.saturating_add(grace) })
            }
            _ if is_behind => self.catching_up = Some((running, *event)),
            _ => self.coasting = running.end(event, &mut EffectContext { shared: &mut self.shared, device, sink, now }),
        }
    }
}

fn grace_of(running: &Running) -> Option<Duration> {
    running.binding().action.as_ref().and_then(Action::grace)
}
