//! `gestured import`.

use std::io::{self, Write};
use std::path::PathBuf;
use text::Plain;

#[derive(clap::Args)]
pub struct Options {
    /// Ginn's wishes.xml, touchegg.conf or libinput-gestures.conf
    file: PathBuf,
}

pub fn main(Options { file }: Options) -> anyhow::Result<()> {
    let imported = import::convert(&text::read_file(&file)?).map_err(|error| error.in_file(&file))?;
    io::stdout().write_all(imported.config.as_bytes())?;
    for warning in &imported.warnings {
        tracing::warn!("{}", Plain(&warning.in_file(&file).to_string()));
    }
    tracing::info!("imported {} bindings, with {} warnings", imported.bindings, imported.warnings.len());
    Ok(())
}
