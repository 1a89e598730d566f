//! All the clients: who has come and gone, and who may see what.

use super::access::Identity;
use super::agent::Parsed;
use super::client::{Client, Shared};
use super::interface::{BusError, reply, within};
use super::logind::Logind;
use super::options::Result;
use super::outbox::Outbox;
use super::reception::Calls;
use super::regions::Namespace;
use crate::background::Background;
use crate::decisions::seats::{SeatEvent, Seats};
use config::{Binding, Job};
use engine::{Changes, FIRST_SEAT};
use ipc::Link;
use libgesture::LayerId;
use std::time::Duration;
use zbus::Message;

/// For each user, so that none can keep out the next.
const MOST_CLIENTS: usize = 100;

pub struct Clients {
    all: Vec<Client>,
    shared: Shared,
    logind: Logind,
    /// The namespace of the newest client.
    last_namespace: u32,
}

impl Clients {
    pub fn new(link: Link, parser: Background<Parsed>) -> Self {
        let shared =
            Shared { seats: Seats::default(), link: link.clone(), parser, subscriptions: 0, touchegg_failure: None };
        Self { all: Vec::new(), shared, logind: Logind::new(link), last_namespace: 0 }
    }

    #[inline]
    pub fn all(&self) -> &[Client] {
        &self.all
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut [Client] {
        &mut self.all
    }

    pub fn seats(&self) -> &Seats {
        &self.shared.seats
    }

    /// Bindings, and so controls and modes, are the first seat's.
    pub fn on_first_seat(&mut self) -> impl Iterator<Item = &mut Client> {
        self.all.iter_mut().filter(|client| client.identity.may_see(FIRST_SEAT, &self.shared.seats))
    }

    /// Has the chosen ones look again at what they may see. Returns how many they were.
    pub fn review(&mut self, is_chosen: impl Fn(&Client) -> bool, changes: &mut Changes) -> usize {
        let chosen = self.all.iter_mut().filter(|client| is_chosen(client));
        chosen.map(|client| client.review(changes, &self.shared.seats)).count()
    }

    pub fn set_touchegg_failure(&mut self, failure: Option<&str>) {
        self.shared.touchegg_failure = failure.map(str::to_owned);
    }

    pub fn parse_configs(&mut self) {
        for client in self.all.iter_mut().filter(|client| client.identity.is_admitted(&self.shared.seats)) {
            client.agent.iter_mut().for_each(|agent| agent.parse_next(&self.shared.parser, &self.shared.link));
        }
    }

    pub fn logind(&mut self) -> &mut Logind {
        &mut self.logind
    }

    pub fn take_loginds_signal(&mut self, signal: &Message, changes: &mut Changes) {
        let event = self.logind.take_signal(signal);
        self.change_seats(event, changes);
    }

    fn change_seats(&mut self, event: Option<SeatEvent>, changes: &mut Changes) {
        let Some(event) = event else { return };
        self.shared.seats.take(event, crate::devices::now());
        // logind's unlocking overrules only an agent that has gone. Not every locker obeys it.
        for client in &self.all {
            if let Some(agent) = client.agent.as_ref().filter(|agent| agent.says_locked() == Some(true)) {
                self.shared.seats.take_agents_word(client.identity.uid, Some(true), agent.can_tell_unlocking());
            }
        }
        self.review(|_| true, changes);
    }

    pub fn has(&self, name: &str) -> bool {
        self.all.iter().any(|client| **client.outbox.name() == *name)
    }

    pub fn add(&mut self, name: &str, identity: Identity, changes: &mut Changes) -> Result<()> {
        let mut of_user = self.all.iter().filter(|client| client.identity.uid == identity.uid);
        within(of_user.clone().count() + 1, MOST_CLIENTS, "clients of one user")?;
        let outbox = Outbox::new(name, self.shared.link.clone(), of_user.next().map(|client| &client.outbox));
        self.last_namespace = self.last_namespace.wrapping_add(1);
        let mut client = Client::new(identity, Namespace(self.last_namespace), outbox);
        client.review(changes, &self.shared.seats);
        self.all.push(client);
        Ok(())
    }

    pub fn dismiss(&mut self, has_gone: impl Fn(&str) -> bool, changes: &mut Changes) {
        self.all.extract_if(.., |client| has_gone(client.outbox.name())).for_each(|client| client.leave(changes));
    }

    pub fn serve(&mut self, sender: &str, calls: Calls, changes: &mut Changes) {
        for (method, call) in calls {
            let client =
                self.all.iter_mut().find(|client| **client.outbox.name() == *sender).ok_or(BusError::AccessDenied);
            if let Some(outcome) =
                client.and_then(|client| client.call(method, &call, changes, &mut self.shared)).transpose()
            {
                reply(&self.shared.link, &call, outcome);
            }
        }
        // Those who were turned away must not fill the places of those who will not be.
        let is_turned_away = |client: &mut Client| client.is_idle() && !client.identity.is_admitted(&self.shared.seats);
        self.all.extract_if(.., is_turned_away).for_each(|client| client.leave(changes));
        let has_agent_changed_lock = self.shared.seats.take_change_by_agent();
        if has_agent_changed_lock {
            self.review(|_| true, changes);
        }
    }

    pub fn take_reply(&mut self, message: &Message, changes: &mut Changes) {
        let event = self.logind.take_reply(message);
        self.change_seats(event, changes);
        for client in &mut self.all {
            client.outbox.reply(message);
            client.settle_claims(false, changes, &self.shared.seats);
        }
    }

    pub fn settle_claims(&mut self, now: Duration, changes: &mut Changes) {
        for client in self.all.iter_mut().filter(|client| client.claims.deadline().is_some_and(|due| due <= now)) {
            client.settle_claims(true, changes, &self.shared.seats);
        }
    }

    pub fn take_parsed(&mut self, parsed: Parsed) {
        let sent_it = |client: &&mut Client| {
            parsed.call.header().sender().is_some_and(|name| *name.as_str() == **client.outbox.name())
        };
        if let Some(agent) = self.all.iter_mut().find(sent_it).and_then(|client| client.agent.as_mut()) {
            agent.take_parsed(parsed, &self.shared.link);
        }
    }

    /// The newest agent of the first seat's user. With nobody on the seat, that of someone who needs no seat.
    pub fn active_agent(&mut self) -> Option<&mut Client> {
        let seats = &self.shared.seats;
        let is_active = |identity: Identity| match seats.occupant(FIRST_SEAT) {
            Some(occupant) => occupant.uid == identity.uid,
            None => identity.may_see(FIRST_SEAT, seats),
        };
        self.all.iter_mut().rfind(|client| client.agent.is_some() && is_active(client.identity))
    }

    /// The agent that runs a job. The system's commands can go to one that the administrator has set up for them.
    pub fn agent_for(&mut self, binding: &Binding, job: &Job) -> Option<&mut Client> {
        if self.active_agent().is_some() || binding.from_user || matches!(job, Job::Desktop(_)) {
            return self.active_agent();
        }
        self.all.iter_mut().rfind(|client| client.runs_commands)
    }

    /// The client that has the layer, and its subscription, by their indices.
    pub fn holder(&self, layer: LayerId) -> Option<(usize, usize)> {
        let within =
            |client: &Client| client.subscriptions.binary_search_by_key(&layer, |subscription| subscription.layer).ok();
        self.all.iter().enumerate().find_map(|(index, client)| Some((index, within(client)?)))
    }
}
