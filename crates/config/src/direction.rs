//! The `direction` of a binding.

use super::fields::{Field, Result};
use libgesture::Direction::{self, *};
use libgesture::{Kind, Meaning, Ways};

/// The sense of a swipe, pinch or rotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GestureDirection {
    Towards(Direction),
    Horizontal,
    Vertical,
    In,
    Out,
    Clockwise,
    Counterclockwise,
}

impl GestureDirection {
    /// Plain taps and holds have none.
    pub fn of(meaning: Meaning, ways: Ways) -> Option<Self> {
        match meaning {
            Meaning::Swipe(heading) => Some(Self::Towards(Direction::of(heading, ways))),
            Meaning::TipTap(side) => Some(Self::Towards(side)),
            Meaning::PinchIn => Some(Self::In),
            Meaning::PinchOut => Some(Self::Out),
            Meaning::Clockwise => Some(Self::Clockwise),
            Meaning::Counterclockwise => Some(Self::Counterclockwise),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Towards(direction) => direction.name(),
            Self::Horizontal => "horizontal",
            Self::Vertical => "vertical",
            Self::In => "in",
            Self::Out => "out",
            Self::Clockwise => "clockwise",
            Self::Counterclockwise => "counterclockwise",
        }
    }

    /// The ways that a motion of this kind can go.
    pub fn all_of(kind: Kind) -> Vec<Self> {
        let straight = [Left, Right, Up, Down, UpLeft, UpRight, DownLeft, DownRight].map(Self::Towards);
        match kind {
            Kind::Swipe | Kind::Flick | Kind::Drag => straight.into(),
            Kind::Edge => straight[..4].into(),
            Kind::TipTap => straight[..2].into(),
            Kind::Pinch => vec![Self::In, Self::Out],
            Kind::Rotate | Kind::Circle => vec![Self::Clockwise, Self::Counterclockwise],
            _ => Vec::new(),
        }
    }

    /// Whether a motion can go this way without a diagonal being bound.
    pub fn is_plain(self) -> bool {
        !matches!(self, Self::Towards(direction) if direction.is_diagonal())
    }

    pub fn includes(self, way: Self) -> bool {
        self == way
            || matches!(
                (self, way),
                (Self::Horizontal, Self::Towards(Left | Right)) | (Self::Vertical, Self::Towards(Up | Down))
            )
    }

    pub fn read(field: Field, kind: Kind) -> Result<Self> {
        let mut words: Vec<_> = Self::all_of(kind).into_iter().map(|way| (way.name(), way)).collect();
        match kind {
            _ if words.is_empty() => return Err(field.error(format!("a {} has no direction", kind.name()))),
            Kind::Swipe | Kind::Flick | Kind::Drag => {
                words.extend([Self::Horizontal, Self::Vertical].map(|way| (way.name(), way)));
            }
            Kind::Rotate | Kind::Circle => words.push(("anticlockwise", Self::Counterclockwise)),
            _ => {}
        }
        field.word(&words)
    }
}

/// The kind that a motion was meant as, and its direction, as logs, JSON, D-Bus and commands all give them.
pub fn meaning_words(meaning: Option<Meaning>) -> (Option<&'static str>, Option<&'static str>) {
    let direction = meaning.and_then(|meaning| GestureDirection::of(meaning, Ways::Four));
    (meaning.map(|meaning| meaning.kind().name()), direction.map(GestureDirection::name))
}
