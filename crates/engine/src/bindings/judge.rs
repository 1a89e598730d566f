//! Whether one trigger matches what a hand has done so far, and if not, why.

use super::onset::Onset;
use super::{HandFacts, slider};
use config::{Binding, GestureDirection, Trigger, area};
use libgesture::{Kind, Kinds, Meaning, Mm, MmPerSecond, Side, Strokes};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Finger,
    Border(Side),
    AlongBorder(Side),
    Area,
    Direction(GestureDirection),
    Path,
    Hold,
    /// The application has had the tap already.
    Delivered,
    Gesture,
    Distance(Mm),
    Speed(MmPerSecond),
    Stillness(Duration),
    SlowStart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Ready,
    Waiting(Lack),
    /// The fingers are heading elsewhere, but may still turn.
    Astray(Lack),
    Out(Lack),
}

/// A swipe may begin with a hook this long.
const LONGEST_HOOK: Mm = Mm(40.0);

/// Fingers that are held for seconds wander a little.
const DRIFT_OF_A_HOLD: Mm = Mm(8.0);

/// Fingers that are slower than this share of a flick's speed are not winding up for one.
const SHARE_OF_A_FLICK: f32 = 0.3;

/// For a binding that is for this device, application and number of fingers.
#[inline]
pub fn judge(binding: &Binding, facts: &HandFacts, strokes: &Strokes) -> Verdict {
    if !binding.goes_by_whole_travel() {
        let verdict = judge_trigger(&binding.trigger, facts, strokes);
        let slanted = if verdict == Verdict::Ready { slider::slants_off(binding, facts) } else { None };
        return slanted.map_or(verdict, |side| Verdict::Out(Lack::AlongBorder(side)));
    }
    match judge_trigger(&binding.trigger, &facts.by_whole_travel(), strokes) {
        Verdict::Out(lack @ Lack::Direction(_)) if !facts.lifted => Verdict::Astray(lack),
        verdict => verdict,
    }
}

/// Whether fingers that are astray have gone too far for it to be a hook.
pub fn is_past_any_hook(trigger: &Trigger, facts: &HandFacts) -> bool {
    trigger.kind != Kind::Circle && facts.furthest > LONGEST_HOOK
}

