//! `gestured setup`: the first run, in a terminal.

use anyhow::Context;
use config::{Config, files};
use ipc::{Bus, Client};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;
use user_text::Plain;

#[derive(clap::Args)]
pub struct Options {
    /// Ask nothing: import what is found, or else take the ready set
    #[arg(short, long)]
    yes: bool,
    /// The config to add to [default: yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

fn say(line: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", Plain(line))
}

impl Options {
    fn ask(&self, question: &str, usual: bool) -> anyhow::Result<bool> {
        if self.yes {
            return Ok(usual);
        }
        loop {
            write!(io::stdout(), "{question} [{}] ", if usual { "Y/n" } else { "y/N" })?;
            io::stdout().flush()?;
            let answer =
                io::stdin().lines().next().context("no answer came, so nothing is changed; --yes asks nothing")??;
            match answer.trim().to_lowercase().as_str() {
                "" => return Ok(usual),
                "y" | "yes" => return Ok(true),
                "n" | "no" => return Ok(false),
                _ => {}
            }
        }
    }
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let under_sudo = nix::unistd::Uid::effective().is_root() && std::env::var_os("SUDO_USER").is_some();
    anyhow::ensure!(!under_sudo || options.config.is_some(), "run this without sudo, since it makes your own config");
    let path = options.config.clone().map_or_else(files::user_path, Ok)?;
    let (config, _) = files::load_if_present(&path)?;
    let ready = first_run::ready_set();
    say(&format!("Desktop: {}", ready.desktop))?;
    let status = Client::connect(&options.bus, Duration::ZERO).and_then(|mut client| client.status());
    match &status {
        Ok(status) if status.devices.is_empty() => say("There is no touchscreen or touchpad now.")?,
        Ok(status) => {
            status.devices.iter().try_for_each(|device| say(&format!("Device: {} ({})", device.name, device.kind)))?
        }
        Err(error) => say(&format!("No gesture will work yet: {error}"))?,
    }
    let is_first = config.written.is_empty();
    if !is_first {
        say(&format!("{} has {} bindings already, which stay.", path.display(), config.written.len()))?;
    }

    let mut chosen = Vec::new();
    for foreign in first_run::foreign_configs() {
        say("")?;
        say(&format!("Found {}'s {}: {}.", foreign.program, foreign.path.display(), foreign.summary()))?;
        foreign.warning().iter().try_for_each(|warning| say(&format!("Warning: {warning}.")))?;
        if let Ok(imported) = foreign.imported
            && imported.carried > 0
            && options.ask("Import it?", is_first)?
        {
            chosen.push(imported.config);
        }
    }
    say("")?;
    say(&format!("The ready set for {}:", ready.desktop))?;
    for binding in Config::parse(ready.config)?.bindings {
        say(&format!("  {:<26}{}", binding.trigger.to_string(), binding.name))?;
    }
    if options.ask("Add it?", is_first && chosen.is_empty())? {
        chosen.push(ready.config.to_owned());
    }
    if chosen.is_empty() {
        return Ok(say("Nothing is changed.")?);
    }

    let add_all = |editor: &mut config::editor::Editor| {
        chosen.iter().for_each(|config| editor.add_config(config));
        Ok(())
    };
    files::edit(&path, add_all).with_context(|| format!("cannot add to {}", path.display()))?;
    if status.is_ok_and(|status| status.desktop.is_none()) {
        first_run::start_agent(&path, options.bus.word()).context("cannot start the agent")?;
    }
    Ok(say(&format!("Saved in {}. If a gesture does nothing, `gestured doctor` says why.", path.display()))?)
}
