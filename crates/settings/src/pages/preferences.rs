//! What holds for all gestures.

use crate::app::App;
use crate::edited_table::EditedTable;
use crate::form::{Choice, Form};
use crate::language::tr;
use crate::rows;
use config::schema::top;
use std::rc::Rc;

pub fn open(app: &Rc<App>) {
    let column = app.navigation.push_column(tr("Preferences"), &[]);
    let form = Form::new(app, &EditedTable::top(app), "")
        .link(
            tr("Sensitivity"),
            |_| Some(tr("For all devices").to_owned()),
            |app, source| super::sensitivity::open(app, source, None),
        )
        .choice(top::WITHDRAW.name, tr("Keeping gestures from applications"), |_| {
            vec![
                Choice::unset(tr("As suits the desktop")),
                Choice::of(tr("Take touches back"), "cancel").with_remark(tr("Some desktops then leave them stuck")),
                Choice::of(tr("Hold touches back"), "hold").with_remark(tr("Ordinary touches wait a moment")),
                Choice::of(tr("Not at all"), "never").with_remark(tr("Applications react to your gestures too")),
            ]
        })
        .number(top::GATHER_MS, tr("Wait for further fingers, ms"))
        .flag(top::LOG_BINDINGS, tr("Log each gesture that fires"), "")
        .flag(top::TOUCHEGG, tr("Stand in for Touchégg"), tr("For the gestures of Cinnamon and elementary OS"));
    let form = if app.edits_system_config() {
        form.text(top::ACCESS_GROUP.name, tr("Group that may see gestures")).choice(
            top::ESCAPE.name,
            tr("Holding both top corners"),
            |_| {
                vec![
                    Choice::unset(tr("Suspends all gestures")),
                    Choice::of(tr("Does nothing"), false).with_remark(tr("For a kiosk")),
                ]
            },
        )
    } else {
        form
    };
    form.add_to(&column);
    let list = rows::group(&column, "");
    let pages: [(_, super::Open); 3] = [
        (tr("Shapes"), super::shapes::open),
        (tr("Modes"), super::modes::open),
        (tr("Controls"), super::controls::open),
    ];
    for (title, open) in pages {
        let app = app.clone();
        list.append(&rows::link(title, "", move || open(&app)));
    }
}
