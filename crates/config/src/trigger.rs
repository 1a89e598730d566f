//! The half of a binding that says which gesture it is for.

use super::device::{DeviceMatch, Pattern};
use super::fields::{Field, Fields, Given, Result};
use super::{Conditions, GestureDirection, Mode, area};
use crate::schema::Key;
use crate::schema::binding::OBSERVE;
use crate::schema::condition::*;
use crate::schema::trigger::*;
use crate::shapes::Number;
use crate::thresholds::milliseconds;
use libgesture::{Direction, Kind, Mm, MmPerSecond, Side};
use mtdev_compat::DeviceKind;
use std::cmp::Reverse;
use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

pub const MOST_FINGERS: u8 = 128;
const MOST_AREAS: usize = 20;
pub const MOST_LEGS: usize = 8;
const WITH_DISTANCE: [Kind; 6] = [Kind::Drag, Kind::Swipe, Kind::Edge, Kind::Flick, Kind::Pinch, Kind::Rotate];
const WITH_SPEED: [Kind; 4] = [Kind::Drag, Kind::Swipe, Kind::Edge, Kind::Flick];
const STATIONARY: [Kind; 6] = [Kind::Click, Kind::Tap, Kind::DoubleTap, Kind::Hold, Kind::TapHold, Kind::TipTap];

#[derive(Clone, Debug, PartialEq)]
pub struct Trigger {
    pub kind: Kind,
    pub fingers: RangeInclusive<u8>,
    pub direction: Option<GestureDirection>,
    /// The legs of a swipe that turns corners. Empty for any other gesture.
    pub path: Vec<Direction>,
    /// The border that a finger must land at.
    pub edge: Option<Side>,
    pub device: Option<DeviceMatch>,
    /// Empty for all applications.
    pub apps: Vec<Pattern>,
    /// Left, top, right and bottom, as fractions of the surface. The fingers' centroid must land in it.
    pub area: Option<[f32; 4]>,
    pub least_distance: Option<Mm>,
    pub least_speed: Option<MmPerSecond>,
    pub stroke: Option<String>,
    /// The fingers must rest for a hold first.
    pub after_hold: bool,
    /// The taps that must have come just before this one, each with its area.
    pub earlier_taps: Vec<Option<[f32; 4]>>,
    /// A hold's own time.
    pub hold: Option<Duration>,
    /// A drag leaves a hand that starts quickly to others.
    pub allows_swipes: bool,
    /// It takes nothing from anyone.
    pub observes: bool,
    pub mode: Option<Mode>,
    pub conditions: Conditions,
}

