//! Plasma 5.27 and 6, through KWin's D-Bus objects and our script in `kwin.js`.

mod devices;
mod keyboard;
mod script;

use super::back_end::{BackEnd, Context, Order, Which, Window};
use super::environment::{is_named, is_wayland};
use super::keymap::ActiveLayout;
use super::{News, places};
use crate::desktops::fact;
use crate::event_loop::spawn;
use crate::session_bus::{Object, SessionBus};
use async_trait::async_trait;
use config::Ability;
use config::DesktopAction::{self, *};
use config::Followed;
use futures_lite::StreamExt;
use keyboard::{KEYBOARD, ScreenKeyboard};
use protocol::PixelRect;
use protocol::desktop::{Cancelling, Pointing};
use protocol::following::PadSwipe;
use script::Script;
use serde_json::{Value, json};

const KWIN: &str = "org.kde.KWin";
const WORKSPACE: Object = Object(KWIN, "/KWin", KWIN);
const EFFECTS: Object = Object(KWIN, "/Effects", "org.kde.kwin.Effects");
const SHORTCUTS: Object = Object("org.kde.kglobalaccel", "/component/kwin", "org.kde.kglobalaccel.Component");
const LAYOUTS: Object = Object("org.kde.keyboard", "/Layouts", "org.kde.KeyboardLayouts");
const SCREEN_SAVER: Object = Object("org.freedesktop.ScreenSaver", "/ScreenSaver", "org.freedesktop.ScreenSaver");
const PLASMA_SHELL: Object = Object("org.kde.plasmashell", "/PlasmaShell", "org.kde.PlasmaShell");
/// KWin takes 200 of libinput's units for a whole swipe.
const WHOLE_SWIPE_MM: f32 = 19.0;
const PAD_SWIPES: [(Followed, PadSwipe); 2] = [
    (Followed::Workspaces, PadSwipe { fingers: 3, whole_mm: [-WHOLE_SWIPE_MM, 0.0] }),
    (Followed::Overview, PadSwipe { fingers: 4, whole_mm: [0.0, -WHOLE_SWIPE_MM] }),
];
const OF_WINDOWS: [Ability; 4] =
    [Ability::TellFocusedWindow, Ability::TellWindowAtPlace, Ability::TellWindowUnderPointer, Ability::MoveWindows];

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Report {
    /// To the order with this number. Such a report has nothing else.
    answer: Option<(u32, Result<Value, String>)>,
    app: String,
    stack: Vec<(PixelRect, bool)>,
    window: Option<PixelRect>,
    keyboard: Option<PixelRect>,
    /// In Plasma 5 the swipe of four fingers shows something else.
    swipes_to_overview: bool,
    has_columns: bool,
    /// A window is being moved or resized, which overlooks a cancel and then takes the next touch.
    is_moving: bool,
}

/// KWin's name for an action. It works whatever keys the user has given it, or none.
fn shortcut(action: DesktopAction) -> Option<&'static str> {
    Some(match action {
        NextWorkspace => "Switch to Next Desktop",
        PreviousWorkspace => "Switch to Previous Desktop",
        MoveToNextWorkspace => "Window to Next Desktop",
        MoveToPreviousWorkspace => "Window to Previous Desktop",
        Overview => "Overview",
        ShowDesktop => "Show Desktop",
        CloseWindow => "Window Close",
        Maximise => "Window Maximize",
        Minimise => "Window Minimize",
        Fullscreen => "Window Fullscreen",
        TileLeft => "Window Quick Tile Left",
        TileRight => "Window Quick Tile Right",
        NextWindow | PreviousWindow | Applications | Keyboard | Lock => return None,
    })
}

#[derive(Default)]
pub struct Plasma {
    script: Script,
    keyboard: ScreenKeyboard,
}

