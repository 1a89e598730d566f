//! The page under all others, with its three tabs.

use super::{binding_list, broken, devices, problems, trial};
use crate::app::App;
use crate::rows;
use adw::prelude::*;
use std::rc::Rc;

pub fn page(app: &Rc<App>) -> gtk::Box {
    let tabs = adw::ViewStack::builder().vexpand(true).build();
    tabs.add_titled_with_icon(&binding_list::page(app), Some("gestures"), "Gestures", "view-list-symbolic");
    tabs.add_titled_with_icon(&trial::page(app), None, "Try", "media-playback-start-symbolic");
    tabs.add_titled_with_icon(&devices::page(app), None, "Devices", "input-touchpad-symbolic");
    let switcher = adw::ViewSwitcherBar::builder().stack(&tabs).reveal(true).build();
    let sound = rows::column(0, &[problems::banner(app).upcast_ref(), tabs.upcast_ref(), switcher.upcast_ref()]);
    let broken = broken::page(app);

    let add = rows::icon_button(
        "list-add-symbolic",
        "Add a gesture",
        gtk::glib::clone!(
            #[strong]
            app,
            move || {
                tabs.set_visible_child_name("gestures");
                super::add_binding(&app);
            }
        ),
    );
    let undo = rows::icon_button("edit-undo-symbolic", "Undo the last change", || {});
    undo.set_action_name(Some("win.undo"));
    let header = adw::HeaderBar::new();
    header.pack_start(&add);
    header.pack_start(&undo);

    let page = rows::column(0, &[header.upcast_ref(), sound.upcast_ref(), broken.upcast_ref()]);
    let shortcuts = gtk::ShortcutController::new();
    let click_add = gtk::glib::clone!(
        #[strong]
        add,
        move |_: &gtk::Widget, _: Option<&gtk::glib::Variant>| (add.is_sensitive() && add.activate()).into()
    );
    shortcuts.set_scope(gtk::ShortcutScope::Global);
    shortcuts.add_shortcut(gtk::Shortcut::new(
        gtk::ShortcutTrigger::parse_string("<Control>n"),
        Some(gtk::CallbackAction::new(click_add)),
    ));
    page.add_controller(shortcuts);
    app.follow(
        &page,
        gtk::glib::clone!(
            #[strong]
            app,
            move || {
                let is_sound = app.config().is_some();
                sound.set_visible(is_sound);
                broken.set_visible(!is_sound);
                add.set_sensitive(is_sound);
                if !is_sound {
                    app.navigation.back_to(0);
                }
            }
        ),
    );
    page
}
