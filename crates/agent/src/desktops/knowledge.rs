//! What the back ends have told, and the one picture of the desktop that comes of it.

use super::Order;
use super::keymap::{ActiveLayout, Keymap};
use super::touchscreens::Screen;
use config::desktop_state::{Cancelling, DesktopState, DeviceSwitch, MouseSettings, Orientation, Output, Pointing};
use config::following::{Followed, PadSwipe};
use config::{Ability, DesktopAction};
use std::collections::{BTreeMap, BTreeSet};
use user_text::Plain;

pub const LONGEST_APP_NAME: usize = 1024;
const LONGEST_REFUSAL: usize = 400;
const AFTER_REFUSAL: &str = "bind keys or a command instead, and report this with your desktop's version";

pub enum News {
    /// A back end has told all that it knows at the start, or has failed to.
    Joined,
    /// Nothing that it has told holds any more.
    Failed,
    SessionEnded,
    TouchesCancelled,
    TouchModeSteadied,
    Name(String),
    /// The application's name, which is empty when nothing has the focus.
    Focus(String),
    FocusUnknown,
    /// Where a cancel is overlooked, or is taken for a lift that can click.
    UncancellablePlaces(Vec<[i32; 4]>),
    Window(Option<[i32; 4]>),
    WindowScale(Option<f32>),
    Outputs(Vec<Output>),
    /// By connector, how panels are mounted, where the outputs' orientations leave that out.
    Mountings(Vec<(String, Orientation)>),
    /// By the node that the daemon reads.
    Touchscreens(BTreeMap<String, Screen>),
    Keymap(Keymap),
    ActiveLayout(ActiveLayout),
    Cancelling(Cancelling),
    ScreenKeyboard(Option<[i32; 4]>),
    HeldPlaces(Vec<[i32; 4]>),
    /// So many touches start a swipe of the desktop's own, which overlooks a cancel.
    SwipesWith(u8),
    Pointing(Pointing),
    Mouse(MouseSettings),
    TouchpadsOff(bool),
    /// By the node that the daemon reads.
    DeviceSwitches(BTreeMap<String, DeviceSwitch>),
    Locked(bool),
    /// A window has got the focus, which none can behind a lock screen.
    SignOfUnlocking,
    Actions(Vec<DesktopAction>),
    Abilities(Vec<Ability>),
    PadSwipes(Vec<(Followed, PadSwipe)>),
    ReversesSwipes(bool),
    /// Something of this back end's has no event.
    LooksAtLandings,
    /// A bar or an on-screen keyboard may have come or gone.
    BarsChanged,
    /// A task, and its refusal if there was one.
    Outcome(String, Option<String>),
    /// What is amiss, and its fix.
    Advice(Option<(String, String)>),
}

#[derive(Default)]
struct Told {
    name: Option<String>,
    focus: Option<String>,
    uncancellable_places: Vec<[i32; 4]>,
    /// Unset for a back end that does not tell of windows.
    window: Option<Option<[i32; 4]>>,
    window_scale: Option<f32>,
    outputs: Option<Vec<Output>>,
    mountings: Vec<(String, Orientation)>,
    touchscreens: BTreeMap<String, Screen>,
    keymap: Option<Keymap>,
    active_layout: Option<ActiveLayout>,
    cancelling: Cancelling,
    keyboard: Option<[i32; 4]>,
    held_places: Vec<[i32; 4]>,
    swipes_with: Option<u8>,
    pointing: Option<Pointing>,
    mouse: Option<MouseSettings>,
    touchpads_off: bool,
    device_switches: BTreeMap<String, DeviceSwitch>,
    locked: Option<bool>,
    actions: Vec<DesktopAction>,
    abilities: Vec<Ability>,
    pad_swipes: Vec<(Followed, PadSwipe)>,
    reverses_swipes: bool,
    looks_at_landings: bool,
    /// By task.
    refusals: BTreeMap<String, String>,
    advice: Option<(String, String)>,
}

#[derive(Default)]
pub struct Knowledge {
    /// By the back end's rank.
    told: BTreeMap<usize, Told>,
    signs_of_unlocking: u32,
    times_steadied: u32,
}

impl Knowledge {
    pub fn take(&mut self, back_end: usize, news: News) {
        if let News::Focus(name) = &news {
            if self.told.values().all(|told| told.focus.as_ref() != Some(name)) {
                tracing::debug!("focus: \"{}\"", Plain(name));
            }
            // The latest word on the focus counts, so that a user's script can have its say.
            self.told.values_mut().filter_map(|told| told.focus.as_mut()).for_each(|focus| focus.clone_from(name));
        }
        let told = self.told.entry(back_end).or_default();
        match news {
            News::Joined | News::SessionEnded | News::TouchesCancelled | News::BarsChanged => {}
            News::Failed => *told = Told::default(),
            News::Name(name) => told.name = Some(name),
            News::Focus(name) => told.focus = Some(name),
            News::FocusUnknown => (told.focus, told.window) = (None, None),
            News::UncancellablePlaces(places) => told.uncancellable_places = places,
            News::Window(window) => told.window = Some(window),
            News::WindowScale(scale) => told.window_scale = scale,
            News::Outputs(outputs) => told.outputs = Some(outputs),
            News::Mountings(mountings) => told.mountings = mountings,
            News::Touchscreens(screens) => told.touchscreens = screens,
            News::Keymap(keymap) => told.keymap = Some(keymap),
            News::ActiveLayout(layout) => told.active_layout = Some(layout),
            News::Cancelling(cancelling) => told.cancelling = cancelling,
            News::ScreenKeyboard(place) => told.keyboard = place,
            News::HeldPlaces(places) => told.held_places = places,
            News::SwipesWith(touches) => told.swipes_with = Some(touches),
            News::Pointing(pointing) => told.pointing = Some(pointing),
            News::Mouse(mouse) => told.mouse = Some(mouse),
            News::TouchpadsOff(off) => told.touchpads_off = off,
            News::DeviceSwitches(switches) => told.device_switches = switches,
            News::Locked(locked) => told.locked = Some(locked),
            News::SignOfUnlocking => self.signs_of_unlocking = self.signs_of_unlocking.wrapping_add(1),
            News::TouchModeSteadied => self.times_steadied = self.times_steadied.wrapping_add(1),
            News::Actions(actions) => told.actions = actions,
            News::Abilities(abilities) => told.abilities = abilities,
            News::PadSwipes(swipes) => told.pad_swipes = swipes,
            News::ReversesSwipes(reverses) => told.reverses_swipes = reverses,
            News::LooksAtLandings => told.looks_at_landings = true,
            News::Outcome(task, None) => _ = told.refusals.remove(&task),
            News::Outcome(task, Some(refusal)) => {
                let refusal: String = refusal.chars().take(LONGEST_REFUSAL).collect();
                if told.refusals.insert(task, refusal.clone()).as_ref() != Some(&refusal) {
                    tracing::warn!("{refusal}");
                }
            }
            News::Advice(advice) => told.advice = advice,
        }
    }

