//! Which screen the desktop has given to each touchscreen, in the daemon's terms.
//!
//! The desktop names the event nodes that it reads. The daemon knows a device by the node that it reads itself, which
//! may be a hidraw node, and is never a twin's.

use protocol::PixelRect;
use protocol::desktop::{DeviceSwitch, Output};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const INPUTS: &str = "/sys/class/input";
/// `INPUT_PROP_DIRECT`, as a bit.
const DIRECT: u64 = 1 << 1;
/// The share of a screen's side by which a calibration may move an edge.
const EDGE_TOLERANCE: f32 = 0.1;

#[derive(Clone, Debug, PartialEq)]
pub enum Screen {
    /// By connector.
    Named(String),
    /// Left, top, width and height in the desktop's own units.
    At(PixelRect),
}

impl Screen {
    pub fn among<'a>(&self, outputs: &'a [Output]) -> Option<&'a Output> {
        outputs.iter().find(|output| match self {
            Self::Named(name) => output.name == *name,
            Self::At(place) => (0..2).all(|axis| {
                let tolerance = EDGE_TOLERANCE * output.place.size()[axis] as f32;
                let is_near = |one: [i32; 2], other: [i32; 2]| one[axis].abs_diff(other[axis]) as f32 <= tolerance;
                is_near(place.corner(), output.place.corner()) && is_near(place.size(), output.place.size())
            }),
        })
    }
}

fn folder(node: &str) -> PathBuf {
    Path::new(INPUTS).join(node.rsplit('/').next().unwrap_or_default()).join("device")
}

fn names_in(folder: impl AsRef<Path>) -> impl Iterator<Item = String> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
}

/// The event nodes of the devices that lie on a screen.
pub fn direct_nodes() -> impl Iterator<Item = String> {
    let is_direct = |name: &String| {
        let bits = std::fs::read_to_string(folder(name).join("properties")).unwrap_or_default();
        name.starts_with("event") && u64::from_str_radix(bits.trim(), 16).is_ok_and(|bits| bits & DIRECT != 0)
    };
    names_in(INPUTS).filter(is_direct).map(|name| format!("/dev/input/{name}"))
}

/// The node that the daemon reads, if this one is a twin's.
pub fn original_of(node: &str) -> Option<String> {
    let phys = std::fs::read_to_string(folder(node).join("phys")).ok()?;
    match phys.trim_end().strip_prefix("gestured/")? {
        name if name.starts_with("event") => Some(format!("/dev/input/{name}")),
        name if name.starts_with("hidraw") => Some(format!("/dev/{name}")),
        _ => None,
    }
}

/// An event node, and the hidraw node of the same device.
pub fn nodes_of(node: &str) -> impl Iterator<Item = String> + use<> {
    names_in(folder(node).join("device/hidraw")).map(|name| format!("/dev/{name}")).chain([node.to_owned()])
}

pub fn is_twin_of(twin: &str, original: &str) -> bool {
    original_of(twin).is_some_and(|wanted| nodes_of(original).any(|node| node == wanted))
}

/// What tells a device from a later one with the same node.
pub fn identity_of(node: &str) -> Option<PathBuf> {
    folder(node).canonicalize().ok()
}

pub fn nodes_named(name: &str) -> impl Iterator<Item = String> {
    let has_name = move |node: &String| {
        node.starts_with("event")
            && std::fs::read_to_string(folder(node).join("name")).is_ok_and(|its| its.trim() == name.trim())
    };
    names_in(INPUTS).filter(has_name).map(|name| format!("/dev/input/{name}"))
}

/// From event nodes, each with whether the desktop has it switched on.
pub fn switches(by_event_node: impl IntoIterator<Item = (String, bool)>) -> BTreeMap<String, DeviceSwitch> {
    let mut switches = BTreeMap::new();
    for (node, is_on) in by_event_node {
        let (nodes, off): (Vec<_>, _) = match original_of(&node) {
            Some(original) => (vec![original], DeviceSwitch::TwinOff),
            None => (nodes_of(&node).collect(), DeviceSwitch::Off),
        };
        for node in nodes {
            let switch = switches.entry(node).or_insert(DeviceSwitch::On);
            *switch = if is_on { *switch } else { off.max(*switch) };
        }
    }
    switches
}

/// A twin's screen counts before its original's, because the desktop gets its touches from the twin.
pub fn by_daemons_node(by_event_node: impl IntoIterator<Item = (String, Screen)>) -> BTreeMap<String, Screen> {
    let mut screens = BTreeMap::new();
    for (node, screen) in by_event_node {
        match original_of(&node) {
            Some(original) => _ = screens.insert(original, screen),
            None => nodes_of(&node).for_each(|node| _ = screens.entry(node).or_insert_with(|| screen.clone())),
        }
    }
    screens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_is_a_screen_only_if_it_is_nearly_all_of_one() {
        let output = |name: &str, place| Output { name: name.into(), place, ..Output::default() };
        let outputs =
            [output("left", PixelRect::new(0, 0, 1000, 800)), output("right", PixelRect::new(1000, 0, 600, 400))];
        let name = |place| Screen::At(place).among(&outputs).map(|output| output.name.as_str());
        assert_eq!(name(PixelRect::new(1010, -8, 585, 410)), Some("right"));
        assert_eq!(name(PixelRect::new(0, 0, 1600, 800)), None);
        assert_eq!(name(PixelRect::new(i32::MIN, i32::MAX, 0, 0)), None);
    }
}
