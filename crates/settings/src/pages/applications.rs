//! Asks for installed applications: one to start, or those in which a gesture counts.

use super::Answer;
use super::lists::List;
use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::Form;
use crate::installed::{self, Application};
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Setting, Value};
use config::schema::{effect, trigger};
use gtk::glib;
use std::rc::Rc;

pub fn row(form: Form) -> Form {
    let describe = |settings: &[Setting]| {
        let names: Vec<_> =
            value_in(settings, trigger::APP.name).into_iter().flat_map(Value::elements).map(Value::typed).collect();
        Some(words::applications(names.iter().map(String::as_str)).unwrap_or(tr("All applications").to_owned()))
    };
    form.link(tr("Applications"), describe, open_to_choose)
}

fn open_to_choose(app: &Rc<App>, source: &EditedTable) {
    let advice = rows::label(tr("With none chosen, it counts in all applications."), &["dim-label"]);
    let (page, list) = (
        rows::column(12, &[advice.upcast_ref()]),
        List { app: app.clone(), source: source.clone(), key: trigger::APP.name },
    );
    app.navigation.push(tr("Applications"), &rows::scrolling(&page));
    list.show_in(&page, |name| match (name.typed(), installed::title_of(&name.typed().to_lowercase())) {
        (name, title) if title.eq_ignore_ascii_case(&name) => title,
        (name, title) => format!("{title} ({name})"),
    });
    let chosen = list.clone();
    add_installed(
        &page,
        Rc::new(move |application| {
            chosen.edit(|names| {
                let new: Vec<_> = application
                    .names
                    .iter()
                    .map(|name| Value::from(name.as_str()))
                    .filter(|name| !names.contains(name))
                    .collect();
                names.extend(new);
            });
        }),
    );
    list.add_entry(&page, tr("Another, by the name of its windows"), |text| text.into());
}

pub fn open_to_start(app: &Rc<App>, _: &[Setting], answer: Answer<Vec<Setting>>) {
    let page = rows::column(12, &[]);
    app.navigation.push(tr("Open an application"), &rows::scrolling(&page));
    add_installed(&page, Rc::new(move |chosen| answer(vec![effect::COMMAND.is(&chosen.command()[..])])));
}

/// The answer is what desktops may call the application's windows.
pub fn open_to_pick(app: &Rc<App>, answer: Answer<Vec<String>>) {
    let page = app.navigation.push_column(tr("Applications"), &[]);
    add_installed(&page, Rc::new(move |chosen| answer(chosen.names.clone())));
}

fn add_installed(page: &gtk::Box, answer: Rc<dyn Fn(&Application)>) {
    let search = gtk::SearchEntry::builder().placeholder_text(tr("Search")).build();
    rows::name(&search, tr("Search the applications"));
    page.append(&search);
    let list = rows::group(page, "");
    list.set_placeholder(Some(&rows::row(tr("No application found"), "")));
    for (index, application) in installed::all().iter().enumerate() {
        let answer = answer.clone();
        let row = rows::choice(&application.title, "", false, move || answer(&installed::all()[index]));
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
    // With the focus in the search field, an on-screen keyboard would cover the list.
    list.child_focus(gtk::DirectionType::TabForward);
}
