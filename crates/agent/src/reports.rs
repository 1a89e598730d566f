//! The agent's own name on the session bus, where a desktop's scripts report to it.

use crate::desktops::{LONGEST_APP_NAME, News, Reporter};
use crate::session_bus::SessionBus;
use ipc::Bus;
use std::time::Duration;
use zbus::connection::Builder;
use zbus::fdo;

pub const NAME: &str = "org.gestured.Agent1";

/// For our calls to the desktop.
const REPLY_TIME: Duration = Duration::from_secs(10);

struct Reports(Reporter);

#[zbus::interface(name = "org.gestured.Agent1", spawn = false)]
impl Reports {
    fn set_focused_application(&self, name: &str) -> fdo::Result<()> {
        if name.len() > LONGEST_APP_NAME {
            return Err(fdo::Error::InvalidArgs(format!("a name has at most {LONGEST_APP_NAME} bytes")));
        }
        self.0.send(News::Focus(name.to_owned()));
        Ok(())
    }
}

/// For our own extension and script.
struct OwnReports(Reporter);

#[zbus::interface(name = "org.gestured.Internal1", spawn = false)]
impl OwnReports {
    fn report(&self, back_end: &str, json: &str) -> fdo::Result<()> {
        self.0.pass_on_report(back_end, json).map_err(|error| fdo::Error::InvalidArgs(error.to_string()))
    }
}

/// Serves for as long as the connection is kept, if there is a session bus. `None` if another agent has the name.
pub fn serve(reporter: Reporter) -> Option<SessionBus> {
    if Bus::Session.if_present() == Bus::None {
        return Some(SessionBus(None));
    }
    let builder = Builder::session()
        .method_timeout(REPLY_TIME)
        .serve_at_fallback("/", Reports(reporter.clone()))
        .serve_at("/org/gestured/Agent1", OwnReports(reporter))
        .name(NAME);
    match zbus::block_on(builder.allow_name_replacements(false).replace_existing_names(false).build()) {
        Err(zbus::Error::NameTaken) => None,
        served => {
            Some(SessionBus(served.inspect_err(|error| tracing::warn!("cannot join the session bus: {error}")).ok()))
        }
    }
}
