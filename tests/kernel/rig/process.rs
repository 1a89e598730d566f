//! Programs that run beside a test, with their output kept.

use super::eventually;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::process::{Child, Command, ExitStatus};
use tempfile::NamedTempFile;

pub const CONFIG: &str = "/tmp/gestured.toml";

pub struct Process {
    child: Child,
    log: NamedTempFile,
    /// How much of the output earlier waits have used up.
    seen: usize,
}

/// Runs a shell line to its end, and returns whether it succeeded and all that it printed.
pub fn shell(line: &str) -> (bool, String) {
    let output = Command::new("sh").args(["-c", &format!("exec 2>&1; {line}")]).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

#[track_caller]
pub fn must(line: &str) -> String {
    let (ok, output) = shell(line);
    assert!(ok, "{line}: {output}");
    output
}

/// Lets the daemon own its name on the system bus.
pub fn install_bus_policy() {
    must("cp systemd/*.conf /usr/share/dbus-1/system.d/ && systemctl reload dbus");
}

/// The line that runs a command as a user who is not logged in.
pub fn as_user(user: &str, command: &str) -> String {
    format!("setpriv --reuid {user} --regid {user} --init-groups {command}")
}

impl Process {
    pub fn start(line: &str) -> Self {
        assert!(
            std::env::var_os("GESTURED_GUEST").is_some(),
            "these tests take over input devices; run `make test-guests`"
        );
        let log = NamedTempFile::new().unwrap();
        let child =
            Command::new("sh").args(["-c", &format!("exec {line} >>{} 2>&1", log.path().display())]).spawn().unwrap();
        Self { child, log, seen: 0 }
    }

    pub fn daemon(config: &str) -> Self {
        Self::daemon_with(config, "")
    }

    pub fn daemon_with(config: &str, options: &str) -> Self {
        Self::daemon_in("", config, options)
    }

    /// `variables` are added to the environment that the service has.
    pub fn daemon_in(variables: &str, config: &str, options: &str) -> Self {
        std::fs::write(CONFIG, config).unwrap();
        let unit = include_str!("../../../systemd/gestured.service");
        let environment = unit.lines().find_map(|line| line.strip_prefix("Environment=")).unwrap();
        let mut daemon = Self::start(&format!(
            "env {environment} {variables} gestured-daemon run --verbose --config {CONFIG} {options}"
        ));
        daemon.wait_for("ready");
        daemon.seen = 0;
        daemon
    }

    /// A bus that admits every user.
    pub fn private_bus(address: &str) -> Self {
        let policy = "<allow user='*'/><allow send_destination='*'/><allow receive_sender='*'/><allow own='*'/>";
        std::fs::write(
            "/tmp/bus.conf",
            format!("<busconfig><listen>{address}</listen><policy context='default'>{policy}</policy></busconfig>"),
        )
        .unwrap();
        Self::start("dbus-daemon --config-file=/tmp/bus.conf")
    }

    pub fn output(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(&self.log).unwrap()).into_owned()
    }

    /// Returns the output from the end of the last wait to the end of this text.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        let end = self.seen + eventually(text, || self.output()[self.seen..].find(text)) + text.len();
        self.output()[std::mem::replace(&mut self.seen, end)..end].to_owned()
    }

    /// A number from the process's status, such as `VmRSS`.
    pub fn status(&self, field: &str) -> u64 {
        let status = std::fs::read_to_string(self.folder().join("status")).unwrap();
        status
            .split_whitespace()
            .skip_while(|word| word.strip_suffix(':') != Some(field))
            .nth(1)
            .unwrap()
            .parse()
            .unwrap()
    }

    /// Its folder in `/proc`.
    pub fn folder(&self) -> std::path::PathBuf {
        format!("/proc/{}", self.child.id()).into()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    pub fn kill(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        eventually("the process to end", || self.child.try_wait().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let output = self.output();
            println!(
                "--- output of a process:\n{}",
                output.lines().skip(output.lines().count().saturating_sub(40)).collect::<Vec<_>>().join("\n")
            );
        }
    }
}
