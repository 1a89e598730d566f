//! The program at the other end of the connection, for what no protocol tells about it.

use config::DesktopAction::{self, *};
use protocol::desktop::TouchTurning;
use wayland_client::Connection;

pub struct Compositor {
    pub process: Option<u32>,
    program: String,
}

impl Compositor {
    pub fn behind(connection: &Connection) -> Self {
        let peer = rustix::net::sockopt::socket_peercred(connection).ok();
        let process = peer.and_then(|peer| peer.pid.as_raw_nonzero().get().try_into().ok());
        let program = process.and_then(|process| std::fs::read_to_string(format!("/proc/{process}/comm")).ok());
        Self { process, program: program.unwrap_or_default().trim().to_owned() }
    }

    pub fn is_spoilt_by_cancels(&self) -> bool {
        ["labwc", "weston", "cage", "phoc"].contains(&self.program.as_str())
    }

    pub fn touch_turning(&self) -> TouchTurning {
        match self.program.as_str() {
            "labwc" => TouchTurning::IfMapped,
            "cage" => TouchTurning::Never,
            _ => TouchTurning::Always,
        }
    }

    /// Whether a request of wlroots' protocol for windows does this. Those that do not heed one say nothing of it.
    pub fn obeys(&self, action: DesktopAction) -> bool {
        let heeded: &[DesktopAction] = match self.program.as_str() {
            // These have back ends of their own.
            "sway" | "Hyprland" | "niri" => &[],
            // Their windows always fill the screen, or are tiled.
            "cage" => &[CloseWindow, NextWindow, PreviousWindow],
            "phoc" | "river" => &[CloseWindow, NextWindow, PreviousWindow, Fullscreen],
            _ => &[CloseWindow, NextWindow, PreviousWindow, Fullscreen, Maximise, Minimise, ShowDesktop],
        };
        heeded.contains(&action)
    }
}
