//! Showing and hiding KWin's on-screen keyboard.

use super::KWIN;
use crate::event_loop::{spawn, within};
use crate::session_bus::{Object, SessionBus};
use async_executor::Task;
use futures_lite::{Stream, StreamExt};
use protocol::PixelRect;
use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub const KEYBOARD: Object = Object(KWIN, "/VirtualKeyboard", "org.kde.kwin.VirtualKeyboard");
/// A keyboard that is back this soon after it was hidden, or after the window's height changed, was not asked for by the user.
const REBOUND_TIME: Duration = Duration::from_secs(1);
/// How long the window may take to come to rest. An application that insists for longer gets its keyboard.
const SETTLING_TIME: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct ScreenKeyboard {
    hiding: Cell<Option<Task<anyhow::Result<()>>>>,
    focused_window: Cell<Option<PixelRect>>,
    rebounds_until: Rc<Cell<Option<Instant>>>,
}

impl ScreenKeyboard {
    pub fn note_places(&self, focused_window: Option<PixelRect>, keyboard: Option<PixelRect>) {
        let earlier = self.focused_window.replace(focused_window);
        if let (Some(before), Some(now), None) = (earlier, focused_window, keyboard)
            && now.height != before.height
            && now == (PixelRect { height: now.height, ..before })
        {
            self.expect_rebound();
        }
    }

    fn expect_rebound(&self) {
        self.rebounds_until.set(Some(Instant::now() + REBOUND_TIME));
    }

    pub async fn toggle(&self, bus: &SessionBus) -> anyhow::Result<()> {
        // A keyboard that shows for a moment on its rebound counts as hidden.
        let is_kept_hidden = self.hiding.take().is_some_and(|hiding| !hiding.is_finished());
        if is_kept_hidden || !bus.property::<bool>(KEYBOARD, "visible").await? {
            return bus.call(KEYBOARD, "forceActivate", &()).await;
        }
        let changes = bus.signals(&[&format!("interface='{}',member='activeChanged'", KEYBOARD.2)]).await?;
        bus.set_flag(KEYBOARD, "active", false).await?;
        self.expect_rebound();
        let hiding = keep_hidden(bus.clone(), changes, self.rebounds_until.clone());
        self.hiding.set(Some(spawn(within(SETTLING_TIME, hiding))));
        Ok(())
    }
}

/// A window that grows into the keyboard's room tells of its cursor, which KWin 6.7 takes as a wish to type. If the
/// keyboard shows before it is hidden again, the window shrinks and grows anew, so this can happen any number of times.
async fn keep_hidden(
    bus: SessionBus,
    mut changes: impl Stream + Unpin,
    rebounds_until: Rc<Cell<Option<Instant>>>,
) -> anyhow::Result<()> {
    while changes.next().await.is_some() {
        if !bus.property::<bool>(KEYBOARD, "active").await? {
            continue;
        }
        if rebounds_until.get().is_none_or(|until| Instant::now() > until) {
            break;
        }
        bus.set_flag(KEYBOARD, "active", false).await?;
    }
    Ok(())
}
