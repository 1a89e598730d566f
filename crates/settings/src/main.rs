//! The settings application.
//!
//! `app` holds the config's document and the window, and tells the `pages` when anything changes. What needs the
//! engine or the devices is asked of the `gestured` command: see `machine` and `rehearsal`.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod app;
mod glyph;
mod installed;
mod live_view;
mod machine;
mod navigation;
mod pages;
mod rehearsal;
mod rows;
mod words;

use adw::prelude::*;
use gtk::{gio, glib};
use ipc::Bus;
use std::path::PathBuf;

const ID: &str = "org.gestured.Settings";
const USAGE: &str = "usage: gestured-settings [--config FILE] [--bus system|session|none|ADDRESS]";

fn options() -> Result<(PathBuf, Bus), String> {
    let (mut path, mut bus) = (None, Bus::System);
    let mut arguments = std::env::args_os().skip(1);
    while let Some(flag) = arguments.next() {
        match (flag.to_str(), arguments.next()) {
            (Some("--config"), Some(file)) => path = Some(file.into()),
            (Some("--bus"), Some(word)) => bus = word.to_string_lossy().parse()?,
            _ => return Err(USAGE.to_owned()),
        }
    }
    Ok((path.map_or_else(config::files::user_path, Ok).map_err(|error| error.to_string())?, bus))
}

fn main() -> glib::ExitCode {
    let (path, bus) = match options() {
        Ok(options) => options,
        Err(cause) => {
            eprintln!("gestured-settings: {}", user_text::Plain(&cause));
            return glib::ExitCode::FAILURE;
        }
    };
    glib::set_application_name("Gestures");
    // Only the usual config's window is brought forward by a second start.
    let is_usual = config::files::user_path().is_ok_and(|usual| usual == path);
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
        None => pages::open(&app::App::new(application, &path, bus.clone())),
    });
    application.run_with_args(&["gestured-settings"])
}
