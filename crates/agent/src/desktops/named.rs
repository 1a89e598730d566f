//! Desktops that are known by their names, for what X11 and Wayland have no word for.

use super::back_end::{BackEnd, Context, Order};
use super::environment::{is_named, is_wayland};
use super::x11;
use crate::desktops::fact;
use crate::session_bus::Object;
use anyhow::Context as _;
use async_trait::async_trait;
use config::DesktopAction::{self, *};

const CINNAMON: Object = Object("org.Cinnamon", "/org/Cinnamon", "org.Cinnamon");
const PHOSHS_LOCK: Object = Object("org.gnome.ScreenSaver", "/org/gnome/ScreenSaver", "org.gnome.ScreenSaver");
const PHOSHS_KEYBOARD: Object = Object("sm.puri.OSK0", "/sm/puri/OSK0", "sm.puri.OSK0");
/// The programs that serve it.
const PHOSHS_KEYBOARDS: [&str; 3] = ["squeekboard", "phosh-osk-stevia", "phosh-osk-stub"];

#[derive(Clone, Copy)]
enum Way {
    /// A program with its arguments, if it is installed.
    Run(&'static str, &'static [&'static str]),
    Call(Object<'static>, &'static str),
    Toggle(Object<'static>, &'static str),
    MatesMenu,
    PhoshsKeyboard,
}

#[derive(Clone, Copy, Default)]
pub struct Named {
    name: &'static str,
    /// In `XDG_CURRENT_DESKTOP`.
    word: &'static str,
    /// Of two for one action, the earlier counts.
    ways: &'static [(DesktopAction, Way)],
}

const ALL: [Named; 5] = [
    Named {
        name: "Phosh",
        word: "Phosh",
        ways: &[(Keyboard, Way::PhoshsKeyboard), (Lock, Way::Call(PHOSHS_LOCK, "Lock"))],
    },
    Named {
        name: "Cinnamon",
        word: "X-Cinnamon",
        ways: &[
            (Overview, Way::Toggle(CINNAMON, "OverviewActive")),
            (Keyboard, Way::Call(CINNAMON, "ToggleKeyboard")),
            (Lock, Way::Run("cinnamon-screensaver-command", &["--lock"])),
        ],
    },
    Named {
        name: "Xfce",
        word: "XFCE",
        ways: &[
            (Overview, Way::Run("xfdashboard", &["--toggle"])),
            (Applications, Way::Run("xfce4-appfinder", &[])),
            (Lock, Way::Run("xflock4", &[])),
            (Lock, Way::Run("xfce4-screensaver-command", &["--lock"])),
        ],
    },
    Named {
        name: "MATE",
        word: "MATE",
        ways: &[(Applications, Way::MatesMenu), (Lock, Way::Run("mate-screensaver-command", &["--lock"]))],
    },
    Named {
        name: "COSMIC",
        word: "COSMIC",
        ways: &[(Overview, Way::Run("cosmic-workspaces", &[])), (Applications, Way::Run("cosmic-app-library", &[]))],
    },
];

impl Named {
    pub fn find() -> Self {
        ALL.into_iter().find(|desktop| is_named(desktop.word) || is_named(desktop.name)).unwrap_or_default()
    }

    fn way(&self, wanted: DesktopAction) -> Option<Way> {
        let is_there = |way: Way| match way {
            Way::Run(program, _) => which::which(program).is_ok(),
            Way::PhoshsKeyboard => PHOSHS_KEYBOARDS.into_iter().any(|keyboard| which::which(keyboard).is_ok()),
            _ => true,
        };
        self.ways.iter().find(|&&(action, way)| action == wanted && is_there(way)).map(|&(_, way)| way)
    }
}

#[async_trait(?Send)]
impl BackEnd for Named {
    fn name(&self) -> &'static str {
        self.name
    }

    fn is_present(&self) -> bool {
        !self.name.is_empty()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| self.way(action).is_some()).collect()
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        context.tell([fact!(name = format!("{} ({})", if is_wayland() { "Wayland" } else { "X11" }, self.name))]);
        Ok(())
    }

    async fn obey(&self, context: &Context, order: Order) -> anyhow::Result<()> {
        let Order::Perform(action) = order else { return Ok(()) };
        match self.way(action).context("its program is no longer installed")? {
            Way::Run(program, arguments) => context.start_program_for(action, program.as_ref(), arguments),
            Way::Call(object, method) => context.bus.call(object, method, &()).await,
            Way::Toggle(object, property) => context.bus.toggle(object, property).await,
            Way::PhoshsKeyboard => {
                let is_shown: bool = context.bus.property(PHOSHS_KEYBOARD, "Visible").await?;
                context.bus.call(PHOSHS_KEYBOARD, "SetVisible", &!is_shown).await
            }
            Way::MatesMenu => x11::open_mates_menu(),
        }
    }
}
