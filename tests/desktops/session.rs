//! The user's session in the guest.

use crate::rig::{as_user, must, shell};
use std::time::{Duration, Instant};

const ENVIRONMENT: &str = "/tmp/session.env";
const PATIENCE: Duration = Duration::from_secs(100);
/// An emulated desktop takes minutes to start.
const STARTING_TIME: Duration = Duration::from_secs(400);

/// The line that runs a command as the user, with the desktop's environment.
pub fn in_session(command: &str) -> String {
    as_user("first", &format!("env $(cat {ENVIRONMENT}) {command}"))
}

#[track_caller]
pub fn user(command: &str) -> String {
    must(&in_session(command))
}

pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Waits until what `look` sees has all the words, and returns it.
#[track_caller]
pub fn until_words(words: &str, look: impl FnMut() -> String) -> String {
    wait(PATIENCE, words, look)
}

/// The same, for what comes only when a large program has started.
#[track_caller]
pub fn until_start_shows(words: &str, look: impl FnMut() -> String) {
    wait(STARTING_TIME, words, look);
}

/// Waits until a command in the session prints the words.
#[track_caller]
pub fn until_started(command: &str, words: &str) {
    until_start_shows(words, || shell(&in_session(command)).1);
}

#[track_caller]
fn wait(patience: Duration, words: &str, mut look: impl FnMut() -> String) -> String {
    let deadline = Instant::now() + patience;
    loop {
        let seen = look();
        if words.split_whitespace().all(|word| seen.split_whitespace().any(|other| other == word)) {
            return seen;
        }
        assert!(Instant::now() < deadline, "gave up waiting for `{words}` in `{seen}`");
        std::thread::sleep(Duration::from_millis(300));
    }
}

#[track_caller]
pub fn until(line: &str) {
    until_words("succeeded", || match shell(line) {
        (true, _) => "succeeded".to_owned(),
        (false, output) => format!("{line}: {output}"),
    });
}

/// `words` are keys of the daemon's status with their values, such as `app:wev`.
#[track_caller]
pub fn until_status(words: &str) {
    until_words(words, || {
        let (_, status) =
            shell("busctl call org.gestured.Gestures1 /org/gestured/Gestures1 org.gestured.Internal1 GetStatus");
        status.replace(['\\', '"'], "").replace([',', '{', '}'], " ")
    });
}

/// The daemon's status, or null while it does not answer.
pub fn status() -> serde_json::Value {
    let call = "busctl -j call org.gestured.Gestures1 /org/gestured/Gestures1 org.gestured.Internal1 GetStatus";
    let reply: serde_json::Value = serde_json::from_str(&shell(call).1).unwrap_or_default();
    serde_json::from_str(reply["data"][0].as_str().unwrap_or_default()).unwrap_or_default()
}

pub fn set_environment(variables: &str) {
    let usual = "HOME=/home/first XDG_RUNTIME_DIR=/run/user/1000 DBUS_SESSION_BUS_ADDRESS=unix:path=/run/user/1000/bus";
    std::fs::write(ENVIRONMENT, format!("{usual} XDG_SESSION_TYPE=wayland {variables}")).unwrap();
}

/// Starts the compositor on the seat, unless it runs. Its output goes to `/tmp/compositor.log`.
pub fn log_in(command: &str) {
    let seat = "-p PAMName=login -p TTYPath=/dev/tty2 -p StandardInput=tty -E XDG_SEAT=seat0 -E XDG_VTNR=2";
    must(&format!(
        "systemctl -q is-active desktop || systemd-run -q --unit desktop --uid first {seat} -p StandardOutput=file:/tmp/compositor.log \
         $(printf -- '-E %s ' $(cat {ENVIRONMENT})) {command}"
    ));
    until("loginctl activate $(loginctl list-sessions | awk '/first.*seat0/ { print $1 }' | grep . || echo none)");
}

pub fn screenshot(name: &str) {
    // The empty line ends whatever the port has echoed of the monitor's greeting.
    must(&format!("stty -F /dev/ttyS3 raw -echo; printf '\\nscreendump {name}.png -f png\\n' >/dev/ttyS3"));
    // The monitor does not say when it has taken the picture.
    std::thread::sleep(Duration::from_secs(1));
}
