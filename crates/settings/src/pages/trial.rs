//! The page for trying things: the live fingers, what fired, and why nothing did.

use crate::app::App;
use crate::language::{tr, tr_with};
use crate::live::{LiveEvent, LiveTouches, Purpose};
use crate::live_view::LiveView;
use crate::machine::Daemon;
use crate::{rows, words};
use adw::prelude::*;
use engine::explain::{Explanation, Miss};
use gtk::glib;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What the listening has read at its start, and would not notice a change of.
type Premises = (String, Option<Daemon>);

struct Page {
    app: Rc<App>,
    live: RefCell<Option<(Premises, LiveTouches)>>,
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
        let has_left = premises.1.is_none() && self.live.borrow().is_some();
        if !self.view.area.is_mapped() {
            self.live.take();
        } else if has_left {
            self.live.borrow_mut().iter_mut().for_each(|(known, _)| known.1 = None);
        } else if self.live.borrow().as_ref().is_none_or(|(known, _)| *known != premises) {
            let page = self.clone();
            let hear = move |line: Option<_>| line.into_iter().for_each(|line| page.hear(line));
            self.live.replace(Some((premises, LiveTouches::start(&self.app, Purpose::Watch, hear))));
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

    fn show_taker(&self, icon: &str, title: &str, remark: &str) {
        if !self.is_taken.get() {
            self.is_taken.set(true);
            self.add_result(icon, title, remark);
        }
    }

    /// A binding in the words of the list, or by its name if it is the system's.
    fn in_words(&self, name: &str) -> String {
        let own =
            self.app.config().and_then(|config| config.bindings.iter().find(|binding| binding.name == name).cloned());
        own.map_or(name.to_owned(), |binding| words::purpose(&binding))
    }

    fn hear(&self, line: LiveEvent) {
        match line {
            LiveEvent::Listening => self.begin(tr("Make any gesture. Your gestures fire as usual.")),
            LiveEvent::Failed => self.begin(tr("No touch device can be heard now")),
            LiveEvent::Contacts { size_mm, contacts } => {
                let mut classes: Vec<_> = contacts.iter().map(|contact| contact.class).collect();
                classes.sort_by_key(|class| class.name());
                if self.view.update(size_mm, contacts) {
                    self.begin("…");
                }
                if !classes.is_empty() {
                    let counted = classes.chunk_by(|a, b| a == b).map(|alike| words::contacts(alike[0], alike.len()));
                    rows::set_text(&self.contacts, &counted.collect::<Vec<_>>().join("; "));
                }
            }
            LiveEvent::Reading(reading) => rows::set_text(&self.headline, &words::phrase(&reading)),
            LiveEvent::Fired(name) => self.show_taker("object-select-symbolic", tr("Fired"), &self.in_words(&name)),
            LiveEvent::TakenByAnotherProgram => self.show_taker(
                "dialog-information-symbolic",
                tr("Taken by another program"),
                tr("It has subscribed to this gesture"),
            ),
            LiveEvent::Explained(Explanation { read_as, missed, .. }) => {
                rows::set_text(&self.headline, &words::phrase(&read_as));
                if !self.is_taken.get() {
                    rows::clear(&self.results);
                    self.add_result("dialog-information-symbolic", tr("Nothing fired"), "");
                }
                for Miss { binding, reasons } in missed {
                    let reasons: Vec<_> = reasons.iter().map(|reason| reason.words.translated(tr)).collect();
                    self.add_result(
                        "window-close-symbolic",
                        &tr_with("Not “{action}”", &[("action", &self.in_words(&binding.name))]),
                        &words::sentence(&reasons.join("; ")),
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
        live: RefCell::default(),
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
        move |_| _ = page.live.take()
    ));
    app.on_change(&column, move || page.keep_listening());
    column
}
