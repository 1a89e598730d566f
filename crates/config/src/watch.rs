//! Notices when a config file has been saved.
//!
//! Editors save by renaming a new file over the old, so it is the folder that is watched.

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, WatchDescriptor};
use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;

/// It becomes readable when something in the file's folder has changed.
pub struct FileWatch {
    inotify: Inotify,
    watched: Vec<(WatchDescriptor, OsString)>,
}

impl FileWatch {
    pub fn new(path: &Path) -> io::Result<Self> {
        let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
        let mut watched = Vec::new();
        // A symbolic link may be saved through, or replaced.
        for file in [std::path::absolute(path)?].into_iter().chain(path.canonicalize()) {
            if let Some((folder, name)) = file.parent().zip(file.file_name()) {
                let saves = AddWatchFlags::IN_CLOSE_WRITE | AddWatchFlags::IN_MOVED_TO;
                watched.push((inotify.add_watch(folder, saves)?, name.to_owned()));
            }
        }
        Ok(Self { inotify, watched })
    }

    /// Since the last call.
    pub fn was_saved(&self) -> bool {
        let changes = std::iter::from_fn(|| self.inotify.read_events().ok()).flatten();
        // Without a name, the queue overflowed.
        changes
            .filter(|change| change.name.clone().is_none_or(|name| self.watched.contains(&(change.wd, name))))
            .count()
            > 0
    }
}

impl AsFd for FileWatch {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}
