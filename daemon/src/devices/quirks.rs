//! Reads libinput's list of odd devices, for the few oddities that decide what the desktop makes of a twin or a switch.
//!
//! libinput promises nothing about the format, so whatever is not understood matches no device.

use engine::Quirks;
use std::path::PathBuf;
use std::sync::LazyLock;
use wildmatch::WildMatch;

const SHIPPED: &str = "/usr/share/libinput";
const LOCAL: &str = "/etc/libinput/local-overrides.quirks";
const BUSES: [(&str, u16); 6] =
    [("usb", 3), ("bluetooth", 5), ("ps2", 0x11), ("i2c", 0x18), ("spi", 0x1c), ("rmi", 0x1d)];

/// libinput too reads them once.
static DATABASE: LazyLock<Database> = LazyLock::new(Database::read);

/// What a section can ask of a device.
pub struct Identity<'a> {
    pub name: &'a str,
    /// Bus, vendor, product and version.
    pub ids: [u16; 4],
    pub is_touchpad: bool,
}

pub fn of(device: &Identity) -> Quirks {
    DATABASE.quirks_of(device)
}

type Entries = Vec<(String, String)>;

#[derive(Default)]
struct Database {
    /// Only those that set something of interest.
    sections: Vec<Entries>,
    dmi: String,
    device_tree: String,
}

impl Database {
    fn read() -> Self {
        let text =
            |path: &std::path::Path| String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned();
        let shipped = std::fs::read_dir(SHIPPED).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut paths: Vec<PathBuf> =
            shipped.filter(|path| path.extension().is_some_and(|end| end == "quirks")).collect();
        paths.sort();
        paths.push(LOCAL.into());
        let compatible = text("/sys/firmware/devicetree/base/compatible".as_ref());
        Self {
            sections: paths.iter().flat_map(|path| sections(&text(path))).collect(),
            dmi: text("/sys/class/dmi/id/modalias".as_ref()).trim_end().to_owned(),
            device_tree: compatible.split('\0').next().unwrap_or_default().to_owned(),
        }
    }

    fn quirks_of(&self, device: &Identity) -> Quirks {
        let mut quirks = Quirks::default();
        for section in &self.sections {
            if section.iter().all(|(key, value)| self.allows(key, value, device)) {
                section.iter().for_each(|(key, value)| set(&mut quirks, key, value));
            }
        }
        quirks
    }

    fn allows(&self, key: &str, value: &str, device: &Identity) -> bool {
        let [bus, vendor, product, version] = device.ids;
        let is_listed =
            |id| value.split(';').any(|hex| u16::from_str_radix(hex.trim_start_matches("0x"), 16) == Ok(id));
        match key {
            "MatchName" => WildMatch::new(value).matches(device.name),
            "MatchDMIModalias" => WildMatch::new(value).matches(&self.dmi),
            "MatchDeviceTree" => WildMatch::new(value).matches(&self.device_tree),
            "MatchBus" => BUSES.contains(&(value, bus)),
            "MatchVendor" => is_listed(vendor),
            "MatchProduct" => is_listed(product),
            "MatchVersion" => is_listed(version),
            "MatchUdevType" => value == "touchpad" && device.is_touchpad,
            _ => !key.starts_with("Match"),
        }
    }
}

fn set(quirks: &mut Quirks, key: &str, value: &str) {
    match key {
        "ModelTabletModeNoSuspend" => quirks.stays_on_as_tablet = value == "1",
        "ModelTabletModeSwitchUnreliable" => quirks.has_false_tablet_switch = value == "1",
        "AttrLidSwitchReliability" => quirks.has_false_lid = value != "reliable",
        // The second is the name from before libinput 1.23.
        "AttrEventCode" | "AttrEventCodeDisable" => {
            for code in value.split(';') {
                let is_disabled = !code.starts_with('+');
                match code.trim_start_matches(['+', '-']) {
                    "ABS_MT_TOOL_TYPE" => quirks.has_false_palms = is_disabled,
                    "SW_LID" => quirks.has_false_lid = is_disabled,
                    "SW_TABLET_MODE" => quirks.has_false_tablet_switch = is_disabled,
                    _ => {}
                }
            }
        }
        _ => {}
    }
}

fn sections(text: &str) -> Vec<Entries> {
    let mut sections: Vec<Entries> = Vec::new();
    for line in text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()) {
        match (line.split_once('='), sections.last_mut()) {
            _ if line.starts_with('[') => sections.push(Vec::new()),
            (Some((key, value)), Some(section)) => section.push((key.to_owned(), value.to_owned())),
            _ => {}
        }
    }
    sections.retain(|section| section.iter().any(|(key, value)| is_of_interest(key, value)));
    sections
}

fn is_of_interest(key: &str, value: &str) -> bool {
    let all =
        Quirks { has_false_palms: true, stays_on_as_tablet: true, has_false_lid: true, has_false_tablet_switch: true };
    [Quirks::default(), all].into_iter().any(|before| {
        let mut after = before;
        set(&mut after, key, value);
        after != before
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_holds_where_all_its_matches_do_and_a_later_one_overrules_it() {
        let text = "[A pad] # with a comment\nMatchName=* Touchpad\nMatchDMIModalias=dmi:*svnAcme:*\n\
            AttrEventCode=-BTN_RIGHT;-ABS_MT_TOOL_TYPE\n\n\
            [Mended]\nMatchBus=i2c\nMatchProduct=0x0001;0x00AB\nAttrEventCode=+ABS_MT_TOOL_TYPE\n\
            [Unknown]\nMatchSomethingNew=1\nModelTabletModeNoSuspend=1\n[Dull]\nMatchName=*\nAttrSizeHint=1x1\n";
        let database =
            Database { sections: sections(text), dmi: "dmi:bvr1:svnAcme:pnOne:".into(), ..Database::default() };
        let quirks =
            |name, product| database.quirks_of(&Identity { name, ids: [0x18, 1, product, 0], is_touchpad: true });
        assert_eq!(database.sections.len(), 3);
        assert_eq!(quirks("Acme Touchpad", 2), Quirks { has_false_palms: true, ..Quirks::default() });
        assert_eq!([quirks("Acme Touchpad", 0xab), quirks("Acme Pen", 2)], [Quirks::default(); 2]);
    }
}
