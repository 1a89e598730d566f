//! Xorg, with a window manager.

use crate::rig::{must, shell};
use crate::session::{in_session, log_in, set_environment, until_started, user};
use std::io::Write;

/// Each line that is added to it runs inside logind's session, where a locker must be to hear `lock-session`.
pub const SESSION_SCRIPT: &str = "/tmp/session-script";

pub fn start_server(desktop: &str, window_manager: &str, options: &str) {
    set_environment(&format!("XDG_SESSION_TYPE=x11 XDG_CURRENT_DESKTOP={desktop} DISPLAY=:0 NO_AT_BRIDGE=1"));
    std::fs::write(SESSION_SCRIPT, format!("{window_manager} &\n")).unwrap();
    // OpenGL in software would take most of the guest's time.
    let plain = "Section \"Device\"\nIdentifier \"plain\"\nOption \"AccelMethod\" \"none\"\nEndSection\n";
    std::fs::write("/etc/X11/xorg.conf", plain).unwrap();
    std::fs::write("/tmp/xinitrc", format!("tail -n +1 -f {SESSION_SCRIPT} | sh")).unwrap();
    log_in(&format!("xinit /bin/sh /tmp/xinitrc -- /usr/bin/Xorg :0 vt2 -keeptty -noreset {options}"));
    until_started("xprop -root _NET_SUPPORTING_WM_CHECK", "window id");
}

pub fn start_xfce() {
    start_server("XFCE", "xfwm4 --compositor=off", "-extension GLX");
}

pub fn start_in_session(command: &str) {
    writeln!(std::fs::File::options().append(true).open(SESSION_SCRIPT).unwrap(), "{command} &").unwrap();
}

/// The server's numbers for the device whose name has this word, and for its twin.
pub fn device_ids(word: &str) -> [String; 2] {
    let id = |phys: &str| {
        let node = must(&format!(
            "grep -l {word} /sys/class/input/event*/device/name | sed s/name$/phys/ | xargs grep {phys} gestured | cut -d/ -f5"
        ));
        let ids = user("xinput list --id-only");
        let has_node = |id: &&str| {
            shell(&in_session(&format!("xinput list-props {id}"))).1.contains(&format!("/{}\"", node.trim()))
        };
        ids.split_whitespace().rfind(has_node).unwrap().to_owned()
    };
    [id("-L"), id("-l")]
}
