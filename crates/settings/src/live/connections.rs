//! Our connections to the daemon: one for each device's events, and one that takes hands or hears who does.

use super::worker::Message;
use super::{LiveEvent, Purpose};
use config::Config;
use ipc::{Bus, Client, Dictionary, INTERNAL, Link, NAME, Notice};
use libgesture::Kind;
use mtdev_compat::DeviceKind;
use protocol::DeviceStatus;
use recording::Recording;
use serde_json::Value;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Each has a thread, which ends when this is dropped.
pub struct Connections {
    links: Vec<Link>,
    sender: Sender<Message>,
}

impl Connections {
    pub fn new(sender: Sender<Message>) -> Self {
        Self { links: Vec::new(), sender }
    }

    pub fn record(&mut self, bus: &Bus, device: u32, index: usize, tape: Option<Tape>) -> anyhow::Result<()> {
        let (mut client, sender) = (Client::connect(bus, Duration::ZERO)?, self.sender.clone());
        self.links.push(client.link());
        let header = client.call(INTERNAL, "Record", &device)?;
        let mut feed = Feed { client, unread: VecDeque::new(), tape };
        feed.note(&header);
        std::thread::Builder::new().spawn(move || {
            let mut items = Recording::new(feed, None).into_iter().flatten().flatten();
            items.try_for_each(|item| sender.send(Message::Sensed(index, item)).ok())
        })?;
        Ok(())
    }

    pub fn subscribe(
        &mut self,
        mut client: Client,
        purpose: Purpose,
        devices: &[DeviceStatus],
        in_force: &Config,
    ) -> anyhow::Result<()> {
        // It is closed first, so that the touches are free at once.
        self.links.insert(0, client.link());
        for subscription in subscriptions(purpose, devices, in_force) {
            client.call(NAME, "Subscribe", &subscription)?;
        }
        let sender = self.sender.clone();
        std::thread::Builder::new().spawn(move || pass_on_claims(client, &sender))?;
        Ok(())
    }
}

impl Drop for Connections {
    fn drop(&mut self) {
        self.links.drain(..).for_each(Link::close);
    }
}

fn subscriptions(purpose: Purpose, devices: &[DeviceStatus], in_force: &Config) -> Vec<Dictionary> {
    let on_top = |more: [(&'static str, _); 3]| {
        Dictionary::from_iter([("layer", "system".into()), ("priority", i32::MAX.into())].into_iter().chain(more))
    };
    if matches!(purpose, Purpose::Watch | Purpose::Record) {
        return vec![on_top([("mode", "observe".into()), ("claims", true.into()), ("rate", 1u32.into())])];
    }
    let take = |device: &DeviceStatus, kinds: &[Kind], fingers: &'static str, count: u32| {
        let kinds: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
        let mut options =
            on_top([("mode", "take".into()), ("kinds", kinds.into()), ("devices", vec![device.id].into())]);
        options.insert(fingers, count.into());
        options
    };
    // One finger on a touchpad goes on pointing, unless that could fire something.
    let has_lone_fingers = |device: &&DeviceStatus| {
        let mut triggers = in_force.bindings.iter().map(|binding| &binding.trigger);
        device.kind != DeviceKind::Touchpad.name()
            || triggers.any(|trigger| trigger.fingers_on(&device.name, DeviceKind::Touchpad).contains(&1))
    };
    let travel = if purpose == Purpose::Shape { Kind::Drag } else { Kind::Swipe };
    let kinds = [travel, Kind::Edge, Kind::Tap, Kind::Hold, Kind::DoubleTap, Kind::TapHold];
    let of_one = devices.iter().filter(has_lone_fingers).map(|device| take(device, &kinds, "max_fingers", 1));
    devices.iter().map(|device| take(device, &[Kind::Touch], "min_fingers", 2)).chain(of_one).collect()
}

fn pass_on_claims(mut client: Client, sender: &Sender<Message>) {
    while let Some(Notice::Signal(member, arguments)) = client.next(None) {
        let ("Claimed", Some(details)) = (&*member, arguments.last()) else { continue };
        let event = match (details["binding"].as_str(), details["owner"].as_str()) {
            (Some(binding), _) => LiveEvent::Fired(binding.to_owned()),
            (_, Some(owner)) if owner.starts_with(':') => LiveEvent::TakenByAnotherProgram,
            _ => continue,
        };
        _ = sender.send(Message::FromDaemon(event));
    }
    _ = sender.send(Message::End);
}

/// A copy of all that a feed has brought.
#[derive(Clone, Default)]
pub struct Tape(Arc<Mutex<Vec<u8>>>);

impl Tape {
    pub fn text(&self) -> String {
        self.0.lock().map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
    }
}

struct Feed {
    client: Client,
    unread: VecDeque<u8>,
    tape: Option<Tape>,
}

impl Feed {
    fn note(&mut self, arguments: &[Value]) {
        self.unread = arguments.first().and_then(Value::as_str).unwrap_or_default().bytes().collect();
        if let Some(Ok(mut bytes)) = self.tape.as_ref().map(|tape| tape.0.lock()) {
            bytes.extend(&self.unread);
        }
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty()
            && let Some(Notice::Signal(member, arguments)) = self.client.next(None)
        {
            if member == "Recorded" {
                self.note(&arguments);
            }
        }
        self.unread.read(buffer)
    }
}
