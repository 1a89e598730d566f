//! What the agent knows of the user's desktop, and tells the daemon.

use crate::PixelRect;
use crate::following::PadSwipe;
use crate::survey::Survey;
use config::keys::Layout;
use config::{Ability, DesktopAction, Followed, Orientation};
use libgesture::{Size, Transform};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// In place of a node, for every touchscreen that has no entry of its own.
pub const ANY_TOUCHSCREEN: &str = "*";

/// Each of the agent's back ends fills in what it knows, and [`or`](Self::or) makes one of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DesktopState {
    /// For people: `X11`, `Wayland (sway 1.7)`.
    pub name: String,
    pub knows_focus: bool,
    pub app: Option<String>,
    /// The focused window without its decorations: left, top, width and height in the desktop's own units.
    pub window: Option<PixelRect>,
    /// The desktop's units in one of that window's own pixels, where they differ.
    pub window_scale: Option<f32>,
    pub knows_windows: bool,
    pub cancelling: Cancelling,
    /// The place of an on-screen keyboard that may overlook a cancel, and then repeats its key for ever.
    pub keyboard: Option<PixelRect>,
    /// Where a cancel is overlooked or clicks, as on Xwayland's windows and on KWin's title bars.
    pub uncancellable_places: Vec<PixelRect>,
    /// Where a touch does something as it lands that no cancel undoes, such as opening a panel's menu.
    pub held_places: Vec<PixelRect>,
    /// The number of touches that start a swipe of the desktop's own, if that swipe overlooks a cancel.
    pub swipes_with: Option<u8>,
    pub layout: Layout,
    pub outputs: Vec<Output>,
    /// The names of the outputs that the desktop has given to touchscreens, by the node that the daemon reads.
    pub touchscreen_outputs: BTreeMap<String, String>,
    pub touch_turning: TouchTurning,
    /// Unset, it is taken as guarded.
    pub pointing: Option<Pointing>,
    pub mouse: MouseSettings,
    /// The user has switched all touchpads off in the desktop's settings.
    pub touchpads_off: bool,
    /// By the node that the daemon reads, where the desktop tells.
    pub device_switches: BTreeMap<String, DeviceSwitch>,
    /// The desktop's own word on its lock screen, where it has one besides logind's.
    pub locked: Option<bool>,
    pub unlocking: Unlocking,
    /// Goes up at each sign that the user is past the lock screen.
    pub signs_of_unlocking: u32,
    pub actions: Vec<DesktopAction>,
    pub abilities: Vec<Ability>,
    /// How the workspaces and the overview are slid, unless the agent does that.
    pub pad_swipes: Vec<(Followed, PadSwipe)>,
    /// The desktop's own swipes go against the fingers on a touchpad, because natural scrolling is off.
    pub reverses_swipes: bool,
    /// Some of this has no event, so the agent wants to be told when a finger lands, and looks then.
    pub looks_at_landings: bool,
    /// The answer to every question, where options stand in for a desktop.
    #[serde(skip)]
    pub standing_survey: Option<Survey>,
    /// For `doctor`: what is amiss, and its fix.
    pub advice: Vec<(String, String)>,
}

/// Whether the desktop takes a touch device's events. Of two words on one device, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum DeviceSwitch {
    On,
    /// Only its twin is off. That stays, because the touches would get through without it.
    TwinOff,
    /// It needs no twin, through which they would.
    Off,
}

/// What ends a lock that logind has ordered, besides logind's own word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Unlocking {
    /// `locked` turning false. That it is false may only mean that the locker is unknown to us.
    #[default]
    ByChange,
    /// `locked` being false, because the locker itself says so.
    ByLockersWord,
    /// Nothing. `locked` only says whether the screen is blank, and the display manager tells logind the rest.
    ByLogindAlone,
}

