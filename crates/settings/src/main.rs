//! The settings application.
//!
//! `app` holds the config's document and the window, and tells the `pages` when anything changes.
//! A `form` shows the keys of a `source`, which is one table of the config. What needs the
//! engine or the devices is asked of the `gestured` command: see `machine` and `rehearsal`.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod app;
mod doubts;
mod fit;
mod form;
mod ghosts;
mod glyph;
mod installed;
mod language;
mod live_view;
mod machine;
mod navigation;
mod pages;
mod rehearsal;
mod rows;
mod source;
mod words;

use adw::prelude::*;
use gtk::{gio, glib};
use ipc::Bus;
use std::io::Write;
use std::path::PathBuf;

const ID: &str = "org.gestured.Settings";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const USAGE: &str = "usage: gestured-settings [--config FILE] [--system-config FILE] [--bus system|session|none|ADDRESS] [--page sheet|calibrate] [--version]";

#[derive(Clone)]
pub struct Options {
    config: PathBuf,
    system_config: PathBuf,
    bus: Bus,
    /// The only page to show.
    page: Option<pages::Open>,
}

/// `None` when a question has been answered, and there is nothing more to do.
fn options() -> Result<Option<Options>, String> {
    let (mut path, mut system_config, mut bus) = (None, config::files::SYSTEM_PATH.into(), Bus::System);
    let mut page = None;
    let mut arguments = std::env::args_os().skip(1);
    while let Some(flag) = arguments.next() {
        let answer = match (flag.to_str(), arguments.next()) {
            (Some("--version" | "-V"), _) => format!("gestured-settings {VERSION}"),
            (Some("--help" | "-h"), _) => USAGE.to_owned(),
            (Some(flag), Some(value)) => {
                match flag {
                    "--config" => path = Some(value.into()),
                    "--system-config" => system_config = value.into(),
                    "--bus" => bus = value.to_string_lossy().parse()?,
                    "--page" => page = Some(value.to_str().and_then(pages::named).ok_or(USAGE)?),
                    _ => return Err(USAGE.to_owned()),
                }
                continue;
            }
            _ => return Err(USAGE.to_owned()),
        };
        _ = writeln!(std::io::stdout(), "{answer}");
        return Ok(None);
    }
    let config = path.map_or_else(config::files::user_path, Ok).map_err(|error| error.to_string())?;
    Ok(Some(Options { config, system_config, bus, page }))
}

fn main() -> glib::ExitCode {
    language::start();
    let options = match options() {
        Ok(Some(options)) => options,
        Ok(None) => return glib::ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("gestured-settings: {}", config::Plain(&cause));
            return glib::ExitCode::FAILURE;
        }
    };
    glib::set_application_name(language::tr("Gestures"));
    // Only the usual config's window is brought forward by a second start.
    let is_usual = options.page.is_none() && config::files::user_path().is_ok_and(|usual| usual == options.config);
    let flags = if is_usual { gio::ApplicationFlags::empty() } else { gio::ApplicationFlags::NON_UNIQUE };
    let application = adw::Application::builder().application_id(ID).flags(flags).build();
    application.connect_startup(|_| {
        let style = gtk::CssProvider::new();
        style.load_from_data(include_str!("style.css"));
        if let Some(display) = gtk::gdk::Display::default() {
            gtk::style_context_add_provider_for_display(&display, &style, gtk::STYLE_PROVIDER_PRIORITY_APPLICATION);
        }
    });
    application.connect_activate(move |application| match application.active_window() {
        Some(window) => window.present(),
        None => pages::open(&app::App::new(application, &options), options.page),
    });
    application.run_with_args(&["gestured-settings"])
}
