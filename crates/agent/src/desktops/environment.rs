//! What the environment says about the session.

use std::path::PathBuf;

pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub fn is_wayland() -> bool {
    is_set("WAYLAND_DISPLAY")
}

pub fn current_desktop() -> String {
    std::env::var("XDG_CURRENT_DESKTOP").unwrap_or_default()
}

pub fn is_named(desktop: &str) -> bool {
    current_desktop().split(':').any(|name| name.eq_ignore_ascii_case(desktop))
}

/// Other desktops list GNOME after their own names, and have none of the Shell's actions.
pub fn is_gnome_shell() -> bool {
    is_named("GNOME") && !["Budgie", "Phosh", "GNOME-Flashback"].into_iter().any(is_named)
}

pub fn runtime_folder() -> PathBuf {
    std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default().into()
}
