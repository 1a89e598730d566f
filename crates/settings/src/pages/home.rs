//! The page under all others, with its four tabs.

use super::{binding_list, broken, devices, menu, problems, touch, trial};
use crate::app::App;
use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use config::schema::top;
use gtk::{gio, glib};
use std::rc::Rc;

type Act = Box<dyn Fn(&Rc<App>)>;

pub fn page(app: &Rc<App>) -> gtk::Box {
    let (search_bar, search) = search_bar();
    let list = binding_list::page(app, &search);
    let gestures = rows::column(0, &[search_bar.upcast_ref(), pause_switch(app).upcast_ref(), list.upcast_ref()]);
    let tabs = adw::ViewStack::builder().vexpand(true).build();
    tabs.add_titled_with_icon(&gestures, Some("gestures"), tr("Gestures"), "view-list-symbolic");
    tabs.add_titled_with_icon(&rows::scrolling(&trial::column(app)), None, tr("Try"), "media-playback-start-symbolic");
    tabs.add_titled_with_icon(&touch::page(app), None, tr("Touch"), "video-display-symbolic");
    tabs.add_titled_with_icon(&devices::page(app), None, tr("Devices"), "input-touchpad-symbolic");
    let switcher = adw::ViewSwitcherBar::builder().stack(&tabs).reveal(true).build();
    let sound = rows::column(0, &[problems::banner(app).upcast_ref(), tabs.upcast_ref(), switcher.upcast_ref()]);
    let broken = broken::page(app);

    let on_list = |name: &str, act: Act| {
        let action = gio::SimpleAction::new(name, None);
        action.connect_activate(glib::clone!(
            #[strong]
            app,
            #[strong]
            tabs,
            move |action, _| {
                // Going back would throw away what the page on top is asking for.
                if app.navigation.depth() > 0 && action.name() == "search" {
                    return app.navigation.focus_search();
                }
                app.navigation.back_to(0);
                tabs.set_visible_child_name("gestures");
                act(&app);
            }
        ));
        app.window.add_action(&action);
        action
    };
    let toggle_search = move |_: &Rc<App>| search_bar.set_search_mode(!search_bar.is_search_mode());
    let actions = [on_list("add", Box::new(super::add_binding)), on_list("search", Box::new(toggle_search))];
    let button = |icon, purpose, action| {
        let button = rows::icon_button(icon, purpose, || {});
        button.set_action_name(Some(action));
        button
    };
    let header = adw::HeaderBar::new();
    header.pack_start(&button("list-add-symbolic", tr("Add a gesture"), "win.add"));
    header.pack_start(&button("edit-undo-symbolic", tr("Undo the last change"), "win.undo"));
    header.pack_end(&menu::button());
    header.pack_end(&button("system-search-symbolic", tr("Search"), "win.search"));

    let page = rows::column(0, &[header.upcast_ref(), sound.upcast_ref(), broken.upcast_ref()]);
    app.on_change(
        &page,
        glib::clone!(
            #[strong]
            app,
            move || {
                let is_sound = app.config().is_some();
                sound.set_visible(is_sound);
                broken.set_visible(!is_sound);
                actions.iter().for_each(|action| action.set_enabled(is_sound));
                if !is_sound {
                    app.navigation.back_to(0);
                }
            }
        ),
    );
    page
}

fn search_bar() -> (gtk::SearchBar, gtk::SearchEntry) {
    let entry = gtk::SearchEntry::builder().placeholder_text(tr("Search")).hexpand(true).build();
    rows::name(&entry, tr("Search your gestures"));
    let bar = gtk::SearchBar::builder().child(&entry).build();
    bar.connect_entry(&entry);
    // A closed bar keeps its entry, which assistive programs would still offer.
    bar.bind_property("search-mode-enabled", &entry, "visible").sync_create().build();
    bar.connect_search_mode_enabled_notify(glib::clone!(
        #[weak]
        entry,
        move |bar| _ = bar.is_search_mode() && entry.grab_focus()
    ));
    rows::name_parts(&bar, tr("Search your gestures"), tr("End the search"));
    (bar, entry)
}

fn pause_switch(app: &Rc<App>) -> adw::Clamp {
    let (column, (row, switch)) = (rows::column(0, &[]), rows::switch_row(tr("Pause all gestures"), "", false));
    rows::group(&column, "").append(&row);
    rows::set_margins(&column, 12, 6);
    let is_paused = |app: &App| app.config().is_some_and(|config| config.paused);
    switch.connect_active_notify(glib::clone!(
        #[strong]
        app,
        move |switch| {
            if switch.is_active() != is_paused(&app) {
                let change = crate::form::change_of(top::PAUSED.name, switch.is_active().then_some(true.into()));
                app.edit("", |editor| editor.change_top(&[change]));
            }
        }
    ));
    app.on_change(
        &column,
        glib::clone!(
            #[strong]
            app,
            move || switch.set_active(is_paused(&app))
        ),
    );
    adw::Clamp::builder().child(&column).build()
}
