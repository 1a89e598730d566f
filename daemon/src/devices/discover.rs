//! Finds touch devices through udev, without opening anything: sysfs says enough to leave keyboards alone.
//!
//! A HID device has both evdev nodes and a hidraw node. Exactly one way of reading it is chosen here.

use super::{PHYS_PREFIX, quirks};
use config::Config;
use engine::{FIRST_SEAT, Place, Quirks};
use hid_parser::Descriptor;
use libgesture::Transform;
use mtdev_compat::{Axis, Capabilities, DeviceKind, NotTouch, Protocol, code};
use protocol::device::{HidDescription, SW_LID, SW_TABLET_MODE};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

/// From 1 to the space bar.
const TYPING_KEYS: std::ops::RangeInclusive<u16> = 2..=57;

/// A node to read a touch device through.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    pub node: PathBuf,
    /// Unlike the node's name, this is not used again for the next device.
    pub sysfs: PathBuf,
    pub name: String,
    pub place: Place,
    /// The sysfs folder of the HID device behind the node, if there is one.
    pub hid_device: Option<PathBuf>,
    /// Set if the node is hidraw.
    pub hid: Option<HidDescription>,
    /// Whether the kernel makes multitouch events of the device.
    pub multitouch: bool,
    /// The kernel's touch nodes for a device that is read through hidraw instead.
    pub shadowed: Vec<PathBuf>,
    /// A pen or a switch, which only says when touches do not count.
    pub is_accessory: bool,
}

/// Until udev has dealt with a node, it lacks its permissions and the desktop does not know of it.
pub(super) fn is_ready(node: &udev::Device) -> bool {
    node.is_initialized() || !Path::new("/run/udev/control").exists()
}

fn has(device: &udev::Device, property: &str) -> bool {
    device.property_value(property).is_some_and(|value| value != "0")
}

/// Whether a rule has taken away the properties without which desktops overlook an event node.
pub fn is_disabled(node: &udev::Device) -> bool {
    const KINDS: [&str; 6] = ["TOUCHSCREEN", "TOUCHPAD", "TABLET", "MOUSE", "SWITCH", "JOYSTICK"];
    let has_kind = |device: &udev::Device| KINDS.iter().any(|kind| has(device, &format!("ID_INPUT_{kind}")));
    let is_judged = node.is_initialized() && input_behind(node).is_some();
    is_judged && !(has(node, "ID_INPUT") && (has_kind(node) || node.parent().is_some_and(|parent| has_kind(&parent))))
}

impl Candidate {
    fn new(device: &udev::Device) -> Option<Self> {
        if !is_ready(device) {
            return None;
        }
        let property = |key: &str| {
            std::iter::successors(Some(device.clone()), udev::Device::parent)
                .find_map(|device| Some(device.property_value(key)?.to_string_lossy().into_owned()))
        };
        let matrix = |text: String| {
            Some(Transform(
                text.split_whitespace().map(str::parse).collect::<Result<Vec<f32>, _>>().ok()?.try_into().ok()?,
            ))
            .filter(|matrix| matrix.inverse().is_some())
        };
        let place = Place {
            node: device.devnode()?.display().to_string(),
            seat: property("ID_SEAT").unwrap_or(FIRST_SEAT.to_owned()),
            output: property("WL_OUTPUT"),
            calibration: property("LIBINPUT_CALIBRATION_MATRIX").and_then(matrix),
            is_built_in: property("ID_INPUT_TOUCHPAD_INTEGRATION")
                .or_else(|| property("ID_INTEGRATION"))
                .map(|integration| integration == "internal"),
            quirks: Quirks::default(),
            is_ignored: property("LIBINPUT_IGNORE_DEVICE").is_some_and(|value| value != "0") || is_disabled(device),
            grabbed_elsewhere: false,
        };
        let hid_device = device.parent_with_subsystem("hid").ok().flatten().map(|hid| hid.syspath().to_owned());
        Some(Self {
            node: device.devnode()?.to_owned(),
            sysfs: device.syspath().to_owned(),
            place,
            hid_device,
            ..Self::default()
        })
    }
}

/// An input device as sysfs describes it, which is without the axes' ranges.
struct Input {
    name: String,
    ids: [u16; 4],
    capabilities: Capabilities,
}

