//! Writes recordings, as evemu and hid-recorder do.

use config::Plain;
use mtdev_compat::{Event, code};
use protocol::device::{Description, HidDescription};
use std::fmt::Write;
use std::time::Duration;

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!(" {byte:02x}")).collect()
}

/// As many lines of eight bytes as the highest bit needs.
fn mask(tag: &str, bits: impl Iterator<Item = u16>) -> String {
    let mut bytes = vec![0u8; 8];
    for bit in bits.map(usize::from) {
        bytes.resize(bytes.len().max((bit / 64 + 1) * 8), 0);
        bytes[bit / 8] |= 1 << (bit % 8);
    }
    bytes.chunks(8).map(|line| format!("{tag}{}\n", hex(line))).collect()
}

pub fn evemu_header(Description { name, ids: [bus, vendor, product, version], capabilities }: &Description) -> String {
    let others = [code::EV_KEY, code::EV_REL, code::EV_MSC]
        .into_iter()
        .filter(|&kind| capabilities.codes(kind).next().is_some());
    let mut text = format!("# EVEMU 1.3\nN: {}\nI: {bus:04x} {vendor:04x} {product:04x} {version:04x}\n", Plain(name));
    text += &mask("P:", capabilities.properties());
    text += &mask("B: 00", others.clone().chain([code::EV_SYN, code::EV_ABS]));
    text.extend(others.map(|kind| mask(&format!("B: {kind:02x}"), capabilities.codes(kind))));
    text += &mask("B: 03", capabilities.axes().map(|(code, _)| code));
    // These events have been through the fuzz filter, and must not go through it again when they are played.
    text.extend(
        capabilities
            .axes()
            .map(|(code, axis)| format!("A: {code:02x} {} {} 0 0 {}\n", axis.min, axis.max, axis.resolution)),
    );
    text
}

pub fn hid_header(HidDescription { name, ids: [bus, vendor, product, _], bytes, .. }: &HidDescription) -> String {
    format!("D: 0\nR: {}{}\nN: {}\nI: {bus:x} {vendor:04x} {product:04x}\n", bytes.len(), hex(bytes), Plain(name))
}

/// Turns what a device sends into lines, with times that count from the first.
#[derive(Default)]
pub struct Tape {
    /// What the device's slots held at the start. It goes before the first event, which may rely on it.
    state: Vec<Event>,
    start: Option<Duration>,
    lines: String,
}

impl Tape {
    pub fn new(state: Vec<Event>) -> Self {
        Self { state, ..Self::default() }
    }

    fn begin_line(&mut self, time: Duration) {
        let time = time.saturating_sub(*self.start.get_or_insert(time));
        let _ = write!(self.lines, "E: {}.{:06}", time.as_secs(), time.subsec_micros());
    }

    /// Returns the lines of a frame once it is whole.
    pub fn event(&mut self, time: Duration, event: Event) -> Option<String> {
        for Event { kind, code, value } in std::mem::take(&mut self.state).into_iter().chain([event]) {
            self.begin_line(time);
            let _ = writeln!(self.lines, " {kind:04x} {code:04x} {value:04}");
        }
        event.ends_frame().then(|| std::mem::take(&mut self.lines))
    }

    pub fn report(&mut self, time: Duration, report: &[u8]) -> String {
        self.begin_line(time);
        std::mem::take(&mut self.lines) + &format!(" {}{}\n", report.len(), hex(report))
    }
}
