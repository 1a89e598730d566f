//! Asks for a shell line.

use super::Answer;
use crate::app::App;
use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use config::editor::{Setting, Value};
use config::schema::effect;
use gtk::glib;
use std::rc::Rc;

/// The present command as a shell would need it.
fn line_of(command: &Setting) -> String {
    let words: Vec<_> = command.value.elements().iter().map(Value::typed).collect();
    match command.key == effect::SHELL.name {
        true => words.concat(),
        false => shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default(),
    }
}

pub fn open(app: &Rc<App>, present: &[Setting], answer: Answer<Vec<Setting>>) {
    let present =
        present.iter().find(|setting| [effect::SHELL.name, effect::COMMAND.name].contains(&setting.key)).cloned();
    let entry =
        gtk::Entry::builder().placeholder_text("notify-send hello").input_purpose(gtk::InputPurpose::Terminal).build();
    rows::name(&entry, tr("Command"));
    entry.set_text(&present.as_ref().map(line_of).unwrap_or_default().replace('\0', ""));
    let before = entry.text();
    let accept = rows::main_pill(
        tr("Use this command"),
        glib::clone!(
            #[weak]
            entry,
            move || {
                let unchanged = present.clone().filter(|_| entry.text() == before);
                answer(vec![unchanged.unwrap_or_else(|| effect::SHELL.is(entry.text().trim()))]);
            }
        ),
    );
    accept.set_sensitive(!entry.text().is_empty());
    entry.connect_changed(glib::clone!(
        #[weak]
        accept,
        move |entry| accept.set_sensitive(!entry.text().trim().is_empty())
    ));
    entry.connect_activate(glib::clone!(
        #[weak]
        accept,
        move |_| if accept.is_sensitive() {
            accept.emit_clicked()
        }
    ));
    let remark = rows::label(tr("A shell runs it, as you, in your home folder."), &["dim-label"]);
    app.navigation.push(
        tr("Run a command"),
        &rows::scrolling(&rows::column(18, &[entry.upcast_ref(), remark.upcast_ref(), accept.upcast_ref()])),
    );
}
