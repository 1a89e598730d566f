//! The thread that reads the touches. It keeps to its time limit even while the window hangs.

use super::connections::{Connections, Tape};
use super::reader::Reader;
use super::{LiveEvent, Purpose};
use config::schema::{effect, trigger};
use config::{Binding, Config, GestureDirection, Trigger, files};
use ipc::{Bus, Client};
use libgesture::Kind;
use recording::Item;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

/// Gestures are never kept from the desktop for longer.
const LONGEST_CAPTURE: Duration = Duration::from_secs(30);
const MOST_FINGERS: u8 = 10;

pub enum Message {
    /// With the device's place in the list.
    Sensed(usize, Item),
    FromDaemon(LiveEvent),
    End,
}

pub struct Worker {
    pub purpose: Purpose,
    pub bus: Bus,
    /// The system's and the user's. Neither need exist.
    pub configs: [PathBuf; 2],
    pub sender: Sender<Message>,
    pub events: async_channel::Sender<LiveEvent>,
}

impl Worker {
    pub fn run(self, messages: &Receiver<Message>) {
        let mut connections = Connections::new(self.sender.clone());
        match self.connect(&mut connections) {
            Ok(readers) => self.read(readers, messages),
            Err(_) => self.tell(LiveEvent::Failed),
        }
    }

    fn tell(&self, event: LiveEvent) {
        _ = self.events.try_send(event);
    }

    fn connect(&self, connections: &mut Connections) -> anyhow::Result<Vec<(Reader, Option<Tape>)>> {
        let [system, own] = self.configs.each_ref().map(|path| files::load_if_present(path).map(|file| file.config));
        let in_force = system.unwrap_or_default().under(&own?);
        let mut client = Client::connect(&self.bus, Duration::ZERO)?;
        let status = client.status()?;
        anyhow::ensure!(!status.devices.is_empty(), "there is no touchscreen or touchpad");
        let config = match self.purpose {
            Purpose::Watch | Purpose::Record => in_force.clone(),
            Purpose::Gesture | Purpose::Shape => {
                Config { devices: in_force.devices.clone(), bindings: catalogue()?, ..Config::default() }
            }
        };
        let plugged = daemon::devices::scan(&config).unwrap_or_default();
        let mut readers = Vec::new();
        for (index, device) in status.devices.iter().enumerate() {
            let tape = (self.purpose == Purpose::Record).then(Tape::default);
            connections.record(&self.bus, device.id, index, tape.clone())?;
            let place = plugged.iter().map(|known| &known.place).find(|place| place.node == device.node);
            let desktop = status.desktop.clone().unwrap_or_default();
            let reader = Reader::new(config.clone(), place.cloned().unwrap_or_default(), desktop, self.purpose);
            readers.push((reader, tape));
        }
        connections.subscribe(client, self.purpose, &status.devices, &in_force)?;
        Ok(readers)
    }

    fn read(&self, mut readers: Vec<(Reader, Option<Tape>)>, messages: &Receiver<Message>) {
        let end = (self.purpose != Purpose::Watch).then(|| Instant::now() + LONGEST_CAPTURE);
        self.tell(LiveEvent::Listening);
        while end.is_none_or(|end| Instant::now() < end) {
            let due = readers.iter().filter_map(|(reader, _)| reader.deadline()).chain(end).min();
            match messages.recv_timeout(due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now())))
            {
                Ok(Message::Sensed(index, item)) => readers[index].0.feed(item),
                Ok(Message::FromDaemon(event)) => self.tell(event),
                Ok(Message::End) => return,
                Err(_) => readers.iter_mut().for_each(|(reader, _)| reader.catch_up()),
            }
            for (reader, tape) in &mut readers {
                for event in reader.take_events() {
                    match (event, &tape) {
                        (last @ (LiveEvent::Made { .. } | LiveEvent::Drawn { .. }), _) => return self.tell(last),
                        (LiveEvent::Explained(_), Some(tape)) => return self.tell(LiveEvent::Recorded(tape.text())),
                        (event, _) => self.tell(event),
                    }
                }
            }
        }
    }
}

/// A binding for each gesture, so that what is read is what would fire. Those left out would take the places of others.
fn catalogue() -> anyhow::Result<Vec<Arc<Binding>>> {
    let mut bindings = Vec::new();
    for fingers in 1..=MOST_FINGERS {
        for gesture in Trigger::catalogue(fingers) {
            // One finger of a whole hand is often near an edge by chance.
            let is_placed = gesture.area.is_some() || gesture.edge.is_some() && gesture.kind != Kind::Edge;
            let is_distinct = !matches!(gesture.kind, Kind::Flick | Kind::Drag | Kind::Click | Kind::Circle)
                && gesture.direction.is_none_or(GestureDirection::is_plain);
            let is_offered = if is_placed { fingers == 1 } else { is_distinct };
            if is_offered {
                let mut settings = gesture.gesture_settings();
                settings.push(effect::KEYS.is("a"));
                settings.extend((is_placed || fingers > 1).then(|| trigger::DEVICE.is("any")));
                bindings.push(Arc::new(Binding::of_settings(&settings, &[])?));
            }
        }
    }
    Ok(bindings)
}
