//! The keys that take a list: titles, states, a swipe's turns and a call's arguments.

use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::change_of;
use crate::language::{tr, tr_with};
use crate::{rows, words};
use adw::prelude::*;
use config::GestureDirection;
use config::WindowState;
use config::editor::{Setting, Value};
use config::schema::condition;
use gtk::glib;
use libgesture::Direction;
use std::rc::Rc;

const LEGS: [Direction; 4] = [Direction::Up, Direction::Down, Direction::Left, Direction::Right];

/// A key's list in a source.
#[derive(Clone)]
pub struct List {
    pub app: Rc<App>,
    pub source: EditedTable,
    pub key: &'static str,
}

impl List {
    pub fn values(&self) -> Vec<Value> {
        self.source.get(self.key).map(|list| list.elements().to_vec()).unwrap_or_default()
    }

    pub fn edit(&self, change: impl FnOnce(&mut Vec<Value>)) {
        self.app.save_typing();
        let (before, mut values) = (self.values(), self.values());
        change(&mut values);
        if values != before {
            self.source.change(vec![change_of(self.key, (!values.is_empty()).then_some(Value::List(values)))]);
        }
    }

    /// Shows each element with a button that removes it.
    pub fn show_in(&self, page: &gtk::Box, describe: fn(&Value) -> String) {
        let (list, column) = (self.clone(), rows::column(0, &[]));
        page.append(&column);
        self.app.keep_filled(&column, move |_, column| {
            let group = rows::group(column, "");
            for (index, title) in list.values().iter().map(describe).enumerate() {
                let (row, list) = (rows::row(&title, ""), list.clone());
                let remove = move || {
                    rows::later(glib::clone!(
                        #[strong]
                        list,
                        move || list.edit(|values| _ = values.drain(index..values.len().min(index + 1)))
                    ))
                };
                row.add_suffix(&rows::icon_button(
                    "list-remove-symbolic",
                    &tr_with("Remove {name}", &[("name", &title)]),
                    remove,
                ));
                group.append(&row);
            }
            column.set_visible(group.first_child().is_some());
        });
    }

    /// An entry whose text is added when it is confirmed, or when the page is left.
    pub fn add_entry(&self, page: &gtk::Box, title: &str, parse: fn(&str) -> Value) {
        let app = &self.app;
        let (row, list) = (adw::EntryRow::builder().title(title).show_apply_button(true).build(), self.clone());
        rows::name_parts(&row, title, tr("Add"));
        rows::group(page, "").append(&row);
        let save: Rc<dyn Fn()> = Rc::new(glib::clone!(
            #[strong]
            row,
            move || {
                let text = row.text();
                row.set_text("");
                list.edit(|values| values.extend(Some(text.trim()).filter(|text| !text.is_empty()).map(parse)));
            }
        ));
        row.connect_changed(glib::clone!(
            #[strong]
            app,
            move |row| if !row.text().is_empty() {
                app.note_typing(&save)
            }
        ));
        row.connect_apply(glib::clone!(
            #[strong]
            app,
            move |_| app.save_typing()
        ));
    }
}

fn open(app: &Rc<App>, title: &str, advice: &str) -> gtk::Box {
    app.navigation.push_column(title, &[rows::label(advice, &["dim-label"]).upcast_ref()])
}

pub fn open_titles(app: &Rc<App>, source: &EditedTable) {
    let page = open(
        app,
        tr("Window title"),
        tr("One of these must match the whole title. * stands for any text, and ? for one letter."),
    );
    let list = List { app: app.clone(), source: source.clone(), key: condition::TITLE.name };
    list.show_in(&page, Value::typed);
    list.add_entry(&page, tr("Another title"), |text| text.into());
}

pub fn path_in(value: &Value) -> Vec<Direction> {
    value
        .elements()
        .iter()
        .filter_map(|leg| LEGS.into_iter().find(|known| known.name().eq_ignore_ascii_case(&leg.typed())))
        .collect()
}

pub fn open_path(app: &Rc<App>, source: &EditedTable) {
    let (page, list) =
        (open(app, tr("Turns"), ""), List { app: app.clone(), source: source.clone(), key: condition::PATH.name });
    list.show_in(&page, |leg| words::sentence(&words::legs(&path_in(leg))));
    let group = rows::group(&page, "");
    for leg in LEGS {
        let (list, title) =
            (list.clone(), tr_with("Then {way}", &[("way", &words::way(GestureDirection::Towards(leg)))]));
        group.append(&rows::choice(&title, "", false, move || list.edit(|legs| legs.push(leg.name().into()))));
    }
}

pub fn states_in(settings: &[Setting]) -> Vec<WindowState> {
    value_in(settings, condition::STATE.name)
        .into_iter()
        .flat_map(Value::elements)
        .flat_map(|state| state.typed().parse())
        .collect()
}

pub fn open_states(app: &Rc<App>, source: &EditedTable) {
    let page = open(app, tr("Window state"), tr("With none of these on, any will do."));
    let group = rows::group(&page, "");
    for state in ["normal", "maximised", "fullscreen", "none"].into_iter().flat_map(str::parse::<WindowState>) {
        let list = List { app: app.clone(), source: source.clone(), key: condition::STATE.name };
        let is_listed = glib::clone!(
            #[strong]
            source,
            move || states_in(&source.settings()).contains(&state)
        );
        let (row, switch) = rows::switch_row(&words::sentence(words::state(state)), "", is_listed());
        group.append(&row);
        switch.connect_active_notify(glib::clone!(
            #[strong]
            is_listed,
            move |switch| match (switch.is_active(), is_listed()) {
                (true, false) => list.edit(|states| states.push(state.name().into())),
                (false, true) => list.edit(|states| states.retain(|other| other.typed().parse() != Ok(state))),
                _ => {}
            }
        ));
        app.on_change(&page, move || switch.set_active(is_listed()));
    }
}
