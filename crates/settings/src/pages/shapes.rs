//! The shapes that have been taught.

use super::names::{self, Mentions};
use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::Form;
use crate::language::{tr, tr_with};
use crate::{glyph, rows};
use adw::prelude::*;
use config::editor::{Change, EditError, Editor};
use config::schema::{condition, stroke, top};
use config::{Config, Trigger};
use gtk::glib;
use libgesture::Kind;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

const MENTIONS: Mentions = &[(top::STROKE, &[stroke::NAME.name]), (top::BIND, &[condition::STROKE.name])];

/// The name of a shape that is taught here.
pub fn numbered(number: usize) -> String {
    format!("{} {number}", tr("shape"))
}

fn is_numbered(name: &str) -> bool {
    name.rsplit_once(' ').is_some_and(|(stem, number)| {
        number.parse::<usize>().is_ok() && ["shape", &tr("shape").to_lowercase()].contains(&stem)
    })
}

fn forget(editor: &mut Editor, is_meant: impl Fn(&str) -> bool) -> Result<(), EditError> {
    let examples = Config::parse(editor.text()).map_err(EditError::Invalid)?.strokes;
    (0..examples.len())
        .rev()
        .filter(|&index| is_meant(&examples[index].name))
        .try_for_each(|index| editor.remove(top::STROKE, index))
}

/// A shape that was taught here goes with its last binding, or it would take the strokes of a later one like it.
pub fn forget_unused(editor: &mut Editor, before: &str) -> Result<(), EditError> {
    let used = |text: &str| -> BTreeSet<_> {
        Config::parse(text)
            .unwrap_or_default()
            .written
            .iter()
            .filter_map(|binding| binding.trigger.stroke.clone())
            .collect()
    };
    let dropped = &used(before) - &used(editor.text());
    forget(editor, |name| is_numbered(name) && dropped.contains(name))
}

pub fn open(app: &Rc<App>) {
    let column = app.navigation.push_column(tr("Shapes"), &[]);
    app.keep_filled(&column, move |app, column| {
        let (list, examples) =
            (rows::group(column, ""), app.config().map(|config| config.strokes.clone()).unwrap_or_default());
        list.set_placeholder(Some(&rows::row(tr("No shapes yet"), tr("Teach one when you add a gesture"))));
        for name in examples.iter().map(|example| example.name.clone()).collect::<BTreeSet<_>>() {
            let row = rows::link(
                &name,
                "",
                glib::clone!(
                    #[strong]
                    app,
                    #[strong]
                    name,
                    move || open_one(&app, &name)
                ),
            );
            row.add_prefix(&glyph::of(
                &Trigger { stroke: Some(name), ..Trigger::plain(Kind::Stroke, 1) },
                &examples,
                40,
            ));
            list.append(&row);
        }
    });
}

fn open_one(app: &Rc<App>, name: &str) {
    let (column, name) = (rows::column(18, &[]), Rc::new(RefCell::new(name.to_owned())));
    let read = glib::clone!(
        #[strong]
        name,
        move || vec![stroke::NAME.is(name.borrow().as_str())]
    );
    let write = glib::clone!(
        #[strong]
        app,
        #[strong]
        name,
        move |changes: Vec<Change>, _| {
            let Some(new) = value_in(&Change::made_to(&[], &changes), stroke::NAME.name).map(|new| new.typed()) else {
                return;
            };
            let old = name.borrow().clone();
            let is_taken = |config: std::cell::Ref<Config>| {
                config.strokes.iter().any(|other| other.name == new.to_lowercase() && other.name != old.to_lowercase())
            };
            if app.config().is_some_and(is_taken) {
                app.alert(tr("Not saved"), &tr_with("There is a shape “{name}” already.", &[("name", &new)]));
            } else if app.edit(tr("Saved"), |editor| names::rename(editor, MENTIONS, &old, &new)) {
                name.replace(new);
            }
        }
    );
    app.navigation.push(tr("Shape"), &rows::scrolling(&column));
    Form::new(app, &EditedTable::new(read, write), "").text(stroke::NAME.name, tr("Name")).add_to(&column);
    let app = app.clone();
    column.append(&rows::destructive_pill(tr("Delete"), move || {
        app.navigation.back();
        let name = name.borrow().to_lowercase();
        app.edit(tr("Shape deleted"), |editor| forget(editor, |other| other == name));
    }));
}
