//! Where configs are kept, and their loading and saving.

pub use crate::programs::missing_programs;
pub use crate::watch::{FileWatch, REPLACING_TIME};

use crate::Plain;
use crate::editor::{EditError, Editor};
use crate::text_file::{ReadError, SaveError};
use crate::{Config, ConfigError, ErrorInFile};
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
    let given = std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    given.or_else(|| Some(std::env::home_dir()?.join(".config"))).ok_or(LoadError::NoHome)
}

pub fn user_path() -> Result<PathBuf, LoadError> {
    Ok(config_home()?.join("gestured/config.toml"))
}

pub fn is_system_path(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| Path::new(SYSTEM_PATH).canonicalize().is_ok_and(|system| system == path))
}

/// All that is doubtful about a config in this place, in the order of its lines.
pub fn warnings(config: &Config, path: &Path) -> Vec<ConfigError> {
    let mut warnings = [config.warnings(), config.slips()].concat();
    warnings.extend(missing_programs(config).into_iter().map(|(binding, program)| ConfigError {
        line: binding.line,
        cause: format!("\"{}\" starts \"{program}\", which is not installed or not executable", binding.name),
    }));
    warnings.extend(if is_system_path(path) { Vec::new() } else { config.warnings_as_users() });
    warnings.sort_by_key(|warning| warning.line);
    warnings
}

/// The system's config and the user's, where they exist.
pub fn existing_paths() -> Vec<PathBuf> {
    [SYSTEM_PATH.into()].into_iter().chain(user_path()).filter(|path| path.exists()).collect()
}

pub fn load(path: &Path) -> Result<Config, LoadError> {
    Ok(Config::parse(&crate::text_file::read(path)?).map_err(|error| error.in_file(path))?)
}

/// The config with its text. A file that does not exist counts as empty.
pub fn load_if_present(path: &Path) -> Result<(Config, String), LoadError> {
    let text = if path.exists() { crate::text_file::read(path)? } else { String::new() };
    Ok((Config::parse(&text).map_err(|error| error.in_file(path))?, text))
}

/// The system's config. One that is broken is reported and counts as empty, so that it costs only its own bindings.
pub fn usable_system_config() -> Config {
    let report = |error: LoadError| {
        let cause = error.source().map(|cause| format!(": {cause}")).unwrap_or_default();
        tracing::error!("{}; going on without the system's config", Plain(&format!("{error}{cause}")));
    };
    load_if_present(SYSTEM_PATH.as_ref()).map_err(report).unwrap_or_default().0
}

/// The named file, or else the system's.
pub fn load_or_system(path: Option<&Path>) -> Result<Config, LoadError> {
    path.map_or_else(|| Ok(usable_system_config()), load)
}

/// What is in force for this user: the system's file under their own, where those exist.
pub fn load_for_user() -> Result<Config, LoadError> {
    let system = usable_system_config();
    match user_path().ok().filter(|path| path.exists()) {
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
