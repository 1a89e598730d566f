//! The first run: one tap, and gestures work.

use crate::app::App;
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::Config;
use gtk::glib;
use std::rc::Rc;

/// A config that is added if its switch is on.
type Offer = (gtk::Switch, String);

pub fn open(app: &Rc<App>) {
    let ready = first_run::ready_set();
    let found = rows::centred("", &["dim-label"]);
    let column = rows::column(
        18,
        &[rows::column(
            6,
            &[rows::centred("Gestures for your desktop", &["title-2"]).upcast_ref(), found.upcast_ref()],
        )
        .upcast_ref()],
    );
    column.append(&super::problems::banner(app));
    // Of two bindings for one gesture the earlier wins, so the user's own come first.
    let mut offers: Vec<_> =
        first_run::foreign_configs().into_iter().filter_map(|foreign| offer_import(&column, foreign)).collect();

    let list = rows::group(&column, "");
    let (row, switch) = rows::switch_row(
        &format!("The ready set for {}", ready.desktop),
        "You can change each gesture afterwards",
        true,
    );
    list.append(&row);
    offers.push((switch, ready.config.to_owned()));
    for binding in Config::parse(ready.config).unwrap_or_default().bindings {
        let row = rows::row(&words::purpose(&binding), &words::gesture(&binding.trigger));
        row.add_prefix(&glyph::of(&binding.trigger, &[], 40));
        row.set_focusable(false);
        list.append(&row);
    }

    let start = rows::main_pill(
        "Start using gestures",
        glib::clone!(
            #[strong]
            app,
            move || {
                let is_saved = app.edit("All set up", |editor| {
                    offers
                        .iter()
                        .filter(|(switch, _)| switch.is_active())
                        .for_each(|(_, config)| editor.add_config(config));
                    Ok(())
                });
                if is_saved {
                    app.navigation.back_to(0);
                }
                if is_saved && app.machine().lacks_agent() {
                    app.start_agent();
                }
            }
        ),
    );
    rows::set_margins(&start, 12, 12);
    let header = adw::HeaderBar::builder().title_widget(&adw::WindowTitle::new("Welcome", "")).build();
    let skip = gtk::Button::with_label("Skip");
    rows::name(&skip, "Skip");
    skip.connect_clicked(glib::clone!(
        #[strong]
        app,
        move |_| app.navigation.back()
    ));
    header.pack_start(&skip);
    let line = gtk::Separator::new(gtk::Orientation::Horizontal);
    app.navigation.push_bare(&rows::column(
        0,
        &[header.upcast_ref(), rows::scrolling(&column).upcast_ref(), line.upcast_ref(), start.upcast_ref()],
    ));
    start.grab_focus();
    let depth = app.navigation.depth();
    app.follow(
        &column,
        glib::clone!(
            #[strong]
            app,
            move || {
                let names: Vec<_> = app.machine().devices().iter().map(|device| device.name.clone()).collect();
                let devices = if names.is_empty() { String::new() } else { format!(", with {}", names.join(" and ")) };
                rows::set_text(&found, &format!("You are on {}{devices}.", ready.desktop));
                let has_bindings = app.config().is_some_and(|config| !config.written.is_empty());
                if has_bindings {
                    app.navigation.back_to(depth - 1);
                }
            }
        ),
    );
}

fn offer_import(column: &gtk::Box, foreign: first_run::Foreign) -> Option<Offer> {
    let list = rows::group(column, "");
    let (row, switch) =
        rows::switch_row(&format!("Import from {}", foreign.program), &words::sentence(&foreign.summary()), false);
    list.append(&row);
    foreign.warning().iter().for_each(|warning| list.append(&rows::problem(warning, "")));
    let imported = foreign.imported.ok().filter(|imported| imported.carried > 0);
    switch.set_sensitive(imported.is_some());
    Some((switch, imported?.config))
}
