//! The first run, for `gestured setup` and the settings application alike: what fits this desktop, and what other
//! gesture programs have left behind.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod desktop;
mod foreign;
mod mouse_only;
mod ready_set;

pub use desktop::{Desktop, Session};
pub use foreign::{Foreign, foreign_configs};
pub use mouse_only::MouseOffer;
pub use ready_set::{Device, ReadySet, plugged_devices};

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

/// Some distributions leave a new service off. This starts it, now and at every boot.
pub const START_SERVICE: &str = "sudo systemctl enable --now gestured";

/// One of our programs: the one beside this program, or else the one on the path.
pub fn program(name: &str) -> Command {
    let beside = std::env::current_exe().map(|own| own.with_file_name(name)).ok().filter(|path| path.is_file());
    Command::new(beside.unwrap_or_else(|| name.into()))
}

/// Starts the agent for this session. From the next login on, the desktop does that.
pub fn start_agent(config: &Path, bus: &str) -> std::io::Result<()> {
    let mut agent = program("gestured");
    agent.args(["agent", "--bus", bus, "--config"]).arg(std::path::absolute(config)?);
    agent.current_dir(std::env::home_dir().unwrap_or_else(|| "/".into())).process_group(0);
    agent.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(drop)
}
