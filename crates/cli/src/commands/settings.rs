//! `gestured settings`: hands over to the application, which is a program of its own so that nothing else needs GTK.

use ipc::Bus;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The config to edit [default: yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
    /// Show only the sheet of all your gestures
    #[arg(long)]
    sheet: bool,
}

pub fn main(Options { config, bus, sheet }: Options) -> anyhow::Result<()> {
    open(config, &bus, sheet.then_some("sheet"))
}

pub fn open(config: Option<PathBuf>, bus: &Bus, page: Option<&str>) -> anyhow::Result<()> {
    let mut application = first_run::program("gestured-settings");
    application.args(page.into_iter().flat_map(|page| ["--page", page]));
    application
        .args(["--bus", bus.word()])
        .args(config.iter().flat_map(|path| ["--config".as_ref(), path.as_os_str()]));
    match application.exec() {
        error if error.kind() == std::io::ErrorKind::NotFound => anyhow::bail!(
            "the settings application is not installed; it is the package gestured-settings, or \
             `sudo make install-settings`. `gestured setup` needs only a terminal"
        ),
        error => anyhow::bail!("cannot start gestured-settings: {error}"),
    }
}
