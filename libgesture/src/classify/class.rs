//! What a contact is taken for, and why.

/// What a contact is taken for. Only fingers are counted and make gestures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// It is there on purpose.
    Finger,
    /// It lies still while the fingers work.
    RestingThumb,
    /// It holds a touchscreen by its border.
    Grip,
    /// It is the flat or the heel of a hand.
    Palm,
    /// It flickers, or has come beside busy fingers, and has not lasted or moved enough to be believed.
    Ghost,
    /// It may be a finger, but there was a [`Veto`] on the whole surface.
    Ignored,
    /// It has not moved for seconds, as a drop of water or a crack does not.
    Stuck,
}

impl Class {
    /// The word for it, such as `resting-thumb`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finger => "finger",
            Self::RestingThumb => "resting-thumb",
            Self::Grip => "grip",
            Self::Palm => "palm",
            Self::Ghost => "ghost",
            Self::Ignored => "ignored",
            Self::Stuck => "stuck",
        }
    }
}

/// Why nothing on a surface may make a gesture. A contact that meets a veto makes none until it has lifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Veto {
    /// The user has suspended gestures.
    Suspended,
    /// The user wants no gestures from this device.
    DeviceIgnored,
    /// The device is switched off, or folded away.
    SwitchedOff,
    /// A pen is in range, so what touches is the hand that holds it.
    PenNear,
    /// The touchpad's button is down.
    Clicking,
    /// Events were lost, so the contacts' history is unknown.
    EventsLost,
    /// [`Recogniser::cancel`](crate::Recogniser::cancel) was called.
    Cancelled,
    /// The screen is dark.
    Dark,
}

/// Why a contact has its [`Class`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Nothing speaks against it.
    Ordinary,
    /// It was at rest, and then clearly moved.
    JoinedIn,
    /// It lies still along a touchpad's bottom edge.
    RestsAtBottom,
    /// It lay still when fingers landed elsewhere.
    RestedBeforeFingers,
    /// It lies still along a touchscreen's border.
    RestsAtBorder,
    /// The device says that it is no finger.
    MarkedByDevice,
    /// It has been too wide for a finger.
    TooLarge,
    /// It has pressed too hard for a finger.
    TooHeavy,
    /// It landed on a touchpad's rim, which a typing hand brushes.
    OnRim,
    /// It is a piece of a palm that the device reports in pieces.
    Fragment,
    /// It has come beside busy fingers only just now.
    TooBrief,
    /// It was down during a veto.
    Vetoed(Veto),
    /// It has come beside fingers that are under way, and has not gone along with them.
    Stray,
    /// It had not moved for seconds when fingers landed.
    LongStill,
    /// It had stayed behind after its hand's gesture when fingers landed.
    LeftOver,
    /// It landed with the fingers on a touchpad, far from them, and stayed behind as they moved.
    FarAndStill,
    /// It comes and goes at one spot of a touchscreen, faster than anyone taps.
    Flickers,
    /// It has been too wide for a finger only just now, which may be the device's mistake.
    SeemsLarge,
}

impl Reason {
    /// The class that follows from it.
    #[inline]
    pub fn class(self) -> Class {
        match self {
            Self::Ordinary | Self::JoinedIn => Class::Finger,
            Self::RestsAtBottom | Self::RestedBeforeFingers | Self::LeftOver => Class::RestingThumb,
            Self::LongStill => Class::Stuck,
            Self::RestsAtBorder => Class::Grip,
            Self::MarkedByDevice | Self::TooLarge | Self::TooHeavy => Class::Palm,
            Self::OnRim | Self::Fragment | Self::FarAndStill => Class::Palm,
            Self::TooBrief | Self::Stray | Self::Flickers | Self::SeemsLarge => Class::Ghost,
            Self::Vetoed(_) => Class::Ignored,
        }
    }

    /// The word for it, such as `too-large`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// A few words for people, such as "too wide for a finger".
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Ordinary => ("ordinary", "nothing speaks against it"),
            Self::JoinedIn => ("joined-in", "it rested, then joined in"),
            Self::RestsAtBottom => ("rests-at-bottom", "still at the bottom edge"),
            Self::RestedBeforeFingers => ("rested-before-fingers", "still before the fingers came"),
            Self::RestsAtBorder => ("rests-at-border", "still at the border"),
            Self::MarkedByDevice => ("marked-by-device", "the device says so"),
            Self::TooLarge => ("too-large", "too wide for a finger"),
            Self::TooHeavy => ("too-heavy", "too heavy for a finger"),
            Self::OnRim => ("on-rim", "on the pad's rim"),
            Self::Fragment => ("fragment", "a piece of a palm"),
            Self::TooBrief => ("too-brief", "too brief to count"),
            Self::Stray => ("stray", "it did not go along with the fingers"),
            Self::LongStill => ("long-still", "it has not moved for seconds"),
            Self::LeftOver => ("left-over", "its gesture is over"),
            Self::FarAndStill => ("far-and-still", "it stayed behind, far from the fingers"),
            Self::Flickers => ("flickers", "it comes and goes too quickly"),
            Self::SeemsLarge => ("seems-large", "too wide just now"),
            Self::Vetoed(Veto::Suspended) => ("suspended", "gestures are suspended"),
            Self::Vetoed(Veto::DeviceIgnored) => ("device-ignored", "the device is ignored"),
            Self::Vetoed(Veto::SwitchedOff) => ("switched-off", "the device is off or folded away"),
            Self::Vetoed(Veto::Dark) => ("dark", "the screen is dark"),
            Self::Vetoed(Veto::PenNear) => ("pen-near", "a pen is near"),
            Self::Vetoed(Veto::Clicking) => ("clicking", "the pad's button was down"),
            Self::Vetoed(Veto::EventsLost) => ("events-lost", "events were lost"),
            Self::Vetoed(Veto::Cancelled) => ("cancelled", "its gesture was called off"),
        }
    }

    /// Whether the contact keeps this reason whatever it does. A palm shrinks again as it leaves.
    #[inline]
    pub(super) fn is_final(self) -> bool {
        matches!(self, Self::MarkedByDevice | Self::TooLarge | Self::TooHeavy | Self::Vetoed(_))
    }

    /// Whether the contact becomes a finger by moving far enough.
    #[inline]
    pub(super) fn may_join_in(self) -> bool {
        self.class() != Class::Finger
            && !self.is_final()
            && !matches!(self, Self::TooBrief | Self::Stray | Self::SeemsLarge)
    }

    /// Whether only its place speaks against the contact, so that a gesture made for that place may still have it.
    #[inline]
    pub(crate) fn is_by_place(self) -> bool {
        matches!(self, Self::RestsAtBottom | Self::RestsAtBorder | Self::OnRim)
    }
}
