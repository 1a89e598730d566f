//! All the clients: who may see what, whose agent is in force, and the engine's results as their signals.

use super::access::Identity;
use super::agent::Parsed;
use super::client::{Client, Shared};
use super::details::{self, Contacts, Step};
use super::interface::{BusError, reply, within};
use super::options::Result;
use super::outbox::Outbox;
use super::reception::Calls;
use super::regions::Namespace;
use super::seats::Seats;
use super::subscription::Subscription;
use crate::background::{Background, discard};
use config::Effect;
use engine::{Changes, Device, FIRST_SEAT, Fired, Raw, Session, Sink, SubscriberNeeds, View};
use ipc::{INTERNAL, Link, Request};
use libgesture::{ControlEvent, Delivery, HandId, Kind, LayerId, Phase, Strokes, SurfaceId};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;
use user_text::Plain;
use zbus::Message;

/// For each user, so that none can keep out the next.
const MOST_CLIENTS: usize = 100;
/// Frames whose contacts are kept for events that are delivered late.
const CONTACT_HISTORY: usize = 256;

pub struct Audience {
    clients: Vec<Client>,
    shared: Shared,
    /// The namespace of the newest client.
    last_namespace: u32,
    has_reported_missing_agent: bool,
    contacts: VecDeque<(Duration, SurfaceId, Contacts)>,
    /// The agent that has been asked to watch the focused window.
    watching_agent: Option<u32>,
    pub(super) clock_origin: Duration,
}

impl Audience {
    pub(super) fn new(link: Link, parser: Background<Parsed>) -> Self {
        let shared = Shared { seats: Seats::new(link.clone()), link, parser, subscriptions: 0 };
        Self {
            clients: Vec::new(),
            shared,
            last_namespace: 0,
            has_reported_missing_agent: false,
            contacts: VecDeque::new(),
            watching_agent: None,
            clock_origin: Duration::ZERO,
        }
    }

    pub fn has_subscribers(&self) -> bool {
        self.clients.iter().any(|client| !client.subscriptions.is_empty())
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.clients.iter().flat_map(|client| &client.subscriptions).filter_map(Subscription::deadline).min()
    }

    pub fn advance(&mut self, now: Duration) {
        for Client { subscriptions, outbox, .. } in &mut self.clients {
            subscriptions.iter_mut().for_each(|subscription| subscription.advance(now, outbox));
        }
    }

    pub(super) fn knows_seats(&self) -> bool {
        self.shared.seats.are_known()
    }

    pub(super) fn with_seats(&mut self, changes: &mut Changes, change: impl FnOnce(&mut Seats)) {
        change(&mut self.shared.seats);
        // logind's unlocking overrules only an agent that has gone. Not every locker obeys it.
        for client in &self.clients {
            if let Some(agent) = client.agent.as_ref().filter(|agent| agent.says_locked() == Some(true)) {
                self.shared.seats.take_agents_word(client.identity.uid, agent);
            }
        }
        self.devices_changed(changes);
        self.tell_engine(changes);
    }

    pub(super) fn is_machine_going_to_sleep(&self) -> bool {
        self.shared.seats.is_machine_going_to_sleep()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.clients.iter().any(|client| **client.outbox.name() == *name)
    }

    pub(super) fn add(&mut self, name: &str, identity: Identity, changes: &mut Changes) -> Result<()> {
        let mut of_user = self.clients.iter().filter(|client| client.identity.uid == identity.uid);
        within(of_user.clone().count() + 1, MOST_CLIENTS, "clients of one user")?;
        let outbox = Outbox::new(name, self.shared.link.clone(), of_user.next().map(|client| &client.outbox));
        self.last_namespace = self.last_namespace.wrapping_add(1);
        let mut client = Client::new(identity, Namespace(self.last_namespace), outbox);
        client.review(changes, &self.shared.seats);
        self.clients.push(client);
        Ok(())
    }

    pub(super) fn dismiss(&mut self, has_gone: impl Fn(&str) -> bool, changes: &mut Changes) {
        self.clients.extract_if(.., |client| has_gone(client.outbox.name())).for_each(|client| client.leave(changes));
        self.tell_engine(changes);
    }

    pub(super) fn serve(&mut self, sender: &str, calls: Calls, changes: &mut Changes) {
        for (method, call) in calls {
            let client =
                self.clients.iter_mut().find(|client| **client.outbox.name() == *sender).ok_or(BusError::AccessDenied);
            if let Some(outcome) =
                client.and_then(|client| client.call(method, &call, changes, &mut self.shared)).transpose()
            {
                reply(&self.shared.link, &call, outcome);
            }
        }
        // Those who were turned away must not fill the places of those who will not be.
        let is_turned_away = |client: &mut Client| client.is_idle() && !client.identity.is_admitted(&self.shared.seats);
        self.clients.extract_if(.., is_turned_away).for_each(|client| client.leave(changes));
        if self.shared.seats.take_change_by_agent() {
            self.devices_changed(changes);
        }
        self.tell_engine(changes);
    }

