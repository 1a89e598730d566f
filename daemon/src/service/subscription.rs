//! One subscription: its numbered signals, and the merging of updates to a rate.

use super::coasting::Coasting;
use super::details::Step;
use super::outbox::Outbox;
use super::subscribe_options::SubscribeOptions;
use ipc::{Dictionary, wire};
use libgesture::{ControlEvent, HandId, LayerId, Phase, SurfaceId};
use std::time::Duration;
use zbus::Message;

/// A gesture that has started and not ended.
struct Open {
    latest: Step,
    /// `latest` has not been sent, and its delta is that of all the updates merged into it.
    unsent: bool,
    next_update: Duration,
}

pub struct Subscription {
    pub number: u32,
    pub layer: LayerId,
    pub options: SubscribeOptions,
    /// Of the last signal, sent or dropped.
    sequence: u64,
    open: Vec<Open>,
    coasting: Vec<Coasting>,
}

impl Subscription {
    pub fn new(number: u32, layer: LayerId, options: SubscribeOptions) -> Self {
        Self { number, layer, options, sequence: 0, open: Vec::new(), coasting: Vec::new() }
    }

    fn next(&mut self) -> (u32, u64) {
        self.sequence += 1;
        (self.number, self.sequence)
    }

    /// The reply to `GetState`.
    pub fn state(&self, call: &Message) -> zbus::Result<Message> {
        wire::reply(call, "ta(ta{sv})", |out| {
            out.put(self.sequence).structures(|out| {
                self.open.iter().for_each(|open| _ = out.structure().put(open.latest.event.id.0).put(&open.latest));
            });
        })
    }

    pub fn step(&mut self, mut step: Step, now: Duration, outbox: &mut Outbox) {
        self.coasting
            .extend(self.options.inertia.as_ref().and_then(|inertia| Coasting::begin(inertia, &mut step, now)));
        self.merge(step, now, outbox);
    }

    /// Moves on whatever is due, and ends whatever is coasting on a surface that has been `touched`.
    pub fn coast(&mut self, now: Duration, touched: Option<SurfaceId>, outbox: &mut Outbox) {
        for mut coasting in std::mem::take(&mut self.coasting) {
            let stopped = touched == Some(coasting.step.event.surface);
            if stopped || coasting.deadline().is_some_and(|due| due <= now) {
                self.merge(coasting.advance(now, stopped), now, outbox);
            }
            self.coasting.extend((!coasting.step.event.phase.is_last()).then_some(coasting));
        }
    }

    fn merge(&mut self, mut step: Step, now: Duration, outbox: &mut Outbox) {
        let known = self
            .open
            .iter()
            .position(|open| open.latest.event.id == step.event.id)
            .map(|index| self.open.remove(index));
        step.to_window = step.to_window.or(known.as_ref().and_then(|open| open.latest.to_window));
        if let Some(Open { latest, unsent: true, .. }) = &known {
            step.event.delta = latest.event.delta.then(step.event.delta);
        }
        let early = known.map(|open| open.next_update).filter(|&due| now < due && step.event.phase == Phase::Update);
        if !step.event.phase.is_last() {
            self.open.push(Open {
                latest: step.clone(),
                unsent: early.is_some(),
                next_update: early.unwrap_or(now + self.options.interval),
            });
        }
        if early.is_none() {
            self.send(step, outbox);
        }
    }

    fn send(&mut self, step: Step, outbox: &mut Outbox) {
        let (number, sequence) = self.next();
        let member = ["Start", "Update", "Finish", "Cancel"][step.event.phase as usize];
        outbox.send(move |name| {
            wire::signal(member, name, "utta{sv}", |out| {
                _ = out.put(number).put(sequence).put(step.event.id.0).put(&step)
            })
        });
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.open
            .iter()
            .filter(|open| open.unsent)
            .map(|open| open.next_update)
            .chain(self.coasting.iter().filter_map(Coasting::deadline))
            .min()
    }

    pub fn advance(&mut self, now: Duration, outbox: &mut Outbox) {
        self.coast(now, None, outbox);
        while let Some(open) = self.open.iter_mut().find(|open| open.unsent && open.next_update <= now) {
            open.unsent = false;
            open.next_update = now + self.options.interval;
            let step = open.latest.clone();
            self.send(step, outbox);
        }
    }

    /// A first owner is told by its first event.
    pub fn ownership(&mut self, hand: HandId, owned: bool, outbox: &mut Outbox) {
        let of_hand = self.open.iter_mut().filter(|open| open.latest.event.hand == hand);
        if of_hand.map(|open| open.latest.owned = owned).count() > 0 {
            let (number, sequence) = self.next();
            outbox.signal("OwnerChanged", move || (number, sequence, hand.0, owned));
        }
    }

    pub fn control(&mut self, name: &str, event: ControlEvent, outbox: &mut Outbox) {
        let (number, sequence) = self.next();
        let name = name.to_owned();
        let details = move || {
            Dictionary::from([
                ("phase", event.phase.name().into()),
                ("delta", f64::from(event.delta).into()),
                ("total", f64::from(event.total).into()),
            ])
        };
        outbox.signal("Control", move || (number, sequence, name, details()));
    }

    pub fn mode(&mut self, name: &str, outbox: &mut Outbox) {
        let (number, sequence) = self.next();
        let name = name.to_owned();
        outbox.signal("ModeChanged", move || (number, sequence, name));
    }

    pub fn claimed(&mut self, hand: HandId, details: &[(&'static str, &str)], outbox: &mut Outbox) {
        let (number, sequence) = self.next();
        let details: Dictionary = details.iter().map(|&(key, text)| (key, text.replace('\0', "").into())).collect();
        outbox.signal("Claimed", move || (number, sequence, hand.0, details));
    }
}
