//! `gestured devices`.

use anyhow::Context;
use config::Plain;
use config::files;
use daemon::devices::{self, Candidate, EvdevNode};
use engine::{Device, Engine};
use mtdev_compat::Protocol;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The config file, whose device rules apply [default: /etc/gestured/config.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print one JSON object for each device
    #[arg(long)]
    json: bool,
}

pub fn main(options: Options, verbose: bool) -> anyhow::Result<()> {
    let mut engine = Engine::new(files::load_or_system(options.config.as_deref())?);
    let candidates = devices::scan(engine.setup().system_config())
        .context("cannot list devices")?
        .into_iter()
        .filter(|candidate| !candidate.is_accessory)
        .collect::<Vec<_>>();
    let mut out = io::stdout().lock();
    if candidates.is_empty() && !options.json {
        writeln!(out, "no touchscreen or touchpad found")?;
    }
    let mut outcome = Ok(());
    for candidate in &candidates {
        if !options.json {
            writeln!(out, "{}  {}", candidate.node.display(), Plain(&candidate.name))?;
        }
        match open(candidate, &mut engine) {
            Ok(device) if options.json => writeln!(out, "{}", as_json(candidate, device))?,
            Ok(device) => {
                details(candidate, device, verbose).iter().try_for_each(|line| writeln!(out, "    {line}"))?
            }
            Err(error) => outcome = Err(error),
        }
    }
    outcome
}

fn open<'a>(candidate: &Candidate, engine: &'a mut Engine) -> anyhow::Result<&'a Device> {
    let place = candidate.place.clone();
    let id = match &candidate.hid {
        Some(hid) => engine.add_hid_device(hid, place, &mut ())?,
        None => engine.add_device(
            EvdevNode::open(&candidate.node).map_err(|error| devices::cannot_open(&candidate.node, error))?.description,
            place,
            &mut (),
        )?,
    };
    engine.device(id).context("the device has gone")
}

fn protocol(candidate: &Candidate, device: &Device) -> String {
    let capabilities = &device.description().capabilities;
    match capabilities.protocol() {
        _ if candidate.hid.is_some() => "hidraw".to_owned(),
        Protocol::A => "evdev protocol A".to_owned(),
        Protocol::B => format!("evdev protocol B, {} slots", capabilities.slots().unwrap_or(0)),
        Protocol::SemiMt => "evdev semi-MT".to_owned(),
        _ => "evdev single touch".to_owned(),
    }
}

fn as_json(candidate: &Candidate, device: &Device) -> serde_json::Value {
    let size = device.mapping().size();
    serde_json::json!({
        "node": candidate.node.to_string_lossy(),
        "name": candidate.name,
        "kind": device.kind().name(),
        "size_mm": [size.width.round(), size.height.round()],
        "size_is_guessed": device.mapping().size_is_guessed(),
        "protocol": protocol(candidate, device),
        "fingers": device.most_fingers(),
        "ignored": device.settings().ignore,
    })
}

fn details(candidate: &Candidate, device: &Device, verbose: bool) -> Vec<String> {
    let (capabilities, size) = (&device.description().capabilities, device.mapping().size());
    let protocol = protocol(candidate, device);
    let guessed = if device.mapping().size_is_guessed() { " (guessed)" } else { "" };
    let ignored = match (device.settings().ignore, device.place().is_ignored) {
        (false, _) => "",
        (true, false) => ", ignored by the config",
        (true, true) => ", ignored until the config has `ignore = false` for it",
    };
    let mut lines = vec![format!(
        "{}, {:.0} × {:.0} mm{guessed}, {protocol}{ignored}",
        device.kind().name(),
        size.width,
        size.height
    )];
    if verbose {
        let [bus, vendor, product, _] = device.description().ids;
        lines.push(format!("bus {bus:04x}, vendor {vendor:04x}, product {product:04x}"));
        lines.extend(capabilities.axes().map(|(code, axis)| {
            format!("{:?} {}..{}, resolution {}", evdev::AbsoluteAxisCode(code), axis.min, axis.max, axis.resolution)
        }));
        if let Some(hid) = candidate.hid_device.as_deref().and_then(devices::hid_description) {
            lines.extend(hid.descriptor.to_string().lines().map(str::to_owned));
        }
    }
    lines
}
