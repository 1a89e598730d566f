//! Turns the engine's results into lines for the settings application.

use super::Purpose;
use crate::commands::replay::{Explainer, Explanation, Listener};
use crate::gesture_line::GestureLine;
use config::Binding;
use engine::{Device, Fired, Sink, View};
use ipc::{Hand, LiveContact, Rehearsed};
use libgesture::{Class, Delivery};
use mtdev_compat::{Contact, DeviceKind};
use std::sync::Arc;
use std::time::Duration;

impl Listener for Vec<Rehearsed> {
    fn hear(&mut self, _: Duration, explanation: Explanation) {
        self.push(Rehearsed::Verdict {
            contacts: explanation.contacts_in_words(),
            read_as: explanation.read_as,
            missed: explanation.missed.into_iter().map(|miss| (miss.binding, miss.reasons.join("; "))).collect(),
        });
    }
}

pub struct Observer {
    purpose: Purpose,
    explainer: Explainer<Vec<Rehearsed>>,
    /// The most telling caption of this touch, with its rank.
    reading: Option<(u8, String)>,
    /// The centroid's path since the last finger landed, and how many there were then.
    path: (u8, Vec<[f32; 2]>),
    is_touched: bool,
    /// It waits for the lift, so that no finger goes from the rehearsal to the desktop.
    outcome: Option<Rehearsed>,
}

impl Observer {
    pub fn new(purpose: Purpose, bindings: &[Arc<Binding>], app: Option<String>) -> Self {
        let explainer = Explainer::new(Vec::new(), bindings, app);
        Self { purpose, explainer, reading: None, path: Default::default(), is_touched: false, outcome: None }
    }

    pub fn take_lines(&mut self) -> Vec<Rehearsed> {
        let mut lines = std::mem::take(&mut self.explainer.listener);
        lines.extend(self.outcome.take_if(|_| !self.is_touched));
        lines
    }

    fn trace(&mut self, fingers: &[[f32; 2]], on_touchpad: bool) {
        let count = u8::try_from(fingers.len()).unwrap_or(u8::MAX);
        if count == 0 {
            let (fingers, path) = std::mem::take(&mut self.path);
            // One finger on a touchpad goes on pointing.
            if fingers > u8::from(on_touchpad) {
                self.outcome = Some(Rehearsed::Drawn { path, by: Hand { fingers, on_touchpad } });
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
            let (is_finger, class) = (class == Class::Finger, class.name().replace('-', " "));
            Some(LiveContact { id: contact.id.0, at: [at.x, at.y], is_finger, class })
        };
        let contacts: Vec<_> = device.frame().contacts.iter().filter_map(live).collect();
        let fingers: Vec<_> = contacts.iter().filter(|contact| contact.is_finger).map(|finger| finger.at).collect();
        if !std::mem::replace(&mut self.is_touched, !fingers.is_empty()) && self.is_touched {
            self.reading = None;
        }
        if self.purpose == Purpose::Shape {
            self.trace(&fingers, device.kind() == DeviceKind::Touchpad);
        }
        let size = device.mapping().size();
        self.explainer.listener.push(Rehearsed::Contacts { size_mm: [size.width, size.height], contacts });
        self.explainer.frame(now, device);
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        if let Delivery::Gesture { event, .. } = delivery
            && let Some(caption) = GestureLine::new(event, view).caption()
            && self.reading.as_ref().is_none_or(|known| caption.0 >= known.0 && caption != *known)
        {
            self.explainer.listener.push(Rehearsed::Reading(caption.1.clone()));
            self.reading = Some(caption);
        }
        self.explainer.delivery(now, delivery, view);
    }

    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        if self.purpose == Purpose::Gesture {
            let by = Hand { fingers: fired.event.fingers, on_touchpad: fired.device.kind() == DeviceKind::Touchpad };
            self.outcome.get_or_insert_with(|| Rehearsed::Made { name: fired.binding.name.clone(), by });
        }
        self.explainer.fired(now, fired);
    }
}
