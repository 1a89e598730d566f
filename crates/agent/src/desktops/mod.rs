//! The back ends. Each learns about the desktop in one way, and several serve one session.
//!
//! Each has threads of its own, so that one that fails or hangs costs only its own features. `screen_savers`
//! and `mutter` never wait for an answer, and so run on the agent's loop.

mod gnome;
mod hyprland;
mod keymap;
mod knowledge;
mod lockers;
mod mutter;
mod niri;
mod panels;
mod plasma;
mod screen_savers;
mod sway;
mod touchscreens;
mod wayland;
mod x11;

pub use keymap::layout_named;
pub use knowledge::{LONGEST_APP_NAME, News};

use crate::session_bus::SessionBus;
use anyhow::Context;
use calloop::{LoopHandle, channel};
use config::DesktopAction;
use config::desktop_state::DesktopState;
use ipc::{Bus, Incoming, Link, Request};
use knowledge::Knowledge;
use mutter::Mutter;
use screen_savers::ScreenSavers;
use std::rc::Rc;
use std::sync::mpsc::{SyncSender, sync_channel};
use user_text::Plain;

/// Requests that may wait for one back end.
const MOST_REQUESTS: usize = 1024;

trait Desktop: Send + Sync {
    fn name(&self) -> &'static str;

    /// Whether the environment says that the session has it.
    fn is_present(&self) -> bool;

    /// Connects, and tells what it knows. The result then goes on telling of changes until the connection ends.
    fn join(&self, bus: &SessionBus, reporter: Reporter) -> anyhow::Result<Following>;

    /// Whether it may know of a lock that logind does not know of.
    fn is_needed_for_lock(&self) -> bool {
        false
    }

    /// All that it can offer. It may report [`News::Actions`] that are fewer.
    fn actions(&self) -> Vec<DesktopAction> {
        Vec::new()
    }

    fn obey(&self, _bus: &SessionBus, _request: Request) -> anyhow::Result<()> {
        Ok(())
    }

    /// Takes what its script inside the desktop has sent.
    fn take_report(&self, _json: &str, _reporter: &Reporter) -> anyhow::Result<()> {
        anyhow::bail!("it has no script")
    }
}

type Following = Box<dyn FnOnce() -> anyhow::Result<()>>;

/// Of two that know the same thing or offer the same action, the earlier counts.
const BACK_ENDS: [&dyn Desktop; 8] = [
    &gnome::Gnome,
    &plasma::Plasma,
    &sway::Sway,
    &hyprland::Hyprland,
    &niri::Niri,
    &wayland::Wayland,
    &x11::X11,
    &lockers::Lockers,
];
/// The rank of what the user's own scripts report.
const USERS_SCRIPTS: usize = BACK_ENDS.len();
const MUTTER: usize = USERS_SCRIPTS + 1;

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn is_wayland() -> bool {
    is_set("WAYLAND_DISPLAY")
}

fn current_desktop() -> String {
    std::env::var("XDG_CURRENT_DESKTOP").unwrap_or_default()
}

/// The desktop that the environment names, and the actions that it has at best.
pub fn offered_actions() -> Option<(&'static str, Vec<DesktopAction>)> {
    let present = || BACK_ENDS.into_iter().filter(|back_end| back_end.is_present());
    Some((present().next()?.name(), present().flat_map(|back_end| back_end.actions()).collect()))
}

#[derive(Clone)]
pub struct Reporter {
    sender: channel::Sender<(usize, News)>,
    back_end: usize,
}

impl Reporter {
    pub fn send(&self, news: News) {
        // Nobody listens only while the agent is ending.
        let _ = self.sender.send((self.back_end, news));
    }

    /// The daemon waits for some requests, whether or not they succeed.
    fn answer(&self, request: Request) {
        match request {
            Request::CancelTouches => self.send(News::TouchesCancelled),
            Request::SteadyTouchMode => self.send(News::TouchModeSteadied),
            Request::Perform(_) | Request::WatchWindow(_) => {}
        }
    }

    pub fn pass_on_report(&self, name: &str, json: &str) -> anyhow::Result<()> {
        let back_end =
            BACK_ENDS.iter().position(|back_end| back_end.name() == name).context("there is no such back end")?;
        BACK_ENDS[back_end].take_report(json, &Self { back_end, ..self.clone() })
    }
}

pub struct Desktops<T: 'static> {
    reporter: Reporter,
    knowledge: Knowledge,
    screen_savers: Option<ScreenSavers>,
    mutter: Option<Rc<Mutter<T>>>,
    /// By back end.
    requests: Vec<(usize, SyncSender<Request>)>,
    still_joining: Vec<usize>,
    has_session_ended: bool,
}

impl<T> Desktops<T> {
    /// `on_news` must call [`take`](Self::take).
    pub fn new(events: &LoopHandle<'static, T>, on_news: fn(&mut T, (usize, News))) -> calloop::Result<Self> {
        let (sender, receiver) = channel::channel();
        let on_event = move |event, (): &mut _, owner: &mut T| {
            if let channel::Event::Msg(news) = event {
                on_news(owner, news);
            }
        };
        events.insert_source(receiver, on_event).map_err(|error| error.error)?;
        Ok(Self {
            reporter: Reporter { sender, back_end: USERS_SCRIPTS },
            knowledge: Knowledge::default(),
            screen_savers: None,
            mutter: None,
            requests: Vec::new(),
            still_joining: Vec::new(),
            has_session_ended: false,
        })
    }

