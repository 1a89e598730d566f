//! The choice among the bindings for one hand.

use super::judge::{Verdict, beats_by_its_hold, defers_to, is_past_any_hook, judge};
use super::running::Running;
use super::state::{Bid, BidEvent, MatchEvent, MatchState};
use super::surveys::SurveyState;
use super::{Answer, HandFacts};
use crate::Device;
use config::Binding;
use libgesture::{HandId, Kind, Outlook, Size, Strokes, Ways};
use std::sync::Arc;
use std::time::Duration;

pub struct BindingMatcher {
    pub facts: HandFacts,
    state: MatchState,
    /// The router has given us the hand.
    pub claimed: bool,
    bid: Bid,
    /// It chooses among the bindings that only observe, and needs nobody's leave.
    pub observes: bool,
    /// A candidate goes by the way that the fingers take.
    pub has_paths: bool,
    pub survey: SurveyState,
    /// The binding that the whole travel so far would choose at the lift.
    pub leading: Option<Arc<Binding>>,
    /// Those that can still fire, the most specific first.
    pub candidates: Vec<Arc<Binding>>,
}

pub fn ways(candidates: &[Arc<Binding>]) -> Ways {
    let diagonal = |binding: &Arc<Binding>| binding.trigger.direction.is_some_and(|way| !way.is_plain());
    if candidates.iter().any(diagonal) { Ways::Eight } else { Ways::Four }
}

impl BindingMatcher {
    pub fn new(facts: HandFacts, candidates: Vec<Arc<Binding>>, observes: bool) -> Self {
        Self {
            facts,
            state: MatchState::Rejected,
            claimed: false,
            bid: Bid::None,
            observes,
            has_paths: false,
            survey: SurveyState::Needless,
            leading: None,
            candidates,
        }
    }

    #[inline]
    pub fn state(&self) -> &MatchState {
        &self.state
    }

    #[inline]
    pub fn running_mut(&mut self) -> Option<&mut Running> {
        self.state.running_mut()
    }

    pub fn take(&mut self, event: MatchEvent) {
        let before = std::mem::replace(&mut self.state, MatchState::Done);
        self.state = before.after(event);
    }

    /// Returns the binding that was running, for the caller to end.
    pub fn finish(&mut self) -> Option<Running> {
        let before = std::mem::replace(&mut self.state, MatchState::Done);
        if let MatchState::Running(running) = before { Some(running) } else { None }
    }

    /// The router hears of each bid once.
    fn bid(&mut self, event: BidEvent) -> Option<Answer> {
        let before = self.bid;
        self.bid = before.after(event);
        match self.bid {
            _ if self.bid == before => None,
            Bid::None => None,
            Bid::LetThrough => Some(Answer::LetThrough(self.hand())),
            Bid::Reserved | Bid::ReservedForLift => Some(Answer::Accept(self.hand())),
        }
    }

    pub fn abandon(&mut self) {
        self.candidates.clear();
        self.facts.event = None;
    }

    pub fn claim(&mut self) {
        self.claimed = true;
        // A hand that we did not ask for is the first tap of a double-tap, and has done its part.
        if !self.bid.is_reserved() && !matches!(self.state, MatchState::Chosen(_)) {
            self.take(MatchEvent::Finished);
        }
    }

