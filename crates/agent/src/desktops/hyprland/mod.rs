//! Hyprland, through its two sockets. The focus, the outputs and the lock come by Wayland.

mod dispatchers;
mod own_swipe;

use super::News;
use super::back_end::{BackEnd, Context, Order, Which, Window};
use super::environment::{is_set, runtime_folder};
use super::keymap::ActiveLayout;
use super::touchscreens::Screen;
use crate::desktops::fact;
use crate::event_loop::{connect, within};
use anyhow::Context as _;
use async_trait::async_trait;
use config::Followed;
use config::WindowState;
use config::{Ability, DesktopAction, Modifiers};
use dispatchers::{Address, Dispatcher};
use futures_lite::io::BufReader;
use futures_lite::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, StreamExt};
use protocol::PixelRect;
use protocol::desktop::{ANY_TOUCHSCREEN, MouseSettings, Pointing};
use protocol::following::PadSwipe;
use protocol::survey::Spot;
use serde_json::Value;
use std::cell::Cell;
use std::path::PathBuf;
use std::time::Duration;

const INSTANCE: &str = "HYPRLAND_INSTANCE_SIGNATURE";
const OUR_KEYBOARD: &str = "gestured-keyboard";
const REPLY_TIME: Duration = Duration::from_secs(10);
const LARGEST_ANSWER: u64 = 16 << 20;
/// What libinput makes of a millimetre of a swipe at a steady pace.
const UNITS_PER_MM: f32 = 9.5;
const OF_WINDOWS: [Ability; 4] =
    [Ability::TellFocusedWindow, Ability::TellWindowAtPlace, Ability::TellWindowUnderPointer, Ability::MoveWindows];
const KEYS: [(Modifiers, &[&str]); 4] = [
    (Modifiers::CTRL, &["Control_L", "Control_R"]),
    (Modifiers::ALT, &["Alt_L", "Alt_R"]),
    (Modifiers::SHIFT, &["Shift_L", "Shift_R"]),
    (Modifiers::SUPER, &["Super_L", "Super_R"]),
];

fn instance() -> PathBuf {
    runtime_folder().join("hypr").join(std::env::var_os(INSTANCE).unwrap_or_default())
}

/// Hyprland stands still while this socket is open, so each question has its own.
async fn ask(question: &str) -> anyhow::Result<String> {
    within(REPLY_TIME, async {
        let (mut socket, mut answer) = (connect(instance().join(".socket.sock")).await?, Vec::new());
        socket.write_all(question.as_bytes()).await?;
        socket.take(LARGEST_ANSWER).read_to_end(&mut answer).await?;
        Ok(String::from_utf8_lossy(&answer).trim().to_owned())
    })
    .await
}

/// Null where it does not know the question.
async fn json(question: &str) -> anyhow::Result<Value> {
    Ok(serde_json::from_str(&ask(&format!("j/{question}")).await?).unwrap_or_default())
}

async fn is_on(option: &str) -> anyhow::Result<bool> {
    json(&format!("getoption {option}")).await.map(|option| option["int"] == 1 || option["bool"] == true)
}

async fn number(option: &str) -> anyhow::Result<Option<i64>> {
    json(&format!("getoption {option}")).await.map(|option| option["int"].as_i64())
}

fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

#[derive(Default)]
pub struct Hyprland {
    is_lua: Cell<bool>,
}

impl Hyprland {
    async fn dispatch(&self, Dispatcher { words, lua }: Dispatcher) -> anyhow::Result<()> {
        let answer = ask(&format!("/dispatch {}", if self.is_lua.get() { lua } else { words })).await?;
        anyhow::ensure!(answer == "ok", "{answer}");
        Ok(())
    }

    async fn perform(&self, action: DesktopAction) -> anyhow::Result<()> {
        self.dispatch(dispatchers::of(action).context("it has no such action")?).await
    }

