//! The desktop that the environment names, and the gestures that it has itself.

use config::{Config, Trigger};
use libgesture::{Kind, Side};
use mtdev_compat::DeviceKind;
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Desktop {
    Gnome,
    Plasma,
    Sway,
    Hyprland,
    /// One on X11 that has no gestures.
    BareX11,
    /// On X11, where it has gestures of its own for whoever serves them as Touchégg does.
    Cinnamon,
    /// Raspberry Pi OS's compositor, and the like. They have no gestures.
    BareWayland,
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
            () if is_x11 && is("X-Cinnamon") => Desktop::Cinnamon,
            () if is_x11 && !is("Pantheon") => Desktop::BareX11,
            () if ["labwc", "river", "cage", "weston"].into_iter().any(is) => Desktop::BareWayland,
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

/// Compositors that start no agent at login by themselves, each with a file of its own and the line that it needs there.
const AUTOSTART_LINES: [(&str, &str, &str); 7] = [
    ("sway", "~/.config/sway/config", "exec gestured agent"),
    ("Hyprland", "~/.config/hypr/hyprland.conf", "exec-once = gestured agent"),
    ("labwc", "~/.config/labwc/autostart", "gestured agent &"),
    ("river", "~/.config/river/init", "riverctl spawn 'gestured agent'"),
    ("Wayfire", "the [autostart] section of ~/.config/wayfire.ini", "gestured = gestured agent"),
    ("cage", "the script that cage runs", "gestured agent &"),
    ("weston", "the script that weston.ini names under [autolaunch]", "gestured agent &"),
];

impl Session {
    /// Where to write what, so that the agent starts at the next login. `None` if it does that anyway.
    pub fn autostart_line(&self) -> Option<(&'static str, &'static str)> {
        let is_named = |name: &str| self.title.as_ref().is_some_and(|title| title.eq_ignore_ascii_case(name));
        let known = AUTOSTART_LINES.iter().find(|(name, ..)| is_named(name)).map(|&(_, place, line)| (place, line));
        // cage and weston do not give their names.
        let nameless =
            self.title.is_none().then_some(("the script that your compositor runs at its start", "gestured agent &"));
        let mut asking = Command::new("systemctl");
        asking.args(["--user", "--quiet", "is-active", "graphical-session.target"]);
        known.or(nameless).filter(|_| !asking.output().is_ok_and(|answer| answer.status.success()))
    }
}

impl Desktop {
    /// Switches on the gestures that it has for a config that serves Touchégg's clients.
    pub fn enable_own_gestures(self, config: &str) -> std::io::Result<()> {
        if self != Self::Cinnamon || Config::parse(config).is_ok_and(|config| config.touchegg != Some(true)) {
            return Ok(());
        }
        // Cinnamon soon gives up connecting, and begins again when they are switched on anew.
        for value in ["false", "true"] {
            let answer = Command::new("gsettings").args(["set", "org.cinnamon.gestures", "enabled", value]).output()?;
            if !answer.status.success() {
                return Err(std::io::Error::other(String::from_utf8_lossy(&answer.stderr).trim()));
            }
        }
        Ok(())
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
                (Self::Gnome | Self::Plasma, DeviceKind::Touchpad) | (Self::Cinnamon, _) => swipes_with(&[3, 4]),
                (Self::Gnome, _) => swipes_with(&[3]) || comes_from(&[Side::Top, Side::Bottom]),
                (Self::Plasma, _) => swipes_with(&[3]),
                _ => false,
            }
    }

    /// Elsewhere they swipe, or the user's own config may have them do so.
    pub fn leaves_three_fingers_free(self) -> bool {
        matches!(self, Self::Sway | Self::BareX11 | Self::BareWayland)
    }
}
