//! The back ends. Each learns about the desktop in one way, and several serve one session.
//!
//! Each has tasks of its own, so that one that fails or hangs costs only its own features.

mod back_end;
mod environment;
mod gnome;
mod hyprland;
mod indicator;
mod keymap;
mod knowledge;
mod lockers;
mod named;
mod niri;
mod open_devices;
mod panels;
mod places;
mod plasma;
mod screen_savers;
mod sway;
mod touchscreens;
mod wayland;
mod x11;

pub use back_end::{Joined, Order, Which, Window};
pub use keymap::layout_named;
pub(crate) use knowledge::fact;
pub use knowledge::{LONGEST_APP_NAME, News};

use crate::Event;
use crate::event_loop::spawn;
use crate::lateness::{self, FiredAt};
use crate::session_bus::SessionBus;
use async_channel::{Receiver, Sender};
use back_end::{BackEnd, Context};
use config::Plain;
use config::{Ability, DesktopAction};
use ipc::{Bus, Incoming, Link};
use knowledge::Knowledge;
use protocol::Reply;
use protocol::desktop::DesktopState;
use screen_savers::ScreenSavers;
use std::cell::OnceCell;
use std::rc::Rc;

/// Orders that may wait for one back end.
const MOST_ORDERS: usize = 1024;
/// The rank of what the user's own scripts report.
pub const USERS_SCRIPTS: usize = usize::MAX;

/// Of two that know the same thing or offer the same action, the earlier counts.
fn present() -> Vec<Rc<dyn BackEnd>> {
    let all: [Rc<dyn BackEnd>; 9] = [
        Rc::new(gnome::Gnome::default()),
        Rc::new(plasma::Plasma::default()),
        Rc::new(sway::Sway::default()),
        Rc::new(hyprland::Hyprland::default()),
        Rc::new(niri::Niri),
        Rc::new(named::Named::find()),
        Rc::new(wayland::Wayland::default()),
        Rc::new(x11::X11::default()),
        Rc::new(lockers::Lockers::default()),
    ];
    all.into_iter().filter(|back_end| back_end.is_present()).collect()
}

/// The desktop that the environment names, and what it can do at best.
pub struct Offer {
    pub name: &'static str,
    pub actions: Vec<DesktopAction>,
    pub abilities: Vec<Ability>,
}

pub fn offer() -> Option<Offer> {
    let present = present();
    Some(Offer {
        name: present.first()?.name(),
        actions: present.iter().flat_map(|back_end| back_end.actions()).collect(),
        abilities: present.iter().flat_map(|back_end| back_end.abilities()).collect(),
    })
}

pub struct Desktops {
    /// By rank.
    joined: Vec<(Joined, Sender<(Order, FiredAt)>)>,
    events: Sender<Event>,
    knowledge: Knowledge,
    screen_savers: Option<ScreenSavers>,
    state: OnceCell<DesktopState>,
    still_joining: Vec<usize>,
    has_session_ended: bool,
}

impl Desktops {
    /// All that comes by the link to the session bus must be given to [`hear`](Self::hear).
    pub fn join(bus: &SessionBus, link: &Link, events: &Sender<Event>) -> Self {
        let start = |(rank, back_end)| {
            let joined = Joined { back_end, context: Context { bus: bus.clone(), events: events.clone(), rank } };
            let (orders, queue) = async_channel::bounded(MOST_ORDERS);
            spawn(watch(joined.clone())).detach();
            spawn(serve(joined.clone(), queue)).detach();
            (joined, orders)
        };
        let joined: Vec<_> = present().into_iter().enumerate().map(start).collect();
        let has_savers = lockers::Lockers::default().is_present() && Bus::Session.if_present() != Bus::None;
        let desktops = Self {
            still_joining: (0..joined.len()).collect(),
            joined,
            events: events.clone(),
            knowledge: Knowledge::default(),
            screen_savers: has_savers.then(|| ScreenSavers::new(link.clone())),
            state: OnceCell::new(),
            has_session_ended: false,
        };
        desktops.report_unknown_focus();
        desktops
    }

    pub fn state(&self) -> &DesktopState {
        self.state.get_or_init(|| {
            let mut state = self.knowledge.state(!self.still_joining.is_empty());
            if let Some(savers) = &self.screen_savers {
                state.unlocking = savers.unlocking();
                state.locked = state.locked.max(savers.is_locked());
                state.signs_of_unlocking = state.signs_of_unlocking.wrapping_add(savers.times_unlocked());
            }
            state
        })
    }

    /// Until then the state may say "unlocked" only because whoever knows better has not spoken yet.
    pub fn knows_lock(&self) -> bool {
        self.screen_savers.as_ref().is_none_or(ScreenSavers::is_informed)
            && !self.still_joining.iter().any(|&rank| self.joined[rank].0.back_end.is_needed_for_lock())
    }

    pub fn have_all_joined(&self) -> bool {
        self.still_joining.is_empty() && self.knows_lock()
    }

    pub fn has_session_ended(&self) -> bool {
        self.has_session_ended
    }

    /// Returns whether it was the answer to a question of ours.
    pub fn hear(&mut self, incoming: &Incoming) -> bool {
        self.state.take();
        self.screen_savers.as_mut().is_some_and(|savers| savers.hear(incoming))
    }

