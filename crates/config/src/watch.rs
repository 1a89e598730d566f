//! Notices when a config file has been saved.
//!
//! Editors save by renaming a new file over the old, so it is the folder that is watched.

use calloop::generic::{Generic, NoIoDrop};
use calloop::{Interest, LoopHandle, Mode, PostAction};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use std::io;
use std::path::Path;

pub fn watch<T: 'static>(path: &Path, events: &LoopHandle<'static, T>, on_save: fn(&mut T)) -> calloop::Result<()> {
    let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).map_err(io::Error::from)?;
    let mut watched = Vec::new();
    // A symbolic link may be saved through, or replaced.
    for file in [std::path::absolute(path)?].into_iter().chain(path.canonicalize()) {
        if let Some((folder, name)) = file.parent().zip(file.file_name()) {
            watched.push((
                inotify
                    .add_watch(folder, AddWatchFlags::IN_CLOSE_WRITE | AddWatchFlags::IN_MOVED_TO)
                    .map_err(io::Error::from)?,
                name.to_owned(),
            ));
        }
    }
    let on_change = move |_, inotify: &mut NoIoDrop<Inotify>, owner: &mut T| {
        let changes = inotify.read_events().unwrap_or_default();
        // Without a name, the queue overflowed.
        if changes
            .iter()
            .any(|change| change.name.as_ref().is_none_or(|name| watched.contains(&(change.wd, name.clone()))))
        {
            on_save(owner);
        }
        Ok(PostAction::Continue)
    };
    events.insert_source(Generic::new(inotify, Interest::READ, Mode::Level), on_change).map_err(|error| error.error)?;
    Ok(())
}
