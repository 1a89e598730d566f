//! Help, the keyboard's shortcuts, and About.

use super::menu::SHORTCUTS;
use crate::app::App;
use crate::language::tr;
use crate::rows;
use adw::prelude::*;
use std::rc::Rc;

pub fn open(app: &Rc<App>) {
    let topics = [
        (
            tr("Adding a gesture"),
            tr(
                "Tap the plus button, make the gesture, and choose what it does. Every change is saved at once, and can be undone.",
            ),
        ),
        (
            tr("A gesture does nothing"),
            tr(
                "Open the Try tab and make the gesture. It shows what was recognised, and why the nearest gestures did not fire.",
            ),
        ),
        (
            tr("A gesture fires by mistake"),
            tr(
                "Give it more fingers, or have it fire when the fingers lift, so that going back calls it off. Sensitivity is under Preferences.",
            ),
        ),
        (
            tr("Only in one application"),
            tr(
                "Open the gesture and choose Applications. Under More it can also depend on an area, on the window and on keys that you hold.",
            ),
        ),
        (
            tr("Touch misbehaves"),
            tr(
                "Hold a finger in each top corner of the screen for three seconds. All gestures then stand aside until you do so again.",
            ),
        ),
    ];
    let column = rows::column(18, &[]);
    for (heading, text) in topics {
        column.append(&rows::column(
            6,
            &[rows::label(heading, &["heading"]).upcast_ref(), rows::label(text, &[]).upcast_ref()],
        ));
    }
    app.navigation.push(tr("Help"), &rows::scrolling(&column));
}

pub fn open_shortcuts(app: &Rc<App>) {
    let column = rows::column(18, &[]);
    let list = rows::group(&column, "");
    for (_, keys, purpose) in SHORTCUTS {
        let row = rows::row(tr(purpose), "");
        row.add_suffix(&gtk::ShortcutLabel::builder().accelerator(keys).valign(gtk::Align::Center).build());
        list.append(&row);
    }
    app.navigation.push(tr("Keyboard shortcuts"), &rows::scrolling(&column));
}

pub fn open_about(app: &Rc<App>) {
    let translators = tr("translator-credits");
    adw::AboutWindow::builder()
        .transient_for(&app.window)
        .application_name(tr("Gestures"))
        .application_icon(crate::ID)
        .version(crate::VERSION)
        .developer_name(tr("The gestured contributors"))
        .comments(tr("Choose what touchscreen and touchpad gestures do"))
        .license(tr("You may use it under the MIT licence or the Apache licence 2.0, at your choice."))
        .translator_credits(if translators == "translator-credits" { "" } else { translators })
        .build()
        .present();
}
