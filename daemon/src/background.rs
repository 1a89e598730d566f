//! Slow work on threads of its own, because the loop holds the touchscreen's grab.

use calloop::{LoopHandle, channel};
use std::io;

pub struct Background<Outcome>(channel::Sender<Outcome>);

impl<Outcome: Send + 'static> Background<Outcome> {
    /// `finish` gets each outcome on the loop.
    pub fn new<Owner: 'static>(
        events: &LoopHandle<'static, Owner>,
        finish: fn(&mut Owner, Outcome),
    ) -> calloop::Result<Self> {
        let (sender, receiver) = channel::channel();
        let on_outcome = move |event, (): &mut _, owner: &mut Owner| {
            if let channel::Event::Msg(outcome) = event {
                finish(owner, outcome);
            }
        };
        events.insert_source(receiver, on_outcome).map_err(|error| error.error)?;
        Ok(Self(sender))
    }

    pub fn run(&self, work: impl FnOnce() -> Outcome + Send + 'static) -> io::Result<()> {
        let sender = self.0.clone();
        std::thread::Builder::new().spawn(move || _ = sender.send(work())).map(drop)
    }
}

/// Freeing a large config takes milliseconds, and so does closing a device.
pub fn discard(large: impl Send + 'static) {
    let _ = std::thread::Builder::new().spawn(move || drop(large));
}
