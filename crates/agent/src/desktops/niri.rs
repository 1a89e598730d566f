//! niri, through its socket of JSON lines. The focus and the outputs come by Wayland.

use super::keymap::ActiveLayout;
use super::{Desktop, Following, News, Reporter, is_set};
use crate::session_bus::SessionBus;
use anyhow::Context;
use config::DesktopAction::{self, *};
use config::desktop_state::Pointing;
use ipc::Request;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

const SOCKET: &str = "NIRI_SOCKET";
const REPLY_TIME: Duration = Duration::from_secs(5);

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
fn ask(request: &Value) -> anyhow::Result<BufReader<UnixStream>> {
    let mut socket =
        UnixStream::connect(std::env::var_os(SOCKET).unwrap_or_default()).context("cannot connect to its socket")?;
    socket.set_read_timeout(Some(REPLY_TIME))?;
    socket.write_all(format!("{request}\n").as_bytes())?;
    let (mut socket, mut reply) = (BufReader::new(socket), String::new());
    socket.read_line(&mut reply).context("it does not answer")?;
    serde_json::from_str::<Result<Value, String>>(&reply)?.map_err(anyhow::Error::msg)?;
    socket.get_ref().set_read_timeout(None)?;
    Ok(socket)
}

pub struct Niri;

impl Desktop for Niri {
    fn name(&self) -> &'static str {
        "niri"
    }

    fn is_present(&self) -> bool {
        is_set(SOCKET)
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| niris_action(action).is_some()).collect()
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let events = ask(&json!("EventStream"))?;
        reporter.send(News::Pointing(Pointing::Plain));
        Ok(Box::new(move || {
            for line in events.lines() {
                let event: Value = serde_json::from_str(&line?)?;
                let places = ["/KeyboardLayoutSwitched/idx", "/KeyboardLayoutsChanged/keyboard_layouts/current_idx"];
                if let Some(index) = places.iter().find_map(|place| event.pointer(place)?.as_u64()) {
                    reporter.send(News::ActiveLayout(ActiveLayout::Index(index as usize)));
                }
            }
            anyhow::bail!("it has closed its socket")
        }))
    }

    fn obey(&self, _: &SessionBus, request: Request) -> anyhow::Result<()> {
        let Request::Perform(action) = request else { return Ok(()) };
        ask(&json!({ "Action": niris_action(action) })).map(drop)
    }
}
