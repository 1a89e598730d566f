//! What other gesture programs have left behind.

use config::{Phrase, phrase};
use import::{Imported, Report};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Another gesture program's config.
#[derive(Clone)]
pub struct Foreign {
    /// Empty for a file that the user has named.
    pub program: &'static str,
    pub path: PathBuf,
    pub imported: Result<Imported, Phrase>,
    pub is_running: bool,
}

impl Foreign {
    pub fn at(path: PathBuf) -> Self {
        let in_words = |Report { line, cause }| phrase!("line {line}: {cause}", line, cause);
        let imported = config::text_file::read(&path)
            .map_err(|error| Phrase::Verbatim(error.to_string()))
            .and_then(|text| import::convert(&text, path.parent()).map_err(in_words));
        Self { program: "", path, imported, is_running: false }
    }
}

pub fn foreign_configs() -> Vec<Foreign> {
    let Some((home, config_home)) = std::env::home_dir().zip(config::files::config_home().ok()) else {
        return Vec::new();
    };
    let examine = |found: import::Found| Foreign {
        program: found.program,
        is_running: found.process.is_some_and(is_running),
        ..Foreign::at(found.path)
    };
    import::find(&home, &config_home).into_iter().map(examine).collect()
}

fn is_running(process: &str) -> bool {
    let runs_it = |command_line: Vec<u8>| {
        let mut names = command_line
            .split(|&byte| byte == 0)
            .filter_map(|word| Path::new(OsStr::from_bytes(word)).file_name()?.to_str());
        match names.next() {
            Some(interpreter) if interpreter.starts_with("python") || interpreter.starts_with("ruby") => {
                names.next() == Some(process)
            }
            program => program == Some(process),
        }
    };
    let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    processes.filter_map(|folder| std::fs::read(folder.path().join("cmdline")).ok()).any(runs_it)
}