    /// The rank of the back end that can.
    pub fn able_to(&self, ability: Ability) -> Option<usize> {
        self.told.iter().find_map(|(&rank, told)| told.abilities.contains(&ability).then_some(rank))
    }

    pub fn able_to_obey(&self, order: &Order) -> Option<usize> {
        let can_obey = |rank: usize, told: &Told| match order {
            Order::Perform(action) => told.actions.contains(action),
            // An id means something only to the back end that gave it.
            Order::PerformOn { action, .. } => {
                told.actions.contains(action) && self.able_to(Ability::TellWindowAtPlace) == Some(rank)
            }
            Order::CancelTouches => told.cancelling == Cancelling::OnRequest,
            Order::WatchWindow(_) => told.window.is_some(),
            Order::SteadyTouchMode => told.pointing == Some(Pointing::GuardedAfterRequest),
            _ => false,
        };
        self.told.iter().find_map(|(&rank, told)| can_obey(rank, told).then_some(rank))
    }

    fn first<'a, T>(&'a self, fact: impl Fn(&'a Told) -> Option<T>) -> Option<T> {
        self.told.values().find_map(fact)
    }

    pub fn state(&self, is_incomplete: bool) -> DesktopState {
        let all = || self.told.values();
        let focus = self.first(|told| told.focus.clone());
        let cancelling = all().map(|told| told.cancelling).find(|&way| way != Cancelling::Impossible);
        let abilities: BTreeSet<_> = all().flat_map(|told| told.abilities.clone()).collect();
        let refusals = all().flat_map(|told| told.refusals.values());
        let active_layout = self.first(|told| told.active_layout.as_ref());
        let mut outputs = self.first(|told| told.outputs.clone()).unwrap_or_default();
        for (connector, mounting) in all().flat_map(|told| &told.mountings) {
            outputs.iter_mut().filter(|output| output.name == *connector).for_each(|output| mount(output, *mounting));
        }
        let touchscreen_outputs = all()
            .rev()
            .flat_map(|told| &told.touchscreens)
            .filter_map(|(node, screen)| Some((node.clone(), screen.among(&outputs)?.name.clone())))
            .collect();
        let mut device_switches = BTreeMap::new();
        for (node, &switch) in all().flat_map(|told| &told.device_switches) {
            device_switches.entry(node.clone()).and_modify(|known| *known = switch.max(*known)).or_insert(switch);
        }
        DesktopState {
            device_switches,
            name: self.first(|told| told.name.clone()).unwrap_or_default(),
            knows_focus: focus.is_some(),
            app: focus.filter(|name| (1..=LONGEST_APP_NAME).contains(&name.len())),
            window: self.first(|told| told.window?),
            window_scale: self.first(|told| told.window_scale),
            knows_windows: all().any(|told| told.window.is_some()),
            cancelling: cancelling.unwrap_or_default(),
            keyboard: self.first(|told| told.keyboard),
            uncancellable_places: all().flat_map(|told| told.uncancellable_places.clone()).collect(),
            held_places: all().flat_map(|told| told.held_places.clone()).collect(),
            swipes_with: self.first(|told| told.swipes_with),
            layout: self.first(|told| told.keymap.as_ref()?.layout(active_layout)).unwrap_or_default(),
            outputs,
            touchscreen_outputs,
            pointing: if is_incomplete {
                Pointing::Undecided
            } else {
                self.first(|told| told.pointing).unwrap_or_default()
            },
            mouse: self.first(|told| told.mouse).unwrap_or_default(),
            touchpads_off: all().any(|told| told.touchpads_off),
            locked: all().filter_map(|told| told.locked).max(),
            unlocking: Default::default(),
            times_steadied: self.times_steadied,
            signs_of_unlocking: self.signs_of_unlocking,
            actions: DesktopAction::ALL
                .into_iter()
                .filter(|action| all().any(|told| told.actions.contains(action)))
                .collect(),
            abilities: abilities.into_iter().collect(),
            pad_swipes: all().flat_map(|told| told.pad_swipes.clone()).collect(),
            reverses_swipes: all().any(|told| told.reverses_swipes),
            looks_at_landings: all().any(|told| told.looks_at_landings),
            standing_survey: None,
            advice: all()
                .filter_map(|told| told.advice.clone())
                .chain(refusals.map(|refusal| (refusal.clone(), AFTER_REFUSAL.to_owned())))
                .collect(),
        }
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
