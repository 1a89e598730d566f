//! A device's events, as the daemon passes them on.

use super::Input;
use ipc::{Bus, Client, INTERNAL, Notice};
use recording::Recording;
use serde_json::Value;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::Sender;
use std::time::Duration;

struct Feed {
    client: Client,
    unread: VecDeque<u8>,
}

fn bytes_in(arguments: &[Value]) -> VecDeque<u8> {
    arguments.first().and_then(Value::as_str).unwrap_or_default().bytes().collect()
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty()
            && let Some(Notice::Signal(member, arguments)) = self.client.next(None)
        {
            if member == "Recorded" {
                self.unread = bytes_in(&arguments);
            }
        }
        self.unread.read(buffer)
    }
}

/// A connection records one device, so each has its own.
pub fn start(bus: &Bus, device: u32, index: usize, sender: Sender<Input>) -> anyhow::Result<()> {
    let mut client = Client::connect(bus, Duration::ZERO)?;
    let unread = bytes_in(&client.call(INTERNAL, "Record", &device)?);
    std::thread::Builder::new().spawn(move || {
        let items = Recording::new(Feed { client, unread }, None).into_iter().flatten().flatten();
        items.map(|item| Input::Sensed(index, item)).try_for_each(|input| sender.send(input).ok())
    })?;
    Ok(())
}
