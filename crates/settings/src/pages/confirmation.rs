//! A change that could take touch away stays only if a touch confirms it.

use crate::app::App;
use crate::language::{tr, tr_with};
use adw::prelude::*;
use config::editor::{EditError, Editor};
use gtk::glib;
use std::rc::Rc;
use std::time::Duration;

pub const PATIENCE_S: u32 = 15;
/// The daemon has the change by then, so a touch that confirms it has come through it.
const TAKING_EFFECT: Duration = Duration::from_secs(2);

/// Returns whether the edit was saved.
pub fn edit(app: &Rc<App>, change: impl FnOnce(&mut Editor) -> Result<(), EditError>) -> bool {
    let before = app.document().text().to_owned();
    let is_saved = app.edit("", change);
    if app.document().text() != before {
        ask(app);
    }
    is_saved
}

fn ask(app: &Rc<App>) {
    let body =
        tr_with("Without a touch on Keep, the change is undone in {seconds} seconds.", &[("seconds", &PATIENCE_S)]);
    let dialog = adw::MessageDialog::new(Some(&app.window), Some(tr("Does touch still work?")), Some(&body));
    dialog.add_responses(&[("close", tr("Undo")), ("keep", tr("Keep"))]);
    dialog.set_response_appearance("keep", adw::ResponseAppearance::Suggested);
    dialog.set_response_enabled("keep", false);
    let app = app.clone();
    dialog.connect_response(None, move |_, response| {
        if response != "keep" {
            app.undo();
        }
    });
    let (ready, late) = (dialog.downgrade(), dialog.downgrade());
    glib::timeout_add_local_once(TAKING_EFFECT, move || {
        ready.upgrade().iter().for_each(|dialog| dialog.set_response_enabled("keep", true))
    });
    glib::timeout_add_seconds_local_once(PATIENCE_S, move || {
        late.upgrade().iter().filter(|dialog| dialog.is_visible()).for_each(GtkWindowExt::close)
    });
    dialog.present();
}
