//! `gestured run`.

use ipc::Bus;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The config file [default: /etc/gestured/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The bus to serve on: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    daemon::run::run(options.config, options.bus)
}
