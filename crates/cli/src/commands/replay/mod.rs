//! `gestured replay`: drives the engine from a recording, and prints, draws, explains or serves what comes out.

mod drawing;
mod explanation;
mod lines;
mod player;
mod printer;
mod realtime;
mod touches;

pub use player::Player;
pub use printer::{Printer, Show};

use crate::picture::{Sheet, Terminal};
use anyhow::Context;
use config::Orientation;
use config::WindowState;
use config::keys::Layout;
use config::{Config, DeviceRule, Modifiers, files};
use drawing::{Drawing, Medium};
use engine::explain::Explainer;
use engine::{Engine, Session, SubscriberNeeds};
use ipc::Bus;
use protocol::PixelRect;
use protocol::desktop::{DesktopState, Output};
use protocol::survey::{SeenWindow, Survey, matching_patterns};
use recording::Recording;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("form").args(["show", "explain", "draw", "svg", "serve"]))]
pub struct Options {
    /// An evemu, libinput record, evtest, getevent or hid-recorder file, or - for standard input
    #[arg(required_unless_present = "svg")]
    file: Option<PathBuf>,
    /// The file that describes the device, if the recording does not
    #[arg(long, value_name = "DESCRIPTION")]
    device: Option<PathBuf>,
    /// The config file [default: the system's and yours, unless only contacts or gestures are shown]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Act as if this application had the focus
    #[arg(long, value_name = "NAME")]
    app: Option<String>,
    /// Act as if that application's window were here, on a screen of 4 pixels a millimetre [default: everywhere]
    #[arg(long, value_name = "LEFT,TOP,WIDTH,HEIGHT", value_parser = window_at, requires = "app", allow_hyphen_values = true)]
    window: Option<PixelRect>,
    /// Act as if the window had this title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// Act as if the window were normal, maximised or fullscreen, or as if there were none
    #[arg(long)]
    state: Option<WindowState>,
    /// Act as if these keys were held, such as ctrl or ctrl+shift
    #[arg(long, value_name = "KEYS")]
    modifiers: Option<Modifiers>,
    /// Act as if the picture were turned clockwise by 90, 180 or 270 degrees
    #[arg(long, value_name = "DEGREES", value_parser = Orientation::clockwise)]
    rotation: Option<Orientation>,
    /// Act as if the desktop knew its screen to be this large, which counts for a touchscreen that states no size
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = screen_of_size)]
    screen_mm: Option<Output>,
    /// Act as if this XKB keyboard layout were active, such as de or us+dvorak
    #[arg(long, value_name = "NAME", value_parser = agent::layout_named)]
    layout: Option<Layout>,
    /// Act as if the screen were off
    #[arg(long, conflicts_with = "serve")]
    dark: bool,
    /// What to print [default: gestures]
    #[arg(long, value_enum, ignore_case = true)]
    show: Option<Show>,
    /// Print one JSON object a line
    #[arg(long, conflicts_with_all = ["draw", "svg", "serve"])]
    json: bool,
    /// Say what each touch was read as, and why the nearest bindings did not fire
    #[arg(long)]
    explain: bool,
    /// Play the recording as a picture in the terminal
    #[arg(long)]
    draw: bool,
    /// Draw the paths and gestures into this file, or on standard output
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    svg: Option<PathBuf>,
    /// Wait for a D-Bus subscriber, then play the recording to subscribers in real time
    #[arg(long)]
    serve: bool,
    /// The bus to serve on: system, session or an address
    #[arg(long, default_value = "session", requires = "serve")]
    bus: Bus,
}

