//! Where configs are kept, and their loading and saving.

pub use crate::programs::missing_programs;
pub use crate::watch::{FileWatch, REPLACING_TIME};

use crate::Plain;
use crate::editor::{EditError, Editor};
use crate::text_file::{ReadError, SaveError};
use crate::{Config, ConfigError, ErrorInFile};
use etcetera::base_strategy::{BaseStrategy, Xdg};
use std::error::Error;
use std::path::{Path, PathBuf};

pub const SYSTEM_PATH: &str = "/etc/gestured/config.toml";

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error(transparent)]
    Invalid(#[from] ErrorInFile),
    #[error("there is no home folder; name a config with --config")]
    NoHome,
}

pub fn config_home() -> Result<PathBuf, LoadError> {
    Ok(Xdg::new().map_err(|_| LoadError::NoHome)?.config_dir())
}

pub fn user_path() -> Result<PathBuf, LoadError> {
    Ok(config_home()?.join("gestured/config.toml"))
}

pub fn is_system_path(path: &Path) -> bool {
    let is_it =
        |system: PathBuf| system.canonicalize().is_ok_and(|system| path.canonicalize().is_ok_and(|own| own == system));
    present_parts(SYSTEM_PATH.as_ref()).any(is_it)
}

/// All that is doubtful about a config in this place, in the order of its lines.
pub fn warnings(config: &Config, path: &Path) -> Vec<ConfigError> {
    let mut warnings = [config.warnings(), config.likely_mistakes()].concat();
    warnings.extend(missing_programs(config).into_iter().map(|(binding, program)| ConfigError {
        line: binding.line,
        cause: format!("\"{}\" starts \"{program}\", which is not installed or not executable", binding.name),
    }));
    warnings.extend(if is_system_path(path) { Vec::new() } else { config.warnings_as_users() });
    // A file elsewhere may be on its way to the system's folder.
    let is_users = user_path().is_ok_and(|own| own.parent().is_some_and(|folder| path.starts_with(folder)));
    let cause = "escape = false counts only in the system's config".to_owned();
    warnings.extend((is_users && !config.has_escape()).then_some(ConfigError { line: 1, cause }));
    warnings.sort_by_key(|warning| warning.line);
    warnings
}

/// The system's config and the user's, where they exist.
pub fn existing_paths() -> Vec<PathBuf> {
    [SYSTEM_PATH.into()].into_iter().chain(user_path()).filter(|path| present_parts(path).next().is_some()).collect()
}

/// One file of a config.
pub struct Part {
    pub path: PathBuf,
    pub text: String,
    pub config: Config,
}

/// A config with the files of its `config.d`.
#[derive(Default)]
pub struct Loaded {
    pub config: Config,
    pub parts: Vec<Part>,
}

impl Loaded {
    /// Leaves all as it is if the file is broken.
    fn add(&mut self, path: PathBuf) -> Result<(), LoadError> {
        let text = crate::text_file::read(&path)?;
        let config = Config::parse_part(&text, &self.config).map_err(|error| error.in_file(&path))?;
        self.config = self.config.clone().merged_with(config.clone()).map_err(|error| error.in_file(&path))?;
        self.parts.push(Part { path, text, config });
        Ok(())
    }

    fn of(paths: impl IntoIterator<Item = PathBuf>) -> Result<Self, LoadError> {
        let mut loaded = Self::default();
        paths.into_iter().try_for_each(|path| loaded.add(path))?;
        Ok(loaded)
    }
}

pub(crate) fn folder_of_additions(path: &Path) -> PathBuf {
    path.with_file_name("config.d")
}

/// The files that are read after a config, in the order of their names. Editors leave hidden ones behind.
pub(crate) fn additions(path: &Path) -> Vec<PathBuf> {
    let entries = folder_of_additions(path).read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let is_config = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "toml");
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).filter(is_config).collect();
    paths.sort();
    paths
}

fn present_parts(path: &Path) -> impl Iterator<Item = PathBuf> {
    [path.to_owned()].into_iter().chain(additions(path)).filter(|part| part.exists())
}

pub fn load(path: &Path) -> Result<Config, LoadError> {
    Ok(load_parts(path)?.config)
}

/// The config itself may be missing only where it has additions.
pub fn load_parts(path: &Path) -> Result<Loaded, LoadError> {
    let present: Vec<_> = present_parts(path).collect();
    Loaded::of(if present.is_empty() { vec![path.to_owned()] } else { present })
}

/// A file that does not exist counts as empty.
pub fn load_if_present(path: &Path) -> Result<Loaded, LoadError> {
    Loaded::of(present_parts(path))
}

/// The system's config. A file that is broken is reported and left out, so that it costs only itself.
pub fn usable_system_config() -> Config {
    let mut loaded = Loaded::default();
    for path in present_parts(SYSTEM_PATH.as_ref()) {
        if let Err(error) = loaded.add(path) {
            let cause = error.source().map(|cause| format!(": {cause}")).unwrap_or_default();
            tracing::error!("{}; going on without that file of the system's config", Plain(&format!("{error}{cause}")));
        }
    }
    loaded.config
}

/// The named file, or else the system's.
pub fn load_or_system(path: Option<&Path>) -> Result<Config, LoadError> {
    path.map_or_else(|| Ok(usable_system_config()), load)
}

/// What is in force for this user: the system's file under their own, where those exist.
pub fn load_for_user() -> Result<Config, LoadError> {
    let system = usable_system_config();
    match user_path().ok().filter(|path| present_parts(path).next().is_some()) {
        Some(path) => Ok(system.under(&load(&path)?)),
        None => Ok(system),
    }
}

/// Changes a config file, unless it is broken or would be afterwards.
pub fn edit(
    path: &Path,
    change: impl FnOnce(&mut Editor) -> Result<(), EditError>,
) -> Result<(), SaveError<EditError>> {
    crate::text_file::rewrite(path, |text| {
        let mut editor = Editor::new(text);
        change(&mut editor)?;
        editor.finish()
    })
}
