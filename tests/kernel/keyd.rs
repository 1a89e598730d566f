//! The real keyd, which only the desktops' guest has.

use crate::harm::{BINDINGS, DOWN};
use crate::rig::{Libinput, Process, Reader, Touch, must, shell};

#[test]
#[ignore = "needs the guest"]
fn doctor_gives_the_line_that_keeps_keyd_off_our_keyboard() {
    let mut touch = Touch::plug("screen");
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("grabbed");
    must("mkdir -p /etc/keyd");
    let mut line = String::new();
    for key in ["KEY_Y", "KEY_Z"] {
        std::fs::write("/etc/keyd/default.conf", format!("[ids]\n*\n{line}\n[main]\nz = y\n")).unwrap();
        let mut keyd = Process::start("stdbuf -oL keyd.rvaiya");
        keyd.wait_for("gestured keyboard");
        Reader::named("keyd virtual keyboard");
        let mut libinput = Libinput::start();
        touch.play(DOWN);
        assert!(libinput.until("released").contains(key));
        let report = shell("gestured doctor").1;
        assert_eq!(report.contains("keyd"), line.is_empty(), "{report}");
        line = report.split_once("add the line ").and_then(|(_, rest)| rest.split(' ').next()).unwrap_or("").to_owned();
    }
}
