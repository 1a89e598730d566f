//! One of Touchégg's clients: D-Bus without a bus, on which we only ever send signals.
//!
//! Nothing here waits or queues. A client whose socket is full, or which says what no client says, is dropped.

use super::super::access::Identity;
use std::io::{ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;

/// A client has nothing to say but its greeting, and perhaps a few questions.
const MOST_BYTES: usize = 64 << 10;
const FIXED_HEADER: usize = 16;
const METHOD_CALL: u8 = 1;
const ERROR: u8 = 3;
const NO_REPLY_EXPECTED: u8 = 1;
/// The server's id, which has to be 32 hex digits and means nothing to these clients.
const ACCEPTED: &str = "OK 67657374757265642d746f7563686567\r\n";

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Silent,
    Greeting,
    Accepted,
    Listening,
}

pub struct Connection {
    socket: UnixStream,
    /// From the kernel. What the client says of itself counts for nothing.
    pub identity: Identity,
    /// It has been sent the beginning of a gesture, and not its end.
    pub is_in_gesture: bool,
    stage: Stage,
    unread: Vec<u8>,
    bytes_heard: usize,
}

impl Connection {
    pub fn new(socket: UnixStream, identity: Identity) -> Self {
        Self { socket, identity, is_in_gesture: false, stage: Stage::Silent, unread: Vec::new(), bytes_heard: 0 }
    }

    pub fn is_listening(&self) -> bool {
        self.stage == Stage::Listening
    }

    /// Returns false if it is to be dropped.
    pub fn send(&mut self, bytes: &[u8]) -> bool {
        self.socket.write(bytes).is_ok_and(|written| written == bytes.len())
    }

    /// Takes what it has sent. Returns false if it is to be dropped.
    pub fn hear(&mut self) -> bool {
        let mut bytes = [0; 4096];
        match self.socket.read(&mut bytes) {
            Ok(length @ 1..) => {
                self.unread.extend_from_slice(&bytes[..length]);
                self.bytes_heard += length;
            }
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return true,
            _ => return false,
        }
        loop {
            match if self.is_listening() { self.take_message() } else { self.take_greeting() } {
                Some(0) => return self.bytes_heard <= MOST_BYTES,
                Some(length) => _ = self.unread.drain(..length),
                None => return false,
            }
        }
    }

    /// Returns the bytes used, which are none while more are needed. `None` is for rubbish.
    fn take_greeting(&mut self) -> Option<usize> {
        if self.stage == Stage::Silent {
            self.stage = Stage::Greeting;
            return (self.unread.first() == Some(&0)).then_some(1);
        }
        let Some(length) = self.unread.windows(2).position(|end| end == b"\r\n") else { return Some(0) };
        let words: Vec<_> = std::str::from_utf8(&self.unread[..length]).ok()?.split_whitespace().collect();
        let (stage, reply) = match (self.stage, &words[..]) {
            (Stage::Accepted, ["BEGIN"]) => return Some(length + 2).inspect(|_| self.stage = Stage::Listening),
            (Stage::Accepted, ["NEGOTIATE_UNIX_FD"]) => (Stage::Accepted, "ERROR\r\n"),
            (_, ["AUTH", "EXTERNAL"]) => (Stage::Greeting, "DATA\r\n"),
            (_, ["AUTH", "EXTERNAL" | "ANONYMOUS", ..] | ["DATA", ..]) => (Stage::Accepted, ACCEPTED),
            (_, ["AUTH" | "CANCEL" | "ERROR", ..]) => (Stage::Greeting, "REJECTED EXTERNAL\r\n"),
            _ => return None,
        };
        self.stage = stage;
        self.send(reply.as_bytes()).then_some(length + 2)
    }

    /// The same. A proxy asks for properties as it starts, and would wait for the answer.
    fn take_message(&mut self) -> Option<usize> {
        let Some(header) = self.unread.first_chunk::<FIXED_HEADER>() else { return Some(0) };
        let ([order @ (b'l' | b'B'), kind @ 1..=4, flags, 1], numbers) =
            (header.as_chunks().0[0], &header.as_chunks().0[1..])
        else {
            return None;
        };
        let read = if order == b'l' { u32::from_le_bytes } else { u32::from_be_bytes };
        let [body, serial, fields] = [0, 1, 2].map(|index| read(numbers[index]));
        if body.max(fields) as usize > MOST_BYTES {
            return None;
        }
        let length = FIXED_HEADER + (fields as usize).next_multiple_of(8) + body as usize;
        if self.unread.len() < length {
            return Some(0);
        }
        (kind != METHOD_CALL || flags & NO_REPLY_EXPECTED != 0 || self.send(&no_such_method(serial))).then_some(length)
    }
}

/// Its two header fields are the serial that it answers, and the error's name.
fn no_such_method(serial: u32) -> Vec<u8> {
    const NAME: &[u8] = b"org.freedesktop.DBus.Error.UnknownMethod\0";
    let number = |number: usize| (number as u32).to_le_bytes();
    let start = [[b'l', ERROR, NO_REPLY_EXPECTED, 1], number(0), number(1), number(16 + NAME.len())];
    let fields = [[5, 1, b'u', 0], serial.to_le_bytes(), [4, 1, b's', 0], number(NAME.len() - 1)];
    let mut bytes = [start.as_flattened(), fields.as_flattened(), NAME].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}