impl Input {
    /// The touch device, pen or switch behind an event node, unless it is one of ours.
    fn behind(node: &udev::Device) -> Option<Self> {
        let input = input_behind(node)?;
        let attribute = |name: &str| input.attribute_value(name).unwrap_or_default().to_string_lossy().into_owned();
        let mut capabilities = Capabilities::default();
        for code in bits(&attribute("capabilities/abs")) {
            capabilities.set_axis(code, Axis::default());
        }
        for code in bits(&attribute("capabilities/key")) {
            capabilities.set_code(code::EV_KEY, code);
        }
        for code in bits(&attribute("capabilities/rel")) {
            capabilities.set_code(code::EV_REL, code);
        }
        for property in bits(&attribute("properties")) {
            capabilities.set_property(property);
        }
        let is_switch = bits(&attribute("capabilities/sw")).any(|switch| [SW_LID, SW_TABLET_MODE].contains(&switch));
        let types = capabilities.codes(code::EV_KEY).any(|key| TYPING_KEYS.contains(&key));
        let wanted = (matches!(capabilities.kind(), Ok(_) | Err(NotTouch::Pen)) || is_switch && !types)
            && !attribute("phys").starts_with(PHYS_PREFIX);
        let id = |name| u16::from_str_radix(&attribute(name), 16).unwrap_or(0);
        let ids = || ["id/bustype", "id/vendor", "id/product", "id/version"].map(id);
        wanted.then(|| Self { name: attribute("name"), ids: ids(), capabilities })
    }
}

/// The `inputN` device of an event node.
fn input_behind(node: &udev::Device) -> Option<udev::Device> {
    if node.sysname().to_string_lossy().starts_with("event") { node.parent() } else { None }
}

pub fn is_multitouch(input: &udev::Device) -> bool {
    let axes = input.attribute_value("capabilities/abs").unwrap_or_default().to_string_lossy();
    bits(&axes).any(|axis| axis == code::ABS_MT_POSITION_X)
}

pub fn is_wanted(node: &udev::Device) -> bool {
    Input::behind(node).is_some()
}

/// The set bits of a sysfs bitmap, which is machine words in hexadecimal, the highest first.
fn bits(bitmap: &str) -> impl Iterator<Item = u16> {
    bitmap.split_whitespace().rev().zip(0u32..).flat_map(|(word, index)| {
        let word = usize::from_str_radix(word, 16).unwrap_or(0);
        (0..usize::BITS).filter(move |bit| word >> bit & 1 != 0).map(move |bit| (index * usize::BITS + bit) as u16)
    })
}

/// The HID device in a sysfs folder, if it has fingers.
pub fn hid_description(folder: &Path) -> Option<HidDescription> {
    let (bytes, uevent) =
        std::fs::read(folder.join("report_descriptor")).ok().zip(std::fs::read(folder.join("uevent")).ok())?;
    let uevent = String::from_utf8_lossy(&uevent);
    let property = |key| uevent.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
    let mut ids = property("HID_ID=").split(':').map(|hex| u16::from_str_radix(hex, 16).unwrap_or(0));
    let descriptor =
        Descriptor::parse(&bytes).inspect_err(|error| tracing::debug!("{}: {error}", folder.display())).ok()?;
    let ids = std::array::from_fn(|_| ids.next().unwrap_or(0));
    Some(HidDescription { name: property("HID_NAME=").to_owned(), ids, descriptor, bytes, most_contacts: None })
        .filter(|device| device.digitizer().is_some())
}

fn subsystem(name: &str) -> io::Result<Vec<udev::Device>> {
    let mut enumerator = udev::Enumerator::new()?;
    enumerator.match_subsystem(name)?;
    Ok(enumerator.scan_devices()?.collect())
}