#[async_trait(?Send)]
impl BackEnd for Plasma {
    fn name(&self) -> &'static str {
        "Plasma"
    }

    fn is_present(&self) -> bool {
        is_named("KDE")
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into()
    }

    fn abilities(&self) -> Vec<Ability> {
        if is_wayland() { Ability::ALL.into() } else { OF_WINDOWS.into() }
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let bus = &context.bus;
        let rules = [
            format!("interface='{}'", LAYOUTS.2),
            format!("interface='{}',member='ActiveChanged'", SCREEN_SAVER.2),
            format!("interface='{}',member='availableChanged'", KEYBOARD.2),
            format!("sender='{}',member='NameOwnerChanged',arg0='{}'", ipc::DRIVER, PLASMA_SHELL.0),
        ];
        let mut signals = bus.signals(&rules.each_ref().map(String::as_str)).await?;
        // A udev tag keeps KWin from counting our pointers.
        context.tell([fact!(pointing = Some(Pointing::Plain))]);
        script::load(bus).await?;
        context.tell([actions(bus).await].into_iter().chain(layout(bus).await).chain(lock(bus).await));
        let _settings = spawn(devices::watch(context.clone()));
        context.tell([News::Joined]);
        while let Some(signal) = signals.next().await {
            match signal.header().interface().map_or("", |name| name.as_str()) {
                name if name == LAYOUTS.2 => context.tell(layout(bus).await),
                name if name == SCREEN_SAVER.2 => context.tell(lock(bus).await),
                _ => context.tell([actions(bus).await]),
            }
        }
        Ok(())
    }

    /// Touches are cancelled only once the script can tell which windows are X11's.
    fn read_report(&self, json: &str) -> anyhow::Result<Vec<News>> {
        let report: Report = serde_json::from_str(json)?;
        if let Some((number, answer)) = report.answer {
            self.script.take_answer(number, answer);
            return Ok(Vec::new());
        }
        self.keyboard.note_places(report.window, report.keyboard);
        let has_swipe = |(what, _): &(Followed, PadSwipe)| {
            is_wayland() && if *what == Followed::Overview { report.swipes_to_overview } else { report.has_columns }
        };
        let swipes: Vec<_> = PAD_SWIPES.into_iter().filter(has_swipe).collect();
        Ok(vec![
            fact!(uncancellable_places = if is_wayland() { places::visible_parts(&report.stack) } else { Vec::new() }),
            fact!(keyboard = report.keyboard),
            fact!(swipes_with = Some(3)),
            fact!(
                cancelling =
                    if is_wayland() && !report.is_moving { Cancelling::AsPalm } else { Cancelling::Impossible }
            ),
            fact!(abilities = swipes.iter().map(|(what, _)| what.ability()).chain(OF_WINDOWS).collect()),
            fact!(pad_swipes = swipes),
            News::Window(report.window),
            News::Focus(report.app),
        ])
    }

    async fn until_responsive(&self, context: &Context) {
        context.bus.until_responsive(WORKSPACE, "showingDesktop").await;
    }

    async fn obey(&self, Context { bus, .. }: &Context, order: Order) -> anyhow::Result<()> {
        match order {
            Order::Perform(Applications) => bus.call(PLASMA_SHELL, "activateLauncherMenu", &()).await,
            Order::Perform(Keyboard) => self.keyboard.toggle(bus).await,
            Order::Perform(Lock) => bus.call(SCREEN_SAVER, "Lock", &()).await,
            // KWin's own walk through the windows, without a held key, only takes turns between two.
            Order::Perform(NextWindow | PreviousWindow)
            | Order::PerformOn { .. }
            | Order::Loosen(_)
            | Order::Place { .. } => self.script.run(bus, serde_json::to_value(order)?).await.map(drop),
            Order::Perform(action) => {
                bus.call(SHORTCUTS, "invokeShortcut", &shortcut(action).unwrap_or_default()).await
            }
            _ => Ok(()),
        }
    }

    async fn window(&self, context: &Context, which: Which) -> anyhow::Result<Option<Window>> {
        let is_out_of_sight = async { matches!(which, Which::Under(_)) && are_windows_put_aside(&context.bus).await };
        let answer = self.script.run(&context.bus, json!({ "kind": "window", "value": which }));
        match futures_lite::future::zip(answer, is_out_of_sight).await {
            (_, true) => Ok(None),
            (answer, false) => super::back_end::read_answer(&answer?.to_string()),
        }
    }
}

/// To a script, the windows are still in their places while the desktop or the overview is shown.
async fn are_windows_put_aside(bus: &SessionBus) -> bool {
    let (shows_desktop, effects) =
        futures_lite::future::zip(bus.property(WORKSPACE, "showingDesktop"), bus.property(EFFECTS, "activeEffects"))
            .await;
    let effects: Vec<String> = effects.unwrap_or_default();
    shows_desktop.unwrap_or(false)
        || effects.iter().any(|name| ["overview", "windowview", "desktopgrid"].contains(&name.as_str()))
}

async fn actions(bus: &SessionBus) -> News {
    let shortcuts: Vec<String> = bus.call(SHORTCUTS, "shortcutNames", &()).await.unwrap_or_default();
    let (has_shell, has_saver) = (bus.has_name(PLASMA_SHELL.0).await, bus.has_name(SCREEN_SAVER.0).await);
    let has_keyboard = bus.property(KEYBOARD, "available").await.unwrap_or(false);
    let is_offered = |action: &DesktopAction| match (action, shortcut(*action)) {
        (_, Some(name)) => shortcuts.iter().any(|known| known == name),
        (Applications, _) => has_shell,
        (Keyboard, _) => has_keyboard,
        (Lock, _) => has_saver,
        _ => true,
    };
    fact!(actions = DesktopAction::ALL.into_iter().filter(is_offered).collect())
}

/// With one layout there is no such object, and on X11 the server tells.
async fn layout(bus: &SessionBus) -> Option<News> {
    let index: u32 = bus.call(LAYOUTS, "getLayout", &()).await.unwrap_or(0);
    is_wayland().then_some(News::ActiveLayout(ActiveLayout::Index(index as usize)))
}

async fn lock(bus: &SessionBus) -> Option<News> {
    bus.call(SCREEN_SAVER, "GetActive", &()).await.ok().map(|is_locked| fact!(locked = Some(is_locked)))
}
