//! One binding. Every change is saved at once, and can be undone.

use super::{Chosen, actions, applications, capture, warnings};
use crate::app::App;
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::editor::{Change, Editor, Setting, sources};
use config::schema::{action, binding, top, trigger};
use config::{Binding, DeviceMatch, Stride, When};
use gtk::glib;
use libgesture::{Kind, Mm};
use mtdev_compat::DeviceKind;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

pub fn set_enabled(app: &Rc<App>, index: usize, enabled: bool) {
    let change = if enabled { binding::ENABLED.unset() } else { binding::ENABLED.is(false).into() };
    app.edit("", |editor| editor.change(top::BIND, index, &[change]));
}

struct Page {
    app: Rc<App>,
    /// Of the navigation, while this page shows.
    depth: usize,
    index: Cell<usize>,
    last_seen: RefCell<Option<Sighting>>,
}

/// What the binding is found again by, once others may have come or gone.
struct Sighting {
    text: String,
    bindings: usize,
    changes_from_outside: usize,
}

impl Page {
    fn binding(&self) -> Option<Arc<Binding>> {
        self.app.config()?.written.get(self.index.get()).cloned()
    }

    fn find_again(&self) -> Option<Arc<Binding>> {
        let document = self.app.document();
        let (texts, changes_from_outside) = (sources(document.text(), top::BIND), document.changes_from_outside());
        if let Some(seen) = self.last_seen.take()
            && (seen.bindings, seen.changes_from_outside) != (texts.len(), changes_from_outside)
        {
            let alike: Vec<_> = (0..texts.len()).filter(|&index| texts[index] == seen.text).collect();
            let [only] = alike[..] else { return None };
            self.index.set(only);
        }
        let text = (*texts.get(self.index.get())?).to_owned();
        self.last_seen.replace(Some(Sighting { text, bindings: texts.len(), changes_from_outside }));
        self.binding()
    }

    fn shape(&self) -> Option<String> {
        self.binding()?.trigger.stroke.clone()
    }

    fn change(&self, changes: &[Change]) {
        self.change_after(|_| {}, changes);
    }

    fn change_after(&self, first: impl FnOnce(&mut Editor), changes: &[Change]) {
        let shape = self.shape();
        let is_saved = self.app.edit("Saved", |editor| {
            first(editor);
            editor.change(top::BIND, self.index.get(), changes)?;
            capture::forget_if_unused(editor, shape)
        });
        if is_saved {
            self.app.navigation.back_to(self.depth);
        }
    }

    /// Offers answers that each make some changes.
    fn ask(self: &Rc<Self>, title: &str, answers: Vec<(String, &str, bool, Vec<Change>)>) {
        let column = rows::column(18, &[]);
        let list = rows::group(&column, "");
        for (answer, remark, is_present, changes) in answers {
            let page = self.clone();
            list.append(&rows::choice(&answer, remark, is_present, move || page.change(&changes)));
        }
        self.app.navigation.push(title, &rows::scrolling(&column));
    }

    fn ask_gesture(self: &Rc<Self>, _: &Binding) {
        let page = self.clone();
        capture::open(
            &self.app,
            Rc::new(move |chosen: Chosen| {
                let mut changes = Change::to_gesture(&chosen.gesture);
                changes.extend(chosen.device().map(Change::from));
                // A timing that the new gesture cannot have goes with the old one.
                if let Some(old) = page.binding()
                    && let Some(When::Every(_)) = old.action.as_ref().map(|action| action.when)
                    && repeating(&old.trigger).map(|old| old.key) != repeating(&chosen.gesture).map(|new| new.key)
                {
                    changes.extend(Change::to_timing(repeating(&chosen.gesture)));
                }
                page.change_after(|editor| chosen.add_shape(editor), &changes);
            }),
        );
    }

    fn ask_action(self: &Rc<Self>, binding: &Binding) {
        let page = self.clone();
        actions::open(
            &self.app,
            &binding.trigger,
            Rc::new(move |settings: Vec<Setting>| page.change(&Change::to_action(&settings))),
        );
    }

    fn ask_timing(self: &Rc<Self>, binding: &Binding) {
        let present = binding.action.as_ref().map(|action| words::timing(action.when));
        let answer = |when, remark, setting| {
            let words = words::timing(when);
            (
                words.to_owned(),
                remark,
                present == Some(words),
                if present == Some(words) { Vec::new() } else { Change::to_timing(setting) },
            )
        };
        let mut answers = vec![
            answer(When::Recognised, "", None),
            answer(When::Lift, "Going back to the start calls it off", Some(action::WHEN.is("lift"))),
        ];
        answers.extend(
            repeating(&binding.trigger).map(|every| answer(When::Every(Stride::Distance(Mm(0.0))), "", Some(every))),
        );
        self.ask("When", answers);
    }