pub fn main(mut options: Options) -> anyhow::Result<()> {
    // In `replay --svg FILE` the only file named is the recording.
    let file = options.file.take().or_else(|| options.svg.replace("-".into())).unwrap_or_default();
    let pictures = options.draw || options.svg.is_some();
    let show = options.show.or((!options.explain && !pictures).then_some(Show::Gestures));
    let mut config = match (&options.config, show) {
        (Some(path), _) => files::load(path)?,
        (None, Some(Show::Contacts | Show::Gestures)) => Config::default(),
        (None, _) => files::load_for_user()?,
    };
    config.devices.extend(options.rotation.map(DeviceRule::turning_touchscreens));
    let recording = Recording::open(&file, options.device.as_deref().map(Recording::description_in).transpose()?)?;
    let survey = standing_survey(&options, &config);
    let mut engine = Engine::new(config);
    let desktop = DesktopState {
        app: options.app.clone(),
        knows_focus: options.app.is_some(),
        knows_windows: options.app.is_some(),
        window: options.app.as_ref().map(|_| options.window.unwrap_or(PixelRect::new(0, 0, i32::MAX, i32::MAX))),
        layout: options.layout.take().unwrap_or_default(),
        outputs: options.screen_mm.into_iter().collect(),
        abilities: if show == Some(Show::Following) { config::Ability::ALL.into() } else { Vec::new() },
        standing_survey: Some(survey.clone()),
        ..DesktopState::default()
    };
    engine
        .change(&mut (), |changes, ()| changes.set_session(Session { desktop: desktop.into(), ..Session::default() }));
    let player = Player::dark(options.dark);
    let in_file = |played: anyhow::Result<()>| played.with_context(|| file.display().to_string());
    if options.serve {
        return in_file(realtime::serve(recording, engine, options.bus));
    }
    engine.change(&mut (), |changes, ()| {
        let controls = changes.controls().map(str::to_owned).collect();
        changes.set_subscriber_needs(SubscriberNeeds { controls, loops: false });
        if matches!(show, None | Some(Show::Gestures)) {
            changes.add_layer(engine::onlooker(options.explain));
        }
    });
    if pictures {
        let mut drawing =
            Drawing::new(if options.draw { Medium::Terminal(Terminal::new()) } else { Medium::Svg(Sheet::default()) });
        in_file(player.play(recording, &mut engine, &mut drawing))?;
        return match (drawing.finish()?, &options.svg) {
            (Medium::Svg(sheet), Some(path)) => save(&sheet, path),
            _ => Ok(()),
        };
    }
    let printer = Printer::new(show.unwrap_or(Show::Gestures), options.json);
    let mut printer = if file.is_file() { printer.buffered() } else { printer };
    let played = if options.explain {
        let mut explainer = Explainer::new(printer, engine.bindings(), options.app).in_view_of(survey);
        let played = player.play(recording, &mut engine, &mut explainer);
        printer = explainer.listener;
        played
    } else {
        player.play(recording, &mut engine, &mut printer)
    };
    printer.finish()?;
    in_file(played)
}

/// The options describe one window, which has the focus and is under the fingers.
fn standing_survey(options: &Options, config: &Config) -> Survey {
    let patterns = config.bindings.iter().flat_map(|binding| &binding.trigger.conditions.titles);
    let patterns: Vec<_> = patterns.map(|pattern| pattern.text().to_owned()).collect();
    let titles = options.title.as_ref().map(|title| matching_patterns(title, &patterns)).unwrap_or_default();
    let window = SeenWindow { id: String::new(), app: options.app.clone(), state: options.state, titles };
    let modifiers = Some(options.modifiers.unwrap_or_default());
    Survey { number: 0, modifiers, focused: Some(window.clone()), under_fingers: Some(window) }
}

fn window_at(text: &str) -> Result<PixelRect, &'static str> {
    let numbers = text.split([',', 'x']).map(|number| number.trim().parse().ok()).collect::<Option<Vec<i32>>>();
    let place = numbers
        .and_then(|numbers| numbers.try_into().ok())
        .map(|numbers: [i32; 4]| PixelRect::from(numbers))
        .filter(|place| !place.is_empty());
    place.ok_or("must be four whole numbers of pixels, such as 100,50,800,600")
}

fn screen_of_size(text: &str) -> Result<Output, &'static str> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    Ok(Output { size_mm: sides.ok_or("must be whole millimetres, such as 154x86")?, ..Output::default() })
}

fn save(sheet: &Sheet, path: &Path) -> anyhow::Result<()> {
    if path == Path::new("-") {
        return Ok(std::io::stdout().write_all(sheet.to_string().as_bytes())?);
    }
    // With `--svg *.evemu`, the shell makes a recording the picture's name.
    anyhow::ensure!(
        may_replace(path),
        "the picture would overwrite {}, which is no picture; name one recording, and a new file after --svg",
        path.display()
    );
    std::fs::write(path, sheet.to_string()).with_context(|| format!("cannot write {}", path.display()))
}

/// Whether nothing but an earlier picture would be lost.
fn may_replace(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: std::fs::File| file.take(5).read_to_end(&mut start);
    !path.is_file()
        || std::fs::File::open(path).and_then(read).is_ok() && [&b""[..], b"<svg ", b"<?xml"].contains(&&start[..])
}
