//! The real application, with an X server, a bus and a home of its own.

use crate::rig::{Bus, Running, x_server};
use crate::tree::{FOCUSED, Node, SENSITIVE};
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use test_kit::{eventually, wait_until};

pub const NARROW: i32 = 360;

pub struct Window {
    application: Option<Running>,
    /// The window manager, the registry of accessible programs, and the X server.
    helpers: Vec<Running>,
    display: String,
    desktop: Node,
    pub bus: Bus,
    /// Further variables for the application.
    pub environment: Vec<(&'static str, String)>,
}

impl Window {
    /// Makes all but the application.
    pub fn prepare() -> Self {
        let (bus, (server, display)) = (Bus::new(), x_server());
        let desktop = Node::desktop(&bus.peer().connection);
        let mut window =
            Self { application: None, helpers: Vec::new(), display, desktop, bus, environment: Vec::new() };
        window.helpers =
            vec![window.start("openbox", &[]), window.start("/usr/libexec/at-spi2-registryd", &[]), server];
        wait_until("the registry", || {
            window.desktop.call::<String>("org.a11y.atspi.Accessible", "GetRoleName", &()).is_some()
        });
        std::fs::create_dir_all(window.config_path().parent().unwrap()).unwrap();
        window
    }

    pub fn with(config: &str) -> Self {
        let mut window = Self::prepare();
        window.write(config);
        window.open();
        window
    }

    pub fn open(&mut self) {
        let program = std::env::var("SETTINGS").expect("these tests need the application; run `make test`");
        self.application = Some(self.start(
            &program,
            &["--bus", "session", "--system-config", self.home().join("system.toml").to_str().unwrap()],
        ));
        wait_until("the window", || self.contents().iter().any(Node::is_control));
        if std::env::var_os("WIDE").is_none() {
            self.xdotool(&format!("search --sync --onlyvisible --name Gest(ur)?e[sn] windowsize --sync {NARROW} 700"));
        }
    }

    pub fn home(&self) -> &Path {
        self.bus.folder.0.path()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .env_clear()
            .envs(std::env::vars().filter(|(name, _)| ["PATH", "ADW_DEBUG_COLOR_SCHEME"].contains(&name.as_str())));
        command.env("HOME", self.home()).env("XDG_RUNTIME_DIR", self.home()).env("DISPLAY", &self.display);
        command.envs(["DBUS_SESSION_BUS_ADDRESS", "AT_SPI_BUS_ADDRESS"].map(|name| (name, &self.bus.address)));
        command.envs([
            ("XDG_CURRENT_DESKTOP", "GNOME"),
            ("GSK_RENDERER", "cairo"),
            ("GSETTINGS_BACKEND", "memory"),
            ("LANG", "C.UTF-8"),
        ]);
        command.envs(self.environment.clone());
        command
    }

    pub fn start(&self, program: &str, arguments: &[&str]) -> Running {
        let log = std::fs::File::options().create(true).append(true).open(self.home().join("errors")).unwrap();
        Running(self.command(program).args(arguments).stdout(Stdio::null()).stderr(log).spawn().unwrap())
    }

    pub fn xdotool(&self, line: &str) {
        assert!(self.command("xdotool").args(line.split(' ')).status().unwrap().success(), "{line}");
    }

    pub fn config_path(&self) -> PathBuf {
        self.home().join(".config/gestured/config.toml")
    }

    pub fn write(&self, config: impl AsRef<[u8]>) {
        std::fs::write(self.config_path(), config).unwrap();
    }

    pub fn config(&self) -> String {
        std::fs::read_to_string(self.config_path()).unwrap_or_default()
    }

    #[track_caller]
    pub fn until_config(&self, expected: &str) {
        wait_until(&format!("the config\n{expected}"), || self.config() == expected);
    }

    pub fn contents(&self) -> Vec<Node> {
        self.desktop.contents()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.desktop.first(&|node| node.name.contains(text)).is_some()
    }

    #[track_caller]
    pub fn until_shown(&self, text: &str) {
        wait_until(text, || self.shows(text));
    }

