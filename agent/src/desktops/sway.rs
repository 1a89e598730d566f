//! sway, through its IPC.

use super::{Desktop, Following, News, Reporter, is_set};

/// Earlier ones leave a cancelled touch stuck in the application.
const FIRST_TO_PASS_CANCELS: (i32, i32) = (1, 9);

pub struct Sway;

impl Desktop for Sway {
    fn name(&self) -> &'static str {
        "sway's IPC"
    }

    fn is_present(&self) -> bool {
        is_set("SWAYSOCK") && is_set("WAYLAND_DISPLAY")
    }

    fn join(&self, reporter: Reporter) -> anyhow::Result<Following> {
        let version = swayipc::Connection::new()?.get_version()?;
        reporter.send(News::Name(format!("Wayland (sway {}.{})", version.major, version.minor)));
        reporter.send(News::PassesCancels((version.major, version.minor) >= FIRST_TO_PASS_CANCELS));
        Ok(Box::new(|| Ok(())))
    }
}
