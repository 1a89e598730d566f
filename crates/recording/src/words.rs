//! The pieces that recordings' lines are made of.

use super::Fault;
use std::str::{FromStr, SplitWhitespace};
use std::time::Duration;

/// Splits `X: rest` into the letter and the rest.
pub fn tag(line: &str) -> Option<(u8, &str)> {
    match line.as_bytes() {
        [letter @ b'A'..=b'Z', b':', ..] => Some((*letter, &line[2..])),
        _ => None,
    }
}

/// Whether a line is somebody's remark and not damaged data.
pub fn is_prose(line: &str) -> bool {
    let words = Words::new(line).0;
    let numbers =
        words.clone().filter(|word| word.bytes().all(|byte| byte.is_ascii_hexdigit() || b".-".contains(&byte)));
    numbers.count() * 2 <= words.count()
}

/// Whether a line begins as an event does, in any format, or is such a beginning that was cut short.
pub fn begins_as_data(line: &str) -> bool {
    let in_brackets = line.trim_start_matches(['-', ' ']).strip_prefix('[').map(str::trim_start);
    ["E:", "Event: time", "- evdev:"]
        .iter()
        .any(|start| line.starts_with(start) || !line.is_empty() && start.starts_with(line))
        || in_brackets.is_some_and(|rest| rest.chars().next().is_none_or(|first| first.is_ascii_digit()))
}

/// Whether a line could be the beginning of an event.
pub fn could_be_cut(line: &str) -> bool {
    line.starts_with(['E', '-']) && line.chars().all(|c| c.is_ascii_hexdigit() || " \t:.,-[".contains(c))
        || "- evdev:".starts_with(line)
        || line.starts_with("Event: time")
        || line.starts_with('[')
}

/// The words of a line, up to any comment.
pub struct Words<'a>(SplitWhitespace<'a>);

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.split_once('#').map_or(text, |(data, _)| data).split_whitespace())
    }

    pub fn is_empty(&self) -> bool {
        self.0.clone().next().is_none()
    }

    fn take<T>(&mut self, what: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, Fault> {
        let word = self.0.next().ok_or_else(|| format!("the {what} is missing"))?;
        parse(word).ok_or_else(|| format!("\"{word:.40}\" is not a valid {what}").into())
    }

    pub fn hex<T: TryFrom<u32>>(&mut self, what: &str) -> Result<T, Fault> {
        self.take(what, |word| u32::from_str_radix(word, 16).ok()?.try_into().ok())
    }

    pub fn decimal<T: FromStr>(&mut self, what: &str) -> Result<T, Fault> {
        self.take(what, |word| word.parse().ok())
    }

    pub fn time(&mut self) -> Result<Duration, Fault> {
        self.take("time", |word| {
            let (seconds, fraction) = word.split_once('.').unwrap_or((word, "0"));
            let nanoseconds =
                fraction.parse::<u32>().ok()?.checked_mul(10u32.pow(9u32.checked_sub(fraction.len() as u32)?))?;
            Some(Duration::new(seconds.parse::<u32>().ok()?.into(), nanoseconds))
        })
    }

    pub fn bytes(&mut self) -> Result<Vec<u8>, Fault> {
        std::iter::from_fn(|| (!self.is_empty()).then(|| self.hex("byte"))).collect()
    }

    pub fn finish(mut self) -> Result<(), Fault> {
        self.0.next().map_or(Ok(()), |word| Err(format!("unexpected \"{word:.40}\" at the end").into()))
    }
}
