//! Screen lockers, on desktops that do not say when they are locked or when they no longer are.
//!
//! Nothing announces a new process to an ordinary user. But the kernel tells when a locker's program is opened, and
//! when a known process ends. For a locker that lies elsewhere, we also look whenever a finger lands.

use super::back_end::{BackEnd, Context, Order};
use super::environment::{is_named, is_set, is_wayland, runtime_folder};
use super::{News, gnome::Gnome, plasma::Plasma};
use crate::desktops::fact;
use crate::event_loop::{Readable, Wakeup, sleep};
use anyhow::Context as _;
use async_trait::async_trait;
use config::DesktopAction;
use futures_lite::future::{or, pending};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use rustix::process::{Pid, PidfdFlags, getuid, pidfd_open};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// These run for just as long as the screen is locked.
const ON_WAYLAND: [&str; 4] = ["swaylock", "hyprlock", "gtklock", "waylock"];
const ON_X11: [&str; 3] = ["i3lock", "xsecurelock", "slock"];
/// A program is opened a moment before its process has its name.
const SECOND_LOOKS: [Duration; 3] = [Duration::from_millis(20), Duration::from_millis(200), Duration::from_secs(1)];
/// On a kernel that cannot tell of a process's end.
const LOCKED_PAUSE: Duration = Duration::from_millis(500);

fn programs() -> &'static [&'static str] {
    if is_wayland() { &ON_WAYLAND } else { &ON_X11 }
}

pub fn installed_lockers() -> impl Iterator<Item = PathBuf> {
    programs().iter().filter_map(|name| which::which_all(name).ok()).flatten()
}

fn names_in(folder: impl AsRef<Path>) -> impl Iterator<Item = String> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
}

fn is_our_locker(process: i32) -> bool {
    let read = |file| std::fs::read_to_string(format!("/proc/{process}/{file}")).unwrap_or_default();
    // A locker that guards its memory belongs to root in /proc, but its status still names the user.
    let is_ours =
        |status: String| !status.contains("State:\tZ") && status.contains(&format!("Uid:\t{}\t", getuid().as_raw()));
    programs().contains(&read("comm").trim_end()) && is_ours(read("status"))
}

/// COSMIC's locker always runs, and keeps a file while it locks. One that names a session which has ended was left behind.
fn is_cosmic_locked() -> bool {
    let sessions = Path::new("/run/systemd/sessions");
    let has_ended = |session: &str| names_in(sessions).next().is_some() && !sessions.join(session).exists();
    names_in(runtime_folder()).any(|name| {
        name.strip_prefix("cosmic-greeter-")
            .and_then(|rest| rest.strip_suffix(".lock"))
            .is_some_and(|session| !has_ended(session))
    })
}

#[derive(Default)]
pub struct Lockers {
    locker: Cell<Option<i32>>,
    /// The kernel's newest process at the last two looks. Without a new one, there is no new locker.
    newest_processes: Cell<[Option<i32>; 2]>,
    has_other_locker: Wakeup,
}

impl Lockers {
    fn is_locked(&self, is_suspected: bool) -> News {
        let load = std::fs::read_to_string("/proc/loadavg").unwrap_or_default();
        let newest = load.split_whitespace().next_back().and_then(|number| number.parse().ok());
        // A process that was new at the last look may have become a locker only since.
        let [before_last, _] = self.newest_processes.replace([self.newest_processes.get()[1], newest]);
        let known = self.locker.get();
        let may_be_new = is_suspected || known.is_some() || newest.is_none() || before_last != newest;
        let all = || names_in("/proc").filter_map(|name| name.parse().ok());
        let locker = match known {
            Some(process) if is_our_locker(process) => known,
            _ if may_be_new => all().find(|&process| is_our_locker(process)),
            _ => None,
        };
        if self.locker.get() != locker {
            self.locker.set(locker);
            self.has_other_locker.wake();
        }
        fact!(locked = Some(locker.is_some() || is_cosmic_locked()))
    }

    async fn end_of_locker(&self) {
        let Some(process) = self.locker.get().and_then(Pid::from_raw) else { return pending().await };
        match pidfd_open(process, PidfdFlags::empty()).map_err(Into::into).and_then(Readable::new) {
            Ok(end) => _ = end.wait().await,
            Err(_) => sleep(LOCKED_PAUSE).await,
        }
    }
}

#[async_trait(?Send)]
impl BackEnd for Lockers {
    fn name(&self) -> &'static str {
        "the screen locker"
    }

    fn is_present(&self) -> bool {
        (is_wayland() || is_set("DISPLAY")) && !Gnome::default().is_present() && !Plasma::default().is_present()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        installed_lockers().next().map(|_| DesktopAction::Lock).into_iter().collect()
    }

    fn is_needed_for_lock(&self) -> bool {
        true
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        // Without inotify, there is still the look at each landing.
        let inotify = Inotify::init(InitFlags::IN_CLOEXEC | InitFlags::IN_NONBLOCK).ok();
        let changes = inotify.as_ref().map(Readable::new).transpose()?;
        if is_wayland() {
            // Only the compositor can tell whether it lets a locker cover the screen.
            context.tell([fact!(actions = Vec::new())]);
        }
        let mut second_looks: &[Duration] = &[];
        context.tell([fact!(looks_at_landings = true)]);
        loop {
            if let Some(inotify) = &inotify {
                watch_lockers(inotify);
                second_looks = if inotify.read_events().is_ok() { &SECOND_LOOKS } else { second_looks };
            }
            context.tell([self.is_locked(true), News::Joined]);
            let pause = second_looks.split_off_first().copied();
            let opened =
                async { if let Some(changes) = &changes { _ = changes.wait().await } else { pending().await } };
            let paused = async { if let Some(pause) = pause { sleep(pause).await } else { pending().await } };
            or(or(opened, paused), or(self.end_of_locker(), self.has_other_locker.woken())).await;
        }
    }

    fn look(&self, _: bool) -> Option<News> {
        Some(self.is_locked(false))
    }

    async fn obey(&self, context: &Context, _: Order) -> anyhow::Result<()> {
        start_locker(context)
    }
}

pub fn start_locker(context: &Context) -> anyhow::Result<()> {
    let locker = installed_lockers().next().context("none is installed")?;
    context.start_program_for(DesktopAction::Lock, &locker, &[])
}

/// An upgrade gives a program a new inode, which is why this is done again after each event.
fn watch_lockers(inotify: &Inotify) {
    for program in installed_lockers() {
        _ = inotify.add_watch(&program, AddWatchFlags::IN_OPEN | AddWatchFlags::IN_ATTRIB);
    }
    if is_named("COSMIC") {
        _ = inotify.add_watch(&runtime_folder(), AddWatchFlags::IN_CREATE | AddWatchFlags::IN_DELETE);
    }
}
