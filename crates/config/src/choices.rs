//! Gestures and actions as things to choose from, and the changes to a binding that a choice makes.

use crate::editor::{Change, Setting};
use crate::schema::{action, binding, click, condition, effect, trigger};
use crate::trigger::{STATIONARY, WITH_DISTANCE, WITH_SPEED};
use crate::{GestureDirection, Trigger};
use libgesture::{Direction, Kind, Side};

impl Trigger {
    /// A gesture with no further conditions.
    pub fn plain(kind: Kind, fingers: u8) -> Self {
        Self {
            kind,
            fingers: fingers..=fingers,
            direction: None,
            path: Vec::new(),
            edge: None,
            device: None,
            apps: Vec::new(),
            area: None,
            least_distance: None,
            least_speed: None,
            stroke: None,
            after_hold: false,
            mode: None,
            conditions: Default::default(),
        }
    }

    /// The gestures of so many fingers, without learned shapes and with paths of two legs only.
    pub fn catalogue(fingers: u8) -> Vec<Self> {
        use Direction::{Down, Left, Right, Up};
        let plain = |kind| Self::plain(kind, fingers);
        let each_way = |kind| {
            GestureDirection::all_of(kind).into_iter().map(move |way| Self { direction: Some(way), ..plain(kind) })
        };
        let mut all: Vec<_> = each_way(Kind::Swipe).collect();
        all.extend([Kind::Tap, Kind::DoubleTap, Kind::Hold, Kind::TapHold].map(plain));
        if fingers > 1 {
            all.extend([Kind::Pinch, Kind::Rotate, Kind::TipTap].into_iter().flat_map(each_way));
        }
        all.extend(Side::ALL.map(|side| Self { edge: Some(side), ..plain(Kind::Edge) }));
        for legs in [[Up, Left], [Up, Right], [Down, Left], [Down, Right]] {
            all.extend([legs, [legs[1], legs[0]]].map(|path| Self { path: path.into(), ..plain(Kind::Swipe) }));
        }
        all.extend(each_way(Kind::Flick).take(4).chain([plain(Kind::Drag)]));
        all
    }

    /// Whether its action can follow the fingers or repeat by their distance.
    pub fn travels(&self) -> bool {
        crate::action::TRAVELLING.contains(self.kind) && self.path.is_empty()
    }

    /// What the fingers do, and the fewest of them. Where and when it counts is left out.
    pub fn gesture_settings(&self) -> Vec<Setting> {
        let legs: Vec<_> = self.path.iter().map(|leg| leg.name()).collect();
        let settings = [
            Some(trigger::GESTURE.is(self.kind.name())),
            Some(trigger::FINGERS.is(f32::from(*self.fingers.start()))),
            self.direction.map(|way| trigger::DIRECTION.is(way.name())),
            self.edge.map(|side| trigger::EDGE.is(side.name())),
            (!legs.is_empty()).then(|| condition::PATH.is(&legs[..])),
            self.stroke.as_deref().map(|name| condition::STROKE.is(name)),
        ];
        settings.into_iter().flatten().collect()
    }
}

impl Change {
    /// The binding keeps those of its conditions that the new gesture can have.
    pub fn to_gesture(gesture: &Trigger) -> Vec<Self> {
        let mut keys = vec![trigger::DIRECTION.name, trigger::EDGE.name, condition::PATH.name, condition::STROKE.name];
        keys.extend((!WITH_DISTANCE.contains(&gesture.kind)).then_some(condition::MIN_MM.name));
        keys.extend((!WITH_SPEED.contains(&gesture.kind)).then_some(condition::MIN_MM_PER_S.name));
        keys.extend(STATIONARY.contains(&gesture.kind).then_some(condition::AFTER_HOLD.name));
        Self::replacing(&keys, &gesture.gesture_settings())
    }

    /// The binding keeps its timing, and any change of mode unless it is now `off`.
    pub fn to_action(settings: &[Setting]) -> Vec<Self> {
        use action::*;
        let mut kept = vec![WHEN.name, EVERY_MM.name, EVERY_PERCENT.name, EVERY_DEGREES.name];
        if settings.iter().all(|setting| setting.key != binding::OFF.name) {
            kept.extend([ENTER_MODE.name, LEAVE_MODE.name]);
        }
        let mut keys = [effect::NAMES, click::NAMES, NAMES, &[binding::OFF.name]].concat();
        keys.retain(|key| !kept.contains(key));
        Self::replacing(&keys, settings)
    }

    /// `None` is at recognition.
    pub fn to_timing(setting: Option<Setting>) -> Vec<Self> {
        use action::*;
        let mut keys = vec![WHEN.name, EVERY_MM.name, EVERY_PERCENT.name, EVERY_DEGREES.name];
        keys.extend(setting.as_ref().is_none_or(|setting| setting.key != WHEN.name).then_some(PREVIEW.name));
        keys.extend(setting.as_ref().is_none_or(|setting| setting.key == WHEN.name).then_some(OPPOSITE.name));
        Self::replacing(&keys, setting.as_slice())
    }
}
