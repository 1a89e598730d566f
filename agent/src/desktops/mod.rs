//! The back ends, and what they have told us of the desktop.
//!
//! Each runs on a thread of its own, so that one that hangs costs only its own features.

mod sway;
mod wayland;
mod x11;

use calloop::{LoopHandle, channel};
use config::desktop_state::{DesktopState, Output};
use config::keys::Layout;
use text::Plain;

pub const LONGEST_APP_NAME: usize = 1024;

pub enum News {
    /// A back end has told all that it knows at the start, or has failed to.
    Joined,
    Name(String),
    /// The application's name, which is empty when nothing has the focus.
    Focus(String),
    Outputs(Vec<Output>),
    Layout(Layout),
    PassesCancels(bool),
    SessionEnded,
}

#[derive(Clone)]
pub struct Reporter(channel::Sender<News>);

impl Reporter {
    pub fn send(&self, news: News) {
        // Nobody listens only while the agent is ending.
        let _ = self.0.send(news);
    }
}

/// One way to learn about a desktop. Several can serve one session.
trait Desktop: Send + Sync {
    fn name(&self) -> &'static str;

    /// Whether the environment says that the session has it.
    fn is_present(&self) -> bool;

    /// Connects, and tells what it knows. The result then goes on telling of changes until the connection ends.
    fn join(&self, reporter: Reporter) -> anyhow::Result<Following>;
}

type Following = Box<dyn FnOnce() -> anyhow::Result<()>>;

const BACK_ENDS: [&dyn Desktop; 3] = [&wayland::Wayland, &x11::X11, &sway::Sway];

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub struct Desktops {
    reporter: Reporter,
    state: DesktopState,
    still_joining: usize,
    has_session_ended: bool,
}

impl Desktops {
    /// `on_news` must call [`take`](Self::take).
    pub fn new<T: 'static>(events: &LoopHandle<'static, T>, on_news: fn(&mut T, News)) -> calloop::Result<Self> {
        let (sender, receiver) = channel::channel();
        let on_event = move |event, (): &mut _, owner: &mut T| {
            if let channel::Event::Msg(news) = event {
                on_news(owner, news);
            }
        };
        events.insert_source(receiver, on_event).map_err(|error| error.error)?;
        Ok(Self {
            reporter: Reporter(sender),
            state: DesktopState::default(),
            still_joining: 0,
            has_session_ended: false,
        })
    }

    pub fn reporter(&self) -> Reporter {
        self.reporter.clone()
    }

    pub fn state(&self) -> &DesktopState {
        &self.state
    }

    pub fn has_session_ended(&self) -> bool {
        self.has_session_ended
    }

    pub fn join(&mut self) {
        for back_end in BACK_ENDS.into_iter().filter(|back_end| back_end.is_present()) {
            let reporter = self.reporter();
            let follow = move || {
                let following = back_end.join(reporter.clone());
                reporter.send(News::Joined);
                if let Err(error) = following.and_then(|follow| follow()) {
                    tracing::warn!("going on without {}: {}", back_end.name(), Plain(&format!("{error:#}")));
                }
            };
            self.still_joining += usize::from(std::thread::Builder::new().spawn(follow).is_ok());
        }
        self.report_unknown_focus();
    }

    pub fn take(&mut self, news: News) {
        match news {
            News::Joined => {
                self.still_joining -= 1;
                self.report_unknown_focus();
            }
            News::Name(name) => self.state.name = name,
            News::Focus(name) => {
                let app = Some(name).filter(|name| (1..=LONGEST_APP_NAME).contains(&name.len()));
                if app != self.state.app {
                    tracing::debug!("focus: \"{}\"", Plain(app.as_deref().unwrap_or_default()));
                }
                (self.state.app, self.state.knows_focus) = (app, true);
            }
            News::Outputs(outputs) => self.state.outputs = outputs,
            News::Layout(layout) => self.state.layout = layout,
            News::PassesCancels(passes) => self.state.passes_cancels = passes,
            News::SessionEnded => {
                tracing::info!("the display has closed");
                self.has_session_ended = true;
            }
        }
    }

    fn report_unknown_focus(&self) {
        if self.still_joining == 0 && !self.state.knows_focus {
            let cause = match &*self.state.name {
                "" => "no display is open; is WAYLAND_DISPLAY or DISPLAY set?".to_owned(),
                name => format!("{name} does not tell"),
            };
            tracing::warn!(
                "cannot know the focused application ({cause}); only global bindings work, unless a script reports it"
            );
        }
    }
}
