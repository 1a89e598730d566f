//! The bytes of the kernel's `input_event`: seconds and microseconds as machine words, then type, code and value.

use mtdev_compat::{Event, code};
use std::time::Duration;

pub const EVENT_SIZE: usize = size_of::<nix::libc::input_event>();
const WORD: usize = size_of::<usize>();
/// libinput 1.31 discards what a frame has beyond so many events, its report included.
const LONGEST_FRAME: usize = 64;

#[inline]
pub fn decode(bytes: &[u8; EVENT_SIZE]) -> (Duration, Event) {
    let word = |at: usize| bytes[at..].first_chunk().map_or(0, |&word| usize::from_ne_bytes(word) as u64);
    let [.., k0, k1, c0, c1, v0, v1, v2, v3] = *bytes;
    let event = Event {
        kind: u16::from_ne_bytes([k0, k1]),
        code: u16::from_ne_bytes([c0, c1]),
        value: i32::from_ne_bytes([v0, v1, v2, v3]),
    };
    (Duration::new(word(0), (word(WORD) % 1_000_000) as u32 * 1000), event)
}

/// Appends whole frames to `records`, and divides any that a desktop would cut short.
#[inline]
pub fn encode_frames(time: Duration, events: &[Event], records: &mut Vec<[u8; EVENT_SIZE]>) {
    if events.len() <= LONGEST_FRAME {
        records.extend(events.iter().map(|&event| encode(time, event)));
    } else {
        encode_divided(time, events, records);
    }
}

/// A frame is divided only between slots, or a finger would land before its place was known.
#[cold]
fn encode_divided(time: Duration, events: &[Event], records: &mut Vec<[u8; EVENT_SIZE]>) {
    let selects_slot = |event: &Event| (event.kind, event.code) == (code::EV_ABS, code::ABS_MT_SLOT);
    let mut frame_start = records.len();
    for part in events.chunk_by(|last, next| *last != Event::SYN_REPORT && !selects_slot(next)) {
        let ends_frame = part.ends_with(&[Event::SYN_REPORT]);
        if records.len() - frame_start + part.len() + usize::from(!ends_frame) > LONGEST_FRAME {
            records.push(encode(time, Event::SYN_REPORT));
            frame_start = records.len();
        }
        records.extend(part.iter().map(|&event| encode(time, event)));
        if ends_frame {
            frame_start = records.len();
        }
    }
}

#[inline]
fn encode(time: Duration, event: Event) -> [u8; EVENT_SIZE] {
    let mut bytes = [0; EVENT_SIZE];
    let (stamp, rest) = bytes.split_at_mut(2 * WORD);
    stamp[..WORD].copy_from_slice(&(time.as_secs() as usize).to_ne_bytes());
    stamp[WORD..].copy_from_slice(&(time.subsec_micros() as usize).to_ne_bytes());
    rest[..2].copy_from_slice(&event.kind.to_ne_bytes());
    rest[2..4].copy_from_slice(&event.code.to_ne_bytes());
    rest[4..].copy_from_slice(&event.value.to_ne_bytes());
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A frame in which each slot has so many events, its selection included.
    fn frame(slots: i32, each: i32) -> Vec<Event> {
        let event = |slot, at| Event::abs(if at == 0 { code::ABS_MT_SLOT } else { code::ABS_MT_POSITION_X }, slot + at);
        (0..slots).flat_map(|slot| (0..each).map(move |at| event(slot, at))).chain([Event::SYN_REPORT]).collect()
    }

    fn written(events: &[Event]) -> Vec<Event> {
        let mut records = Vec::new();
        encode_frames(Duration::ZERO, events, &mut records);
        records.iter().map(|record| decode(record).1).collect()
    }

    #[test]
    fn frames_that_fit_are_written_as_they_are() {
        let events = [frame(9, 7), frame(1, 2), frame(7, 9)].concat();
        assert_eq!(written(&events), events);
    }

    #[test]
    fn a_long_frame_is_divided_between_slots_and_loses_nothing() {
        for (slots, each, lengths) in [(8, 8, &[57, 9][..]), (10, 7, &[64, 8]), (10, 15, &[61, 61, 31])] {
            let events = frame(slots, each);
            let mut divided = written(&events);
            let frames = divided.split_inclusive(|event| *event == Event::SYN_REPORT);
            assert_eq!(frames.map(<[_]>::len).collect::<Vec<_>>(), lengths);
            divided.retain(|event| *event != Event::SYN_REPORT);
            assert_eq!(divided, events[..events.len() - 1]);
        }
    }
}