/// How a touch that an application has can be taken back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Cancelling {
    #[default]
    Impossible,
    /// One cancel leaves a finger down in the compositor, which spoils touch until the logout.
    Harmful,
    /// libinput cancels a touch that becomes a palm, and the compositor passes that on.
    AsPalm,
    /// The agent has the compositor do it. A palm would stay down in the application.
    OnRequest,
}

impl Cancelling {
    pub fn works(self) -> bool {
        matches!(self, Self::AsPalm | Self::OnRequest)
    }
}

/// Whether the desktop turns a touchscreen's touches with its screen. Where it does not, people give udev a matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum TouchTurning {
    #[default]
    Always,
    /// Only if its own config maps the touchscreen to that screen, which it does not tell.
    IfMapped,
    Never,
}

/// What the virtual pointers need.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pointing {
    /// The agent does not know yet. A pointer that came and went would turn the screen for a moment.
    Undecided,
    /// Pointers may end the desktop's touch mode, so a switch has to keep it.
    Guarded,
    /// The same, and the desktop can be asked to overlook the moment in which the switch comes.
    GuardedAfterRequest,
    /// The desktop does not mind them.
    Plain,
}

/// What the desktop does to the virtual pointers' events, which is undone beforehand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MouseSettings {
    pub left_handed: bool,
    pub natural_scroll: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// The connector, such as `eDP-1`.
    pub name: String,
    pub orientation: Orientation,
    /// Before any rotation.
    pub size_mm: [i32; 2],
    pub place: PixelRect,
}

impl Output {
    fn is_named(&self, name: Option<&str>) -> bool {
        name.is_some_and(|name| name.eq_ignore_ascii_case(&self.name))
    }

    fn is_built_in(&self) -> bool {
        ["eDP", "LVDS", "DSI"].iter().any(|prefix| self.name.starts_with(prefix))
    }
}

/// The first fact that has been told.
fn either<T: Default + PartialEq>(first: T, second: T) -> T {
    if first == T::default() { second } else { first }
}

impl DesktopState {
    /// Of two back ends that know the same thing, this one counts.
    pub fn or(self, other: Self) -> Self {
        let mut device_switches = self.device_switches;
        for (node, switch) in other.device_switches {
            device_switches.entry(node).and_modify(|known| *known = switch.max(*known)).or_insert(switch);
        }
        let has_action = |action: &DesktopAction| self.actions.contains(action) || other.actions.contains(action);
        let has_ability = |ability: &Ability| self.abilities.contains(ability) || other.abilities.contains(ability);
        Self {
            actions: DesktopAction::ALL.into_iter().filter(has_action).collect(),
            abilities: Ability::ALL.into_iter().filter(has_ability).collect(),
            name: either(self.name, other.name),
            knows_focus: self.knows_focus || other.knows_focus,
            app: if self.knows_focus { self.app } else { other.app },
            window: self.window.or(other.window),
            window_scale: self.window_scale.or(other.window_scale),
            knows_windows: self.knows_windows || other.knows_windows,
            cancelling: either(self.cancelling, other.cancelling),
            keyboard: self.keyboard.or(other.keyboard),
            uncancellable_places: [self.uncancellable_places, other.uncancellable_places].concat(),
            held_places: [self.held_places, other.held_places].concat(),
            swipes_with: self.swipes_with.or(other.swipes_with),
            layout: either(self.layout, other.layout),
            outputs: either(self.outputs, other.outputs),
            touchscreen_outputs: other.touchscreen_outputs.into_iter().chain(self.touchscreen_outputs).collect(),
            touch_turning: either(self.touch_turning, other.touch_turning),
            pointing: self.pointing.or(other.pointing),
            mouse: either(self.mouse, other.mouse),
            touchpads_off: self.touchpads_off || other.touchpads_off,
            device_switches,
            locked: self.locked.max(other.locked),
            unlocking: either(self.unlocking, other.unlocking),
            signs_of_unlocking: self.signs_of_unlocking.wrapping_add(other.signs_of_unlocking),
            pad_swipes: [self.pad_swipes, other.pad_swipes].concat(),
            reverses_swipes: self.reverses_swipes || other.reverses_swipes,
            looks_at_landings: self.looks_at_landings || other.looks_at_landings,
            standing_survey: self.standing_survey.or(other.standing_survey),
            advice: [self.advice, other.advice].concat(),
        }
    }

