//! The modes, and the lists of named tables of which they are one.

use super::names::{self, Mentions};
use crate::app::App;
use crate::form::{Choice, Form};
use crate::language::tr;
use crate::rows;
use crate::source::{Place, Source, Then, value_in};
use adw::prelude::*;
use config::editor::{Change, Setting, Table, list_settings};
use config::schema::{Key, action, mode, top, trigger};
use config::shapes::Tables;
use gtk::glib;
use std::rc::Rc;

const MENTIONS: Mentions = &[
    (top::MODE, &[mode::NAME.name, mode::PARENT.name]),
    (top::BIND, &[trigger::MODE.name, action::ENTER_MODE.name]),
    (top::CONTROL, &[trigger::MODE.name]),
];

pub fn choices(app: &App, without: &str) -> Vec<Choice> {
    let modes = app.config().map(|config| config.modes.clone()).unwrap_or_default();
    [Choice::unset(without)]
        .into_iter()
        .chain(modes.iter().map(|mode| Choice::of(&mode.name, mode.name.as_str())))
        .collect()
}

/// A list of the config whose tables have names.
pub struct Named {
    pub list: Key<Tables>,
    pub title: &'static str,
    pub advice: &'static str,
    pub adding: &'static str,
    /// What a new one is called, before its number.
    pub stem: &'static str,
    /// What a new one has besides its name.
    pub fresh: fn() -> Vec<Setting>,
    pub fill: fn(&Rc<App>, &Rc<Place>, &gtk::Box),
}

impl Named {
    pub fn open(self, app: &Rc<App>) {
        let (named, tables) = (Rc::new(self), rows::column(0, &[]));
        let add = rows::pill(
            named.adding,
            glib::clone!(
                #[strong]
                app,
                #[strong]
                named,
                move || {
                    let name = mode::NAME.is(&*names::unused(app.document().text(), named.list, named.stem));
                    let index = list_settings(app.document().text(), named.list).len();
                    let table = Table::new(named.list, [vec![name], (named.fresh)()].concat());
                    let is_added = app.edit("", |editor| {
                        editor.add_apart(&table);
                        Ok(())
                    });
                    if is_added {
                        named.open_one(&app, index);
                    }
                }
            ),
        );
        let column = rows::column(
            18,
            &[rows::label(named.advice, &["dim-label"]).upcast_ref(), tables.upcast_ref(), add.upcast_ref()],
        );
        app.navigation.push(named.title, &rows::scrolling(&column));
        app.follow(
            &column,
            glib::clone!(
                #[strong]
                app,
                move || {
                    rows::clear(&tables);
                    let list = rows::group(&tables, "");
                    for (index, settings) in list_settings(app.document().text(), named.list).iter().enumerate() {
                        let name = value_in(settings, mode::NAME.name).map(|name| name.typed()).unwrap_or_default();
                        list.append(&rows::link(
                            &name,
                            "",
                            glib::clone!(
                                #[strong]
                                app,
                                #[strong]
                                named,
                                move || named.open_one(&app, index)
                            ),
                        ));
                    }
                    tables.set_visible(list.first_child().is_some());
                }
            ),
        );
    }

    fn open_one(&self, app: &Rc<App>, index: usize) {
        let (place, column, list) = (Place::new(app, self.list, index), rows::column(18, &[]), self.list);
        app.navigation.push(self.title, &rows::scrolling(&column));
        place.keep_page(&column);
        (self.fill)(app, &place, &column);
        let app = app.clone();
        column.append(&rows::destructive_pill(tr("Delete"), move || {
            app.navigation.back();
            app.edit(tr("Deleted"), |editor| editor.remove(list, place.index()));
        }));
    }
}

pub fn open(app: &Rc<App>) {
    let advice = tr("A gesture can enter a mode, in which other gestures count.");
    Named {
        list: top::MODE,
        title: tr("Modes"),
        advice,
        adding: tr("Add a mode"),
        stem: tr("mode"),
        fresh: Vec::new,
        fill,
    }
    .open(app);
}

fn fill(app: &Rc<App>, place: &Rc<Place>, column: &gtk::Box) {
    let write = glib::clone!(
        #[strong]
        app,
        #[strong]
        place,
        move |changes: Vec<Change>, then: Then| {
            let before = place.settings();
            let [old, new] = [before.clone(), Change::made_to(&before, &changes)]
                .map(|settings| value_in(&settings, mode::NAME.name).map(|name| name.typed()));
            let edit = |editor: &mut config::editor::Editor| match old.zip(new).filter(|(old, new)| old != new) {
                Some((old, new)) => names::rename(editor, MENTIONS, &old, &new),
                None => place.change(editor, &changes),
            };
            app.edit("", edit).then(&*then);
        }
    );
    let (reader, own) = (place.clone(), place.clone());
    Form::new(app, &Source::new(move || reader.settings(), write), "")
        .text(mode::NAME.name, tr("Name"))
        // A parent comes before its children.
        .choice(mode::PARENT.name, tr("Lies within"), move |app| {
            choices(app, tr("None")).into_iter().take(own.index().saturating_add(1)).collect()
        })
        .number(mode::TIMEOUT_MS, tr("Ends when unused for … ms"))
        .add_to(column);
}
