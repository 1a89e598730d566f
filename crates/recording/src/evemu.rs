//! evemu's format, versions 1.0 to 1.3.
//!
//! Old versions have no `P:` line and no resolution column. Bit masks continue over as many lines as they need.

use super::words::{Words, is_prose, tag};
use super::{CUT_DESCRIPTION, Fault, Format, Item, Items};
use mtdev_compat::{Axis, Event, code};
use protocol::device::Description;
use std::time::Duration;

const EVENT_TYPES: usize = 32;
const LONGEST_MASK: usize = 256;

pub fn is_telling(line: &str) -> bool {
    matches!(tag(line), Some((b'A' | b'B' | b'E', _))) && !is_prose(line) || line.starts_with("P: 0")
}

#[derive(Default)]
pub struct Parser {
    given: Option<Description>,
    own: Description,
    described: bool,
    /// The bytes read so far of each event type's mask, and last of the properties'.
    mask_lengths: Vec<usize>,
    /// Those that the mask of axes lists. Each needs a line of its own.
    listed_axes: Vec<u16>,
    announced: bool,
    /// The time of a frame that no `SYN_REPORT` has closed yet.
    open_frame: Option<Duration>,
}

impl Parser {
    pub fn new(given: Option<Description>) -> Self {
        Self { given, ..Self::default() }
    }

    fn describe(&mut self, tag: u8, rest: &str) -> Result<(), Fault> {
        let mut words = Words::new(rest);
        match tag {
            b'N' => {
                *self = Self {
                    own: Description { name: rest.trim().to_owned(), ..Description::default() },
                    ..Self::new(self.given.take())
                }
            }
            _ if self.announced => return Err("the device description continues among the events".into()),
            b'I' => {
                self.own.ids = [words.hex("bus")?, words.hex("vendor")?, words.hex("product")?, words.hex("version")?];
            }
            b'P' => {
                for property in self.mask(EVENT_TYPES, words)? {
                    self.own.capabilities.set_property(property);
                }
            }
            b'B' => {
                let kind: u16 = words.hex("event type")?;
                if usize::from(kind) >= EVENT_TYPES {
                    return Err(format!("there is no event type {kind:#x}").into());
                }
                let codes = self.mask(kind.into(), words)?;
                if kind == code::EV_ABS {
                    self.listed_axes.extend(codes);
                } else if kind != code::EV_SYN {
                    codes.for_each(|code| self.own.capabilities.set_code(kind, code));
                }
                self.described = true;
            }
            b'A' => {
                let code = words.hex("axis")?;
                let min = words.decimal("minimum")?;
                let max = words.decimal("maximum")?;
                let mut optional = |what| if words.is_empty() { Ok(0) } else { words.decimal(what) };
                let fuzz = optional("fuzz")?;
                let _ = optional("flat")?;
                let resolution = optional("resolution")?;
                self.own.capabilities.set_axis(code, Axis::new(min, max, resolution).with_fuzz(fuzz));
                self.described = true;
            }
            // The states of LEDs and switches.
            b'L' | b'S' => {}
            _ => return Err(format!("evemu files have no \"{}:\" lines", char::from(tag)).into()),
        }
        Ok(())
    }

    fn mask(&mut self, index: usize, mut words: Words) -> Result<impl Iterator<Item = u16> + use<>, Fault> {
        self.mask_lengths.resize(EVENT_TYPES + 1, 0);
        let bytes = words.bytes()?;
        let offset = self.mask_lengths[index];
        self.mask_lengths[index] += bytes.len();
        if self.mask_lengths[index] > LONGEST_MASK {
            return Err("the bit mask is longer than any device's".into());
        }
        Ok((0..bytes.len() * 8)
            .filter(move |bit| bytes[bit / 8] >> (bit % 8) & 1 != 0)
            .map(move |bit| (offset * 8 + bit) as u16))
    }

    fn lacks_axes(&self) -> bool {
        const NEEDED: [u16; 4] = [code::ABS_X, code::ABS_Y, code::ABS_MT_POSITION_X, code::ABS_MT_POSITION_Y];
        let last_described = self.own.capabilities.axes().map(|(code, _)| code).max();
        self.listed_axes.iter().any(|&code| NEEDED.contains(&code) && Some(code) > last_described)
    }

    fn announce(&mut self, items: &mut Items) -> Result<(), Fault> {
        if !self.announced {
            if self.given.is_none() && self.lacks_axes() {
                return Err(Fault::Invalid(CUT_DESCRIPTION.into()));
            }
            let description = self.given.clone().or_else(|| self.described.then(|| self.own.clone()));
            items.push_back(Item::Device(0, Box::new(description.ok_or(Fault::NoDescription)?)));
            self.announced = true;
        }
        Ok(())
    }
}

fn event(rest: &str) -> Result<(Duration, Event), Fault> {
    let mut words = Words::new(rest);
    let parsed = (
        words.time()?,
        Event { kind: words.hex("event type")?, code: words.hex("event code")?, value: words.decimal("value")? },
    );
    words.finish().map(|()| parsed)
}

impl Format for Parser {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault> {
        match tag(text) {
            _ if text.is_empty() || text.starts_with('#') => Ok(()),
            Some((b'N', name)) => self.describe(b'N', name),
            _ if !self.announced && is_prose(text) && !(self.described && tag(text).is_some()) => Ok(()),
            Some((b'E', rest)) => {
                let (time, event) = event(rest)?;
                self.announce(items)?;
                self.open_frame = (!event.ends_frame()).then_some(time);
                items.push_back(Item::Event(0, time, event));
                Ok(())
            }
            Some((tag, rest)) => self.describe(tag, rest),
            None => Err(format!("\"{text:.40}\" is neither an event nor a comment").into()),
        }
    }

    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault> {
        let mut lost_data = false;
        match cut.map(|text| (text, tag(text))) {
            Some((text, Some((b'E', rest)))) => match event(rest) {
                // A value that a comment follows is whole, and a marker's value does not matter.
                Ok((_, event)) if event.kind == code::EV_SYN || text.contains('#') => self.line(text, items)?,
                _ => {
                    lost_data =
                        rest.split_whitespace().nth(1).is_some_and(|kind| kind.bytes().any(|digit| digit != b'0'));
                }
            },
            Some((text, _)) if !self.announced => self.line(text, items).unwrap_or(()),
            _ => {}
        }
        let has_axis_mask = self.mask_lengths.get(usize::from(code::EV_ABS)).is_some_and(|&length| length > 0);
        if !self.announced && self.given.is_none() && !has_axis_mask && self.own.capabilities.axes().next().is_none() {
            return Err(Fault::Invalid(CUT_DESCRIPTION.into()));
        }
        self.announce(items)?;
        if !lost_data {
            items.extend(self.open_frame.map(|time| Item::Event(0, time, Event::SYN_REPORT)));
        }
        Ok(())
    }
}
