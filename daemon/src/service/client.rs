//! One connected client: its calls, and what it is allowed to see.

use super::access::Identity;
use super::agent::{Agent, Parsed};
use super::claims::Claims;
use super::interface::{BusError, within};
use super::options::{Received, Result};
use super::outbox::Outbox;
use super::recorder::Recorder;
use super::regions::Namespace;
use super::status::status;
use super::subscribe_options::SubscribeOptions;
use super::subscription::Subscription;
use super::{details, idle_options};
use crate::background::Background;
use crate::decisions::seats::Seats;
use engine::{Changes, FIRST_SEAT};
use ipc::Link;
use libgesture::{HandId, SurfaceId};
use zbus::Message;

const MOST_SUBSCRIPTIONS: usize = 64;
/// For each client, so that none can fill the log.
const MOST_HINTS: usize = 32;

/// What all clients' calls work with.
pub struct Shared {
    pub seats: Seats,
    pub link: Link,
    pub parser: Background<Parsed>,
    /// The number of the newest subscription.
    pub subscriptions: u32,
    pub touchegg_failure: Option<String>,
}

pub struct Client {
    pub identity: Identity,
    pub outbox: Outbox,
    pub subscriptions: Vec<Subscription>,
    pub claims: Claims,
    pub agent: Option<Agent>,
    /// It runs the commands of the system's bindings while no user's agent does.
    pub runs_commands: bool,
    pub recorder: Option<Recorder>,
    pub namespace: Namespace,
    /// The devices that it may see now.
    pub visible: Vec<SurfaceId>,
    allowed: bool,
    hints: usize,
    /// It has listed the devices, and is told when they come and go.
    follows_devices: bool,
}

impl Client {
    pub fn new(identity: Identity, namespace: Namespace, outbox: Outbox) -> Self {
        Self {
            identity,
            outbox,
            subscriptions: Vec::new(),
            claims: Claims::default(),
            agent: None,
            runs_commands: false,
            recorder: None,
            namespace,
            visible: Vec::new(),
            allowed: true,
            hints: 0,
            follows_devices: false,
        }
    }

    /// After any change to the devices, the seats, the focus or its subscriptions.
    pub fn review(&mut self, engine: &mut Changes, seats: &Seats) {
        let visible: Vec<_> =
            engine.devices().iter().filter(|device| self.identity.may_see(&device.place().seat, seats)).collect();
        let before = std::mem::replace(&mut self.visible, visible.iter().map(|device| device.id()).collect());
        let allowed = self.identity.is_allowed(seats);
        if self.allowed != allowed && (self.follows_devices || !self.subscriptions.is_empty()) {
            self.outbox.signal("AccessChanged", move || allowed);
        }
        self.allowed = allowed;
        for gone in before.iter().filter(|id| self.follows_devices && !self.visible.contains(id)).map(|id| id.0) {
            self.outbox.signal("DeviceRemoved", move || gone);
        }
        for device in visible.iter().filter(|device| self.follows_devices && !before.contains(&device.id())) {
            let body = (device.id().0, details::device(device));
            self.outbox.signal("DeviceAdded", move || body);
        }
        let desktop = &engine.setup().session().desktop;
        let surfaces = |subscription: &Subscription| {
            let is_set_aside = subscription.options.competes && self.claims.is_stalled();
            let wanted = visible.iter().filter(|device| !is_set_aside && subscription.options.wants(device, desktop));
            (subscription.layer, wanted.map(|device| device.id()).collect())
        };
        for (layer, surfaces) in self.subscriptions.iter().map(surfaces).collect::<Vec<_>>() {
            engine.set_layer_surfaces(layer, surfaces);
        }
    }

