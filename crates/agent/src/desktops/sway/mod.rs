//! sway, through its IPC.

mod socket;
mod tree;

use super::back_end::{BackEnd, Context, Order, Which, Window};
use super::environment::{is_set, is_wayland};
use super::keymap::ActiveLayout;
use super::{News, touchscreens};
use crate::desktops::fact;
use crate::event_loop::{Wakeup, sleep};
use async_trait::async_trait;
use config::Ability;
use config::DesktopAction::{self, *};
use futures_lite::future::{or, pending};
use protocol::PixelRect;
use protocol::desktop::{Cancelling, MouseSettings, Pointing};
use socket::{get, run};
use std::cell::Cell;
use std::time::Duration;
use swayipc_types::{CommandType, EnabledOrDisabled, Input, Libinput, SendEvents, Version, Workspace};

/// Earlier ones leave a cancelled touch stuck in the application.
const FIRST_TO_PASS_CANCELS: (i32, i32) = (1, 9);

/// sway has no event for a window that is dragged or resized.
const WATCHING_PAUSE: Duration = Duration::from_millis(200);

/// What a touch or a command changes may not show at once.
const SECOND_LOOK: Duration = Duration::from_millis(700);
const INPUT_EVENT: u32 = 0x8000_0015;

#[derive(Default)]
pub struct Sway {
    is_watching_window: Cell<bool>,
    /// The tree may have changed.
    wakeup: Wakeup,
}

#[async_trait(?Send)]
impl BackEnd for Sway {
    fn name(&self) -> &'static str {
        "sway"
    }

    fn is_present(&self) -> bool {
        is_set("SWAYSOCK") && is_wayland()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| command(action, None).is_some()).collect()
    }

    /// It tells nobody where the pointer is, or which keys are held.
    fn abilities(&self) -> Vec<Ability> {
        vec![Ability::TellFocusedWindow, Ability::TellWindowAtPlace, Ability::MoveWindows]
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let mut events = socket::send(CommandType::Subscribe, r#"["window", "workspace", "input", "binding"]"#).await?;
        let Version { major, minor, .. } = get(CommandType::GetVersion).await?;
        context.tell(tree::news(&get(CommandType::GetTree).await?).into_iter().chain(inputs().await?).chain([
            fact!(name = format!("Wayland (sway {major}.{minor})")),
            fact!(
                cancelling =
                    if (major, minor) >= FIRST_TO_PASS_CANCELS { Cancelling::AsPalm } else { Cancelling::Impossible }
            ),
            fact!(pointing = Some(Pointing::Plain)),
            fact!(abilities = self.abilities()),
            // A script's change of the layout has no event.
            fact!(looks_at_landings = true),
            News::Joined,
        ]));
        let hearing = async {
            loop {
                match socket::receive(&mut events).await? {
                    (INPUT_EVENT, _) => context.tell(inputs().await?),
                    (_, event) if serde_json::from_str(&event).is_ok_and(|Change { change }| change == "title") => {}
                    _ => self.wakeup.wake(),
                }
            }
        };
        or(hearing, self.watch_tree(context)).await
    }

    fn look(&self, on_screen: bool) -> Option<News> {
        if on_screen {
            self.wakeup.wake();
        }
        None
    }

    async fn obey(&self, _: &Context, order: Order) -> anyhow::Result<()> {
        let on = |window: &str| window.parse::<i64>().map(|id| format!("[con_id={id}]"));
        match order {
            Order::WatchWindow(watch) => self.is_watching_window.set(watch),
            Order::Perform(action) => perform(action).await?,
            Order::PerformOn { action: action @ (CloseWindow | Minimise | Fullscreen), window } => {
                run(&format!("{} {}", on(&window)?, command(action, None).unwrap_or_default())).await?;
            }
            Order::PerformOn { action, window } => {
                run(&format!("{} focus", on(&window)?)).await?;
                perform(action).await?;
            }
            Order::Loosen(window) => run(&format!("{} floating enable", on(&window)?)).await?,
            Order::Place { window, place: PixelRect { x, y, width, height }, resizes } => {
                let resize = if resizes { format!("resize set {width} px {height} px, ") } else { String::new() };
                run(&format!("{} {resize}move absolute position {x} {y}", on(&window)?)).await?;
            }
            _ => {}
        }
        self.wakeup.wake();
        Ok(())
    }

    async fn window(&self, _: &Context, which: Which) -> anyhow::Result<Option<Window>> {
        Ok(tree::window(&get(CommandType::GetTree).await?, &which))
    }
}

