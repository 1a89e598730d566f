//! The user's bindings, as one layer of the stack.
//!
//! `table` lists the candidates for a hand, `watch` chooses at most one by asking `judge`, and accepts the hand; it
//! rejects as soon as nothing can fire. `running` acts, but only once the router says that the hand is ours.

mod facts;
mod follower;
mod judge;
mod modes;
mod reasons;
mod running;
mod table;
mod watch;

pub use facts::Facts;
pub use modes::NamedModes;
pub use reasons::Circumstances;
pub use table::{Setting, Table};
pub use watch::ways;

use super::{Device, Sink};
use crate::config::Binding;
use follower::Follower;
use libgesture::{Coast, Delivery, Event, HandId, Kind, Kinds, Layer, Outlook, Phase, Point, Tier, Ways};
use running::{Running, Shared, Stage};
use std::rc::Rc;
use std::time::Duration;
use watch::{State, Watch};

pub enum Answer {
    Accept(HandId),
    Reject(HandId),
    /// A binding may still claim the hand, but that is too unlikely to keep the desktop waiting.
    LetThrough(HandId),
}

#[derive(Default)]
pub struct Bindings {
    /// A hand that is down keeps the bindings that it landed with.
    pub table: Table,
    pub shared: Shared,
    watches: Vec<Watch>,
    coasting: Option<(Coast, Follower)>,
    spare_lists: Vec<Vec<Rc<Binding>>>,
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

    /// No hand that is down now, or has just tapped, fires anything more, and no mode or coasting goes on.
    pub fn abandon(&mut self) {
        for watch in &mut self.watches {
            watch.candidates.clear();
            watch.facts.event = None;
        }
        self.coasting = None;
        self.shared.modes.modes.enter(None, Duration::ZERO);
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.coasting
            .as_ref()
            .and_then(|(coast, _)| coast.deadline())
            .into_iter()
            .chain(self.shared.modes.modes.deadline())
            .min()
    }

    pub fn advance(&mut self, now: Duration, sink: &mut impl Sink) {
        self.shared.modes.modes.advance(now);
        if let Some((coast, follower)) =
            self.coasting.as_mut().filter(|(coast, _)| coast.deadline().is_some_and(|due| due <= now))
        {
            coast.advance(now);
            follower.follow(coast.position() - Point::default(), now, sink);
        }
        self.coasting.take_if(|(coast, _)| coast.deadline().is_none());
    }

    fn find(&self, hand: HandId) -> Option<usize> {
        self.watches.iter().position(|watch| watch.facts.outlook.hand == hand)
    }

    #[inline]
    pub fn take(
        &mut self,
        delivery: &Delivery,
        devices: &[Device],
        now: Duration,
        sink: &mut impl Sink,
    ) -> Option<Answer> {
        let device = |surface| devices.iter().find(|device| device.id() == surface);
        let (index, device, answer) = match delivery {
            Delivery::Gesture { event, .. } if !event.tentative => {
                let index = self.find(event.hand)?;
                let device = device(event.surface)?;
                (index, device, self.event(index, event, device, now, sink))
            }
            Delivery::Outlook { outlook, .. } => {
                let device = device(outlook.surface)?;
                let index = self.outlook(outlook, device);
                (index, device, self.watches[index].decide(device))
            }
            Delivery::Claimed { hand, surface, .. } => {
                let index = self.find(*hand)?;
                self.watches[index].claim();
                (index, device(*surface)?, None)
            }
            Delivery::Closed { hand, .. } => {
                let mut list = self.watches.remove(self.find(*hand)?).candidates;
                list.clear();
                self.spare_lists.push(list);
                return None;
            }
            _ => return None,
        };
        self.begin_if_ours(index, device, now, sink);
        answer
    }

    fn outlook(&mut self, outlook: &Outlook, device: &Device) -> usize {
        let index = self.find(outlook.hand).unwrap_or(self.watches.len());
        if index == self.watches.len() {
            self.coasting = None;
            self.watches.push(Watch::new(
                Facts::new(*outlook, device.mapping.size, Ways::Four),
                self.spare_lists.pop().unwrap_or_default(),
            ));
        }
        let watch = &mut self.watches[index];
        let before = &watch.facts.outlook;
        let recounted = before.fingers != outlook.fingers || before.resting != outlook.resting && !watch.claimed;
        if matches!(watch.state, State::Rejected)
            || recounted && matches!(watch.state, State::Deciding | State::Chosen(_))
        {
            watch.begin(*outlook, device.mapping.size, self.table.candidates(device, outlook.fingers));
        }
        watch.facts.outlook = *outlook;
        index
    }

    #[inline]
    fn event(
        &mut self,
        index: usize,
        event: &Event,
        device: &Device,
        now: Duration,
        sink: &mut impl Sink,
    ) -> Option<Answer> {
        let watch = &mut self.watches[index];
        match &mut watch.state {
            State::Deciding | State::Chosen(_) => {
                watch.facts.note(event);
                return watch.decide(device);
            }
            State::Running(running) if event.kind == Kind::Touch || event.phase == Phase::Cancel => {
                let mut stage = Stage { shared: &mut self.shared, device, sink, now };
                if event.phase != Phase::Cancel {
                    running.update(event, &mut stage);
                }
                if event.phase.is_last()
                    && let State::Running(running) = std::mem::replace(&mut watch.state, State::Done)
                {
                    self.coasting = running.end(event, &mut stage);
                }
            }
            _ => {}
        }
        None
    }

    #[inline]
    fn begin_if_ours(&mut self, index: usize, device: &Device, now: Duration, sink: &mut impl Sink) {
        let watch = &mut self.watches[index];
        let (true, State::Chosen(binding), Some(event)) = (watch.claimed, &watch.state, &watch.facts.event) else {
            return;
        };
        let mut stage = Stage { shared: &mut self.shared, device, sink, now };
        watch.state = match Running::begin(binding.clone(), &watch.facts, event, &mut stage) {
            Some(running) if !watch.facts.lifted => State::Running(running),
            running => {
                self.coasting = running.and_then(|running| running.end(event, &mut stage));
                State::Done
            }
        };
    }
}
