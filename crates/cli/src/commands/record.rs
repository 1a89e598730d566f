//! `gestured record`: through the daemon if there is one, and otherwise straight from the device.

use anyhow::{Context, bail};
use config::Plain;
use config::files;
use daemon::devices::{self, EvdevNode, HidrawNode};
use ipc::{Bus, Client, INTERNAL, NAME, Notice};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigSet, Signal};
use recording::{Tape, evemu_header, hid_header};
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Options {
    /// A device's node or part of its name [default: the only touch device]
    device: Option<String>,
    /// Write to this new file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

/// Held while a frame is written, so that Ctrl-C ends the file between frames.
static WRITING: Mutex<()> = Mutex::new(());

pub fn main(options: Options) -> anyhow::Result<()> {
    let signals: SigSet = [Signal::SIGINT, Signal::SIGTERM].into_iter().collect();
    signals.thread_block()?;
    std::thread::Builder::new().spawn(move || {
        let _between_frames = (signals.wait(), WRITING.lock());
        std::process::exit(0);
    })?;
    let mut out: Option<Box<dyn Write>> = None;
    capture(options.device.as_deref(), &options.bus, |text| {
        let _writing = WRITING.lock();
        let out = match (&mut out, &options.output) {
            (Some(out), _) => out,
            (out, None) => out.insert(Box::new(io::stdout())),
            (out, Some(path)) => out.insert(Box::new(
                std::fs::File::create_new(path).with_context(|| format!("cannot create {}", path.display()))?,
            )),
        };
        Ok(out.write_all(text.as_bytes()).and_then(|()| out.flush())?)
    })
}

/// Gives `write` the header and then each frame, until it fails or the device goes.
pub fn capture(wanted: Option<&str>, bus: &Bus, write: impl FnMut(&str) -> anyhow::Result<()>) -> anyhow::Result<()> {
    match Client::connect(bus, Duration::ZERO) {
        Ok(client) => through_daemon(client, wanted, write),
        Err(_) => directly(wanted, write),
    }
}

/// Devices are given as node and name.
fn choose<'a>(devices: impl Iterator<Item = (String, &'a str)>, wanted: Option<&str>) -> anyhow::Result<usize> {
    let devices: Vec<_> = devices.collect();
    let path = wanted.and_then(|wanted| std::fs::canonicalize(wanted).ok()).map(|path| path.display().to_string());
    let fits = |(node, name): &(String, &str)| {
        path.as_ref() == Some(node) || wanted.is_none_or(|wanted| name.to_lowercase().contains(&wanted.to_lowercase()))
    };
    let listing = || devices.iter().map(|(node, name)| format!("{node} ({name})")).collect::<Vec<_>>().join(", ");
    match (0..devices.len()).filter(|&index| fits(&devices[index])).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ if devices.is_empty() => bail!("there is no touch device that you may read now"),
        _ => bail!("name one of the touch devices: {}", listing()),
    }
}

fn announce(name: &str) {
    tracing::info!("recording \"{}\"; Ctrl-C ends it", Plain(name));
}

fn through_daemon(
    mut client: Client,
    wanted: Option<&str>,
    mut write: impl FnMut(&str) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    client.call(NAME, "ListDevices", &())?;
    let devices = client.status()?.devices;
    let device = &devices[choose(devices.iter().map(|device| (device.node.clone(), device.name.as_str())), wanted)?];
    let text = |arguments: &[serde_json::Value]| {
        arguments.first().and_then(|text| text.as_str()).unwrap_or_default().to_owned()
    };
    write(&text(&client.call(INTERNAL, "Record", &device.id)?))?;
    announce(&device.name);
    loop {
        match client.next(None) {
            Some(Notice::Signal(member, arguments)) if member == "Recorded" => write(&text(&arguments))?,
            Some(Notice::Signal(member, arguments)) if member == "DeviceRemoved" && arguments == [device.id] => {
                tracing::info!("the device has gone, or the screen was locked");
                return Ok(());
            }
            Some(Notice::Signal(..)) => {}
            _ => bail!("the daemon has gone"),
        }
    }
}

fn wait(fd: BorrowedFd) -> io::Result<()> {
    Ok(poll(&mut [PollFd::new(fd, PollFlags::POLLIN)], PollTimeout::NONE).map(drop)?)
}

fn directly(wanted: Option<&str>, mut write: impl FnMut(&str) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut candidates = devices::scan(&files::usable_system_config())?;
    candidates.retain(|candidate| !candidate.is_accessory);
    let chosen = &candidates
        [choose(candidates.iter().map(|candidate| (candidate.place.node.clone(), candidate.name.as_str())), wanted)?];
    let cannot_open = |error| devices::cannot_open(&chosen.node, error);
    let mut next: Box<dyn FnMut() -> io::Result<String>> = match &chosen.hid {
        Some(hid) => {
            let mut node = HidrawNode::open(&chosen.node, hid.clone()).map_err(cannot_open)?;
            let mut tape = Tape::default();
            node.wake();
            write(&hid_header(hid))?;
            Box::new(move || {
                wait(node.as_fd()).and_then(|()| {
                    Ok(node.read()?.map(|report| tape.report(devices::now(), report)).unwrap_or_default())
                })
            })
        }
        None => {
            let mut node = EvdevNode::open(&chosen.node).map_err(cannot_open)?;
            anyhow::ensure!(
                !node.is_grabbed_elsewhere(),
                "another program has grabbed {}; if that is gestured, name its bus with --bus",
                chosen.node.display()
            );
            let mut tape = Tape::new(node.snapshot()?.into_iter().filter(|event| !event.ends_frame()).collect());
            write(&evemu_header(&node.description))?;
            Box::new(move || {
                wait(node.as_fd())
                    .and_then(|()| Ok(node.read()?.filter_map(|(time, event)| tape.event(time, event)).collect()))
            })
        }
    };
    announce(&chosen.name);
    loop {
        match next() {
            Err(error) if error.raw_os_error() == Some(nix::libc::ENODEV) => return Ok(()),
            lines => write(&lines?)?,
        }
    }
}