#[derive(serde::Deserialize)]
struct Change {
    change: String,
}

impl Sway {
    async fn watch_tree(&self, context: &Context) -> anyhow::Result<()> {
        let mut was_rung = false;
        loop {
            let pause =
                if self.is_watching_window.get() { Some(WATCHING_PAUSE) } else { was_rung.then_some(SECOND_LOOK) };
            let rung = async {
                self.wakeup.woken().await;
                true
            };
            let paused = async {
                if let Some(pause) = pause {
                    sleep(pause).await
                } else {
                    pending().await
                }
                false
            };
            was_rung = or(rung, paused).await;
            context.tell(tree::news(&get(CommandType::GetTree).await?));
        }
    }
}

async fn perform(action: DesktopAction) -> anyhow::Result<()> {
    let workspaces: Vec<Workspace> = get(CommandType::GetWorkspaces).await?;
    let number =
        workspaces.iter().find(|workspace| workspace.focused && workspace.num >= 0).map(|workspace| workspace.num);
    run(&command(action, number).unwrap_or_default()).await
}

/// `number` is that of the focused workspace. sway's own "next" would go round among those that are in use.
fn command(action: DesktopAction, number: Option<i32>) -> Option<String> {
    let neighbour = |forwards: bool| match number {
        Some(number) if forwards => format!("number {}", number.saturating_add(1)),
        Some(number) => format!("number {}", (number - 1).max(number.min(1))),
        None => (if forwards { "next_on_output" } else { "prev_on_output" }).to_owned(),
    };
    let go = |forwards| format!("workspace --no-auto-back-and-forth {}", neighbour(forwards));
    let take_along = |forwards| {
        format!("move --no-auto-back-and-forth container to workspace {}; {}", neighbour(forwards), go(forwards))
    };
    Some(match action {
        NextWorkspace | PreviousWorkspace => go(action == NextWorkspace),
        MoveToNextWorkspace | MoveToPreviousWorkspace => take_along(action == MoveToNextWorkspace),
        NextWindow => "focus next".into(),
        PreviousWindow => "focus prev".into(),
        CloseWindow => "kill".into(),
        Minimise => "move scratchpad".into(),
        Fullscreen => "fullscreen toggle".into(),
        TileLeft => "floating disable; move left".into(),
        TileRight => "floating disable; move right".into(),
        Overview | Applications | ShowDesktop | Maximise | Keyboard | Lock => return None,
    })
}

async fn inputs() -> anyhow::Result<Vec<News>> {
    let inputs: Vec<Input> = get(CommandType::GetInputs).await?;
    // Each keyboard has its own active layout, and ours is the one that types.
    let ours = inputs.iter().find(|input| input.name == "gestured keyboard");
    let layout =
        ours.and_then(|keyboard| keyboard.xkb_active_layout_index).map(|index| ActiveLayout::Index(index as usize));
    let settings = |wanted: fn(&Input) -> bool| {
        inputs.iter().filter(move |input| wanted(input)).filter_map(|input| input.libinput.as_ref())
    };
    let ours_have = |setting: fn(&Libinput) -> Option<EnabledOrDisabled>| {
        settings(|input| input.name.starts_with("gestured "))
            .any(|pointer| setting(pointer) == Some(EnabledOrDisabled::Enabled))
    };
    let mouse = MouseSettings {
        left_handed: ours_have(|pointer| pointer.left_handed),
        natural_scroll: ours_have(|pointer| pointer.natural_scroll),
    };
    let is_off =
        |input: &&Input| input.libinput.as_ref().is_some_and(|its| its.send_events == Some(SendEvents::Disabled));
    let off = inputs.iter().filter(is_off).flat_map(|input| touchscreens::nodes_named(&input.name));
    let switches = fact!(device_switches = touchscreens::switches(off.map(|node| (node, false))));
    Ok(layout.map(News::ActiveLayout).into_iter().chain([fact!(mouse = mouse), switches]).collect())
}
