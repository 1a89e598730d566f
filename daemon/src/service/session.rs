//! The active user's session: what the engine is told of it, and what its agent is asked to do.

use super::client::Client;
use super::clients::Clients;
use crate::background::discard;
use config::Effect;
use engine::{Changes, FIRST_SEAT, Fired, Session, SubscriberNeeds};
use ipc::{INTERNAL, Request};
use std::sync::Arc;
use user_text::Plain;

#[derive(Default)]
pub struct ActiveSession {
    /// The agent that has been asked to watch the focused window.
    watching_agent: Option<u32>,
    has_reported_missing_agent: bool,
}

impl ActiveSession {
    /// After any change to the clients or the seats.
    pub fn tell_engine(&mut self, clients: &mut Clients, changes: &mut Changes) {
        let locked = clients.seats().is_locked(FIRST_SEAT);
        let of_agent =
            clients.active_agent().and_then(|client| Some(client.agent.as_ref()?.session(client.namespace.0, locked)));
        // What an agent said of the desktop goes with it. What `replay`'s options said stays.
        let before = changes.setup().session();
        let desktop = if before.agent.is_some() { Default::default() } else { before.desktop.clone() };
        let old_rules = before.rules.clone();
        changes.set_session(of_agent.unwrap_or(Session { desktop, locked, ..Session::default() }));
        old_rules.and_then(Arc::into_inner).into_iter().for_each(discard);
        self.follow_focus(clients, changes);

        let mut needs = SubscriberNeeds::default();
        for subscription in clients.on_first_seat().flat_map(|client| &client.subscriptions) {
            needs.controls.extend_from_slice(&subscription.options.controls);
            needs.loops |= subscription.options.lasso;
        }
        changes.set_subscriber_needs(needs);
    }

    fn follow_focus(&mut self, clients: &mut Clients, changes: &mut Changes) {
        let is_for_app =
            |client: &Client| client.subscriptions.iter().any(|subscription| subscription.options.app.is_some());
        let followers = clients.review(is_for_app, changes);
        let session = changes.setup().session();
        let watching_agent = if followers > 0 && session.desktop.knows_windows { session.agent } else { None };
        if std::mem::replace(&mut self.watching_agent, watching_agent) != watching_agent {
            request(clients, Request::WatchWindow(watching_agent.is_some()));
        }
    }

    pub fn order(&mut self, clients: &mut Clients, fired: &Fired) {
        let Some(Effect::Job(job)) = fired.effect else { return };
        if let Some(Client { agent: Some(agent), outbox, .. }) = clients.active_agent() {
            let order = agent.order(job, fired);
            outbox.signal_on(INTERNAL, "Run", move || serde_json::to_string(&order).unwrap_or_default());
        } else if !std::mem::replace(&mut self.has_reported_missing_agent, true) {
            tracing::warn!(
                "\"{}\" needs `gestured agent` to be running for the active user",
                Plain(&fired.binding.name)
            );
        }
    }
}

pub fn request(clients: &mut Clients, request: Request) {
    if let Some(client) = clients.active_agent() {
        client.outbox.signal_on(INTERNAL, "Request", move || serde_json::to_string(&request).unwrap_or_default());
    }
}
