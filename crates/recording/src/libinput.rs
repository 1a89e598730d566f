//! The YAML that `libinput record` writes, read line by line so that it streams and survives re-indenting.
//!
//! The file lists one device's events after another's. Those of all but the last device wait in memory, and are
//! merged in by time.

use super::{CUT_DESCRIPTION, Fault, Format, Item, Items, MOST_DEVICES};
use mtdev_compat::{Axis, Event, code};
use protocol::device::Description;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

const MOST_WAITING_EVENTS: usize = 4_000_000;

pub fn is_telling(line: &str) -> bool {
    line.starts_with("ndevices:") || line.starts_with("- node: /")
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Other,
    Evdev,
    Codes,
    Axes,
    Events,
    /// What libinput or HID made of a frame.
    Commentary,
}

/// The time, a serial number that keeps the order, the device and the event.
type Waiting = (Duration, u32, u16, (u16, u16, i32));

#[derive(Default)]
pub struct Parser {
    expected_devices: usize,
    devices: usize,
    section: Section,
    /// Until it is announced.
    description: Option<Description>,
    waiting: BinaryHeap<Reverse<Waiting>>,
    open_frame: Option<Duration>,
}

impl Parser {
    fn announce(&mut self, items: &mut Items) {
        items.extend(self.description.take().map(|description| Item::Device(self.devices - 1, Box::new(description))));
    }

    fn event(&mut self, time: Duration, event: Event, items: &mut Items) -> Result<(), Fault> {
        let device = self.devices.checked_sub(1).ok_or(Fault::NoDescription)?;
        self.open_frame = (!event.ends_frame()).then_some(time);
        if self.devices >= self.expected_devices {
            self.release(time, items);
            items.push_back(Item::Event(device, time, event));
        } else if self.waiting.len() < MOST_WAITING_EVENTS {
            self.waiting.push(Reverse((
                time,
                self.waiting.len() as u32,
                device as u16,
                (event.kind, event.code, event.value),
            )));
        } else {
            return Err(format!(
                "the devices before the last have more than the limit of {MOST_WAITING_EVENTS} events"
            )
            .into());
        }
        Ok(())
    }

    fn release(&mut self, until: Duration, items: &mut Items) {
        while let Some(&Reverse((time, _, device, (kind, code, value)))) =
            self.waiting.peek().filter(|next| next.0.0 <= until)
        {
            self.waiting.pop();
            items.push_back(Item::Event(device.into(), time, Event { kind, code, value }));
        }
    }

    fn describe(&mut self, key: &str, value: &str) -> Result<(), Fault> {
        let Some(Description { name, ids, capabilities }) = &mut self.description else { return Ok(()) };
        match (self.section, key, key.parse::<u16>()) {
            (Section::Codes, _, Ok(kind)) => {
                let codes = numbers::<u16>(value)?;
                if kind != code::EV_ABS && kind != code::EV_SYN {
                    codes.into_iter().for_each(|code| capabilities.set_code(kind, code));
                }
            }
            (Section::Axes, _, Ok(code)) => {
                let [min, max, fuzz, _, resolution] = exactly(value)?;
                capabilities.set_axis(code, Axis::new(min, max, resolution).with_fuzz(fuzz));
            }
            (Section::Other, ..) => {}
            (_, "name", _) => *name = value.trim().trim_matches('"').to_owned(),
            (_, "id", _) => *ids = exactly(value)?,
            (_, "properties", _) => {
                for property in numbers(value)? {
                    capabilities.set_property(property);
                }
            }
            (_, "codes", _) => self.section = Section::Codes,
            (_, "absinfo", _) => self.section = Section::Axes,
            _ => self.section = Section::Other,
        }
        Ok(())
    }
}

fn numbers<T: std::str::FromStr>(text: &str) -> Result<Vec<T>, Fault> {
    let (list, _) = text
        .trim()
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
        .ok_or("expected a list in square brackets")?;
    let words = list.split(',').map(str::trim).filter(|word| !word.is_empty());
    words.map(|word| word.parse().map_err(|_| format!("\"{word:.40}\" is not a valid number").into())).collect()
}

fn exactly<T: std::str::FromStr, const N: usize>(text: &str) -> Result<[T; N], Fault> {
    numbers(text)?.try_into().map_err(|_| format!("expected a list of {N} numbers").into())
}

fn event(list: &str) -> Result<(Duration, Event), Fault> {
    let [seconds, microseconds, kind, code, value] = exactly::<i64, 5>(list)?;
    let convert = || {
        let time = Duration::from_secs(u32::try_from(seconds).ok()?.into())
            + Duration::from_micros(u32::try_from(microseconds).ok()?.into());
        Some((time, Event { kind: kind.try_into().ok()?, code: code.try_into().ok()?, value: value.try_into().ok()? }))
    };
    convert().ok_or("a number of the event is out of range".into())
}

impl Format for Parser {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault> {
        let entry = text.strip_prefix('-').map_or(text, str::trim_start);
        let among_events = matches!(self.section, Section::Events | Section::Commentary);
        match entry.split_once(':').unwrap_or((entry, "")) {
            _ if text.is_empty() || text.starts_with('#') => {}
            _ if self.section == Section::Events && entry.starts_with('[') => {
                let (time, event) = event(entry)?;
                self.event(time, event, items)?;
            }
            ("ndevices", count) => {
                self.expected_devices = count.trim().parse().map_err(|_| "the number of devices is not a number")?;
            }
            ("node", _) if self.devices == MOST_DEVICES => {
                return Err(format!("there are more than the limit of {MOST_DEVICES} devices").into());
            }
            ("node", _) => {
                self.announce(items);
                self.devices += 1;
                self.description = Some(Description::default());
                self.section = Section::Other;
            }
            ("events", _) => {
                self.announce(items);
                self.section = Section::Events;
            }
            ("evdev", _) => self.section = if among_events { Section::Events } else { Section::Evdev },
            ("libinput" | "hid", _) if among_events => self.section = Section::Commentary,
            _ if self.section == Section::Events => {
                return Err(format!("\"{text:.40}\" is neither an event nor a comment").into());
            }
            (key, value) => self.describe(key, value)?,
        }
        Ok(())
    }

    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault> {
        let mut lost_data = false;
        match cut {
            Some(text) if text.contains(']') => self.line(text, items)?,
            Some(text) => {
                lost_data = text.split(',').nth(2).is_some_and(|kind| kind.trim().bytes().any(|digit| digit != b'0'));
            }
            None => {}
        }
        if self.devices == 0 {
            return Err(Fault::NoDescription);
        }
        if self.devices == 1 && self.description.as_ref().is_some_and(|its| its.capabilities.position_axes().is_none())
        {
            return Err(Fault::Invalid(CUT_DESCRIPTION.into()));
        }
        self.announce(items);
        if !lost_data && let Some(time) = self.open_frame {
            self.event(time, Event::SYN_REPORT, items)?;
        }
        self.release(Duration::MAX, items);
        Ok(())
    }
}
