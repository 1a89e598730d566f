//! The kinds of gesture, and sets of them.

/// What a gesture is. The first four are atomic and run side by side; the rest are built on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Fingers are down.
    Touch,
    /// Their centroid moves.
    Drag,
    /// They close or spread.
    Pinch,
    /// They turn.
    Rotate,
    /// A short touch that goes nowhere.
    Tap,
    /// A second tap soon after the first, at the same place.
    DoubleTap,
    /// A long touch that goes nowhere.
    Hold,
    /// A tap, then a press.
    TapHold,
    /// The fingers travel together.
    Swipe,
    /// A swipe released at speed.
    Flick,
    /// A swipe in from a border.
    Edge,
    /// A learned shape.
    Stroke,
    /// Fingers rest, and one more taps beside them. It is looked for only [on request](crate::Recogniser::set_tip_taps).
    TipTap,
    /// A touchpad's button is pressed. No recogniser reports it; it names what a caller tells by itself.
    Click,
    /// Fingers go round and round. No recogniser reports it either.
    Circle,
}

impl Kind {
    /// Every kind.
    pub const ALL: &'static [Self] = &[
        Self::Touch,
        Self::Drag,
        Self::Pinch,
        Self::Rotate,
        Self::Tap,
        Self::DoubleTap,
        Self::Hold,
        Self::TapHold,
        Self::Swipe,
        Self::Flick,
        Self::Edge,
        Self::Stroke,
        Self::TipTap,
    ];

    /// The kind that has this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// The word for it, such as `double-tap`.
    pub fn name(self) -> &'static str {
        [
            "touch",
            "drag",
            "pinch",
            "rotate",
            "tap",
            "double-tap",
            "hold",
            "tap-hold",
            "swipe",
            "flick",
            "edge",
            "stroke",
            "tip-tap",
            "click",
            "circle",
        ][self as usize]
    }
}

/// A set of [`Kind`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u32);

impl Kinds {
    /// No kind.
    pub const NONE: Self = Self(0);
    /// Every kind.
    pub const ALL: Self = Self::of(Kind::ALL);
    /// The kinds that a recogniser looks for unasked.
    pub const USUAL: Self = Self(Self::ALL.0 & !Self::of(&[Kind::TipTap]).0);

    /// The set of these kinds.
    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    /// Whether the kind is in the set.
    #[inline]
    pub const fn contains(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u32 != 0
    }

    /// Whether the set has no kind.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Those in this set and not in the other.
    #[inline]
    pub(crate) fn without(self, other: impl Into<Self>) -> Self {
        Self(self.0 & !other.into().0)
    }

    /// The members, in the order of [`Kind::ALL`].
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Kind> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let kind = Kind::ALL.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(*kind)
        })
    }
}

impl From<Kind> for Kinds {
    #[inline]
    fn from(kind: Kind) -> Self {
        Self(1 << kind as u32)
    }
}

impl FromIterator<Kind> for Kinds {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        kinds.into_iter().fold(Self::NONE, |set, kind| set | kind)
    }
}

impl<T: Into<Kinds>> std::ops::BitOr<T> for Kinds {
    type Output = Self;
    #[inline]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl std::ops::BitAnd for Kinds {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
