//! `gestured demo`.

use crate::commands::replay::{Player, Printer, Show};
use config::Config;
use engine::Engine;
use recording::Recording;
use std::io::{self, Write};

const RECORDING: &[u8] = include_bytes!("../../../../fixtures/demo.evemu");
const CONFIG: &str = include_str!("../../../../fixtures/demo.toml");

pub fn main() -> anyhow::Result<()> {
    writeln!(
        io::stdout(),
        "Playing a built-in touchscreen recording. Nothing is sent to your desktop.\n\n seconds  gesture: what it would send"
    )?;
    let mut printer = Printer::new(Show::Actions, false);
    Player::default().play(Recording::new(RECORDING, None)?, &mut Engine::new(Config::parse(CONFIG)?), &mut printer)?;
    Ok(printer.finish()?)
}
