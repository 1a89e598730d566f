//! The choice among the bindings for one hand.

use super::judge::{Verdict, defers_to, is_past_any_hook, judge};
use super::running::Running;
use super::{Answer, HandFacts};
use crate::Device;
use config::Binding;
use libgesture::{Kind, Outlook, Size, Ways};
use std::sync::Arc;

pub enum State {
    Deciding,
    /// Accepted, and waiting for the layers above.
    Chosen(Arc<Binding>),
    Running(Running),
    /// It has landed while a drag's button is still down, and may be going on with that.
    InGrace,
    /// Until the number of fingers changes.
    Rejected,
    Done,
}

pub struct BindingMatcher {
    pub facts: HandFacts,
    pub state: State,
    /// The router has given us the hand.
    pub claimed: bool,
    /// We asked for it before knowing which binding would fire: at a hold, at a corner, or in a swipe that counts at the lift.
    reserved: bool,
    /// It was reserved for the lift, so no other kind of binding can have it.
    awaits_lift: bool,
    let_through: bool,
    pub has_paths: bool,
    /// Those that can still fire, the most specific first.
    pub candidates: Vec<Arc<Binding>>,
}

pub fn ways(candidates: &[Arc<Binding>]) -> Ways {
    let diagonal = |binding: &Arc<Binding>| binding.trigger.direction.is_some_and(|way| !way.is_plain());
    if candidates.iter().any(diagonal) { Ways::Eight } else { Ways::Four }
}

impl BindingMatcher {
    pub fn new(facts: HandFacts, candidates: Vec<Arc<Binding>>) -> Self {
        Self {
            facts,
            state: State::Rejected,
            claimed: false,
            reserved: false,
            awaits_lift: false,
            let_through: false,
            has_paths: false,
            candidates,
        }
    }

    pub fn abandon(&mut self) {
        self.candidates.clear();
        self.facts.event = None;
    }

    pub fn claim(&mut self) {
        self.claimed = true;
        // A hand that we did not ask for is the first tap of a double-tap, and has done its part.
        if !self.reserved && !matches!(self.state, State::Chosen(_)) {
            self.state = State::Done;
        }
    }

    pub fn begin<'a>(&mut self, outlook: Outlook, size: Size, candidates: impl Iterator<Item = &'a Arc<Binding>>) {
        self.candidates.clear();
        self.candidates.extend(candidates.cloned());
        self.has_paths = self.candidates.iter().any(|binding| !binding.trigger.path.is_empty());
        self.facts = HandFacts::new(outlook, size, ways(&self.candidates));
        self.state = if self.awaits_lift && self.claimed { State::Done } else { State::Deciding };
        (self.awaits_lift, self.let_through) = (false, false);
    }

    pub fn decide(&mut self, device: &Device) -> Option<Answer> {
        let facts = &self.facts;
        let hand = self.facts.outlook.hand;
        let strokes = device.strokes();
        let (mut ready, mut kept, mut astray) = (None, 0, 0);
        match self.state {
            State::Deciding => self.candidates.retain(|binding| {
                let verdict = judge(binding, facts, strokes);
                let stays = match verdict {
                    Verdict::Out(_) => false,
                    Verdict::Astray(_) => self.awaits_lift || !is_past_any_hook(facts),
                    Verdict::Ready | Verdict::Waiting(_) => true,
                };
                ready = ready.or((verdict == Verdict::Ready).then_some(kept));
                kept += usize::from(stays);
                astray += usize::from(stays && matches!(verdict, Verdict::Astray(_)));
                stays
            }),
            State::Chosen(_) if facts.event.is_none() => self.candidates.clear(),
            _ => return None,
        }
        let chosen = ready.filter(|&ready| {
            let trigger = &self.candidates[ready].trigger;
            let holds_up = |(index, rival): (usize, &Arc<Binding>)| {
                defers_to(trigger, &rival.trigger, index < ready, facts)
                    && matches!(judge(rival, facts, strokes), Verdict::Waiting(_))
            };
            !self.candidates.iter().enumerate().any(holds_up)
        });
        match chosen.map(|index| &self.candidates[index]) {
            Some(binding) if binding.goes_by_whole_travel() && !facts.lifted => {
                self.candidates.retain(|binding| binding.goes_by_whole_travel());
                self.reserved = true;
                (!std::mem::replace(&mut self.awaits_lift, true)).then_some(Answer::Accept(hand))
            }
            None if astray > 0 && astray == kept && !self.reserved => {
                (!std::mem::replace(&mut self.let_through, true)).then_some(Answer::LetThrough(hand))
            }
            Some(binding) if binding.action.is_some() => {
                if binding.goes_by_whole_travel() {
                    self.facts = facts.by_whole_travel();
                }
                self.state = State::Chosen(binding.clone());
                Some(Answer::Accept(hand))
            }
            None if self.candidates.iter().any(|binding| binding.action.is_some()) => {
                // Otherwise the desktop would get the long press, and then the drawing.
                let follows_hold =
                    facts.seen.contains(Kind::Hold) && self.candidates.iter().any(|binding| binding.trigger.after_hold);
                let is_path = |binding: &Arc<Binding>| !binding.trigger.path.is_empty() && binding.action.is_some();
                let has_turned = facts.legs.directions().len() > 1 && self.candidates.iter().any(is_path);
                ((follows_hold || has_turned) && !std::mem::replace(&mut self.reserved, true))
                    .then_some(Answer::Accept(hand))
            }
            _ => {
                self.state = State::Rejected;
                Some(Answer::Reject(hand))
            }
        }
    }
}