    /// The usable control of this name, or else one whose name begins so.
    #[track_caller]
    pub fn find(&self, name: &str) -> Node {
        eventually(name, || {
            let (usable, unusable) = (RefCell::new(Vec::new()), RefCell::new(Vec::new()));
            let exact = self.desktop.first(&|node| {
                if !node.is_control() || !node.name.starts_with(name) {
                    return false;
                }
                let is_usable = node.is(SENSITIVE);
                if is_usable { &usable } else { &unusable }.borrow_mut().push(node.clone());
                is_usable && node.name == name
            });
            // Each button of a dialog has a hidden double that does nothing. If both became usable during this look,
            // only the double has been found.
            if unusable.take().iter().any(|control| control.is(SENSITIVE)) {
                return None;
            }
            exact.or_else(|| usable.take().into_iter().min_by_key(|control| control.name.len()))
        })
    }

    #[track_caller]
    pub fn press(&self, name: &str) {
        let control = eventually(name, || Some(self.find(name)).filter(Node::act));
        // GTK shows a button as pressed for 250 ms before it acts. A question that is asked later is answered later.
        std::thread::sleep(std::time::Duration::from_millis(260));
        self.desktop.await_programs();
        // The next page has a button of the same name.
        if ["Back", "Zurück"].contains(&name) {
            wait_until("the page to go", || self.desktop.first(&|node| node.is_same_as(&control)).is_none());
        }
    }

    #[track_caller]
    pub fn press_all(&self, names: &[&str]) {
        names.iter().for_each(|name| self.press(name));
    }

    /// Replaces the text of an entry, and does not confirm it.
    #[track_caller]
    pub fn fill(&self, name: &str, text: &str) {
        wait_until(name, || {
            let entries = self.contents().into_iter().filter(|node| node.name == name);
            entries
                .into_iter()
                .any(|entry| entry.call("org.a11y.atspi.EditableText", "SetTextContents", &text) == Some(true))
        });
    }

    /// Picks the main menu's item at this place.
    pub fn pick_from_menu(&self, index: usize) {
        self.xdotool("key F10");
        self.until_shown("Report a problem");
        self.xdotool(&format!("key {}Return", "Down ".repeat(index)));
    }

    /// Presses Tab until the focus is on something whose name begins so, and then a key.
    #[track_caller]
    pub fn tab_to(&self, name: &str, key: &str) {
        self.until_shown(name);
        wait_until(name, || {
            let has_focus = self.contents().iter().any(|node| node.name.starts_with(name) && node.is(FOCUSED));
            self.xdotool(&format!("key {}", if has_focus { key } else { "Tab" }));
            has_focus
        });
    }

    /// Checks what holds for every page, and takes a screenshot where `SCREENSHOTS` names a folder.
    #[track_caller]
    pub fn review(&self, page: &str) {
        // Nothing tells when a page has been laid out and drawn.
        std::thread::sleep(std::time::Duration::from_millis(400));
        let contents = self.contents();
        let nameless =
            contents.iter().filter(|node| node.is_control() && (node.name.is_empty() || node.name.starts_with("Gtk")));
        assert_eq!(nameless.map(|node| &node.role).collect::<Vec<_>>(), [""; 0], "{page}");
        for word in ["gestured ", "X-", "[[", "_mm", "daemon", "agent"] {
            assert!(
                !contents.iter().any(|node| node.name.contains(word) && node.name != "gestured-settings")
                    || page.starts_with("raw"),
                "{page} says {word}"
            );
        }
        if let Ok(folder) = std::env::var("SCREENSHOTS") {
            let line = format!("import -window $(xdotool getactivewindow) '{folder}/{page}.png'");
            assert!(self.command("sh").args(["-c", &line]).status().unwrap().success());
        }
        let frame = contents
            .iter()
            .find(|node| ["Gestures", "Gesten"].contains(&&*node.name) && node.role != "application")
            .unwrap();
        assert!(std::env::var_os("WIDE").is_some() || frame.width() <= NARROW, "{page} is {} wide", frame.width());
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        let errors = std::fs::read_to_string(self.home().join("errors")).unwrap_or_default();
        if std::thread::panicking() {
            let names: Vec<_> = self
                .contents()
                .iter()
                .filter(|node| !["group", "widget", "scroll bar"].contains(&&*node.role))
                .map(|node| format!("{}: {}", node.role, node.name))
                .collect();
            println!("--- the window:\n{}\n--- the config:\n{}--- errors:\n{errors}", names.join(" | "), self.config());
        } else {
            assert!(["CRITICAL", "Gtk-WARNING", "panicked"].iter().all(|sign| !errors.contains(sign)), "{errors}");
        }
    }
}
