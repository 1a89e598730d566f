//! Who owns one hand.
//!
//! Ownership is of the hand and not of one gesture, because a shell's swipe and an application's drag are the same
//! fingers. The owner is the topmost layer that has been sent something. While a layer above it may yet be, nobody
//! owns the hand.

use super::contender::Contender;
use super::{Delivery, LayerId, Tier, Treatment};
use crate::Kind::*;
use crate::{Event, Kinds, Meaning, Outlook, Phase, Point, Thresholds};
use std::time::Duration;

#[derive(Debug)]
pub(super) struct Contest {
    pub outlook: Outlook,
    /// From the top of the stack down.
    pub contenders: Vec<Contender>,
    pub owner: Option<LayerId>,
    pub winner: Option<LayerId>,
    pub deadline: Option<Duration>,
    /// Where regions take the hand to have landed.
    pub origin: Point,
    pub is_in_window: bool,
    /// Where there are regions, the latest event of each gesture, for those that are offered the hand late.
    pub latest: Option<Vec<Event>>,
}

/// The kinds worth waiting for, once the motion has a meaning.
fn plausible(meaning: Option<Meaning>) -> Kinds {
    match meaning {
        None => Kinds::ALL,
        Some(Meaning::Tap) => Kinds::of(&[Tap, DoubleTap, TapHold]),
        Some(Meaning::Hold) => Kinds::of(&[Hold, TapHold]),
        Some(Meaning::Swipe(_)) => Kinds::of(&[Drag, Swipe, Flick, Edge, Stroke]),
        Some(Meaning::PinchIn | Meaning::PinchOut) => Pinch.into(),
        Some(Meaning::Clockwise | Meaning::Counterclockwise) => Rotate.into(),
        Some(Meaning::TipTap(_)) => TipTap.into(),
    }
}

impl Contest {
    pub fn contender(&mut self, layer: LayerId) -> Option<&mut Contender> {
        self.contenders.iter_mut().find(|contender| contender.id == layer)
    }

    /// The motion has its last meaning, and nothing above the desktop wants it.
    #[inline]
    pub fn is_left_to_desktop(&self) -> bool {
        let heeds = |contender: &Contender| contender.layer.tier != Tier::Desktop && contender.is_listening();
        !matches!(self.outlook.meaning, None | Some(Meaning::Hold)) && !self.contenders.iter().any(heeds)
    }

    /// Most updates are of a kind that nobody has asked for.
    #[inline]
    pub fn is_indifferent_to(&self, event: &Event) -> bool {
        event.phase == Phase::Update
            && event.meaning == self.outlook.meaning
            && !self.contenders.iter().any(|contender| contender.awaits(event))
    }

    /// An event tells of a new meaning before the outlook does, and the meaning may bring a higher layer back in.
    #[inline]
    pub fn note_meaning(&mut self, meaning: Option<Meaning>, out: &mut Vec<Delivery>) {
        if meaning.is_some() && self.outlook.meaning != meaning {
            self.outlook.meaning = meaning;
            self.find_owner(out);
        }
    }

    #[inline]
    pub fn remember(&mut self, event: &Event) {
        if self.winner.is_none()
            && let Some(latest) = &mut self.latest
        {
            match latest.iter().position(|known| known.id == event.id) {
                Some(index) if event.phase == Phase::Cancel => _ = latest.remove(index),
                Some(index) => latest[index] = *event,
                None => latest.extend((event.phase != Phase::Cancel).then_some(*event)),
            }
        }
    }

    /// Tells each layer of the gestures whose kinds it was not offered `before`.
    pub fn catch_up(&mut self, before: &[(LayerId, Kinds)], surface: &Thresholds, out: &mut Vec<Delivery>) {
        let latest = self.latest.clone().unwrap_or_default();
        let is_news = |contender: &Contender, event: &Event| {
            let had_it = before.iter().any(|&(id, kinds)| id == contender.id && kinds.contains(event.kind));
            !had_it && contender.offered.contains(event.kind) && (contender.layer.tentative || !event.tentative)
        };
        let each = || latest.iter().flat_map(|event| [(event, true), (event, false)]);
        for (event, tentative_layers) in each() {
            self.walk(event, tentative_layers, |contender, event| {
                if is_news(contender, event) && contender.layer.gate.admits(event, surface) {
                    contender.open(event);
                }
            });
        }
        self.find_owner(out);
        let owner = self.owner;
        for (event, tentative_layers) in each() {
            self.walk(event, tentative_layers, |contender, event| {
                if is_news(contender, event) {
                    contender.send(event, Some(contender.id) == owner, out);
                }
            });
        }
    }

