//! What Android's `getevent` prints: the devices as `-p` lists them, and events with the times of `-t`.
//!
//! Types and codes are names with `-l`, and hexadecimal numbers without.

use super::words::Words;
use super::{Fault, Format, Item, Items, MOST_DEVICES};
use mtdev_compat::{Axis, Event, code};
use protocol::device::Description;
use std::time::Duration;

const TYPES: [(&str, u16); 5] = [
    ("EV_SYN", code::EV_SYN),
    ("EV_KEY", code::EV_KEY),
    ("EV_REL", code::EV_REL),
    ("EV_ABS", code::EV_ABS),
    ("EV_MSC", code::EV_MSC),
];

pub fn is_telling(line: &str) -> bool {
    line.starts_with("add device ") && line.contains("/dev/input/")
        || Line::split(line).is_some_and(|line| line.is_plainly_event())
}

#[derive(Default)]
struct Device {
    node: String,
    description: Description,
    is_announced: bool,
}

#[derive(Default)]
pub struct Parser {
    given: Option<Description>,
    devices: Vec<Device>,
    /// The device that is being listed, and the type of the codes.
    listed: (usize, Option<u16>),
    has_events: bool,
}

/// An event's line in its parts.
struct Line<'a> {
    time: Option<&'a str>,
    node: Option<&'a str>,
    words: [&'a str; 3],
}

impl<'a> Line<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let (time, rest) = match text.strip_prefix('[') {
            Some(rest) => rest.split_once(']').map(|(time, rest)| (Some(time), rest))?,
            None => (None, text),
        };
        let mut words = rest.split_whitespace().peekable();
        let node = words.next_if(|word| word.starts_with("/dev/")).map(|word| word.trim_end_matches(':'));
        Some(Self { time, node, words: [words.next()?, words.next()?, words.next()?] })
    }

    fn is_plainly_event(&self) -> bool {
        let is_hex =
            |word: &str, digits: usize| word.len() == digits && word.bytes().all(|byte| byte.is_ascii_hexdigit());
        let [kind, _, value] = self.words;
        (kind.starts_with("EV_") || is_hex(kind, 4))
            && (is_hex(value, 8) || ["DOWN", "UP", "REPEAT"].contains(&value) || value.starts_with("MT_TOOL"))
    }

    /// `None` for an event that no touch needs.
    fn event(&self) -> Result<Option<(Duration, Event)>, Fault> {
        let time = self.time.ok_or(Fault::Invalid("the events have no times; record them with getevent -lt".into()))?;
        let [kind, code, value] = self.words;
        let Some(kind) = TYPES.iter().find(|(name, _)| *name == kind).map(|&(_, kind)| kind).or(hex(kind)) else {
            return Ok(None);
        };
        let value = match value {
            "UP" | "MT_TOOL_FINGER" => 0,
            "DOWN" | "MT_TOOL_PEN" => 1,
            "REPEAT" | "MT_TOOL_PALM" => 2,
            _ => Words::new(value).hex::<u32>("value")? as i32,
        };
        let time = Words::new(time).time()?;
        Ok(code_of(kind, code).map(|code| (time, Event { kind, code, value })))
    }
}

fn hex(word: &str) -> Option<u16> {
    u16::from_str_radix(word, 16).ok()
}

fn code_of(kind: u16, word: &str) -> Option<u16> {
    // A star marks a key that is down.
    let word = word.trim_end_matches('*');
    let named = match kind {
        code::EV_SYN => word.parse::<evdev::SynchronizationCode>().ok().map(|code| code.0),
        code::EV_KEY if word == "BTN_MOUSE" => Some(code::BTN_LEFT),
        code::EV_KEY => word.parse::<evdev::KeyCode>().ok().map(|code| code.0),
        code::EV_ABS => word.parse::<evdev::AbsoluteAxisCode>().ok().map(|code| code.0),
        _ => None,
    };
    named.or(hex(word))
}

