//! The agent's own name on the session bus, where a desktop's scripts can report the focused application.

use crate::desktops::{LONGEST_APP_NAME, News, Reporter};
use ipc::Bus;
use zbus::connection::Builder;
use zbus::{Connection, fdo};

pub const NAME: &str = "org.gestured.Agent1";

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

/// Serves for as long as the connection is kept, if there is a session bus. `None` if another agent has the name.
pub fn serve(reporter: Reporter) -> Option<Option<Connection>> {
    if Bus::Session.if_present() == Bus::None {
        return Some(None);
    }
    let builder = Builder::session().serve_at_fallback("/", Reports(reporter)).name(NAME);
    match zbus::block_on(builder.allow_name_replacements(false).replace_existing_names(false).build()) {
        Err(zbus::Error::NameTaken) => None,
        served => Some(served.inspect_err(|error| tracing::warn!("cannot join the session bus: {error}")).ok()),
    }
}
