//! `gestured setup`: the first run, in a terminal.

use anyhow::Context;
use config::Plain;
use config::{Binding, Config, files};
use first_run::{Desktop, Device, Foreign, ReadySet, Session};
use ipc::{Bus, Client};
use protocol::desktop::Pointing;
use protocol::{DeviceStatus, Status};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

const AGENTS_START: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Options {
    /// Ask nothing: import what is found, or else take the ready set
    #[arg(short, long)]
    yes: bool,
    /// The config to add to [default: yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

fn say(line: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", Plain(line))
}

impl Options {
    fn ask(&self, question: &str, usual: bool) -> anyhow::Result<bool> {
        if self.yes {
            return Ok(usual);
        }
        loop {
            write!(io::stdout(), "{question} [{}] ", if usual { "Y/n" } else { "y/N" })?;
            io::stdout().flush()?;
            let answer =
                io::stdin().lines().next().context("no answer came, so nothing is changed; --yes asks nothing")??;
            match answer.trim().to_lowercase().as_str() {
                "" => return Ok(usual),
                "y" | "yes" => return Ok(true),
                "n" | "no" => return Ok(false),
                _ => {}
            }
        }
    }
}

fn list(config: &str) -> anyhow::Result<()> {
    let line = |binding: &Arc<Binding>| match binding.trigger.to_string() {
        gesture if gesture == binding.name => format!("  {gesture}"),
        gesture => format!("  {gesture:<26}{}", binding.name),
    };
    Ok(Config::parse(config)?.bindings.iter().try_for_each(|binding| say(&line(binding)))?)
}

fn offer_import(options: &Options, foreign: Foreign, usual: bool) -> anyhow::Result<Option<String>> {
    let (program, path) = (foreign.program, foreign.path.display());
    let summary = match &foreign.imported {
        Ok(found) => {
            format!("{} of its {} gestures can be carried over", found.carried, found.carried + found.left_out)
        }
        Err(cause) => format!("it cannot be imported: {cause}"),
    };
    say(&format!("Found {program}'s {path}: {summary}."))?;
    if foreign.is_running {
        say(&format!("Warning: {program} is still running; stop it, or both will act on the same gestures."))?;
    }
    let Some(imported) = foreign.imported.ok().filter(|imported| imported.carried > 0) else { return Ok(None) };
    list(&imported.config)?;
    imported.warnings.iter().try_for_each(|warning| say(&format!("  {warning}")))?;
    Ok(options.ask("Import it?", usual)?.then_some(imported.config))
}

fn ready_set(desktop: Desktop, status: Option<&Status>) -> ReadySet {
    let device = |known: &DeviceStatus| {
        Some(Device { kind: known.device_kind()?, size_mm: known.size_mm, most_fingers: known.most_fingers })
    };
    let devices: Vec<_> =
        status.map_or_else(first_run::plugged_devices, |status| status.devices.iter().filter_map(device).collect());
    let told = status.and_then(Status::seen_desktop);
    ReadySet::for_machine(desktop, &devices, told.map(|told| (&told.actions[..], &told.abilities[..])))
}

/// Only the agent can tell what the desktop offers, so it is started first.
fn status_with_agent(bus: &Bus, config: &Path) -> anyhow::Result<Status> {
    let mut status = Client::status_once(bus)?;
    if status.desktop.is_none() {
        first_run::start_agent(config, bus.word()).context("cannot start the agent")?;
    }
    let deadline = Instant::now() + AGENTS_START;
    while status.desktop.as_ref().is_none_or(|told| told.pointing == Some(Pointing::Undecided))
        && Instant::now() < deadline
    {
        std::thread::sleep(Duration::from_millis(100));
        status = Client::status_once(bus)?;
    }
    Ok(status)
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let under_sudo = nix::unistd::Uid::effective().is_root() && std::env::var_os("SUDO_USER").is_some();
    anyhow::ensure!(!under_sudo || options.config.is_some(), "run this without sudo, since it makes your own config");
    let path = options.config.clone().map_or_else(files::user_path, Ok)?;
    let config = files::load_if_present(&path)?.config;
    let session = Session::current();
    let desktop = session.title.as_deref().unwrap_or("an unknown desktop");
    say(&format!("Desktop: {desktop}"))?;
    let status = status_with_agent(&options.bus, &path);
    match &status {
        Ok(status) if status.devices.is_empty() => say("There is no touchscreen or touchpad now.")?,
        Ok(status) => {
            status.devices.iter().try_for_each(|device| say(&format!("Device: {} ({})", device.name, device.kind)))?
        }
        Err(error) => {
            say(&format!("No gesture will work yet: {error}"))?;
            say(&format!("This starts the service: {}", first_run::START_SERVICE))?;
        }
    }
    let is_first = config.written.is_empty();
    if !is_first {
        say(&format!("{} has {} bindings already, which stay.", path.display(), config.written.len()))?;
    }

    let mut chosen = Vec::new();
    for foreign in first_run::foreign_configs() {
        say("")?;
        chosen.extend(offer_import(&options, foreign, is_first)?);
    }
    let ready = ready_set(session.desktop, status.as_ref().ok());
    say("")?;
    say(&format!("The ready set for {desktop}:"))?;
    list(&ready.config)?;
    if options.ask("Add it?", is_first && chosen.is_empty())? {
        chosen.push(ready.config);
        let question = format!(
            "Drag with three fingers on the touchpad? {desktop} then gets only the swipes of three that start quickly."
        );
        if let Some(drag) = ready.drag
            && options.ask(&question, false)?
        {
            chosen.push(drag.to_owned());
        }
    }
    let is_screen =
        |device: &protocol::DeviceStatus| device.device_kind() == Some(mtdev_compat::DeviceKind::Touchscreen);
    let has_screen = status.as_ref().is_ok_and(|status| status.devices.iter().any(is_screen));
    if let Some(offer) = first_run::MouseOffer::beside(&config).filter(|_| has_screen)
        && options.ask(
            &format!("These know only the mouse: {}. Turn touches into clicks and scrolling there?", offer.titles),
            false,
        )?
    {
        chosen.push(offer.config);
    }
    if chosen.is_empty() {
        return Ok(say("Nothing is changed.")?);
    }

    let add_all = |editor: &mut config::editor::Editor| {
        chosen.iter().for_each(|config| editor.add_config(config));
        Ok(())
    };
    files::edit(&path, add_all).with_context(|| format!("cannot add to {}", path.display()))?;
    if let Err(error) = chosen.iter().try_for_each(|config| session.desktop.enable_own_gestures(config)) {
        say(&format!("Warning: cannot switch {desktop}'s own gestures on: {error}"))?;
    }
    if let Some((place, line)) = session.autostart_line() {
        say(&format!("To keep your gestures after the next login, add this line to {place}:"))?;
        say(&format!("  {line}"))?;
    }
    Ok(say(&format!("Saved in {}. If a gesture does nothing, `gestured doctor` says why.", path.display()))?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use protocol::desktop::DesktopState;

    #[test]
    fn only_an_agent_that_sees_the_desktop_decides_what_it_can_do() {
        let offered = |name: &str| {
            let told = DesktopState { name: name.to_owned(), ..DesktopState::default() };
            ready_set(Desktop::Hyprland, Some(&Status { desktop: Some(told), ..Status::default() })).config
        };
        assert!(offered("").contains("follow = \"workspaces\""));
        assert!(!offered("Hyprland").contains("follow = \"workspaces\""));
    }
}
