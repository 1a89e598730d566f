//! The D-Bus service. Its state lives on the main loop, beside the engine; only the link has a thread.
//!
//! A call waits in `reception` until its sender is known, and is then carried out by that `client`. The active
//! user's agent makes the `session`, and the engine's results leave as `signals`.

pub(crate) mod access;
mod agent;
mod claims;
mod client;
mod clients;
mod coasting;
mod details;
mod idle_options;
mod interface;
mod logind;
mod options;
mod outbox;
mod reception;
mod recorder;
mod regions;
mod session;
mod signals;
mod status;
mod subscribe_options;
mod subscription;
mod touchegg;
mod withheld;

pub use status::device_status;

use crate::background::Background;
use access::Identity;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use clients::Clients;
use engine::{Changes, earlier};
use interface::reply;
use ipc::{Bus, DRIVER, Incoming, Link, NAME};
use logind::LOGIND;
use protocol::Request;
use reception::Reception;
use session::ActiveSession;
use signals::ContactHistory;
use std::time::Duration;
use touchegg::Touchegg;
use zbus::Message;
use zbus::message::Type;

/// The owner of a loop that has a service on it.
pub trait Host: 'static {
    /// Must bring the engine up to the present, and call `act` within a change of it.
    fn with_service(&mut self, act: impl FnOnce(&mut Service, &mut Changes));
}

#[derive(Clone, Debug, PartialEq)]
pub enum BusState {
    Connecting,
    Serving,
    Down(String),
    NameTaken,
}

pub struct Service {
    state: BusState,
    link: Link,
    reception: Reception,
    clients: Clients,
    session: ActiveSession,
    contacts: ContactHistory,
    touchegg: Touchegg,
    clock_origin: Duration,
}

impl Service {
    pub fn start<H: Host>(bus: Bus, events: &LoopHandle<'static, H>) -> anyhow::Result<Self> {
        let state = if bus == Bus::None { BusState::Down("no bus was asked for".into()) } else { BusState::Connecting };
        let link = Link::on_loop(bus, Some(NAME), events, |host, incoming| {
            host.with_service(|service, changes| {
                service.incoming(incoming, changes);
                service.apply_clients(changes);
            });
        })?;
        let parser = Background::new(events, |host, parsed| {
            host.with_service(|service, changes| {
                service.clients.take_parsed(parsed);
                service.apply_clients(changes);
            });
        })?;
        let touchegg = Touchegg::new()?;
        let inserted =
            events.insert_source(Generic::new(touchegg.sockets()?, Interest::READ, Mode::Level), |_, _, host| {
                host.with_service(|service, _| service.touchegg.serve(service.clients.seats()));
                Ok(PostAction::Continue)
            });
        inserted.map_err(|error| error.error)?;
        Ok(Self {
            state,
            reception: Reception::new(link.clone()),
            clients: Clients::new(link.clone(), parser),
            session: ActiveSession::default(),
            contacts: ContactHistory::default(),
            touchegg,
            clock_origin: Duration::ZERO,
            link,
        })
    }

    pub fn stop(mut self) {
        // The gestures that stopping has cancelled still need their ends.
        self.touchegg.advance(self.clients.seats());
        self.link.close();
    }

    pub fn state(&self) -> &BusState {
        &self.state
    }

    pub fn has_subscribers(&self) -> bool {
        self.clients.all().iter().any(|client| !client.subscriptions.is_empty()) || self.touchegg.is_serving()
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let mut due = self.touchegg.deadline();
        for client in self.clients.all() {
            due = earlier(due, client.claims.deadline());
            for subscription in &client.subscriptions {
                due = earlier(due, subscription.deadline());
            }
        }
        due
    }

    pub fn has_claims_to_settle(&self, now: Duration) -> bool {
        self.clients.all().iter().filter_map(|client| client.claims.deadline()).any(|due| due <= now)
    }

    pub fn settle_claims(&mut self, now: Duration, changes: &mut Changes) {
        self.clients.settle_claims(now, changes);
    }

    /// Says what the monotonic clock shows at the engine's time 0, where the engine is on another clock.
    pub fn set_clock_origin(&mut self, origin: Duration) {
        self.clock_origin = origin;
    }

