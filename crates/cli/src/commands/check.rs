//! `gestured check`.

use agent::Offer;
use config::files::{self, LoadError, SYSTEM_PATH};
use config::{Config, ConfigError, Effect, Job, Plain};
use ipc::{Bus, Client};
use serde::Serialize;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const ENABLED_UNITS: &str = "/etc/systemd/system/multi-user.target.wants";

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
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Remark {
    line: usize,
    message: String,
}

#[derive(Serialize)]
struct Verdict {
    file: String,
    ok: bool,
    bindings: usize,
    warnings: Vec<Remark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Remark>,
}

impl From<&ConfigError> for Remark {
    fn from(error: &ConfigError) -> Self {
        Self { line: error.line, message: error.cause.clone() }
    }
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let paths = options.file.or(options.config).map_or_else(files::existing_paths, |path| vec![path]);
    anyhow::ensure!(!paths.is_empty(), "there is no config in {SYSTEM_PATH} or ~/.config/gestured; name one");
    let desktop = desktop(&options.bus);
    for path in &paths {
        let loaded = files::load_parts(path);
        if let (Err(error), true) = (&loaded, options.json) {
            print_json(&refusal(error, path))?;
        }
        let loaded = loaded?;
        for part in &loaded.parts {
            let config = Config { strokes: loaded.config.strokes.clone(), ..part.config.clone() };
            report(&config, &part.path, &warnings(&config, &part.path, desktop.as_ref()), options.json)?;
        }
    }
    Ok(())
}

/// What a desktop can do depends on its version and its settings, which only a running agent has found out.
fn desktop(bus: &Bus) -> Option<Offer> {
    let at_best = agent::offer()?;
    Some(match Client::status_once(bus).ok().and_then(|status| status.seen_desktop().cloned()) {
        Some(told) => Offer { actions: told.actions, abilities: told.abilities, ..at_best },
        None => at_best,
    })
}

fn warnings(config: &Config, path: &Path, desktop: Option<&Offer>) -> Vec<ConfigError> {
    let mut warnings = files::warnings(config, path);
    warnings.extend(desktop.iter().flat_map(|offer| config.warnings_on(offer.name, &offer.actions, &offer.abilities)));
    let devices = daemon::devices::scan(config).unwrap_or_default().into_iter().filter(|device| !device.is_accessory);
    let names: Vec<_> = devices.map(|device| device.name).collect();
    // A machine without touch devices is not the one that the config is for.
    if !names.is_empty() {
        warnings.extend(config.warnings_with(&names));
    }
    if files::is_system_path(path) && desktop.is_none() && !is_runner_of_commands_enabled() {
        warnings.extend(commands_without_runner(config));
    }
    warnings
}

fn is_runner_of_commands_enabled() -> bool {
    let mut units = Path::new(ENABLED_UNITS).read_dir().into_iter().flatten().flatten();
    units.any(|unit| unit.file_name().as_encoded_bytes().starts_with(b"gestured-commands@"))
}

fn commands_without_runner(config: &Config) -> impl Iterator<Item = ConfigError> {
    let is_command = |effect: &Effect| matches!(effect, Effect::Job(job) if !matches!(job, Job::Desktop(_)));
    config.bindings.iter().filter(move |binding| binding.effects().any(is_command)).map(|binding| ConfigError {
        line: binding.line,
        cause: format!(
            "\"{}\" runs nothing while nobody is logged in; `sudo systemctl enable --now gestured-commands@USER` runs it as USER",
            binding.name
        ),
    })
}

fn refusal(error: &LoadError, path: &Path) -> Verdict {
    let (path, remark) = match error {
        LoadError::Invalid(invalid) => (&*invalid.path, Remark::from(&invalid.error)),
        other => (path, Remark { line: 0, message: other.to_string() }),
    };
    Verdict { file: path.display().to_string(), ok: false, bindings: 0, warnings: Vec::new(), error: Some(remark) }
}

fn print_json(verdict: &Verdict) -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(verdict)?)?)
}

fn report(config: &Config, path: &Path, warnings: &[ConfigError], as_json: bool) -> anyhow::Result<()> {
    let (file, bindings) = (path.display().to_string(), config.bindings.len());
    if as_json {
        return print_json(&Verdict {
            file,
            ok: true,
            bindings,
            warnings: warnings.iter().map(Remark::from).collect(),
            error: None,
        });
    }
    let mut out = io::stdout().lock();
    for warning in warnings {
        writeln!(out, "warning: {}", Plain(&warning.in_file(path).to_string()))?;
    }
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let rules = match config.touches.len() {
        0 => String::new(),
        number => format!("{}, ", count(number, "touch rule")),
    };
    let summary = format!("{file}: ok, {}, {rules}{}", count(bindings, "binding"), count(warnings.len(), "warning"));
    Ok(writeln!(out, "{}", Plain(&summary))?)
}
