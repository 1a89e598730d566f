//! What a back end is, and what it can be asked.

use super::News;
use crate::session_bus::SessionBus;
use crate::{Event, event_loop};
use async_trait::async_trait;
use config::Plain;
use config::WindowState;
use config::{Ability, DesktopAction, Modifiers};
use protocol::PixelRect;
use protocol::following::{FollowStep, Preview};
use protocol::survey::Spot;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::process::Command;
use std::rc::Rc;

/// GNOME's extension and KWin's script get these as they are. Windows are named by their ids.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "kebab-case")]
pub enum Order {
    Perform(DesktopAction),
    PerformOn {
        action: DesktopAction,
        window: String,
    },
    CancelTouches,
    SteadyTouchMode,
    WatchWindow(bool),
    Slide(FollowStep),
    /// Frees a window that is maximised or tiled.
    Loosen(String),
    /// The place is that of [`Window::place`]. Its size is the present one, unless this `resizes`.
    Place {
        window: String,
        place: PixelRect,
        resizes: bool,
    },
    Preview(Option<Preview>),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Which {
    Focused,
    Under(Spot),
    Id(String),
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Window {
    pub id: String,
    pub app: String,
    pub title: String,
    pub state: WindowState,
    pub is_tiled: bool,
    /// Left, top, width and height.
    pub place: PixelRect,
}

#[async_trait(?Send)]
pub trait BackEnd {
    fn name(&self) -> &'static str;

    /// Whether the environment says that the session has it.
    fn is_present(&self) -> bool;

    /// Connects, tells what it knows and then [`News::Joined`], and goes on telling until the connection ends.
    async fn watch(&self, context: &Context) -> anyhow::Result<()>;

    /// Whether it may know of a lock that logind does not know of.
    fn is_needed_for_lock(&self) -> bool {
        false
    }

    /// All that it can offer. It may report [`News::Actions`] that are fewer.
    fn actions(&self) -> Vec<DesktopAction> {
        Vec::new()
    }

    /// The same, though these count only once it has reported [`News::Abilities`].
    fn abilities(&self) -> Vec<Ability> {
        Vec::new()
    }

    /// A finger has landed, or something else suggests a look at what has no event. Returns what is known at once.
    fn look(&self, _on_screen: bool) -> Option<News> {
        None
    }

    /// Waits for a desktop that has stalled, which would otherwise carry out an order when that has long been stale.
    async fn until_responsive(&self, _context: &Context) {}

    async fn obey(&self, _context: &Context, _order: Order) -> anyhow::Result<()> {
        Ok(())
    }

    async fn window(&self, _context: &Context, _which: Which) -> anyhow::Result<Option<Window>> {
        anyhow::bail!("it tells of no windows")
    }

    async fn modifiers(&self, _context: &Context) -> anyhow::Result<Modifiers> {
        anyhow::bail!("it tells of no keys")
    }

    /// Reads what its script inside the desktop has sent.
    fn read_report(&self, _json: &str) -> anyhow::Result<Vec<News>> {
        anyhow::bail!("it has no script")
    }
}

#[derive(Clone)]
pub struct Context {
    pub bus: SessionBus,
    pub(super) events: async_channel::Sender<Event>,
    pub(super) rank: usize,
}

impl Context {
    pub fn tell(&self, news: impl IntoIterator<Item = News>) {
        // Nobody listens only while the agent is ending.
        _ = self.events.try_send(Event::News(self.rank, news.into_iter().collect()));
    }

    /// The program may run for long, so its failure is told whenever that comes.
    pub fn start_program_for(&self, action: DesktopAction, program: &Path, arguments: &[&str]) -> anyhow::Result<()> {
        let mut command = Command::new(program);
        command.args(arguments);
        let (end, context, program) = (event_loop::start(command)?, self.clone(), program.display().to_string());
        let watch = async move {
            if let Ok(Some(code @ 1..)) = end.await.map(|status| status.code()) {
                let refusal = format!("{} did not {}: it ended with status {code}", Plain(&program), task_of(action));
                context.tell([News::Outcome(task_of(action), Some(refusal))]);
            }
        };
        event_loop::spawn(watch).detach();
        Ok(())
    }
}

/// As a refusal names it.
pub fn task_of(action: DesktopAction) -> String {
    format!("do \"{}\"", action.name())
}

/// A back end that this session has.
#[derive(Clone)]
pub struct Joined {
    pub(super) back_end: Rc<dyn BackEnd>,
    pub(super) context: Context,
}

impl Joined {
    pub async fn obey(&self, order: Order) -> anyhow::Result<()> {
        self.back_end.obey(&self.context, order).await
    }

    pub async fn window(&self, which: Which) -> anyhow::Result<Option<Window>> {
        self.back_end.window(&self.context, which).await
    }

    pub async fn modifiers(&self) -> anyhow::Result<Modifiers> {
        self.back_end.modifiers(&self.context).await
    }

    /// A refusal is logged, and shown by `doctor` until the same task succeeds.
    pub fn note_outcome<T>(&self, task: &str, outcome: anyhow::Result<T>) -> Option<T> {
        let refusal = |error| format!("{} did not {task}: {}", self.back_end.name(), Plain(&format!("{error:#}")));
        self.context.tell([News::Outcome(task.to_owned(), outcome.as_ref().err().map(refusal))]);
        outcome.ok()
    }
}

/// serde's own error could quote a title.
pub fn read_answer<Answer: serde::de::DeserializeOwned>(json: &str) -> anyhow::Result<Answer> {
    serde_json::from_str(json).map_err(|_| anyhow::anyhow!("its answer cannot be read"))
}
