//! What all pages share: the window, the config, and what is known of the machine.

use crate::language::tr;
use crate::machine::{Machine, Watcher};
use crate::navigation::Navigation;
use adw::prelude::*;
use config::Config;
use config::document::Document;
use config::editor::{EditError, Editor};
use config::text_file::SaveError;
use gtk::{gio, glib};
use ipc::Bus;
use std::cell::{Cell, Ref, RefCell};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

/// An editor that saves in place empties the file first.
const SETTLING: Duration = Duration::from_millis(80);

type Listener = (gtk::Widget, Rc<dyn Fn()>);

pub struct App {
    pub window: adw::ApplicationWindow,
    pub navigation: Rc<Navigation>,
    pub bus: Bus,
    pub session: first_run::Session,
    /// As it was at the start. It is empty if it is the config that is being edited.
    pub system: Document,
    /// Saves what has been typed into an entry, and not yet confirmed.
    unsaved: RefCell<Option<Rc<dyn Fn()>>>,
    toasts: adw::ToastOverlay,
    toast: RefCell<Option<adw::Toast>>,
    undo: gio::SimpleAction,
    document: RefCell<Document>,
    monitors: RefCell<Vec<gio::FileMonitor>>,
    is_reload_due: Cell<bool>,
    machine: RefCell<Machine>,
    watcher: Watcher,
    listeners: RefCell<Vec<Listener>>,
}

