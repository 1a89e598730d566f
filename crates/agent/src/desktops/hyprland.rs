//! Hyprland, through its two sockets. The focus, the outputs and the lock come by Wayland.

use super::keymap::ActiveLayout;
use super::touchscreens::Screen;
use super::{Desktop, Following, News, Reporter, is_set};
use crate::session_bus::SessionBus;
use anyhow::Context;
use config::DesktopAction::{self, *};
use config::desktop_state::{ANY_TOUCHSCREEN, MouseSettings, Pointing};
use ipc::Request;
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

const INSTANCE: &str = "HYPRLAND_INSTANCE_SIGNATURE";
const OUR_KEYBOARD: &str = "gestured-keyboard";
const REPLY_TIME: Duration = Duration::from_secs(5);

fn dispatcher(action: DesktopAction) -> Option<&'static str> {
    Some(match action {
        NextWorkspace => "workspace r+1",
        PreviousWorkspace => "workspace r-1",
        MoveToNextWorkspace => "movetoworkspace r+1",
        MoveToPreviousWorkspace => "movetoworkspace r-1",
        NextWindow => "cyclenext",
        PreviousWindow => "cyclenext prev",
        CloseWindow => "killactive",
        Maximise => "fullscreen 1",
        Fullscreen => "fullscreen 0",
        TileLeft => "movewindow l",
        TileRight => "movewindow r",
        Overview | Applications | ShowDesktop | Minimise | Keyboard | Lock => return None,
    })
}

fn connect(socket: &str) -> anyhow::Result<UnixStream> {
    let parts =
        [std::env::var_os("XDG_RUNTIME_DIR"), Some("hypr".into()), std::env::var_os(INSTANCE), Some(socket.into())];
    let path: PathBuf = parts.into_iter().flatten().collect();
    UnixStream::connect(&path).with_context(|| format!("cannot connect to {}", path.display()))
}

/// Hyprland stands still while this socket is open, so each question has its own.
fn ask(question: &str) -> anyhow::Result<String> {
    let (mut socket, mut answer) = (connect(".socket.sock")?, String::new());
    socket.set_read_timeout(Some(REPLY_TIME))?;
    socket.write_all(question.as_bytes())?;
    socket.take(1 << 20).read_to_string(&mut answer).context("it does not answer")?;
    Ok(answer)
}

fn report_settings(reporter: &Reporter) -> anyhow::Result<()> {
    let json = |question| ask(question).map(|answer| serde_json::from_str(&answer).unwrap_or(Value::Null));
    let devices = json("j/devices")?;
    let ours = devices["keyboards"].as_array().into_iter().flatten().find(|keyboard| keyboard["name"] == OUR_KEYBOARD);
    if let Some(name) = ours.and_then(|keyboard| keyboard["active_keymap"].as_str()) {
        reporter.send(News::ActiveLayout(ActiveLayout::Named(name.to_owned())));
    }
    let is_on = |question| json(question).map(|option| option["int"] == 1 || option["bool"] == true);
    let (left_handed, natural_scroll) =
        (is_on("j/getoption input:left_handed")?, is_on("j/getoption input:natural_scroll")?);
    reporter.send(News::Mouse(MouseSettings { left_handed, natural_scroll }));
    // It does not tell what a single device has been given. Its word for no choice is no output's name.
    let option = json("j/getoption input:touchdevice:output")?;
    let screen = option["str"].as_str().map(|name| (ANY_TOUCHSCREEN.to_owned(), Screen::Named(name.to_owned())));
    reporter.send(News::Touchscreens(screen.into_iter().collect()));
    Ok(())
}

pub struct Hyprland;

impl Desktop for Hyprland {
    fn name(&self) -> &'static str {
        "Hyprland"
    }

    fn is_present(&self) -> bool {
        is_set(INSTANCE)
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| dispatcher(action).is_some()).collect()
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let events = BufReader::new(connect(".socket2.sock")?);
        report_settings(&reporter)?;
        reporter.send(News::Pointing(Pointing::Plain));
        Ok(Box::new(move || {
            for line in events.split(b'\n') {
                match String::from_utf8_lossy(&line?).split_once(">>") {
                    Some(("activelayout", details)) => {
                        if let Some((OUR_KEYBOARD, name)) = details.split_once(',') {
                            reporter.send(News::ActiveLayout(ActiveLayout::Named(name.to_owned())));
                        }
                    }
                    Some(("configreloaded", _)) => report_settings(&reporter)?,
                    _ => {}
                }
            }
            anyhow::bail!("it has closed its socket")
        }))
    }

    fn obey(&self, _: &SessionBus, request: Request) -> anyhow::Result<()> {
        let Request::Perform(action) = request else { return Ok(()) };
        let answer = ask(&format!("dispatch {}", dispatcher(action).unwrap_or_default()))?;
        anyhow::ensure!(answer.trim() == "ok", "{answer}");
        Ok(())
    }
}