    pub(super) fn take_reply(&mut self, message: &Message, changes: &mut Changes) {
        if self.shared.seats.has_asked(message) {
            self.with_seats(changes, |seats| seats.answer(message));
        }
        self.clients.iter_mut().for_each(|client| client.outbox.reply(message));
    }

    pub(super) fn take_parsed(&mut self, parsed: Parsed, changes: &mut Changes) {
        let sent_it = |client: &&mut Client| {
            parsed.call.header().sender().is_some_and(|name| *name.as_str() == **client.outbox.name())
        };
        if let Some(agent) = self.clients.iter_mut().find(sent_it).and_then(|client| client.agent.as_mut()) {
            agent.take_parsed(parsed, &self.shared.link);
            self.tell_engine(changes);
        }
    }

    /// The newest agent of the first seat's user. With nobody on the seat, that of someone who needs no seat.
    fn active_agent(&mut self) -> Option<&mut Client> {
        let seats = &self.shared.seats;
        let is_active = |identity: Identity| match seats.occupant(FIRST_SEAT) {
            Some(occupant) => occupant.uid == identity.uid,
            None => identity.may_see(FIRST_SEAT, seats),
        };
        self.clients.iter_mut().rfind(|client| client.agent.is_some() && is_active(client.identity))
    }

    fn tell_engine(&mut self, changes: &mut Changes) {
        let locked = self.shared.seats.is_locked(FIRST_SEAT);
        for client in self.clients.iter_mut().filter(|client| client.identity.is_admitted(&self.shared.seats)) {
            client.agent.iter_mut().for_each(|agent| agent.parse_next(&self.shared.parser, &self.shared.link));
        }
        let of_agent =
            self.active_agent().and_then(|client| Some(client.agent.as_ref()?.session(client.namespace.0, locked)));
        // What an agent said of the desktop goes with it. What `replay`'s options said stays.
        let before = changes.setup().session();
        let desktop = if before.agent.is_some() { Default::default() } else { before.desktop.clone() };
        let old_rules = before.rules.clone();
        changes.set_session(of_agent.unwrap_or(Session { desktop, locked, ..Session::default() }));
        old_rules.and_then(Arc::into_inner).into_iter().for_each(discard);
        self.follow_focus(changes);

        let listeners = self.clients.iter().filter(|client| client.identity.may_see(FIRST_SEAT, &self.shared.seats));
        let mut options = listeners.flat_map(|client| &client.subscriptions).map(|subscription| &subscription.options);
        let controls = options.clone().flat_map(|options| options.controls.clone()).collect();
        changes.set_subscriber_needs(SubscriberNeeds { controls, loops: options.any(|options| options.lasso) });
    }

    fn follow_focus(&mut self, changes: &mut Changes) {
        let is_for_app =
            |client: &&mut Client| client.subscriptions.iter().any(|subscription| subscription.options.app.is_some());
        let followers =
            self.clients.iter_mut().filter(is_for_app).map(|client| client.review(changes, &self.shared.seats)).count();
        let session = changes.setup().session();
        let watching_agent = session.agent.filter(|_| followers > 0 && session.desktop.knows_windows);
        if std::mem::replace(&mut self.watching_agent, watching_agent) != watching_agent {
            self.request(Request::WatchWindow(watching_agent.is_some()));
        }
    }

    pub fn request(&mut self, request: Request) {
        if let Some(client) = self.active_agent() {
            client.outbox.signal_on(INTERNAL, "Request", move || serde_json::to_string(&request).unwrap_or_default());
        }
    }

    fn order(&mut self, fired: &Fired) {
        let Some(Effect::Job(job)) = fired.effect else { return };
        if let Some(Client { agent: Some(agent), outbox, .. }) = self.active_agent() {
            let order = agent.order(job, fired);
            outbox.signal_on(INTERNAL, "Run", move || serde_json::to_string(&order).unwrap_or_default());
        } else if !std::mem::replace(&mut self.has_reported_missing_agent, true) {
            tracing::warn!(
                "\"{}\" needs `gestured agent` to be running for the active user",
                Plain(&fired.binding.name)
            );
        }
    }

    /// Bindings, and so controls and modes, are the first seat's.
    fn tell_first_seat(&mut self, mut tell: impl FnMut(&mut Subscription, &mut Outbox)) {
        for Client { subscriptions, outbox, .. } in
            self.clients.iter_mut().filter(|client| client.identity.may_see(FIRST_SEAT, &self.shared.seats))
        {
            for subscription in subscriptions.iter_mut() {
                tell(subscription, outbox);
            }
        }
    }

