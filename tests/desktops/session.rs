//! The user's session in the guest.

use crate::bus::SYSTEM;
use crate::rig::{as_user, must, shell};
use std::time::{Duration, Instant};

const ENVIRONMENT: &str = "/tmp/session.env";
const PATIENCE: Duration = Duration::from_secs(30);
const STARTING_TIME: Duration = Duration::from_secs(180);

/// The line that runs a command as the user, with the desktop's environment.
pub fn in_session(command: &str) -> String {
    as_user("first", &format!("env $(cat {ENVIRONMENT}) {command}"))
}

#[track_caller]
pub fn user(command: &str) -> String {
    must(&in_session(command))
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
        std::thread::sleep(Duration::from_millis(100));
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
    until_words(words, || status_text().replace(['\\', '"'], "").replace([',', '{', '}'], " "));
}

pub fn status_text() -> String {
    let reply = SYSTEM.call([ipc::NAME, ipc::PATH, ipc::INTERNAL], "GetStatus", &());
    reply.and_then(|reply| reply.body().deserialize()).unwrap_or_default()
}

/// The daemon's status, or null while it does not answer.
pub fn status() -> serde_json::Value {
    serde_json::from_str(&status_text()).unwrap_or_default()
}

pub fn set_environment(variables: &str) {
    let usual = "HOME=/home/first XDG_RUNTIME_DIR=/run/user/1000 DBUS_SESSION_BUS_ADDRESS=unix:path=/run/user/1000/bus";
    std::fs::write(ENVIRONMENT, format!("{usual} XDG_SESSION_TYPE=wayland {variables}")).unwrap();
}

/// Starts the compositor on the seat. Its output goes to `/tmp/compositor.log`.
pub fn log_in(command: &str) {
    let seat = "-p PAMName=login -p TTYPath=/dev/tty2 -p StandardInput=tty -E XDG_SEAT=seat0 -E XDG_VTNR=2";
    // This way of logging in leaves a capability, with which the sandbox of GTK's image loaders refuses to start.
    must(&format!(
        "systemd-run -q --unit desktop --uid first {seat} -p StandardOutput=file:/tmp/compositor.log \
         $(printf -- '-E %s ' $(cat {ENVIRONMENT})) setpriv --ambient-caps=-all {command}"
    ));
    until("loginctl list-sessions | grep -q first.*seat0");
    must("loginctl activate $(loginctl list-sessions | awk '/first.*seat0/ { print $1 }')");
}

/// Waits until the process is polling every input device, as libinput does once it has set a device up.
#[track_caller]
pub fn until_devices_are_read_by(program: &str) {
    let process = format!("/proc/{}", must(&format!("pgrep -ox {program}")).trim());
    let entries = |folder: &str| std::fs::read_dir(folder).unwrap().flatten().map(|entry| entry.path());
    let polled = || -> Vec<_> {
        let is_poll =
            |file: &std::path::PathBuf| file.read_link().is_ok_and(|to| to.ends_with("anon_inode:[eventpoll]"));
        let polls = entries(&format!("{process}/fd")).filter(is_poll);
        let lists: String = polls
            .flat_map(|poll| std::fs::read_to_string(poll.to_string_lossy().replace("/fd/", "/fdinfo/")))
            .collect();
        let numbers = lists.lines().filter_map(|line| line.strip_prefix("tfd:")?.split_whitespace().next());
        numbers.flat_map(|number| std::fs::read_link(format!("{process}/fd/{number}"))).collect()
    };
    until_words("[]", || {
        let polled = polled();
        let nodes = entries("/dev/input").filter(|node| node.to_string_lossy().contains("event"));
        format!("unread: {:?}", nodes.filter(|node| !polled.contains(node)).collect::<Vec<_>>())
    });
}

/// Fingers keep their pace however busy the desktop is.
pub fn take_priority() {
    must(&format!("chrt --reset-on-fork --fifo --pid 10 {}", nix::unistd::gettid()));
}

pub fn install(package: &str) {
    // The triggers take longer than most steps.
    must(&format!("dpkg --install --no-triggers --force-unsafe-io {package}.deb"));
}

pub fn print_logs() {
    let logs = "journalctl -n 12 -o short-monotonic -t gestured -t gestured-daemon; tail -n 8 /tmp/compositor.log";
    println!("{}\n{}", shell(logs).1, status_text());
}
