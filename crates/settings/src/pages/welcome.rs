//! The first run: one tap, and gestures work.

use super::{import, problems, review};
use crate::app::App;
use crate::language::{tr, tr_with};
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::editor::Editor;
use config::schema::{binding, top};
use config::{Binding, Config};
use first_run::{MouseOffer, ReadySet};
use gtk::glib;
use std::cell::RefCell;
use std::rc::Rc;

/// So many bindings have a row each.
const MOST_SHOWN: usize = 200;

/// Lists a config's bindings. Returns it without those whose gestures the user has bound already.
pub fn show_additions(app: &App, column: &gtk::Box, config: &str) -> String {
    let own = app.config().map(|config| config.written.clone()).unwrap_or_default();
    let is_taken = |binding: &Binding| own.iter().any(|other| review::are_rivals(binding, other));
    let (bindings, mut editor) = (Config::parse(config).unwrap_or_default().written, Editor::new(config));
    for (heading, are_taken) in
        [(tr("New gestures"), false), (tr("Left out, because you have these gestures already"), true)]
    {
        let members: Vec<_> =
            bindings.iter().filter(|binding| is_taken(binding) == are_taken).take(MOST_SHOWN).collect();
        let Some(list) = (!members.is_empty()).then(|| rows::group(column, heading)) else { continue };
        for binding in members {
            let applications = words::applications(binding.trigger.apps.iter().map(|pattern| pattern.text()));
            let devices = binding.trigger.device.as_ref().map(|device| words::devices(Some(device)));
            let gesture: Vec<_> =
                [words::whole_gesture(&binding.trigger)].into_iter().chain(devices).chain(applications).collect();
            let row = rows::row(&words::purpose(binding), &gesture.join(" · "));
            row.add_prefix(&glyph::of(&binding.trigger, &[], 40));
            row.set_focusable(false);
            list.append(&row);
        }
    }
    (0..bindings.len())
        .rev()
        .filter(|&index| is_taken(&bindings[index]))
        .for_each(|index| _ = editor.remove(top::BIND, index));
    editor.text().to_owned()
}

pub fn add(app: &Rc<App>, config: &str) {
    let is_saved = app.edit(tr("All set up"), |editor| {
        editor.add_config(config);
        Ok(())
    });
    if is_saved {
        app.navigation.back_to(0);
    }
    if is_saved && app.machine().lacks_agent() {
        app.start_agent();
    }
    if is_saved && let Err(error) = app.session.desktop.enable_own_gestures(config) {
        gtk::glib::g_warning!("gestured", "cannot switch the desktop's own gestures on: {error}");
    }
}

/// The names of a ready set are in the translations too.
fn with_translated_names(config: &str) -> String {
    let mut editor = Editor::new(config);
    for (index, known) in Config::parse(config).unwrap_or_default().written.iter().enumerate() {
        let name = gettextrs::gettext(&known.name);
        if name != known.name {
            _ = editor.change(top::BIND, index, &[binding::NAME.is(&*name).into()]);
        }
    }
    editor.text().to_owned()
}

fn ready_set(app: &App) -> ReadySet {
    let machine = app.machine();
    let told =
        machine.running().map(|daemon| daemon.devices.iter().filter_map(|device| device.for_first_run()).collect());
    let offer = machine.desktop().map(|desktop| (&desktop.actions[..], &desktop.abilities[..]));
    ReadySet::for_machine(app.session.desktop, &told.unwrap_or_else(first_run::plugged_devices), offer)
}

