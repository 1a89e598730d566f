//! `gestured rehearse`: the live fingers and their reading, for the settings application.
//!
//! The daemon passes on each device's own events, as it does for `record`, and a copy of the engine reads them here.

mod echo;
mod feed;
mod observer;

use anyhow::Context;
use config::editor::{Editor, Table};
use config::schema::{effect, top, trigger};
use config::{Config, GestureDirection, Trigger, files};
use echo::Echo;
use ipc::{Bus, Client, Dictionary, NAME, Notice, Rehearsed};
use libgesture::Kind;
use mtdev_compat::DeviceKind;
use protocol::DeviceStatus;
use recording::Item;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// Gestures are never kept from the desktop for longer, whatever becomes of the application.
const LONGEST_CAPTURE: Duration = Duration::from_secs(30);
const MOST_FINGERS: u8 = 10;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Purpose {
    /// Watch, while bindings fire as usual
    Watch,
    /// The same for one gesture, and give its recording
    Record,
    /// Take one gesture, which fires nothing
    Gesture,
    /// Take one drawn shape, which fires nothing
    Shape,
}

#[derive(clap::Args)]
pub struct Options {
    purpose: Purpose,
    /// The user's config, which need not exist
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

enum Input {
    /// With the device's place in the list.
    Sensed(usize, Item),
    Told(Rehearsed),
    End,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    rehearse(&options).or_else(|error| print(&Rehearsed::Failed(format!("{error:#}"))))
}

fn print(line: &Rehearsed) -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(line)?)?)
}

fn rehearse(options: &Options) -> anyhow::Result<()> {
    let in_force = files::usable_system_config().under(&files::load_if_present(&options.config)?.config);
    let mut client = Client::connect(&options.bus, Duration::ZERO)?;
    let status = client.status()?;
    anyhow::ensure!(!status.devices.is_empty(), "there is no touchscreen or touchpad");
    let config = match options.purpose {
        Purpose::Watch | Purpose::Record => in_force.clone(),
        Purpose::Gesture | Purpose::Shape => Config { devices: in_force.devices.clone(), ..catalogue()? },
    };
    let plugged = daemon::devices::scan(&config).unwrap_or_default();
    let (sender, inputs) = channel();
    let (mut echoes, mut tapes) = (Vec::new(), Vec::new());
    for (index, device) in status.devices.iter().enumerate() {
        let tape = (options.purpose == Purpose::Record).then(feed::Tape::default);
        tapes.push(tape.clone());
        feed::start(&options.bus, device.id, index, tape, sender.clone())?;
        let place = plugged.iter().map(|known| &known.place).find(|place| place.node == device.node);
        let desktop = status.desktop.clone().unwrap_or_default();
        echoes.push(Echo::new(config.clone(), place.cloned().unwrap_or_default(), desktop, options.purpose));
    }
    if options.purpose != Purpose::Watch {
        // On a thread of its own, since printing blocks while the application hangs.
        std::thread::Builder::new().spawn(|| {
            std::thread::sleep(LONGEST_CAPTURE);
            std::process::exit(0)
        })?;
    }
    for subscription in subscriptions(options.purpose, &status.devices, &in_force) {
        client.call(NAME, "Subscribe", &subscription)?;
    }
    follow(client, sender)?;
    print(&Rehearsed::Listening)?;

    loop {
        let due = echoes.iter().filter_map(Echo::deadline).min();
        match inputs.recv_timeout(due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()))) {
            Ok(Input::Sensed(index, item)) => echoes[index].feed(item),
            Ok(Input::Told(line)) => print(&line)?,
            Ok(Input::End) => return Ok(()),
            Err(_) => echoes.iter_mut().for_each(Echo::catch_up),
        }
        for (echo, tape) in echoes.iter_mut().zip(&tapes) {
            for line in echo.take_lines() {
                print(&line)?;
                match (line, tape) {
                    (Rehearsed::Made { .. } | Rehearsed::Drawn { .. }, _) => return Ok(()),
                    (Rehearsed::Verdict { .. }, Some(tape)) => return print(&Rehearsed::Recorded(tape.text())),
                    _ => {}
                }
            }
        }
    }
}

