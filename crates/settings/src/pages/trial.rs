//! The page for trying things: the live fingers, what fired, and why nothing did.

use crate::app::App;
use crate::language::{tr, tr_with};
use crate::live_view::LiveView;
use crate::machine::Daemon;
use crate::rehearsal::{Purpose, Rehearsal};
use crate::{rows, words};
use adw::prelude::*;
use gtk::glib;
use ipc::Rehearsed;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

/// What a rehearsal has read at its start, and would not notice a change of.
type Premises = (String, Option<Daemon>);

struct Page {
    app: Rc<App>,
    rehearsal: RefCell<Option<(Premises, Rehearsal)>>,
    view: LiveView,
    headline: gtk::Label,
    contacts: gtk::Label,
    results: gtk::Box,
    /// Whether the daemon has said who took this touch.
    is_taken: Cell<bool>,
}

impl Page {
    fn keep_listening(self: &Rc<Self>) {
        let premises = (self.app.document().text().to_owned(), self.app.machine().running().cloned());
        // When the daemon leaves, the banner says so, and the last touch stays in view.
        let has_left = premises.1.is_none() && self.rehearsal.borrow().is_some();
        if !self.view.area.is_mapped() {
            self.rehearsal.take();
        } else if has_left {
            self.rehearsal.borrow_mut().iter_mut().for_each(|(known, _)| known.1 = None);
        } else if self.rehearsal.borrow().as_ref().is_none_or(|(known, _)| *known != premises) {
            let page = self.clone();
            let hear = move |line: Option<_>| line.into_iter().for_each(|line| page.hear(line));
            self.rehearsal.replace(Some((premises, Rehearsal::start(&self.app, Purpose::Watch, hear))));
        }
    }

    fn begin(&self, headline: &str) {
        rows::set_text(&self.headline, headline);
        rows::clear(&self.results);
        self.is_taken.set(false);
    }

    fn add_result(&self, icon: &str, title: &str, remark: &str) {
        let row = rows::row(title, remark);
        row.add_prefix(&rows::icon(icon));
        rows::group(&self.results, "").append(&row);
    }

    /// A binding in the words of the list, or by its name if it is the system's.
    fn in_words(&self, name: &str) -> String {
        let own =
            self.app.config().and_then(|config| config.bindings.iter().find(|binding| binding.name == name).cloned());
        own.map_or(name.to_owned(), |binding| words::purpose(&binding))
    }

    fn hear(&self, line: Rehearsed) {
        match line {
            Rehearsed::Listening => self.begin(tr("Make any gesture. Your gestures fire as usual.")),
            Rehearsed::Failed(_) => self.begin(tr("No touch device can be heard now")),
            Rehearsed::Contacts { size_mm, contacts } => {
                let mut counts = BTreeMap::<_, usize>::new();
                contacts.iter().for_each(|contact| *counts.entry(contact.class.clone()).or_default() += 1);
                if self.view.update(size_mm, contacts) {
                    self.begin("…");
                }
                if !counts.is_empty() {
                    let counted: Vec<_> = counts.iter().map(|(class, count)| words::contacts(class, *count)).collect();
                    rows::set_text(&self.contacts, &counted.join("; "));
                }
            }
            Rehearsed::Reading(reading) => rows::set_text(&self.headline, &reading),
            Rehearsed::Fired(name) if !self.is_taken.replace(true) => {
                self.add_result("object-select-symbolic", tr("Fired"), &self.in_words(&name))
            }
            Rehearsed::TakenBy(_) if !self.is_taken.replace(true) => {
                self.add_result(
                    "dialog-information-symbolic",
                    tr("Taken by another program"),
                    tr("It has subscribed to this gesture"),
                );
            }
            Rehearsed::Verdict { read_as, missed, .. } => {
                rows::set_text(&self.headline, &words::sentence(&read_as));
                if !self.is_taken.get() {
                    rows::clear(&self.results);
                    self.add_result("dialog-information-symbolic", tr("Nothing fired"), "");
                }
                for (name, why) in missed {
                    self.add_result(
                        "window-close-symbolic",
                        &tr_with("Not “{action}”", &[("action", &self.in_words(&name))]),
                        &words::sentence(&why),
                    );
                }
            }
            _ => {}
        }
    }
}

pub fn column(app: &Rc<App>) -> gtk::Box {
    let page = Rc::new(Page {
        app: app.clone(),
        rehearsal: RefCell::default(),
        view: LiveView::new(),
        headline: rows::centred("", &["title-4"]),
        contacts: rows::centred("", &["dim-label"]),
        results: rows::column(6, &[]),
        is_taken: false.into(),
    });
    let column = rows::column(
        12,
        &[
            page.view.area.upcast_ref(),
            page.headline.upcast_ref(),
            page.contacts.upcast_ref(),
            page.results.upcast_ref(),
        ],
    );
    page.view.area.connect_map(glib::clone!(
        #[strong]
        page,
        move |_| page.keep_listening()
    ));
    page.view.area.connect_unmap(glib::clone!(
        #[strong]
        page,
        move |_| _ = page.rehearsal.take()
    ));
    app.follow(&column, move || page.keep_listening());
    column
}
