//! The one place where files become text: any byte-order mark, UTF-16, Latin-1 and any line end.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

const LONGEST_LINE: usize = 1 << 20;
/// For files that are read whole, such as configs.
const LARGEST_FILE: usize = 4 << 20;

#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error(transparent)]
    Read(#[from] io::Error),
    #[error("it is {0}; save it as plain UTF-8 text")]
    Packed(&'static str),
    #[error("line {0} is longer than the limit of 1 MiB")]
    LongLine(usize),
    #[error("it is larger than the limit of 4 MiB")]
    Large,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct ReadError {
    pub path: PathBuf,
    pub cause: TextError,
}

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
    after_return: bool,
    /// The first line that was not UTF-8.
    first_guess: Option<usize>,
}

impl Lines {
    pub fn new(mut source: impl Read + 'static) -> Result<Self, TextError> {
        let mut head = Vec::new();
        source.by_ref().take(4).read_to_end(&mut head)?;
        match head[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return Err(TextError::Packed("UTF-32")),
            [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X'] | [0x28, 0xb5, 0x2f, 0xfd] | [b'P', b'K', 3, 4] => {
                return Err(TextError::Packed("compressed"));
            }
            _ => {}
        }
        let encoding = utf16_encoding(&head);
        let bytes = BufReader::with_capacity(1 << 16, io::Cursor::new(head).chain(source));
        let source: Box<dyn BufRead> = match encoding {
            Some(_) => Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(bytes))),
            None => Box::new(bytes),
        };
        Ok(Self { source, count: 0, after_return: false, first_guess: None })
    }

    /// Reads the next line into `line`, without its end. Returns false after the last.
    pub fn read(&mut self, line: &mut Line) -> Result<bool, TextError> {
        let mut bytes = std::mem::take(&mut line.text).into_bytes();
        bytes.clear();
        line.unfinished = loop {
            let piece = self.source.fill_buf()?;
            if piece.is_empty() {
                break true;
            }
            if std::mem::take(&mut self.after_return) && piece[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = piece.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            bytes.extend_from_slice(&piece[..end.unwrap_or(piece.len())]);
            self.after_return = end.is_some_and(|end| piece[end] == b'\r');
            let used = end.map_or(piece.len(), |end| end + 1);
            self.source.consume(used);
            if bytes.len() > LONGEST_LINE {
                return Err(TextError::LongLine(self.count + 1));
            }
            if end.is_some() {
                break false;
            }
        };
        if line.unfinished && bytes.is_empty() {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.text = String::from_utf8(bytes).unwrap_or_else(|error| {
            self.first_guess.get_or_insert(line.number);
            let pieces = error.as_bytes().utf8_chunks();
            pieces
                .flat_map(|piece| piece.valid().chars().chain(piece.invalid().iter().copied().map(windows_1252)))
                .collect()
        });
        // Files that were joined together have marks in the middle too, and DOS ends a file with Ctrl-Z.
        let kept = line.text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        // Text copied from a bug report brings its Markdown fences.
        let kept = if kept.starts_with("```") { "" } else { kept };
        if kept.len() != line.text.len() {
            line.text = kept.to_owned();
        }
        Ok(true)
    }

    /// Each line comes out ended by `\n`.
    pub(super) fn read_to_end(&mut self) -> Result<String, TextError> {
        let mut text = String::new();
        let mut line = Line::default();
        while self.read(&mut line)? {
            text.extend([&line.text, "\n"]);
            if text.len() > LARGEST_FILE {
                return Err(TextError::Large);
            }
        }
        Ok(text)
    }
}

/// The kind of UTF-16 that begins like this, with or without a byte-order mark.
pub(super) fn utf16_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Latin-1, with the printable characters that Windows puts among its control codes.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

pub fn read_file(path: &Path) -> Result<String, ReadError> {
    let read = || {
        let mut lines = Lines::new(std::fs::File::open(path)?)?;
        Ok::<_, TextError>((lines.read_to_end()?, lines.first_guess))
    };
    let (text, first_guess) = read().map_err(|cause| ReadError { path: path.to_owned(), cause })?;
    if let Some(line) = first_guess {
        tracing::warn!(
            "{}:{line}: not UTF-8, so read as Latin-1; if names look wrong, save it as UTF-8",
            path.display()
        );
    }
    Ok(text)
}
