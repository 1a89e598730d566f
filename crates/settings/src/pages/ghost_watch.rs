//! Watches an untouched screen for a minute, and proposes dead zones where it reports touches.

use super::{area, confirmation};
use crate::app::App;
use crate::form::list_of;
use crate::ghosts::Ghosts;
use crate::language::{tr, tr_with};
use crate::live::{LiveEvent, LiveTouches, Purpose};
use crate::rows;
use adw::prelude::*;
use config::Becomes;
use config::editor::Table;
use config::schema::{top, touch, trigger};
use gtk::glib;
use std::cell::RefCell;
use std::rc::Rc;

const WATCHING_S: u32 = 60;
/// The finger that has opened the page is gone by then.
const HANDS_OFF_S: u32 = 2;

pub fn open(app: &Rc<App>) {
    let progress = rows::centred("", &["title-4"]);
    let column = app.navigation.push_column(tr("Find ghost touches"), &[progress.upcast_ref()]);
    let (app, ghosts) = (app.clone(), Rc::new(RefCell::new(Ghosts::default())));
    glib::spawn_future_local(async move {
        let mut live = None;
        for left in (1..=WATCHING_S + HANDS_OFF_S).rev() {
            if column.root().is_none() {
                return;
            }
            if left == WATCHING_S {
                live = Some(listen(&app, ghosts.clone()));
            }
            rows::set_text(
                &progress,
                &tr_with("Do not touch the screen for {seconds} more seconds.", &[("seconds", &left)]),
            );
            glib::timeout_future_seconds(1).await;
        }
        drop(live);
        propose(&app, &column, &progress, ghosts.take().zones());
    });
}

fn listen(app: &Rc<App>, ghosts: Rc<RefCell<Ghosts>>) -> LiveTouches {
    let screens: Vec<_> = app.machine().touchscreens().map(|screen| screen.size_mm).collect();
    LiveTouches::start(app, Purpose::Watch, move |line| {
        if let Some(LiveEvent::Contacts { size_mm, contacts }) = line
            && screens.contains(&size_mm)
        {
            contacts
                .iter()
                .for_each(|contact| ghosts.borrow_mut().note([0, 1].map(|axis| contact.at[axis] / size_mm[axis])));
        }
    })
}

fn propose(app: &Rc<App>, column: &gtk::Box, headline: &gtk::Label, zones: Vec<[f32; 4]>) {
    if zones.is_empty() {
        return rows::set_text(headline, tr("The screen has reported no touch."));
    }
    rows::set_text(headline, tr("The screen has reported touches here."));
    let table = |zone: &[f32; 4]| {
        Table::new(top::TOUCH, vec![trigger::AREA.is(list_of(zone)), touch::BECOMES.is(Becomes::Nothing.name())])
    };
    let (tables, list): (Vec<_>, _) = (zones.iter().map(table).collect(), rows::group(column, ""));
    tables.iter().for_each(|table| list.append(&rows::row(&area::describe(&table.settings).unwrap_or_default(), "")));
    let app = app.clone();
    column.append(&rows::main_pill(tr("Ignore these parts"), move || {
        app.navigation.back();
        confirmation::edit(&app, |editor| tables.iter().try_for_each(|table| editor.add_first(table)));
    }));
}
