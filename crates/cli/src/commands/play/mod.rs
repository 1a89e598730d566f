//! `gestured play`: a script or a recording becomes touches on a virtual device.

mod audience;

use anyhow::Context;
use daemon::devices::VirtualDevice;
use mtdev_compat::Event;
use play::{Panel, Script};
use protocol::device::Description;
use recording::{Item, Recording, RecordingError, Tape};
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const LARGEST_SCRIPT: u64 = 4 << 20;
/// Events that their reader has not taken yet are lost with the device.
const TIME_TO_READ: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct Options {
    /// A file with finger movements or a recording, - for standard input, or the movements themselves in quotes
    script: PathBuf,
    /// What a script is played on: screen or pad, and a size in millimetres such as 300x200
    #[arg(long, value_name = "WORDS", default_value = "screen")]
    panel: Panel,
    /// Write the touches as an evemu recording instead, which needs no privilege
    #[arg(long)]
    print: bool,
}

type Items = Box<dyn Iterator<Item = Result<Item, RecordingError>>>;

pub fn main(options: Options) -> anyhow::Result<()> {
    let name = options.script.display().to_string();
    let items = open(&options.script, options.panel).with_context(|| format!("{name:.60}"))?;
    if options.print { print(items) } else { perform(items) }
}

fn open(path: &Path, panel: Panel) -> anyhow::Result<Items> {
    let mut source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        Some(steps) if !path.exists() && steps.contains(' ') && Script::is_telling(steps) => {
            Box::new(io::Cursor::new(steps.to_owned()))
        }
        _ => Box::new(std::fs::File::open(path)?),
    };
    let mut start = Vec::new();
    source.by_ref().take(LARGEST_SCRIPT + 1).read_to_end(&mut start)?;
    let (text, is_whole) = (config::text_file::of_bytes(&start), start.len() as u64 <= LARGEST_SCRIPT);
    if !Script::is_telling(&text) {
        match Recording::new(io::Cursor::new(start).chain(source), None) {
            // It is a script whose first step is wrong.
            Err(RecordingError::UnknownFormat) if is_whole => {}
            recording => return Ok(Box::new(recording?)),
        }
    }
    anyhow::ensure!(is_whole, "it is larger than the limit of 4 MiB");
    let script = Script::parse(&text, panel.size_mm)?;
    anyhow::ensure!(!script.is_empty(), "it has no steps");
    Ok(Box::new(items_of(script, panel).map(Ok)))
}

fn items_of(script: Script, mut panel: Panel) -> impl Iterator<Item = Item> {
    let description = Description { name: panel.name.clone(), ids: panel.ids, capabilities: panel.capabilities() };
    let mut performance = Some(script.perform());
    // The last item says how long the script lasts, which may be longer than its last change.
    let frames = std::iter::from_fn(move || match performance.as_mut()?.next() {
        Some(moment) => Some((moment.ms, panel.events(&moment))),
        None => Some((performance.take()?.ms(), vec![Event::SYN_REPORT])),
    });
    let events = frames
        .flat_map(|(ms, frame)| frame.into_iter().map(move |event| Item::Event(0, Duration::from_millis(ms), event)));
    std::iter::once(Item::Device(0, Box::new(description))).chain(events)
}

const NO_REPORTS: &str = "raw HID reports cannot be played; record the device's evdev node instead";

fn print(items: Items) -> anyhow::Result<()> {
    let (mut out, mut printed) = (io::BufWriter::new(io::stdout().lock()), None);
    let mut tape = Tape::default();
    for item in items {
        match item? {
            Item::Device(number, description) if printed.is_none() && description.capabilities.kind().is_ok() => {
                write!(out, "{}", recording::evemu_header(&description))?;
                printed = Some(number);
            }
            Item::Event(number, time, event) if printed == Some(number) => {
                tape.event(time, event).map_or(Ok(()), |frame| write!(out, "{frame}"))?;
            }
            Item::Device(..) | Item::Event(..) => {}
            Item::HidDevice(..) | Item::Report(..) => anyhow::bail!(NO_REPORTS),
        }
    }
    anyhow::ensure!(printed.is_some(), "the recording has no touchscreen or touchpad");
    Ok(out.flush()?)
}

/// However we end, the kernel removes the devices, and the desktop cancels the touches that they still have.
fn perform(items: Items) -> anyhow::Result<()> {
    let mut devices: BTreeMap<usize, (VirtualDevice, Vec<Event>)> = BTreeMap::new();
    let mut began = None;
    for item in items {
        match item? {
            // A recording's keyboard must not type here.
            Item::Device(number, description) if description.capabilities.kind().is_ok() => {
                let device = VirtualDevice::create_foreign(&description)
                    .context("playing needs access to uinput, as root has it; --print needs none")?;
                audience::wait_for_readers(&device);
                devices.insert(number, (device, Vec::new()));
            }
            Item::Device(..) => {}
            Item::Event(number, time, event) => {
                let Some((device, frame)) = devices.get_mut(&number) else { continue };
                frame.push(event);
                if event.ends_frame() {
                    std::thread::sleep(time.saturating_sub(began.get_or_insert_with(Instant::now).elapsed()));
                    device.send(Duration::ZERO, &std::mem::take(frame))?;
                }
            }
            Item::HidDevice(..) | Item::Report(..) => anyhow::bail!(NO_REPORTS),
        }
    }
    anyhow::ensure!(!devices.is_empty(), "the recording has no touchscreen or touchpad");
    std::thread::sleep(TIME_TO_READ);
    Ok(())
}
