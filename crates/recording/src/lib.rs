//! Reads recordings as a stream of [`Item`]s. The content tells the format.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod evemu;
mod evtest;
mod getevent;
mod hid;
mod libinput;
mod lines;
mod words;
mod writer;

pub use writer::{Tape, evemu_header, hid_header};

use lines::{Line, Lines};
use mtdev_compat::Event;
use protocol::device::{Description, HidDescription};
use std::collections::VecDeque;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

const MOST_DEVICES: usize = 256;
/// A file with more text than this before anything recognisable is no recording.
const LONGEST_PREAMBLE: usize = 4 << 20;
/// A longer step back in time is a clock that was reset, or a second recording appended to the first.
const CLOCK_RESET: Duration = Duration::from_millis(100);

const CUT_DESCRIPTION: &str = "the device description is cut short, so its axes are missing";

/// Devices are numbered by the file.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// Replaces any earlier device of that number.
    Device(usize, Box<Description>),
    Event(usize, Duration, Event),
    HidDevice(usize, Box<HidDescription>),
    Report(usize, Duration, Vec<u8>),
}

impl Item {
    pub fn time(&self) -> Option<Duration> {
        if let Self::Event(_, time, _) | Self::Report(_, time, _) = self { Some(*time) } else { None }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum RecordingError {
    #[error(transparent)]
    Read(#[from] std::io::Error),
    #[error("line {0} is longer than the limit of 1 MiB")]
    LongLine(usize),
    #[error("line {line}: {cause}")]
    Damaged { line: usize, cause: String },
    #[error("it has events but no device description; name the file that has one with --device")]
    NoDescription,
    #[error("it is empty")]
    Empty,
    #[error("it is not an evemu, libinput record, evtest, getevent or hid-recorder file")]
    UnknownFormat,
}

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("cannot read {}: {}", .0.display(), .1)]
    Unreadable(PathBuf, RecordingError),
    #[error("{}: {}", .0.display(), .1)]
    Damaged(PathBuf, RecordingError),
    #[error("{} has no device description", .0.display())]
    NoDescription(PathBuf),
}

type Items = VecDeque<Item>;

/// A parser that is fed trimmed lines.
trait Format {
    fn line(&mut self, text: &str, items: &mut Items) -> Result<(), Fault>;
    /// `cut` is the last line, if it is unfinished and so cannot be trusted.
    fn end(&mut self, cut: Option<&str>, items: &mut Items) -> Result<(), Fault>;
}

enum Fault {
    /// The line cannot be read, perhaps because it was cut short.
    Damaged(String),
    /// The line is whole, and wrong.
    Invalid(String),
    NoDescription,
}

impl<T: Into<String>> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self::Damaged(cause.into())
    }
}

pub struct Recording {
    lines: Lines,
    line: Line,
    /// Lines that were read while the format was not yet known.
    early: VecDeque<Line>,
    format: Box<dyn Format>,
    items: Items,
    ended: bool,
    /// The last event's time in the file, and as given out.
    clock: Option<(Duration, Duration)>,
}

