//! What all pages share: the window, the config, and what is known of the machine.

use crate::machine::{Machine, Watcher};
use crate::navigation::Navigation;
use adw::prelude::*;
use config::Config;
use config::document::Document;
use config::editor::{EditError, Editor};
use gtk::{gio, glib};
use ipc::Bus;
use std::cell::{Cell, Ref, RefCell};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;
use user_text::SaveError;

/// An editor that saves in place empties the file first.
const SETTLING: Duration = Duration::from_millis(80);

type Follower = (gtk::Widget, Rc<dyn Fn()>);

pub struct App {
    pub window: adw::ApplicationWindow,
    pub navigation: Rc<Navigation>,
    pub bus: Bus,
    toasts: adw::ToastOverlay,
    toast: RefCell<Option<adw::Toast>>,
    undo: gio::SimpleAction,
    document: RefCell<Document>,
    monitors: RefCell<Vec<gio::FileMonitor>>,
    is_reload_due: Cell<bool>,
    machine: RefCell<Machine>,
    watcher: Watcher,
    followers: RefCell<Vec<Follower>>,
}

impl App {
    pub fn new(application: &adw::Application, path: &Path, bus: Bus) -> Rc<Self> {
        let (navigation, toasts) = (Navigation::new(), adw::ToastOverlay::new());
        toasts.set_child(Some(navigation.widget()));
        let window = adw::ApplicationWindow::builder()
            .application(application)
            .title("Gestures")
            .icon_name(crate::ID)
            .default_width(640)
            .default_height(680)
            .width_request(360)
            .height_request(320)
            .content(&toasts)
            .build();
        let (watcher, news) = Watcher::start(bus.clone(), path);
        let app = Rc::new(Self {
            window,
            navigation,
            bus,
            toasts,
            toast: RefCell::default(),
            undo: gio::SimpleAction::new("undo", None),
            document: Document::open(path).into(),
            monitors: RefCell::default(),
            is_reload_due: false.into(),
            machine: RefCell::default(),
            watcher,
            followers: RefCell::default(),
        });
        app.add_actions(application);
        app.watch_file();
        glib::spawn_future_local(glib::clone!(
            #[strong]
            app,
            async move {
                while let Ok(machine) = news.recv().await {
                    app.machine.replace(machine);
                    app.tell_followers();
                }
            }
        ));
        app
    }

    fn add_actions(self: &Rc<Self>, application: &adw::Application) {
        let app = self.clone();
        self.undo.set_enabled(false);
        self.undo.connect_activate(move |_, _| {
            let undone = app.document.borrow_mut().undo();
            app.after_saving(undone, "Undone", false);
        });
        self.window.add_action(&self.undo);
        application.set_accels_for_action("window.close", &["<Control>w", "<Control>q"]);
        // These come after the focused widget, so that an entry keeps its own undo.
        let shortcuts = gtk::ShortcutController::new();
        let add = |keys, action: gtk::ShortcutAction| {
            shortcuts.add_shortcut(gtk::Shortcut::new(gtk::ShortcutTrigger::parse_string(keys), Some(action)));
        };
        let navigation = self.navigation.clone();
        add("<Control>z", gtk::NamedAction::new("win.undo").upcast());
        add(
            "Escape|<Alt>Left",
            gtk::CallbackAction::new(move |_, _| {
                navigation.back();
                glib::Propagation::Stop
            })
            .upcast(),
        );
        self.window.add_controller(shortcuts);
    }

