//! One consumer in the stack, and what it is told.

use super::Adjustment;
use crate::{Event, HandId, Kind, Kinds, Meaning, Mm, Outlook, Radians, Region, RegionId, SurfaceId, Thresholds};
use std::ops::RangeInclusive;
use std::time::Duration;

/// Names a layer. Never used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerId(pub(super) u64);

/// The stack from top to bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Tier {
    /// A shell, say.
    System,
    /// The user's own bindings.
    Bindings,
    /// Regions from front to back, then layers without regions.
    Application,
    /// Whatever gets the touches that nobody else wants. It keeps a hand that it owns at the end.
    Desktop,
}

/// What a layer does with the events that it wants. It ignores all others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Treatment {
    /// Competes for them.
    Take,
    /// Sees them and passes them on. It is cancelled only when a layer above it accepts.
    Observe,
    /// Changes them for the layers below.
    Transform(Adjustment),
}

/// A layer's own thresholds for starting a gesture. Unset ones are the surface's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Gate {
    pub drag: Option<Mm>,
    /// A factor above 1.
    pub pinch: Option<f32>,
    pub rotate: Option<Radians>,
    /// For swipes and edge swipes. It cannot be lower than the surface's.
    pub swipe: Option<Mm>,
}

impl Gate {
    pub(super) fn admits(&self, event: &Event, surface: &Thresholds) -> bool {
        let (total, distance) = (event.total, event.total.translation.length());
        let meant = |kind| event.meaning.map(Meaning::kind) == Some(kind);
        match event.kind {
            Kind::Drag => distance >= self.drag.unwrap_or(surface.drag),
            Kind::Pinch => {
                total.scale.max(total.scale.recip()) >= self.pinch.unwrap_or(surface.pinch)
                    || self.pinch.is_none() && meant(Kind::Pinch)
            }
            Kind::Rotate => {
                total.rotation.0.abs() >= self.rotate.unwrap_or(surface.rotate).0
                    || self.rotate.is_none() && meant(Kind::Rotate)
            }
            Kind::Swipe | Kind::Edge => self.swipe.is_none_or(|least| distance >= least),
            _ => true,
        }
    }
}

/// A consumer of gestures. Start from [`Layer::new`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Where in the stack it lies.
    pub tier: Tier,
    /// Within a tier the higher priority lies on top, and then the older layer.
    pub priority: i32,
    /// What it does with the events that it wants.
    pub treatment: Treatment,
    /// The kinds that it wants.
    pub kinds: Kinds,
    /// The numbers of fingers that it wants.
    pub fingers: RangeInclusive<u8>,
    /// The surfaces that it wants, or `None` for all.
    pub surfaces: Option<Vec<SurfaceId>>,
    /// With these or `tags`, it gets only gestures that begin in such a region.
    pub regions: Vec<RegionId>,
    /// Regions that have any of these tags count as its own.
    pub tags: Vec<String>,
    /// On a touchscreen, it gets only gestures that begin in the [window](crate::RegionTree::set_window).
    pub in_window: bool,
    /// Its own thresholds.
    pub gate: Gate,
    /// It gets tentative events at once, instead of confirmed ones from their beginning.
    pub tentative: bool,
    /// The kinds of which it gets every update. Of the others it gets only the one that confirms a tentative gesture.
    pub updates: Kinds,
    /// It gets [`Delivery::Outlook`].
    pub outlooks: bool,
    /// It is offered [resting](Outlook::resting) hands too. Otherwise it gets only their holds, and only in its regions.
    pub resting: bool,
    /// How long it may own a confirmed gesture in silence. Without a limit, it must always answer in the end.
    pub patience: Option<Duration>,
    /// It accepts whatever it comes to own.
    pub accepts_at_once: bool,
}

impl Layer {
    /// A layer that competes for these kinds everywhere, and has half a second to answer.
    pub fn new(tier: Tier, kinds: Kinds) -> Self {
        Self {
            tier,
            priority: 0,
            treatment: Treatment::Take,
            kinds,
            fingers: 1..=u8::MAX,
            surfaces: None,
            regions: Vec::new(),
            tags: Vec::new(),
            in_window: false,
            gate: Gate::default(),
            tentative: false,
            updates: Kinds::ALL,
            outlooks: false,
            resting: tier == Tier::Desktop,
            patience: Some(Duration::from_millis(500)),
            accepts_at_once: false,
        }
    }

    /// Whether it wants anything on this surface.
    pub fn is_on(&self, surface: SurfaceId) -> bool {
        self.surfaces.as_ref().is_none_or(|surfaces| surfaces.contains(&surface))
    }

    /// The kinds that it wants of a hand, in whichever region that is.
    pub(super) fn kinds_for(&self, hand: &Outlook, is_in_window: bool) -> Kinds {
        if !self.is_on(hand.surface) || self.in_window && !is_in_window || !self.fingers.contains(&hand.fingers) {
            Kinds::NONE
        } else if !hand.resting || self.resting {
            self.kinds
        } else if self.has_regions() {
            self.kinds & Kind::Hold.into()
        } else {
            Kinds::NONE
        }
    }

    pub(super) fn has_regions(&self) -> bool {
        !self.regions.is_empty() || !self.tags.is_empty()
    }

    pub(super) fn wants_region(&self, id: RegionId, region: &Region) -> bool {
        self.regions.contains(&id) || region.tags.iter().any(|tag| self.tags.contains(tag))
    }
}

/// Something for one layer to know.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Delivery {
    /// A step of a gesture. A finish waits until the layer owns the hand, and becomes a cancel if it never does.
    #[non_exhaustive]
    Gesture { layer: LayerId, event: Event, owned: bool, region: Option<RegionId> },
    /// The layer has become, or has ceased to be, the hand's owner.
    #[non_exhaustive]
    Ownership { layer: LayerId, hand: HandId, owned: bool },
    /// The layer has accepted the hand, which is now its own to the end.
    #[non_exhaustive]
    Claimed { layer: LayerId, hand: HandId, surface: SurfaceId },
    /// The hand's prospects changed.
    #[non_exhaustive]
    Outlook { layer: LayerId, outlook: Outlook },
    /// The layer will hear no more of the hand. Only for layers that get outlooks.
    #[non_exhaustive]
    Closed { layer: LayerId, hand: HandId },
}

impl Delivery {
    /// The layer that it is for.
    #[inline]
    pub fn layer(&self) -> LayerId {
        let (Self::Gesture { layer, .. }
        | Self::Ownership { layer, .. }
        | Self::Claimed { layer, .. }
        | Self::Outlook { layer, .. }
        | Self::Closed { layer, .. }) = self;
        *layer
    }
}

/// Why a layer cannot accept or reject a hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClaimError {
    /// It was never offered, or it has rejected, timed out or lost.
    #[error("the hand is not on offer to this layer")]
    NotOnOffer,
    /// Accepting is final.
    #[error("the hand has been accepted already")]
    AlreadyAccepted,
}
