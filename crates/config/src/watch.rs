//! Notices when a config file has been saved, replaced or deleted.
//!
//! Editors rename a new file over the old, and dotfile managers put links in the place of files and folders. So every
//! step on the way to the file is watched, and after each change the way is followed anew.

use crate::files;
use nix::sys::inotify::{AddWatchFlags as Flags, InitFlags, Inotify, InotifyEvent, WatchDescriptor};
use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

/// Some editors move the old file away before they write the new one. A file that is missing for longer is deleted.
pub const REPLACING_TIME: Duration = Duration::from_millis(300);
/// Past this the kernel reports a loop.
const MOST_LINKS: usize = 40;

const ENDS: Flags = Flags::IN_DELETE_SELF.union(Flags::IN_MOVE_SELF);
const ENTRIES: Flags = Flags::IN_CREATE.union(Flags::IN_DELETE).union(Flags::IN_MOVE);
const ADDED_TO_THE_ENTRY_ITSELF: Flags = Flags::IN_DONT_FOLLOW.union(Flags::from_bits_retain(nix::libc::IN_MASK_ADD));

/// It becomes readable when something on the way to the file may have changed.
pub struct FileWatch {
    inotify: Inotify,
    path: PathBuf,
    /// Each with the entries that matter in it, besides its own fate.
    watched: RefCell<Vec<(WatchDescriptor, Entries)>>,
    /// Whether the file is a config, whose `config.d` counts too.
    has_additions: bool,
}

enum Entries {
    None,
    Named(Option<OsString>),
    Configs,
}

/// Each folder, link and file that the path leads through. The last may be missing.
fn way_to(path: &Path) -> Vec<PathBuf> {
    let parts = |path: &Path| path.components().rev().map(|part| PathBuf::from(part.as_os_str())).collect::<Vec<_>>();
    let (mut ahead, mut folder, mut way, mut links) = (parts(path), PathBuf::new(), Vec::new(), 0);
    while let Some(part) = ahead.pop() {
        if part.as_os_str() == Component::ParentDir.as_os_str() {
            folder.pop();
            continue;
        }
        let step = folder.join(part);
        way.push(step.clone());
        match step.read_link() {
            Ok(target) if links < MOST_LINKS => {
                links += 1;
                ahead.extend(parts(&target));
            }
            _ if step.exists() => folder = step,
            _ => break,
        }
    }
    way
}

impl FileWatch {
    /// Neither the file nor its folder need exist.
    pub fn new(path: &Path) -> io::Result<Self> {
        Self::begin(path, false)
    }

    pub fn of_config(path: &Path) -> io::Result<Self> {
        Self::begin(path, true)
    }

    fn begin(path: &Path, has_additions: bool) -> io::Result<Self> {
        let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
        let watch = Self { inotify, path: std::path::absolute(path)?, watched: RefCell::default(), has_additions };
        watch.watch_path();
        Ok(watch)
    }

    /// The way to the file comes first, and then that to the folder of its additions.
    fn ways(&self) -> Vec<Vec<PathBuf>> {
        let mut ends = vec![self.path.clone()];
        if self.has_additions {
            ends.push(files::folder_of_additions(&self.path));
            ends.extend(files::additions(&self.path));
        }
        ends.iter().map(|end| way_to(end)).collect()
    }

    fn watch_path(&self) {
        let mut way = self.ways();
        // What changes before its watch is there would be missed.
        for _ in 0..MOST_LINKS {
            self.watch_steps(&way);
            let watched = std::mem::replace(&mut way, self.ways());
            if watched == way {
                break;
            }
        }
    }

