//! `hid-recorder`'s format. A `D:` line says which device the following lines are about.
//!
//! The scripts that people record with leave their instructions all through the file, so prose may be anywhere.

use super::words::{Words, is_prose, tag};
use super::{Fault, Format, Item, Items, MOST_DEVICES};
use hid_parser::Descriptor;
use protocol::device::HidDescription;
use std::collections::BTreeMap;

pub fn is_telling(line: &str) -> bool {
    matches!(tag(line), Some((b'R', _))) && !is_prose(line)
}

#[derive(Default)]
pub struct Parser {
    current: usize,
    /// `None` once a device has been announced.
    devices: BTreeMap<usize, Option<HidDescription>>,
}

impl Parser {
    fn announce(&mut self, items: &mut Items) {
        items.extend(
            self.devices
                .iter_mut()
                .filter_map(|(&number, device)| Some(Item::HidDevice(number, Box::new(device.take()?)))),
        );
    }

    fn described(&mut self) -> Option<&mut HidDescription> {
        self.devices.get_mut(&self.current)?.as_mut()
    }
}

fn counted_bytes(mut words: Words) -> Result<Vec<u8>, Fault> {
    let (length, bytes): (usize, _) = (words.decimal("length")?, words.bytes()?);
    if bytes.len() == length {
        Ok(bytes)
    } else {
        Err(format!("the line announces {length} bytes but has {}", bytes.len()).into())
    }
}

impl Format for Parser {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault> {
        match tag(text).map(|(tag, rest)| (tag, rest, Words::new(rest))) {
            Some((b'N', name, _)) => {
                if let Some(device) = self.described() {
                    device.name = name.trim().to_owned();
                }
            }
            Some((b'P', ..)) => {}
            _ if is_prose(text) && (self.devices.is_empty() || !text.starts_with("E:")) && !text.starts_with("D:") => {}
            Some((b'D', _, mut words)) if !is_prose(&text[2..]) => {
                self.current = words.decimal("device number")?;
                if self.current >= MOST_DEVICES {
                    return Err(format!("there are more than the limit of {MOST_DEVICES} devices").into());
                }
            }
            Some((b'D', ..)) => {}
            Some((b'R', _, words)) => {
                let bytes = counted_bytes(words)?;
                let descriptor = Descriptor::parse(&bytes).map_err(|error| Fault::Invalid(error.to_string()))?;
                self.devices
                    .insert(self.current, Some(HidDescription { descriptor, bytes, ..HidDescription::default() }));
            }
            Some((b'I', _, mut words)) => {
                let ids = [words.hex("bus")?, words.hex("vendor")?, words.hex("product")?, 0];
                if let Some(device) = self.described() {
                    device.ids = ids;
                }
            }
            Some((b'E', _, mut words)) => {
                let time = words.time()?;
                let report = counted_bytes(words)?;
                if !self.devices.contains_key(&self.current) {
                    return Err(Fault::Invalid(format!("device {} has no report descriptor", self.current)));
                }
                self.announce(items);
                items.push_back(Item::Report(self.current, time, report));
            }
            _ => return Err(format!("\"{text:.40}\" is neither a report nor a comment").into()),
        }
        Ok(())
    }

    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault> {
        // A report is whole if it has all its bytes and both digits of the last.
        let whole =
            |text: &&str| !text.starts_with("E:") || text.rsplit(' ').next().is_some_and(|byte| byte.len() == 2);
        match cut.filter(whole).map(|text| self.line(text, items)) {
            Some(Err(fault)) if self.devices.is_empty() || matches!(fault, Fault::Invalid(_)) => return Err(fault),
            _ => self.announce(items),
        }
        Ok(())
    }
}
