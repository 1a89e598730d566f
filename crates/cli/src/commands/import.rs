//! `gestured import`.

use anyhow::Context;
use config::Plain;
use config::files;
use import::{Found, Imported};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A config of Touchégg, Fusuma, libinput-gestures, InputActions, sway, Hyprland, gebaar or Ginn, or a script that
    /// starts lisgd [default: those in their usual places]
    file: Option<PathBuf>,
}

pub fn found() -> anyhow::Result<Vec<Found>> {
    Ok(import::find(&std::env::home_dir().context("there is no home folder")?, &files::config_home()?))
}

/// Logs what is left out or differs.
pub fn convert(file: &Path) -> anyhow::Result<Imported> {
    let imported =
        import::convert(&config::text_file::read(file)?, file.parent()).map_err(|error| error.in_file(file))?;
    for warning in &imported.warnings {
        tracing::warn!("{}", Plain(&warning.in_file(file).to_string()));
    }
    Ok(imported)
}

pub fn main(Options { file }: Options) -> anyhow::Result<()> {
    let is_search = file.is_none();
    let paths = match file {
        Some(file) => vec![file],
        None => found()?.into_iter().map(|found| found.path).collect(),
    };
    anyhow::ensure!(!paths.is_empty(), "found no config of {}; name the file", import::format_names());
    let (mut carried, mut left_out, mut failures) = (0, 0, Vec::new());
    for path in &paths {
        if is_search {
            tracing::info!("reading {}", Plain(&path.display().to_string()));
        }
        match convert(path) {
            Ok(imported) => {
                writeln!(io::stdout(), "{}", imported.config)?;
                (carried, left_out) = (carried + imported.carried, left_out + imported.left_out);
            }
            Err(error) => failures.push(format!("{error:#}")),
        }
    }
    if failures.len() < paths.len() {
        tracing::info!("gestures: {carried} carried over, {left_out} not");
    }
    anyhow::ensure!(failures.is_empty(), "{}", failures.join("; "));
    Ok(())
}