impl Recording {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, description: Option<Description>) -> Result<Self, OpenError> {
        let open = || match path.to_str() {
            Some("-") => Self::new(std::io::stdin(), description),
            _ => Self::new(std::fs::File::open(path)?, description),
        };
        open().map_err(|cause| OpenError::Unreadable(path.to_owned(), cause))
    }

    /// A `description` takes the place of the recording's own.
    pub fn new(source: impl Read + 'static, description: Option<Description>) -> Result<Self, RecordingError> {
        let mut lines = Lines::new(source);
        let mut line = Line::default();
        let mut early = VecDeque::new();
        let mut skipped = 0;
        let format: Box<dyn Format> = loop {
            if !lines.read(&mut line)? || skipped > LONGEST_PREAMBLE {
                return Err(if line.number == 0 { RecordingError::Empty } else { RecordingError::UnknownFormat });
            }
            skipped += line.text.len() + 1;
            let text = line.text.trim();
            if evemu::is_telling(text) {
                break Box::new(evemu::Parser::new(description));
            } else if hid::is_telling(text) {
                break Box::new(hid::Parser::default());
            } else if libinput::is_telling(text) {
                break Box::new(libinput::Parser::default());
            } else if evtest::is_telling(text) {
                break Box::new(evtest::Parser::new(description));
            } else if getevent::is_telling(text) {
                break Box::new(getevent::Parser::new(description));
            } else if words::tag(text).is_some() {
                early.push_back(line.clone());
            }
        };
        early.push_back(line.clone());
        Ok(Self { lines, line, early, format, items: Items::new(), ended: false, clock: None })
    }

    /// The first device that a file describes.
    pub fn description_in(path: &Path) -> Result<Description, OpenError> {
        match Self::open(path, None)?.next() {
            Some(Ok(Item::Device(_, description))) => Ok(*description),
            Some(Err(
                error @ (RecordingError::Damaged { .. } | RecordingError::Read(_) | RecordingError::LongLine(_)),
            )) => Err(OpenError::Damaged(path.to_owned(), error)),
            _ => Err(OpenError::NoDescription(path.to_owned())),
        }
    }

    fn parse_line(&mut self) -> Result<(), RecordingError> {
        let more = match self.early.pop_front() {
            Some(line) => {
                self.line = line;
                true
            }
            None => self.lines.read(&mut self.line)?,
        };
        // Text that was copied from a bug report brings its Markdown fences.
        let text = Some(self.line.text.trim()).filter(|text| !text.starts_with("```")).unwrap_or_default();
        self.ended = !more || self.line.unfinished;
        let is_remark = self.clock.is_some() && !words::begins_as_data(text);
        let outcome = if self.ended {
            self.format.end((more && !is_remark).then_some(text), &mut self.items)
        } else {
            self.format.line(text, &mut self.items)
        };
        let outcome = match outcome {
            // Editors end a cut line for us, so damage counts as a cut if nothing follows it.
            Err(Fault::Damaged(_))
                if !self.ended
                    && !is_remark
                    && words::could_be_cut(text)
                    && !has_more(&mut self.lines, |text| !text.is_empty())? =>
            {
                self.ended = true;
                self.format.end(Some(text), &mut self.items)
            }
            // A prompt or a question may stand below the data.
            Err(Fault::Damaged(_))
                if !self.ended && is_remark && !has_more(&mut self.lines, words::begins_as_data)? =>
            {
                self.ended = true;
                self.format.end(None, &mut self.items)
            }
            outcome => outcome,
        };
        outcome.map_err(|fault| match fault {
            Fault::Damaged(cause) | Fault::Invalid(cause) => RecordingError::Damaged { line: self.line.number, cause },
            Fault::NoDescription => RecordingError::NoDescription,
        })
    }

    /// Counts from the first event, and never runs backwards.
    fn elapsed(&mut self, time: Duration) -> Duration {
        let (last, elapsed) = self.clock.get_or_insert((time, Duration::ZERO));
        if time >= *last || *last - time > CLOCK_RESET {
            *elapsed = elapsed.saturating_add(time.saturating_sub(*last));
            *last = time;
        }
        *elapsed
    }
}

fn has_more(lines: &mut Lines, counts: fn(&str) -> bool) -> Result<bool, RecordingError> {
    let mut line = Line::default();
    while lines.read(&mut line)? {
        if counts(line.text.trim()) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Iterator for Recording {
    type Item = Result<Item, RecordingError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.items.is_empty() && !self.ended {
            if let Err(error) = self.parse_line() {
                self.ended = true;
                return Some(Err(error));
            }
        }
        let mut item = self.items.pop_front()?;
        if let Item::Event(_, time, _) | Item::Report(_, time, _) = &mut item {
            *time = self.elapsed(*time);
        }
        Some(Ok(item))
    }
}
