//! What shows instead of the tabs while the file has an error. It is left alone until it is put right.

use crate::app::App;
use crate::language::{tr, tr_with};
use crate::{rows, words};
use adw::prelude::*;
use config::document::Broken;
use gtk::{gio, glib};
use std::rc::Rc;

pub fn page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let icon = rows::icon_builder("dialog-warning-symbolic").pixel_size(64).css_classes(["warning"]).build();
    let (cause, line) = (rows::centred("", &[]), rows::label("", &["monospace"]));
    rows::set_margins(&line, 12, 12);
    let card = adw::Bin::builder().child(&line).css_classes(["card"]).build();
    let advice = tr_with(
        "{file} is left as it is. Correct it and save, and this page goes away.",
        &[("file", &app.document().path().display())],
    );
    let open = rows::main_pill(
        tr("Open in an editor"),
        glib::clone!(
            #[strong]
            app,
            move || {
                let file = gio::File::for_path(app.document().path());
                match gio::AppInfo::default_for_type("text/plain", false)
                    .map(|editor| editor.launch(&[file], gio::AppLaunchContext::NONE))
                {
                    Some(Ok(())) => {}
                    Some(Err(error)) => app.alert(tr("The editor did not start"), error.message()),
                    None => {
                        app.alert(tr("There is no text editor"), tr("Install one, or correct the file in a terminal."))
                    }
                }
            }
        ),
    );
    let (title, advice) =
        (rows::centred(tr("The config has an error"), &["title-2"]), rows::centred(&advice, &["dim-label"]));
    let column = rows::column(
        18,
        &[
            icon.upcast_ref(),
            title.upcast_ref(),
            cause.upcast_ref(),
            card.upcast_ref(),
            advice.upcast_ref(),
            open.upcast_ref(),
        ],
    );
    column.set_valign(gtk::Align::Center);
    app.on_change(
        &column,
        glib::clone!(
            #[strong]
            app,
            move || {
                let document = app.document();
                let (why, written) = match document.config() {
                    Ok(_) => return,
                    Err(Broken::Unreadable(why)) => (why.clone(), None),
                    Err(Broken::Invalid(error)) => {
                        (error.to_string(), document.text().lines().nth(error.line.saturating_sub(1)))
                    }
                };
                rows::set_text(&cause, &words::sentence(&why));
                rows::set_text(&line, written.unwrap_or_default().trim());
                card.set_visible(line.get_visible());
            }
        ),
    );
    rows::scrolling(&column)
}