    /// Sends an event to the layers that take tentative events, or to those that do not.
    #[inline]
    pub fn route(&mut self, event: &Event, tentative_layers: bool, surface: &Thresholds, out: &mut Vec<Delivery>) {
        let mut opened = false;
        self.walk(event, tentative_layers, |contender, event| {
            let due = event.phase != Phase::Cancel && contender.offered.contains(event.kind) && !contender.knows(event);
            if due && contender.layer.gate.admits(event, surface) {
                contender.open(event);
                opened = true;
            }
        });
        if opened {
            self.find_owner(out);
        }
        let owner = self.owner;
        self.walk(event, tentative_layers, |contender, event| contender.send(event, Some(contender.id) == owner, out));
    }

    #[inline]
    fn walk(&mut self, event: &Event, tentative_layers: bool, mut visit: impl FnMut(&mut Contender, &Event)) {
        let mut adjusted = None;
        for contender in &mut self.contenders {
            match contender.layer.treatment {
                Treatment::Transform(adjustment) if contender.offered.contains(event.kind) => {
                    adjustment.apply(adjusted.get_or_insert(*event));
                }
                Treatment::Transform(_) => {}
                _ if contender.layer.tentative == tentative_layers => {
                    visit(contender, adjusted.as_ref().unwrap_or(event));
                }
                _ => {}
            }
        }
    }

    fn find_owner(&mut self, out: &mut Vec<Delivery>) {
        let awaited = self.outlook.possible & plausible(self.outlook.meaning);
        let hand = self.outlook.hand;
        let in_the_running = |contender: &&mut Contender| {
            contender.is_engaged() || contender.awaits_second_touch || !(contender.offered & awaited).is_empty()
        };
        let first = self.contenders.iter_mut().filter(|contender| contender.competes()).find(in_the_running);
        let owner = first.filter(|first| first.is_engaged() || Some(first.id) == self.winner);
        let id = owner.as_ref().map(|owner| owner.id).or(self.winner);
        if id != self.owner {
            out.extend(self.owner.map(|layer| Delivery::Ownership { layer, hand, owned: false }));
            out.extend(id.map(|layer| Delivery::Ownership { layer, hand, owned: true }));
            (self.owner, self.deadline) = (id, None);
            if let Some(owner) = owner {
                owner.release_finishes(out);
            }
        }
    }

    /// Works out the owner, starts its deadline, and returns it if it has now accepted.
    #[inline]
    pub fn settle(&mut self, now: Duration, out: &mut Vec<Delivery>) -> Option<LayerId> {
        if self.winner.is_some() {
            return None;
        }
        self.find_owner(out);
        let owner =
            self.contenders.iter().find(|contender| Some(contender.id) == self.owner).filter(|owner| owner.committed);
        let Some(owner) = owner else {
            self.deadline = None;
            return None;
        };
        self.deadline = self.deadline.or(owner.layer.patience.map(|patience| now.saturating_add(patience)));
        let left_with_it = owner.layer.tier == Tier::Desktop && self.outlook.is_over();
        (owner.accepting || owner.layer.accepts_at_once || left_with_it).then_some(owner.id)
    }

    pub fn award(&mut self, winner: LayerId, out: &mut Vec<Delivery>) {
        self.winner = Some(winner);
        self.deadline = None;
        out.push(Delivery::Claimed { layer: winner, hand: self.outlook.hand, surface: self.outlook.surface });
        let mut below = false;
        for contender in &mut self.contenders {
            if contender.id != winner && (below || contender.competes()) {
                contender.withdraw(out);
            }
            below |= contender.id == winner;
        }
        self.find_owner(out);
    }

    pub fn is_decided(&self) -> bool {
        let undecided =
            |contender: &Contender| contender.competes() && (contender.is_engaged() || contender.awaits_second_touch);
        self.outlook.is_over() && (self.winner.is_some() || !self.contenders.iter().any(undecided))
    }
}
