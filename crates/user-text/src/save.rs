//! Changes a user's file without touching a byte of the lines that stay.

use crate::lines::utf16_encoding;
use crate::{Lines, TextError};
use encoding_rs::{UTF_16LE, WINDOWS_1252};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

/// Past this the kernel reports a loop.
const MOST_LINKS: usize = 41;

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

/// Saves what `change` makes of a file's text, in the file's own encoding and line ends. Readers see the old file or
/// the new one, never a part.
pub fn rewrite_atomically<E>(path: &Path, change: impl FnOnce(&str) -> Result<String, E>) -> Result<(), SaveError<E>> {
    // Through a symbolic link it is the target that changes, even one that does not exist yet.
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let path =
        std::iter::successors(Some(std::path::absolute(path)?), target).take(MOST_LINKS).last().unwrap_or_default();
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    // Two of us at once must not lose each other's change.
    let lock = File::open(folder)?;
    lock.lock()?;
    let original = match fs::metadata(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        metadata => Some(metadata?),
    };
    if original.as_ref().is_some_and(|original| original.permissions().readonly()) {
        return Err(SaveError::ReadOnly);
    }
    let old_bytes = if original.is_some() { fs::read(&path)? } else { Vec::new() };
    let text_of = |bytes: &[u8]| Lines::new(io::Cursor::new(bytes.to_vec()))?.read_to_end();
    let old_text = text_of(&old_bytes)?;
    let bytes = splice(&old_bytes, &old_text, &change(&old_text).map_err(SaveError::Change)?);
    // A file that has grown past the limits could not be read again.
    text_of(&bytes)?;

    let draft = folder.join(format!(".gestured-{}.tmp", std::process::id()));
    let write = || {
        let mut file = File::create_new(&draft)?;
        if let Some(original) = &original {
            file.set_permissions(original.permissions())?;
            // Only root can give a file away, and anyone else owns it already.
            let _ = fchown(&file, Some(original.uid()), Some(original.gid()));
        }
        file.write_all(&bytes).and_then(|()| file.sync_all())?;
        // Syncing can take long enough for an editor to save meanwhile.
        if fs::read(&path).unwrap_or_default() != old_bytes {
            return Err(io::Error::other("another program has just changed it"));
        }
        fs::rename(&draft, &path)
    };
    Ok(write().inspect_err(|_| _ = fs::remove_file(&draft))?)
}

/// The old bytes, with the lines from the first to the last that differ written anew.
fn splice(old_bytes: &[u8], old_text: &str, new_text: &str) -> Vec<u8> {
    let utf16 = utf16_encoding(old_bytes);
    let encode = |text: &str| match utf16 {
        Some(encoding) if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Some(_) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        None => text.as_bytes().to_vec(),
    };
    let (feed, carriage_return) = (encode("\n"), encode("\r"));
    let units: Vec<_> = old_bytes.chunks(feed.len()).collect();
    let ends_line = |index: &usize| {
        units[*index] == feed || units[*index] == carriage_return && units.get(index + 1) != Some(&&feed[..])
    };
    let line_ends: Vec<_> = (0..units.len()).filter(ends_line).map(|index| (index + 1) * feed.len()).collect();
    let mark = encode("\u{feff}");
    let start_of = |line: usize| match line.checked_sub(1) {
        Some(before) => line_ends.get(before).copied().unwrap_or(old_bytes.len()),
        None if old_bytes.starts_with(&mark) => mark.len(),
        None => 0,
    };
    let (old, new): (Vec<_>, Vec<_>) = (old_text.lines().collect(), new_text.lines().collect());
    let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
    let line_end = match (units.contains(&&carriage_return[..]), units.contains(&&feed[..])) {
        (true, true) => "\r\n",
        (true, false) => "\r",
        (false, _) => "\n",
    };
    let unfinished = head > line_ends.len() && head < new.len();
    let changed = unfinished.then_some("").into_iter().chain(new[head..new.len() - tail].iter().copied());
    let is_latin = utf16.is_none() && std::str::from_utf8(old_bytes).is_err();
    // A line that Latin-1 cannot hold is written in UTF-8, and the two are read side by side.
    let encode_line = |line: &str| match WINDOWS_1252.encode(line) {
        (bytes, _, false) if is_latin => bytes.into_owned(),
        _ => encode(line),
    };
    let changed: Vec<_> = changed.flat_map(|line| [line, line_end]).flat_map(encode_line).collect();
    [&old_bytes[..start_of(head)], &changed, &old_bytes[start_of(old.len() - tail)..]].concat()
}

#[cfg(test)]
mod tests {
    use super::splice;

    #[test]
    fn only_the_changed_lines_are_written_anew() {
        let (old, new) = ("é\nb\nc\n", "é\nx\ny\nc\n");
        assert_eq!(splice(b"\xe9\r\nb\r\nc", old, new), b"\xe9\r\nx\r\ny\r\nc");
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
        assert_eq!(splice(&utf16("\u{feff}é\nb\nc\n"), old, "ü\nb\nc\n"), utf16("\u{feff}ü\nb\nc\n"));
        assert_eq!(splice(b"\xe9\rb\r", "é\nb\n", "é\nü\nж\n"), b"\xe9\r\xfc\r\xd0\xb6\r");
        assert_eq!(splice(b"a", "a\n", "a\nb\n"), b"a\nb\n");
    }
}