    /// After a sign of life, or at the deadline for one.
    pub fn settle_claims(&mut self, is_overdue: bool, engine: &mut Changes, seats: &Seats) {
        let was_stalled = self.claims.is_stalled();
        for (layer, hand) in self.claims.settle(is_overdue, &mut self.outbox) {
            // The hand may have ended meanwhile.
            let _ = engine.answer(layer, hand, true);
        }
        if was_stalled != self.claims.is_stalled() {
            self.review(engine, seats);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.subscriptions.is_empty()
            && !self.follows_devices
            && self.agent.is_none()
            && !self.runs_commands
            && self.recorder.is_none()
    }

    pub fn leave(self, engine: &mut Changes) {
        for subscription in &self.subscriptions {
            engine.remove_layer(subscription.layer);
        }
        self.namespace.clear(engine.regions());
    }

    fn find(&self, number: u32) -> Result<usize> {
        self.subscriptions
            .iter()
            .position(|subscription| subscription.number == number)
            .ok_or(BusError::NoSuchSubscription(number))
    }

    /// The method exists, and the call has its signature. Gives no reply if that comes later.
    pub fn call(
        &mut self,
        method: &str,
        call: &Message,
        engine: &mut Changes,
        Shared { seats, link, subscriptions: numbers, touchegg_failure, .. }: &mut Shared,
    ) -> Result<Option<Message>> {
        let body = call.body();
        let reply = Message::method_return(&call.header());
        let admitted = if self.identity.is_admitted(seats) { Ok(()) } else { Err(BusError::AccessDenied) };
        self.outbox.heard_from();
        self.settle_claims(false, engine, seats);
        Ok(Some(match method {
            "ListDevices" => {
                admitted?;
                self.follows_devices = true;
                let devices = engine.devices().iter().filter(|device| self.visible.contains(&device.id()));
                reply.build(&devices.map(|device| (device.id().0, details::device(device))).collect::<Vec<_>>())
            }
            "Subscribe" => {
                admitted?;
                within(self.subscriptions.len() + 1, MOST_SUBSCRIPTIONS, "subscriptions")?;
                let received = body.deserialize()?;
                let (options, layer) = SubscribeOptions::read(&received, self.namespace)?;
                if !options.can_be_served_on(&engine.setup().session().desktop) {
                    return Err(BusError::WindowsUnknown);
                }
                for hint in idle_options::find(&received, &options, &layer, engine).iter().take(MOST_HINTS - self.hints)
                {
                    self.hints += 1;
                    tracing::warn!("the subscription of {}: {}", self.outbox.name(), config::Plain(hint));
                }
                *numbers = numbers.wrapping_add(1);
                self.subscriptions.push(Subscription::new(*numbers, engine.add_layer(layer), options));
                self.review(engine, seats);
                // Whether it answers pings at all must be known before it can stall.
                self.outbox.ping();
                reply.build(numbers)
            }
            "Unsubscribe" => {
                engine.remove_layer(self.subscriptions.remove(self.find(body.deserialize()?)?).layer);
                reply.build(&())
            }
            "Accept" | "Reject" => {
                let (number, hand) = body.deserialize()?;
                engine.answer(self.subscriptions[self.find(number)?].layer, HandId(hand), method == "Accept")?;
                reply.build(&())
            }
            "GetState" => self.subscriptions[self.find(body.deserialize()?)?].state(call),
            "ChangeRegions" => {
                admitted?;
                self.namespace.change(engine.regions(), &body.deserialize::<Vec<(&str, u32, Received)>>()?)?;
                reply.build(&())
            }
            "Greet" | "OfferToRunCommands" if body.deserialize::<&str>()? != protocol::VERSION => {
                return Err(BusError::OtherVersion);
            }
            "OfferToRunCommands" if !self.identity.may_run_commands => return Err(BusError::AccessDenied),
            "OfferToRunCommands" => {
                self.runs_commands = true;
                reply.build(&())
            }
            // An agent that was let in goes on reporting while its user is switched away.
            "Greet" if self.agent.is_some() => reply.build(&()),
            "Greet" => {
                admitted?;
                self.agent = Some(Agent::default());
                reply.build(&())
            }
            "SetConfig" | "SetDesktop" | "Reply" if self.agent.is_none() => {
                return Err(admitted.err().unwrap_or(BusError::OtherVersion));
            }
            "SetConfig" => {
                self.agent.get_or_insert_default().set_config(call.clone(), link);
                return Ok(None);
            }
            "SetDesktop" => {
                let agent = self.agent.get_or_insert_default();
                if agent.set_desktop(body.deserialize()?)? {
                    seats.take_sign_of_unlocking(self.identity.uid, crate::devices::now());
                }
                seats.take_agents_word(self.identity.uid, agent.says_locked(), agent.can_tell_unlocking());
                reply.build(&())
            }
            "Reply" => {
                let parsed = serde_json::from_str(body.deserialize()?);
                let is_active = engine.setup().session().agent == Some(self.namespace.0);
                if let Some(agent) = self.agent.as_mut().filter(|_| is_active) {
                    agent.take_reply(parsed.map_err(|error| BusError::InvalidArgs(error.to_string()))?, engine);
                }
                reply.build(&())
            }
            "ListControls" => admitted.map(|()| {
                reply.build(
                    &engine.controls().collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>(),
                )
            })?,
            "GetMode" | "SetMode" if !self.identity.may_see(FIRST_SEAT, seats) => return Err(BusError::AccessDenied),
            "GetMode" => reply.build(&engine.mode()),
            "SetMode" if engine.set_mode(&body.deserialize::<&str>()?.to_lowercase()) => reply.build(&()),
            "SetMode" => return Err(BusError::InvalidArgs("there is no such mode".into())),
            "Record" => {
                let id = SurfaceId(body.deserialize()?);
                let (recorder, header) = Recorder::new(
                    engine
                        .device(id)
                        .filter(|device| self.visible.contains(&device.id()))
                        .ok_or(BusError::AccessDenied)?,
                );
                self.recorder = Some(recorder);
                reply.build(&header)
            }
            "GetStatus" => {
                admitted?;
                reply.build(
                    &serde_json::to_string(&status(
                        engine,
                        &self.visible,
                        self.identity.privileged,
                        touchegg_failure.clone(),
                    ))
                    .unwrap_or_default(),
                )
            }
            _ => return Err(BusError::UnknownMethod),
        }?))
    }
}
