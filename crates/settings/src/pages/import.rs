//! Other gesture programs' configs. Each shows what it adds and what it cannot carry before anything is changed.

use super::welcome;
use crate::app::App;
use crate::language::{tr, tr_with};
use crate::{rows, words};
use adw::prelude::*;
use first_run::Foreign;
use gtk::glib;
use std::rc::Rc;

/// So many of its reports have a row each.
const MOST_SHOWN: usize = 200;

fn summary(foreign: &Foreign) -> String {
    foreign.imported.as_ref().map_or(tr("It cannot be imported").to_owned(), |found| {
        tr_with(
            "Gestures that can be carried over: {carried} of {all}",
            &[("carried", &found.carried), ("all", &(found.carried + found.left_out))],
        )
    })
}

/// A row for each config that is in its usual place.
pub fn list_found(app: &Rc<App>, list: &gtk::ListBox) {
    for foreign in first_run::foreign_configs() {
        let (app, title) = (app.clone(), tr_with("Import from {program}", &[("program", &foreign.program)]));
        list.append(&rows::link(&title, &summary(&foreign), move || open_one(&app, &foreign)));
    }
}

pub fn open(app: &Rc<App>) {
    let column = rows::column(18, &[]);
    let list = rows::group(&column, "");
    list_found(app, &list);
    let formats = "Touchégg, Fusuma, libinput-gestures, InputActions, sway, Hyprland, gebaar, lisgd, Ginn";
    list.append(&rows::link(
        tr("Choose a file"),
        formats,
        glib::clone!(
            #[strong]
            app,
            move || {
                app.ask_file(
                    tr("Choose a file"),
                    None,
                    glib::clone!(
                        #[strong]
                        app,
                        move |path| open_one(&app, &Foreign::at(path))
                    ),
                );
            }
        ),
    ));
    app.navigation.push(tr("Import"), &rows::scrolling(&column));
}

fn open_one(app: &Rc<App>, foreign: &Foreign) {
    let place = rows::centred(&foreign.path.to_string_lossy(), &["dim-label"]);
    let column = rows::column(18, &[rows::centred(&summary(foreign), &["title-4"]).upcast_ref(), place.upcast_ref()]);
    if foreign.is_running {
        let warning = tr_with(
            "{program} is still running. Stop it, or both will act on the same gestures.",
            &[("program", &foreign.program)],
        );
        rows::group(&column, "").append(&rows::problem(&warning, ""));
    }
    let imported = foreign.imported.clone().unwrap_or_default();
    if !imported.warnings.is_empty() {
        let list = rows::group(&column, tr("Left out, or different"));
        for warning in imported.warnings.iter().take(MOST_SHOWN) {
            list.append(&rows::problem(
                &words::phrase(&warning.cause),
                &tr_with("Line {line}", &[("line", &warning.line)]),
            ));
        }
    }
    if let Err(cause) = &foreign.imported {
        rows::group(&column, "").append(&rows::problem(&words::phrase(cause), ""));
    }
    let config = welcome::show_additions(app, &column, &imported.config);
    let add = rows::main_pill(
        tr("Add these gestures"),
        glib::clone!(
            #[strong]
            app,
            move || welcome::add(&app, &config)
        ),
    );
    add.set_sensitive(imported.carried > 0);
    app.navigation.push(tr("Import"), &rows::with_foot(&column, &add));
}
