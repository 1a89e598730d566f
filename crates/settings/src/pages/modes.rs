//! The modes.

use super::named::Named;
use super::names::{self, Mentions};
use crate::app::App;
use crate::edited_table::{EditedTable, TablePosition, Then, value_in};
use crate::form::{Choice, Form};
use crate::language::tr;
use config::editor::Change;
use config::schema::{action, mode, top, trigger};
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

fn fill(app: &Rc<App>, place: &Rc<TablePosition>, column: &gtk::Box) {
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
    Form::new(app, &EditedTable::new(move || reader.settings(), write), "")
        .text(mode::NAME.name, tr("Name"))
        // A parent comes before its children.
        .choice(mode::PARENT.name, tr("Lies within"), move |app| {
            choices(app, tr("None")).into_iter().take(own.index().saturating_add(1)).collect()
        })
        .number(mode::TIMEOUT_MS, tr("Ends when unused for … ms"))
        .add_to(column);
}
