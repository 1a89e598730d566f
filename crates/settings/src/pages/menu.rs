//! The main menu, and the keys that go with the window's actions.

use super::{help, import, preferences, report, sheet, welcome};
use crate::app::App;
use crate::language::{marked, tr};
use crate::rows;
use adw::prelude::*;
use gtk::gio;
use std::rc::Rc;

struct Item {
    action: &'static str,
    title: &'static str,
    open: super::Open,
}

const SECTIONS: [&[Item]; 2] = [
    &[
        Item { action: "ready-set", title: marked("Ready-made gestures"), open: welcome::open },
        Item { action: "import", title: marked("Import"), open: import::open },
        Item { action: "preferences", title: marked("Preferences"), open: preferences::open },
    ],
    &[
        Item { action: "shortcuts", title: marked("Keyboard shortcuts"), open: help::open_shortcuts },
        Item { action: "help", title: marked("Help"), open: help::open },
        Item { action: "report", title: marked("Report a problem"), open: report::open },
        Item { action: "sheet", title: marked("All my gestures"), open: sheet::open },
        Item { action: "about", title: marked("About Gestures"), open: help::open_about },
    ],
];

/// Each with its keys and its purpose. Those without an action are handled where they belong.
pub const SHORTCUTS: [(&str, &str, &str); 9] = [
    ("win.add", "<Control>n", marked("Add a gesture")),
    ("win.search", "<Control>f", marked("Search")),
    ("", "<Control>z", marked("Undo the last change")),
    ("", "Escape", marked("Go back")),
    ("", "F10", marked("Main menu")),
    ("win.preferences", "<Control>comma", marked("Preferences")),
    ("win.shortcuts", "<Control>question", marked("Keyboard shortcuts")),
    ("win.help", "F1", marked("Help")),
    ("", "<Control>w", marked("Close")),
];

pub fn add_actions(app: &Rc<App>) {
    for (section, item) in
        SECTIONS.iter().enumerate().flat_map(|(index, items)| items.iter().map(move |item| (index, item)))
    {
        let (action, shared) = (gio::SimpleAction::new(item.action, None), app.clone());
        action.connect_activate(move |_, _| (item.open)(&shared));
        app.window.add_action(&action);
        // The first section's pages change the config.
        let shared = app.clone();
        app.on_change(&app.window, move || action.set_enabled(section > 0 || shared.config().is_some()));
    }
    for (action, keys, _) in SHORTCUTS.into_iter().filter(|(action, ..)| !action.is_empty()) {
        app.window.application().inspect(|application| application.set_accels_for_action(action, &[keys]));
    }
}

pub fn button() -> gtk::MenuButton {
    let menu = gio::Menu::new();
    for items in SECTIONS {
        let section = gio::Menu::new();
        items.iter().for_each(|item| section.append(Some(tr(item.title)), Some(&format!("win.{}", item.action))));
        menu.append_section(None, &section);
    }
    let button = gtk::MenuButton::builder()
        .icon_name("open-menu-symbolic")
        .tooltip_text(tr("Main menu"))
        .primary(true)
        .menu_model(&menu)
        .build();
    rows::name(&button, tr("Main menu"));
    button.first_child().inspect(|inner| rows::name(inner, tr("Main menu")));
    button
}
