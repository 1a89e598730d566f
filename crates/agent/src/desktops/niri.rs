//! niri, through its socket of JSON lines. The focus and the outputs come by Wayland.

use super::News;
use super::back_end::{BackEnd, Context, Order};
use super::environment::is_set;
use super::keymap::ActiveLayout;
use crate::desktops::fact;
use crate::event_loop::{Socket, connect, sleep, within};
use async_trait::async_trait;
use config::DesktopAction::{self, *};
use futures_lite::io::BufReader;
use futures_lite::{AsyncBufReadExt, AsyncWriteExt, StreamExt};
use protocol::desktop::Pointing;
use serde_json::{Value, json};
use std::time::Duration;

const SOCKET: &str = "NIRI_SOCKET";
const REPLY_TIME: Duration = Duration::from_secs(5);
const RECONNECTING_PAUSE: Duration = Duration::from_millis(500);

fn niris_action(action: DesktopAction) -> Option<Value> {
    Some(match action {
        NextWorkspace => json!({ "FocusWorkspaceDown": {} }),
        PreviousWorkspace => json!({ "FocusWorkspaceUp": {} }),
        MoveToNextWorkspace => json!({ "MoveWindowToWorkspaceDown": { "focus": true } }),
        MoveToPreviousWorkspace => json!({ "MoveWindowToWorkspaceUp": { "focus": true } }),
        Overview => json!({ "ToggleOverview": {} }),
        NextWindow => json!({ "FocusColumnRightOrFirst": {} }),
        PreviousWindow => json!({ "FocusColumnLeftOrLast": {} }),
        CloseWindow => json!({ "CloseWindow": { "id": null } }),
        Maximise => json!({ "MaximizeColumn": {} }),
        Fullscreen => json!({ "FullscreenWindow": { "id": null } }),
        TileLeft => json!({ "MoveColumnLeft": {} }),
        TileRight => json!({ "MoveColumnRight": {} }),
        Applications | ShowDesktop | Minimise | Keyboard | Lock => return None,
    })
}

/// Returns the socket, after niri's consent.
async fn ask(request: &Value) -> anyhow::Result<BufReader<Socket>> {
    within(REPLY_TIME, async {
        let mut socket = connect(std::env::var_os(SOCKET).unwrap_or_default()).await?;
        socket.write_all(format!("{request}\n").as_bytes()).await?;
        let (mut socket, mut reply) = (BufReader::new(socket), String::new());
        socket.read_line(&mut reply).await?;
        serde_json::from_str::<Result<Value, String>>(&reply)?.map_err(anyhow::Error::msg)?;
        Ok(socket)
    })
    .await
}

pub struct Niri;

#[async_trait(?Send)]
impl BackEnd for Niri {
    fn name(&self) -> &'static str {
        "niri"
    }

    fn is_present(&self) -> bool {
        is_set(SOCKET)
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| niris_action(action).is_some()).collect()
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let mut events = ask(&json!("EventStream")).await?.lines();
        context.tell([fact!(pointing = Some(Pointing::Plain)), News::Joined]);
        loop {
            // niri hangs up on a reader that has fallen behind.
            let Ok(Some(line)) = events.try_next().await else {
                sleep(RECONNECTING_PAUSE).await;
                events = ask(&json!("EventStream")).await?.lines();
                continue;
            };
            let event: Value = serde_json::from_str(&line)?;
            let places = ["/KeyboardLayoutSwitched/idx", "/KeyboardLayoutsChanged/keyboard_layouts/current_idx"];
            if let Some(index) = places.iter().find_map(|place| event.pointer(place)?.as_u64()) {
                context.tell([News::ActiveLayout(ActiveLayout::Index(index as usize))]);
            }
        }
    }

    async fn obey(&self, _: &Context, order: Order) -> anyhow::Result<()> {
        let Order::Perform(action) = order else { return Ok(()) };
        ask(&json!({ "Action": niris_action(action) })).await.map(drop)
    }
}
