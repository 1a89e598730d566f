//! What the user has set for input devices in KWin.

use super::super::touchscreens::{self, Screen};
use super::{Context, KWIN, News};
use crate::event_loop::{Readable, sleep, spawn};
use crate::session_bus::{Object, SessionBus};
use config::desktop_state::MouseSettings;
use config::files::{FileWatch, config_home};
use std::collections::HashMap;
use std::time::Duration;
use zbus::OwnedVariant;

pub const PATH: &str = "/org/kde/KWin/InputDevice";
/// KWin saves a setting before it applies it.
const APPLYING_TIME: Duration = Duration::from_millis(200);
/// For how many times, and how often, the agent looks whether the user has also set the other of two namesakes.
const LOOKS_FOR_A_NAMESAKE: (usize, Duration) = (60, Duration::from_secs(2));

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

    fn is_namesake_on_another_screen(&self, other: &Self) -> bool {
        self.text("name") == other.text("name") && self.text("outputName") != other.text("outputName")
    }
}

/// KWin announces no change of a device's settings, but saves each at once.
pub async fn follow_settings(context: Context) -> anyhow::Result<()> {
    let watch = FileWatch::new(&config_home()?.join("kcminputrc"))?;
    let changes = Readable::new(&watch)?;
    let mut _looking = None;
    loop {
        changes.wait().await?;
        if watch.has_changed() {
            _looking = Some(spawn(tell_of_saved_settings(context.clone())));
        }
    }
}

/// A device and its twin share one entry in the file, so giving the second the first one's screen saves nothing.
async fn tell_of_saved_settings(context: Context) {
    let (count, pause) = LOOKS_FOR_A_NAMESAKE;
    sleep(APPLYING_TIME).await;
    for _ in 0..count {
        let devices = devices(&context.bus).await;
        context.tell(news_of(&devices));
        if !devices.iter().any(|one| devices.iter().any(|other| one.is_namesake_on_another_screen(other))) {
            break;
        }
        sleep(pause).await;
    }
}

pub async fn settings(bus: &SessionBus) -> Vec<News> {
    news_of(&devices(bus).await)
}

async fn devices(bus: &SessionBus) -> Vec<Device> {
    let manager = Object(KWIN, PATH, "org.kde.KWin.InputDeviceManager");
    let Ok(names) = bus.property::<Vec<String>>(manager, "devicesSysNames").await else { return Vec::new() };
    let mut devices = Vec::new();
    for name in names {
        let object = Object(KWIN, &format!("{PATH}/{name}"), "org.freedesktop.DBus.Properties");
        let properties = bus.call(object, "GetAll", &"org.kde.KWin.InputDevice").await.unwrap_or_default();
        devices.push(Device { node: format!("/dev/input/{name}"), properties });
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
    let touchpads = || devices.iter().filter(|device| device.is("touchpad") && !device.is_ours());
    vec![
        News::Mouse(MouseSettings { left_handed: ours_have("leftHanded"), natural_scroll: ours_have("naturalScroll") }),
        News::Touchscreens(touchscreens::by_daemons_node(screens)),
        News::TouchpadsOff(touchpads().count() > 0 && touchpads().all(|device| !device.is("enabled"))),
    ]
}