    async fn own_swipe(&self) -> anyhow::Result<Option<PadSwipe>> {
        // Before 0.51 the swipe was an option.
        let fingers = match is_on("gestures:workspace_swipe").await? {
            true => number("gestures:workspace_swipe_fingers").await?.and_then(|fingers| fingers.try_into().ok()),
            false => own_swipe::fingers(&instance(), self.is_lua.get()),
        };
        // libinput makes a press of the button of these, on our touchpad too.
        let dragging_fingers = match number("input:touchpad:drag_3fg").await? {
            Some(1) => Some(3),
            Some(2) => Some(4),
            _ => None,
        };
        let fingers = fingers.filter(|&fingers| Some(fingers) != dragging_fingers);
        let length = number("gestures:workspace_swipe_distance").await?.unwrap_or(300) as f32 / UNITS_PER_MM;
        let towards_next = if is_on("gestures:workspace_swipe_invert").await? { -length } else { length };
        Ok(fingers.map(|fingers| PadSwipe { fingers, whole_mm: [towards_next, 0.0] }))
    }

    async fn settings(&self) -> anyhow::Result<Vec<News>> {
        self.is_lua.set(json("status").await?["configProvider"] == "lua");
        let devices = json("devices").await?;
        let ours = elements(&devices["keyboards"]).find(|keyboard| keyboard["name"] == OUR_KEYBOARD);
        let layout = ours
            .and_then(|keyboard| keyboard["active_keymap"].as_str())
            .map(|name| ActiveLayout::Named(name.to_owned()));
        let (left_handed, natural_scroll) = (is_on("input:left_handed").await?, is_on("input:natural_scroll").await?);
        // It does not tell what a single device has been given. Its word for no choice is no output's name.
        let output = json("getoption input:touchdevice:output").await?;
        let screen = output["str"].as_str().map(|name| (ANY_TOUCHSCREEN.to_owned(), Screen::Named(name.to_owned())));
        let swipe = self.own_swipe().await?;
        let tells_keys = self.is_lua.get() && held_modifiers().await.is_ok();
        let others = [tells_keys.then_some(Ability::TellModifiers), swipe.map(|_| Ability::SlideWorkspaces)];
        let news = [
            fact!(mouse = MouseSettings { left_handed, natural_scroll }),
            News::Touchscreens(screen.into_iter().collect()),
            fact!(pad_swipes = swipe.map(|swipe| (Followed::Workspaces, swipe)).into_iter().collect()),
            fact!(abilities = others.into_iter().flatten().chain(OF_WINDOWS).collect()),
        ];
        Ok(news.into_iter().chain(layout.map(News::ActiveLayout)).collect())
    }
}

