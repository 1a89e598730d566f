//! What an event on a twin does to the desktop's touches.

use mtdev_compat::{Event, Tool, code};

/// `down`, `cancel` or `up`.
pub fn touch_change(event: &Event) -> Option<&'static str> {
    match (event.kind, event.code) {
        (code::EV_ABS, code::ABS_MT_TRACKING_ID) => Some(if event.value >= 0 { "down" } else { "up" }),
        (code::EV_ABS, code::ABS_MT_TOOL_TYPE) if event.value == Tool::Palm as i32 => Some("cancel"),
        _ => None,
    }
}
