//! Gives each gesture to the entry that had it in the original, or to none.

use crate::entry::Entry;
use config::Trigger;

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
        let hides = |winner: &Trigger| winner.includes(&trigger) && (rule == Rule::First || trigger.includes(winner));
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

/// A dropped diagonal would go to its neighbours, and an application's own gesture to those for all applications.
fn would_take_over(carried: &Trigger, dropped: &Trigger) -> bool {
    let is_diagonal = dropped.direction.is_some_and(|way| !way.is_plain());
    let is_for_app = dropped.direction.is_none() && carried.apps.is_empty() && !dropped.apps.is_empty();
    let shares_fingers =
        carried.fingers.start() <= dropped.fingers.end() && dropped.fingers.start() <= carried.fingers.end();
    carried.includes(dropped) || carried.is_same_motion(dropped) && shares_fingers && (is_diagonal || is_for_app)
}
