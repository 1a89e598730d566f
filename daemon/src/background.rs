//! Slow work off the loop, because the loop holds the touchscreen's grab.

use calloop::{LoopHandle, channel};
use std::io;
use std::sync::{Mutex, PoisonError, mpsc};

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

    /// For work of milliseconds, which is done in order.
    pub fn run(&self, work: impl FnOnce() -> Outcome + Send + 'static) -> io::Result<()> {
        let sender = self.0.clone();
        give_to_worker(Box::new(move || _ = sender.send(work())))
    }

    /// For work that may wait seconds for a device, and must not hold up the rest.
    pub fn run_apart(&self, work: impl FnOnce() -> Outcome + Send + 'static) -> io::Result<()> {
        let sender = self.0.clone();
        std::thread::Builder::new().spawn(move || _ = sender.send(work())).map(drop)
    }
}

/// Freeing a large config takes milliseconds, and so does closing a device.
pub fn discard(large: impl Send + 'static) {
    let _ = give_to_worker(Box::new(move || drop(large)));
}

type Job = Box<dyn FnOnce() + Send>;

/// There is one worker, because threads that run at once get a malloc arena each, and arenas are never given back.
fn give_to_worker(job: Job) -> io::Result<()> {
    static WORKER: Mutex<Option<mpsc::Sender<Job>>> = Mutex::new(None);
    let mut worker = WORKER.lock().unwrap_or_else(PoisonError::into_inner);
    let jobs = match &mut *worker {
        Some(jobs) => jobs,
        none => {
            let (jobs, queue) = mpsc::channel::<Job>();
            std::thread::Builder::new().name("worker".into()).spawn(move || queue.into_iter().for_each(|job| job()))?;
            none.insert(jobs)
        }
    };
    jobs.send(job).map_err(|_| io::Error::other("the worker has ended"))
}
