//! The engine's results, as signals to the clients.

use super::Service;
use super::client::Client;
use super::details::{self, Contacts, Step};
use super::outbox::Outbox;
use super::regions::Namespace;
use super::subscription::Subscription;
use config::TouchRule;
use engine::{Changes, Device, Fired, Raw, Sink, View};
use libgesture::{ControlEvent, Delivery, HandId, Kind, Phase, Point, Strokes, SurfaceId};
use protocol::Request;
use protocol::following::{FollowStep, Preview};
use protocol::survey::SurveyRequest;
use std::collections::VecDeque;
use std::time::Duration;

/// The latest frames' contacts, newest first, for events that are delivered late.
#[derive(Default)]
pub struct ContactHistory(VecDeque<(Duration, SurfaceId, Contacts)>);

impl ContactHistory {
    const FRAMES: usize = 256;

    fn note(&mut self, now: Duration, device: &Device) {
        self.0.truncate(Self::FRAMES - 1);
        self.0.push_front((now, device.id(), details::contacts(device)));
    }

    fn at(&self, time: Duration, surface: SurfaceId) -> Option<Contacts> {
        self.0.iter().find(|(then, on, _)| *on == surface && *then <= time).map(|(.., contacts)| contacts.clone())
    }
}

impl Service {
    fn tell_first_seat(&mut self, mut tell: impl FnMut(&mut Subscription, &mut Outbox)) {
        for Client { subscriptions, outbox, .. } in self.clients.on_first_seat() {
            subscriptions.iter_mut().for_each(|subscription| tell(subscription, outbox));
        }
    }

    fn announce_claim(&mut self, hand: HandId, surface: SurfaceId, details: &[(&'static str, &str)]) {
        for Client { subscriptions, outbox, .. } in
            self.clients.all_mut().iter_mut().filter(|client| client.visible.contains(&surface))
        {
            let listening = subscriptions.iter_mut().filter(|subscription| subscription.options.claims);
            for subscription in listening {
                subscription.claimed(hand, details, outbox);
            }
        }
    }
}

impl Sink for Service {
    fn devices_changed(&mut self, changes: &mut Changes<'_>) {
        self.clients.review(|_| true, changes);
    }

    #[inline]
    fn raw(&mut self, time: Duration, device: SurfaceId, raw: Raw<'_>) {
        for Client { recorder, visible, outbox, .. } in self.clients.all_mut() {
            if let Some(recorder) = recorder {
                recorder.record(time, device, raw, visible.contains(&device), outbox);
            }
        }
    }

    /// Only `monitor` listens for this, beside the claims.
    fn ruled(&mut self, _: Duration, device: &Device, (id, _): (u32, Point), rule: &TouchRule) {
        let listens = |client: &&mut Client| {
            client.visible.contains(&device.id()) && client.subscriptions.iter().any(|its| its.options.claims)
        };
        for client in self.clients.all_mut().iter_mut().filter(listens) {
            let body = (id, rule.to_string());
            client.outbox.signal_on(ipc::INTERNAL, "Ruled", move || body);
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
        self.session.report_landings(&mut self.clients, device);
        for Client { subscriptions, outbox, .. } in if device.is_touched() { self.clients.all_mut() } else { &mut [] } {
            for subscription in subscriptions.iter_mut() {
                subscription.coast(now, Some(device.id()), outbox);
            }
        }
        if self
            .clients
            .all()
            .iter()
            .flat_map(|client| &client.subscriptions)
            .any(|subscription| subscription.options.contacts)
        {
            self.contacts.note(now, device);
        }
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        self.touchegg.take(now, delivery, view, self.clients.seats());
        let holder = self.clients.holder(delivery.layer());
        if let Delivery::Claimed { layer, hand, surface, .. } = *delivery
            && layer != view.bindings
        {
            let owner = holder.map(|(client, _)| self.clients.all_mut()[client].outbox.name().clone());
            self.announce_claim(hand, surface, &[("owner", owner.as_deref().unwrap_or("desktop"))]);
        }
        let Some((client, index)) = holder else { return };
        let Client { subscriptions, outbox, visible, namespace, claims, .. } = &mut self.clients.all_mut()[client];
        let subscription = &mut subscriptions[index];
        match *delivery {
            Delivery::Gesture { event, owned, region, .. } => {
                let Some((device, surface)) = view.device(event.surface).map(|device| (device, device.surface()))
                else {
                    return;
                };
                let wants_contacts = subscription.options.contacts && visible.contains(&event.surface);
                let contacts = if wants_contacts { self.contacts.at(event.time, event.surface) } else { None };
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
                // A gesture that another window's focus cancels must not tell where that window is.
                let tells_window = subscription.options.app.is_some() && event.phase != Phase::Cancel;
                let to_window = device.mapping().window().and_then(|window| tells_window.then_some(window.to_pixels));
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
            Delivery::Ownership { hand, owned, .. } => {
                subscription.ownership(hand, owned, outbox);
                if owned {
                    claims.note_ownership(subscription, hand, now, outbox);
                }
            }
            _ => {}
        }
    }

    fn ask(&mut self, _: Duration, question: SurveyRequest) {
        self.request(Request::Survey(question));
    }

    fn suspended(&mut self, _: Duration, suspended: bool) {
        self.request(Request::TellSuspended(suspended));
    }

    fn follow(&mut self, now: Duration, step: FollowStep) {
        self.session.show(&mut self.clients, Request::Follow(step), self.clock_origin + now);
    }

    fn preview(&mut self, now: Duration, preview: Option<Preview>) {
        self.session.show(&mut self.clients, Request::Preview(preview), self.clock_origin + now);
    }

    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        self.session.order(&mut self.clients, &fired, self.clock_origin + now);
        let Fired { binding, event, .. } = fired;
        self.announce_claim(event.hand, event.surface, &[("owner", "bindings"), ("binding", &binding.name)]);
    }
}