    /// The name of the output that the desktop has given to the touchscreen with this node.
    pub fn output_given_to(&self, node: &str) -> Option<&str> {
        [node, ANY_TOUCHSCREEN].into_iter().find_map(|key| self.touchscreen_outputs.get(key)).map(String::as_str)
    }

    /// The named output, or else the one that a touchscreen of this size most likely covers.
    pub fn output_for(&self, name: Option<&str>, size: Option<Size>) -> Option<&Output> {
        let likeness = |output: &&Output| {
            let is_like = |ours: i32, theirs: f32| (ours as f32 - theirs).abs() <= 0.05 * theirs;
            let [width, height] = output.size_mm;
            let same_size = size.is_some_and(|size| is_like(width, size.width) && is_like(height, size.height));
            (output.is_named(name), same_size, output.is_built_in())
        };
        self.outputs.iter().rev().max_by_key(likeness)
    }

    /// The size of an output, if it is believable and a touchscreen that has been matched with it surely covers it.
    pub fn size_under_touchscreen(&self, output: &Output, name: Option<&str>) -> Option<Size> {
        // Some screens state their aspect ratio, or ten times that, for a size.
        const RATIOS: [[i32; 2]; 2] = [[160, 90], [160, 100]];
        let believable =
            output.size_mm.iter().all(|side| (25..=3000).contains(side)) && !RATIOS.contains(&output.size_mm);
        let surely = output.is_named(name) || output.is_built_in() || self.outputs.len() == 1;
        (believable && surely).then(|| Size::new(output.size_mm[0] as f32, output.size_mm[1] as f32))
    }

    /// From fractions of an output to fractions of the whole desktop.
    pub fn placement(&self, output: &Output) -> Transform {
        let [(scale_x, shift_x), (scale_y, shift_y)] = [0, 1].map(|axis| {
            let ends = self.outputs.iter().map(|other| {
                (other.place.corner()[axis] as f32, other.place.corner()[axis] as f32 + other.place.size()[axis] as f32)
            });
            let (low, high) = ends.fold((f32::MAX, f32::MIN), |(low, high), (from, to)| (low.min(from), high.max(to)));
            if high > low {
                (
                    output.place.size()[axis] as f32 / (high - low),
                    (output.place.corner()[axis] as f32 - low) / (high - low),
                )
            } else {
                (1.0, 0.0)
            }
        });
        Transform([scale_x, 0.0, shift_x, 0.0, scale_y, shift_y])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use libgesture::Point;

    #[test]
    fn a_touchscreen_finds_its_output_and_its_place_on_the_desktop() {
        let output = |name: &str, size_mm, place: [i32; 4]| Output {
            name: name.into(),
            size_mm,
            place: place.into(),
            ..Output::default()
        };
        let outputs = vec![
            output("HDMI-A-1", [600, 340], [0, 0, 3000, 2000]),
            output("eDP-1", [290, 190], [3000, 0, 1000, 1000]),
        ];
        let desktop = DesktopState { outputs, ..DesktopState::default() };
        let chosen = |name, [width, height]: [f32; 2]| {
            desktop.output_for(name, Some(Size::new(width, height))).unwrap().name.as_str()
        };
        assert_eq!(
            [chosen(None, [250.0, 150.0]), chosen(None, [595.0, 335.0]), chosen(Some("hdmi-a-1"), [290.0, 190.0])],
            ["eDP-1", "HDMI-A-1", "HDMI-A-1"]
        );
        assert_eq!(desktop.placement(&desktop.outputs[1]).point(Point::new(0.5, 1.0)), Point::new(0.875, 0.5));
    }
}