impl Trigger {
    pub fn read(fields: &Fields, modes: &[Mode]) -> Result<Self> {
        let kind = fields.require(GESTURE)?.value()?;
        let fewest = if matches!(kind, Kind::Pinch | Kind::Rotate | Kind::TipTap) { 2 } else { 1 };
        let fingers = fields.read(FINGERS, |field| match read_fingers(*field)? {
            range if *range.end() < fewest => Err(field.error(format!("a {} takes at least two fingers", kind.name()))),
            range => Ok(range),
        })?;
        let minimum = |key: Key<Number>, kinds: &[Kind]| {
            fields.read(key, |field| match kinds.contains(&kind) {
                true => field.value(),
                false => Err(field.error(format!("\"{}\" does not go with a {}", key.name, kind.name()))),
            })
        };
        let stroke = match (kind, fields.get(STROKE)) {
            (Kind::Stroke, _) => Some(fields.require(STROKE)?.value()?),
            (_, Some(field)) => return Err(field.error("\"stroke\" needs gesture = \"stroke\"")),
            (_, None) => None,
        };
        let after_hold = fields
            .read(AFTER_HOLD, |field| match kind {
                _ if STATIONARY.contains(&kind) => Err(field.error(format!("a {} cannot follow a hold", kind.name()))),
                _ => field.value(),
            })?
            .unwrap_or(false);
        let mode = fields.read(MODE, |field| Mode::named(field, modes))?;
        let conditions = Conditions::read(fields)?;
        if stroke.is_some() && fingers.is_none() && !after_hold && mode.is_none() && conditions.modifiers.is_none() {
            return Err(fields.error("this would delay every one-finger touch; tie the stroke to fingers, after_hold or a mode (fingers = 1 if you mean it)"));
        }
        let path = fields.read(PATH, |field| match kind {
            Kind::Swipe if fields.get(DIRECTION).is_some() => Err(field.error("give either \"path\" or \"direction\"")),
            Kind::Swipe => read_path(*field),
            _ => Err(field.error("\"path\" needs gesture = \"swipe\"")),
        })?;
        let keys_of_one_kind = [
            (COUNT.name, Kind::Tap),
            (AREAS.name, Kind::Tap),
            (HOLD_MS.name, Kind::Hold),
            (ALLOW_SWIPES.name, Kind::Drag),
        ];
        for (key, own_kind) in keys_of_one_kind {
            if let Some(field) = fields.named(key).filter(|_| kind != own_kind) {
                return Err(field.error(format!("\"{key}\" needs gesture = \"{}\"", own_kind.name())));
            }
        }
        let mut taps = read_taps(fields)?;
        let trigger = Self {
            kind,
            area: taps.pop().flatten(),
            earlier_taps: taps,
            hold: fields.value(HOLD_MS)?.map(milliseconds),
            allows_swipes: fields.value(ALLOW_SWIPES)?.unwrap_or(false),
            observes: fields.value(OBSERVE)?.unwrap_or(false),
            path: path.unwrap_or_default(),
            stroke,
            after_hold,
            mode,
            conditions,
            fingers: fingers.unwrap_or(fewest..=fewest),
            direction: fields.read(DIRECTION, |field| GestureDirection::read(*field, kind))?,
            edge: fields.value(EDGE)?,
            device: fields.read(DEVICE, |field| DeviceMatch::read(*field))?,
            apps: fields.read(APP, |field| field.list().map(Pattern::read).collect())?.unwrap_or_default(),
            least_distance: minimum(MIN_MM, &WITH_DISTANCE)?.map(Mm),
            least_speed: minimum(MIN_MM_PER_S, &WITH_SPEED)?.map(MmPerSecond),
        };
        trigger.contradiction().map_or(Ok(()), |cause| Err(fields.error(cause)))?;
        Ok(trigger)
    }

    fn contradiction(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Click if self.conditions.need_survey() => {
                Some("a click cannot wait for the desktop, so it takes no modifiers, title, state or window")
            }
            Kind::Click if self.edge.is_some() => Some("a click takes an area, and no edge"),
            Kind::Click if self.device == Some(DeviceMatch::Kind(DeviceKind::Touchscreen)) => {
                Some("only a touchpad has a button to click")
            }
            Kind::TipTap if self.observes => Some("a tip-tap cannot be observed"),
            _ => None,
        }
    }

    /// The finger counts that it takes on this device; empty if it is not for the device.
    pub fn fingers_on(&self, name: &str, kind: DeviceKind) -> RangeInclusive<u8> {
        let fewest = match &self.device {
            _ if self.kind == Kind::Click && kind != DeviceKind::Touchpad => u8::MAX,
            None if self.kind == Kind::Click => 1,
            // One and two fingers on a touchpad are the pointer and scrolling.
            None if kind == DeviceKind::Touchpad => 3,
            Some(device) if !device.matches(name, Some(kind)) => u8::MAX,
            _ => 1,
        };
        fewest.max(*self.fingers.start())..=*self.fingers.end()
    }

    pub fn is_for_app(&self, app: Option<&str>) -> bool {
        self.apps.is_empty() || app.is_some_and(|app| self.apps.iter().any(|pattern| pattern.matches(app)))
    }

    /// Whether it asks nothing of where or how far and fast the fingers go, nor of keys and windows.
    pub fn is_unconditional(&self) -> bool {
        self.path.is_empty()
            && self.earlier_taps.is_empty()
            && self.hold.is_none()
            && !self.allows_swipes
            && !self.conditions.need_survey()
            && self.edge.is_none()
            && self.area.is_none()
            && self.least_distance.is_none()
            && self.least_speed.is_none()
    }

    /// Among kinds that one motion can be at once, the more particular is the greater. A path ranks as a stroke.
    pub fn refinement(&self) -> Option<usize> {
        [
            Kind::Drag,
            Kind::Swipe,
            Kind::Edge,
            Kind::Flick,
            Kind::Stroke,
            Kind::Tap,
            Kind::Hold,
            Kind::DoubleTap,
            Kind::TapHold,
        ]
        .iter()
        .position(|&kind| kind == if self.path.is_empty() { self.kind } else { Kind::Stroke })
    }

    /// Among triggers of one kind, the one that asks for more is the greater.
    pub fn specificity(&self) -> impl Ord + use<> {
        let device = match self.device {
            Some(DeviceMatch::Name(_)) => 2,
            Some(DeviceMatch::Kind(_)) => 1,
            _ => 0,
        };
        let way = self.direction.map(|way| !matches!(way, GestureDirection::Horizontal | GestureDirection::Vertical));
        // Positive floats order like their bits.
        let smallness =
            self.area.map(|[left, top, right, bottom]| Reverse(((right - left) * (bottom - top)).to_bits()));
        let minima =
            (self.least_distance.map(|least| least.0.to_bits()), self.least_speed.map(|least| least.0.to_bits()));
        (
            self.mode.as_ref().map(|mode| mode.depth),
            self.conditions.modifiers.is_some(),
            !self.conditions.titles.is_empty(),
            !self.conditions.states.is_empty(),
            !self.apps.is_empty(),
            (self.after_hold, self.earlier_taps.len(), self.hold),
            (self.edge.is_some(), smallness, minima),
            device,
            way,
            Reverse(self.fingers.len()),
        )
    }
}

