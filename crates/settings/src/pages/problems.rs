//! What stands in the way of gestures, and is about no one binding or device.

use super::warnings;
use crate::app::App;
use crate::{rows, words};
use adw::prelude::*;
use gtk::glib;
use std::rc::Rc;

struct Problem {
    finding: String,
    fix: String,
    is_missing_agent: bool,
}

fn all(app: &App) -> Vec<Problem> {
    let machine = app.machine();
    let has_page = |name: &String| machine.devices().iter().any(|device| device.name == *name);
    let general = machine.problems.iter().filter(|finding| !finding.device.as_ref().is_some_and(has_page));
    let found = general.map(|finding| Problem {
        finding: match finding.subject.as_str() {
            "agent" => format!("the agent is {}", finding.finding),
            "desktop" | "bus" => format!("{}: {}", finding.subject, finding.finding),
            _ => finding.finding.clone(),
        },
        fix: finding.fix.clone().unwrap_or_default(),
        is_missing_agent: finding.subject == "agent",
    });
    let mut by_line = warnings::by_line(app);
    app.config().iter().flat_map(|config| &config.written).for_each(|binding| _ = by_line.remove(&binding.line));
    let warned = by_line.into_iter().map(|(line, causes)| Problem {
        finding: format!("line {line} of the config: {}", causes.join("; ")),
        fix: String::new(),
        is_missing_agent: false,
    });
    found.chain(warned).collect()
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
    app.follow(
        &banner,
        glib::clone!(
            #[strong]
            app,
            #[strong]
            banner,
            move || {
                let problems = all(&app);
                let more = Some(problems.len().saturating_sub(1))
                    .filter(|&more| more > 0)
                    .map(|more| format!(" (and {more} more)"));
                let worst = problems
                    .first()
                    .map(|worst| words::sentence(&worst.finding) + &more.unwrap_or_default())
                    .unwrap_or_default();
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
    app.follow(
        &column,
        glib::clone!(
            #[strong]
            app,
            #[strong]
            column,
            move || {
                rows::clear(&column);
                let (list, problems) = (rows::group(&column, ""), all(&app));
                for problem in &problems {
                    list.append(&rows::problem(&problem.finding, &problem.fix));
                }
                if problems.is_empty() {
                    list.append(&rows::row("All is well", ""));
                } else if problems.iter().any(|problem| problem.is_missing_agent) {
                    column.append(&rows::main_pill(
                        "Start the agent",
                        glib::clone!(
                            #[strong]
                            app,
                            move || app.start_agent()
                        ),
                    ));
                }
            }
        ),
    );
    app.navigation.push("Problems", &rows::scrolling(&column));
}
