//! Our script inside KWin.
//!
//! A script can call out but cannot be called. So it has a shortcut without a key, which makes it fetch its orders.

use super::super::environment::runtime_folder;
use super::{KWIN, SHORTCUTS};
use crate::event_loop::within;
use crate::reports::REPLY_TIME;
use crate::session_bus::{Object, SessionBus};
use anyhow::Context;
use async_channel::Sender;
use serde_json::Value;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

const SCRIPTING: Object = Object(KWIN, "/Scripting", "org.kde.kwin.Scripting");
const NAME: &str = "gestured";
const SHORTCUT: &str = "gestured-orders";
const ATTEMPTS: usize = 10;

type Answer = Result<Value, String>;

#[derive(Default)]
pub struct Script {
    last_number: Cell<u32>,
    unanswered: RefCell<BTreeMap<u32, Sender<Answer>>>,
}

impl Script {
    pub async fn run(&self, bus: &SessionBus, mut order: Value) -> anyhow::Result<Value> {
        let (number, (sender, answers)) = (self.last_number.get().wrapping_add(1), async_channel::bounded(1));
        self.last_number.set(number);
        order["number"] = number.into();
        self.unanswered.borrow_mut().insert(number, sender);
        let asking = async {
            bus.script_orders.force_send(order.to_string())?;
            bus.call::<()>(SHORTCUTS, "invokeShortcut", &SHORTCUT).await?;
            answers.recv().await?.map_err(anyhow::Error::msg)
        };
        let answer = within(REPLY_TIME, asking).await;
        self.unanswered.borrow_mut().remove(&number);
        answer
    }

    pub fn take_answer(&self, number: u32, answer: Answer) {
        if let Some(asker) = self.unanswered.borrow().get(&number) {
            _ = asker.try_send(answer);
        }
    }
}

pub async fn load(bus: &SessionBus) -> anyhow::Result<()> {
    anyhow::ensure!(runtime_folder().is_absolute(), "XDG_RUNTIME_DIR is not set");
    let path = runtime_folder().join("gestured-kwin.js");
    std::fs::write(&path, include_str!("kwin.js")).with_context(|| format!("cannot write {}", path.display()))?;
    // An earlier agent's script is still there, and goes only when KWin's loop next turns.
    bus.call::<bool>(SCRIPTING, "unloadScript", &NAME).await?;
    for _ in 0..ATTEMPTS {
        if bus.call(SCRIPTING, "loadScript", &(path.to_string_lossy(), NAME)).await.is_ok_and(|id: i32| id >= 0) {
            return bus.call(SCRIPTING, "start", &()).await;
        }
    }
    anyhow::bail!("KWin does not load our script")
}
