//! The settings application.
//!
//! `app` holds the config's document and the window, and tells the `pages` when anything changes.
//! A `form` shows the keys of an `edited_table`. `machine` asks the daemon and `doctor` how things stand, and `live`
//! tells what the fingers do.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod app;
mod edited_table;
mod fit;
mod form;
mod ghosts;
mod glyph;
mod installed;
mod language;
mod live;
mod live_view;
mod machine;
mod navigation;
mod pages;
mod rows;
mod warnings;
mod words;

use adw::prelude::*;
use clap::Parser;
use gtk::{gio, glib};
use ipc::Bus;
use std::path::PathBuf;

const ID: &str = "org.gestured.Settings";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Choose gestures, and say what becomes of touches
#[derive(Parser)]
#[command(name = "gestured-settings", version)]
struct Arguments {
    /// The config to edit [default: yours]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The system's config, which is only shown
    #[arg(long, value_name = "FILE", default_value = config::files::SYSTEM_PATH)]
    system_config: PathBuf,
    /// The daemon's bus: system, session, none or an address
    #[arg(long, default_value = "system")]
    bus: Bus,
    /// Show only this page
    #[arg(long)]
    page: Option<pages::Single>,
}

pub struct Options {
    config: PathBuf,
    system_config: PathBuf,
    bus: Bus,
    page: Option<pages::Open>,
}

fn main() -> glib::ExitCode {
    language::start();
    let Arguments { config, system_config, bus, page } = Arguments::parse();
    let options = match config.map_or_else(config::files::user_path, Ok) {
        Ok(config) => Options { config, system_config, bus, page: page.map(pages::Single::opener) },
        Err(cause) => {
            eprintln!("gestured-settings: {cause}");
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
