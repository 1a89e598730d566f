//! Writes D-Bus messages directly, for the few that are sent with every frame.
//!
//! zbus parses the signature of each value in a dictionary anew, which costs more than all else that a signal does.

use zbus::Message;
use zbus::message::{PrimaryHeader, Type};

/// A type with a fixed D-Bus signature.
pub trait Value {
    const SIGNATURE: &'static str;

    fn write(&self, out: &mut Writer);
}

/// Bytes in the machine's own order, which begin at a multiple of 8 in their message.
#[derive(Default)]
pub struct Writer(Vec<u8>);

impl Writer {
    fn align(&mut self, to: usize) {
        self.0.resize(self.0.len().next_multiple_of(to), 0);
    }

    fn signature(&mut self, signature: &str) {
        self.0.push(signature.len() as u8);
        self.0.extend_from_slice(signature.as_bytes());
        self.0.push(0);
    }

    pub fn put(&mut self, value: impl Value) -> &mut Self {
        value.write(self);
        self
    }

    /// Begins a structure, or an entry of a dictionary.
    pub fn structure(&mut self) -> &mut Self {
        self.align(8);
        self
    }

    /// An array of structures, or a dictionary.
    pub fn structures(&mut self, write: impl FnOnce(&mut Self)) {
        self.array(8, write);
    }

    fn array(&mut self, alignment: usize, write: impl FnOnce(&mut Self)) {
        self.put(0u32);
        let after_length = self.0.len();
        self.align(alignment);
        let start = self.0.len();
        write(self);
        let length = (self.0.len() - start) as u32;
        self.0[after_length - 4..after_length].copy_from_slice(&length.to_ne_bytes());
    }

    /// One entry of an `a{sv}`.
    pub fn entry<V: Value>(&mut self, key: &str, value: V) {
        self.structure().put(key).signature(V::SIGNATURE);
        self.put(value);
    }

    pub fn entry_if_some(&mut self, key: &str, value: Option<impl Value>) {
        if let Some(value) = value {
            self.entry(key, value);
        }
    }

    /// Structures or entries that were written apart.
    pub fn append(&mut self, other: &Self) {
        self.structure().0.extend_from_slice(&other.0);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn header_field(&mut self, code: u8, signature: &str) -> &mut Self {
        self.structure().0.push(code);
        self.signature(signature);
        self
    }
}

macro_rules! numbers {
    ($($type:ty = $signature:literal),*) => {$(
        impl Value for $type {
            const SIGNATURE: &'static str = $signature;

            fn write(&self, out: &mut Writer) {
                out.align(size_of::<Self>());
                out.0.extend_from_slice(&self.to_ne_bytes());
            }
        }
    )*};
}

numbers!(u32 = "u", u64 = "t", f64 = "d");

impl Value for bool {
    const SIGNATURE: &'static str = "b";

    fn write(&self, out: &mut Writer) {
        out.put(u32::from(*self));
    }
}

impl Value for &str {
    const SIGNATURE: &'static str = "s";

    fn write(&self, out: &mut Writer) {
        // The bus would drop our connection for a string with a zero in it.
        let text = self.split('\0').next().unwrap_or_default();
        out.put(text.len() as u32).0.extend_from_slice(text.as_bytes());
        out.0.push(0);
    }
}

impl Value for &[u32] {
    const SIGNATURE: &'static str = "au";

    fn write(&self, out: &mut Writer) {
        out.array(4, |out| self.iter().for_each(|number| number.write(out)));
    }
}

/// As a structure of doubles.
impl<const COUNT: usize> Value for [f32; COUNT] {
    const SIGNATURE: &'static str = match COUNT {
        2 => "(dd)",
        4 => "(dddd)",
        _ => panic!("only pairs and fours have a signature here"),
    };

    fn write(&self, out: &mut Writer) {
        self.iter().for_each(|&number| f64::from(number).write(out));
    }
}

/// The codes of a header's fields.
mod field {
    pub const PATH: u8 = 1;
    pub const INTERFACE: u8 = 2;
    pub const MEMBER: u8 = 3;
    pub const REPLY_SERIAL: u8 = 5;
    pub const DESTINATION: u8 = 6;
    pub const SIGNATURE: u8 = 8;
}

/// A signal of the public interface, for one client.
pub fn signal(
    member: &str,
    destination: &str,
    signature: &str,
    body: impl FnOnce(&mut Writer),
) -> zbus::Result<Message> {
    let fields = |out: &mut Writer| {
        out.header_field(field::PATH, "o").put(crate::PATH);
        out.header_field(field::INTERFACE, "s").put(crate::NAME);
        out.header_field(field::MEMBER, "s").put(member);
        out.header_field(field::DESTINATION, "s").put(destination);
    };
    message(Type::Signal, fields, signature, body)
}

pub fn reply(call: &Message, signature: &str, body: impl FnOnce(&mut Writer)) -> zbus::Result<Message> {
    let fields = |out: &mut Writer| {
        out.header_field(field::REPLY_SERIAL, "u").put(call.primary_header().serial_num().get());
        if let Some(sender) = call.header().sender() {
            out.header_field(field::DESTINATION, "s").put(sender.as_str());
        }
    };
    message(Type::MethodReturn, fields, signature, body)
}

fn message(
    kind: Type,
    fields: impl FnOnce(&mut Writer),
    signature: &str,
    body: impl FnOnce(&mut Writer),
) -> zbus::Result<Message> {
    const BYTE_ORDER: u8 = if cfg!(target_endian = "little") { b'l' } else { b'B' };
    const VERSION: u8 = 1;
    // Enough for a gesture's signal without its contacts.
    let mut out = Writer(Vec::with_capacity(1016));
    out.0.extend([BYTE_ORDER, kind as u8, 0, VERSION]);
    out.put(0u32).put(PrimaryHeader::new(kind, 0).serial_num().get());
    out.structures(|out| {
        fields(out);
        out.header_field(field::SIGNATURE, "g").signature(signature);
    });
    let start = out.structure().0.len();
    body(&mut out);
    let length = (out.0.len() - start) as u32;
    out.0[4..8].copy_from_slice(&length.to_ne_bytes());
    Message::from_parts(out.0, &mut Vec::new())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Dictionary;

    #[test]
    fn zbus_reads_what_is_written() {
        let mut apart = Writer::default();
        apart.entry("pair", [1.5, -2.0]);
        apart.entry("odd", "a\0b");
        let body = |out: &mut Writer| {
            out.put(7u32).put(8u64).structures(|out| {
                out.entry("on", true);
                out.append(&apart);
                out.entry("list", &[3u32, 4][..]);
            });
        };
        let message = signal("Start", ":1.5", "uta{sv}", body).unwrap();
        message.body().validate().unwrap();
        let wanted = Dictionary::from([
            ("on", true.into()),
            ("pair", zbus::Variant::new((1.5, -2.0))),
            ("odd", "a".into()),
            ("list", vec![3u32, 4].into()),
        ]);
        let body = message.body();
        let (number, sequence, details): (u32, u64, std::collections::HashMap<&str, zbus::Variant>) =
            body.deserialize().unwrap();
        assert_eq!((number, sequence, details.len()), (7, 8, wanted.len()));
        assert!(wanted.iter().all(|(key, value)| details[key] == *value), "{details:?}");
    }
}
