//! What comes out: gesture events, and what each hand may still do.

use crate::{Direction, Kind, Kinds, Mm, MmPerSecond, Point, Radians, Rect, Side, StrokeId, SurfaceId, Vector};
use std::time::Duration;

/// Names one gesture from its start to its finish or cancel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GestureId(pub u64);

/// Names a group of fingers from the first landing to the last lift. A hand makes several gestures at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HandId(pub u64);

/// Every gesture goes `Start`, any number of `Update`s, then exactly one `Finish` or `Cancel`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Its threshold was passed.
    Start,
    /// The fingers moved, or the gesture was confirmed.
    Update,
    /// The fingers completed it.
    Finish,
    /// It was something else, or it was taken away. Undo its effect.
    Cancel,
}

impl Phase {
    /// Whether nothing follows.
    pub fn is_last(self) -> bool {
        matches!(self, Self::Finish | Self::Cancel)
    }

    /// The word for it.
    pub fn name(self) -> &'static str {
        ["start", "update", "finish", "cancel"][self as usize]
    }
}

/// The one thing that a motion was meant as.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Meaning {
    /// Down and up again.
    Tap,
    /// Down and still. A later motion replaces this meaning.
    Hold,
    /// Travel, with the movement up to the moment that this became certain.
    Swipe(Vector),
    /// The fingers closed.
    PinchIn,
    /// The fingers spread.
    PinchOut,
    /// The fingers turned clockwise.
    Clockwise,
    /// The fingers turned the other way.
    Counterclockwise,
    /// A finger tapped to the left or the right of resting ones.
    TipTap(Direction),
}

impl Meaning {
    /// The kind of gesture that has this meaning.
    pub fn kind(self) -> Kind {
        match self {
            Self::Tap => Kind::Tap,
            Self::Hold => Kind::Hold,
            Self::Swipe(_) => Kind::Swipe,
            Self::PinchIn | Self::PinchOut => Kind::Pinch,
            Self::Clockwise | Self::Counterclockwise => Kind::Rotate,
            Self::TipTap(_) => Kind::TipTap,
        }
    }
}

/// A change in the fingers' arrangement.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Of the centroid, smoothed.
    pub translation: Vector,
    /// Of the radius, as a factor.
    pub scale: f32,
    /// About the centroid.
    pub rotation: Radians,
}

impl Motion {
    /// No change.
    pub const NONE: Self = Self { translation: Vector::new(0.0, 0.0), scale: 1.0, rotation: Radians(0.0) };

    /// This change followed by another.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        let rotation = Radians(self.rotation.0 + next.rotation.0);
        Self { translation: self.translation + next.translation, scale: self.scale * next.scale, rotation }
    }

    /// The change that leads from `earlier` to this.
    #[inline]
    pub(crate) fn since(self, earlier: Self) -> Self {
        let rotation = Radians(self.rotation.0 - earlier.rotation.0);
        Self { translation: self.translation - earlier.translation, scale: self.scale / earlier.scale, rotation }
    }
}

/// How fast the arrangement changes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Velocity {
    /// The centroid's movement in a second.
    pub translation: Vector,
    /// The radius's growth in a second, as a share of itself.
    pub growth: f32,
    /// The turn in a second.
    pub rotation: Radians,
}

impl Velocity {
    /// How fast the centroid moves.
    pub fn speed(self) -> MmPerSecond {
        MmPerSecond(self.translation.length().0)
    }
}

/// One step of a gesture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// When the fingers did this, which for a buffered event is before its delivery.
    pub time: Duration,
    /// The gesture.
    pub id: GestureId,
    /// The hand that makes it.
    pub hand: HandId,
    /// The surface that the hand is on.
    pub surface: SurfaceId,
    /// What it is.
    pub kind: Kind,
    /// How far it has come.
    pub phase: Phase,
    /// The same for the whole gesture: a lasting change in number ends it and starts another.
    pub fingers: u8,
    /// Another reading of the same fingers may yet win. The first event without this flag confirms the gesture.
    pub tentative: bool,
    /// The centroid, carried on smoothly when a finger lifts or drops out.
    pub centroid: Point,
    /// The fingers' root mean square distance from the centroid, carried on likewise.
    pub radius: Mm,
    /// The box around the fingers.
    pub bounds: Rect,
    /// The change since this gesture's last event. For a start, the same as `total`.
    pub delta: Motion,
    /// The change since the fingers landed.
    pub total: Motion,
    /// At a finish, the velocity when the first finger lifted.
    pub velocity: Velocity,
    /// What the hand's motion was meant as, once that is certain.
    pub meaning: Option<Meaning>,
    /// The border that the hand swiped in from.
    pub edge: Option<Side>,
    /// For a stroke, its shape. A loop that is no learned shape has none.
    pub stroke: Option<StrokeId>,
}

