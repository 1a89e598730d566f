//! What stands in the way of gestures, and is about no one binding or device.

use crate::app::App;
use crate::language::{tr, tr_with};
use crate::{rows, words};
use adw::prelude::*;
use gtk::glib;
use ipc::{Finding, Trouble};
use std::rc::Rc;

fn all(app: &App) -> Vec<Finding> {
    let machine = app.machine();
    let has_page = |name: &String| machine.devices().iter().any(|device| device.name == *name);
    machine.problems.iter().filter(|finding| !finding.device.as_ref().is_some_and(has_page)).cloned().collect()
}

fn headline(finding: &Finding) -> &'static str {
    use Trouble::*;
    match finding.trouble.unwrap_or(Config) {
        NoBus | NoDaemon => tr("The gesture service is not running"),
        Refused => tr("Gestures are only for the user who sits at this computer"),
        Suspended => tr("Gestures stand aside until you hold a finger in each top corner for three seconds"),
        Paused | NoBindings => tr("No gesture is in use"),
        Config => tr("The system’s gestures have an error"),
        Touchegg => tr("Touchégg is in the way"),
        NoAgent => tr("Your gestures are not started in this session"),
        NoDesktop => tr("Your desktop has not been found"),
        Desktop => tr("Your desktop does not do all that gestures ask of it"),
        NoFocus => tr("Gestures cannot depend on the application on this desktop"),
        StuckTouches => tr("Taking touches back may leave them stuck on this desktop"),
        NoUinput => tr("Gestures cannot press keys"),
        Keyd => tr("keyd changes the keys that gestures press"),
        NoDevice => tr("There is no touchscreen or touchpad"),
        NoUdev => tr("Devices that are plugged in later are missed"),
        NoAccess => tr("A device cannot be read"),
        Busy => tr("Another program has taken this device"),
        GuessedSize => tr("The size of this device is a guess, so distances are off"),
        TwoNames => tr("The desktop’s own settings list this device twice"),
    }
}

/// It opens to show the cause and the fix as `doctor` gives them.
pub fn row(finding: &Finding) -> adw::ExpanderRow {
    let row = adw::ExpanderRow::builder().title(headline(finding)).build();
    row.add_prefix(&rows::icon_builder("dialog-warning-symbolic").css_classes(["warning"]).build());
    row.add_row(&rows::row(tr("Cause"), &words::sentence(&finding.finding)));
    finding.fix.iter().for_each(|fix| row.add_row(&rows::row(tr("What helps"), fix)));
    row
}

/// Names the worst problem, and leads to all.
pub fn banner(app: &Rc<App>) -> gtk::Button {
    let label = rows::label("", &[]);
    label.set_hexpand(true);
    label.set_lines(2);
    label.set_ellipsize(gtk::pango::EllipsizeMode::End);
    let content = gtk::Box::builder().spacing(12).build();
    content.append(&rows::icon("dialog-warning-symbolic"));
    content.append(&label);
    content.append(&rows::icon("go-next-symbolic"));
    let banner = gtk::Button::builder().child(&content).css_classes(["warning"]).build();
    rows::set_margins(&banner, 6, 6);
    banner.connect_clicked(glib::clone!(
        #[strong]
        app,
        move |_| open(&app)
    ));
    app.on_change(
        &banner,
        glib::clone!(
            #[strong]
            app,
            #[strong]
            banner,
            move || {
                let problems = all(&app);
                let worst = match &problems[..] {
                    [] => String::new(),
                    [only] => headline(only).to_owned(),
                    [worst, more @ ..] => tr_with(
                        "{problem} (and {count} more)",
                        &[("problem", &headline(worst)), ("count", &more.len())],
                    ),
                };
                rows::set_text(&label, &worst);
                rows::name(&banner, &worst);
                banner.set_visible(!problems.is_empty());
            }
        ),
    );
    banner
}

fn open(app: &Rc<App>) {
    let column = rows::column(18, &[]);
    app.keep_filled(&column, move |app, column| {
        let (list, problems) = (rows::group(column, ""), all(app));
        problems.iter().for_each(|problem| list.append(&row(problem)));
        let has = |trouble| problems.iter().any(|problem| problem.trouble == Some(trouble));
        if problems.is_empty() {
            list.append(&rows::row(tr("All is well"), ""));
        } else if has(Trouble::NoDaemon) {
            let command = rows::centred(first_run::START_SERVICE, &["monospace"]);
            command.set_selectable(true);
            column.append(&rows::centred(
                tr("This command in a terminal starts the service, now and at every boot:"),
                &[],
            ));
            column.append(&command);
        } else if has(Trouble::NoAgent) {
            column.append(&rows::main_pill(
                tr("Start them now"),
                glib::clone!(
                    #[strong]
                    app,
                    move || app.start_agent()
                ),
            ));
        }
    });
    app.navigation.push(tr("Problems"), &rows::scrolling(&column));
}
