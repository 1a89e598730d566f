//! The desktop that the environment names, and the gestures that it has itself.

use config::Trigger;
use libgesture::{Kind, Side};
use mtdev_compat::DeviceKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Desktop {
    Gnome,
    Plasma,
    Sway,
    Hyprland,
    /// One on X11 that has no gestures.
    BareX11,
    /// It may have swipes on touchpads.
    Other,
}

#[derive(Clone)]
pub struct Session {
    pub desktop: Desktop,
    /// As people call it.
    pub title: Option<String>,
}

/// The names in `XDG_CURRENT_DESKTOP` that are not what people say.
const TITLES: [(&str, &str); 5] = [
    ("KDE", "KDE Plasma"),
    ("X-Cinnamon", "Cinnamon"),
    ("XFCE", "Xfce"),
    ("Pantheon", "elementary OS"),
    ("X-Generic", ""),
];

impl Session {
    pub fn current() -> Self {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let named = variable("XDG_CURRENT_DESKTOP").or(variable("SWAYSOCK").map(|_| "sway".to_owned()));
        Self::named(&named.unwrap_or_default(), variable("WAYLAND_DISPLAY").is_none() && variable("DISPLAY").is_some())
    }

    /// Budgie and Phosh list GNOME after their own names, and have none of the Shell's actions.
    pub fn named(names: &str, is_x11: bool) -> Self {
        let is = |wanted: &str| names.split(':').any(|name| name.eq_ignore_ascii_case(wanted));
        let is_shell = is("GNOME") && !["Budgie", "Phosh", "GNOME-Flashback"].into_iter().any(is);
        let desktop = match () {
            () if is_shell => Desktop::Gnome,
            () if is("KDE") => Desktop::Plasma,
            () if is("sway") => Desktop::Sway,
            () if is("Hyprland") => Desktop::Hyprland,
            () if is_x11 && !is("X-Cinnamon") && !is("Pantheon") => Desktop::BareX11,
            () => Desktop::Other,
        };
        let own = if is_shell { "GNOME" } else { names.split(':').next().unwrap_or_default() };
        let title = TITLES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(own))
            .map_or(own.trim_start_matches("X-"), |known| known.1);
        Self { desktop, title: (!title.is_empty()).then(|| title.to_owned()) }
    }
}

impl Desktop {
    /// Whether it starts no agent at login unless its own config says so.
    pub fn lacks_autostart(self) -> bool {
        matches!(self, Self::Sway | Self::Hyprland)
    }

    /// Whether, as it comes, it does something for this gesture on such a device.
    pub fn has_own(self, gesture: &Trigger, device: DeviceKind) -> bool {
        let fingers = gesture.fingers_on("", device);
        let is_plain = !gesture.after_hold && gesture.conditions.modifiers.is_none() && gesture.mode.is_none();
        let swipes_with = |counts: &[u8]| {
            matches!(gesture.kind, Kind::Swipe | Kind::Drag | Kind::Flick | Kind::Stroke)
                && counts.iter().any(|count| fingers.contains(count))
        };
        let comes_from = |sides: &[Side]| {
            gesture.kind == Kind::Edge && fingers.contains(&1) && gesture.edge.is_none_or(|side| sides.contains(&side))
        };
        is_plain
            && match (self, device) {
                (Self::Gnome | Self::Plasma, DeviceKind::Touchpad) => swipes_with(&[3, 4]),
                (Self::Gnome, _) => swipes_with(&[3]) || comes_from(&[Side::Top, Side::Bottom]),
                (Self::Plasma, _) => swipes_with(&[3]),
                _ => false,
            }
    }

    /// Elsewhere they swipe, or the user's own config may have them do so.
    pub fn leaves_three_fingers_free(self) -> bool {
        matches!(self, Self::Sway | Self::BareX11)
    }
}
