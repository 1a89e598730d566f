//! Hyprland's word on its lock screen, of which it tells logind nothing.

use super::{Globals, WaylandState};
use crate::desktops::fact;
use protocol::hyprland_lock_notification_v1::{Event, HyprlandLockNotificationV1 as Notification};
use protocol::hyprland_lock_notifier_v1::HyprlandLockNotifierV1 as Notifier;
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};

#[allow(clippy::all, clippy::unwrap_used, unsafe_code, reason = "wayland-scanner writes it")]
mod protocol {
    use wayland_client;

    wayland_scanner::generate_interfaces!("src/desktops/wayland/lock.xml");
    wayland_scanner::generate_client_code!("src/desktops/wayland/lock.xml");
}

pub(super) fn watch(globals: &Globals) {
    if let Some(notifier) = globals.bind::<Notifier>(1..=1) {
        notifier.get_lock_notification(&globals.handle, ());
    }
}

delegate_noop!(WaylandState: Notifier);

impl Dispatch<Notification, ()> for WaylandState {
    fn event(state: &mut Self, _: &Notification, event: Event, (): &(), _: &Connection, _: &QueueHandle<Self>) {
        state.context.tell([fact!(locked = Some(matches!(event, Event::Locked)))]);
    }
}
