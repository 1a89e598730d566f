//! One binding. Every change is saved at once, and can be undone.

use super::{Chosen, actions, applications, capture, details, devices, review, shapes};
use crate::app::App;
use crate::edited_table::{EditedTable, TablePosition, value_in};
use crate::form::{Form, way_back};
use crate::language::tr;
use crate::{glyph, rows, warnings, words};
use adw::prelude::*;
use config::editor::{Change, Editor, Setting};
use config::schema::{action, binding, top, trigger};
use config::{Binding, Trigger, When};
use libgesture::Kind;
use std::rc::Rc;
use std::sync::Arc;

pub fn set_enabled(app: &Rc<App>, index: usize, enabled: bool) {
    let change = if enabled { binding::ENABLED.unset() } else { binding::ENABLED.is(false).into() };
    app.edit("", |editor| editor.change(top::BIND, index, &[change]));
}

#[derive(Clone)]
struct Page {
    app: Rc<App>,
    place: Rc<TablePosition>,
}

impl Page {
    fn binding(&self) -> Option<Arc<Binding>> {
        self.app.config()?.written.get(self.place.index()).cloned()
    }

    /// A shape that has just been taught is saved with the changes.
    fn source(&self, chosen: Option<Chosen>) -> EditedTable {
        let (place, page) = (self.place.clone(), self.clone());
        let write = move |changes: Vec<Change>, then| {
            let (place, chosen) = (page.place.clone(), chosen.clone());
            let edit = move |editor: &mut Editor| {
                chosen.iter().for_each(|chosen| chosen.add_shape(editor));
                place.change(editor, &changes)
            };
            review::save(&page.app, Some(page.place.clone()), edit, then);
        };
        EditedTable::new(move || place.settings(), write).checked_as(&self.app, top::BIND)
    }

    fn describing(
        &self,
        describe: impl Fn(&Binding) -> Option<String> + 'static,
    ) -> impl Fn(&[Setting]) -> Option<String> + 'static {
        let page = self.clone();
        move |_| describe(&*page.binding()?)
    }

    fn asking(&self, ask: fn(&Self)) -> impl Fn(&Rc<App>, &EditedTable) + use<> {
        let page = self.clone();
        move |_, _| ask(&page)
    }

    fn ask_gesture(&self) {
        let (page, back) = (self.clone(), way_back(&self.app));
        let answer = move |chosen: Chosen| {
            let mut changes = Change::to_gesture(&chosen.gesture);
            changes.extend(
                chosen
                    .device()
                    .filter(|_| value_in(&page.place.settings(), trigger::DEVICE.name).is_none())
                    .map(Change::from),
            );
            // A repeat goes on in the new gesture's own measure.
            if let Some(old) = page.binding()
                && let Some(When::Every(_)) = old.action.as_ref().map(|action| action.when)
                && repeating(&old.trigger).map(|old| old.key) != repeating(&chosen.gesture).map(|new| new.key)
            {
                changes.extend(Change::to_timing(repeating(&chosen.gesture)));
            }
            page.source(Some(chosen)).change_then(changes, back.clone());
        };
        capture::open(&self.app, Rc::new(answer));
    }

    fn ask_timing(&self) {
        let (Some(binding), column, back) = (self.binding(), rows::column(18, &[]), way_back(&self.app)) else {
            return;
        };
        let list = rows::group(&column, "");
        let settings = [Some(None), Some(Some(action::WHEN.is("lift"))), repeating(&binding.trigger).map(Some)];
        for (title, setting) in
            timings().into_iter().zip(settings).filter_map(|(title, setting)| Some((title, setting?)))
        {
            let (source, back, is_present) = (self.source(None), back.clone(), timing(&binding) == Some(title));
            let remark = if title == timings()[1] { tr("Going back to the start calls it off") } else { "" };
            let changes = if is_present { Vec::new() } else { Change::to_timing(setting) };
            list.append(&rows::choice(title, remark, is_present, move || {
                source.change_then(changes.clone(), back.clone())
            }));
        }
        self.app.navigation.push(tr("When"), &rows::scrolling(&column));
    }

    fn delete(&self) {
        self.app.navigation.back();
        let text = self.app.document().text().to_owned();
        self.app.edit(tr("Gesture deleted"), |editor| {
            editor.remove(top::BIND, self.place.index())?;
            shapes::forget_unused(editor, &text)
        });
    }
}

fn timings() -> [&'static str; 3] {
    [tr("As soon as it is recognised"), tr("When the fingers lift"), tr("Again and again, as the fingers move")]
}

fn timing(binding: &Binding) -> Option<&'static str> {
    let index =
        match binding.action.as_ref().filter(|action| action.effect.is_some() || action.mode_change.is_some())?.when {
            When::Recognised => 0,
            When::Lift => 1,
            When::Every(_) => 2,
        };
    Some(timings()[index])
}

/// The setting that makes this gesture fire repeatedly, if it can.
fn repeating(gesture: &Trigger) -> Option<Setting> {
    match gesture.kind {
        Kind::Pinch => Some(action::EVERY_PERCENT.is(20.0)),
        Kind::Rotate | Kind::Circle => Some(action::EVERY_DEGREES.is(15.0)),
        _ => gesture.travels().then(|| action::EVERY_MM.is(10.0)),
    }
}

pub fn open(app: &Rc<App>, index: usize) {
    let page = Page { app: app.clone(), place: TablePosition::new(app, top::BIND, index) };
    let (drawing, problems) = (glyph::new(96), rows::column(0, &[]));
    let column = rows::column(18, &[drawing.upcast_ref(), problems.upcast_ref()]);
    let deleting = page.clone();
    let delete = rows::destructive_pill(tr("Delete"), move || deleting.delete());
    app.navigation.push(tr("Gesture"), &rows::with_foot(&column, &delete));
    page.place.keep_page(&column);
    let going_back = |binding: &Binding| {
        let action = binding.action.as_ref().filter(|action| matches!(action.when, When::Every(_)))?;
        Some(action.opposite.as_ref().map_or(tr("Nothing").to_owned(), words::effect))
    };
    let form = Form::new(app, &page.source(None), "")
        .link(
            tr("Gesture"),
            page.describing(|binding| Some(words::whole_gesture(&binding.trigger))),
            page.asking(Page::ask_gesture),
        )
        .link(tr("Action"), page.describing(|binding| Some(words::action(binding.action.as_ref()))), actions::open)
        .link(tr("When"), page.describing(|binding| timing(binding).map(str::to_owned)), page.asking(Page::ask_timing))
        .link(tr("In the other direction"), page.describing(going_back), actions::open_for_opposite);
    applications::row(devices::row(form))
        .text(binding::NAME.name, tr("Name"))
        .link(tr("More"), |_| Some(tr("Areas, held keys, windows, modes").to_owned()), details::open)
        .add_to(&column);
    app.on_change(&column, move || {
        let (Some(binding), Some(config)) = (page.binding(), page.app.config()) else { return };
        glyph::show(&drawing, &binding.trigger, &config.strokes);
        rows::clear(&problems);
        let list = rows::group(&problems, "");
        warnings::of_all(&page.app, &config)
            .swap_remove(page.place.index())
            .iter()
            .for_each(|warning| list.append(&rows::problem(warning, "")));
        problems.set_visible(list.first_child().is_some());
    });
}
