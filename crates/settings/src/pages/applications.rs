//! Asks for one of the installed applications.

use crate::app::App;
use crate::installed::{self, Application};
use crate::rows;
use adw::prelude::*;
use gtk::glib;
use std::rc::Rc;

type Answer = Rc<dyn Fn(Option<&Application>)>;

/// `none` is the title of a first row, which stands for no application.
pub fn open(app: &Rc<App>, none: Option<&str>, answer: Answer) {
    let search = gtk::SearchEntry::builder().placeholder_text("Search").build();
    rows::name(&search, "Search the applications");
    let column = rows::column(12, &[search.upcast_ref()]);
    let list = rows::group(&column, "");
    list.set_placeholder(Some(&rows::row("No application found", "")));
    if let Some(title) = none {
        list.append(&rows::choice(
            title,
            "",
            false,
            glib::clone!(
                #[strong]
                answer,
                move || answer(None)
            ),
        ));
    }
    for (index, application) in installed::all().iter().enumerate() {
        let answer = answer.clone();
        let row = rows::choice(&application.title, "", false, move || answer(installed::all().get(index)));
        let icon = rows::icon_builder("application-x-executable").pixel_size(32).build();
        application.icon.iter().for_each(|own| icon.set_from_gicon(own));
        row.add_prefix(&icon);
        list.append(&row);
    }
    search.connect_search_changed(glib::clone!(
        #[weak]
        list,
        move |search| {
            let wanted = search.text().to_lowercase();
            list.set_filter_func(move |row| {
                row.downcast_ref::<adw::ActionRow>().is_some_and(|row| row.title().to_lowercase().contains(&wanted))
            });
        }
    ));
    app.navigation.push("Application", &rows::scrolling(&column));
    // With the focus in the search field, an on-screen keyboard would cover the list.
    list.child_focus(gtk::DirectionType::TabForward);
}
