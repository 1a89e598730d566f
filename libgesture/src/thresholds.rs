//! The lengths and times that tell one gesture from another.

use crate::{Mm, MmPerSecond, Pressure, Radians, Surface};
use std::time::Duration;

/// Start from the default and change what you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    /// Travel that starts a drag.
    pub drag: Mm,
    /// The factor, either way, that starts a pinch.
    pub pinch: f32,
    /// The angle that starts a rotation.
    pub rotate: Radians,
    /// Travel that makes a drag a swipe.
    pub swipe: Mm,
    /// How far the outermost finger must spread or turn before the motion means pinch or rotate.
    pub deform: Mm,
    /// How far fingers may wander in a tap or hold.
    pub slop: Mm,
    /// A tap is shorter than this.
    pub tap: Duration,
    /// The longest pause between a tap and the touch that makes it a double-tap or tap-hold.
    pub double_tap: Duration,
    /// How far from the first tap that touch may land, on a touchscreen.
    pub double_tap_reach: Mm,
    /// Stillness that makes a hold on a touchscreen.
    pub hold: Duration,
    /// The same on a touchpad, where people rest their fingers before a swipe.
    pub touchpad_hold: Duration,
    /// The speed at release that makes a swipe a flick.
    pub flick: MmPerSecond,
    /// How near a border a finger lands to begin an edge swipe.
    pub edge: Mm,
    /// Fingers that land, or lift, within this time of the first do so together.
    pub landing: Duration,
    /// A finger that is back within this time never left.
    pub dropout: Duration,
    /// A finger further than this from all others belongs to another hand.
    pub hand_span: Mm,
    /// A contact this large is a palm.
    pub palm: Mm,
    /// A contact that presses this hard is a palm. Unset, it is learned from the fingers that use the surface.
    pub palm_pressure: Option<Pressure>,
    /// What lands this near a touchpad's left or right edge is a palm until it moves inwards.
    pub rim: Mm,
    /// What rests this near a touchpad's bottom edge is a thumb.
    pub thumb: Mm,
    /// What rests this near a touchscreen's border is a grip.
    pub grip: Mm,
    /// Stillness that makes a resting thumb or a grip.
    pub rest: Duration,
    /// Movement that makes a finger of it again.
    pub join: Mm,
    /// A further contact that is briefer than this is a ghost.
    pub ghost: Duration,
    /// On a touchscreen, two fingers that land in turn and further apart than this are typing, and make no tap.
    pub tap_span: Mm,
    /// Travel that makes a swipe of three fingers or more that soon lift from a touchpad. Unset, it is 6.5 mm unless
    /// `swipe` has been raised.
    pub short_swipe: Option<Mm>,
    /// Which of the above suit themselves to the surface and the hand.
    pub adaptive: Adaptive,
}

/// The thresholds that adapt to the surface. One that has been changed from its default never does, so clear a flag
/// only to insist on the default's own value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Adaptive {
    /// A tap of several fingers may last until a hold would begin.
    pub tap: bool,
    /// Several fingers may wander half as far again.
    pub slop: bool,
    /// Two fingers that one hand could span are typing only if they are together briefly.
    pub tap_span: bool,
    /// A screen's border is at most a twentieth of the shorter side, and an edge swipe comes over it moving.
    pub edge: bool,
    /// A contact's size makes it a palm only on a device whose sizes have proved true.
    pub palm: bool,
    /// A lone finger waits less long for others that nobody wants.
    pub landing: bool,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Thresholds {
    pub(crate) const DEFAULT: Self = Self {
        drag: Mm(2.6),
        pinch: 1.1,
        rotate: Radians::from_degrees(7.2),
        swipe: Mm(10.0),
        deform: Mm(5.0),
        slop: Mm(4.0),
        tap: Duration::from_millis(300),
        double_tap: Duration::from_millis(300),
        double_tap_reach: Mm(15.0),
        hold: Duration::from_millis(600),
        touchpad_hold: Duration::from_millis(700),
        flick: MmPerSecond(250.0),
        edge: Mm(8.0),
        landing: Duration::from_millis(150),
        dropout: Duration::from_millis(30),
        hand_span: Mm(170.0),
        palm: Mm(25.0),
        palm_pressure: None,
        rim: Mm(3.0),
        thumb: Mm(12.0),
        grip: Mm(8.0),
        rest: Duration::from_millis(300),
        join: Mm(5.0),
        ghost: Duration::from_millis(80),
        tap_span: Mm(60.0),
        short_swipe: None,
        adaptive: Adaptive { tap: true, slop: true, tap_span: true, edge: true, palm: true, landing: true },
    };

    pub(crate) fn shortest_swipe(&self) -> Mm {
        const USUAL: Mm = Mm(6.5);
        let short = self.short_swipe.unwrap_or(if self.swipe > Self::DEFAULT.swipe { self.swipe } else { USUAL });
        Mm(short.0.min(self.swipe.0))
    }

    /// A tap of so many fingers on this surface is shorter than this.
    pub fn tap_on(&self, surface: &Surface, fingers: u8) -> Duration {
        let adapts = surface.direct && fingers > 1 && self.adaptive.tap && self.tap == Self::DEFAULT.tap;
        if adapts { self.hold.max(self.tap) } else { self.tap }
    }

    /// How far so many fingers may wander in a tap or hold on this surface.
    #[inline]
    pub fn slop_on(&self, surface: &Surface, fingers: u8) -> Mm {
        let adapts = surface.direct && fingers > 1 && self.adaptive.slop && self.slop == Self::DEFAULT.slop;
        if adapts { Mm(self.slop.0 * 1.5) } else { self.slop }
    }

    /// The width of this surface's borders.
    pub fn edge_on(&self, surface: &Surface) -> Mm {
        let widest = Mm(self.edge.0.min(surface.size.width.min(surface.size.height) / 20.0));
        if self.edge_adapts_to(surface) { widest } else { self.edge }
    }

    pub(crate) fn edge_adapts_to(&self, surface: &Surface) -> bool {
        surface.direct && self.adaptive.edge && self.edge == Self::DEFAULT.edge
    }

    /// Whether a device has to earn belief in its contacts' sizes.
    #[inline]
    pub fn doubts_sizes(&self) -> bool {
        self.adaptive.palm && self.palm == Self::DEFAULT.palm
    }

    /// How long a first finger waits for others, if gestures of at most so many are wanted. It always waits a little,
    /// or it would be taken from a pinch that is meant for the application.
    pub(crate) fn first_finger_waits(&self, most_fingers: u8) -> Duration {
        const FOR_THE_APPLICATION: Duration = Duration::from_millis(80);
        let adapts = most_fingers == 1 && self.adaptive.landing && self.landing == Self::DEFAULT.landing;
        if adapts { FOR_THE_APPLICATION } else { self.landing }
    }

    /// Two fingers further apart than this that land in turn are typing, however long they stay together.
    pub(crate) fn widest_tap(&self) -> Mm {
        const THUMB_TO_FINGER: Mm = Mm(100.0);
        if self.adaptive.tap_span && self.tap_span == Self::DEFAULT.tap_span { THUMB_TO_FINGER } else { self.tap_span }
    }

    /// The stillness that makes a hold on this surface.
    #[inline]
    pub fn hold_on(&self, surface: &Surface) -> Duration {
        if surface.direct { self.hold } else { self.touchpad_hold }
    }
}
