//! Prints the properties that the udev rules import.

use crate::devices;
use hid_parser::{Descriptor, Usage};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

/// The beginnings of the properties by which libinput, logind, Xorg and the desktops find a device and set it up.
const INHERITED: [&str; 16] = [
    "LIBINPUT_",
    "WL_",
    "MUTTER_",
    "MOUSE_",
    "ID_SEAT",
    "ID_PATH",
    "ID_BUS",
    "ID_VENDOR",
    "ID_MODEL",
    "ID_SERIAL",
    "ID_REVISION",
    "ID_INTEGRATION",
    "ID_INPUT_TOUCHPAD_INTEGRATION",
    "ID_INPUT_WIDTH_MM",
    "ID_INPUT_HEIGHT_MM",
    "ID_INPUT.tags",
];
/// In its pen's group, a twin would take the original's place in libinput's palm rejection, and leave it empty.
const NOT_INHERITED: &str = "LIBINPUT_DEVICE_GROUP";
/// A rule may have corrected which of these a device is.
const KINDS: [&str; 3] = ["ID_INPUT_TOUCHSCREEN", "ID_INPUT_TOUCHPAD", "ID_INPUT_MOUSE"];
const KEYBOARD_PAGE: u16 = 0x07;
const SECURITY_KEY_PAGE: u16 = 0xf1d0;

/// Whether the daemon may open the hidraw node of the HID device in this sysfs folder.
pub fn describe_hidraw(folder: &Path) -> anyhow::Result<()> {
    if devices::hid_description(folder).is_some_and(|device| !carries_secrets(&device.descriptor)) {
        writeln!(io::stdout(), "GESTURED_TOUCH=1")?;
    }
    Ok(())
}

/// Whether the daemon may read the switch whose event node is in this sysfs folder.
pub fn describe_switch(folder: &Path) -> anyhow::Result<()> {
    if devices::is_wanted(&udev::Device::from_syspath(folder)?) {
        writeln!(io::stdout(), "GESTURED_SWITCH=1")?;
    }
    Ok(())
}

/// The settings that the twin with this `phys` takes from its original.
pub fn describe_twin(phys: &str) -> anyhow::Result<()> {
    let node = phys.rsplit('/').next().unwrap_or_default();
    let subsystem = if node.starts_with("hidraw") { "hidraw" } else { "input" };
    let original = udev::Device::from_subsystem_sysname(subsystem.into(), node.into())?;
    let text = |value: &std::ffi::OsStr| value.to_string_lossy().replace('\n', " ");
    let mut ancestors = std::iter::successors(Some(original.clone()), udev::Device::parent);
    let mut properties = BTreeMap::new();
    properties
        .extend(ancestors.find_map(|device| Some(("ID_SEAT".to_owned(), text(device.property_value("ID_SEAT")?)))));
    let input = if subsystem == "input" { original.parent() } else { None };
    for device in input.into_iter().chain([original.clone()]) {
        properties.extend(device.properties().map(|property| (text(property.name()), text(property.value()))));
    }
    let is_touch_device = KINDS[..2].iter().any(|kind| original.property_value(kind).is_some_and(|value| value == "1"));
    let ignored_by_kwin = properties.get("TAGS").is_some_and(|tags| tags.contains(":kwin-ignore-tablet-mode:"));
    properties.retain(|key, _| INHERITED.iter().any(|prefix| key.starts_with(prefix)) && key != NOT_INHERITED);
    if is_touch_device {
        // udev imports no empty value, so the rules clear these where they are 0.
        properties.extend(KINDS.map(|kind| (kind.to_owned(), original.property_value(kind).map_or("0".into(), text))));
    }
    // The twin of a panel that only we can read has nothing to go by but a node that may be no touch device at all.
    let is_multitouch = original.parent().is_some_and(|input| devices::is_multitouch(&input));
    if is_multitouch && devices::is_disabled(&original) {
        properties.insert("LIBINPUT_IGNORE_DEVICE".to_owned(), "1".to_owned());
    }
    properties.extend(ignored_by_kwin.then(|| ("GESTURED_KWIN_IGNORES".to_owned(), "1".to_owned())));
    Ok(properties.iter().try_for_each(|(key, value)| writeln!(io::stdout(), "{key}={value}"))?)
}

/// A keyboard with a touchpad may send both through one node, and so may a security key.
fn carries_secrets(descriptor: &Descriptor) -> bool {
    let of_fields =
        descriptor.fields().iter().flat_map(|field| field.usages().take(256).chain(field.usage(usize::MAX)));
    let mut usages = descriptor.collections().iter().map(|collection| collection.usage).chain(of_fields);
    usages.any(|usage| {
        matches!(usage, Usage::KEYBOARD | Usage::KEYPAD) || matches!(usage.page(), KEYBOARD_PAGE | SECURITY_KEY_PAGE)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pure_touch_devices_are_offered_to_the_daemon() {
        let touch = test_kit::hid::HidPanel::new("serial").descriptor();
        let keyboard = [0x05, 0x01, 0x09, 0x06, 0xa1, 0x01, 0xc0];
        let security_key = [0x06, 0xd0, 0xf1, 0x09, 0x01, 0xa1, 0x01, 0xc0];
        let is_secret = |parts: &[&[u8]]| carries_secrets(&Descriptor::parse(&parts.concat()).unwrap());
        assert!(!is_secret(&[&touch]));
        assert!(is_secret(&[&keyboard]) && is_secret(&[&touch, &keyboard]) && is_secret(&[&security_key, &touch]));
    }
}
