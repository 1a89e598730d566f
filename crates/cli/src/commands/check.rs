//! `gestured check`.

use agent::Offer;
use config::Plain;
use config::files::{self, SYSTEM_PATH};
use ipc::{Bus, Client};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The config file [default: /etc/gestured/config.toml and ~/.config/gestured/config.toml]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let paths = options.file.or(options.config).map_or_else(files::existing_paths, |path| vec![path]);
    anyhow::ensure!(!paths.is_empty(), "there is no config in {SYSTEM_PATH} or ~/.config/gestured; name one");
    let desktop = desktop(&options.bus);
    paths.iter().try_for_each(|path| check(path, desktop.as_ref()))
}

/// What a desktop can do depends on its version and its settings, which only a running agent has found out.
fn desktop(bus: &Bus) -> Option<Offer> {
    let at_best = agent::offer()?;
    Some(match Client::status_once(bus).ok().and_then(|status| status.seen_desktop().cloned()) {
        Some(told) => Offer { actions: told.actions, abilities: told.abilities, ..at_best },
        None => at_best,
    })
}

fn check(path: &Path, desktop: Option<&Offer>) -> anyhow::Result<()> {
    let config = files::load(path)?;
    let mut out = io::stdout().lock();
    let mut warnings = files::warnings(&config, path);
    warnings.extend(desktop.iter().flat_map(|offer| config.warnings_on(offer.name, &offer.actions, &offer.abilities)));
    let devices = daemon::devices::scan(&config).unwrap_or_default().into_iter().filter(|device| !device.is_accessory);
    let names: Vec<_> = devices.map(|device| device.name).collect();
    // A machine without touch devices is not the one that the config is for.
    if !names.is_empty() {
        warnings.extend(config.warnings_with(&names));
    }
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
