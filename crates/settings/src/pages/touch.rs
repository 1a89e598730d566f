//! Touch itself, by what people want of it.

use super::{applications, area, calibration, confirmation, ghost_watch, touch_rule};
use crate::app::App;
use crate::edited_table::TablePosition;
use crate::form::list_of;
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::Table;
use config::schema::{top, touch, trigger};
use config::{Becomes, TouchRule};
use gtk::{gio, glib};
use ipc::{Client, NAME};
use libgesture::Class;
use std::rc::Rc;
use std::time::Duration;

const AS_TOUCHPAD: (&str, &str) = ("touchpad", include_str!("../../../../data/configs/handheld.toml"));
const CLEANING: (&str, &str) = ("cleaning", include_str!("../../../../data/configs/cleaning.toml"));
/// The daemon knows a mode only once it has read the config.
const TRIES_TO_ENTER: u32 = 15;
const BETWEEN_TRIES: Duration = Duration::from_millis(200);

pub fn page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let (column, rules) = (rows::column(18, &[]), rows::column(0, &[]));
    let list = rows::group(&column, "");
    let wishes: [(_, _, _, super::Open); 6] = [
        ("action-unavailable-symbolic", tr("Ignore a part of the screen"), "", ignore_a_part),
        (
            "system-search-symbolic",
            tr("Find ghost touches"),
            tr("For a cracked screen that touches itself"),
            ghost_watch::open,
        ),
        ("find-location-symbolic", tr("Calibrate"), tr("For touches that land beside your finger"), calibration::open),
        (
            "input-mouse-symbolic",
            tr("Use an application with the mouse"),
            tr("For those that take no touches"),
            use_the_mouse,
        ),
        (
            "input-touchpad-symbolic",
            tr("Use the screen as a touchpad"),
            tr("Hold four fingers still to switch, and to switch back"),
            |app| enter(app, AS_TOUCHPAD),
        ),
        (
            "changes-prevent-symbolic",
            tr("Lock the screen for cleaning"),
            tr("It takes no touches for half a minute"),
            |app| enter(app, CLEANING),
        ),
    ];
    list.append(&palm_switch(app, &column));
    for (icon, title, remark, open) in wishes {
        let app = app.clone();
        let row = rows::link(title, remark, move || open(&app));
        row.add_prefix(&rows::icon(icon));
        list.append(&row);
    }
    column.append(&rules);
    app.keep_filled(&rules, list_rules);
    rows::scrolling(&column)
}

fn list_rules(app: &Rc<App>, column: &gtk::Box) {
    let rules = app.config().map(|config| config.touches.clone()).unwrap_or_default();
    let list = rows::group(column, tr("Your touch rules"));
    for (index, rule) in rules.iter().enumerate() {
        let app = app.clone();
        list.append(&rows::link(words::becomes(rule.becomes), &words::touches_of(rule), move || {
            let place = TablePosition::new(&app, top::TOUCH, index);
            touch_rule::open(&app, place.settings(), Some(place));
        }));
    }
    column.set_visible(!rules.is_empty());
}

fn ignore_a_part(app: &Rc<App>) {
    let corner = trigger::AREA.is(list_of(&config::CORNERS[2]));
    area::open(app, &touch_rule::open(app, vec![corner, touch::BECOMES.is(Becomes::Nothing.name())], None));
}

fn use_the_mouse(app: &Rc<App>) {
    let shared = app.clone();
    applications::open_to_pick(
        app,
        Rc::new(move |names: Vec<String>| {
            shared.navigation.back();
            let table =
                Table::new(top::TOUCH, vec![trigger::APP.is(&names[..]), touch::BECOMES.is(Becomes::Mouse.name())]);
            shared.edit(tr("Touches work as the mouse there now"), |editor| {
                editor.add_apart(&table);
                Ok(())
            });
        }),
    );
}

fn palm_switch(app: &Rc<App>, page: &gtk::Box) -> adw::ActionRow {
    let (row, switch) =
        rows::switch_row(tr("Ignore palms"), tr("On screens that can tell a palm from a finger"), false);
    row.add_prefix(&rows::icon("touchpad-disabled-symbolic"));
    let is_it =
        |rule: &TouchRule| rule.becomes == Becomes::Nothing && rule.classes == [Class::Palm] && rule.apps.is_empty();
    let place = move |app: &App| app.config()?.touches.iter().position(|rule| is_it(rule));
    let shared = app.clone();
    switch.connect_active_notify(move |switch| {
        let table = Table::new(
            top::TOUCH,
            vec![touch::CLASS.is(Class::Palm.name()), touch::BECOMES.is(Becomes::Nothing.name())],
        );
        match (switch.is_active(), place(&shared)) {
            (true, None) => _ = confirmation::edit(&shared, |editor| editor.add_first(&table)),
            (false, Some(index)) => _ = shared.edit("", |editor| editor.remove(top::TOUCH, index)),
            _ => {}
        }
    });
    let shared = app.clone();
    app.on_change(page, move || switch.set_active(place(&shared).is_some()));
    row
}

/// Adds the recipe, unless the config has its mode, and has the daemon enter that.
fn enter(app: &Rc<App>, (mode, recipe): (&'static str, &str)) {
    let is_known = app.config().is_some_and(|config| config.modes.iter().any(|known| known.name == mode));
    let add = |editor: &mut config::editor::Editor| {
        editor.add_config(recipe);
        Ok(())
    };
    if !is_known && !app.edit("", add) {
        return;
    }
    let (app, bus) = (app.clone(), app.bus.clone());
    let ask = move || {
        let Ok(mut client) = Client::connect(&bus, Duration::ZERO) else { return false };
        (0..TRIES_TO_ENTER)
            .any(|_| client.call(NAME, "SetMode", &mode).inspect_err(|_| std::thread::sleep(BETWEEN_TRIES)).is_ok())
    };
    glib::spawn_future_local(async move {
        let has_entered = gio::spawn_blocking(ask).await.unwrap_or(false);
        app.say(if has_entered { tr("It is on now") } else { tr("The gesture service does not answer") }, false);
    });
}