/// From `value 0, min 0, max 1920, fuzz 0, flat 0, resolution 16`.
fn axis(figures: &str) -> Result<Axis, Fault> {
    let figure = |name: &str| {
        let given = figures.split(',').find_map(|part| part.trim().strip_prefix(name));
        Words::new(given.unwrap_or_default()).decimal::<i32>(name)
    };
    Ok(Axis::new(figure("min")?, figure("max")?, figure("resolution").unwrap_or(0))
        .with_fuzz(figure("fuzz").unwrap_or(0)))
}

impl Parser {
    pub fn new(given: Option<Description>) -> Self {
        Self { given, ..Self::default() }
    }

    /// The index of the device with this node. Events without one are from the last that was listed.
    fn device(&mut self, node: Option<&str>) -> Result<usize, Fault> {
        let known = self.devices.iter().rposition(|device| node.is_none_or(|node| device.node == node));
        if known.is_none() && self.devices.len() == MOST_DEVICES {
            return Err(Fault::Invalid(format!("there are more than the limit of {MOST_DEVICES} devices")));
        }
        Ok(known.unwrap_or_else(|| {
            self.devices.push(Device { node: node.unwrap_or_default().to_owned(), ..Device::default() });
            self.devices.len() - 1
        }))
    }

    fn describe(&mut self, text: &str) -> Result<(), Fault> {
        let Some(Device { description, .. }) = self.devices.get_mut(self.listed.0) else { return Ok(()) };
        let mut codes = text;
        if let Some(name) = text.strip_prefix("name:") {
            description.name = name.trim().trim_matches('"').to_owned();
        } else if let Ok(property) = text.parse::<evdev::PropType>() {
            description.capabilities.set_property(property.0);
        } else if text.starts_with("input props") {
            self.listed.1 = None;
        } else if let Some((heading, rest)) = text.split_once("):") {
            (self.listed.1, codes) = (heading.rsplit('(').next().and_then(hex), rest);
        }
        match (self.listed.1, codes.split_once(':')) {
            (Some(code::EV_ABS), Some((name, figures))) => {
                if let Some(code) = code_of(code::EV_ABS, name.trim()) {
                    description.capabilities.set_axis(code, axis(figures)?);
                }
            }
            (Some(code::EV_KEY), None) => {
                let keys = codes.split_whitespace().filter_map(|word| code_of(code::EV_KEY, word));
                keys.for_each(|key| description.capabilities.set_code(code::EV_KEY, key));
            }
            _ => {}
        }
        Ok(())
    }

    fn take_event(&mut self, line: &Line, items: &mut Items) -> Result<(), Fault> {
        let (index, Some((time, event))) = (self.device(line.node)?, line.event()?) else { return Ok(()) };
        self.has_events = true;
        let device = &mut self.devices[index];
        let is_described = device.description.capabilities.position_axes().is_some();
        // The phone's buttons come in the same stream, and only a device with places needs a description.
        if !device.is_announced && (is_described || event.kind == code::EV_ABS && event.code >= code::ABS_MT_SLOT) {
            let own = is_described.then(|| device.description.clone());
            items.push_back(Item::Device(index, Box::new(self.given.clone().or(own).ok_or(Fault::NoDescription)?)));
            device.is_announced = true;
        }
        items.extend(device.is_announced.then_some(Item::Event(index, time, event)));
        Ok(())
    }
}

impl Format for Parser {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault> {
        if let Some((_, node)) = text.strip_prefix("add device ").and_then(|rest| rest.split_once(": ")) {
            self.listed = (self.device(Some(node.trim()))?, None);
            return Ok(());
        }
        match Line::split(text).filter(Line::is_plainly_event) {
            Some(line) => self.take_event(&line, items),
            None if self.has_events && text.starts_with('[') => Err(format!("\"{text:.40}\" is not an event").into()),
            None => self.describe(text),
        }
    }

    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault> {
        if let Some(line) = cut.and_then(Line::split).filter(Line::is_plainly_event) {
            self.take_event(&line, items)?;
        }
        if self.devices.iter().all(|device| !device.is_announced) {
            let described =
                self.devices.iter().find(|device| device.description.capabilities.position_axes().is_some());
            let description = described.map(|device| device.description.clone());
            items.push_back(Item::Device(0, Box::new(description.ok_or(Fault::NoDescription)?)));
        }
        Ok(())
    }
}
