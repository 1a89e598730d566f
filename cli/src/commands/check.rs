//! `gestured check`.

use config::files::{self, SYSTEM_PATH};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use text::Plain;

#[derive(clap::Args)]
pub struct Options {
    /// The config file [default: /etc/gestured/config.toml and ~/.config/gestured/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let paths = options.config.map_or_else(files::existing_paths, |path| vec![path]);
    anyhow::ensure!(
        !paths.is_empty(),
        "there is no config in {SYSTEM_PATH} or ~/.config/gestured; name one with --config"
    );
    paths.iter().try_for_each(|path| check(path))
}

fn check(path: &Path) -> anyhow::Result<()> {
    let config = files::load(path)?;
    let mut out = io::stdout().lock();
    let mut warnings = files::warnings(&config, path);
    warnings.extend(
        agent::offered_actions().into_iter().flat_map(|(desktop, offered)| config.warnings_on(desktop, &offered)),
    );
    for warning in &warnings {
        writeln!(out, "warning: {}", Plain(&warning.in_file(path).to_string()))?;
    }
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let summary = format!(
        "{}: ok, {}, {}",
        path.display(),
        count(config.bindings.len(), "binding"),
        count(warnings.len(), "warning")
    );
    Ok(writeln!(out, "{}", Plain(&summary))?)
}