    fn announce_claim(&mut self, hand: HandId, surface: SurfaceId, details: &[(&'static str, &str)]) {
        for Client { subscriptions, outbox, .. } in
            self.clients.iter_mut().filter(|client| client.visible.contains(&surface))
        {
            let listening = subscriptions.iter_mut().filter(|subscription| subscription.options.claims);
            for subscription in listening {
                subscription.claimed(hand, details, outbox);
            }
        }
    }

    fn holder(&self, layer: LayerId) -> Option<(usize, usize)> {
        let within =
            |client: &Client| client.subscriptions.binary_search_by_key(&layer, |subscription| subscription.layer).ok();
        self.clients.iter().enumerate().find_map(|(index, client)| Some((index, within(client)?)))
    }
}

impl Sink for Audience {
    fn devices_changed(&mut self, changes: &mut Changes<'_>) {
        self.clients.iter_mut().for_each(|client| client.review(changes, &self.shared.seats));
    }

    #[inline]
    fn raw(&mut self, time: Duration, device: SurfaceId, raw: Raw<'_>) {
        for Client { recorder, visible, outbox, .. } in &mut self.clients {
            if let Some(recorder) = recorder {
                recorder.record(time, device, raw, visible.contains(&device), outbox);
            }
        }
    }

    fn control(&mut self, _: Duration, name: &str, event: ControlEvent) {
        self.tell_first_seat(|subscription, outbox| {
            if subscription.options.controls.iter().any(|wanted| wanted == name) {
                subscription.control(name, event, outbox);
            }
        });
    }

    fn mode(&mut self, _: Duration, name: &str) {
        self.tell_first_seat(|subscription, outbox| {
            if subscription.options.follows_modes {
                subscription.mode(name, outbox);
            }
        });
    }

    fn frame(&mut self, now: Duration, device: &Device) {
        for Client { subscriptions, outbox, .. } in self.clients.iter_mut().filter(|_| device.is_touched()) {
            for subscription in subscriptions.iter_mut() {
                subscription.coast(now, Some(device.id()), outbox);
            }
        }
        if self
            .clients
            .iter()
            .flat_map(|client| &client.subscriptions)
            .any(|subscription| subscription.options.contacts)
        {
            self.contacts.truncate(CONTACT_HISTORY - 1);
            self.contacts.push_front((now, device.id(), details::contacts(device)));
        }
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        let holder = self.holder(delivery.layer());
        if let Delivery::Claimed { layer, hand, surface, .. } = *delivery
            && layer != view.bindings
        {
            let owner = holder.map(|(client, _)| self.clients[client].outbox.name().clone());
            self.announce_claim(hand, surface, &[("owner", owner.as_deref().unwrap_or("desktop"))]);
        }
        let Some((client, index)) = holder else { return };
        let Client { subscriptions, outbox, visible, namespace, .. } = &mut self.clients[client];
        let subscription = &mut subscriptions[index];
        match *delivery {
            Delivery::Gesture { event, owned, region, .. } => {
                let Some((device, surface)) = view.device(event.surface).map(|device| (device, device.surface()))
                else {
                    return;
                };
                let then = self.contacts.iter().find(|(time, on, _)| *on == event.surface && *time <= event.time);
                let contacts = then
                    .filter(|_| subscription.options.contacts && visible.contains(&event.surface))
                    .map(|(.., contacts)| contacts.clone());
                let region = region.map(|id| (Namespace::number(id), view.regions.local(id, &surface, event.centroid)));
                let lasso =
                    Some(device.last_stroke()).filter(|path| event.kind == Kind::Stroke && Strokes::is_loop(path));
                let encloses = lasso.map(|path| {
                    view.regions
                        .enclosed_by(&surface, path)
                        .into_iter()
                        .filter(|&id| namespace.owns(id))
                        .map(Namespace::number)
                        .collect()
                });
                let stroke = view.stroke_name(&event).map(str::to_owned);
                let window = device.mapping().window().filter(|_| subscription.options.app.is_some());
                // A gesture that another window's focus cancels must not tell where that window is.
                let to_window = window.map(|window| window.to_pixels).filter(|_| event.phase != Phase::Cancel);
                let (size, clock_origin) = (surface.size, self.clock_origin);
                subscription.step(
                    Step {
                        event,
                        owned,
                        size,
                        to_window,
                        clock_origin,
                        region,
                        contacts,
                        stroke,
                        encloses,
                        coasting: false,
                    },
                    now,
                    outbox,
                );
            }
            Delivery::Ownership { hand, owned, .. } => subscription.ownership(hand, owned, outbox),
            _ => {}
        }
    }

    fn fired(&mut self, _: Duration, fired: Fired<'_>) {
        self.order(&fired);
        let Fired { binding, event, .. } = fired;
        self.announce_claim(event.hand, event.surface, &[("owner", "bindings"), ("binding", &binding.name)]);
    }
}