    /// Busy folders such as the home are watched only for their own end, so that they wake nobody.
    fn watch_steps(&self, ways: &[Vec<PathBuf>]) {
        let mut watched = Vec::new();
        let mut add = |path: &Path, flags: Flags, entry: Entries| {
            let descriptor = self.inotify.add_watch(path, flags | ADDED_TO_THE_ENTRY_ITSELF);
            watched.extend(descriptor.map(|descriptor| (descriptor, entry)));
        };
        // The kernel does not tell of a folder's end while a shell is in it, but its parent does.
        for (number, way) in ways.iter().enumerate() {
            let by_name = if number == 0 && !self.path.exists() { 2 } else { 1 };
            for (left, step) in way.iter().rev().enumerate() {
                add(step, if step.is_file() { ENDS | Flags::IN_CLOSE_WRITE } else { ENDS }, Entries::None);
                if let Some(folder) = step.parent().filter(|_| left < by_name) {
                    add(folder, ENTRIES, Entries::Named(step.file_name().map(Into::into)));
                }
            }
        }
        if let Some(folder) = ways.get(1).and_then(|way| way.last()) {
            add(folder, ENTRIES, Entries::Configs);
        }
        for (old, _) in self.watched.replace(watched) {
            if self.watched.borrow().iter().all(|(kept, _)| *kept != old) {
                let _ = self.inotify.rm_watch(old);
            }
        }
    }

    fn matters(&self, change: &InotifyEvent) -> bool {
        let is_about = |entries: &Entries| match entries {
            Entries::None => change.name.is_none(),
            Entries::Named(name) => change.name == *name,
            Entries::Configs => change.name.as_ref().is_some_and(|name| name.as_encoded_bytes().ends_with(b".toml")),
        };
        let is_watched = self.watched.borrow().iter().any(|(watch, entries)| *watch == change.wd && is_about(entries));
        is_watched || change.mask.contains(Flags::IN_Q_OVERFLOW)
    }

    /// Since the last call.
    pub fn has_changed(&self) -> bool {
        let changes = std::iter::from_fn(|| self.inotify.read_events().ok()).flatten();
        let kinds: Flags = changes.filter(|change| self.matters(change)).map(|change| change.mask).collect();
        if !kinds.is_empty() {
            self.watch_path();
        }
        let is_empty = |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0);
        // A file that has only just been made is still being written.
        let is_unwritten = kinds == Flags::IN_CREATE && self.ways().iter().filter_map(|way| way.last()).any(is_empty);
        !kinds.is_empty() && !is_unwritten
    }
}

impl AsFd for FileWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_survives_what_dotfile_managers_do() {
        let home = tempfile::tempdir().unwrap();
        let watch = FileWatch::of_config(&home.path().join("config/gestured/config.toml")).unwrap();
        let changes = |line: &str| {
            let mut shell = std::process::Command::new("sh");
            assert!(shell.args(["-ec", line]).current_dir(&home).status().unwrap().success(), "{line}");
            watch.has_changed()
        };
        for (change, save) in [
            ("mkdir -p config/gestured dots/gestured", "echo 1 >config/gestured/config.toml"),
            ("rm config/gestured/config.toml", "echo 2 >config/gestured/config.toml"),
            ("rm -r config/gestured; mkdir config/gestured", "echo 3 >config/gestured/config.toml"),
            ("echo 4 >dots/file; ln -sf ../../dots/file config/gestured/config.toml", "echo 5 >dots/file"),
            ("echo 6 >dots/new; mv dots/new dots/file", "echo 7 >dots/file"),
            ("rm -r config/gestured; ln -s ../dots/gestured config/gestured", "echo 8 >dots/gestured/config.toml"),
            ("cp -r dots/gestured dots/next; ln -sfn ../dots/next config/gestured", "echo 9 >dots/next/config.toml"),
            ("mv config old; mkdir -p config/gestured; ln dots/file config/gestured/config.toml", "echo 0 >dots/file"),
            ("mkdir config/gestured/config.d", "echo 1 >config/gestured/config.d/a.toml"),
            ("ln -s ../../../dots/next/config.toml config/gestured/config.d/b.toml", "echo 2 >dots/next/config.toml"),
            ("rm config/gestured/config.d/b.toml", "echo 3 >config/gestured/config.d/a.toml"),
        ] {
            assert!(changes(change), "{change}");
            assert!(changes(save), "after {change}");
            assert!(!changes("echo >other; echo >config/gestured/other; echo >dots/other"), "after {change}");
        }
    }
}
