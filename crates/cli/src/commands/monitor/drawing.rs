//! `gestured monitor --draw`.

use super::{gesture, subscribe};
use crate::picture::{Dot, Scene, Terminal};
use ipc::{Client, NAME, Notice};
use libgesture::{Point, Size};
use serde_json::Value;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

const FRAME_TIME: Duration = Duration::from_millis(30);

/// The device that was touched last.
#[derive(Default)]
struct LiveScene {
    devices: BTreeMap<u64, (String, Size)>,
    shown: Option<u64>,
    scene: Scene,
    fingers: BTreeMap<u64, Vec<Dot>>,
}

impl LiveScene {
    fn join(client: &mut Client, app: Option<&str>) -> anyhow::Result<Self> {
        let mut live = Self { scene: Scene::new("no touch device yet", Size::new(160.0, 100.0)), ..Self::default() };
        let listed = client.call(NAME, "ListDevices", &())?;
        for device in listed.first().and_then(Value::as_array).into_iter().flatten() {
            _ = live.add_device(&device[0], &device[1]);
        }
        subscribe(client, app, true).map(|()| live)
    }

    fn add_device(&mut self, id: &Value, details: &Value) -> Option<()> {
        let [width, height] = serde_json::from_value(details["size"].clone()).ok()?;
        self.devices.insert(id.as_u64()?, (details["name"].as_str()?.to_owned(), Size::new(width, height)));
        self.shown.map_or_else(|| self.show(id.as_u64()?), |_| Some(()))
    }

    fn show(&mut self, device: u64) -> Option<()> {
        let (name, size) = self.devices.get(&device)?;
        self.shown = Some(device);
        self.scene = Scene::new(name, *size);
        self.fingers.clear();
        Some(())
    }

    fn signal(&mut self, member: &str, arguments: &[Value]) -> Option<()> {
        let details = arguments.last()?;
        match member {
            "DeviceAdded" => return self.add_device(&arguments[0], details),
            "DeviceRemoved" => return self.devices.remove(&details.as_u64()?).map(drop),
            "Claimed" => {
                self.scene.owner = details["owner"].as_str().map(str::to_owned);
                return details["binding"].as_str().map(|binding| self.scene.fired(binding));
            }
            _ => {}
        }
        let line = gesture(member, arguments, &mut None)?;
        let device = details["device"].as_u64()?;
        if line.kind == "touch" {
            if self.shown != Some(device) || member == "Start" && !self.scene.is_touched() {
                self.show(device)?;
            }
            let rows: Vec<(u32, f32, f32, f32, f32, f32, f32)> =
                serde_json::from_value(details["contacts"].clone()).unwrap_or_default();
            let dots = rows.into_iter().map(|(id, x, y, _, _, pressure, _)| Dot {
                id,
                at: Point::new(x, y),
                pressure: (pressure > 0.0).then_some(pressure),
                reason: None,
            });
            match member {
                "Start" | "Update" => self.fingers.insert(line.hand, dots.collect()),
                _ => self.fingers.remove(&line.hand),
            };
            self.scene.touch(&self.fingers.values().flatten().copied().collect::<Vec<_>>());
        }
        (self.shown == Some(device) && details["tentative"] == false).then(|| self.scene.gesture(&line))
    }
}

pub fn draw(mut client: Client, app: Option<&str>) -> anyhow::Result<()> {
    let terminal = Terminal::new();
    let mut live = LiveScene::join(&mut client, app)?;
    let mut due = Some(Instant::now());
    loop {
        if due.take_if(|due| *due <= Instant::now()).is_some() && (terminal.is_live || !live.scene.is_touched()) {
            terminal.draw(&live.scene)?;
        }
        match client.next(due) {
            Some(Notice::Signal(member, arguments)) => _ = live.signal(&member, &arguments),
            Some(Notice::DaemonLeft) => {
                live.scene = Scene::new("the daemon has gone; waiting for it", live.scene.size);
            }
            Some(Notice::DaemonCame) => live = LiveScene::join(&mut client, app)?,
            None => continue,
        }
        due = due.or(Some(Instant::now() + FRAME_TIME));
    }
}
