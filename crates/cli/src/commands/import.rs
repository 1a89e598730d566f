//! `gestured import`.

use anyhow::Context;
use config::editor::{EditError, Editor};
use config::schema::top::BIND;
use config::{Binding, Config, Plain, files};
use import::{Found, Imported};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// A config of Touchégg, Fusuma, libinput-gestures, InputActions, sway, Hyprland, gebaar or Ginn, or a script that
    /// starts lisgd [default: those in their usual places]
    file: Option<PathBuf>,
    /// Add the gestures to your config instead of printing them
    #[arg(long)]
    add: bool,
    /// The config to add to [default: ~/.config/gestured/config.toml]
    #[arg(long, value_name = "FILE", requires = "add")]
    config: Option<PathBuf>,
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

/// Bindings that the config has already are left out, so that adding twice does no harm.
fn add_to(path: &Path, imported: &str) -> anyhow::Result<()> {
    let add = |editor: &mut Editor| {
        let [own, new] = [editor.text(), imported].map(Config::parse);
        let (own, new) = (own.map_err(EditError::Invalid)?.written, new.map_err(EditError::Invalid)?.written);
        let is_known = |new: &Binding| own.iter().any(|own| (&own.trigger, &own.action) == (&new.trigger, &new.action));
        let mut rest = Editor::new(imported);
        (0..new.len()).rev().filter(|&index| is_known(&new[index])).try_for_each(|index| rest.remove(BIND, index))?;
        if !new.iter().all(|binding| is_known(binding)) {
            editor.add_config(rest.text());
        }
        Ok(())
    };
    files::edit(path, add).with_context(|| format!("cannot add to {}", path.display()))?;
    tracing::info!("the gestures are in {}", Plain(&path.display().to_string()));
    Ok(())
}

pub fn main(Options { file, add, config }: Options) -> anyhow::Result<()> {
    let target = add.then(|| config.map_or_else(files::user_path, Ok)).transpose()?;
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
                match &target {
                    Some(target) => add_to(target, &imported.config)?,
                    None => writeln!(io::stdout(), "{}", imported.config)?,
                }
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