/// A binding for each gesture, so that what is read is what would fire. Those left out would take the places of others.
fn catalogue() -> anyhow::Result<Config> {
    let is_distinct = |gesture: &Trigger| {
        let is_placed = gesture.area.is_some() || gesture.edge.is_some() && gesture.kind != Kind::Edge;
        !is_placed
            && !matches!(gesture.kind, Kind::Flick | Kind::Drag | Kind::Click | Kind::Circle)
            && gesture.direction.is_none_or(GestureDirection::is_plain)
    };
    let mut editor = Editor::default();
    for gesture in (1..=MOST_FINGERS).flat_map(Trigger::catalogue).filter(is_distinct) {
        let mut settings = gesture.gesture_settings();
        settings.push(effect::KEYS.is("a"));
        settings.extend((!gesture.fingers.contains(&1)).then(|| trigger::DEVICE.is("any")));
        editor.add(&Table::new(top::BIND, settings));
    }
    Ok(Config::parse(&editor.finish()?)?)
}

fn subscriptions(purpose: Purpose, devices: &[DeviceStatus], in_force: &Config) -> Vec<Dictionary> {
    let on_top = |more: [(&'static str, _); 3]| {
        Dictionary::from_iter([("layer", "system".into()), ("priority", i32::MAX.into())].into_iter().chain(more))
    };
    if matches!(purpose, Purpose::Watch | Purpose::Record) {
        return vec![on_top([("mode", "observe".into()), ("claims", true.into()), ("rate", 1u32.into())])];
    }
    let take = |device: &DeviceStatus, kinds: &[Kind], fingers: &'static str, count: u32| {
        let kinds: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
        let mut options =
            on_top([("mode", "take".into()), ("kinds", kinds.into()), ("devices", vec![device.id].into())]);
        options.insert(fingers, count.into());
        options
    };
    // One finger on a touchpad goes on pointing, unless that could fire something.
    let has_lone_fingers = |device: &&DeviceStatus| {
        let mut triggers = in_force.bindings.iter().map(|binding| &binding.trigger);
        device.kind != DeviceKind::Touchpad.name()
            || triggers.any(|trigger| trigger.fingers_on(&device.name, DeviceKind::Touchpad).contains(&1))
    };
    let travel = if purpose == Purpose::Shape { Kind::Drag } else { Kind::Swipe };
    let kinds = [travel, Kind::Edge, Kind::Tap, Kind::Hold, Kind::DoubleTap, Kind::TapHold];
    let of_one = devices.iter().filter(has_lone_fingers).map(|device| take(device, &kinds, "max_fingers", 1));
    devices.iter().map(|device| take(device, &[Kind::Touch], "min_fingers", 2)).chain(of_one).collect()
}

/// Passes on who takes hands, and says when the daemon or the application has gone.
fn follow(mut client: Client, sender: Sender<Input>) -> anyhow::Result<()> {
    let on_close = sender.clone();
    let watch_input = move || _ = (io::copy(&mut io::stdin(), &mut io::sink()), on_close.send(Input::End));
    let watch_claims = move || {
        while let Some(Notice::Signal(member, arguments)) = client.next(None) {
            let ("Claimed", Some(details)) = (&*member, arguments.last()) else { continue };
            let line = match (details["binding"].as_str(), details["owner"].as_str()) {
                (Some(binding), _) => Rehearsed::Fired(binding.to_owned()),
                (_, Some(owner)) if owner.starts_with(':') => Rehearsed::TakenBy(owner.to_owned()),
                _ => continue,
            };
            _ = sender.send(Input::Told(line));
        }
        _ = sender.send(Input::End);
    };
    std::thread::Builder::new()
        .spawn(watch_input)
        .and(std::thread::Builder::new().spawn(watch_claims))
        .context("cannot start a thread")?;
    Ok(())
}
