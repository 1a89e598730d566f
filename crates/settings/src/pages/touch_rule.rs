//! One `[[touch]]` table. It is saved as a whole, since half of one could take the screen away.

use super::{applications, area, confirmation, devices, modes};
use crate::app::App;
use crate::edited_table::{EditedTable, TablePosition};
use crate::form::{Choice, Form};
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Change, Editor, Setting, Table};
use config::schema::{top, touch, trigger};
use config::{Becomes, CLASSES_OF_RULES};
use std::rc::Rc;

/// Shows the page, and returns what it edits. Without a place the table is new.
pub fn open(app: &Rc<App>, settings: Vec<Setting>, place: Option<Rc<TablePosition>>) -> EditedTable {
    let (column, source) = (rows::column(18, &[]), EditedTable::draft(app, settings).checked_as(app, top::TOUCH));
    let buttons = gtk::Box::builder().spacing(12).halign(gtk::Align::Center).build();
    app.navigation.push(tr("Touch rule"), &rows::with_foot(&column, &buttons));
    add_forms(app, &source, &column);
    if let Some(place) = place.clone() {
        place.keep_page(&column);
        let app = app.clone();
        buttons.append(&rows::destructive_pill(tr("Delete"), move || {
            app.navigation.back();
            confirmation::edit(&app, |editor| editor.remove(top::TOUCH, place.index()));
        }));
    }
    let (app, draft) = (app.clone(), source.clone());
    buttons.append(&rows::main_pill(tr("Save"), move || {
        app.navigation.back();
        let (settings, present) = (draft.settings(), place.as_ref().map(|place| place.settings()).unwrap_or_default());
        confirmation::edit(&app, |editor: &mut Editor| match &place {
            Some(place) => place.change(editor, &differences(&present, &settings)),
            None => editor.add_first(&Table::new(top::TOUCH, settings)),
        });
    }));
    source
}

fn differences(old: &[Setting], new: &[Setting]) -> Vec<Change> {
    let gone = old.iter().filter(|old| new.iter().all(|new| new.key != old.key)).map(|old| Change::unset(old.key));
    new.iter().filter(|new| !old.contains(new)).cloned().map(Change::from).chain(gone).collect()
}

fn add_forms(app: &Rc<App>, source: &EditedTable, column: &gtk::Box) {
    let form = Form::new(app, source, "")
        .choice(touch::BECOMES.name, tr("What happens"), |_| {
            Becomes::ALL.map(|what| Choice::of(words::becomes(what), what.name())).into()
        })
        .link(tr("Area"), area::describe, area::open);
    applications::row(form).add_to(column);
    Form::new(app, source, tr("Conditions"))
        .choice(trigger::DEVICE.name, tr("Device"), devices::choices_for_rules)
        .choice(touch::CLASS.name, tr("Kind of contact"), |_| {
            let each = CLASSES_OF_RULES.map(|class| Choice::of(&words::sentence(words::class(class)), class.name()));
            [Choice::unset(tr("Any"))].into_iter().chain(each).collect()
        })
        .choice(touch::SCREEN.name, tr("Screen"), |_| {
            vec![Choice::unset(tr("Lit or dark")), Choice::of(tr("Dark"), "dark")]
        })
        .choice(trigger::MODE.name, tr("Only in the mode"), |app| modes::choices(app, tr("Any")))
        .number(touch::SHORTER_THAN_MS, tr("Only if shorter than … ms"))
        .number(touch::BEYOND_FINGERS, tr("Only beyond … fingers"))
        .add_to(column);
}
