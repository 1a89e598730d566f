//! What the back ends have told, and the one picture of the desktop that comes of it.

use super::Order;
use super::keymap::{ActiveLayout, Keymap};
use super::touchscreens::Screen;
use config::{Ability, Orientation, Plain};
use protocol::PixelRect;
use protocol::Reply;
use protocol::desktop::{Cancelling, DesktopState, Output, Pointing};
use std::collections::BTreeMap;

pub const LONGEST_APP_NAME: usize = 1024;
const LONGEST_REFUSAL: usize = 400;
const AFTER_REFUSAL: &str = "bind keys or a command instead, and report this with your desktop's version";

/// News of one field of [`DesktopState`].
macro_rules! fact {
    ($field:ident = $value:expr) => {
        $crate::desktops::News::fact(|desktop| &mut desktop.$field, $value)
    };
}
pub(crate) use fact;

pub enum News {
    /// A back end has told all that it knows at the start, or has failed to.
    Joined,
    /// Nothing that it has told holds any more.
    Failed,
    SessionEnded,
    Reply(Reply),
    Fact(Box<dyn FnOnce(&mut DesktopState) + Send>),
    /// The application's name, which is empty when nothing has the focus.
    Focus(String),
    FocusUnknown,
    Window(Option<PixelRect>),
    /// By connector, how panels are mounted, where the outputs' orientations leave that out.
    Mountings(Vec<(String, Orientation)>),
    /// By the node that the daemon reads.
    Touchscreens(BTreeMap<String, Screen>),
    Keymap(Keymap),
    ActiveLayout(ActiveLayout),
    /// A window has got the focus, which none can behind a lock screen.
    SignOfUnlocking,
    /// A bar or an on-screen keyboard may have come or gone.
    BarsChanged,
    /// A task, and its refusal if there was one.
    Outcome(String, Option<String>),
    /// What is amiss, and its fix.
    Advice(Option<(String, String)>),
}

impl News {
    pub fn fact<T: Send + 'static>(field: fn(&mut DesktopState) -> &mut T, value: T) -> Self {
        Self::Fact(Box::new(move |desktop| *field(desktop) = value))
    }
}

/// What one back end knows. Besides its facts, there is what becomes one only together with another back end's.
#[derive(Default)]
struct Account {
    facts: DesktopState,
    mountings: Vec<(String, Orientation)>,
    touchscreens: BTreeMap<String, Screen>,
    keymap: Option<Keymap>,
    active_layout: Option<ActiveLayout>,
    /// By task.
    refusals: BTreeMap<String, String>,
}

#[derive(Default)]
pub struct Knowledge {
    /// By the back end's rank.
    accounts: BTreeMap<usize, Account>,
    /// The latest word on it counts, so that a user's script can have its say.
    focus: String,
    signs_of_unlocking: u32,
}

impl Knowledge {
    pub fn take(&mut self, back_end: usize, news: News) {
        let account = self.accounts.entry(back_end).or_default();
        let facts = &mut account.facts;
        match news {
            News::Joined | News::SessionEnded | News::Reply(_) | News::BarsChanged => {}
            News::Failed => *account = Account::default(),
            News::Fact(set) => set(facts),
            News::Focus(name) => {
                if name != self.focus {
                    tracing::debug!("focus: \"{}\"", Plain(&name));
                }
                (facts.knows_focus, self.focus) = (true, name);
            }
            News::FocusUnknown => (facts.knows_focus, facts.knows_windows, facts.window) = (false, false, None),
            News::Window(window) => (facts.knows_windows, facts.window) = (true, window),
            News::Mountings(mountings) => account.mountings = mountings,
            News::Touchscreens(screens) => account.touchscreens = screens,
            News::Keymap(keymap) => account.keymap = Some(keymap),
            News::ActiveLayout(layout) => account.active_layout = Some(layout),
            News::SignOfUnlocking => self.signs_of_unlocking = self.signs_of_unlocking.wrapping_add(1),
            News::Outcome(task, None) => _ = account.refusals.remove(&task),
            News::Outcome(task, Some(refusal)) => {
                let refusal: String = refusal.chars().take(LONGEST_REFUSAL).collect();
                if account.refusals.get(&task) != Some(&refusal) {
                    tracing::warn!("{refusal}");
                }
                account.refusals.insert(task, refusal);
            }
            News::Advice(advice) => facts.advice = advice.into_iter().collect(),
        }
    }

    fn first_that(&self, holds: impl Fn(usize, &DesktopState) -> bool) -> Option<usize> {
        self.accounts.iter().find_map(|(&rank, account)| holds(rank, &account.facts).then_some(rank))
    }

    /// The rank of the back end that can.
    pub fn able_to(&self, ability: Ability) -> Option<usize> {
        self.first_that(|_, facts| facts.abilities.contains(&ability))
    }

    pub fn able_to_obey(&self, order: &Order) -> Option<usize> {
        self.first_that(|rank, facts| match order {
            Order::Perform(action) => facts.actions.contains(action),
            // An id means something only to the back end that gave it.
            Order::PerformOn { action, .. } => {
                facts.actions.contains(action) && self.able_to(Ability::TellWindowAtPlace) == Some(rank)
            }
            Order::CancelTouches => facts.cancelling == Cancelling::OnRequest,
            Order::WatchWindow(_) => facts.knows_windows,
            Order::SteadyTouchMode => facts.pointing == Some(Pointing::GuardedAfterRequest),
            _ => false,
        })
    }

    pub fn state(&self, is_incomplete: bool) -> DesktopState {
        let all = || self.accounts.values();
        let mut state = all().map(|account| account.facts.clone()).fold(DesktopState::default(), DesktopState::or);
        state.app =
            Some(self.focus.clone()).filter(|name| state.knows_focus && (1..=LONGEST_APP_NAME).contains(&name.len()));
        state.signs_of_unlocking = self.signs_of_unlocking;
        if is_incomplete {
            state.pointing = Some(Pointing::Undecided);
        }
        let active_layout = all().find_map(|account| account.active_layout.as_ref());
        state.layout = all().find_map(|account| account.keymap.as_ref()?.layout(active_layout)).unwrap_or_default();
        for (connector, mounting) in all().flat_map(|account| &account.mountings) {
            state
                .outputs
                .iter_mut()
                .filter(|output| output.name == *connector)
                .for_each(|output| mount(output, *mounting));
        }
        let touchscreens = all().rev().flat_map(|account| &account.touchscreens);
        state.touchscreen_outputs = touchscreens
            .filter_map(|(node, screen)| Some((node.clone(), screen.among(&state.outputs)?.name.clone())))
            .collect();
        let refusals = all().flat_map(|account| account.refusals.values());
        state.advice.extend(refusals.map(|refusal| (refusal.clone(), AFTER_REFUSAL.to_owned())));
        state
    }
}

/// Makes an output's orientation and size those of the panel itself.
fn mount(output: &mut Output, Orientation(turns): Orientation) {
    let Orientation(logical) = output.orientation;
    output.orientation = Orientation(logical & 4 | (logical + turns) & 3);
    if turns % 2 == 1 {
        output.size_mm.reverse();
    }
}