impl Event {
    /// Something that is over at once, which the caller has told by itself. It belongs to no recogniser's hand.
    pub fn instant(time: Duration, surface: SurfaceId, kind: Kind, fingers: u8, at: Point) -> Self {
        Self {
            time,
            id: GestureId(u64::MAX),
            hand: HandId(u64::MAX),
            surface,
            kind,
            phase: Phase::Finish,
            fingers,
            tentative: false,
            centroid: at,
            radius: Mm(0.0),
            bounds: Rect { min: at, max: at },
            delta: Motion::NONE,
            total: Motion::NONE,
            velocity: Velocity::default(),
            meaning: None,
            edge: None,
            stroke: None,
        }
    }

    /// The centroid where the fingers landed.
    pub fn origin(&self) -> Point {
        self.centroid - self.total.translation
    }

    /// The point that has stayed still, unless the motion is too near a plain drag to have one.
    pub fn pivot(&self) -> Option<Point> {
        const LEAST_DEFORMATION: f32 = 0.02;
        // As complex numbers, the fixed point of z → a·z + t is t / (1 − a).
        let (sin, cos) = self.total.rotation.0.sin_cos();
        let divisor = Vector::new(1.0 - self.total.scale * cos, -self.total.scale * sin);
        let moved = self.total.translation;
        let offset = Vector::new(divisor.dot(moved), divisor.cross(moved)) * divisor.dot(divisor).recip();
        (divisor.length().0 > LEAST_DEFORMATION).then(|| self.origin() + offset)
    }

    /// Folds the gesture's next event into this one, losing no motion.
    pub(crate) fn merge(&mut self, later: &Self) {
        *self = Self { delta: self.delta.then(later.delta), ..*later };
    }
}

/// The rule by which a hand has made no tap, with what was measured and its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum NoTap {
    /// The fingers wandered further than the limit.
    Moved { limit: Mm },
    /// They stayed longer than the limit.
    Stayed { limit: Duration },
    /// Two landed further `apart` than the limit, and one `later` than the other, as thumbs do that type.
    LandedApart { apart: Mm, limit: Mm, later: Duration },
    /// Of two, the one that landed `later` by at least the limit also lifted later by as much.
    TookTurns { later: Duration, limit: Duration },
    /// Some lifted, and the others stayed longer than the limit after that.
    LiftedApart { limit: Duration },
}

/// What a hand is doing and may still do. Reported before its first gesture and on every change.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// When this became so.
    pub time: Duration,
    /// The hand.
    pub hand: HandId,
    /// The surface that it is on.
    pub surface: SurfaceId,
    /// The number of fingers that its gestures have now.
    pub fingers: u8,
    /// No further finger is expected.
    pub counted: bool,
    /// The centroid of these fingers when the last of them landed.
    pub origin: Point,
    /// The kinds that are under way or may still start. Empty in the hand's last report.
    pub possible: Kinds,
    /// What the motion was meant as, once that is certain.
    pub meaning: Option<Meaning>,
    /// The tap that this hand would make a double-tap or tap-hold of.
    pub follows: Option<HandId>,
    /// Its contacts are no fingers, but only because of where they lie: a resting thumb, a grip, or a palm on a pad's
    /// rim. Its gestures are only for those who have asked for that very place.
    pub resting: bool,
    /// Why it can no longer be a tap, if a threshold has decided that.
    pub no_tap: Option<NoTap>,
    pub(crate) borders: [bool; 4],
    /// The borders that a finger may have crossed just before it was first seen.
    pub(crate) near_borders: [bool; 4],
}

impl Outlook {
    /// Whether nothing more will be reported about the hand.
    pub fn is_over(&self) -> bool {
        self.possible.is_empty()
    }

    /// Whether a finger landed at this border.
    pub fn landed_at(&self, side: Side) -> bool {
        self.borders[side as usize]
    }

    /// Whether a finger landed at this border, or its next frame may yet show that it hurried in from there.
    pub fn may_have_landed_at(&self, side: Side) -> bool {
        self.landed_at(side) || self.near_borders[side as usize]
    }
}

/// One thing that the recogniser has to say.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Report {
    /// A gesture took a step.
    Gesture(Event),
    /// A hand's prospects changed.
    Outlook(Outlook),
}

impl Report {
    /// The event, if this is one.
    pub fn gesture(&self) -> Option<&Event> {
        match self {
            Self::Gesture(event) => Some(event),
            Self::Outlook(_) => None,
        }
    }
}