impl App {
    pub fn new(application: &adw::Application, options: &crate::Options) -> Rc<Self> {
        let (path, bus) = (&options.config, options.bus.clone());
        let is_systems = path
            .canonicalize()
            .is_ok_and(|path| options.system_config.canonicalize().is_ok_and(|system| system == path));
        let (navigation, toasts) = (Navigation::new(), adw::ToastOverlay::new());
        toasts.set_child(Some(navigation.widget()));
        let window = adw::ApplicationWindow::builder()
            .application(application)
            .title(tr("Gestures"))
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
            session: first_run::Session::current(),
            system: Document::open(if is_systems { "".as_ref() } else { &options.system_config }),
            unsaved: RefCell::default(),
            toasts,
            toast: RefCell::default(),
            undo: gio::SimpleAction::new("undo", None),
            document: Document::open(path).into(),
            monitors: RefCell::default(),
            is_reload_due: false.into(),
            machine: RefCell::default(),
            watcher,
            listeners: RefCell::default(),
        });
        app.add_actions(application);
        app.watch_file();
        let (leaving, closing) = (app.clone(), app.clone());
        app.navigation.before_leaving(move || leaving.save_typing());
        app.window.connect_close_request(move |_| {
            closing.save_typing();
            glib::Propagation::Proceed
        });
        glib::spawn_future_local(glib::clone!(
            #[strong]
            app,
            async move {
                while let Ok(machine) = news.recv().await {
                    app.machine.replace(machine);
                    app.tell_listeners();
                }
            }
        ));
        app
    }

    fn add_actions(self: &Rc<Self>, application: &adw::Application) {
        let app = self.clone();
        self.undo.set_enabled(false);
        self.undo.connect_activate(move |_, _| app.undo());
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

    pub fn undo(self: &Rc<Self>) {
        let undone = self.document.borrow_mut().undo();
        self.after_saving(undone, tr("Undone"), false);
    }

    pub fn document(&self) -> Ref<'_, Document> {
        self.document.borrow()
    }

    /// `None` while the file is broken.
    pub fn config(&self) -> Option<Ref<'_, Config>> {
        Ref::filter_map(self.document(), |document| document.config().ok()).ok()
    }

    pub fn edits_system_config(&self) -> bool {
        self.system.path().as_os_str().is_empty()
    }

    pub fn desktop_title(&self) -> &str {
        self.session.title.as_deref().unwrap_or(tr("This desktop"))
    }

    /// `save` is called before the page is left, or anything else is typed or saved.
    pub fn note_typing(&self, save: &Rc<dyn Fn()>) {
        if self.unsaved.borrow().as_ref().is_none_or(|known| !Rc::ptr_eq(known, save)) {
            self.save_typing();
            self.unsaved.replace(Some(save.clone()));
        }
    }

    pub fn save_typing(&self) {
        self.unsaved.take().into_iter().for_each(|save| save());
    }

    pub fn machine(&self) -> Ref<'_, Machine> {
        self.machine.borrow()
    }

    /// Calls `refresh` now and after every change of the config or the machine, while `widget` is in the window.
    pub fn on_change(&self, widget: &impl IsA<gtk::Widget>, refresh: impl Fn() + 'static) {
        refresh();
        self.listeners.borrow_mut().push((widget.clone().upcast(), Rc::new(refresh)));
    }

    /// Empties `column` and has `fill` fill it, whenever [`on_change`](Self::on_change) would.
    pub fn keep_filled(self: &Rc<Self>, column: &gtk::Box, fill: impl Fn(&Rc<Self>, &gtk::Box) + 'static) {
        let (app, filled) = (self.clone(), column.clone());
        self.on_change(column, move || {
            crate::rows::clear(&filled);
            fill(&app, &filled);
        });
    }

    pub fn tell_listeners(&self) {
        self.undo.set_enabled(self.document().can_undo());
        self.listeners.borrow_mut().retain(|(widget, _)| widget.root().is_some());
        let listeners = self.listeners.borrow().clone();
        listeners.iter().filter(|(widget, _)| widget.root().is_some()).for_each(|(_, refresh)| refresh());
    }

    /// Saves an edit and says `done`, or says why not. Returns whether it was saved.
    pub fn edit(self: &Rc<Self>, done: &str, change: impl FnOnce(&mut Editor) -> Result<(), EditError>) -> bool {
        self.save_typing();
        let before = self.document().text().to_owned();
        let saved = self.document.borrow_mut().edit(change);
        let is_changed = self.document().text() != before;
        self.after_saving(saved, if is_changed { done } else { "" }, true)
    }

    fn after_saving(self: &Rc<Self>, saved: Result<(), SaveError<EditError>>, done: &str, offers_undo: bool) -> bool {
        match &saved {
            Ok(()) => self.say(done, offers_undo),
            Err(error) => self.alert(tr("Not saved"), &crate::words::sentence(&error.to_string())),
        }
        self.document.borrow_mut().reload();
        self.note_change();
        saved.is_ok()
    }

    fn note_change(self: &Rc<Self>) {
        self.watch_file();
        self.watcher.look_again();
        self.tell_listeners();
    }

    pub fn say(&self, message: &str, offers_undo: bool) {
        if let Some(earlier) = self.toast.take() {
            earlier.dismiss();
        }
        if !message.is_empty() {
            let toast = adw::Toast::builder().title(glib::markup_escape_text(message)).timeout(3).build();
            toast.set_button_label(offers_undo.then_some(tr("Undo")));
            toast.set_action_name(offers_undo.then_some("win.undo"));
            self.toast.replace(Some(toast.clone()));
            self.toasts.add_toast(toast);
            // libadwaita 1.2 gives a toast's close button no name.
            let shown = std::iter::successors(self.toasts.first_child(), WidgetExt::next_sibling);
            let closers = shown.filter_map(|toast| toast.last_child().and_downcast::<gtk::Button>());
            closers.for_each(|closer| crate::rows::name(&closer, tr("Dismiss")));
        }
    }

    pub fn alert(&self, heading: &str, body: &str) {
        let dialog = adw::MessageDialog::new(Some(&self.window), Some(heading), Some(&crate::rows::shown(body)));
        dialog.add_response("close", tr("Close"));
        dialog.present();
    }

    /// Does `act` if the user picks `answer` and not Cancel.
    pub fn confirm(self: &Rc<Self>, heading: &str, body: &str, answer: &str, act: impl Fn() + 'static) {
        let dialog = adw::MessageDialog::new(Some(&self.window), Some(heading), Some(body));
        dialog.add_responses(&[("close", tr("Cancel")), ("confirm", answer)]);
        dialog.set_response_appearance("confirm", adw::ResponseAppearance::Destructive);
        let app = self.clone();
        // After a refusal the switches go back to what the config says.
        dialog.connect_response(
            None,
            move |_, response| if response == "confirm" { act() } else { app.tell_listeners() },
        );
        dialog.present();
    }

    /// With a `name` it is a file to save, and otherwise one to open.
    pub fn ask_file(&self, title: &str, name: Option<&str>, answer: impl Fn(PathBuf) + 'static) {
        let action = if name.is_some() { gtk::FileChooserAction::Save } else { gtk::FileChooserAction::Open };
        let chooser = gtk::FileChooserNative::builder()
            .title(title)
            .action(action)
            .transient_for(&self.window)
            .modal(true)
            .build();
        name.inspect(|name| chooser.set_current_name(name));
        // Nothing else keeps the chooser until it is answered.
        let kept = RefCell::new(Some(chooser.clone()));
        chooser.connect_response(move |_, response| {
            let file = kept.take().filter(|_| response == gtk::ResponseType::Accept).and_then(|chooser| chooser.file());
            file.and_then(|file| file.path()).into_iter().for_each(&answer);
        });
        chooser.show();
    }

    pub fn start_agent(&self) {
        if let Err(error) = first_run::start_agent(self.document().path(), self.bus.word()) {
            self.alert(tr("Gestures could not be started for this session"), &error.to_string());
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
        if !self.is_reload_due.get() {
            self.is_reload_due.set(true);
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
