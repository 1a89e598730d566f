//! One file for each page. `home` holds the three tabs, and the others are laid over it.

mod actions;
mod applications;
mod binding;
mod binding_list;
mod broken;
mod capture;
mod catalogue;
mod command;
mod devices;
mod home;
mod problems;
mod shortcut;
mod trial;
mod warnings;
mod welcome;

use crate::app::App;
use adw::prelude::*;
use config::editor::{Setting, Table};
use config::schema::{top, trigger};
use config::{Example, Trigger};
use mtdev_compat::DeviceKind;
use std::rc::Rc;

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

pub fn open(app: &Rc<App>) {
    app.navigation.push_bare(&home::page(app));
    let is_first_run = app.config().is_some_and(|config| config.written.is_empty() && config.bindings.is_empty());
    if is_first_run {
        welcome::open(app);
    }
    app.window.present();
}

/// Asks for a gesture and then for its action.
fn add_binding(app: &Rc<App>) {
    let shared = app.clone();
    capture::open(
        app,
        Rc::new(move |chosen: Chosen| {
            let (app, gesture) = (shared.clone(), chosen.gesture.clone());
            actions::open(
                &shared,
                &gesture,
                Rc::new(move |action: Vec<Setting>| {
                    let settings = chosen.gesture.gesture_settings().into_iter().chain(chosen.device()).chain(action);
                    let is_saved = app.edit("Gesture added", |editor| {
                        chosen.add_shape(editor);
                        editor.add_apart(&Table::new(top::BIND, settings.collect()));
                        Ok(())
                    });
                    if is_saved {
                        app.navigation.back_to(0);
                    }
                }),
            );
        }),
    );
}
