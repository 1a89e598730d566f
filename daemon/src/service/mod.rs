//! The D-Bus service. Its state lives on the main loop, beside the engine; only the link has a thread.
//!
//! A call waits in `reception` until its sender is known, and is then carried out by that `client`. The `audience`
//! is all clients together, and turns the engine's results into their signals.

mod access;
mod agent;
mod audience;
mod client;
mod coasting;
mod details;
mod idle_options;
mod interface;
mod options;
mod outbox;
mod reception;
mod recorder;
mod regions;
mod seats;
mod status;
mod subscribe_options;
mod subscription;
mod untold;

pub use status::device_status;

use crate::background::Background;
use access::Identity;
use audience::Audience;
use calloop::LoopHandle;
use engine::{Changes, Device, Fired, Raw, Sink, View};
use interface::reply;
use ipc::{Bus, DRIVER, Incoming, Link, NAME, Request};
use libgesture::{ControlEvent, Delivery, SurfaceId};
use reception::Reception;
use seats::LOGIND;
use std::time::Duration;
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
    audience: Audience,
}

impl Service {
    pub fn start<H: Host>(bus: Bus, events: &LoopHandle<'static, H>) -> anyhow::Result<Self> {
        let state = if bus == Bus::None { BusState::Down("no bus was asked for".into()) } else { BusState::Connecting };
        let link = Link::on_loop(bus, Some(NAME), events, |host, incoming| {
            host.with_service(|service, changes| service.incoming(incoming, changes));
        })?;
        let parser = Background::new(events, |host, parsed| {
            host.with_service(|service, changes| service.audience.take_parsed(parsed, changes));
        })?;
        Ok(Self { state, reception: Reception::new(link.clone()), audience: Audience::new(link.clone(), parser), link })
    }

    pub fn stop(self) {
        self.link.close();
    }

    pub fn state(&self) -> &BusState {
        &self.state
    }

    pub fn has_subscribers(&self) -> bool {
        self.audience.has_subscribers()
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.audience.deadline()
    }

    /// Says what the monotonic clock shows at the engine's time 0, where the engine is on another clock.
    pub fn set_clock_origin(&mut self, origin: Duration) {
        self.audience.clock_origin = origin;
    }

    pub fn advance(&mut self, now: Duration) {
        self.audience.advance(now);
    }

    pub(crate) fn is_machine_going_to_sleep(&self) -> bool {
        self.audience.is_machine_going_to_sleep()
    }

    pub(crate) fn request(&mut self, request: Request) {
        self.audience.request(request);
    }

    fn incoming(&mut self, incoming: Incoming, changes: &mut Changes) {
        let state = match incoming {
            Incoming::Message(message) => return self.message(&message, changes),
            Incoming::Connected => BusState::Serving,
            Incoming::Down(cause) => BusState::Down(cause),
            Incoming::NameTaken => BusState::NameTaken,
        };
        self.audience.dismiss(|_| true, changes);
        self.reception.dismiss(|_| true);
        match (&state, std::mem::replace(&mut self.state, state.clone())) {
            (BusState::Serving, _) => {
                tracing::info!("serving {NAME}");
                self.link.ask_driver("AddMatch", &format!("type='signal',sender='{DRIVER}',member='NameOwnerChanged'"));
                self.audience.with_seats(changes, |seats| seats.watch());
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
                if let Some(outcome) = self.reception.admit(sender, self.audience.has(sender), message).transpose() {
                    reply(&self.link, message, outcome);
                }
            }
            Type::Signal if sender == DRIVER => match message.body().deserialize::<(&str, &str, &str)>() {
                Ok((LOGIND, ..)) => self.audience.with_seats(changes, |seats| seats.ask_again()),
                Ok((gone, _, "")) => {
                    self.reception.dismiss(|name| name == gone);
                    self.audience.dismiss(|name| name == gone, changes);
                }
                _ => {}
            },
            // Anyone can send us a signal, but the only broadcasts that we asked for are logind's.
            Type::Signal if header.destination().is_none() => {
                self.audience.with_seats(changes, |seats| seats.signal(message))
            }
            Type::Signal => {}
            _ => match self.reception.take_credentials(message) {
                Some(name) => {
                    let access_group = changes.setup().system_config().access_group.as_deref();
                    if let Some(identity) =
                        Identity::new(&message.body().deserialize().unwrap_or_default(), access_group)
                    {
                        let name = name.to_owned();
                        if let Err(limit) = self.audience.add(&name, identity, changes) {
                            self.reception.refuse(&name, &limit);
                        }
                    }
                }
                None => self.audience.take_reply(message, changes),
            },
        }
        while self.audience.knows_seats()
            && let Some((sender, calls)) = self.reception.next_identified()
        {
            self.audience.serve(&sender, calls, changes);
        }
    }
}

impl Sink for Service {
    #[inline]
    fn devices_changed(&mut self, changes: &mut Changes<'_>) {
        self.audience.devices_changed(changes);
    }

    #[inline]
    fn raw(&mut self, time: Duration, device: SurfaceId, raw: Raw<'_>) {
        self.audience.raw(time, device, raw);
    }

    #[inline]
    fn frame(&mut self, now: Duration, device: &Device) {
        self.audience.frame(now, device);
    }

    #[inline]
    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        self.audience.delivery(now, delivery, view);
    }

    #[inline]
    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        self.audience.fired(now, fired);
    }

    #[inline]
    fn control(&mut self, now: Duration, name: &str, event: ControlEvent) {
        self.audience.control(now, name, event);
    }

    #[inline]
    fn mode(&mut self, now: Duration, name: &str) {
        self.audience.mode(now, name);
    }
}
