//! Bindings that fit the devices, and keep clear of the desktop's own gestures.

use crate::Desktop;
use config::editor::Editor;
use config::schema::{action, top, trigger};
use config::{Ability, Binding, Config, DesktopAction, Lack};
use mtdev_compat::DeviceKind::{self, Touchpad, Touchscreen};

/// The longest that a phone's shorter side is.
const PHONE_MM: f32 = 90.0;

macro_rules! shipped {
    ($name:literal) => {
        include_str!(concat!("../../../data/configs/", $name, ".toml"))
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Device {
    pub kind: DeviceKind,
    pub size_mm: [f32; 2],
    pub most_fingers: Option<u8>,
}

impl Device {
    pub fn has_fingers_for(&self, binding: &Binding) -> bool {
        self.most_fingers.is_none_or(|most| *binding.trigger.fingers.start() <= most)
    }
}

/// From udev's records, which anyone may read. They serve while the daemon does not run.
pub fn plugged_devices() -> Vec<Device> {
    let device = |record: String| {
        let value = |name: &str| {
            record.lines().find_map(|line| line.strip_prefix("E:ID_INPUT_")?.strip_prefix(name)?.strip_prefix('='))
        };
        let kind = [Touchscreen, Touchpad].into_iter().find(|kind| value(&kind.name().to_uppercase()) == Some("1"))?;
        let size_mm =
            ["WIDTH_MM", "HEIGHT_MM"].map(|side| value(side).and_then(|mm| mm.parse().ok()).unwrap_or(f32::MAX));
        Some(Device { kind, size_mm, most_fingers: None })
    };
    let records = std::fs::read_dir("/run/udev/data").into_iter().flatten().flatten();
    // Input devices have the major number 13.
    let of_input = records.filter(|record| record.file_name().to_string_lossy().starts_with("c13:"));
    of_input.filter_map(|record| device(std::fs::read_to_string(record.path()).ok()?)).collect()
}

#[derive(Clone, PartialEq)]
pub struct ReadySet {
    pub config: String,
    /// Three-finger drag, for a user who wants it beside the desktop's own swipes of three.
    pub drag: Option<&'static str>,
}

impl ReadySet {
    /// Without devices it is the set for a tablet. `offer` is what the desktop can do, where the agent has told it.
    pub fn for_machine(desktop: Desktop, devices: &[Device], offer: Option<Offer>) -> Self {
        let ready = Self::for_devices(desktop, devices, offer.map(|(_, abilities)| abilities));
        // Nothing that is true of every compositor lets a program act on windows or workspaces.
        let unknown = matches!(desktop, Desktop::BareWayland | Desktop::Other).then_some((&[][..], &[][..]));
        Self {
            config: offer.or(unknown).and_then(|offer| workable(&ready.config, offer)).unwrap_or(ready.config),
            ..ready
        }
    }

    fn for_devices(desktop: Desktop, devices: &[Device], abilities: Option<&[Ability]>) -> Self {
        let of_kind = |kind| devices.iter().filter(move |device| device.kind == kind).copied().collect::<Vec<_>>();
        let (screens, pads) = (of_kind(Touchscreen), of_kind(Touchpad));
        let is_phone = |screen: &Device| screen.size_mm[0].min(screen.size_mm[1]) <= PHONE_MM;
        let for_screens = match desktop {
            _ if !screens.is_empty() && screens.iter().all(is_phone) => shipped!("phone"),
            Desktop::Gnome => shipped!("gnome"),
            Desktop::Plasma => shipped!("kde"),
            Desktop::Sway | Desktop::BareX11 | Desktop::BareWayland => shipped!("sway"),
            Desktop::Cinnamon => shipped!("cinnamon"),
            Desktop::Hyprland if abilities.is_none_or(|told| told.contains(&Ability::SlideWorkspaces)) => {
                shipped!("hyprland")
            }
            Desktop::Hyprland | Desktop::Other => shipped!("other"),
        };
        if devices.is_empty() {
            return Self { config: for_screens.to_owned(), drag: None };
        }
        let for_pads: &[&str] = match desktop {
            Desktop::Gnome => &[shipped!("touchpad-gnome"), shipped!("touchpad")],
            _ if desktop.leaves_three_fingers_free() => {
                &[shipped!("touchpad-drag"), shipped!("touchpad-swipes"), shipped!("touchpad")]
            }
            _ => &[shipped!("touchpad")],
        };
        let mut whole = Editor::default();
        let parts = for_pads.iter().map(|config| fitted(config, &pads, false));
        let only_served = (desktop == Desktop::Cinnamon).then(|| format!("{} = true\n", top::TOUCHEGG.name));
        [fitted(for_screens, &screens, !pads.is_empty()).or(only_served)]
            .into_iter()
            .chain(parts)
            .flatten()
            .for_each(|part| whole.add_config(&part));
        let can_drag =
            !desktop.leaves_three_fingers_free() && fitted(shipped!("touchpad-drag"), &pads, false).is_some();
        Self {
            config: whole.text().to_owned(),
            drag: can_drag.then_some(concat!(shipped!("touchpad-drag"), "allow_swipes = true\n")),
        }
    }
}

/// A desktop's actions and abilities.
pub type Offer<'a> = (&'a [DesktopAction], &'a [Ability]);

/// The config without the bindings that would do nothing.
fn workable(config: &str, (actions, abilities): Offer) -> Option<String> {
    let mut editor = Editor::new(config);
    for (index, binding) in Config::parse(config).ok()?.written.iter().enumerate().rev() {
        match binding.lack(actions, abilities) {
            None | Some(Lack::Animation) => {}
            Some(Lack::Preview) => editor.change(top::BIND, index, &[action::PREVIEW.unset()]).ok()?,
            Some(_) => editor.remove(top::BIND, index).ok()?,
        }
    }
    Some(editor.text().to_owned())
}

/// The bindings that one of the devices has the fingers for, if there are any.
fn fitted(config: &str, devices: &[Device], leaves_pads_alone: bool) -> Option<String> {
    let (bindings, mut editor) = (Config::parse(config).ok()?.written, Editor::new(config));
    let fits = |binding: &Binding| devices.iter().any(|device| device.has_fingers_for(binding));
    for (index, binding) in bindings.iter().enumerate().rev() {
        if !fits(binding) {
            editor.remove(top::BIND, index).ok()?;
        } else if leaves_pads_alone && !binding.trigger.fingers_on("", Touchpad).is_empty() {
            editor.change(top::BIND, index, &[trigger::DEVICE.is(Touchscreen.name()).into()]).ok()?;
        }
    }
    bindings.iter().any(|binding| fits(binding)).then(|| editor.text().to_owned())
}
