//! Asks for a D-Bus call.

use super::Answer;
use super::lists::List;
use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::{Choice, Form};
use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use config::editor::{Setting, Value};
use config::schema::{call, effect};
use std::rc::Rc;

/// Quotes make text of what would be a number or a truth value.
fn argument(text: &str) -> Value {
    let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    match (text.parse::<bool>(), text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(flag), ..) => flag.into(),
        (_, Ok(whole), _) => Value::Literal(whole.to_string()),
        (.., Ok(fraction)) if fraction.is_finite() => Value::Literal(format!("{fraction:?}")),
        _ => quoted.unwrap_or(text).into(),
    }
}

pub fn open(app: &Rc<App>, present: &[Setting], answer: Answer<Vec<Setting>>) {
    let settings =
        if let Some(Value::Table(call)) = value_in(present, effect::DBUS.name) { call.clone() } else { Vec::new() };
    let (draft, page) = (EditedTable::draft(app, settings), rows::column(18, &[]));
    let (shared, done) = (app.clone(), draft.clone());
    let accept = rows::main_pill(tr("Use this call"), move || {
        shared.save_typing();
        answer(vec![effect::DBUS.is(Value::Table(done.settings()))]);
    });
    app.navigation.push(tr("Call a program"), &rows::with_foot(&page, &accept));
    Form::new(app, &draft, "")
        .text(call::DESTINATION.name, tr("Destination"))
        .text(call::PATH.name, tr("Object path"))
        .text(call::INTERFACE.name, tr("Interface"))
        .text(call::METHOD.name, tr("Method"))
        .choice(call::BUS.name, tr("Bus"), |_| {
            vec![Choice::unset(tr("The session’s")), Choice::of(tr("The system’s"), "system")]
        })
        .text(call::SIGNATURE.name, tr("Types of the arguments, if not the usual"))
        .add_to(&page);
    page.append(&rows::label(tr("Arguments"), &["heading"]));
    let arguments = List { app: app.clone(), source: draft, key: call::ARGS.name };
    arguments.show_in(&page, Value::to_string);
    arguments.add_entry(&page, tr("Another argument"), argument);
}