fn judge_trigger(trigger: &Trigger, facts: &HandFacts, strokes: &Strokes) -> Verdict {
    let outlook = &facts.outlook;
    let kind = trigger.kind;
    if outlook.resting && trigger.edge.is_none() && trigger.area.is_none() {
        return Verdict::Out(Lack::Finger);
    }
    if facts.is_delivered && matches!(kind, Kind::Tap | Kind::DoubleTap) {
        return Verdict::Out(Lack::Delivered);
    }
    let came_from = if kind == Kind::Edge { facts.event.as_ref().and_then(|event| event.edge) } else { None };
    if let Some(side) =
        trigger.edge.filter(|&side| !outlook.landed_at(side) || came_from.is_some_and(|other| other != side))
    {
        let undecided = came_from.is_none() && outlook.may_have_landed_at(side);
        return if undecided { Verdict::Waiting(Lack::Border(side)) } else { Verdict::Out(Lack::Border(side)) };
    }
    if !area::contains(trigger.area, facts.surface_size, outlook.origin) {
        return Verdict::Out(Lack::Area);
    }
    if trigger.after_hold && !facts.seen.contains(Kind::Hold) {
        return if outlook.possible.contains(Kind::Hold) && !facts.lifted {
            Verdict::Waiting(Lack::Hold)
        } else {
            Verdict::Out(Lack::Hold)
        };
    }
    if let Some(hold) = trigger.hold {
        return judge_own_hold(hold, facts);
    }
    match facts.onset {
        _ if !trigger.allows_swipes => {}
        Onset::Slow => {}
        Onset::Still | Onset::Moving { .. } if !facts.lifted => return Verdict::Waiting(Lack::SlowStart),
        Onset::Still | Onset::Moving { .. } | Onset::Quick => return Verdict::Out(Lack::SlowStart),
    }
    let way = facts.way(kind);
    // Any motion may yet become a circle, and hardly any does.
    if kind == Kind::Circle && way.is_none() {
        return if facts.lifted { Verdict::Out(Lack::Gesture) } else { Verdict::Astray(Lack::Gesture) };
    }
    if let Some((wanted, _)) = trigger.direction.zip(way).filter(|&(wanted, way)| !wanted.includes(way)) {
        return Verdict::Out(Lack::Direction(wanted));
    }
    if !trigger.path.is_empty() && way.is_some() && (!facts.lifted || facts.legs.directions() != trigger.path) {
        let may_follow = !facts.lifted && trigger.path.starts_with(facts.legs.directions());
        return if may_follow { Verdict::Waiting(Lack::Path) } else { Verdict::Out(Lack::Path) };
    }
    // An atomic drag goes on under any meaning, but its binding is only for travel.
    let possible = outlook.possible.contains(if kind == Kind::Drag { Kind::Swipe } else { kind });
    let happened = match kind {
        Kind::Swipe | Kind::Pinch | Kind::Rotate | Kind::Circle => way.is_some(),
        Kind::Edge => came_from.is_some(),
        Kind::Stroke => facts.stroke.is_some_and(|id| strokes.name(id) == trigger.stroke.as_deref()),
        Kind::Hold => facts.seen.contains(kind) && facts.meaning() == Some(Meaning::Hold),
        Kind::Drag => {
            way.is_some()
                || trigger.direction.is_none()
                    && possible
                    && facts.seen.contains(kind)
                    && matches!(facts.meaning(), None | Some(Meaning::Hold))
        }
        _ => facts.seen.contains(kind),
    };
    let too_near = trigger.least_distance.filter(|&least| facts.distance(kind) < least).map(Lack::Distance);
    let too_slow = trigger.least_speed.filter(|&least| facts.top_speed < least).map(Lack::Speed);
    let time_left = !facts.lifted || matches!(kind, Kind::DoubleTap | Kind::TapHold) && facts.seen.contains(Kind::Tap);
    match (!happened).then_some(Lack::Gesture).or(too_near).or(too_slow) {
        None => Verdict::Ready,
        Some(lack) if possible && time_left => Verdict::Waiting(lack),
        Some(lack) => Verdict::Out(lack),
    }
}

fn judge_own_hold(hold: Duration, facts: &HandFacts) -> Verdict {
    let may_be_held = facts.outlook.possible.contains(Kind::Hold) || facts.meaning() == Some(Meaning::Hold);
    let is_still = may_be_held && facts.furthest <= DRIFT_OF_A_HOLD;
    match facts.event {
        Some(_) if is_still && facts.now.saturating_sub(facts.since) >= hold => Verdict::Ready,
        _ if is_still && !facts.lifted => Verdict::Waiting(Lack::Stillness(hold)),
        _ => Verdict::Out(Lack::Stillness(hold)),
    }
}

/// The hold has shown what is meant, whatever other kind the motion after it may be too.
pub fn beats_by_its_hold(trigger: &Trigger, rival: &Trigger) -> bool {
    trigger.after_hold && !rival.after_hold && trigger.kind != rival.kind
}

/// Whether a ready trigger should wait for an undecided one, because this motion may yet become that.
pub fn defers_to(binding: &Binding, waiting: &Trigger, outranked: bool, facts: &HandFacts, flick: MmPerSecond) -> bool {
    use Kind::*;
    let ready = &binding.trigger;
    let is_slow = || facts.event.is_some_and(|event| event.velocity.speed().0 < flick.0 * SHARE_OF_A_FLICK);
    let refinements = match ready.kind {
        _ if waiting.kind == Flick && binding.follows_fingers() && is_slow() => return false,
        _ if beats_by_its_hold(ready, waiting) || ready.allows_swipes => return false,
        Drag if !matches!(facts.meaning(), Some(Meaning::Swipe(_))) && (outranked || waiting.kind != Drag) => {
            return true;
        }
        Hold if waiting.after_hold => return true,
        Tap => Kinds::of(&[DoubleTap, TapHold]),
        Drag | Swipe | Edge => Kinds::of(&[Drag, Swipe, Edge, Flick, Stroke]),
        // Only a path outranks it as a swipe.
        Flick => Kinds::of(&[Flick, Swipe]),
        other => other.into(),
    };
    outranked && refinements.contains(waiting.kind)
}
