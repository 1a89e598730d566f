//! A device's events, as the daemon passes them on.

use super::Input;
use ipc::{Bus, Client, INTERNAL, Notice};
use recording::Recording;
use serde_json::Value;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// A copy of all that a feed has brought.
#[derive(Clone, Default)]
pub struct Tape(Arc<Mutex<Vec<u8>>>);

impl Tape {
    pub fn text(&self) -> String {
        self.0.lock().map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
    }
}

struct Feed {
    client: Client,
    unread: VecDeque<u8>,
    tape: Option<Tape>,
}

impl Feed {
    fn note(&mut self, arguments: &[Value]) {
        self.unread = arguments.first().and_then(Value::as_str).unwrap_or_default().bytes().collect();
        if let Some(Ok(mut bytes)) = self.tape.as_ref().map(|tape| tape.0.lock()) {
            bytes.extend(&self.unread);
        }
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty()
            && let Some(Notice::Signal(member, arguments)) = self.client.next(None)
        {
            if member == "Recorded" {
                self.note(&arguments);
            }
        }
        self.unread.read(buffer)
    }
}

/// A connection records one device, so each has its own.
pub fn start(bus: &Bus, device: u32, index: usize, tape: Option<Tape>, sender: Sender<Input>) -> anyhow::Result<()> {
    let mut client = Client::connect(bus, Duration::ZERO)?;
    let header = client.call(INTERNAL, "Record", &device)?;
    let mut feed = Feed { client, unread: VecDeque::new(), tape };
    feed.note(&header);
    std::thread::Builder::new().spawn(move || {
        let items = Recording::new(feed, None).into_iter().flatten().flatten();
        items.map(|item| Input::Sensed(index, item)).try_for_each(|input| sender.send(input).ok())
    })?;
    Ok(())
}