    pub fn begin<'a>(&mut self, outlook: Outlook, size: Size, candidates: impl Iterator<Item = &'a Arc<Binding>>) {
        self.candidates.clear();
        self.candidates.extend(candidates.cloned());
        self.has_paths = self.candidates.iter().any(|binding| {
            let trigger = &binding.trigger;
            !trigger.path.is_empty() || trigger.allows_swipes || trigger.kind == Kind::Circle
        });
        self.facts = HandFacts::new(outlook, size, ways(&self.candidates));
        let has_lost_its_swipe = self.bid == Bid::ReservedForLift && self.claimed;
        self.take(if has_lost_its_swipe { MatchEvent::Finished } else { MatchEvent::Recounted });
        self.bid = self.bid.after(BidEvent::Recounted);
    }

    pub fn drop_candidates_ruled_out(&mut self) {
        self.candidates.retain(|binding| !self.survey.rules_out(&binding.trigger));
        self.facts.ways = ways(&self.candidates);
    }

    /// When a candidate's own hold is over.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let waiting = if matches!(self.state, MatchState::Deciding) { &self.candidates[..] } else { &[] };
        let ends = waiting.iter().filter_map(|binding| Some(self.facts.since.saturating_add(binding.trigger.hold?)));
        ends.filter(|&end| end > self.facts.now).min()
    }

    /// The answer is for the router, which an observer owes none.
    pub fn decide(&mut self, device: &Device) -> Option<Answer> {
        let answer = self.answer(device);
        if self.observes && matches!(answer, Some(Answer::Accept(_))) {
            self.claimed = true;
        }
        answer.filter(|_| !self.observes)
    }

    fn answer(&mut self, device: &Device) -> Option<Answer> {
        let sifted = match self.state {
            MatchState::Deciding => self.sift(device.strokes()),
            MatchState::Chosen(_) if self.facts.event.is_none() => {
                self.candidates.clear();
                Sifted::default()
            }
            _ => return None,
        };
        let chosen = sifted.first_ready.map(|first| self.best_ready(first, device.strokes()));
        let chosen = chosen.filter(|&ready| !self.has_undecided_rival(ready, device));
        self.leading = None;
        let is_unsure = |binding: &Arc<Binding>| binding.trigger.conditions.need_survey();
        match chosen.map(|index| self.candidates[index].clone()) {
            Some(binding) if self.survey.is_open() && is_unsure(&binding) => None,
            None if self.survey.is_open() && self.candidates.iter().any(is_unsure) => None,
            Some(binding) if binding.goes_by_whole_travel() && !self.facts.lifted => self.await_lift(binding),
            Some(binding) if binding.action.is_some() => Some(self.choose(binding)),
            None if sifted.are_all_astray && !self.bid.is_reserved() => self.bid(BidEvent::AllAstray),
            None if self.candidates.iter().any(|binding| binding.action.is_some()) => self.reserve_if_committed(),
            _ => {
                self.take(MatchEvent::NoCandidateLeft);
                Some(Answer::Reject(self.hand()))
            }
        }
    }

    fn hand(&self) -> HandId {
        self.facts.outlook.hand
    }

    /// Drops the candidates that can no longer fire.
    #[inline]
    fn sift(&mut self, strokes: &Strokes) -> Sifted {
        let (mut first_ready, mut kept, mut astray) = (None, 0, 0);
        self.candidates.retain(|binding| {
            let verdict = judge(binding, &self.facts, strokes);
            let stays = match verdict {
                Verdict::Out(_) => false,
                Verdict::Astray(_) => {
                    self.bid == Bid::ReservedForLift || !is_past_any_hook(&binding.trigger, &self.facts)
                }
                Verdict::Ready | Verdict::Waiting(_) => true,
            };
            first_ready = first_ready.or((verdict == Verdict::Ready).then_some(kept));
            kept += usize::from(stays);
            astray += usize::from(stays && matches!(verdict, Verdict::Astray(_)));
            stays
        });
        Sifted { first_ready, are_all_astray: astray > 0 && astray == kept }
    }

    fn best_ready(&self, first: usize, strokes: &Strokes) -> usize {
        let is_better = |binding: &Arc<Binding>| {
            beats_by_its_hold(&binding.trigger, &self.candidates[first].trigger)
                && judge(binding, &self.facts, strokes) == Verdict::Ready
        };
        self.candidates.iter().position(is_better).unwrap_or(first)
    }

    fn has_undecided_rival(&self, ready: usize, device: &Device) -> bool {
        let (binding, strokes, flick) = (&self.candidates[ready], device.strokes(), device.settings().thresholds.flick);
        self.candidates.iter().enumerate().any(|(index, rival)| {
            defers_to(binding, &rival.trigger, index < ready, &self.facts, flick)
                && matches!(judge(rival, &self.facts, strokes), Verdict::Waiting(_))
        })
    }

    fn await_lift(&mut self, leading: Arc<Binding>) -> Option<Answer> {
        self.leading = Some(leading);
        self.candidates.retain(|binding| binding.goes_by_whole_travel());
        self.bid(BidEvent::LiftDecides)
    }

    fn choose(&mut self, binding: Arc<Binding>) -> Answer {
        if binding.goes_by_whole_travel() {
            self.facts = self.facts.by_whole_travel();
        }
        self.take(MatchEvent::Chose(binding));
        Answer::Accept(self.hand())
    }

    /// After a hold or a corner. Otherwise the desktop would get the long press, and then the drawing.
    fn reserve_if_committed(&mut self) -> Option<Answer> {
        let follows_hold =
            self.facts.seen.contains(Kind::Hold) && self.candidates.iter().any(|binding| binding.trigger.after_hold);
        let is_path = |binding: &Arc<Binding>| !binding.trigger.path.is_empty() && binding.action.is_some();
        let has_turned = self.facts.legs.directions().len() > 1 && self.candidates.iter().any(is_path);
        if follows_hold || has_turned { self.bid(BidEvent::Committed) } else { None }
    }
}

#[derive(Default)]
struct Sifted {
    /// By its index among the candidates that are left.
    first_ready: Option<usize>,
    are_all_astray: bool,
}
