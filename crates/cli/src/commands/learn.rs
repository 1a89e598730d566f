//! `gestured learn`.

use super::record::capture;
use crate::commands::replay::Player;
use anyhow::Context;
use config::Plain;
use config::{Config, Example, files};
use engine::{Device, Engine, Sink, View, onlooker};
use ipc::{Bus, Client, Dictionary, NAME, Notice};
use libgesture::{Delivery, Kind, Point, StrokeError, Strokes};
use recording::Recording;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

/// From one recording.
const MOST_EXAMPLES: usize = 32;
const LONGEST_PATH: usize = 100_000;

#[derive(clap::Args)]
pub struct Options {
    /// The shape's name. Learning a known name again adds an example
    name: String,
    /// Take the strokes in this recording (up to 32), instead of one drawn now
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// The config to add it to [default: yours, or for root the system's]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let name = options.name.trim().to_lowercase();
    let usual =
        || if nix::unistd::Uid::effective().is_root() { Ok(files::SYSTEM_PATH.into()) } else { files::user_path() };
    let path = options.config.map_or_else(usual, Ok)?;
    let config = files::load_if_present(&path)?.config;
    let known = config::learn_all(&config.strokes);

    let mut sketch = Sketch { first_only: options.from.is_none(), ..Sketch::default() };
    match &options.from {
        Some(file) => {
            sketch.replay(Recording::open(file, None)?, config).with_context(|| file.display().to_string())?;
        }
        None => sketch.live(&options.bus, config)?,
    }
    if sketch.shapes.is_empty() {
        anyhow::bail!(
            "there is no stroke to learn: {}",
            sketch.skipped.last().map_or("nothing touched the surface".to_owned(), |(_, refusal)| refusal.to_string())
        );
    }
    for (number, refusal) in &sketch.skipped {
        tracing::warn!("touch {number} of the recording is skipped: {refusal}");
    }
    if sketch.shapes.len() >= MOST_EXAMPLES {
        tracing::warn!("only the first {MOST_EXAMPLES} strokes of a recording are taken");
    }
    files::edit(&path, |editor| {
        for points in &sketch.shapes {
            editor.add_apart(&Example { name: name.clone(), points: points.clone() }.to_table());
        }
        Ok(())
    })
    .with_context(|| format!("cannot add the stroke to {}", path.display()))?;

    if let Some(other) = sketch.shapes.iter().find_map(|points| known.name(known.confusable(&name, points)?)) {
        tracing::warn!(
            "\"{}\" is too like \"{}\", and they will be mistaken for each other",
            Plain(&name),
            Plain(other)
        );
    }
    let summary = format!(
        "added {} example(s) of \"{name}\" to {}; bind it with gesture = \"stroke\" and stroke = \"{name}\"",
        sketch.shapes.len(),
        path.display()
    );
    Ok(writeln!(std::io::stdout(), "{}", Plain(&summary))?)
}

/// Collects the paths of touches.
#[derive(Default)]
struct Sketch {
    first_only: bool,
    /// By gesture.
    open: Vec<(u64, Vec<Point>)>,
    shapes: Vec<Vec<Point>>,
    /// By the touch's number, from 1.
    skipped: Vec<(usize, StrokeError)>,
}

impl Sketch {
    fn step(&mut self, gesture: u64, phase: &str, at: Point) {
        let mut path =
            self.open.extract_if(.., |(id, _)| *id == gesture).next().map_or_else(Vec::new, |(_, path)| path);
        path.extend((path.len() < LONGEST_PATH).then_some(at));
        match phase {
            "finish" => self.finish(&path),
            "cancel" => {}
            _ => self.open.push((gesture, path)),
        }
    }

    fn finish(&mut self, path: &[Point]) {
        // What is stored must be a shape too, or the config would not load.
        let storable = |shape: Vec<Point>| Strokes::simplify(&shape).map(|_| shape);
        match Strokes::simplify(path).and_then(storable) {
            Ok(shape) => self.shapes.push(shape),
            Err(refusal) if self.first_only => tracing::info!("{refusal}; try again"),
            Err(refusal) => self.skipped.push((self.shapes.len() + self.skipped.len() + 1, refusal)),
        }
    }

    fn replay(&mut self, recording: Recording, config: Config) -> anyhow::Result<()> {
        let mut engine = Engine::new(config);
        let mut layer = onlooker(false);
        layer.tentative = true;
        engine.change(self, |changes, _| changes.add_layer(layer));
        Player::default().play(recording, &mut engine, self)
    }

    fn live(&mut self, bus: &Bus, config: Config) -> anyhow::Result<()> {
        let Ok(mut client) = Client::connect(bus, Duration::ZERO) else {
            let (reader, mut writer) = std::io::pipe()?;
            let device = std::thread::Builder::new()
                .spawn(move || capture(None, &Bus::None, |text| Ok(writer.write_all(text.as_bytes())?)))?;
            return match Recording::new(reader, None) {
                Ok(recording) => self.replay(recording, config),
                Err(error) => device.join().unwrap_or(Ok(())).and(Err(error.into())),
            };
        };
        // Taking the touches keeps the drawing from the desktop and from the bindings.
        client.call(
            NAME,
            "Subscribe",
            &Dictionary::from([
                ("kinds", vec!["touch"].into()),
                ("mode", "take".into()),
                ("priority", i32::MAX.into()),
            ]),
        )?;
        tracing::info!("draw the shape now, in one stroke");
        while self.shapes.is_empty() {
            let Some(Notice::Signal(member, arguments)) = client.next(None) else {
                anyhow::bail!("the daemon has gone")
            };
            if let [_, _, id, details] = &arguments[..]
                && let Ok([x, y]) = serde_json::from_value::<[f32; 2]>(details["centroid"].clone())
            {
                self.step(id.as_u64().unwrap_or(0), &member.to_lowercase(), Point::new(x, y));
            }
        }
        Ok(())
    }
}

impl Sink for Sketch {
    fn is_closed(&self) -> bool {
        self.shapes.len() >= if self.first_only { 1 } else { MOST_EXAMPLES }
    }

    /// A live device sends nothing after the lift, so the touch's finish would wait for the next touch.
    fn frame(&mut self, _: Duration, device: &Device) {
        if self.first_only && !device.is_touched() {
            for (_, path) in std::mem::take(&mut self.open) {
                self.finish(&path);
            }
        }
    }

    fn delivery(&mut self, _: Duration, delivery: &Delivery, _: &View<'_>) {
        if let Delivery::Gesture { event, .. } = delivery
            && event.kind == Kind::Touch
        {
            self.step(event.id.0, event.phase.name(), event.centroid);
        }
    }
}
