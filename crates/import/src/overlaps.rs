//! Gives each gesture to the entry that had it in the original, or to none.

use crate::entry::Entry;
use config::{Conditions, Trigger};
use libgesture::Kind;

/// Which of two entries the original program uses when both match.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// The more particular, and of two alike the later.
    LastOfAlike,
    /// The more particular, and of two alike the earlier.
    FirstOfAlike,
    First,
}

pub fn settle(entries: &mut [Entry], rule: Rule) {
    let mut contenders: Vec<_> = entries.iter_mut().filter_map(|entry| Some((entry.trigger()?, entry))).collect();
    if rule == Rule::LastOfAlike {
        contenders.reverse();
    }
    let mut winners: Vec<(Trigger, &mut Entry)> = Vec::new();
    for (trigger, entry) in contenders {
        let hides =
            |winner: &Trigger| includes(winner, &trigger) && (rule == Rule::First || includes(&trigger, winner));
        match winners.iter().find(|(winner, _)| hides(winner)) {
            Some((_, winner)) if entry.is_carried() => entry.give_way_to(winner.line),
            Some(_) => {}
            None => winners.push((trigger, entry)),
        }
    }
    let (carried, dropped): (Vec<_>, Vec<_>) = winners.into_iter().partition(|(_, entry)| entry.is_carried());
    for (trigger, entry) in dropped {
        if carried.iter().any(|(wider, _)| would_take_over(wider, &trigger)) {
            entry.switch_off();
        }
    }
}

/// To the originals, a drag and a swipe are one gesture.
fn is_same_motion(one: &Trigger, other: &Trigger) -> bool {
    let motion = |kind| if kind == Kind::Drag { Kind::Swipe } else { kind };
    motion(one.kind) == motion(other.kind) && one.device == other.device
}

fn includes(wider: &Trigger, narrower: &Trigger) -> bool {
    is_same_motion(wider, narrower)
        && wider.fingers.contains(narrower.fingers.start())
        && wider.fingers.contains(narrower.fingers.end())
        && wider.direction.is_none_or(|ways| narrower.direction.is_some_and(|way| ways.includes(way)))
        && (wider.apps.is_empty() || wider.apps == narrower.apps)
        && (wider.edge.is_none() || wider.edge == narrower.edge)
        && (wider.area.is_none() || wider.area == narrower.area)
        && wider.least_distance <= narrower.least_distance
        && wider.least_speed <= narrower.least_speed
        && asks_no_more(&wider.conditions, &narrower.conditions)
}

fn asks_no_more(wider: &Conditions, narrower: &Conditions) -> bool {
    (wider.modifiers.is_none() || wider.modifiers == narrower.modifiers)
        && (wider.titles.is_empty() || wider.titles == narrower.titles)
        && (wider.states.is_empty() || wider.states == narrower.states)
}

/// A dropped diagonal would go to its neighbours, and an application's own gesture to those for all applications.
fn would_take_over(carried: &Trigger, dropped: &Trigger) -> bool {
    let is_diagonal = dropped.direction.is_some_and(|way| !way.is_plain());
    let is_for_app = dropped.direction.is_none() && carried.apps.is_empty() && !dropped.apps.is_empty();
    let shares_fingers =
        carried.fingers.start() <= dropped.fingers.end() && dropped.fingers.start() <= carried.fingers.end();
    includes(carried, dropped) || is_same_motion(carried, dropped) && shares_fingers && (is_diagonal || is_for_app)
}