    pub fn stop_waiting(&mut self) {
        self.state.take();
        self.screen_savers.iter_mut().for_each(ScreenSavers::stop_waiting);
        for rank in self.still_joining.drain(..) {
            tracing::warn!("going on without {}: it does not answer", self.joined[rank].0.back_end.name());
        }
    }

    pub fn take(&mut self, rank: usize, news: News) {
        self.state.take();
        match news {
            News::Joined if self.still_joining.contains(&rank) => {
                self.still_joining.retain(|&other| other != rank);
                self.report_unknown_focus();
            }
            News::SessionEnded => {
                tracing::info!("the display has closed");
                self.has_session_ended = true;
            }
            News::BarsChanged => self.look(true),
            news => self.knowledge.take(rank, news),
        }
    }

    pub fn take_report(&mut self, name: &str, json: &str) {
        let Some(rank) = self.joined.iter().position(|(joined, _)| joined.back_end.name() == name) else { return };
        match self.joined[rank].0.back_end.read_report(json) {
            Ok(all_news) => all_news.into_iter().for_each(|news| self.take(rank, news)),
            // The cause could quote a title.
            Err(_) => tracing::warn!("cannot read a report from {name}"),
        }
    }

    pub fn look(&mut self, on_screen: bool) {
        for rank in 0..self.joined.len() {
            self.joined[rank].0.back_end.look(on_screen).into_iter().for_each(|news| self.take(rank, news));
        }
    }

    pub fn able_to(&self, ability: Ability) -> Option<Joined> {
        Some(self.joined.get(self.knowledge.able_to(ability)?)?.0.clone())
    }

    /// `window` is the id of the one under the fingers, if that is meant. It is empty if there was none.
    pub fn perform(&self, action: DesktopAction, window: Option<String>, fired_at: FiredAt) {
        match window {
            Some(window) if action.is_on_window() && window.is_empty() => {}
            Some(window) if action.is_on_window() => self.queue(Order::PerformOn { action, window }, fired_at),
            _ => self.queue(Order::Perform(action), fired_at),
        }
    }

    pub fn pass_on(&self, order: Order) {
        self.queue(order, FiredAt::default());
    }

    fn queue(&self, order: Order, fired_at: FiredAt) {
        let queue = self.knowledge.able_to_obey(&order).and_then(|rank| self.joined.get(rank));
        match (queue.is_some_and(|(_, queue)| queue.try_send((order.clone(), fired_at)).is_ok()), order) {
            (false, Order::Perform(action) | Order::PerformOn { action, .. }) => {
                tracing::warn!("this desktop cannot do \"{}\" now", action.name());
            }
            (false, order) => {
                _ = self.events.try_send(Event::News(USERS_SCRIPTS, answer(&order).into_iter().collect()))
            }
            (true, _) => {}
        }
    }

    fn report_unknown_focus(&self) {
        let state = self.state();
        if self.still_joining.is_empty() && !state.knows_focus {
            let cause = match &*state.name {
                "" => "no display is open; is WAYLAND_DISPLAY or DISPLAY set?".to_owned(),
                name => format!("{name} does not report it"),
            };
            tracing::warn!(
                "cannot know the focused application ({cause}); only global bindings work, unless a script reports it"
            );
        }
    }
}

/// The daemon waits for some orders, whether or not they succeed.
fn answer(order: &Order) -> Option<News> {
    match order {
        Order::CancelTouches => Some(News::Reply(Reply::TouchesCancelled)),
        Order::SteadyTouchMode => Some(News::Reply(Reply::TouchModeSteadied)),
        _ => None,
    }
}

async fn watch(Joined { back_end, context }: Joined) {
    context.tell([fact!(actions = back_end.actions())]);
    if let Err(error) = back_end.watch(&context).await {
        context.tell([News::Failed]);
        tracing::warn!("going on without {}: {}", back_end.name(), Plain(&format!("{error:#}")));
    }
    context.tell([News::Joined]);
}

async fn serve(desktop: Joined, orders: Receiver<(Order, FiredAt)>) {
    while let Ok((order, fired_at)) = orders.recv().await {
        if let Order::Perform(action) | Order::PerformOn { action, .. } = order {
            desktop.back_end.until_responsive(&desktop.context).await;
            if fired_at.is_late() {
                lateness::report_dropped(action.name());
                continue;
            }
        }
        let mut outcome = desktop.obey(order.clone()).await;
        // A desktop that has stalled delivers no touches either, so the daemon loses nothing by waiting for it.
        if order == Order::CancelTouches && outcome.is_err() {
            desktop.back_end.until_responsive(&desktop.context).await;
            outcome = desktop.obey(order.clone()).await;
        }
        if order == Order::CancelTouches && outcome.is_err() {
            desktop.context.tell([fact!(cancelling = Default::default())]);
        }
        desktop.context.tell(answer(&order));
        let task = match order {
            Order::Perform(action) | Order::PerformOn { action, .. } => back_end::task_of(action),
            Order::CancelTouches => "cancel touches".to_owned(),
            _ => "do as asked".to_owned(),
        };
        desktop.note_outcome(&task, outcome);
    }
}
