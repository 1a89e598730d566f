//! Reads the system's config again, off the loop, and one reading at a time.

use crate::background::Background;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use config::Plain;
use config::files::{self, LoadError};
use engine::Rules;
use std::path::{Path, PathBuf};

type Loaded = Result<Rules, LoadError>;

pub struct Reloader {
    path: PathBuf,
    background: Background<Loaded>,
    is_reading: bool,
    /// The file has been saved again since the reading began.
    is_stale: bool,
}

impl Reloader {
    /// `on_loaded` must call [`finish`](Self::finish).
    pub fn new<T: 'static>(
        path: PathBuf,
        events: &LoopHandle<'static, T>,
        on_loaded: fn(&mut T, Loaded),
    ) -> calloop::Result<Self> {
        Ok(Self { path, background: Background::new(events, on_loaded)?, is_reading: false, is_stale: false })
    }

    pub fn begin(&mut self) {
        self.is_stale = self.is_reading;
        if !self.is_reading {
            let path = self.path.clone();
            let begun = self.background.run(move || load(&path));
            self.is_reading = begun.inspect_err(|error| tracing::error!("cannot reload: {error}")).is_ok();
        }
    }

    /// The rules to apply, if the file was valid and is still the same.
    pub fn finish(&mut self, loaded: Loaded) -> Option<Rules> {
        self.is_reading = false;
        if self.is_stale {
            self.begin();
            return None;
        }
        let report = |error| tracing::error!("{}; the previous config stays in force", Plain(&format!("{error:#}")));
        loaded.map_err(anyhow::Error::from).map_err(report).ok()
    }
}

/// A config that has been deleted is empty.
fn load(path: &Path) -> Loaded {
    if !path.exists() {
        std::thread::sleep(files::REPLACING_TIME);
    }
    Ok(Rules::new(files::load_if_present(path)?.config))
}

pub fn watch<T: 'static>(path: &Path, events: &LoopHandle<'static, T>, on_save: fn(&mut T)) -> calloop::Result<()> {
    let source = Generic::new(files::FileWatch::of_config(path)?, Interest::READ, Mode::Level);
    let inserted = events.insert_source(source, move |_, watch, owner| {
        if watch.has_changed() {
            on_save(owner);
        }
        Ok(PostAction::Continue)
    });
    inserted.map(drop).map_err(|error| error.error)
}
