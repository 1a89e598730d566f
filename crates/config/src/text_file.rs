//! Reads and saves the files that people edit.

use atomic_write_file::AtomicWriteFile;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const LARGEST_FILE: usize = 4 << 20;
/// Past this the kernel reports a loop.
const MOST_LINKS: usize = 41;

#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error(transparent)]
    Read(#[from] io::Error),
    #[error("line {line} is not UTF-8; this converts Latin-1: iconv -f windows-1252 -t utf-8 -o {file} {file}")]
    Encoding { line: usize, file: String },
    #[error("it is larger than the limit of 4 MiB")]
    Large,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct ReadError {
    pub path: PathBuf,
    pub cause: TextError,
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError<E> {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("it is read-only")]
    ReadOnly,
    #[error(transparent)]
    Change(E),
}

/// UTF-8, or UTF-16 with its mark.
fn decode(path: &Path) -> Result<String, TextError> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > LARGEST_FILE {
        return Err(TextError::Large);
    }
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    // UTF-16 without its mark looks like UTF-8 with zeros.
    match text.find(|character| character == '\0' || is_malformed && character == char::REPLACEMENT_CHARACTER) {
        Some(at) => {
            let file = shlex::try_quote(&path.to_string_lossy()).unwrap_or_default().into_owned();
            Err(TextError::Encoding { line: text[..at].matches('\n').count() + 1, file })
        }
        None => Ok(text.into_owned()),
    }
}

/// Each line comes out ended by `\n`. A Markdown fence around the whole text, as from a bug report, becomes blank lines.
fn tidy(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut lines: Vec<_> = text.lines().collect();
    if let [first, .., last] = &mut lines[..]
        && first.starts_with("```")
        && last.trim() == "```"
    {
        (*first, *last) = ("", "");
    }
    lines.into_iter().flat_map(|line| [line, "\n"]).collect()
}

/// For text in which a stray byte can only be in a comment.
pub fn of_bytes(bytes: &[u8]) -> String {
    tidy(&encoding_rs::UTF_8.decode(bytes).0)
}

pub fn read(path: &Path) -> Result<String, ReadError> {
    decode(path).map(|text| tidy(&text)).map_err(|cause| ReadError { path: path.to_owned(), cause })
}

/// Saves what `change` makes of a file's text, as UTF-8. Readers see the old file or the new one, never a part.
pub fn rewrite<E>(path: &Path, change: impl FnOnce(&str) -> Result<String, E>) -> Result<(), SaveError<E>> {
    // Through a symbolic link it is the target that changes, even one that does not exist yet.
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let path =
        std::iter::successors(Some(std::path::absolute(path)?), target).take(MOST_LINKS).last().unwrap_or_default();
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    // Two of us at once must not lose each other's change.
    let lock = File::open(folder)?;
    lock.lock()?;
    if path.metadata().is_ok_and(|file| file.permissions().readonly()) {
        return Err(SaveError::ReadOnly);
    }
    let present = || if path.try_exists()? { decode(&path) } else { Ok(String::new()) };
    let old = present()?;
    let new = change(&tidy(&old)).map_err(SaveError::Change)?;
    let new = if old.contains("\r\n") { new.replace('\n', "\r\n") } else { new };
    if new.len() > LARGEST_FILE {
        return Err(TextError::Large.into());
    }
    let mut file = AtomicWriteFile::open(&path)?;
    file.write_all(new.as_bytes())?;
    file.sync_all()?;
    // Syncing can take long enough for an editor to save meanwhile.
    if present()? != old {
        return Err(io::Error::other("another program has just changed it").into());
    }
    Ok(file.commit()?)
}