pub fn scan(config: &Config) -> io::Result<Vec<Candidate>> {
    let (mut candidates, mut unready) = (Vec::new(), Vec::new());
    for node in subsystem("input")? {
        let Some(Input { name, ids, capabilities }) = Input::behind(&node) else {
            continue;
        };
        let multitouch = capabilities.protocol() != Protocol::SingleTouch;
        let is_accessory = capabilities.kind().is_err();
        unready.extend((!is_ready(&node)).then(|| node.syspath().to_owned()));
        let Some(mut candidate) = Candidate::new(&node) else { continue };
        let is_touchpad = capabilities.kind() == Ok(DeviceKind::Touchpad);
        candidate.place.quirks = quirks::of(&quirks::Identity { name: &name, ids, is_touchpad });
        // libinput turns a drawing tablet's touchpad with its left-handed pen, and would not turn the twin.
        candidate.place.is_ignored |= is_touchpad && has(&node, "ID_INPUT_TABLET");
        // A pen or switch that the desktop overlooks keeps no touch from it.
        if !(is_accessory && candidate.place.is_ignored) {
            candidates.push(Candidate { name, multitouch, is_accessory, ..candidate });
        }
    }
    for mut candidate in subsystem("hidraw")?.iter().filter_map(Candidate::new) {
        let Some((folder, mut hid)) =
            candidate.hid_device.clone().and_then(|folder| hid_description(&folder).map(|hid| (folder, hid)))
        else {
            continue;
        };
        let Some(shape) = hid.digitizer().map(|digitizer| *digitizer.shape()) else { continue };
        let is_sibling = |other: &Candidate| other.hid_device.as_ref() == Some(&folder) && !other.is_accessory;
        // The choice needs all of the device's nodes. udev announces the last one too.
        if unready.iter().any(|input| input.starts_with(&folder)) {
            continue;
        }
        candidate.multitouch = candidates.iter().any(|other| is_sibling(other) && other.multitouch);
        let single_touch = !shape.has_contact_ids && shape.fingers_per_report == 1;
        let served = candidate.multitouch || single_touch && candidates.iter().any(is_sibling);
        let kind = if shape.touchpad { DeviceKind::Touchpad } else { DeviceKind::Touchscreen };
        // The kernel may add a word to the name, and the user may know only that one.
        let names = candidates.iter().filter(|other| is_sibling(other)).map(|other| &other.name).chain([&hid.name]);
        if names.filter_map(|name| config.settings_for(name, Some(kind)).hidraw).next().unwrap_or(!served) {
            for sibling in candidates.extract_if(.., |other| is_sibling(other)) {
                // The twin takes this name, by which the desktop knows the device's settings.
                if sibling.multitouch {
                    hid.name = sibling.name;
                    candidate.place = Place { node: candidate.place.node, ..sibling.place };
                }
                candidate.shadowed.push(sibling.node);
            }
            candidates.push(Candidate { name: hid.name.clone(), hid: Some(hid), ..candidate });
        }
    }
    Ok(candidates)
}

/// Whether the machine has a touchscreen, and neither a pointer nor a tablet-mode switch besides ours. Desktops take
/// that for a tablet.
pub fn is_touch_only() -> bool {
    let (mut has_touchscreen, mut has_more) = (false, false);
    for node in subsystem("input").unwrap_or_default() {
        let Some(input) = input_behind(&node) else {
            continue;
        };
        let attribute = |name: &str| input.attribute_value(name).unwrap_or_default().to_string_lossy().into_owned();
        let is = |property: &str| has(&node, property);
        if !attribute("phys").starts_with(PHYS_PREFIX) && !is("LIBINPUT_IGNORE_DEVICE") && !is_disabled(&node) {
            has_touchscreen |= is("ID_INPUT_TOUCHSCREEN");
            has_more |= ["ID_INPUT_MOUSE", "ID_INPUT_TOUCHPAD", "ID_INPUT_POINTINGSTICK"].into_iter().any(is)
                || bits(&attribute("capabilities/sw")).any(|switch| switch == SW_TABLET_MODE);
        }
    }
    has_touchscreen && !has_more
}

/// Readable when a device has come or gone.
pub struct Monitor(udev::MonitorSocket);

impl Monitor {
    pub fn new() -> io::Result<Self> {
        Ok(Self(udev::MonitorBuilder::new()?.match_subsystem("input")?.match_subsystem("hidraw")?.listen()?))
    }

    /// Takes the waiting messages, and says whether a [`scan`] could find anything new. Scans are slow, and a device
    /// that has gone shows it by failing its next read.
    pub fn has_news(&self) -> bool {
        let is_news = |event: udev::Event| {
            let hidraw = event.subsystem().is_some_and(|subsystem| subsystem == "hidraw");
            event.event_type() != udev::EventType::Remove && (hidraw || is_wanted(&event))
        };
        // No message at all means that the socket overflowed.
        self.0.iter().map(is_news).reduce(|any, news| any || news).unwrap_or(true)
    }
}

impl AsFd for Monitor {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
