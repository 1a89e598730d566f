//! What the user has set for input devices in KWin. A change to a device or to its twin is made to both.

use super::super::touchscreens::{self, Screen};
use super::{Context, KWIN, News};
use crate::desktops::fact;
use crate::event_loop::{Readable, sleep};
use crate::session_bus::{Object, SessionBus};
use config::files::{FileWatch, config_home};
use futures_lite::StreamExt;
use futures_lite::future::or;
use protocol::desktop::MouseSettings;
use std::collections::HashMap;
use std::time::Duration;
use zbus::OwnedVariant;

const PATH: &str = "/org/kde/KWin/InputDevice";
const INTERFACE: &str = "org.kde.KWin.InputDevice";
/// KWin saves a setting before it applies it.
const APPLYING_TIME: Duration = Duration::from_millis(200);

struct Device {
    node: String,
    path: String,
    properties: HashMap<String, OwnedVariant>,
}

impl Device {
    fn is(&self, key: &str) -> bool {
        self.properties.get(key).is_some_and(|value| bool::try_from(value).is_ok_and(|flag| flag))
    }

    fn text(&self, key: &str) -> &str {
        self.properties.get(key).and_then(|value| <&str>::try_from(value).ok()).unwrap_or_default()
    }

    fn is_ours(&self) -> bool {
        self.text("name").starts_with("gestured ")
    }

    fn is_paired_with(&self, other: &Self) -> bool {
        touchscreens::is_twin_of(&self.node, &other.node) || touchscreens::is_twin_of(&other.node, &self.node)
    }
}

/// KWin announces devices, and no change of their settings. But it saves each at once.
pub async fn watch(context: Context) -> anyhow::Result<()> {
    let bus = &context.bus;
    let mut arrivals = bus.signals(&[&format!("sender='{KWIN}',path_namespace='{PATH}'")]).await?;
    let file = FileWatch::new(&config_home()?.join("kcminputrc"))?;
    let saves = Readable::new(&file)?;
    let mut earlier = Vec::new();
    loop {
        let mut present = devices(bus).await;
        if copy_changes_within_pairs(&earlier, &present, bus).await {
            present = devices(bus).await;
        }
        context.tell(news_of(&present));
        earlier = present;
        let saved = async {
            while saves.wait().await.is_ok() && !file.has_changed() {}
            sleep(APPLYING_TIME).await;
            Some(())
        };
        if or(saved, async { arrivals.next().await.map(drop) }).await.is_none() {
            return Ok(());
        }
    }
}

/// Returns whether there were any.
async fn copy_changes_within_pairs(earlier: &[Device], present: &[Device], bus: &SessionBus) -> bool {
    let mut has_copied = false;
    for device in present {
        let before =
            earlier.iter().find(|before| before.node == device.node && before.text("name") == device.text("name"));
        let (Some(before), Some(other)) = (before, present.iter().find(|other| other.is_paired_with(device))) else {
            continue;
        };
        for (key, value) in &device.properties {
            if [before, other].iter().all(|known| known.properties.get(key) != Some(value)) {
                let object = Object(KWIN, &other.path, "org.freedesktop.DBus.Properties");
                has_copied |= bus.call::<()>(object, "Set", &(INTERFACE, key, &**value)).await.is_ok();
            }
        }
    }
    has_copied
}

async fn devices(bus: &SessionBus) -> Vec<Device> {
    let manager = Object(KWIN, PATH, "org.kde.KWin.InputDeviceManager");
    let Ok(names) = bus.property::<Vec<String>>(manager, "devicesSysNames").await else { return Vec::new() };
    let mut devices = Vec::new();
    for name in names {
        let path = format!("{PATH}/{name}");
        if let Ok(properties) =
            bus.call(Object(KWIN, &path, "org.freedesktop.DBus.Properties"), "GetAll", &INTERFACE).await
        {
            devices.push(Device { node: format!("/dev/input/{name}"), path, properties });
        }
    }
    devices
}

fn news_of(devices: &[Device]) -> Vec<News> {
    // KWin on X11 has none, and the server tells.
    if devices.is_empty() {
        return Vec::new();
    }
    let ours_have = |key| devices.iter().any(|device| device.is_ours() && !device.is("touchpad") && device.is(key));
    let mapped = devices.iter().filter(|device| device.is("touch") && !device.text("outputName").is_empty());
    let screens = mapped.map(|device| (device.node.clone(), Screen::Named(device.text("outputName").into())));
    let off = devices.iter().filter(|device| !device.is("enabled")).map(|device| (device.node.clone(), false));
    vec![
        fact!(
            mouse = MouseSettings { left_handed: ours_have("leftHanded"), natural_scroll: ours_have("naturalScroll") }
        ),
        News::Touchscreens(touchscreens::by_daemons_node(screens)),
        fact!(device_switches = touchscreens::switches(off)),
    ]
}
