//! What the user has set for input devices in KWin.

use super::super::touchscreens::{self, Screen};
use super::{Context, KWIN, News};
use crate::event_loop::{Readable, sleep};
use crate::session_bus::{Object, SessionBus};
use config::desktop_state::MouseSettings;
use config::files::{FileWatch, config_home};
use std::collections::HashMap;
use std::time::Duration;
use zbus::OwnedVariant;

pub const PATH: &str = "/org/kde/KWin/InputDevice";
/// KWin saves a setting before it applies it.
const APPLYING_TIME: Duration = Duration::from_millis(200);

struct Device {
    node: String,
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
}

/// KWin announces no change of a device's settings, but saves each at once.
pub async fn follow_settings(context: Context) -> anyhow::Result<()> {
    let watch = FileWatch::new(&config_home()?.join("kcminputrc"))?;
    let changes = Readable::new(&watch)?;
    loop {
        changes.wait().await?;
        if watch.was_saved() {
            sleep(APPLYING_TIME).await;
            context.tell(settings(&context.bus).await);
        }
    }
}

pub async fn settings(bus: &SessionBus) -> Vec<News> {
    let manager = Object(KWIN, PATH, "org.kde.KWin.InputDeviceManager");
    let Ok(names) = bus.property::<Vec<String>>(manager, "devicesSysNames").await else { return Vec::new() };
    let mut devices = Vec::new();
    for name in names {
        let object = Object(KWIN, &format!("{PATH}/{name}"), "org.freedesktop.DBus.Properties");
        let properties = bus.call(object, "GetAll", &"org.kde.KWin.InputDevice").await.unwrap_or_default();
        devices.push(Device { node: format!("/dev/input/{name}"), properties });
    }
    let ours_have = |key| devices.iter().any(|device| device.is_ours() && !device.is("touchpad") && device.is(key));
    let mapped = devices.iter().filter(|device| device.is("touch") && !device.text("outputName").is_empty());
    let screens = mapped.map(|device| (device.node.clone(), Screen::Named(device.text("outputName").into())));
    let touchpads = || devices.iter().filter(|device| device.is("touchpad") && !device.is_ours());
    vec![
        News::Mouse(MouseSettings { left_handed: ours_have("leftHanded"), natural_scroll: ours_have("naturalScroll") }),
        News::Touchscreens(touchscreens::by_daemons_node(screens)),
        News::TouchpadsOff(touchpads().count() > 0 && touchpads().all(|device| !device.is("enabled"))),
    ]
}
