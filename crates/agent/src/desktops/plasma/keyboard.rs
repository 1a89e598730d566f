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
/// A keyboard that is back this soon after it was hidden, or after the window grew, was not asked for by the user.
const REBOUND_TIME: Duration = Duration::from_secs(1);
/// How long a busy application may take to grow.
const GROWING_TIME: Duration = Duration::from_secs(5);
/// An application that insists for longer gets its keyboard.
const MOST_REBOUNDS: usize = 3;

#[derive(Default)]
pub struct ScreenKeyboard {
    hiding: Cell<Option<Task<anyhow::Result<()>>>>,
    focused_window: Cell<Option<PixelRect>>,
    rebounds_until: Rc<Cell<Option<Instant>>>,
}

impl ScreenKeyboard {
    pub fn note_focused_window(&self, place: Option<PixelRect>) {
        let earlier = self.focused_window.replace(place);
        if let (Some(before), Some(now)) = (earlier, place)
            && now.height > before.height
            && now == (PixelRect { height: now.height, ..before })
        {
            self.expect_rebound();
        }
    }

    fn expect_rebound(&self) {
        self.rebounds_until.set(Some(Instant::now() + REBOUND_TIME));
    }

    pub async fn toggle(&self, bus: &SessionBus) -> anyhow::Result<()> {
        self.hiding.take();
        if !bus.property::<bool>(KEYBOARD, "visible").await? {
            return bus.call(KEYBOARD, "forceActivate", &()).await;
        }
        let changes = bus.signals(&[&format!("interface='{}',member='activeChanged'", KEYBOARD.2)]).await?;
        bus.set_flag(KEYBOARD, "active", false).await?;
        self.expect_rebound();
        self.hiding.set(Some(spawn(keep_hidden(bus.clone(), changes, self.rebounds_until.clone()))));
        Ok(())
    }
}

/// A window that grows into the keyboard's room tells of its cursor, which KWin 6.7 takes as a wish to type.
async fn keep_hidden(
    bus: SessionBus,
    mut changes: impl Stream + Unpin,
    rebounds_until: Rc<Cell<Option<Instant>>>,
) -> anyhow::Result<()> {
    for _ in 0..MOST_REBOUNDS {
        let comeback = async {
            while changes.next().await.is_some() && !bus.property::<bool>(KEYBOARD, "active").await? {}
            Ok(())
        };
        within(GROWING_TIME, comeback).await?;
        if rebounds_until.get().is_none_or(|until| Instant::now() > until) {
            break;
        }
        bus.set_flag(KEYBOARD, "active", false).await?;
    }
    Ok(())
}
