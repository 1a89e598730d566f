//! The active user's session: what the engine is told of it, and what its agent is asked to do.

use super::agent::Agent;
use super::client::Client;
use super::clients::Clients;
use crate::background::discard;
use config::Effect;
use config::Plain;
use engine::{Changes, Device, FIRST_SEAT, Fired, Session, SubscriberNeeds};
use ipc::INTERNAL;
use libgesture::SurfaceId;
use mtdev_compat::DeviceKind;
use protocol::following::FollowStep;
use protocol::{Dated, Request};
use std::sync::Arc;
use std::time::Duration;

#[derive(Default)]
pub struct ActiveSession {
    /// The agent that has been asked to watch the focused window.
    watching_agent: Option<u32>,
    has_reported_missing_agent: bool,
    /// The agent wants to know of landings.
    tells_landings: bool,
    touched: Vec<SurfaceId>,
    /// The agent that was last told to begin showing something.
    showing_agent: Option<u32>,
}

impl ActiveSession {
    /// After any change to the clients or the seats.
    pub fn tell_engine(&mut self, clients: &mut Clients, changes: &mut Changes) {
        let locked = clients.seats().is_locked(FIRST_SEAT);
        let of_agent =
            clients.active_agent().and_then(|client| client.agent.as_ref()?.session(client.namespace.0, locked));
        // What an agent said of the desktop goes with it. What `replay`'s options said stays.
        let before = changes.setup().session();
        let desktop = if before.agent.is_some() { Default::default() } else { before.desktop.clone() };
        let old_rules = before.rules.clone();
        let is_new_agent = of_agent.as_ref().is_some_and(|session| session.agent != before.agent);
        if is_new_agent && changes.setup().is_suspended() {
            request(clients, Request::TellSuspended(true));
        }
        changes.set_session(of_agent.unwrap_or(Session { desktop, locked, ..Session::default() }));
        old_rules.and_then(Arc::into_inner).into_iter().for_each(discard);
        self.update_window_watch(clients, changes);
        self.tells_landings = changes.setup().session().desktop.looks_at_landings;
        self.touched.retain(|&id| self.tells_landings && changes.device(id).is_some());

        let mut needs = SubscriberNeeds::default();
        for subscription in clients.on_first_seat().flat_map(|client| &client.subscriptions) {
            needs.controls.extend_from_slice(&subscription.options.controls);
            needs.loops |= subscription.options.lasso;
        }
        changes.set_subscriber_needs(needs);
    }

    fn update_window_watch(&mut self, clients: &mut Clients, changes: &mut Changes) {
        let is_for_app =
            |client: &Client| client.subscriptions.iter().any(|subscription| subscription.options.app.is_some());
        let followers = clients.review(is_for_app, changes);
        let session = changes.setup().session();
        let is_needed = followers > 0 || changes.needs_focused_window();
        let watching_agent = if is_needed && session.desktop.knows_windows { session.agent } else { None };
        let earlier = std::mem::replace(&mut self.watching_agent, watching_agent);
        for (agent, watch) in [(earlier, false), (watching_agent, true)] {
            if earlier != watching_agent
                && let Some(client) = client_numbered(clients, agent)
            {
                send(client, Request::WatchWindow(watch));
            }
        }
    }

    /// Tells the agent when the first finger lands on a device.
    #[inline]
    pub fn report_landings(&mut self, clients: &mut Clients, device: &Device) {
        if !self.tells_landings || self.touched.contains(&device.id()) == device.is_touched() {
            return;
        }
        if device.is_touched() {
            self.touched.push(device.id());
            request(clients, Request::FingerLanded { on_screen: device.kind() == DeviceKind::Touchscreen });
        } else {
            self.touched.retain(|&id| id != device.id());
        }
    }

    /// The end of what is shown goes to the agent that began it, even if its user is no longer the active one.
    pub fn show(&mut self, clients: &mut Clients, request: Request, fired_at: Duration) {
        if matches!(request, Request::Follow(FollowStep::Begin { .. }) | Request::Preview(Some(_))) {
            self.showing_agent = clients.active_agent().map(|client| client.namespace.0);
        }
        if let Some(client) = client_numbered(clients, self.showing_agent) {
            if matches!(request, Request::Follow(FollowStep::End { .. }) | Request::Preview(None)) {
                // An agent that has stopped reading must still find the end when it goes on.
                client.outbox.make_room();
            }
            send_dated(client, Dated { content: request, fired_at: Some(fired_at) });
        }
    }

    pub fn order(&mut self, clients: &mut Clients, fired: &Fired, fired_at: Duration) {
        let Some(Effect::Job(job)) = fired.effect else { return };
        if let Some(client) = clients.agent_for(fired.binding, job) {
            let order = client.agent.as_ref().unwrap_or(&Agent::default()).order(job, fired);
            send_dated(client, Dated { content: Request::Run(order), fired_at: Some(fired_at) });
        } else if !self.has_reported_missing_agent {
            self.has_reported_missing_agent = true;
            tracing::warn!(
                "\"{}\" needs `gestured agent` to be running for the active user, or gestured-commands@USER.service",
                Plain(&fired.binding.name)
            );
        }
    }
}

pub fn request(clients: &mut Clients, request: Request) {
    if let Some(client) = clients.active_agent() {
        send(client, request);
    }
}

fn client_numbered(clients: &mut Clients, number: Option<u32>) -> Option<&mut Client> {
    clients.all_mut().iter_mut().find(|client| Some(client.namespace.0) == number)
}

fn send(client: &mut Client, request: Request) {
    send_dated(client, Dated { content: request, fired_at: None });
}

fn send_dated(client: &mut Client, request: Dated<Request>) {
    client.outbox.signal_on(INTERNAL, "Request", move || serde_json::to_string(&request).unwrap_or_default());
}
