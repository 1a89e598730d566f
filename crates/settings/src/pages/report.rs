//! Puts together what someone needs who is to look into a problem. The user sees all of it, and nothing is sent.

use crate::app::App;
use crate::language::tr;
use crate::live::{LiveEvent, LiveTouches, Purpose};
use crate::{machine, rows};
use adw::prelude::*;
use gtk::{gio, glib};
use std::cell::RefCell;
use std::rc::Rc;

struct Page {
    app: Rc<App>,
    findings: RefCell<String>,
    recording: RefCell<String>,
    live: RefCell<Option<LiveTouches>>,
    state: gtk::Label,
    shown: gtk::Box,
}

impl Page {
    /// All but the recording is comments, so that the report itself can be replayed.
    fn text(&self) -> String {
        let part = |heading: &str, text: &str| {
            format!("# --- {heading}\n") + &text.lines().map(|line| format!("# {line}\n")).collect::<String>()
        };
        let start = format!("# EVEMU 1.3\n# gestured {}\n", crate::VERSION);
        let parts = [
            part("gestured doctor", &self.findings.borrow()),
            part("the user's config", self.app.document().text()),
            part("the system's config", self.app.system.text()),
            part("the recording", ""),
        ];
        start + &parts.concat() + &self.recording.borrow()
    }

    fn show(&self) {
        rows::clear(&self.shown);
        self.shown.append(&rows::verbatim(&self.text(), tr("The report")));
    }

    fn record(self: &Rc<Self>) {
        let page = self.clone();
        self.recording.take();
        let hear = move |line| match line {
            Some(LiveEvent::Listening) => rows::set_text(&page.state, tr("Make the gesture now")),
            Some(LiveEvent::Recorded(text)) => {
                page.recording.replace(text);
                rows::set_text(&page.state, tr("The gesture is in the report."));
                page.show();
            }
            None if page.recording.borrow().is_empty() => rows::set_text(&page.state, tr("No gesture came.")),
            _ => {}
        };
        self.live.replace(Some(LiveTouches::start(&self.app, Purpose::Record, hear)));
        self.show();
    }

    fn save(self: &Rc<Self>) {
        let page = self.clone();
        self.app.ask_file(tr("Save the report"), Some("gestures-report.txt"), move |path| {
            match std::fs::write(path, page.text()) {
                Ok(()) => page.app.say(tr("Report saved"), false),
                Err(error) => page.app.alert(tr("Not saved"), &error.to_string()),
            }
        });
    }
}

pub fn open(app: &Rc<App>) {
    let (state, shown) = (rows::centred("", &["title-4"]), rows::column(0, &[]));
    let page = Rc::new(Page {
        app: app.clone(),
        findings: RefCell::default(),
        recording: RefCell::default(),
        live: RefCell::default(),
        state,
        shown,
    });
    let advice = tr(
        "The report holds the state of this computer’s gestures, your settings with their commands, and one gesture if you record it. Read it before you pass it on.",
    );
    let record = rows::pill(
        tr("Record a gesture"),
        glib::clone!(
            #[strong]
            page,
            move || page.record()
        ),
    );
    let save = rows::main_pill(
        tr("Save the report"),
        glib::clone!(
            #[strong]
            page,
            move || page.save()
        ),
    );
    let column = rows::column(
        12,
        &[
            rows::label(advice, &["dim-label"]).upcast_ref(),
            record.upcast_ref(),
            page.state.upcast_ref(),
            page.shown.upcast_ref(),
        ],
    );
    column.connect_unmap(glib::clone!(
        #[strong]
        page,
        move |_| _ = page.live.take()
    ));
    app.navigation.push(tr("Report a problem"), &rows::with_foot(&column, &save));
    save.set_sensitive(false);
    let mut doctor = machine::doctor(&app.bus, app.document().path());
    glib::spawn_future_local(async move {
        let findings = gio::spawn_blocking(move || {
            doctor
                .output()
                .map_or_else(|error| error.to_string(), |output| String::from_utf8_lossy(&output.stdout).into_owned())
        });
        page.findings.replace(findings.await.unwrap_or_default());
        page.show();
        save.set_sensitive(true);
    });
}
