//! What is known of a device before its first event, whether it is plugged in or recorded.

use mtdev_compat::Capabilities;

/// The kernel's kind of event for switches, and the two that take a laptop's touchpad out of use.
pub const EV_SW: u16 = 5;
pub const SW_LID: u16 = 0;
pub const SW_TABLET_MODE: u16 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    pub name: String,
    /// Bus, vendor, product and version.
    pub ids: [u16; 4],
    pub capabilities: Capabilities,
}

/// A device that is read through its own HID reports.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HidDescription {
    pub name: String,
    pub ids: [u16; 4],
    pub descriptor: hid_parser::Descriptor,
    /// The descriptor as the device sent it.
    pub bytes: Vec<u8>,
    /// How many fingers the device says it follows.
    pub most_contacts: Option<usize>,
}

impl HidDescription {
    pub fn digitizer(&self) -> Option<hid_parser::Digitizer> {
        hid_parser::Digitizer::new(&self.descriptor, self.ids[1], self.ids[2])
    }
}
