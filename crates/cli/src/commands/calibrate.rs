//! `gestured calibrate`. The targets need a window, so the settings application shows them.

use ipc::Bus;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The config that gets the correction [default: yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

pub fn main(Options { config, bus }: Options) -> anyhow::Result<()> {
    super::settings::open(config, &bus, Some("calibrate"))
}
