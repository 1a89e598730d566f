//! Asks Mutter which screen it has given to each touchscreen.
//!
//! It announces no change of that, so we ask again after each thing that can cause one.

use super::super::touchscreens::{self, Screen};
use super::{Context, News};
use crate::event_loop::{Readable, sleep};
use crate::session_bus::Object;
use futures_lite::{StreamExt, future};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::time::Duration;
use zbus::ObjectPath;

const NAME: &str = "org.gnome.Mutter.InputMapping";
const MAPPING: Object = Object(NAME, "/org/gnome/Mutter/InputMapping", NAME);
const CAUSES: [&str; 3] = [
    "interface='org.gnome.Mutter.DisplayConfig',member='MonitorsChanged'",
    "interface='ca.desrt.dconf.Writer',member='Notify',arg0path='/org/gnome/desktop/peripherals/touchscreens/'",
    "member='NameOwnerChanged',arg0='org.gnome.Mutter.InputMapping'",
];
/// Mutter hears of a new device or setting when we do, and needs a moment for it.
const SETTLING_TIME: Duration = Duration::from_secs(1);

pub async fn watch(context: Context) {
    if let Err(error) = ask_at_each_change(&context).await {
        tracing::warn!("cannot learn which screen a touchscreen has been given: {error}");
    }
}

async fn ask_at_each_change(context: &Context) -> anyhow::Result<()> {
    let mut causes = context.bus.signals(&CAUSES).await?;
    let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK)?;
    // udev sets a node's attributes just before it announces the device.
    inotify.add_watch("/dev/input", AddWatchFlags::IN_ATTRIB | AddWatchFlags::IN_DELETE)?;
    let devices = Readable::new(&inotify)?;
    loop {
        let mut screens = Vec::new();
        for node in touchscreens::direct_nodes() {
            // The answer is an error for a device that has no screen of its own.
            let answer = context.bus.call(MAPPING, "GetDeviceMapping", &ObjectPath::try_from(&*node)?).await;
            screens.extend(
                answer.map(|(place,): ((i32, i32, i32, i32),)| (node, Screen::At(<[i32; 4]>::from(place).into()))),
            );
        }
        context.tell([News::Touchscreens(touchscreens::by_daemons_node(screens))]);
        if !future::or(async { causes.next().await.is_some() }, async { devices.wait().await.is_ok() }).await {
            return Ok(());
        }
        while inotify.read_events().is_ok() {}
        sleep(SETTLING_TIME).await;
    }
}