pub fn open(app: &Rc<App>) {
    let (found, additions) = (rows::centred("", &["dim-label"]), rows::column(18, &[]));
    let title = rows::column(
        6,
        &[rows::centred(tr("Gestures for your desktop"), &["title-2"]).upcast_ref(), found.upcast_ref()],
    );
    let column = rows::column(18, &[title.upcast_ref(), problems::banner(app).upcast_ref()]);
    let offers = rows::group(&column, "");
    import::list_found(app, &offers);
    let has_imports = offers.first_child().is_some();
    let cost = tr_with(
        "To select text and move things. {desktop} then gets only the swipes of three fingers that start quickly.",
        &[("desktop", &app.desktop_title())],
    );
    let (drag_row, drags) = rows::switch_row(tr("Drag with three fingers"), &cost, false);
    offers.append(&drag_row);
    let for_mouse = app.config().and_then(|config| MouseOffer::beside(&config));
    let titles = for_mouse.as_ref().map(|offer| offer.titles.as_str()).unwrap_or_default();
    let (mouse_row, uses_mouse) = rows::switch_row(tr("Use the mouse where touch does nothing"), titles, false);
    offers.append(&mouse_row);
    column.append(&additions);
    for switch in [&drags, &uses_mouse] {
        let app = app.clone();
        switch.connect_active_notify(move |_| app.tell_listeners());
    }

    let offered = Rc::new(RefCell::new(String::new()));
    let start = rows::main_pill(
        tr("Start using gestures"),
        glib::clone!(
            #[strong]
            app,
            #[strong]
            offered,
            move || {
                let config = offered.borrow().clone();
                add(&app, &config);
            }
        ),
    );
    let has_bindings = |app: &App| app.config().is_some_and(|config| !config.written.is_empty());
    let is_first_run = !has_bindings(app);
    let [title, leaving] =
        if is_first_run { [tr("Welcome"), tr("Skip")] } else { [tr("Ready-made gestures"), tr("Back")] };
    let header = adw::HeaderBar::builder().title_widget(&adw::WindowTitle::new(title, "")).build();
    let skip = gtk::Button::with_label(leaving);
    rows::name(&skip, leaving);
    skip.connect_clicked(glib::clone!(
        #[strong]
        app,
        move |_| app.navigation.back()
    ));
    header.pack_start(&skip);
    app.navigation.push_bare(&rows::column(0, &[header.upcast_ref(), rows::with_foot(&column, &start).upcast_ref()]));
    start.grab_focus();
    let depth = app.navigation.depth();
    app.on_change(
        &column,
        glib::clone!(
            #[strong]
            app,
            move || {
                if is_first_run && has_bindings(&app) {
                    return app.navigation.back_to(depth - 1);
                }
                let names: Vec<_> = app.machine().devices().iter().map(|device| device.name.clone()).collect();
                rows::set_text(
                    &found,
                    &app.session.title.iter().chain(&names).cloned().collect::<Vec<_>>().join(" · "),
                );
                let (ready, mut whole) = (ready_set(&app), Editor::default());
                drag_row.set_visible(ready.drag.is_some());
                let for_mouse = for_mouse.as_ref().filter(|_| app.machine().touchscreens().next().is_some());
                mouse_row.set_visible(for_mouse.is_some());
                offers.set_visible(has_imports || ready.drag.is_some() || for_mouse.is_some());
                ready
                    .drag
                    .filter(|_| drags.is_active())
                    .into_iter()
                    .chain([&*ready.config])
                    .chain(for_mouse.filter(|_| uses_mouse.is_active()).map(|offer| &*offer.config))
                    .for_each(|part| whole.add_config(part));
                rows::clear(&additions);
                offered.replace(show_additions(&app, &additions, &with_translated_names(whole.text())));
                // The set depends on the devices, which are known after the first look.
                start.set_sensitive(app.machine().daemon.is_some());
                let new = Config::parse(&offered.borrow()).unwrap_or_default();
                let has_all = !is_first_run && new.written.is_empty() && new.touches.is_empty();
                start.set_visible(!has_all);
                if has_all {
                    rows::clear(&additions);
                    additions.append(&rows::centred(tr("You have all the ready-made gestures already."), &["title-4"]));
                }
            }
        ),
    );
}
