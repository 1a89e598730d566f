//! One file for each page. `home` holds the four tabs, and the others are laid over it.

mod actions;
mod applications;
mod area;
mod binding;
mod binding_list;
mod broken;
mod calibration;
mod call;
mod capture;
mod catalogue;
mod command;
mod confirmation;
mod controls;
mod details;
mod devices;
mod ghost_watch;
mod help;
mod home;
mod import;
mod lists;
mod menu;
mod modes;
mod named;
mod names;
mod preferences;
mod problems;
mod report;
mod review;
mod sensitivity;
mod shapes;
mod sheet;
mod shortcut;
mod system;
mod touch;
mod touch_rule;
mod trial;
mod welcome;

use crate::app::App;
use crate::edited_table::EditedTable;
use adw::prelude::*;
use config::editor::{Change, Setting, Table};
use config::schema::{top, trigger};
use config::{Example, Trigger};
use mtdev_compat::DeviceKind;
use std::rc::Rc;

/// Shows a page that needs nothing but the config.
pub type Open = fn(&Rc<App>);

/// What a page does with the answer to its question.
type Answer<T> = Rc<dyn Fn(T)>;

/// A row that hands the question on to another page.
fn link_to<T: 'static>(
    app: &Rc<App>,
    title: &str,
    remark: &str,
    answer: &Answer<T>,
    open: fn(&Rc<App>, Answer<T>),
) -> adw::ActionRow {
    let (app, answer) = (app.clone(), answer.clone());
    crate::rows::link(title, remark, move || open(&app, answer.clone()))
}

/// A gesture that was made or picked.
#[derive(Clone)]
struct Chosen {
    gesture: Trigger,
    /// A shape that is not in the config yet.
    learned: Option<Example>,
    /// Without a `device`, a binding of one or two fingers leaves touchpads alone.
    needs_touchpad: bool,
}

impl Chosen {
    fn picked(app: &App, gesture: Trigger) -> Self {
        let machine = app.machine();
        let has = |kind| machine.devices().iter().any(|device| device.kind == Some(kind));
        let needs_touchpad = *gesture.fingers.start() < 3 && has(DeviceKind::Touchpad) && !has(DeviceKind::Touchscreen);
        Self { gesture, learned: None, needs_touchpad }
    }

    fn device(&self) -> Option<Setting> {
        self.needs_touchpad.then(|| trigger::DEVICE.is("touchpad"))
    }

    fn add_shape(&self, editor: &mut config::editor::Editor) {
        self.learned.iter().for_each(|example| editor.add_apart(&example.to_table()));
    }
}

/// A page that a command can ask for.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Single {
    Sheet,
    Calibrate,
}

impl Single {
    pub fn opener(self) -> Open {
        match self {
            Self::Sheet => sheet::open,
            Self::Calibrate => calibration::open,
        }
    }
}

pub fn open(app: &Rc<App>, first_page: Option<Open>) {
    menu::add_actions(app);
    app.navigation.push_bare(&home::page(app));
    let is_first_run = app.config().is_some_and(|config| config.written.is_empty() && config.bindings.is_empty());
    if let Some(open) = first_page.filter(|_| app.config().is_some()) {
        open(app);
    } else if is_first_run {
        welcome::open(app);
    }
    app.window.present();
}

/// Asks for a gesture and then for its action.
fn add_binding(app: &Rc<App>) {
    let shared = app.clone();
    let ask_action = move |chosen: Chosen| {
        let (app, gesture): (_, Vec<_>) =
            (shared.clone(), chosen.gesture.gesture_settings().into_iter().chain(chosen.device()).collect());
        let present = gesture.clone();
        let add = move |changes: Vec<Change>, _| {
            let (chosen, table) = (chosen.clone(), Table::new(top::BIND, Change::made_to(&gesture, &changes)));
            let navigation = app.navigation.clone();
            let edit = move |editor: &mut config::editor::Editor| {
                chosen.add_shape(editor);
                editor.add_apart(&table);
                Ok(())
            };
            review::save(&app, None, edit, Rc::new(move || navigation.back_to(0)));
        };
        actions::open(&shared, &EditedTable::new(move || present.clone(), add).checked_as(&shared, top::BIND));
    };
    capture::open(app, Rc::new(ask_action));
}
