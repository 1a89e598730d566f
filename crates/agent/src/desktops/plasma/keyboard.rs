//! Showing and hiding KWin's on-screen keyboard.

use super::KWIN;
use crate::event_loop::{spawn, within};
use crate::session_bus::{Object, SessionBus};
use async_executor::Task;
use futures_lite::{Stream, StreamExt};
use std::cell::Cell;
use std::time::Duration;

pub const KEYBOARD: Object = Object(KWIN, "/VirtualKeyboard", "org.kde.kwin.VirtualKeyboard");
/// A keyboard that is back sooner than this was not asked for by the user.
const REBOUND_TIME: Duration = Duration::from_secs(1);
/// An application that insists for longer gets its keyboard.
const MOST_REBOUNDS: usize = 3;

#[derive(Default)]
pub struct ScreenKeyboard {
    hiding: Cell<Option<Task<anyhow::Result<()>>>>,
}

impl ScreenKeyboard {
    pub async fn toggle(&self, bus: &SessionBus) -> anyhow::Result<()> {
        self.hiding.take();
        if !bus.property::<bool>(KEYBOARD, "visible").await? {
            return bus.call(KEYBOARD, "forceActivate", &()).await;
        }
        let changes = bus.signals(&[&format!("interface='{}',member='activeChanged'", KEYBOARD.2)]).await?;
        bus.set_flag(KEYBOARD, "active", false).await?;
        self.hiding.set(Some(spawn(keep_hidden(bus.clone(), changes))));
        Ok(())
    }
}

/// A window that grows into the keyboard's room tells of its cursor, which KWin 6.7 takes as a wish to type.
async fn keep_hidden(bus: SessionBus, mut changes: impl Stream + Unpin) -> anyhow::Result<()> {
    for _ in 0..MOST_REBOUNDS {
        let rebound = async {
            while changes.next().await.is_some() && !bus.property::<bool>(KEYBOARD, "active").await? {}
            Ok(())
        };
        within(REBOUND_TIME, rebound).await?;
        bus.set_flag(KEYBOARD, "active", false).await?;
    }
    Ok(())
}
