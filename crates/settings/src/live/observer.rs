//! Turns the engine's results into events for the pages.

use super::{Hand, LiveContact, LiveEvent, Purpose};
use config::{Binding, Trigger};
use engine::explain::{Caption, Explainer, Explanation, Listener};
use engine::{Device, Fired, Sink, View};
use libgesture::Delivery;
use mtdev_compat::{Contact, DeviceKind};
use std::sync::Arc;
use std::time::Duration;

#[derive(Default)]
struct Events(Vec<LiveEvent>);

impl Listener for Events {
    fn hear(&mut self, _: Duration, explanation: Explanation) {
        self.0.push(LiveEvent::Explained(explanation));
    }
}

pub struct Observer {
    purpose: Purpose,
    explainer: Explainer<Events>,
    /// The most telling caption of this touch.
    reading: Option<Caption>,
    /// The centroid's path since the last finger landed, and how many there were then.
    path: (u8, Vec<[f32; 2]>),
    is_touched: bool,
    /// It waits for the lift, so that no finger goes from us to the desktop.
    outcome: Option<LiveEvent>,
}

impl Observer {
    pub fn new(purpose: Purpose, bindings: &[Arc<Binding>], app: Option<String>) -> Self {
        let explainer = Explainer::new(Events::default(), bindings, app);
        Self { purpose, explainer, reading: None, path: Default::default(), is_touched: false, outcome: None }
    }

    pub fn take_events(&mut self) -> Vec<LiveEvent> {
        let mut events = std::mem::take(&mut self.explainer.listener.0);
        events.extend(self.outcome.take_if(|_| !self.is_touched));
        events
    }

    fn trace(&mut self, fingers: &[[f32; 2]], on_touchpad: bool) {
        let count = u8::try_from(fingers.len()).unwrap_or(u8::MAX);
        if count == 0 {
            let (fingers, path) = std::mem::take(&mut self.path);
            // One finger on a touchpad goes on pointing.
            if fingers > u8::from(on_touchpad) {
                self.outcome = Some(LiveEvent::Drawn { path, by: Hand { fingers, on_touchpad } });
            }
        } else if count >= self.path.0 {
            if count > self.path.0 {
                self.path = (count, Vec::new());
            }
            self.path.1.push([0, 1].map(|axis| fingers.iter().map(|at| at[axis]).sum::<f32>() / f32::from(count)));
        }
    }
}

impl Sink for Observer {
    fn frame(&mut self, now: Duration, device: &Device) {
        let live = |contact: &Contact| {
            let (class, at) = (device.reason_for(contact)?.class(), device.mapping().point(contact.position()));
            Some(LiveContact { id: contact.id.0, at: [at.x, at.y], class })
        };
        let contacts: Vec<_> = device.frame().contacts.iter().filter_map(live).collect();
        let fingers: Vec<_> = contacts.iter().filter(|contact| contact.is_finger()).map(|finger| finger.at).collect();
        if !self.is_touched && !fingers.is_empty() {
            self.reading = None;
        }
        self.is_touched = !fingers.is_empty();
        if self.purpose == Purpose::Shape {
            self.trace(&fingers, device.kind() == DeviceKind::Touchpad);
        }
        let size = device.mapping().size();
        self.explainer.listener.0.push(LiveEvent::Contacts { size_mm: [size.width, size.height], contacts });
        self.explainer.frame(now, device);
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        if let Delivery::Gesture { event, .. } = delivery
            && let Some(caption) = Caption::of(event, view)
            && caption.is_as_telling_as(self.reading.as_ref())
            && self.reading.as_ref() != Some(&caption)
        {
            self.explainer.listener.0.push(LiveEvent::Reading(caption.words.clone()));
            self.reading = Some(caption);
        }
        self.explainer.delivery(now, delivery, view);
    }

    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        if self.purpose == Purpose::Gesture {
            let by = Hand { fingers: fired.event.fingers, on_touchpad: fired.device.kind() == DeviceKind::Touchpad };
            let gesture = Box::new(Trigger { device: None, ..fired.binding.trigger.clone() });
            self.outcome.get_or_insert(LiveEvent::Made { gesture, by });
        }
        self.explainer.fired(now, fired);
    }
}
