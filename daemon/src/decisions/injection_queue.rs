//! Keys and pointer events on their way out: in order, no faster than a desktop reads them, and never late.

use config::Button;
use config::keys::KeyCode;
use engine::{Injection, Session, VirtualInput};
use protocol::LATEST_ACTION;
use std::collections::VecDeque;
use std::time::Duration;

/// A reader's buffer holds 32 changes of a key, and loses all of them when it overflows.
const KEYS_AT_ONCE: u32 = 16;
const PAUSE_BETWEEN_KEYS: Duration = Duration::from_millis(5);
/// libinput takes a button that changes again within 25 ms to be bouncing, and makes one click of two.
const PAUSE_BETWEEN_CLICKS: Duration = Duration::from_millis(40);
/// Past this, only releases are queued.
const LONGEST_QUEUE: usize = 4096;

#[derive(Clone, Copy)]
struct Waiting {
    input: VirtualInput,
    injection: Injection,
    fired_at: Duration,
}

impl Waiting {
    fn is_release(&self) -> bool {
        matches!(self.injection, Injection::Key(_, false))
    }
}

#[derive(Debug, PartialEq)]
pub enum Turn {
    Send(VirtualInput, Injection),
    DroppedAsLate,
}

#[derive(Default)]
pub struct InjectionQueue {
    queue: VecDeque<Waiting>,
    /// The agent and the lock state that the queue is meant for.
    session: (Option<u32>, bool),
    /// When the keys so far would all have been sent, one a pause.
    paced_until: Duration,
    /// When a button may change again.
    steady_after: Duration,
    /// While the desktop cancels touches, no application has the keyboard.
    held_until: Duration,
    /// When the action under way fired, and its latest event left. A long one is not late by its own length.
    under_way: Option<(Duration, Duration)>,
    /// Keys that should be down and are not. Without its Alt, a Tab would do something else.
    dropped_keys: Vec<(VirtualInput, KeyCode)>,
}

fn is_button(injection: Injection) -> bool {
    matches!(injection, Injection::Key(code, _) if Button::ALL.iter().any(|button| button.code == code))
}

impl InjectionQueue {
    /// What was meant for another user, or for the other side of a lock, is dropped.
    pub fn set_session(&mut self, session: &Session) {
        if self.session != (session.agent, session.locked) {
            self.session = (session.agent, session.locked);
            self.queue.retain(Waiting::is_release);
        }
    }

    /// The hold ends when its presses have become late, so that releases never wait for a desktop that has stalled.
    pub fn hold_for_cancel(&mut self, now: Duration, under_way: bool) {
        self.held_until = if under_way { now + LATEST_ACTION + PAUSE_BETWEEN_KEYS } else { Duration::ZERO };
    }

    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let injection = self.queue.front()?.injection;
        let paced = match injection {
            Injection::Key(..) => self.paced_until.saturating_sub(PAUSE_BETWEEN_KEYS * (KEYS_AT_ONCE - 1)),
            _ => Duration::ZERO,
        };
        Some(paced.max(self.held_until).max(if is_button(injection) { self.steady_after } else { Duration::ZERO }))
    }

    pub fn push(&mut self, fired_at: Duration, input: VirtualInput, injection: Injection) {
        let sum = |a: [i32; 2], b: [i32; 2]| [0, 1].map(|axis| a[axis].saturating_add(b[axis]));
        let new = Waiting { input, injection, fired_at };
        let has_room = self.queue.len() < LONGEST_QUEUE || new.is_release();
        match (self.queue.back_mut().filter(|last| last.input == input), injection) {
            (Some(last @ Waiting { injection: Injection::MoveTo(_), .. }), Injection::MoveTo(_)) => *last = new,
            (Some(Waiting { injection: Injection::MoveBy(total), .. }), Injection::MoveBy(more))
            | (Some(Waiting { injection: Injection::Wheel(total), .. }), Injection::Wheel(more)) => {
                *total = sum(*total, more);
            }
            _ if has_room => self.queue.push_back(new),
            _ => {}
        }
    }

    /// What becomes of the next event, if its turn has come.
    pub fn next(&mut self, now: Duration) -> Option<Turn> {
        self.deadline().filter(|&due| due <= now)?;
        let waiting @ Waiting { input, injection, fired_at } = self.queue.pop_front()?;
        if let Injection::Key(key, false) = injection {
            self.dropped_keys.retain(|&dropped| dropped != (input, key));
        } else if self.is_late(waiting, now) {
            if let Injection::Key(key, _) = injection {
                self.dropped_keys.push((input, key));
            }
            return Some(Turn::DroppedAsLate);
        } else {
            self.under_way = Some((fired_at, now));
        }
        if matches!(injection, Injection::Key(..)) {
            self.paced_until = self.paced_until.max(now) + PAUSE_BETWEEN_KEYS;
        }
        if is_button(injection) {
            self.steady_after = now + PAUSE_BETWEEN_CLICKS;
        }
        Some(Turn::Send(input, injection))
    }

    fn is_late(&self, waiting: Waiting, now: Duration) -> bool {
        let own_action = self.under_way.filter(|&(fired_at, _)| fired_at == waiting.fired_at);
        let since = own_action.map_or(waiting.fired_at, |(_, last_sent)| last_sent);
        now.saturating_sub(since) > LATEST_ACTION || self.dropped_keys.iter().any(|&(input, _)| input == waiting.input)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALT: KeyCode = KeyCode::KEY_LEFTALT;
    const TAB: KeyCode = KeyCode(15);

    /// The keys that leave, if each fires at its millisecond and the queue is first served at `served_ms`.
    fn sent(keys: &[(u64, KeyCode, bool)], served_ms: u64) -> Vec<(KeyCode, bool)> {
        let (mut queue, mut now, mut sent) = (InjectionQueue::default(), Duration::from_millis(served_ms), Vec::new());
        for &(ms, key, down) in keys {
            queue.push(Duration::from_millis(ms), VirtualInput::Keyboard, Injection::Key(key, down));
        }
        while let Some(due) = queue.deadline() {
            now = now.max(due);
            if let Some(Turn::Send(_, Injection::Key(key, down))) = queue.next(now) {
                sent.push((key, down));
            }
        }
        sent
    }

    #[test]
    fn a_press_that_is_over_a_second_late_is_dropped_and_a_release_never() {
        let stroke = [(0, TAB, true), (0, TAB, false)];
        assert_eq!(sent(&stroke, 1000), [(TAB, true), (TAB, false)]);
        assert_eq!(sent(&stroke, 1001), [(TAB, false)]);
    }

    #[test]
    fn a_key_does_not_come_without_its_dropped_modifier() {
        let keys = [(0, ALT, true), (900, TAB, true), (900, TAB, false), (950, ALT, false), (990, TAB, true)];
        assert_eq!(sent(&keys, 1500), [(TAB, false), (ALT, false), (TAB, true)]);
    }

    #[test]
    fn a_long_sequence_is_not_cut_short() {
        assert_eq!(sent(&[(0, TAB, true), (0, TAB, false)].repeat(400), 0).len(), 800);
    }
}
