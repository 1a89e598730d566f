//! Keeps touch alive across a dark panel.
//!
//! Mutter switches off the first touchscreen of a list when the panel goes dark, and later switches on the first again.
//! The list has the original and its twin, and its order changes with the monitors, so the wrong one may be switched on.
//! An original that is off has no twin, and so is the only choice. A twin that stays off is made anew.

use super::super::open_devices::{SETTLING_TIME, nodes_open_in};
use super::super::touchscreens::{direct_nodes, nodes_of, original_of};
use super::{Context, SHELL};
use crate::desktops::fact;
use crate::event_loop::sleep;
use crate::session_bus::Object;
use futures_lite::StreamExt;
use protocol::desktop::DeviceSwitch;
use std::time::Duration;

const NAME: &str = "org.gnome.Mutter.DisplayConfig";
const DISPLAYS: Object = Object(NAME, "/org/gnome/Mutter/DisplayConfig", NAME);
/// A twin goes only when no finger is down.
const LOOKS_FOR_THE_TWIN: (usize, Duration) = (200, Duration::from_millis(50));

pub async fn watch(context: Context) -> anyhow::Result<()> {
    let rule = format!("path='{}',member='PropertiesChanged'", DISPLAYS.1);
    let mut changes = context.bus.signals(&[&rule]).await?;
    let shell = context.bus.process_of(SHELL.0).await?;
    let mut was_dark = false;
    loop {
        let is_dark = context.bus.property(DISPLAYS, "PowerSaveMode").await.is_ok_and(|mode: i32| mode > 0);
        if is_dark && nodes_open_in(shell).is_none() {
            // Which of the two is off cannot be told, so neither has a twin until the panel is lit.
            remove_twins_of(direct_nodes().flat_map(|node| nodes_of(&node)), &context);
        } else if was_dark && !is_dark {
            sleep(SETTLING_TIME).await;
            renew_closed_twins(shell, &context).await;
        }
        was_dark = is_dark;
        if changes.next().await.is_none() {
            return Ok(());
        }
    }
}

fn remove_twins_of(originals: impl Iterator<Item = String>, context: &Context) {
    context.tell([fact!(device_switches = originals.map(|node| (node, DeviceSwitch::Off)).collect())]);
}

async fn renew_closed_twins(shell: u32, context: &Context) {
    let open = nodes_open_in(shell).unwrap_or_default();
    let closed: Vec<_> = direct_nodes().filter(|node| !open.contains(node)).collect();
    remove_twins_of(closed.iter().filter_map(|node| original_of(node)), context);
    let (count, pause) = LOOKS_FOR_THE_TWIN;
    for _ in 0..count {
        if closed.iter().all(|node| original_of(node).is_none()) {
            break;
        }
        sleep(pause).await;
    }
    context.tell([fact!(device_switches = Default::default())]);
}