    pub fn reporter(&self) -> Reporter {
        self.reporter.clone()
    }

    pub fn state(&self) -> DesktopState {
        let mut state = self.knowledge.state(!self.still_joining.is_empty());
        if let Some(savers) = &self.screen_savers {
            state.unlocking = savers.unlocking();
            state.locked = state.locked.max(savers.is_locked());
            state.signs_of_unlocking = state.signs_of_unlocking.wrapping_add(savers.times_unlocked());
        }
        state
    }

    /// Until then the state may say "unlocked" only because whoever knows better has not spoken yet.
    pub fn knows_lock(&self) -> bool {
        self.screen_savers.as_ref().is_none_or(ScreenSavers::is_informed)
            && !self.still_joining.iter().any(|&rank| BACK_ENDS[rank].is_needed_for_lock())
    }

    /// All that comes by this link to the session bus must be given to [`hear`](Self::hear).
    pub fn listen(&mut self, events: &LoopHandle<'static, T>, link: &Link) {
        if Bus::Session.if_present() == Bus::None {
            return;
        }
        if lockers::Lockers.is_present() {
            self.screen_savers = Some(ScreenSavers::new(link.clone()));
        }
        // On X11 the server tells.
        if gnome::Gnome.is_present() && is_wayland() {
            self.mutter = Some(Mutter::new(events, link.clone(), Reporter { back_end: MUTTER, ..self.reporter() }));
        }
    }

    /// Returns whether it was the answer to a question of ours.
    pub fn hear(&mut self, incoming: &Incoming) -> bool {
        self.screen_savers.as_mut().is_some_and(|savers| savers.hear(incoming))
            || self.mutter.as_ref().is_some_and(|mutter| mutter.hear(incoming))
    }

    pub fn has_session_ended(&self) -> bool {
        self.has_session_ended
    }

    pub fn join(&mut self, bus: &SessionBus) {
        for (rank, back_end) in BACK_ENDS.into_iter().enumerate().filter(|(_, back_end)| back_end.is_present()) {
            let reporter = Reporter { back_end: rank, ..self.reporter() };
            let (requests, queue) = sync_channel(MOST_REQUESTS);
            let context = (bus.clone(), reporter.clone());
            let bus = bus.clone();
            let spawned = std::thread::Builder::new()
                .spawn(move || serve(back_end, queue.into_iter(), &context.0, &context.1))
                .and_then(|_| std::thread::Builder::new().spawn(move || follow(back_end, &bus, &reporter)));
            if spawned.inspect_err(|error| tracing::warn!("going on without {}: {error}", back_end.name())).is_ok() {
                self.requests.push((rank, requests));
                self.still_joining.push(rank);
            }
        }
        self.report_unknown_focus();
    }

    pub fn stop_waiting(&mut self) {
        self.screen_savers.iter_mut().for_each(ScreenSavers::stop_waiting);
        for rank in self.still_joining.drain(..) {
            tracing::warn!("going on without {}: it does not answer", BACK_ENDS[rank].name());
        }
    }

    pub fn take(&mut self, back_end: usize, news: News) {
        match news {
            News::Joined => {
                self.still_joining.retain(|&rank| rank != back_end);
                self.report_unknown_focus();
            }
            News::SessionEnded => {
                tracing::info!("the display has closed");
                self.has_session_ended = true;
            }
            news => self.knowledge.take(back_end, news),
        }
    }

    pub fn pass_on(&self, request: Request) {
        let queue = self.requests.iter().find(|(rank, _)| self.knowledge.can_obey(*rank, request));
        match (queue.is_some_and(|(_, queue)| queue.try_send(request).is_ok()), request) {
            (false, Request::Perform(action)) => tracing::warn!("this desktop cannot do \"{}\" now", action.name()),
            (false, _) => self.reporter.answer(request),
            (true, _) => {}
        }
    }

    fn report_unknown_focus(&self) {
        let state = self.state();
        if self.still_joining.is_empty() && !state.knows_focus {
            let cause = match &*state.name {
                "" => "no display is open; is WAYLAND_DISPLAY or DISPLAY set?".to_owned(),
                name => format!("{name} does not tell"),
            };
            tracing::warn!(
                "cannot know the focused application ({cause}); only global bindings work, unless a script reports it"
            );
        }
    }
}

fn follow(back_end: &dyn Desktop, bus: &SessionBus, reporter: &Reporter) {
    reporter.send(News::Actions(back_end.actions()));
    let following = back_end.join(bus, reporter.clone());
    reporter.send(News::Joined);
    if let Err(error) = following.and_then(|follow| follow()) {
        reporter.send(News::Failed);
        tracing::warn!("going on without {}: {}", back_end.name(), Plain(&format!("{error:#}")));
    }
}

/// Of failures in a row, only the first is logged.
fn serve(back_end: &dyn Desktop, requests: impl Iterator<Item = Request>, bus: &SessionBus, reporter: &Reporter) {
    let mut was_fine = true;
    for request in requests {
        let outcome = back_end.obey(bus, request);
        if request == Request::CancelTouches && outcome.is_err() {
            reporter.send(News::Cancelling(Default::default()));
        }
        reporter.answer(request);
        if let (true, Err(error)) = (std::mem::replace(&mut was_fine, outcome.is_ok()), outcome) {
            tracing::warn!("{} did not do as asked: {}", back_end.name(), Plain(&format!("{error:#}")));
        }
    }
}