    pub fn advance(&mut self, now: Duration) {
        self.touchegg.advance(self.clients.seats());
        for client in self.clients.all_mut() {
            client.subscriptions.iter_mut().for_each(|subscription| subscription.advance(now, &mut client.outbox));
        }
    }

    pub(crate) fn is_machine_going_to_sleep(&self) -> bool {
        self.clients.seats().is_machine_going_to_sleep()
    }

    pub(crate) fn request(&mut self, request: Request) {
        session::request(&mut self.clients, request);
    }

    pub(crate) fn steady_touch_mode(&mut self) {
        if let Some(agent) = self.clients.active_agent().and_then(|client| client.agent.as_mut()) {
            agent.is_steadying = true;
        }
        self.request(Request::SteadyTouchMode);
    }

    pub(crate) fn is_steadying_touch_mode(&mut self) -> bool {
        self.clients.active_agent().and_then(|client| client.agent.as_ref()).is_some_and(|agent| agent.is_steadying)
    }

    /// After any change to the clients, the seats or the configs.
    pub(crate) fn apply_clients(&mut self, changes: &mut Changes) {
        self.clients.parse_configs();
        self.session.tell_engine(&mut self.clients, changes);
        self.touchegg.apply_config(changes, self.clients.seats());
        self.clients.set_touchegg_failure(self.touchegg.failure());
    }

    fn incoming(&mut self, incoming: Incoming, changes: &mut Changes) {
        let state = match incoming {
            Incoming::Message(message) => return self.message(&message, changes),
            Incoming::Connected => BusState::Serving,
            Incoming::Down(cause) => BusState::Down(cause),
            Incoming::NameTaken => BusState::NameTaken,
        };
        self.clients.dismiss(|_| true, changes);
        self.reception.dismiss(|_| true);
        let before = std::mem::replace(&mut self.state, state);
        match (&self.state, before) {
            (BusState::Serving, _) => {
                tracing::info!("serving {NAME}");
                self.link.ask_driver("AddMatch", &format!("type='signal',sender='{DRIVER}',member='NameOwnerChanged'"));
                self.clients.logind().watch();
            }
            (BusState::Down(cause), BusState::Serving | BusState::Connecting) => {
                tracing::warn!("no D-Bus service until this is put right: {cause}");
            }
            _ => {}
        }
    }

    fn message(&mut self, message: &Message, changes: &mut Changes) {
        let header = message.header();
        let sender = header.sender().map_or("", |name| name.as_str());
        match message.message_type() {
            Type::MethodCall => {
                if let Some(outcome) = self.reception.admit(sender, self.clients.has(sender), message).transpose() {
                    reply(&self.link, message, outcome);
                }
            }
            Type::Signal if sender == DRIVER => match message.body().deserialize::<(&str, &str, &str)>() {
                Ok((LOGIND, ..)) => self.clients.logind().ask_again(),
                Ok((gone, _, "")) => {
                    self.reception.dismiss(|name| name == gone);
                    self.clients.dismiss(|name| name == gone, changes);
                }
                _ => {}
            },
            // Anyone can send us a signal, but the only broadcasts that we asked for are logind's.
            Type::Signal if header.destination().is_none() => self.clients.take_loginds_signal(message, changes),
            Type::Signal => {}
            _ => match self.reception.take_credentials(message) {
                Some(name) => {
                    let access_group = changes.setup().system_config().access_group.as_deref();
                    if let Some(identity) =
                        Identity::new(&message.body().deserialize().unwrap_or_default(), access_group)
                    {
                        let name = name.to_owned();
                        if let Err(limit) = self.clients.add(&name, identity, changes) {
                            self.reception.refuse(&name, &limit);
                        }
                    }
                }
                None => self.clients.take_reply(message, changes),
            },
        }
        while self.clients.logind().has_answered_all()
            && let Some((sender, calls)) = self.reception.next_identified()
        {
            // A call is answered from the session as the seats and the calls before it have left it.
            self.apply_clients(changes);
            self.clients.serve(&sender, calls, changes);
        }
    }
}