    fn ask_device(self: &Rc<Self>, binding: &Binding) {
        let present = binding.trigger.device.as_ref();
        let answer = |title, remark, word: Option<&str>| {
            let is_present = present.map(DeviceMatch::word) == word.map(str::to_lowercase).as_deref();
            (
                title,
                remark,
                is_present,
                vec![word.map_or(trigger::DEVICE.unset(), |word| trigger::DEVICE.is(word).into())],
            )
        };
        let remark = if *binding.trigger.fingers.start() < 3 {
            "One and two fingers on a touchpad go on pointing and scrolling"
        } else {
            ""
        };
        let mut answers = vec![answer(words::devices(None), remark, None)];
        answers.extend(
            DeviceKind::ALL
                .iter()
                .map(|&kind| answer(words::devices(Some(&DeviceMatch::Kind(kind))), "", Some(kind.name()))),
        );
        answers.extend(
            self.app.machine().devices().iter().map(|device| answer(device.name.clone(), "", Some(&device.name))),
        );
        self.ask("Device", answers);
    }

    fn ask_application(self: &Rc<Self>, _: &Binding) {
        let page = self.clone();
        applications::open(
            &self.app,
            Some("All applications"),
            Rc::new(move |chosen: Option<&crate::installed::Application>| {
                page.change(&[chosen.map_or(trigger::APP.unset(), |chosen| trigger::APP.is(&chosen.names[..]).into())]);
            }),
        );
    }
}

/// The setting that makes this gesture fire repeatedly, if it can.
fn repeating(gesture: &config::Trigger) -> Option<Setting> {
    match gesture.kind {
        Kind::Pinch => Some(action::EVERY_PERCENT.is(20.0)),
        Kind::Rotate => Some(action::EVERY_DEGREES.is(15.0)),
        _ => gesture.travels().then(|| action::EVERY_MM.is(10.0)),
    }
}

pub fn open(app: &Rc<App>, index: usize) {
    let depth = app.navigation.depth() + 1;
    let page = Rc::new(Page { app: app.clone(), depth, index: index.into(), last_seen: RefCell::default() });
    let (drawing, problems) = (glyph::new(96), rows::column(0, &[]));
    let column = rows::column(18, &[drawing.upcast_ref(), problems.upcast_ref()]);
    let list = rows::group(&column, "");
    let link = |title, ask: fn(&Rc<Page>, &Binding)| {
        let page = page.clone();
        let row = rows::link(title, "", move || page.binding().into_iter().for_each(|binding| ask(&page, &binding)));
        list.append(&row);
        row
    };
    let (gesture, action) = (link("Gesture", Page::ask_gesture), link("Action", Page::ask_action));
    let (timing, device) = (link("When", Page::ask_timing), link("Device", Page::ask_device));
    let application = link("Application", Page::ask_application);
    let name = adw::EntryRow::builder().title("Name").show_apply_button(true).build();
    list.append(&name);
    name.connect_apply(glib::clone!(
        #[strong]
        page,
        move |entry| {
            let name = entry.text();
            page.change(&[if name.trim().is_empty() {
                binding::NAME.unset()
            } else {
                binding::NAME.is(name.trim()).into()
            }]);
        }
    ));
    let delete = rows::pill(
        "Delete",
        glib::clone!(
            #[strong]
            page,
            move || {
                page.app.navigation.back_to(depth - 1);
                let shape = page.shape();
                page.app.edit("Gesture deleted", |editor| {
                    editor.remove(top::BIND, page.index.get())?;
                    capture::forget_if_unused(editor, shape)
                });
            }
        ),
    );
    delete.add_css_class("destructive-action");
    column.append(&delete);

    app.navigation.push("Gesture", &rows::scrolling(&column));
    let shown_name = RefCell::new(None);
    app.follow(&column, move || {
        let Some(binding) = page.find_again() else {
            page.app.navigation.back_to(depth - 1);
            return page.app.say("That gesture was changed elsewhere", false);
        };
        let trigger = &binding.trigger;
        glyph::show(&drawing, trigger, page.app.config().as_ref().map_or(&[], |config| &config.strokes));
        rows::set_subtitle(&gesture, &(words::gesture(trigger) + &words::further_conditions(trigger)));
        rows::set_subtitle(&action, &words::action(binding.action.as_ref()));
        rows::set_subtitle(&timing, binding.action.as_ref().map_or("", |action| words::timing(action.when)));
        timing.set_visible(binding.effects().next().is_some());
        rows::set_subtitle(&device, &words::devices(trigger.device.as_ref()));
        rows::set_subtitle(&application, words::applications(trigger).as_deref().unwrap_or("All applications"));
        // What is being typed stays, unless the name itself has changed.
        let own_name = words::own_name(&binding).unwrap_or_default().replace('\0', "");
        if shown_name.replace(Some(own_name.clone())).as_ref() != Some(&own_name) {
            name.set_text(&own_name);
        }
        let warnings = warnings::of(&binding, &warnings::by_line(&page.app));
        rows::clear(&problems);
        let list = rows::group(&problems, "");
        warnings.iter().for_each(|warning| list.append(&rows::problem(warning, "")));
        problems.set_visible(!warnings.is_empty());
    });
}
