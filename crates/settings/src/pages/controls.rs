//! The controls: values that several gestures turn, and that applications can follow.

use super::lists::List;
use super::modes;
use super::named::Named;
use super::{actions, applications, details, devices};
use crate::app::App;
use crate::edited_table::{EditedTable, TablePosition, Then, value_in};
use crate::form::{Choice, Form, way_back};
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Change, Setting, Table, Value};
use config::schema::{action, control, effect, feed, top, trigger};
use config::{Binding, Config};
use gtk::glib;
use std::rc::Rc;
use std::sync::Arc;

pub fn open(app: &Rc<App>) {
    let advice =
        tr("A control is one value that several gestures turn. It can fire an action, and applications can follow it.");
    let fresh = || vec![control::FEED.is(Value::List(vec![fresh_feed()]))];
    Named {
        list: top::CONTROL,
        title: tr("Controls"),
        advice,
        adding: tr("Add a control"),
        stem: tr("control"),
        fresh,
        fill,
    }
    .open(app);
}

fn fresh_feed() -> Value {
    Value::Table(vec![trigger::GESTURE.is("pinch"), trigger::FINGERS.is(3.0)])
}

/// Each feed as the binding that it becomes.
fn feeds(app: &App, settings: &[Setting]) -> Vec<Arc<Binding>> {
    let modes = app.config().map(|config| config.modes.clone()).unwrap_or_default();
    Config::of_table(&Table::new(top::CONTROL, settings.to_vec()), &modes).unwrap_or_default().bindings
}

/// An action needs a step, and a step an action.
fn with_step(app: &Rc<App>, place: &Rc<TablePosition>) -> EditedTable {
    let completed = |settings: &[Setting]| {
        let acts =
            settings.iter().any(|setting| effect::NAMES.contains(&setting.key) || setting.key == action::OPPOSITE.name);
        match (acts, value_in(settings, control::EVERY.name)) {
            (true, None) => vec![control::EVERY.is(0.5).into()],
            (false, Some(_)) => vec![control::EVERY.unset()],
            _ => Vec::new(),
        }
    };
    let (reader, plain) = (place.clone(), place.source().checked_as(app, top::CONTROL));
    let checker = plain.clone();
    let write = move |changes: Vec<Change>, then: Then| {
        let step = completed(&Change::made_to(&plain.settings(), &changes));
        plain.change_then([changes, step].concat(), then);
    };
    EditedTable::new(move || reader.settings(), write)
        .checked_by(move |settings| checker.accepts(settings, &completed(settings)))
}

fn fill(app: &Rc<App>, place: &Rc<TablePosition>, column: &gtk::Box) {
    let source = with_step(app, place);
    let describing = |part: fn(&config::Action) -> Option<&config::Effect>| {
        let app = app.clone();
        move |settings: &[Setting]| {
            let feeds = feeds(&app, settings);
            Some(
                feeds
                    .first()
                    .and_then(|feed| part(feed.action.as_ref()?))
                    .map_or(tr("Nothing").to_owned(), words::effect),
            )
        }
    };
    Form::new(app, &source, "")
        .text(control::NAME.name, tr("Name"))
        .link(tr("Action"), describing(|action| action.effect.as_ref()), actions::open)
        .link(tr("In the other direction"), describing(|action| action.opposite.as_ref()), actions::open_for_opposite)
        .number(control::EVERY, tr("Fires each time it has moved by"))
        .add_to(column);
    let (gestures, list) =
        (rows::column(0, &[]), List { app: app.clone(), source: source.clone(), key: control::FEED.name });
    column.append(&gestures);
    column.append(&rows::pill(tr("Add a gesture to it"), move || list.edit(|feeds| feeds.push(fresh_feed()))));
    app.keep_filled(&gestures, move |app, gestures| {
        let list = rows::group(gestures, tr("Turned by"));
        for (index, feed) in feeds(app, &source.settings()).iter().enumerate() {
            let open = glib::clone!(
                #[strong]
                app,
                #[strong]
                source,
                move || open_feed(&app, &source, index)
            );
            list.append(&rows::link(&words::whole_gesture(&feed.trigger), "", open));
        }
    });
}

fn open_feed(app: &Rc<App>, control: &EditedTable, index: usize) {
    let (source, column, back) = (control.element(control::FEED.name, index), rows::column(18, &[]), way_back(app));
    app.navigation.push(tr("Gesture"), &rows::scrolling(&column));
    let kinds = [
        (tr("Pinch"), "pinch", None),
        (tr("Rotate"), "rotate", None),
        (tr("Swipe"), "swipe", Some("vertical")),
        (tr("Drag"), "drag", Some("vertical")),
        (tr("Swipe in from an edge"), "edge", None),
    ];
    let (reader, feed) = (source.clone(), source.clone());
    // A kind comes with a direction that it can have.
    let by_kind = EditedTable::new(
        move || reader.settings(),
        move |mut changes, then| {
            let kind = value_in(&Change::made_to(&[], &changes), trigger::GESTURE.name).map(Value::typed);
            let way = kinds.iter().find(|known| Some(known.1) == kind.as_deref()).and_then(|known| known.2);
            changes.push(crate::form::change_of(trigger::DIRECTION.name, way.map(Value::from)));
            feed.change_then(changes, then);
        },
    );
    Form::new(app, &by_kind, "")
        .choice(trigger::GESTURE.name, tr("Kind"), move |_| {
            kinds.iter().map(|kind| Choice::of(kind.0, kind.1)).collect()
        })
        .add_to(&column);
    applications::row(devices::row(details::where_and_how(Form::new(app, &source, ""))))
        .choice(trigger::MODE.name, tr("Only in the mode"), |app| modes::choices(app, tr("Any")))
        .number(feed::GAIN, tr("Multiplied by"))
        .add_to(&column);
    let list = List { app: app.clone(), source: control.clone(), key: control::FEED.name };
    column.append(&rows::destructive_pill(tr("Delete"), move || {
        back();
        list.edit(|feeds| _ = feeds.drain(index.min(feeds.len())..feeds.len().min(index + 1)));
    }));
}
