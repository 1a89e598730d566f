//! Screen lockers, on desktops that do not say when they are locked or when they no longer are.
//!
//! Nothing announces a new process to an ordinary user, so this looks twice a second whether there has been one.

use super::{Desktop, Following, News, Reporter, gnome::Gnome, is_set, is_wayland, plasma::Plasma};
use crate::session_bus::SessionBus;
use anyhow::Context;
use config::DesktopAction;
use ipc::Request;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// These run for just as long as the screen is locked.
const ON_WAYLAND: [&str; 4] = ["swaylock", "hyprlock", "gtklock", "waylock"];
const ON_X11: [&str; 3] = ["i3lock", "xsecurelock", "slock"];
const PAUSE: Duration = Duration::from_millis(500);

fn programs() -> &'static [&'static str] {
    if is_wayland() { &ON_WAYLAND } else { &ON_X11 }
}

fn installed() -> Option<PathBuf> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    programs().iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = std::fs::DirEntry> {
    std::fs::read_dir(folder).into_iter().flatten().flatten()
}

fn is_our_locker(process: &Path, uid: u32) -> bool {
    let is_locker = |name: String| programs().contains(&name.trim_end());
    // A locker that guards its memory belongs to root in /proc, but its status still names the user.
    let is_ours = |status: String| !status.contains("State:\tZ") && status.contains(&format!("Uid:\t{uid}\t"));
    std::fs::read_to_string(process.join("comm")).is_ok_and(is_locker)
        && std::fs::read_to_string(process.join("status")).is_ok_and(is_ours)
}

/// COSMIC's locker always runs, and keeps a file while it locks.
fn is_cosmic_locked() -> bool {
    let is_its_file = |name: String| name.starts_with("cosmic-greeter-") && name.ends_with(".lock");
    entries(std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default())
        .any(|file| file.file_name().into_string().is_ok_and(is_its_file))
}

pub struct Lockers;

impl Desktop for Lockers {
    fn name(&self) -> &'static str {
        "the screen locker"
    }

    fn is_present(&self) -> bool {
        (is_wayland() || is_set("DISPLAY")) && !Gnome.is_present() && !Plasma.is_present()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        installed().map(|_| DesktopAction::Lock).into_iter().collect()
    }

    fn is_needed_for_lock(&self) -> bool {
        true
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let uid = std::fs::metadata("/proc/self")?.uid();
        let (mut newest_processes, mut locker, mut told) = ([None, None], None::<PathBuf>, None);
        let mut look = move || -> anyhow::Result<()> {
            // A process that was new at the last look may have become a locker only since.
            let newest = std::fs::read_to_string("/proc/loadavg")?.split(' ').next_back().map(str::to_owned);
            let [before_last, last] = std::mem::take(&mut newest_processes);
            let has_ended = locker.take_if(|process| !is_our_locker(process, uid)).is_some();
            if locker.is_none() && (has_ended || before_last != newest) {
                locker = entries("/proc").map(|process| process.path()).find(|process| is_our_locker(process, uid));
            }
            newest_processes = [last, newest];
            let locked = locker.is_some() || is_cosmic_locked();
            if told.replace(locked) != Some(locked) {
                reporter.send(News::Locked(locked));
            }
            Ok(())
        };
        look()?;
        Ok(Box::new(move || {
            loop {
                std::thread::sleep(PAUSE);
                look()?;
            }
        }))
    }

    fn obey(&self, _: &SessionBus, _: Request) -> anyhow::Result<()> {
        let mut locker =
            Command::new(installed().context("none is installed")?).stdin(Stdio::null()).process_group(0).spawn()?;
        std::thread::Builder::new().spawn(move || locker.wait())?;
        Ok(())
    }
}
