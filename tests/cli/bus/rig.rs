//! A private bus, and clients that share no code with the product.

use crate::program::Folder;
use futures_lite::StreamExt;
use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use test_kit::{Panel, perform, wait_until};
use zbus::{Connection, DynamicType, Message, MessageStream, OwnedVariant, Variant, block_on};

pub const NAME: &str = "org.gestured.Gestures1";
pub const PATH: &str = "/org/gestured/Gestures1";

pub struct Running(pub Child);

impl Running {
    /// Such as `STOP`.
    pub fn signal(&self, name: &str) {
        assert!(Command::new("kill").args(["-s", name, &self.0.id().to_string()]).status().unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// An X server, and its display's name.
pub fn x_server() -> (Running, String) {
    let mut server = Running(
        Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is installed"),
    );
    let display = format!(":{}", BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap());
    (server, display)
}

pub struct Bus {
    pub folder: Folder,
    pub address: String,
    _daemon: Running,
}

impl Bus {
    pub fn new() -> Self {
        let config = "<busconfig><listen>unix:tmpdir=/tmp</listen><policy context='default'>
            <allow send_destination='*'/><allow receive_sender='*'/><allow own='*'/></policy></busconfig>";
        let folder = Folder::new().with("bus.conf", config);
        let address = format!("unix:path={}/socket", folder.0.path().display());
        let mut command = Command::new("dbus-daemon");
        command.args(["--config-file=bus.conf", "--print-address", "--address", &address]).current_dir(&folder.0);
        let mut daemon =
            Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("dbus-daemon is installed"));
        BufReader::new(daemon.0.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        Self { folder, address, _daemon: daemon }
    }

    /// Serves a recording of the script, which starts to play half a second after the first subscription.
    pub fn serve(&self, script: &str, config: &str) -> Running {
        self.serve_with("screen 800x400", script, config, "")
    }

    /// Each option comes behind a space. The log goes to the file `log`.
    pub fn serve_with(&self, panel: &str, script: &str, config: &str, options: &str) -> Running {
        std::fs::write(self.folder.0.path().join("touch"), Panel::new(panel).evemu(&perform(script))).unwrap();
        std::fs::write(self.folder.0.path().join("config"), config).unwrap();
        let mut command = self.folder.command(&format!("replay touch --config config --serve --bus session{options}"));
        let log = std::fs::File::create(self.folder.0.path().join("daemon-log")).unwrap();
        let server = Running(command.env("DBUS_SESSION_BUS_ADDRESS", &self.address).stderr(log).spawn().unwrap());
        let peer = self.peer();
        wait_until("the service", || peer.call("ListDevices", &()).is_ok());
        server
    }

    pub fn peer(&self) -> Peer {
        let builder = zbus::connection::Builder::address(self.address.as_str()).max_queued(100_000.try_into().unwrap());
        let stream = block_on(builder.build_message_stream()).unwrap();
        let peer = Peer { connection: Connection::from(&stream), stream };
        peer.listen_to("type='signal',member='NameOwnerChanged',arg0='org.gestured.Gestures1',arg2=''");
        peer
    }
}

pub type Details = HashMap<String, OwnedVariant>;
pub type Options<'a> = &'a [(&'a str, Variant<'a>)];

pub fn dictionary<'a>(options: Options<'a>) -> HashMap<&'a str, &'a Variant<'a>> {
    options.iter().map(|(key, value)| (*key, value)).collect()
}

pub struct Peer {
    pub connection: Connection,
    stream: MessageStream,
}

#[derive(Debug, Default)]
pub struct Signal {
    pub member: String,
    pub signature: String,
    pub sequence: u64,
    pub owned: bool,
    pub details: Details,
}

impl Signal {
    pub fn get<T: TryFrom<OwnedVariant, Error: std::fmt::Debug>>(&self, key: &str) -> T {
        self.details[key].try_clone().unwrap().try_into().unwrap()
    }
}

impl Peer {
    pub fn listen_to(&self, rule: &str) {
        block_on(self.connection.call_method(
            Some("org.freedesktop.DBus"),
            "/",
            Some("org.freedesktop.DBus"),
            "AddMatch",
            &rule,
        ))
        .unwrap();
    }

    /// An error comes back as the last word of its name.
    pub fn call(&self, method: &str, body: &(impl serde::Serialize + DynamicType)) -> Result<Message, String> {
        block_on(self.connection.call_method(Some(NAME), PATH, Some(NAME), method, body))
            .map_err(|error| error.to_string().split(':').next().unwrap().rsplit('.').next().unwrap().to_owned())
    }

    pub fn subscribe(&self, kind: &str, options: Options) -> u32 {
        let kinds = Variant::from(vec![kind]);
        let mut options = dictionary(options);
        options.insert("kinds", &kinds);
        self.call("Subscribe", &options).unwrap().body().deserialize().unwrap()
    }

    /// The next signal, or `None` once the service has ended.
    pub fn next(&mut self) -> Option<Signal> {
        loop {
            let message = block_on(self.stream.next())?.unwrap();
            let (header, body) = (message.header(), message.body());
            let mut signal = Signal {
                member: header.member().map(ToString::to_string).unwrap_or_default(),
                signature: body.signature().to_string_no_parens(),
                ..Signal::default()
            };
            match signal.member.as_str() {
                "NameOwnerChanged" => return None,
                "ModeChanged" => {}
                "Control" => {
                    (_, signal.sequence, _, signal.details) = body.deserialize::<(u32, _, String, _)>().unwrap();
                }
                "Ping" => {
                    block_on(self.connection.reply(&header, &())).unwrap();
                    continue;
                }
                "OwnerChanged" => {
                    (_, signal.sequence, _, signal.owned) = body.deserialize::<(u32, _, u64, _)>().unwrap();
                }
                "Start" | "Update" | "Finish" | "Cancel" | "Claimed" => {
                    (_, signal.sequence, _, signal.details) = body.deserialize::<(u32, _, u64, _)>().unwrap();
                    signal.owned = signal.details.contains_key("owned") && signal.get("owned");
                }
                _ => continue,
            }
            return Some(signal);
        }
    }

    /// The next call of this method, which is left unanswered.
    pub fn next_call(&mut self, method: &str) -> Message {
        let is_wanted = |message: &Message| message.header().member().is_some_and(|member| member == method);
        block_on((&mut self.stream).map(Result::unwrap).find(is_wanted)).unwrap()
    }

    pub fn rest(&mut self) -> Vec<Signal> {
        std::iter::from_fn(|| self.next()).collect()
    }
}

/// The members without repeats. A star marks ownership.
pub fn story(signals: &[Signal]) -> String {
    let mut words: Vec<_> =
        signals.iter().map(|signal| format!("{}{}", signal.member, if signal.owned { "*" } else { "" })).collect();
    words.dedup();
    words.join(" ")
}

/// The sum of the deltas along X.
pub fn travelled(signals: &[Signal]) -> f64 {
    signals
        .iter()
        .filter(|signal| signal.details.contains_key("delta"))
        .map(|signal| signal.get::<(f64, f64, f64, f64)>("delta").0)
        .sum::<f64>()
        .round()
}
