//! Prints the properties that the udev rules import.

use crate::devices;
use hid_parser::{Descriptor, Usage};
use std::io::{self, Write};
use std::path::Path;

/// Calibration, output, seat and the other properties by which desktops set a touch device up.
const INHERITED: [&str; 6] =
    ["LIBINPUT_", "WL_", "ID_SEAT", "ID_INPUT_TOUCHPAD_INTEGRATION", "ID_INTEGRATION", "MUTTER_"];
const KEYBOARD_PAGE: u16 = 0x07;
const SECURITY_KEY_PAGE: u16 = 0xf1d0;

/// Whether the daemon may open the hidraw node of the HID device in this sysfs folder.
pub fn describe_hidraw(folder: &Path) -> anyhow::Result<()> {
    if devices::hid_description(folder).is_some_and(|device| !carries_secrets(&device.descriptor)) {
        writeln!(io::stdout(), "GESTURED_TOUCH=1")?;
    }
    Ok(())
}

/// The settings that the twin with this `phys` takes from its original.
pub fn describe_twin(phys: &str) -> anyhow::Result<()> {
    let node = phys.rsplit('/').next().unwrap_or_default();
    let subsystem = if node.starts_with("hidraw") { "hidraw" } else { "input" };
    for property in udev::Device::from_subsystem_sysname(subsystem.into(), node.into())?.properties() {
        let (key, value) = (property.name().to_string_lossy(), property.value().to_string_lossy());
        if INHERITED.iter().any(|prefix| key.starts_with(prefix)) && !value.contains('\n') {
            writeln!(io::stdout(), "{key}={value}")?;
        }
    }
    Ok(())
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
