//! The first run, for `gestured setup` and the settings application alike: what fits this desktop, and what other
//! gesture programs have left behind.
#![warn(clippy::unwrap_used, clippy::expect_used)]

use import::Imported;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Bindings that keep clear of a desktop's own gestures.
pub struct ReadySet {
    pub desktop: String,
    pub config: &'static str,
}

/// The set for the desktop that the environment names.
pub fn ready_set() -> ReadySet {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let named = variable("XDG_CURRENT_DESKTOP").unwrap_or_default();
    let is = |wanted: &str| named.split(':').any(|name| name.eq_ignore_ascii_case(wanted));
    let own_name = |or: &'static str| named.rsplit(':').find(|name| !name.is_empty()).unwrap_or(or);
    let is_bare_x11 =
        variable("WAYLAND_DISPLAY").is_none() && variable("DISPLAY").is_some() && !is("X-Cinnamon") && !is("Pantheon");
    let (desktop, config) = if is("GNOME") {
        ("GNOME", include_str!("../../../data/configs/gnome.toml"))
    } else if is("KDE") {
        ("KDE Plasma", include_str!("../../../data/configs/kde.toml"))
    } else if is("sway") || variable("SWAYSOCK").is_some() {
        ("sway", include_str!("../../../data/configs/sway.toml"))
    } else if is("Hyprland") {
        ("Hyprland", include_str!("../../../data/configs/hyprland.toml"))
    } else if is_bare_x11 {
        (own_name("X11"), include_str!("../../../data/configs/sway.toml"))
    } else {
        (own_name("an unknown desktop"), include_str!("../../../data/configs/other.toml"))
    };
    ReadySet { desktop: desktop.to_owned(), config }
}

/// Another gesture program's config.
pub struct Foreign {
    pub program: &'static str,
    pub path: PathBuf,
    pub imported: Result<Imported, String>,
    is_running: bool,
}

impl Foreign {
    pub fn summary(&self) -> String {
        match &self.imported {
            Ok(Imported { carried, left_out, .. }) => {
                format!("{carried} of its {} gestures can be carried over", carried + left_out)
            }
            Err(cause) => format!("it cannot be imported: {cause}"),
        }
    }

    pub fn warning(&self) -> Option<String> {
        let program = self.program;
        self.is_running.then(|| format!("{program} is still running; stop it, or both will act on the same gestures"))
    }
}

pub fn foreign_configs() -> Vec<Foreign> {
    let Some((home, config_home)) = std::env::home_dir().zip(config::files::config_home().ok()) else {
        return Vec::new();
    };
    let examine = |found: import::Found| Foreign {
        program: found.program,
        is_running: is_running(found.process),
        imported: user_text::read_file(&found.path)
            .map_err(|error| error.to_string())
            .and_then(|text| import::convert(&text).map_err(|error| error.to_string())),
        path: found.path,
    };
    import::find(&home, &config_home).into_iter().map(examine).collect()
}

fn is_running(process: &str) -> bool {
    let runs_it = |command_line: Vec<u8>| {
        let mut names = command_line
            .split(|&byte| byte == 0)
            .filter_map(|word| Path::new(OsStr::from_bytes(word)).file_name()?.to_str());
        match names.next() {
            Some(interpreter) if interpreter.starts_with("python") || interpreter.starts_with("ruby") => {
                names.next() == Some(process)
            }
            program => program == Some(process),
        }
    };
    let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    processes.filter_map(|folder| std::fs::read(folder.path().join("cmdline")).ok()).any(runs_it)
}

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