#[async_trait(?Send)]
impl BackEnd for Hyprland {
    fn name(&self) -> &'static str {
        "Hyprland"
    }

    fn is_present(&self) -> bool {
        is_set(INSTANCE)
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| dispatchers::of(action).is_some()).collect()
    }

    fn abilities(&self) -> Vec<Ability> {
        [Ability::TellModifiers, Ability::SlideWorkspaces].into_iter().chain(OF_WINDOWS).collect()
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let mut events = BufReader::new(connect(instance().join(".socket2.sock")).await?).split(b'\n');
        context.tell(self.settings().await?.into_iter().chain([fact!(pointing = Some(Pointing::Plain)), News::Joined]));
        while let Some(line) = events.try_next().await? {
            match String::from_utf8_lossy(&line).split_once(">>") {
                Some(("activelayout", details)) => {
                    if let Some((OUR_KEYBOARD, name)) = details.split_once(',') {
                        context.tell([News::ActiveLayout(ActiveLayout::Named(name.to_owned()))]);
                    }
                }
                Some(("configreloaded", _)) => context.tell(self.settings().await?),
                _ => {}
            }
        }
        anyhow::bail!("it has closed its socket")
    }

    async fn obey(&self, context: &Context, order: Order) -> anyhow::Result<()> {
        match order {
            Order::Perform(action) => self.perform(action).await,
            Order::PerformOn { action: DesktopAction::CloseWindow, window } => {
                self.dispatch(Address::new(&window)?.close()).await
            }
            Order::PerformOn { action, window } => {
                self.dispatch(Address::new(&window)?.focus()).await?;
                self.perform(action).await
            }
            Order::Loosen(id) => {
                let address = Address::new(&id)?;
                if self
                    .window(context, Which::Id(id))
                    .await?
                    .is_some_and(|window| window.state == WindowState::Maximised)
                {
                    self.dispatch(address.focus()).await?;
                    self.perform(DesktopAction::Maximise).await?;
                }
                self.dispatch(address.float()).await
            }
            Order::Place { window, place: PixelRect { x, y, width, height }, resizes } => {
                let address = Address::new(&window)?;
                if resizes {
                    self.dispatch(address.resize(width, height)).await?;
                }
                self.dispatch(address.move_to(x, y)).await
            }
            _ => Ok(()),
        }
    }

    async fn window(&self, _: &Context, which: Which) -> anyhow::Result<Option<Window>> {
        Ok(match which {
            Which::Focused => describe(&json("activewindow").await?),
            Which::Id(id) => elements(&json("clients").await?).filter_map(describe).find(|window| window.id == id),
            Which::Under(Spot::At(at)) => window_at(at).await?,
            Which::Under(Spot::Pointer) => {
                let pointer = json("cursorpos").await?;
                window_at(["x", "y"].map(|axis| whole(&pointer[axis]))).await?
            }
        })
    }

    async fn modifiers(&self, _: &Context) -> anyhow::Result<Modifiers> {
        held_modifiers().await
    }
}

async fn held_modifiers() -> anyhow::Result<Modifiers> {
    let any_down =
        |keys: &[&str]| keys.iter().map(|key| format!("hl.is_key_down('{key}')")).collect::<Vec<_>>().join(" or ");
    let digits = KEYS.map(|(_, keys)| format!("(({}) and '1' or '0')", any_down(keys)));
    let answer = ask(&format!("/repl return {}", digits.join(" .. "))).await?;
    anyhow::ensure!(answer.len() == KEYS.len() && answer.chars().all(|digit| "01".contains(digit)), "{answer}");
    Ok(KEYS.iter().zip(answer.chars()).filter(|(_, digit)| *digit == '1').map(|((modifier, _), _)| *modifier).collect())
}

fn whole(number: &Value) -> i32 {
    number.as_f64().unwrap_or_default() as i32
}

fn describe(client: &Value) -> Option<Window> {
    let text = |key| client[key].as_str().map(str::to_owned);
    Some(Window {
        id: text("address")?,
        app: text("class").unwrap_or_default(),
        title: text("title").unwrap_or_default(),
        state: WindowState::of(whole(&client["fullscreen"]) >= 2, client["fullscreen"] == 1),
        is_tiled: client["floating"] != true,
        place: [&client["at"][0], &client["at"][1], &client["size"][0], &client["size"][1]].map(whole).into(),
    })
}

async fn window_at(at: [i32; 2]) -> anyhow::Result<Option<Window>> {
    let (monitors, clients) = (json("monitors").await?, json("clients").await?);
    let is_on =
        |client: &Value, kind| elements(&monitors).any(|monitor| monitor[kind]["id"] == client["workspace"]["id"]);
    let is_there = |client: &&Value| {
        (client["mapped"] != false && client["hidden"] != true && client["visible"] != false)
            && (is_on(client, "activeWorkspace") || is_on(client, "specialWorkspace"))
            && describe(client).is_some_and(|window| window.place.contains(at))
    };
    // It does not tell its stacking order. Within each of its layers, that is the order of use.
    let height = |client: &&Value| {
        let is_raised = client["floating"] == true || whole(&client["fullscreen"]) > 0;
        (is_on(client, "specialWorkspace"), is_raised, -i64::from(whole(&client["focusHistoryID"])))
    };
    Ok(elements(&clients).filter(is_there).max_by_key(height).and_then(describe))
}
