//! What `evtest` prints: a list of the device's events, and then a line for each event.

use super::words::Words;
use super::{CUT_DESCRIPTION, Fault, Format, Item, Items};
use mtdev_compat::{Axis, Event, code};
use protocol::device::Description;
use std::time::Duration;

const EVENT: &str = "Event: time ";
const MARKERS: [(&str, u16); 4] = [
    ("SYN_REPORT", code::SYN_REPORT),
    ("Report Sync", code::SYN_REPORT),
    ("SYN_MT_REPORT", code::SYN_MT_REPORT),
    ("SYN_DROPPED", code::SYN_DROPPED),
];

pub fn is_telling(line: &str) -> bool {
    ["Input driver version is", "Input device ID:", "Supported events:", EVENT]
        .iter()
        .any(|start| line.starts_with(start))
}

#[derive(Default)]
pub struct Parser {
    given: Option<Description>,
    own: Description,
    /// The event type whose codes are being listed, and the last of those.
    listed: (u16, u16),
    is_described: bool,
    is_announced: bool,
    open_frame: Option<Duration>,
}

/// The words after the first `label`.
fn after<'a>(text: &'a str, label: &str) -> Result<Words<'a>, Fault> {
    let (_, rest) = text.split_once(label).ok_or_else(|| format!("the {} is missing", label.trim()))?;
    Ok(Words::new(rest.split(',').next().unwrap_or_default()))
}

fn event(text: &str) -> Result<(Duration, Event), Fault> {
    let time = after(text, EVENT)?.time()?;
    if let Some(&(_, code)) = MARKERS.iter().find(|(name, _)| text.contains(name)) {
        return Ok((time, Event { code, ..Event::SYN_REPORT }));
    }
    let (kind, code) = (after(text, "type ")?.decimal("event type")?, after(text, "code ")?.decimal("event code")?);
    let mut value = after(text, "value ")?;
    // Scan codes are in hexadecimal, and mean nothing to us.
    let value = if kind == code::EV_MSC { value.decimal("value").unwrap_or(0) } else { value.decimal("value")? };
    Ok((time, Event { kind, code, value }))
}

impl Parser {
    pub fn new(given: Option<Description>) -> Self {
        Self { given, ..Self::default() }
    }

    fn describe(&mut self, text: &str) -> Result<(), Fault> {
        let (capabilities, (kind, code)) = (&mut self.own.capabilities, self.listed);
        let axis = capabilities.axis(code).filter(|_| kind == code::EV_ABS);
        let number = |label| after(text, label)?.decimal::<i32>("number");
        match (text.split_whitespace().collect::<Vec<_>>().as_slice(), axis) {
            (["Input", "device", "name:", ..], _) => {
                self.own.name = text["Input device name:".len()..].trim().trim_matches('"').to_owned();
            }
            (["Input", "device", "ID:", ..], _) => {
                let id = |label| after(text, label)?.hex("id");
                self.own.ids = [id("bus 0x")?, id("vendor 0x")?, id("product 0x")?, id("version 0x")?];
            }
            (["Event", "type", ..], _) => self.listed = (after(text, "type")?.decimal("event type")?, u16::MAX),
            (["Event", "code", ..], _) => {
                self.listed.1 = after(text, "code")?.decimal("event code")?;
                self.is_described = true;
                match kind {
                    code::EV_ABS => capabilities.set_axis(self.listed.1, Axis::new(0, 0, 0)),
                    code::EV_KEY | code::EV_REL | code::EV_MSC => capabilities.set_code(kind, self.listed.1),
                    _ => {}
                }
            }
            (["Property", "type", ..], _) => capabilities.set_property(after(text, "type")?.decimal("property")?),
            (["Min", _], Some(old)) => capabilities.set_axis(code, Axis::new(number("Min")?, old.max, 0)),
            (["Max", _], Some(old)) => capabilities.set_axis(code, Axis::new(old.min, number("Max")?, 0)),
            (["Fuzz", _], Some(old)) => capabilities.set_axis(code, old.with_fuzz(number("Fuzz")?)),
            (["Resolution", _], Some(old)) => {
                capabilities.set_axis(code, Axis::new(old.min, old.max, number("Resolution")?).with_fuzz(old.fuzz));
            }
            _ => {}
        }
        Ok(())
    }

    fn announce(&mut self, items: &mut Items) -> Result<(), Fault> {
        if !self.is_announced {
            self.is_announced = true;
            let description = self.given.clone().or_else(|| self.is_described.then(|| self.own.clone()));
            items.push_back(Item::Device(0, Box::new(description.ok_or(Fault::NoDescription)?)));
        }
        Ok(())
    }
}

impl Format for Parser {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault> {
        if text.starts_with(EVENT) {
            let (time, event) = event(text)?;
            self.announce(items)?;
            self.open_frame = (!event.ends_frame()).then_some(time);
            items.push_back(Item::Event(0, time, event));
            Ok(())
        } else if text.starts_with("Input driver version is") {
            *self = Self::new(self.given.take());
            Ok(())
        } else if !self.is_announced {
            self.describe(text)
        } else if text.is_empty() || text.starts_with('#') {
            Ok(())
        } else {
            Err(format!("\"{text:.40}\" is neither an event nor a comment").into())
        }
    }

    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault> {
        // Only a marker is known to be whole.
        let cut = cut.filter(|text| !text.is_empty());
        if let Some(text) = cut.filter(|text| event(text).is_ok_and(|(_, event)| event.kind == code::EV_SYN)) {
            self.line(text, items)?;
        }
        if !self.is_announced && self.given.is_none() && self.own.capabilities.position_axes().is_none() {
            return Err(Fault::Invalid(CUT_DESCRIPTION.into()));
        }
        self.announce(items)?;
        items.extend(self.open_frame.filter(|_| cut.is_none()).map(|time| Item::Event(0, time, Event::SYN_REPORT)));
        Ok(())
    }
}