/// The area of each tap of a series. Any other gesture has one.
fn read_taps(fields: &Fields) -> Result<Vec<Option<[f32; 4]>>> {
    let (area, count) = (fields.read(AREA, |field| area::read(*field))?, fields.read(COUNT, Given::whole_number)?);
    let Some(areas) = fields.get(AREAS) else { return Ok(vec![area; count.unwrap_or(1)]) };
    if area.is_some() || count.is_some() {
        return Err(areas.error("\"areas\" has a place for each tap, so it takes no \"area\" or \"count\""));
    }
    let taps = areas.each_of_some(|field| area::read(field).map(Some))?;
    if taps.len() > MOST_AREAS { Err(areas.must_be(&format!("at most {MOST_AREAS} areas"))) } else { Ok(taps) }
}

fn read_path(field: Field) -> Result<Vec<Direction>> {
    let words = [Direction::Up, Direction::Down, Direction::Left, Direction::Right].map(|way| (way.name(), way));
    let legs = field.list().map(|leg| leg.word(&words)).collect::<Result<Vec<_>>>()?;
    if !(1..=MOST_LEGS).contains(&legs.len()) || legs.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(field.must_be(&format!("a list of 1 to {MOST_LEGS} directions, each unlike the one before")));
    }
    Ok(legs)
}

fn read_fingers(field: Field) -> Result<RangeInclusive<u8>> {
    let count = |text: &str| text.trim().parse().ok().filter(|count| (1..=MOST_FINGERS).contains(count));
    let text = field
        .number(1.0..=MOST_FINGERS.into())
        .map(|number| number.to_string())
        .or_else(|_| field.text().map(str::to_lowercase))
        .unwrap_or_default();
    let bounds = match (text.trim(), text.split_once(['-', '–']), text.trim().strip_suffix('+')) {
        ("any", ..) => Some((1, MOST_FINGERS)),
        (_, Some((low, high)), _) => count(low).zip(count(high)),
        (_, _, Some(low)) => count(low).zip(Some(MOST_FINGERS)),
        (exact, ..) => count(exact).zip(count(exact)),
    };
    let range = bounds.map(|(low, high)| low..=high).filter(|range| !range.is_empty());
    range.ok_or_else(|| {
        field
            .must_be(&format!("a whole number from 1 to {MOST_FINGERS}, a range such as \"3-5\" or \"3+\", or \"any\""))
    })
}

/// A finger range as a config would give it.
pub struct FingerRange<'a>(pub &'a RangeInclusive<u8>);

impl fmt::Display for FingerRange<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (*self.0.start(), *self.0.end()) {
            (low, high) if low == high => write!(f, "{low}"),
            (low, MOST_FINGERS) => write!(f, "{low}+"),
            (low, high) => write!(f, "{low}-{high}"),
        }
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.kind.name(), FingerRange(&self.fingers))?;
        if !self.earlier_taps.is_empty() {
            write!(f, "-{}-times", self.earlier_taps.len() + 1)?;
        }
        for (index, leg) in self.path.iter().enumerate() {
            write!(f, "-{}{}", if index == 0 { "" } else { "then-" }, leg.name())?;
        }
        [self.direction.map(GestureDirection::name), self.edge.map(Side::name), self.stroke.as_deref()]
            .into_iter()
            .flatten()
            .try_for_each(|word| write!(f, "-{word}"))
    }
}
