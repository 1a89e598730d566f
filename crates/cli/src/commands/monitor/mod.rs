//! `gestured monitor`.

mod drawing;

use crate::gesture_line::GestureLine;
use engine::Sink;
use ipc::{Bus, Client, Dictionary, NAME, Notice};

use crate::commands::replay::{Printer, Show};

use serde::Serialize;
use serde_json::{Value, json};

use std::fmt;
use std::time::{Duration, Instant};

/// For a daemon that is started in the same breath.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct Options {
    /// The daemon's bus: system, session or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
    /// Only the gestures that this application would get, with their places in its window
    #[arg(long, value_name = "NAME")]
    app: Option<String>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Draw the fingers, the gesture, its owner and the binding that fired
    #[arg(long, conflicts_with = "json")]
    draw: bool,
}

#[derive(Serialize)]
struct ClaimLine(String);

impl fmt::Display for ClaimLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "taken by {}", config::Plain(&self.0))
    }
}

#[derive(Serialize)]
struct RuledLine(String);

impl fmt::Display for RuledLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        config::Plain(&self.0).fmt(f)
    }
}

/// A gesture signal as the line that `replay` would print. `origin` is the daemon's time at our time 0.
fn gesture(member: &str, arguments: &[Value], origin: &mut Option<u64>) -> Option<GestureLine> {
    let [_, _, id, Value::Object(details)] = arguments else { return None };
    let time = details.get("time")?.as_u64()?;
    let mut fields = details.clone();
    let sensed = time.saturating_sub(*origin.get_or_insert(time)) as f64 / 1e6;
    fields.extend([
        ("id".to_owned(), id.clone()),
        ("phase".to_owned(), json!(member.to_lowercase())),
        ("sensed".to_owned(), json!(sensed)),
    ]);
    serde_json::from_value(fields.into()).ok()
}

pub fn main(options: Options) -> anyhow::Result<()> {
    let client = Client::connect(&options.bus, PATIENCE)?;
    let app = options.app.as_deref();
    if options.draw { drawing::draw(client, app) } else { print(client, app, options.json) }
}

fn subscribe(client: &mut Client, app: Option<&str>, drawing: bool) -> anyhow::Result<()> {
    let options = [
        ("mode", "observe".into()),
        ("priority", i32::MAX.into()),
        ("layer", "system".into()),
        ("claims", app.is_none().into()),
        ("contacts", drawing.into()),
        ("tentative", drawing.into()),
    ];
    let mut options = Dictionary::from(options);
    options.extend(app.map(|app| ("app", app.to_owned().into())));
    // The agent may come a moment after the daemon.
    let deadline = Instant::now() + if app.is_some() { PATIENCE } else { Duration::ZERO };
    while let Err(error) = client.call(NAME, "Subscribe", &options) {
        anyhow::ensure!(Instant::now() < deadline, error);
        std::thread::sleep(Duration::from_millis(200));
    }
    tracing::info!("watching");
    Ok(())
}

fn print(mut client: Client, app: Option<&str>, json: bool) -> anyhow::Result<()> {
    subscribe(&mut client, app, false)?;
    let mut printer = Printer::new(Show::Gestures, json);
    let mut first = None;
    let mut origin = None;
    while !printer.is_closed()
        && let Some(notice) = client.next(None)
    {
        match notice {
            Notice::Signal(member, arguments) => {
                let now = first.get_or_insert_with(Instant::now).elapsed();
                match (gesture(&member, &arguments, &mut origin), &arguments[..]) {
                    (Some(line), _) => printer.print(now, line),
                    (None, [id, Value::String(rule)]) if member == "Ruled" && !json => {
                        printer.print(now, RuledLine(format!("contact {id} becomes {rule}")));
                    }
                    (None, [.., details]) if member == "Claimed" && !json => {
                        let binding = details["binding"].as_str().map(|binding| format!("binding \"{binding}\""));
                        printer.print(
                            now,
                            ClaimLine(
                                binding.unwrap_or_else(|| details["owner"].as_str().unwrap_or_default().to_owned()),
                            ),
                        );
                    }
                    _ => {}
                }
            }
            Notice::DaemonLeft => tracing::warn!("the daemon has gone; waiting for it"),
            Notice::DaemonCame => subscribe(&mut client, app, false)?,
        }
    }
    Ok(printer.finish()?)
}
