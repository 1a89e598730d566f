//! The applications that are installed.

use gtk::gio;
use gtk::prelude::*;
use std::rc::Rc;

/// It starts an application as the desktop would, in a terminal or through D-Bus where the launcher says so.
const LAUNCHER: [&str; 2] = ["gio", "launch"];

pub struct Application {
    pub title: String,
    pub icon: Option<gio::Icon>,
    /// What desktops may call its windows.
    pub names: Vec<String>,
    launcher_file: String,
}

impl Application {
    pub fn command(&self) -> [&str; 3] {
        [LAUNCHER[0], LAUNCHER[1], &self.launcher_file]
    }
}

thread_local! {
    static ALL: Rc<[Application]> = find_all();
}

fn find_all() -> Rc<[Application]> {
    let describe = |info: gio::DesktopAppInfo| {
        let id = info.id()?.trim_end_matches(".desktop").to_lowercase();
        let mut names: Vec<_> =
            [id].into_iter().chain(info.startup_wm_class().map(|class| class.to_lowercase())).collect();
        names.dedup();
        let launcher_file = info.filename()?.to_str()?.to_owned();
        Some(Application { title: info.display_name().into(), icon: info.icon(), names, launcher_file })
    };
    let shown = gio::AppInfo::all().into_iter().filter(AppInfoExt::should_show);
    let mut all: Vec<_> = shown.filter_map(|info| describe(info.downcast().ok()?)).collect();
    all.sort_by_key(|application| application.title.to_lowercase());
    all.into()
}

pub fn all() -> Rc<[Application]> {
    ALL.with(Rc::clone)
}

/// The title of the application whose windows have this name, or else the name.
pub fn title_of(name: &str) -> String {
    let all = all();
    all.iter().find(|known| known.names.iter().any(|own| own == name)).map_or(name, |known| &known.title).to_owned()
}

pub fn started_by(command: &[String]) -> Option<String> {
    command.get(..2).filter(|&words| words == LAUNCHER)?;
    all().iter().find(|known| command == known.command()).map(|known| known.title.clone())
}
