//! Keys and pointer events on their way out, in order and no faster than a desktop reads them.

use super::virtual_inputs::VirtualInputs;
use crate::service::Service;
use config::Button;
use engine::{CANCEL_PATIENCE, Engine, Injection, VirtualInput};
use ipc::Request;
use std::collections::VecDeque;
use std::time::Duration;

/// A reader's buffer holds 32 changes of a key, and loses all of them when it overflows.
const KEYS_AT_ONCE: u32 = 16;
const PAUSE_BETWEEN_KEYS: Duration = Duration::from_millis(5);
/// libinput takes a button that changes again within 25 ms to be bouncing, and makes one click of two.
const PAUSE_BETWEEN_CLICKS: Duration = Duration::from_millis(40);
/// Past this, only releases are queued.
const LONGEST_QUEUE: usize = 4096;

#[derive(Default)]
pub struct Injections {
    devices: VirtualInputs,
    queue: VecDeque<(VirtualInput, Injection)>,
    /// When the keys so far would all have been sent, one a pause.
    paced_until: Duration,
    /// When a button may change again.
    steady_after: Duration,
    /// While the desktop cancels touches, no application has the keyboard.
    held_until: Duration,
    /// The agent and the lock state that the queue is meant for.
    session: (Option<u32>, bool),
}

fn is_release((_, injection): &(VirtualInput, Injection)) -> bool {
    matches!(injection, Injection::Key(_, false))
}

fn is_button(injection: Injection) -> bool {
    matches!(injection, Injection::Key(code, _) if Button::ALL.iter().any(|button| button.code == code))
}

impl Injections {
    /// Follows the engine's bindings and session. `devices_changed` says that udev has had news.
    pub fn provide(&mut self, engine: &Engine, devices_changed: bool, service: &mut Service) -> anyhow::Result<()> {
        let session = engine.setup().session();
        if std::mem::replace(&mut self.session, (session.agent, session.locked)) != self.session {
            self.queue.retain(is_release);
        }
        self.devices.provide(engine, devices_changed, || service.request(Request::SteadyTouchMode))
    }

    pub fn hold_for_cancel(&mut self, now: Duration, under_way: bool) {
        if !under_way && (Duration::from_nanos(1)..=now).contains(&self.held_until) {
            tracing::warn!("desktop fault: it did not cancel touches within {CANCEL_PATIENCE:?}, so they were lifted");
        }
        self.held_until = if under_way { now + CANCEL_PATIENCE } else { Duration::ZERO };
    }

    fn next_turn(&self, injection: Injection) -> Duration {
        let is_key = matches!(injection, Injection::Key(..));
        let paced = if is_key {
            self.paced_until.saturating_sub(PAUSE_BETWEEN_KEYS * (KEYS_AT_ONCE - 1))
        } else {
            Duration::ZERO
        };
        paced.max(self.held_until).max(if is_button(injection) { self.steady_after } else { Duration::ZERO })
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        self.queue.front().map(|&(_, injection)| self.next_turn(injection))
    }

    pub fn push(&mut self, now: Duration, input: VirtualInput, injection: Injection) {
        let sum = |a: [i32; 2], b: [i32; 2]| [0, 1].map(|axis| a[axis].saturating_add(b[axis]));
        let room = self.queue.len() < LONGEST_QUEUE || is_release(&(input, injection));
        match (self.queue.back_mut().filter(|(last, _)| *last == input).map(|(_, last)| last), injection) {
            (Some(Injection::MoveTo(place)), Injection::MoveTo(next)) => *place = next,
            (Some(Injection::MoveBy(total)), Injection::MoveBy(more))
            | (Some(Injection::Wheel(total)), Injection::Wheel(more)) => {
                *total = sum(*total, more);
            }
            _ if room => self.queue.push_back((input, injection)),
            _ => {}
        }
        self.advance(now);
    }

    pub fn advance(&mut self, now: Duration) {
        while self.deadline().is_some_and(|due| due <= now)
            && let Some((input, injection)) = self.queue.pop_front()
        {
            if matches!(injection, Injection::Key(..)) {
                self.paced_until = self.paced_until.max(now) + PAUSE_BETWEEN_KEYS;
            }
            if is_button(injection) {
                self.steady_after = now + PAUSE_BETWEEN_CLICKS;
            }
            self.devices.inject(input, injection);
        }
    }
}
