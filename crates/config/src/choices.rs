//! Gestures and actions as things to choose from, and the changes to a binding that a choice makes.

use crate::editor::{Change, Setting, Value};
use crate::schema::{action, binding, click, condition, effect, trigger};
use crate::{GestureDirection, Trigger};
use libgesture::{Direction, Kind, Side};

/// The areas at the top left, the top right, the bottom left and the bottom right.
pub const CORNERS: [[f32; 4]; 4] =
    [[0.0, 0.0, 0.15, 0.2], [0.85, 0.0, 1.0, 0.2], [0.0, 0.8, 0.15, 1.0], [0.85, 0.8, 1.0, 1.0]];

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
            earlier_taps: Vec::new(),
            hold: None,
            allows_swipes: false,
            observes: false,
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
        all.extend(each_way(Kind::Circle).chain([plain(Kind::Click)]));
        // An edge slider, and a tap in a corner.
        for side in Side::ALL {
            let is_upright = matches!(side, Side::Left | Side::Right);
            let along = if is_upright { GestureDirection::Vertical } else { GestureDirection::Horizontal };
            all.push(Self { edge: Some(side), direction: Some(along), ..plain(Kind::Swipe) });
        }
        all.extend(CORNERS.map(|corner| Self { area: Some(corner), ..plain(Kind::Tap) }));
        all
    }

    /// Whether its action can follow the fingers or repeat by their distance.
    pub fn travels(&self) -> bool {
        crate::action::TRAVELLING.contains(self.kind) && self.path.is_empty()
    }

    /// What the fingers do, and the fewest of them. When it counts is left out.
    pub fn gesture_settings(&self) -> Vec<Setting> {
        let legs: Vec<_> = self.path.iter().map(|leg| leg.name()).collect();
        let settings = [
            Some(trigger::GESTURE.is(self.kind.name())),
            Some(trigger::FINGERS.is(f32::from(*self.fingers.start()))),
            self.direction.map(|way| trigger::DIRECTION.is(way.name())),
            self.edge.map(|side| trigger::EDGE.is(side.name())),
            self.area.map(|area| trigger::AREA.is(Value::List(area.map(Value::from).into()))),
            (!legs.is_empty()).then(|| condition::PATH.is(&legs[..])),
            self.stroke.as_deref().map(|name| condition::STROKE.is(name)),
        ];
        settings.into_iter().flatten().collect()
    }
}

/// The keys that a binding can do without, each after those that it needs.
const DISPENSABLE: [&str; 27] = {
    use action::*;
    [
        HOLD_KEYS.name,
        ENTER_MODE.name,
        LEAVE_MODE.name,
        WHEN.name,
        EVERY_MM.name,
        EVERY_PERCENT.name,
        EVERY_DEGREES.name,
        OPPOSITE.name,
        PREVIEW.name,
        SCROLL_MM.name,
        COAST_MS.name,
        PIXELS_PER_MM.name,
        GRACE_MS.name,
        LIKE_POINTER.name,
        EDGE_MOTION.name,
        LOCK_AXIS.name,
        ACCELERATE.name,
        STEPS.name,
        click::CLICKS.name,
        condition::MIN_MM.name,
        condition::MIN_MM_PER_S.name,
        condition::AFTER_HOLD.name,
        condition::COUNT.name,
        condition::AREAS.name,
        condition::HOLD_MS.name,
        condition::ALLOW_SWIPES.name,
        binding::OBSERVE.name,
    ]
};
const TIMINGS: [&str; 4] =
    [action::WHEN.name, action::EVERY_MM.name, action::EVERY_PERCENT.name, action::EVERY_DEGREES.name];

impl Change {
    pub fn to_gesture(gesture: &Trigger) -> Vec<Self> {
        let keys = [trigger::DIRECTION.name, trigger::EDGE.name, condition::PATH.name, condition::STROKE.name];
        Self::replacing(&keys, &gesture.gesture_settings())
    }

    /// The timing stays, if the new action has a moment to be timed. A slider's parts go with it, though.
    pub fn to_action(present: &[Setting], settings: &[Setting]) -> Vec<Self> {
        let has = |settings: &[Setting], key| settings.iter().any(|setting| setting.key == key);
        let is_same_kind = !has(settings, action::OPPOSITE.name)
            && settings.iter().any(|setting| effect::NAMES.contains(&setting.key) && has(present, setting.key));
        let ends_slider = has(present, action::OPPOSITE.name) && !is_same_kind;
        let of_slider = if ends_slider { &[action::OPPOSITE.name, action::HOLD_KEYS.name][..] } else { &[] };
        let lasting =
            [action::FOLLOW.name, action::SCROLL.name, action::DRAG.name, action::BLOCK.name, binding::OFF.name];
        let has_moment = settings.iter().any(|setting| effect::NAMES.contains(&setting.key));
        let timings = if has_moment && !ends_slider { &[][..] } else { &TIMINGS };
        Self::replacing(&[effect::NAMES, click::NAMES, &lasting, timings, of_slider].concat(), settings)
    }

    /// `None` is at recognition.
    pub fn to_timing(setting: Option<Setting>) -> Vec<Self> {
        Self::replacing(&TIMINGS, setting.as_slice())
    }

    /// The changes that make a difference to these settings, and the removal of each key that no longer fits after them.
    pub fn fitting(present: &[Setting], changes: &[Self], is_valid: impl Fn(&[Setting]) -> bool) -> Vec<Self> {
        let mut changes: Vec<_> = changes
            .iter()
            .filter(|change| Self::made_to(present, std::slice::from_ref(change)) != present)
            .cloned()
            .collect();
        let changed = Self::made_to(present, &changes);
        if is_valid(&changed) {
            return changes;
        }
        let is_spare = |setting: &Setting| DISPENSABLE.contains(&setting.key) && present.contains(setting);
        let (mut spare, mut kept): (Vec<_>, Vec<_>) = changed.into_iter().partition(is_spare);
        spare.sort_by_key(|setting| DISPENSABLE.iter().position(|&key| key == setting.key));
        for setting in spare {
            kept.push(setting);
            if !is_valid(&kept) {
                changes.extend(kept.pop().map(|dropped| Self::unset(dropped.key)));
            }
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sliders_parts_stay_only_while_its_keys_are_edited() {
        let slider = |keys| {
            vec![
                effect::KEYS.is(keys),
                action::EVERY_MM.is(8.0),
                action::OPPOSITE.is(Value::Table(vec![effect::KEYS.is("b")])),
            ]
        };
        let switcher = [slider("tab"), vec![action::HOLD_KEYS.is("alt")]].concat();
        let after = |chosen: &[Setting]| Change::made_to(&switcher, &Change::to_action(&switcher, chosen));
        assert_eq!(after(&slider("volumeup")), slider("volumeup"));
        assert_eq!(after(&[effect::DESKTOP.is("close-window")]), [effect::DESKTOP.is("close-window")]);
        assert_eq!(after(&[effect::KEYS.is("a")]).len(), switcher.len());
    }
}
