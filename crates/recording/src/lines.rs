//! A recording's lines, as they come. A stray byte becomes a replacement character, since it can only be in a name.

use crate::RecordingError;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Read};

const LONGEST_LINE: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub text: String,
    /// From 1.
    pub number: usize,
    /// The file ended before the line did, so it may have been cut short.
    pub unfinished: bool,
}

pub struct Lines {
    source: Box<dyn BufRead>,
    count: usize,
    is_after_return: bool,
}

impl Lines {
    pub fn new(source: impl Read + 'static) -> Self {
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(source);
        Self { source: Box::new(BufReader::with_capacity(1 << 16, text)), count: 0, is_after_return: false }
    }

    /// Reads the next line into `line`, without its end or a terminal's colours. Returns false after the last.
    pub fn read(&mut self, line: &mut Line) -> Result<bool, RecordingError> {
        let mut bytes = std::mem::take(&mut line.text).into_bytes();
        bytes.clear();
        line.unfinished = !self.read_bytes(&mut bytes)?;
        if line.unfinished && bytes.is_empty() {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.text = String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
        // Files that were joined together have marks in the middle too, and a web page has no-break spaces.
        if line.text.contains(['\x1b', '\u{feff}', '\u{a0}']) {
            line.text = without_colours(line.text.trim_start_matches('\u{feff}')).replace('\u{a0}', " ");
        }
        Ok(true)
    }

    /// Returns whether the line was ended, by a line feed, a carriage return or both.
    fn read_bytes(&mut self, bytes: &mut Vec<u8>) -> Result<bool, RecordingError> {
        loop {
            let piece = self.source.fill_buf()?;
            let start = usize::from(self.is_after_return && piece.starts_with(b"\n"));
            let end = piece[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|length| start + length);
            bytes.extend_from_slice(&piece[start..end.unwrap_or(piece.len())]);
            self.is_after_return = end.is_some_and(|end| piece[end] == b'\r');
            let used = end.map_or(piece.len(), |end| end + 1);
            self.source.consume(used);
            if bytes.len() > LONGEST_LINE {
                return Err(RecordingError::LongLine(self.count + 1));
            }
            if end.is_some() || used == 0 {
                return Ok(end.is_some());
            }
        }
    }
}

/// Any other escape stays, since it may be part of a device's name.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| {
        let after_numbers = piece
            .strip_prefix('[')
            .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || ";:".contains(c)));
        match after_numbers.and_then(|rest| rest.strip_prefix(['m', 'K'])).or(piece.strip_prefix("(B")) {
            Some(rest) => plain + rest,
            None => plain + "\x1b" + piece,
        }
    })
}
