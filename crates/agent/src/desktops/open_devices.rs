//! Which touch devices a compositor has switched off, for whatever reason. libinput closes a device that is off.

use super::back_end::Context;
use super::touchscreens;
use crate::desktops::fact;
use crate::event_loop::{Readable, sleep};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::collections::BTreeSet;
use std::time::Duration;

const NODES: &str = "/dev/input";
/// Devices are opened and closed one after another, as when the user leaves for another terminal.
pub const SETTLING_TIME: Duration = Duration::from_millis(150);

/// The event nodes that a process has open. One that has privileges does not tell.
pub fn nodes_open_in(process: u32) -> Option<BTreeSet<String>> {
    let targets =
        std::fs::read_dir(format!("/proc/{process}/fd")).ok()?.flatten().flat_map(|file| file.path().read_link());
    let nodes: BTreeSet<_> =
        targets.filter(|target| target.starts_with(NODES)).map(|node| node.to_string_lossy().into_owned()).collect();
    (!nodes.is_empty()).then_some(nodes)
}

pub async fn watch(context: Context, compositor: u32) -> anyhow::Result<()> {
    let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK)?;
    inotify.add_watch(NODES, AddWatchFlags::IN_OPEN | AddWatchFlags::IN_CLOSE_WRITE | AddWatchFlags::IN_DELETE)?;
    let changes = Readable::new(&inotify)?;
    // A device that the compositor has never taken is not off: its twin may be all that it can read.
    let mut once_open = BTreeSet::new();
    loop {
        let open = nodes_open_in(compositor).unwrap_or_default();
        once_open.extend(open.iter().filter_map(|node| Some((node.clone(), touchscreens::identity_of(node)?))));
        once_open.retain(|(node, identity)| touchscreens::identity_of(node).as_ref() == Some(identity));
        let known = once_open.iter().filter(|_| !open.is_empty());
        let switches = touchscreens::switches(known.map(|(node, _)| (node.clone(), open.contains(node))));
        context.tell([fact!(device_switches = switches)]);
        changes.wait().await?;
        sleep(SETTLING_TIME).await;
        while inotify.read_events().is_ok() {}
    }
}
