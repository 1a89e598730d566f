//! The agent's own name on the session bus, where a desktop's scripts report to it.

use crate::Event;
use crate::desktops::{LONGEST_APP_NAME, News, USERS_SCRIPTS};
use crate::session_bus::SessionBus;
use async_channel::{Receiver, Sender};
use ipc::Bus;
use std::time::Duration;
use zbus::connection::Builder;
use zbus::fdo;

pub const NAME: &str = "org.gestured.Agent1";

/// For our calls to the desktop.
pub const REPLY_TIME: Duration = Duration::from_secs(10);
const MOST_SCRIPT_ORDERS: usize = 64;

struct Reports(Sender<Event>);

#[zbus::interface(name = "org.gestured.Agent1", spawn = false)]
impl Reports {
    fn set_focused_application(&self, name: &str) -> fdo::Result<()> {
        if name.len() > LONGEST_APP_NAME {
            return Err(fdo::Error::InvalidArgs(format!("a name has at most {LONGEST_APP_NAME} bytes")));
        }
        _ = self.0.try_send(Event::News(USERS_SCRIPTS, vec![News::Focus(name.to_owned())]));
        Ok(())
    }
}

/// For our own extension and script.
struct OwnReports {
    events: Sender<Event>,
    orders: Receiver<String>,
}

#[zbus::interface(name = "org.gestured.Internal1", spawn = false)]
impl OwnReports {
    fn report(&self, back_end: String, json: String) {
        _ = self.events.try_send(Event::Report(back_end, json));
    }

    /// Nothing can call KWin's script, so it fetches its orders, as a list in JSON.
    fn take_orders(&self) -> String {
        format!("[{}]", std::iter::from_fn(|| self.orders.try_recv().ok()).collect::<Vec<_>>().join(","))
    }
}

/// Serves for as long as the connection is kept, if there is a session bus. `None` if another agent has the name.
pub async fn serve(events: Sender<Event>) -> Option<SessionBus> {
    let (script_orders, orders) = async_channel::bounded(MOST_SCRIPT_ORDERS);
    if Bus::Session.if_present() == Bus::None {
        return Some(SessionBus { connection: None, script_orders });
    }
    let builder = Builder::session()
        .method_timeout(REPLY_TIME)
        .serve_at_fallback("/", Reports(events.clone()))
        .serve_at("/org/gestured/Agent1", OwnReports { events, orders })
        .name(NAME);
    match builder.allow_name_replacements(false).replace_existing_names(false).build().await {
        Err(zbus::Error::NameTaken) => None,
        served => {
            let connection = served.inspect_err(|error| tracing::warn!("cannot join the session bus: {error}")).ok();
            Some(SessionBus { connection, script_orders })
        }
    }
}