    pub fn document(&self) -> Ref<'_, Document> {
        self.document.borrow()
    }

    /// `None` while the file is broken.
    pub fn config(&self) -> Option<Ref<'_, Config>> {
        Ref::filter_map(self.document(), |document| document.config().ok()).ok()
    }

    pub fn machine(&self) -> Ref<'_, Machine> {
        self.machine.borrow()
    }

    /// Calls `refresh` now and after every change of the config or the machine, while `widget` is in the window.
    pub fn follow(&self, widget: &impl IsA<gtk::Widget>, refresh: impl Fn() + 'static) {
        refresh();
        self.followers.borrow_mut().push((widget.clone().upcast(), Rc::new(refresh)));
    }

    fn tell_followers(&self) {
        self.undo.set_enabled(self.document().can_undo());
        self.followers.borrow_mut().retain(|(widget, _)| widget.root().is_some());
        let followers = self.followers.borrow().clone();
        followers.iter().filter(|(widget, _)| widget.root().is_some()).for_each(|(_, refresh)| refresh());
    }

    /// Saves an edit and says `done`, or says why not. Returns whether it was saved.
    pub fn edit(self: &Rc<Self>, done: &str, change: impl FnOnce(&mut Editor) -> Result<(), EditError>) -> bool {
        let before = self.document().text().to_owned();
        let saved = self.document.borrow_mut().edit(change);
        let is_changed = self.document().text() != before;
        self.after_saving(saved, if is_changed { done } else { "" }, true)
    }

    fn after_saving(self: &Rc<Self>, saved: Result<(), SaveError<EditError>>, done: &str, offers_undo: bool) -> bool {
        match &saved {
            Ok(()) => self.say(done, offers_undo),
            Err(error) => self.alert("Not saved", &crate::words::sentence(&error.to_string())),
        }
        self.document.borrow_mut().reload();
        self.note_change();
        saved.is_ok()
    }

    fn note_change(self: &Rc<Self>) {
        self.watch_file();
        self.watcher.look_again();
        self.tell_followers();
    }

    pub fn say(&self, message: &str, offers_undo: bool) {
        if let Some(earlier) = self.toast.take() {
            earlier.dismiss();
        }
        if !message.is_empty() {
            let toast = adw::Toast::builder().title(glib::markup_escape_text(message)).timeout(3).build();
            toast.set_button_label(offers_undo.then_some("Undo"));
            toast.set_action_name(offers_undo.then_some("win.undo"));
            self.toast.replace(Some(toast.clone()));
            self.toasts.add_toast(toast);
            // libadwaita 1.2 gives a toast's close button no name.
            let shown = std::iter::successors(self.toasts.first_child(), WidgetExt::next_sibling);
            let closers = shown.filter_map(|toast| toast.last_child().and_downcast::<gtk::Button>());
            closers.for_each(|closer| crate::rows::name(&closer, "Dismiss"));
        }
    }

    pub fn alert(&self, heading: &str, body: &str) {
        let dialog = adw::MessageDialog::new(Some(&self.window), Some(heading), Some(body));
        dialog.add_response("close", "Close");
        dialog.present();
    }

    pub fn start_agent(&self) {
        if let Err(error) = first_run::start_agent(self.document().path(), self.bus.word()) {
            self.alert("The agent did not start", &error.to_string());
        }
    }

    /// A symbolic link may be saved through, replaced, or turned to another file.
    fn watch_file(self: &Rc<Self>) {
        let path = self.document().path().to_owned();
        let monitor = |file| {
            let monitor =
                gio::File::for_path(file).monitor_file(gio::FileMonitorFlags::NONE, gio::Cancellable::NONE).ok()?;
            let app = self.clone();
            monitor.connect_changed(move |_, _, _, _| app.reload_soon());
            Some(monitor)
        };
        let monitors = path.canonicalize().into_iter().chain([path.clone()]).filter_map(monitor).collect();
        // A change between the last reading and now must not be missed, so the old ones go last.
        self.monitors.replace(monitors);
    }

    fn reload_soon(self: &Rc<Self>) {
        if !self.is_reload_due.replace(true) {
            let app = self.clone();
            glib::timeout_add_local_once(SETTLING, move || {
                app.is_reload_due.set(false);
                let is_changed = app.document.borrow_mut().reload();
                if is_changed {
                    app.say("", false);
                    app.note_change();
                }
            });
        }
    }
}
