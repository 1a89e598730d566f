//! Asks for a shell line.

use super::Answer;
use crate::app::App;
use crate::rows;
use adw::prelude::*;
use config::editor::Setting;
use config::schema::effect;
use gtk::glib;
use std::rc::Rc;

pub fn open(app: &Rc<App>, answer: Answer<Vec<Setting>>) {
    let entry =
        gtk::Entry::builder().placeholder_text("notify-send hello").input_purpose(gtk::InputPurpose::Terminal).build();
    rows::name(&entry, "Command");
    let accept = rows::main_pill(
        "Use this command",
        glib::clone!(
            #[weak]
            entry,
            move || answer(vec![effect::SHELL.is(entry.text().trim())])
        ),
    );
    accept.set_sensitive(false);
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
    let remark = rows::label("A shell runs it, as you, in your home folder.", &["dim-label"]);
    app.navigation.push(
        "Run a command",
        &rows::scrolling(&rows::column(18, &[entry.upcast_ref(), remark.upcast_ref(), accept.upcast_ref()])),
    );
}
