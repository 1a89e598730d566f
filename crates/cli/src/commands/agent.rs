//! `gestured agent`.

use ipc::Bus;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The user's config file [default: ~/.config/gestured/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
    /// Only run the commands of the system's bindings, for a machine where nobody is logged in
    #[arg(long, conflicts_with = "config")]
    commands_only: bool,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    if options.commands_only {
        return agent::run_commands(options.bus);
    }
    agent::run(options.config.map_or_else(config::files::user_path, Ok)?, options.bus)
}
