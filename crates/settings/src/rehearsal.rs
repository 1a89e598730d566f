//! A run of `gestured rehearse`, which tells what the fingers do. It ends when this is dropped.

use crate::app::App;
use gtk::glib;
use ipc::Rehearsed;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, Stdio};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Watch,
    Record,
    Gesture,
    Shape,
}

pub struct Rehearsal {
    /// The command ends when its input closes, and so with us however we end.
    _input: Option<ChildStdin>,
    listening: glib::JoinHandle<()>,
}

impl Rehearsal {
    /// `hear` gets `None` when the command has ended by itself.
    pub fn start(app: &App, purpose: Purpose, hear: impl Fn(Option<Rehearsed>) + 'static) -> Self {
        let word = match purpose {
            Purpose::Watch => "watch",
            Purpose::Record => "record",
            Purpose::Gesture => "gesture",
            Purpose::Shape => "shape",
        };
        let mut command = first_run::program("gestured");
        command.args(["rehearse", word, "--bus", app.bus.word(), "--config"]).arg(app.document().path());
        // Ctrl-Z in a terminal must not stop it while it holds the touches.
        command.process_group(0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let input = child.as_mut().ok().and_then(|child| child.stdin.take());
        let (sender, lines) = async_channel::bounded(256);
        gtk::gio::spawn_blocking(move || match child {
            Ok(mut child) => {
                let printed = child
                    .stdout
                    .take()
                    .into_iter()
                    .flat_map(|output| BufReader::new(output).lines().map_while(Result::ok));
                _ = printed
                    .filter_map(|line| serde_json::from_str(&line).ok())
                    .try_for_each(|line| sender.send_blocking(line).ok());
                _ = child.wait();
            }
            Err(error) => _ = sender.send_blocking(Rehearsed::Failed(format!("cannot run gestured: {error}"))),
        });
        let listening = glib::spawn_future_local(async move {
            while let Ok(line) = lines.recv().await {
                hear(Some(line));
            }
            hear(None);
        });
        Self { _input: input, listening }
    }
}

impl Drop for Rehearsal {
    fn drop(&mut self) {
        self.listening.abort();
    }
}
